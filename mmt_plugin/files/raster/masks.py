"""A scene's own cloud flags, on the grids of its bands."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Callable

import numpy as np

from ...core.window import Array, Window
from ...image.buffer import buffered
from ...image.grid import Grid
from ...image.image import Image
from ...image.regrid import degraded, replicated
from ...image.scope import held
from ..crs import in_terms_of, pixel_metres, pixel_size
from ..geometry.warp import picked


@dataclass(frozen=True, eq=False)
class Mask:
    label: str = field(repr=False)
    on: Callable[[Grid], Image] = field(repr=False)
    """Above 0 on every pixel of a grid that holds any cloud."""
    files: tuple[str, ...] = field(default=(), repr=False)
    cloud_on: Callable[[Grid], Image] | None = field(default=None, repr=False)
    """Likewise, without what is hidden for other causes. None if it says nothing of cloud."""

    def widened(self, metres: float, usual_pixel: float) -> Mask:
        """With that much round its clouds, in whole pixels. A swath's are `usual_pixel` metres."""
        cloud_on = self.cloud_on
        if not cloud_on:
            return self

        def on(grid: Grid) -> Image:
            sizes = pixel_metres(grid) if grid.referenced else (usual_pixel, usual_pixel)
            return buffered(self.on(grid), cloud_on(grid), metres, sizes)

        return replace(self, on=on)

    def hides(self, grid: Grid) -> Callable[[Window], Array]:
        """The bands of one scene are read in turn, so the last window is kept for the next."""
        image = self.on(grid)

        def hidden(window: Window) -> Array:
            kept, key = held(), (self, grid)
            if key not in kept or kept[key][0] != window:
                kept[key] = window, image.read(window)[0] > 0
            return kept[key][1]

        return hidden


def spread_over(mask: Image, grid: Grid) -> Image:
    """A mask of 0 and 1 on another grid."""
    mask = replace(mask, grid=in_terms_of(grid, mask.grid))
    if grid.nesting(mask.grid) is None or mask.grid.window_of(grid):
        return picked(mask, grid)
    coarser = pixel_size(grid) > 1.01 * pixel_size(mask.grid)
    return degraded(mask, grid) if coarser else replicated(mask, grid)


def with_masks(image: Image, masks: Sequence[Sequence[Mask]]) -> Image:
    """Each band has its own masks. The image's arrays must be its own, for they are changed."""
    if not any(masks):
        return image
    hiding = {mask: mask.hides(image.grid) for own in masks for mask in own}

    def compute(window: Window) -> Array:
        values = image.read(window)
        for plane, own in zip(values, masks):
            if own:
                plane[reduce(np.logical_or, (hiding[mask](window) for mask in own))] = np.nan
        return values

    return image.derived(compute)
