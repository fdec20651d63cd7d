"""Separable linear operators: one banded matrix for the rows and one for the columns."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import as_strided

from .blas import matmul
from .window import Array, Window

# Inputs per dense block. Small dense products waste some multiplications but run at BLAS speed.
BLOCK_SPAN = 32
CACHED_VALUES = 1 << 19
SAME_WEIGHT = 1e-13


class BlockRun(NamedTuple):
    """Evenly spaced blocks. One product serves them all, so Python's lock is seldom needed."""

    outputs: slice
    first_input: int
    advance: int
    blocks: Array
    """(blocks, outputs of each, inputs of each); just one if they are all equal."""


class Banded:
    """Output i is `weights[i] @ input[first[i] : first[i] + taps]`; `first` never decreases.

    The input covers indices `start:stop` and must be finite: zero times NaN would spread.
    """

    def __init__(self, first: Array, weights: Array, limits: tuple[int, int] | None = None) -> None:
        """With `limits`, the input is that range of indices and is zero outside it."""
        self._first, self._weights = first, weights
        self.length, self.taps = weights.shape
        self.start, self.stop = limits or (int(first[0]), int(first[-1]) + self.taps)
        self._runs: dict[Any, list[BlockRun]] = {}

    def limited(self, start: int, stop: int) -> Banded:
        """The same operator for an input that covers this range and is zero outside it."""
        if (start, stop) == (self.start, self.stop):
            return self
        return Banded(self._first, self._weights, (start, stop))

    def moved(self, inputs: int) -> Banded:
        """The same operator for an input that lies this far along. It shares the dense blocks."""
        other = Banded(
            self._first + inputs, self._weights, (self.start + inputs, self.stop + inputs)
        )
        other._runs = self._runs
        return other

    def share(self, start: int, stop: int) -> tuple[slice, Array]:
        """The outputs that inputs `start:stop` reach, and the dense matrix between the two."""
        begin, end = np.searchsorted(self._first, [start - self.taps + 1, stop])
        return slice(begin, end), self._dense(slice(begin, end), start, stop)

    def _dense(self, outputs: slice, start: int, stop: int) -> Array:
        tap = np.arange(start, stop) - self._first[outputs, None]
        weights = np.take_along_axis(self._weights[outputs], tap % self.taps, 1)
        return np.where((tap >= 0) & (tap < self.taps), weights, 0)

    def down(self, array: Array) -> Array:
        """Apply along the second-last axis."""
        result = np.empty((*array.shape[:-2], self.length, array.shape[-1]), array.dtype)
        for blocks, inputs, outputs in self._pieces(array, result):
            matmul(blocks, inputs, outputs)
        return result

    def down_times(self, array: Array, factors: Array) -> Array:
        """The (h, w) sum over F of `down(array) * factors`, without forming those F planes."""
        terms = np.empty((self.taps, *factors.shape[1:]), array.dtype)
        firsts, begins = np.unique(self._first - self.start, return_index=True)
        for first, rows in zip(firsts, map(slice, begins, [*begins[1:], None])):
            for tap, term in enumerate(terms):
                np.einsum("fw,fhw->hw", array[:, first + tap], factors[:, rows], out=term[rows])
        return np.einsum("thw,ht->hw", terms, self._weights.astype(array.dtype))

    def across(self, array: Array) -> Array:
        """Apply along the last axis."""
        lines = array.reshape(-1, array.shape[-1])
        result = np.empty((len(lines), self.length), array.dtype)
        step = max(CACHED_VALUES // max(lines.shape[1], self.length), 1)
        for part in (slice(start, start + step) for start in range(0, len(lines), step)):
            for blocks, inputs, outputs in self._pieces(lines[part].T, result[part].T):
                if len(blocks) == 1 < len(inputs):
                    # Equal blocks become one product, which is worth copying the input for.
                    spans = inputs.transpose(2, 0, 1).reshape(-1, blocks.shape[2])
                    found = matmul(spans, np.ascontiguousarray(blocks[0].T))
                    outputs.transpose(2, 0, 1)[...] = found.reshape(-1, *outputs.shape[:2])
                else:
                    matmul(blocks, inputs, outputs)
        return result.reshape(*array.shape[:-1], self.length)

    def _pieces(self, array: Array, result: Array) -> Iterator[tuple[Array, Array, Array]]:
        """Each run's blocks, with views of what they take from `array` and give to `result`."""
        if array.shape[-2] != self.stop - self.start:
            raise ValueError("the array does not cover the operator's input")
        if array.dtype not in self._runs:
            self._runs[array.dtype] = list(self._make_runs(array.dtype))
        for outputs, first_input, advance, blocks in self._runs[array.dtype]:
            _, rows, span = blocks.shape
            count = (outputs.stop - outputs.start) // rows
            inputs = _blocks(array[..., first_input:, :], count, span, advance)
            yield blocks, inputs, _blocks(result[..., outputs, :], count, rows, rows)

    def _make_runs(self, dtype: Any) -> Iterator[BlockRun]:
        first, step = self._first, self._block_length()
        whole = self.length // step
        lows = first[: whole * step : step]
        offsets = first[: whole * step].reshape(whole, step) - lows[:, None]
        span = int(offsets.max(initial=0)) + self.taps
        dense = np.zeros((whole, step, span), dtype)
        weights = self._weights[: whole * step].reshape(whole, step, self.taps)
        np.put_along_axis(dense, offsets[..., None] + np.arange(self.taps), weights, 2)

        block, end = np.searchsorted(lows, [self.start, self.stop - span + 1]).tolist()
        end = max(block, end)
        yield from self._edge(0, block * step, dtype)
        advances = np.diff(lows).tolist()
        while block < end:
            last = block
            while last + 1 < end and advances[last] == advances[block]:
                last += 1
            outputs, blocks = slice(block * step, (last + 1) * step), dense[block : last + 1]
            yield BlockRun(
                outputs,
                int(lows[block]) - self.start,
                advances[block] if last > block else 0,
                blocks[:1] if np.abs(blocks - blocks[0]).max() <= SAME_WEIGHT else blocks,
            )
            block = last + 1
        yield from self._edge(end * step, self.length, dtype)

    def _edge(self, begin: int, end: int, dtype: Any) -> Iterator[BlockRun]:
        """Outputs that reach past the input, or are left over, as one block."""
        if begin < end:
            low = min(max(int(self._first[begin]), self.start), self.stop - 1)
            high = max(min(int(self._first[end - 1]) + self.taps, self.stop), low + 1)
            block = self._dense(slice(begin, end), low, high)
            yield BlockRun(slice(begin, end), low - self.start, 0, block[None].astype(dtype))

    def _block_length(self) -> int:
        """A number of outputs over which the input advances by nearly a whole number."""
        reach = min(self.length - 1, 240)
        advance = max(float(self._first[reach] - self._first[0]), 1.0) / max(reach, 1)
        least = int(min(max(BLOCK_SPAN / advance, 8), 32))
        return min(
            range(least, 2 * least), key=lambda n: round(abs(n * advance - round(n * advance)), 1)
        )


def _blocks(array: Array, count: int, length: int, advance: int) -> Array:
    """A view of the second-last axis as `count` pieces of `length`, `advance` apart."""
    if count == 1:
        return array[..., None, :length, :]
    *outer, row, column = array.strides
    shape = (*array.shape[:-2], count, length, array.shape[-1])
    return as_strided(array, shape, (*outer, advance * row, row, column))


@dataclass(frozen=True)
class Operator:
    """Maps a floating-point array over the window `source` to the window it was built for."""

    rows: Banded
    columns: Banded

    @property
    def source(self) -> Window:
        """The window that the input must cover."""
        return Window(self.rows.start, self.rows.stop, self.columns.start, self.columns.stop)

    def limited(self, source: Window) -> Operator:
        """The same operator for an input that covers `source` and is zero outside it."""
        return Operator(self.rows.limited(*source[:2]), self.columns.limited(*source[2:]))

    def moved(self, down: int, right: int) -> Operator:
        """The same operator for an input that lies this far along."""
        return Operator(self.rows.moved(down), self.columns.moved(right))

    def totals(self) -> Array:
        """What the operator makes of an input of ones."""
        height, width = self.source.shape
        return self.rows.down(np.ones((height, 1))) * self.columns.across(np.ones((1, width)))

    def accumulate(self, total: Array, strip: Array, rows: Window) -> None:
        """Add to `total` what one strip of the input contributes."""
        outputs, matrix = self.rows.share(rows.top, rows.bottom)
        if len(matrix):
            total[..., outputs, :] += self.columns.across(matmul(matrix.astype(strip.dtype), strip))

    def __call__(self, array: Array) -> Array:
        """Apply to the last two axes of an array that covers `source`."""
        # The pass along the last axis is the slower, so it gets the smaller array.
        if self.rows.length <= array.shape[-2]:
            return self.columns.across(self.rows.down(array))
        return self.rows.down(self.columns.across(array))
