"""Our matrix product against numpy's, in every layout."""

import sys
from contextlib import nullcontext
from types import SimpleNamespace

import numpy as np
import pytest
import threadpoolctl
from helpers import Log, assert_same, fuse
from mmt_fusion.mmt_plugin.core import blas
from mmt_fusion.mmt_plugin.runtime.blas_threads import single_threaded_blas
from threadpoolctl import threadpool_info, threadpool_limits


def laid_out(rng, shape, kind):
    values = rng.normal(size=shape).astype(kind)
    form = rng.integers(4)
    if form == 1:
        return np.ascontiguousarray(values.swapaxes(-1, -2)).swapaxes(-1, -2)
    if form == 2:
        return np.repeat(values, 2, axis=-1)[..., ::2]
    return values[..., ::-1, :] if form == 3 else values


@pytest.mark.parametrize("seed", range(60))
def test_products_equal_numpys(seed):
    rng, kind = np.random.default_rng(seed), (np.float32, np.float64)[seed % 2]
    rows, inner, columns = rng.choice([1, 17, 40, 130], 3)
    first, second = ([(), (3,), (2, 1), (1, 3)][i] for i in rng.integers(4, size=2))
    left, right = (
        laid_out(rng, (*first, rows, inner), kind),
        laid_out(rng, (*second, inner, columns), kind),
    )
    expected = left @ right
    out = laid_out(rng, expected.shape, kind)
    assert blas.matmul(left, right, out) is out
    for found in (out, blas.matmul(left, right)):
        np.testing.assert_allclose(found, expected, atol=1e-4)


@pytest.mark.fresh_fits
def test_the_log_names_the_route_and_numpy_stands_in(scene, monkeypatch):
    fuse(scene.ci, scene.mi, feedback=(log := Log()))
    assert "use scipy's BLAS" in log.text
    monkeypatch.delattr("scipy.linalg.cython_blas.__pyx_capi__")
    blas._routines.cache_clear()
    try:
        plain = fuse(scene.ci, scene.mi, feedback=(log := Log()))
    finally:
        blas._routines.cache_clear()
    assert "use numpy" in log.text
    assert_same(plain, scene.fused)


def failing(*_):
    raise AttributeError("'NoneType' object has no attribute 'split'")


@pytest.mark.parametrize(
    "helper",
    [
        threadpoolctl,
        None,
        SimpleNamespace(threadpool_limits=failing),
        SimpleNamespace(threadpool_limits=lambda *_: nullcontext()),
    ],
    ids=["working", "absent", "failing", "blind"],
)
def test_blas_is_held_to_one_thread_and_restored_whatever_threadpoolctl_does(helper, monkeypatch):
    def threads():
        return {found["num_threads"] for found in threadpool_info() if found["user_api"] == "blas"}

    blas.route()
    monkeypatch.setitem(sys.modules, "threadpoolctl", helper)
    with threadpool_limits(2, "blas"):
        with single_threaded_blas():
            assert threads() == {1}
        assert threads() == {2}
