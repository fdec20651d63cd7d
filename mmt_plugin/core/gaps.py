"""Gaps, which are NaN."""

from __future__ import annotations

import numpy as np

from .window import Array


def with_gaps_of(values: Array, model: Array) -> Array:
    """`values`, with NaN wherever `model` has it. The two broadcast against each other."""
    gaps = np.isnan(model)
    return np.where(gaps, values.dtype.type("nan"), values) if gaps.any() else values


def with_whole_pixels(values: Array) -> Array:
    """(bands, ...) values, with NaN in all bands wherever one has it."""
    return with_gaps_of(values, values.sum(axis=0))


def zero_filled(array: Array) -> tuple[Array, Array]:
    """The array with 0 for NaN, and 1 or 0 for whether each value was there."""
    known = ~np.isnan(array)
    return np.where(known, array, 0).astype(array.dtype, copy=False), known.astype(array.dtype)
