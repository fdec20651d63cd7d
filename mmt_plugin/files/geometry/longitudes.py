"""Put a grid in degrees into the same turn of the globe as another grid."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.window import Array, Window
from ...image.grid import Grid
from ...image.image import Image
from ..crs import degrees_of, is_geographic


def facing(model: Grid, image: Image) -> Image:
    """The same pixels, with longitudes near the model's. A global grid's seam goes far from it."""
    grid = image.grid
    if (
        not (is_geographic(grid) and model.referenced and model.crs)
        or grid.transform[2]
        or grid.transform[4]
    ):
        return image
    (wanted,), _ = degrees_of(model, np.array([model.height / 2]), np.array([model.width / 2]))
    left, step = grid.transform[:2]
    if np.isnan(wanted):
        return image
    turn = round(360 / step)
    if grid.width < turn or abs(turn * step - 360) > 0.05 * step:
        turns = round((wanted - left - step * grid.width / 2) / 360)
        moved = replace(grid, transform=(left + 360 * turns, *grid.transform[1:]))
        return replace(image, grid=moved) if turns else image
    first = round((wanted - 180 - left) / step)
    if not first:
        return image

    def compute(window: Window) -> Array:
        start = (window.left + first) % turn
        stop = start + window.shape[1]
        spans = [(start, min(stop, turn)), (0, stop - turn)] if stop > turn else [(start, stop)]
        return np.concatenate([image.read(Window(*window[:2], *span)) for span in spans], axis=2)

    transform = (left + first * step, *grid.transform[1:])
    return replace(image, grid=replace(grid, width=turn, transform=transform), compute=compute)
