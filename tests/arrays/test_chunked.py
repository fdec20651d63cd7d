"""Dask-backed arrays give a lazy result with the same values."""

import dask.array
import mmt_fusion as mmt
import numpy as np
import pytest
from distributed import Client
from helpers import assert_same, cubic
from scene_forms import cloud_over, labelled


@pytest.mark.parametrize(
    "options",
    [
        {"uncertainty": True},
        {"method": "constrained", "window": 9},
        {"psf": "gaussian", "psf_width": 2, "texture": True},
    ],
)
def test_the_same_values(scene, options):
    fine, mask = np.tile(scene.fine, (3, 3)), labelled(cloud_over(90, 100, (288, 336)), 30)
    ci, mi = labelled(fine, 30), labelled(np.tile(scene.coarse, (3, 3)), 120)[:, 3:, :-9]
    eager = mmt.fuse_arrays(ci, mi, mask=mask, **options)
    lazy = mmt.fuse_arrays(
        ci.chunk({"band": 4, "y": 150, "x": 99}), mi.chunk(40), mask=mask.chunk(), **options
    )
    assert lazy.values.chunks == ((1,), (150, 138), (99, 99, 99, 39))
    assert_same(lazy.values.values, eager.values.values)
    if eager.uncertainty is not None:
        assert_same(lazy.uncertainty.values, eager.uncertainty.values)


def test_only_samples_are_read_until_a_chunk_is_wanted(scene):
    import dask.array

    made = set()

    def chunks(planes, pixel):
        def make(block_id):
            made.add((pixel, block_id))
            return planes

        sizes = (len(planes),), (planes.shape[1],) * 40, (planes.shape[2],) * 40
        return dask.array.map_blocks(make, chunks=sizes, meta=np.empty((0, 0, 0)))

    result = mmt.fuse_arrays(chunks(scene.fine, 30), chunks(scene.coarse, 120)).values
    assert len(made) < 0.5 * 2 * 40**2
    made.clear()
    assert np.isfinite(result.blocks[0, 20, 20].compute()).all() and len(made) < 100


def test_on_a_cluster_south_up_and_resampled(scene, python_environment, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", python_environment["PYTHONPATH"])
    ci, mi = (labelled(values, 30)[:, ::-1] for values in (scene.fine, cubic(scene.mi, scene.ci)))
    eager = mmt.fuse_arrays(ci, mi, mi_resolution=120).values
    with Client(n_workers=1, host="127.0.0.1", dashboard_address=None):
        lazy = mmt.fuse_arrays(ci.chunk(50).persist(), mi.chunk(70), mi_resolution=120).values
        assert_same(lazy.values, eager.values)


def test_a_chunk_may_be_empty(scene):
    fine = dask.array.from_array(scene.fine, (6, (48, 0, 48), 112))
    assert_same(mmt.fuse_arrays(fine, scene.coarse).values.compute(), scene.fused)
