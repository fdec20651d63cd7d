"""An image held in scratch files of plain float32, one for each tile, which are quick to read."""

from __future__ import annotations

import shutil
import weakref
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..core.window import Array, Window
from ..errors import cannot_write
from ..image.image import Image


def write_tile(folder: Path, tile: Window, values: Array) -> None:
    try:
        with open(_path(folder, tile), "wb") as file:
            file.write(np.ascontiguousarray(values, np.float32).data)
    except OSError as error:
        raise cannot_write(folder, error) from error


def spilled(image: Image, folder: Path, tiles: Sequence[Window]) -> Image:
    """The same image, read from the tiles that were written. They go when it is no longer used."""
    count, edges = image.count, np.array(tiles).reshape(-1, 4)
    is_whole = sum(tile.size for tile in tiles) == image.grid.window.size

    def compute(window: Window) -> Array:
        result = np.empty((count, *window.shape), np.float32)
        if not is_whole:
            result.fill(np.nan)
        touched = (edges[:, ::2] < window[1::2]) & (edges[:, 1::2] > window[::2])
        for tile in (tiles[index] for index in np.flatnonzero(touched.all(axis=1))):
            stored = np.memmap(_path(folder, tile), np.float32, "r", shape=(count, *tile.shape))
            shared = tile.clipped(window)
            result[shared.within(window)] = stored[shared.within(tile)]
        return result

    weakref.finalize(compute, shutil.rmtree, folder, True)
    return image.derived(compute)


def _path(folder: Path, tile: Window) -> Path:
    return folder / f"{tile.top}_{tile.left}"
