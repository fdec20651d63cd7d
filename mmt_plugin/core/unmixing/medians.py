"""Zhukov's median predictor for all the windows of a block at once."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ..window import Array
from .priors import TIE, middle_ranks

DOUBT = 2 * TIE  # nearer to half than this, rounding could decide


class WindowMedians:
    """As `priors.median_signals`, for (K, P) float32 shares and their (K, n) sums by window.

    The block's P pixels are sorted once. Each window then sorts only their small whole ranks.
    """

    def __init__(self, shares: Array, totals: Array) -> None:
        self._pixels, totals = np.ascontiguousarray(shares.T), np.ascontiguousarray(totals.T)
        self._start = totals * np.float32(DOUBT - 0.5)
        self._doubt = totals * np.float32(2 * DOUBT)

    def __call__(self, planes: Array, windows_of: Callable[[Array], Array]) -> Array:
        """The (K, B, n) medians of (B, P) float32 values, which are at most 65535 in all.

        `windows_of` views such an array as (B, side, side, n).
        """
        order, (count, classes) = _stable_order(planes), self._start.shape
        ranks = np.empty(planes.shape, np.uint16)
        ranks.ravel()[order] = np.arange(planes.size)
        columns = len(planes) * count
        ordered = sorted_columns(np.moveaxis(windows_of(ranks), 0, 2).reshape(-1, columns))
        shares, values = self._pixels.take(order % planes.shape[1], axis=0), planes.take(order)
        middle, doubtful = self._middles(shares, ordered.reshape(len(ordered), -1, count))
        index = np.ascontiguousarray(middle.reshape(columns, classes).T).astype(np.intp)
        index *= columns
        index += np.arange(columns)
        medians = values.take(ordered).take(index, mode="clip")

        column, code = np.divmod(np.flatnonzero(doubtful), classes)
        own = ordered.take(column, axis=1)
        weights = shares.take(own.astype(np.intp) * classes + code)
        ends = (own[end, np.arange(len(column))] for end in middle_ranks(weights))
        medians[code, column] = np.add(*map(values.take, ends)) / 2
        return medians.reshape(classes, -1, count)

    def _middles(self, shares: Array, ordered: Array) -> tuple[Array, Array]:
        """The place in a window's order where half is reached, and whether that is a near tie."""
        balance = np.repeat(self._start[None], ordered.shape[1], axis=0)
        step, short = np.empty_like(balance), np.empty(balance.shape, bool)
        low, high = np.zeros((2, *balance.shape), np.uint8)
        for ranks in ordered[:-1]:
            balance += shares.take(ranks, axis=0, out=step, mode="clip")
            low += np.less(balance, 0, out=short).view(np.uint8)
            high += np.less(balance, self._doubt, out=short).view(np.uint8)
        return low, low != high


def _stable_order(planes: Array) -> Array:
    """Flat indices that sort each row of float32, by the radix sort that numpy has for 16 bits."""
    bits = (planes + np.float32(0)).view(np.int32)
    keys, starts = (
        bits ^ ((bits >> 31) & 0x7FFFFFFF),
        np.arange(0, bits.size, bits.shape[1])[:, None],
    )
    order = np.argsort(keys.astype(np.uint16), kind="stable") + starts
    upper = (keys >> 16).astype(np.int16).take(order)
    return order.take(np.argsort(upper, kind="stable") + starts).ravel()


def sorted_columns(keys: Array) -> Array:
    """(N, n) whole numbers sorted down each column, by Batcher's bitonic network."""
    size, count = keys.shape
    rows = np.full((1 << (size - 1).bit_length(), count), np.iinfo(keys.dtype).max, keys.dtype)
    rows[:size], spare = keys, np.empty_like(rows)
    for stage in range(len(rows).bit_length() - 1):
        for level in range(stage, -1, -1):
            pairs, out = (array.reshape(-1, 2, 1 << level, count) for array in (rows, spare))
            direction = -1 if level == stage else 1
            first, second = pairs[:, 0], pairs[:, 1, ::direction]
            np.minimum(first, second, out=out[:, 0])
            np.maximum(first, second, out=out[:, 1, ::direction])
            rows, spare = spare, rows
    return rows[:size]
