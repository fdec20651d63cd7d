"""The suite's own comparisons fail when they should."""

import numpy as np
import pytest
from helpers import assert_same, rmse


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
