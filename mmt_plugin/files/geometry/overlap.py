"""The ground that two grids share."""

from __future__ import annotations

import math

import numpy as np

from ...core.window import Array, Window
from ...errors import InputError
from ...i18n import tr
from ...image.grid import Grid
from ...image.image import Image
from ...inputs import Extent
from ..crs import describe_place, locate_in, pixels_at

STEPS = 33


def overlap(grid: Grid, other: Grid) -> Window:
    """The smallest window of `grid` round the part that `other` covers."""
    nesting = grid.nesting(other)
    if nesting:
        return nesting.fine_window(other.window).clipped(grid.window)
    # Either grid may dwarf the other or leave its projection's domain, so look both ways.
    own, theirs = _lattice(grid), np.array(locate_in(grid, other, *_lattice(other)))
    covered = _inside(other, np.array(locate_in(other, grid, *own)))
    points = np.concatenate([own[:, covered], theirs[:, _inside(grid, theirs)]], axis=1)
    if not points.size:
        return Window(0, 0, 0, 0)
    steps = 0 if _inside(grid, theirs).all() else np.array(grid.window.shape) / (STEPS - 1)
    return window_around(points.min(axis=1) - steps, points.max(axis=1) + steps).clipped(
        grid.window
    )


def cropped(image: Image, extent: Extent) -> Image:
    """Every pixel of the image that the extent reaches into."""
    x, y = np.meshgrid(np.linspace(*extent[:2], STEPS), np.linspace(*extent[2:4], STEPS))
    points = np.array(pixels_at(image.grid, x.ravel(), y.ravel(), extent.crs))
    points = points[:, np.isfinite(points).all(axis=0)]
    window = Window(0, 0, 0, 0)
    if points.size:
        window = window_around(points.min(axis=1), points.max(axis=1)).clipped(image.grid.window)
    if not window.size:
        raise InputError(
            tr("The extent lies outside “{layer}” ({place}). Check EXTENT and its CRS.").format(
                layer=image.name, place=describe_place(image.grid)
            )
        )
    return image.framed(window)


def _lattice(grid: Grid) -> Array:
    rows, columns = (np.linspace(0, length, STEPS) for length in grid.window.shape)
    return np.array(np.meshgrid(rows, columns)).reshape(2, -1)


def _inside(grid: Grid, points: Array) -> Array:
    limits = np.array(grid.window.shape)[:, None]
    return ((points >= -1e-6) & (points <= limits + 1e-6)).all(axis=0)


def window_around(low: Array, high: Array) -> Window:
    top, left = (math.floor(value + 1e-4) for value in low)
    bottom, right = (math.ceil(value - 1e-4) for value in high)
    return Window(top, bottom, left, right)
