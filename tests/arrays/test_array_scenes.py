"""A DataArray is decoded and placed as a file is."""

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import LEFT, TOP, assert_same, cubic, fuse, read, rmse, write, write_boxes
from scene_forms import cloud_over, labelled


@pytest.mark.parametrize(
    ("stored", "attrs"),
    [
        (lambda k: k, {"scale_factor": 0.00341802, "add_offset": 149.0}),
        (lambda k: k, {"valid_range": [7500, 65535]}),
        (lambda k: k * 64 + 0.25, {"scale_factor": 1 / 64, "add_offset": -1 / 256, "units": "K"}),
        (lambda k: (k * 64).astype(int), {"scale_factor": 64.0, "scale_factor_err": 0.0}),
        (lambda k: (k * 64).astype(int), {"scale_factor": 1 / 64, "valid_range": "0, 32767"}),
        (lambda k: (k * 64).astype(int), {"scale_factor": 1.0, "scales": (1 / 64,)}),
    ],
    ids=["stale scale", "stale range", "resampled", "divisor", "text", "scales"],
)
def test_attributes(scene, stored, attrs):
    found = mmt.fuse_arrays(labelled(scene.fine, 30), labelled(stored(scene.coarse), 120, **attrs))
    assert_same(found.values.values, scene.fused)


def test_a_result_describes_only_its_own_bands(scene):
    stored = np.concatenate([scene.coarse * 128, scene.coarse * 64]).astype(int)
    mi = labelled(stored, 120, scales=(1 / 128, 1 / 64), long_name=("a", "b"), _FillValue=0)
    result = mmt.fuse_arrays(labelled(scene.fine, 30), mi, mi_bands=[2]).values
    assert_same(result.values, scene.fused)
    assert result.attrs == {"long_name": ("b",)} and np.isnan(result.encoding["_FillValue"])


@pytest.mark.parametrize("corner", [True, False])
def test_a_transform_tells_corners_from_centres(scene, corner):
    ci, mi = (
        labelled(
            values, pixel, corner=corner, transform=(pixel, 0, LEFT - 5 * pixel, 0, -pixel, TOP)
        )
        for values, pixel in ((scene.fine, 30), (scene.coarse, 120))
    )
    result = mmt.fuse_arrays(ci, mi).values
    assert_same(result.values, scene.fused)
    assert (result.x == ci.x).all()


def test_mi_resolution(scene):
    delivered = cubic(scene.mi, scene.ci)
    expected = fuse(scene.ci, write("delivered.tif", delivered), mi_resolution=120)
    found = mmt.fuse_arrays(labelled(scene.fine, 30), labelled(delivered, 30), mi_resolution=120)
    assert_same(found.values.values, expected)
    assert_same(mmt.fuse_arrays(scene.fine, delivered, mi_resolution=4).values, expected)


def test_gaps_are_filled_and_the_further_layers_equal_the_files(scene):
    fine, coarse = np.where(cloud_over(), np.nan, scene.fine), scene.coarse.copy()
    coarse[:, 15:18, 3:9] = np.nan
    names, options = ("sources", "hybrid", "uncertainty"), {"fill_gaps": True, "celsius": True}
    files = write("ci.tif", fine), write("mi.tif", coarse, 120), "out.tif"
    said = mmt.fuse(*files, **options, **{name: f"{name}.tif" for name in names})
    found = mmt.fuse_arrays(
        labelled(fine, 30), labelled(coarse, 120), **options, **dict.fromkeys(names, True)
    )
    assert_same(found.values.values, read("out.tif"))
    assert_same(found.sources.values[None], read("sources.tif"))
    assert_same(found.hybrid.values, read("hybrid.tif"))
    assert_same(found.uncertainty.values, read("uncertainty.tif"))
    assert (found.verdict, found.helps, found.values.units) == (said["VERDICT"], True, "°C")
    assert mmt.fuse_arrays(fine, coarse, verdict=False).verdict is None


def test_an_extent_a_dem_and_training_areas_act_as_with_files(scene):
    rows, columns = np.mgrid[:96, :112]
    height, examples = 300 + 80 * np.sin(rows / 7) * np.cos(columns / 9), np.zeros((96, 112))
    boxes = [("1", 20, 40, 20, 40), ("2", 50, 70, 60, 90)]
    for code, top, bottom, left, right in boxes:
        examples[top:bottom, left:right] = int(code)
    options = {"extent": (LEFT + 310, LEFT + 3000, TOP - 2500, TOP - 250), "sun": (30, 160)}
    layers = {"dem": write("dem.tif", height), "training": write_boxes("t.gpkg", boxes)}
    expected = fuse(scene.ci, scene.mi, training_field="kind", **layers, **options)
    arrays = {"dem": labelled(height, 30), "training": examples}
    found = mmt.fuse_arrays(
        labelled(scene.fine, 30), labelled(scene.coarse, 120), **arrays, **options
    )
    assert expected.shape == (1, 76, 90)
    assert rmse(found.values.values, expected) < 0.05
    with pytest.raises(mmt.InputError, match=r"\[EXTENT\].*slice plain arrays"):
        mmt.fuse_arrays(scene.fine, scene.coarse, extent=(0, 1, 0, 1))


def test_a_cloud_buffer_widens_an_arrays_own_flags(scene):
    flags = np.full((1, 96, 112), 64)
    flags[0, 50, 60] += 2
    ci = labelled(np.concatenate([scene.fine, flags]), 30, [*"abcdef", "Fmask"])
    result = mmt.fuse_arrays(ci, labelled(scene.coarse, 120), cloud_buffer=60).values.values[0]
    rows, columns = np.mgrid[-50:46, -60:52]
    assert (np.isnan(result) == (np.hypot(rows, columns) <= 2)).all()
