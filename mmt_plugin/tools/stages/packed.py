"""A band that a stage's record holds, because its raster has no place for it.

Classes keep the mask that they were made with, and contributions their coverage.
"""

from __future__ import annotations

import base64
import zlib
from collections.abc import Sequence
from typing import Callable

import numpy as np

from ...core.window import Array, Window
from ...image.band import Band
from ...image.grid import Grid
from ...image.image import Image
from ...runtime.run import Run

ROWS = 256
SHARE_TYPE, WHOLE_SHARE = "<u2", 65535


def packed_mask(run: Run, mask: Image) -> list[str]:
    """One bit a pixel."""
    return _packed(run, mask, lambda values: np.packbits(values > 0))


def unpacked_mask(strips: Sequence[str], grid: Grid) -> Image:
    return _unpacked(strips, grid, "mask", lambda data: np.unpackbits(np.frombuffer(data, "u1")))


def packed_coverage(run: Run, coverage: Image) -> list[str]:
    """Sixteen bits a pixel. They are nearly all alike, and so take next to no room."""

    def whole(shares: Array) -> Array:
        return np.rint(np.nan_to_num(shares).clip(0, 1) * WHOLE_SHARE).astype(SHARE_TYPE)

    return _packed(run, coverage, whole)


def unpacked_coverage(strips: Sequence[str], grid: Grid) -> Image:
    return _unpacked(
        strips, grid, "coverage", lambda data: np.frombuffer(data, SHARE_TYPE) / WHOLE_SHARE
    )


def _packed(run: Run, image: Image, encode: Callable[[Array], Array]) -> list[str]:
    """Deflated and in base 64, for each run of ROWS rows."""

    def packed(window: Window) -> str:
        return base64.b64encode(zlib.compress(encode(image.read(window)).tobytes())).decode()

    return list(run.map(packed, list(image.grid.window.tiles(ROWS, image.grid.width)), 0.1))


def _unpacked(
    strips: Sequence[str], grid: Grid, name: str, decode: Callable[[bytes], Array]
) -> Image:
    def compute(window: Window) -> Array:
        first = window.top // ROWS
        needed = strips[first : -(-window.bottom // ROWS)]
        values = decode(b"".join(zlib.decompress(base64.b64decode(own)) for own in needed))
        rows = values[: len(values) // grid.width * grid.width].reshape(1, -1, grid.width)
        return rows[window.moved(-first * ROWS, 0).within(grid.window)].astype(np.float32)

    return Image(grid, [Band(name)], compute)
