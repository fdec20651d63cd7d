"""Separable linear operators: one banded matrix for the rows and one for the columns."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .window import Array, Window

# Inputs per dense block. Small dense products waste some multiplications but run at BLAS speed.
BLOCK_SPAN = 32


class Banded:
    """Output i is `weights[i] @ input[first[i] : first[i] + taps]`; `first` never decreases.

    The input covers indices `start:stop` and must be finite: zero times NaN would spread.
    """

    def __init__(self, first: Array, weights: Array, limits: tuple[int, int] | None = None) -> None:
        """With `limits`, the input is that range of indices and is zero outside it."""
        self._first, self._weights = first, weights
        self.length, self.taps = length, taps = weights.shape
        self.start, self.stop = limits or (int(first[0]), int(first[-1]) + taps)
        advance = max(float(first[-1] - first[0]), 1.0) / length
        step = int(np.clip(BLOCK_SPAN / advance, 8, 64))
        self._blocks: list[tuple[slice, slice, Array, Array]] = []
        for begin in range(0, self.length, step):
            rows = slice(begin, begin + step)
            low, high = int(first[rows][0]), int(first[rows][-1]) + taps
            dense = np.zeros((len(first[rows]), high - low))
            np.put_along_axis(dense, first[rows, None] - low + np.arange(taps), weights[rows], 1)
            kept_low = max(low, self.start)
            kept_high = max(min(high, self.stop), kept_low)
            dense = np.ascontiguousarray(dense[:, kept_low - low : kept_high - low])
            span = slice(kept_low - self.start, kept_high - self.start)
            self._blocks.append((rows, span, dense, dense.astype(np.float32)))

    def limited(self, start: int, stop: int) -> Banded:
        """The same operator for an input that covers this range and is zero outside it."""
        if (start, stop) == (self.start, self.stop):
            return self
        return Banded(self._first, self._weights, (start, stop))

    def down(self, array: Array) -> Array:
        """Apply along the second-last axis."""
        result = np.empty((*array.shape[:-2], self.length, array.shape[-1]), array.dtype)
        for rows, span, double, single in self._blocks:
            matrix = single if array.dtype == np.float32 else double
            np.matmul(matrix, array[..., span, :], out=result[..., rows, :])
        return result

    def across(self, array: Array) -> Array:
        """Apply along the last axis."""
        lines = array.reshape(-1, array.shape[-1])
        result = np.empty((len(lines), self.length), array.dtype)
        for columns, span, double, single in self._blocks:
            matrix = single if array.dtype == np.float32 else double
            np.matmul(lines[:, span], matrix.T, out=result[:, columns])
        return result.reshape(*array.shape[:-1], self.length)


@dataclass(frozen=True)
class Operator:
    """Maps a floating-point array over the window `source` to the window it was built for."""

    rows: Banded
    columns: Banded

    @property
    def source(self) -> Window:
        return Window(self.rows.start, self.rows.stop, self.columns.start, self.columns.stop)

    def limited(self, source: Window) -> Operator:
        return Operator(self.rows.limited(*source[:2]), self.columns.limited(*source[2:]))

    def totals(self) -> Array:
        """What the operator makes of an input of ones."""
        height, width = self.source.shape
        return self.rows.down(np.ones((height, 1))) * self.columns.across(np.ones((1, width)))

    def __call__(self, array: Array) -> Array:
        # The pass along the last axis is the slower, so it gets the smaller array.
        if self.rows.length <= array.shape[-2]:
            return self.columns.across(self.rows.down(array))
        return self.rows.down(self.columns.across(array))
