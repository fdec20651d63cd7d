"""The suite's own comparisons fail when they should, and its short cuts change nothing."""

import fits
import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import assert_same, fuse, rmse


@pytest.mark.parametrize("compare", [rmse, assert_same])
@pytest.mark.parametrize(
    "first, second",
    [
        ([], []),
        ([np.nan], [np.nan]),
        ([1, np.nan], [1, 1]),
        ([1, 1], [1, np.nan]),
        ([1, 1], [[1], [1]]),
        ([1, 1], np.ones(2).mean()),
        (1, [1, 1]),
    ],
)
def test_gaps_emptiness_and_other_shapes_fail(compare, first, second):
    with pytest.raises(AssertionError):
        compare(first, second)


def test_expected_gaps_are_left_out_by_a_mask():
    assert rmse([3, np.nan], 1, where=[True, False]) == 2
    with pytest.raises(AssertionError, match="nothing to compare"):
        rmse([3, np.nan], 1, where=[False, False])


@pytest.mark.fresh_fits
def test_remembered_fits_equal_fresh_ones(scene, monkeypatch):
    def results():
        return fuse(scene.ci, scene.mi), mmt.coregister(scene.ci, scene.mi, "o.tif", tie_count=16)

    fused, moved = results()
    fits.remember(monkeypatch)
    for again in (results(), results()):
        assert_same(again[0], fused, 0)
        assert again[1] == moved
