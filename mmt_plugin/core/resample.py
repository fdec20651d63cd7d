"""Sample an image at arbitrary points."""

from __future__ import annotations

import numpy as np

from .filters import fill_gaps
from .interpolation import lanczos_weights
from .window import Array

RADIUS = 3
MARGIN = 2 * RADIUS + 1  # what a caller must read round the points, for gaps to be filled alike


def nearest(array: Array, rows: Array, columns: Array) -> Array:
    """Sample a (bands, H, W) array at rows and columns of one shape, by nearest neighbour.

    Pixel (i, j) is centred on (i, j). Points outside the array take its edge.
    """
    row = np.clip(np.floor(rows + 0.5).astype(int), 0, array.shape[1] - 1)
    column = np.clip(np.floor(columns + 0.5).astype(int), 0, array.shape[2] - 1)
    return array[:, row, column]


def lanczos(array: Array, rows: Array, columns: Array) -> Array:
    """Lanczos interpolation. A point in a gap is NaN, and gaps leave no fringe."""
    filled = fill_gaps(array, RADIUS).reshape(len(array), -1)
    (row_index, row_weight), (column_index, column_weight) = (
        _taps(points, length) for points, length in zip((rows, columns), array.shape[1:])
    )
    result = np.zeros((len(array), *rows.shape), array.dtype)
    for row, down in zip(row_index * array.shape[2], row_weight):
        for column, across in zip(column_index, column_weight):
            result += filled.take(row + column, axis=1) * (down * across).astype(array.dtype)
    result[np.isnan(nearest(array, rows, columns))] = np.nan
    return result


def _taps(points: Array, length: int) -> tuple[Array, Array]:
    index = np.add.outer(np.arange(1 - RADIUS, RADIUS + 1), np.floor(points).astype(int))
    weights = lanczos_weights(points - index)
    return np.clip(index, 0, length - 1), weights / weights.sum(axis=0)
