"""A tile's share of each overview. GDAL's own pass would hold the whole raster in its cache."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...core.window import Array
from ...image.image import Image

STEP, LEVELS = 4, 3
# Overviews are worth it above this side, and cheap up to this many bands.
LEAST_SIDE, MOST_BANDS = 2048, 12


def factors_for(image: Image, tile_side: int) -> list[int]:
    """Those for which a tile is a whole number of the overview's pixels."""
    if max(image.grid.window.shape) <= LEAST_SIDE or image.count > MOST_BANDS:
        return []
    return [STEP**level for level in range(1, LEVELS + 1) if tile_side % STEP**level == 0]


def reduced(plane: Array, codes: bool) -> Iterator[Array]:
    """Level after level: the means of the valid pixels, or for class codes one of them."""
    while codes:
        plane = plane[::STEP, ::STEP]
        yield plane
    gaps = np.isnan(plane)
    total, count = np.where(gaps, 0, plane) if gaps.any() else plane, (~gaps).view(np.uint8)
    while True:
        total, count = _sums(total), _sums(count).astype(np.float32)
        yield total / np.where(count > 0, count, np.float32("nan"))


def _sums(plane: Array) -> Array:
    for _ in range(2):
        total = plane[::STEP].copy(order="K")
        for part in (plane[start::STEP] for start in range(1, STEP)):
            total[: len(part)] += part
        plane = total.T
    return plane
