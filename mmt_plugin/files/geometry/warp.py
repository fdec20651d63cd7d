"""Move an image to a grid that may be turned, or in another CRS."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable

import numpy as np

from ...core import interpolation, resample
from ...core.nesting import Axis, Nesting
from ...core.window import Array, Window
from ...image.grid import Grid
from ...image.image import Image, stacked
from ...image.regrid import degraded, enlarged
from ..crs import in_terms_of, locate_in

Locator = Callable[[Array, Array], tuple[Array, Array]]
LATTICE = 8  # pixels between exactly transformed points
FAR_OUTSIDE = -1e9


def warped(image: Image, grid: Grid, locate: Locator | None = None, exact: bool = False) -> Image:
    """Resampled to any grid; with `exact`, by nearest neighbour, which invents no values.

    `locate` takes rows and columns of `grid`, counted from its corner, to those of the image.
    """
    lattice = Nesting(*[Axis(-LATTICE / 2, LATTICE)] * 2)

    def compute(window: Window) -> Array:
        spread = interpolation.linear(lattice, window)
        top, bottom, left, right = spread.source
        points = LATTICE * np.mgrid[top:bottom, left:right].astype(float)
        found = np.array(locate(*points) if locate else locate_in(image.grid, grid, *points))
        rows, columns = spread(np.nan_to_num(found, nan=FAR_OUTSIDE)) - 0.5
        inside = (rows >= -0.5) & (rows < image.grid.height - 0.5)
        inside &= (columns >= -0.5) & (columns < image.grid.width - 0.5)
        if not inside.any():
            return np.full((image.count, *window.shape), np.nan, np.float32)
        rows, columns = rows[inside], columns[inside]
        source = Window(
            int(rows.min()), int(rows.max()) + 2, int(columns.min()), int(columns.max()) + 2
        )
        source = source if exact else source.grown(resample.MARGIN)
        sample = resample.nearest if exact else resample.lanczos
        values = sample(image.read(source), rows - source.top, columns - source.left)
        result = np.full((image.count, *window.shape), np.nan, values.dtype)
        result[:, inside] = values
        return result

    return replace(image, grid=grid, compute=compute)


def regridded(image: Image, grid: Grid) -> Image:
    """On `grid`, by the gentlest means that will do. Class codes are never averaged."""
    image = replace(image, grid=in_terms_of(grid, image.grid))
    if image.grid.window_of(grid):
        return image.placed_on(grid)
    if any(band.codes for band in image.bands):
        return stacked(
            [
                (picked if band.codes else regridded)(image.select([index]), grid)
                for index, band in enumerate(image.bands)
            ]
        )
    nesting = image.grid.nesting(grid)
    if nesting is None:
        return warped(image, grid)
    return degraded(image, grid) if nesting.ratio > 1.01 else enlarged(image, grid)


def picked(image: Image, grid: Grid) -> Image:
    """On `grid` by nearest neighbour, for flags and codes."""
    return image.placed_on(grid) if image.grid.window_of(grid) else warped(image, grid, exact=True)
