"""The mask that classes were made with, kept in their record so that later stages heed it."""

from __future__ import annotations

import base64
import zlib
from collections.abc import Sequence

import numpy as np

from ...core.window import Array, Window
from ...image.band import Band
from ...image.grid import Grid
from ...image.image import Image
from ...runtime.run import Run

ROWS = 256


def packed_mask(run: Run, mask: Image) -> list[str]:
    """One bit a pixel, compressed, for each run of ROWS rows."""

    def packed(window: Window) -> str:
        return base64.b64encode(
            zlib.compress(np.packbits(mask.read(window) > 0).tobytes())
        ).decode()

    return list(run.map(packed, list(mask.grid.window.tiles(ROWS, mask.grid.width))))


def unpacked_mask(strips: Sequence[str], grid: Grid) -> Image:
    def compute(window: Window) -> Array:
        first = window.top // ROWS
        data = (
            zlib.decompress(base64.b64decode(s)) for s in strips[first : -(-window.bottom // ROWS)]
        )
        bits = np.unpackbits(np.frombuffer(b"".join(data), np.uint8))
        rows = bits[: len(bits) // grid.width * grid.width].reshape(1, -1, grid.width)
        return rows[window.moved(-first * ROWS, 0).within(grid.window)].astype(np.float32)

    return Image(grid, [Band("mask")], compute)
