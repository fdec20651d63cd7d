"""The ground that two grids share."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...core.nesting import Axis, Nesting
from ...core.window import Array, Window
from ...errors import InputError
from ...i18n import tr
from ...image.grid import Grid
from ...image.image import Image
from ...inputs import ClipExtent, Extent
from ..crs import describe_place, in_terms_of, locate_in, pixels_at
from .longitudes import facing
from .rpc import SensorGrid

STEPS = 33
PARALLEL = 0.05  # fine pixels
JUDGED_SIDE = 192
SAMPLED_WHOLE = 512**2  # pixels; an image of more is sampled only where it is needed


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


def in_same_terms(model: Grid, grid: Grid) -> Grid:
    """`grid` in the model's CRS, if it is parallel there in all but name, as one in feet may be."""
    if not (model.crs and grid.crs) or model.crs == grid.crs:
        return grid
    rows, columns = _lattice(grid)
    found = locate_in(model, grid, rows, columns)
    if not np.isfinite(found).all():
        return grid
    lines = [np.polyfit(own, there, 1) for own, there in zip((rows, columns), found)]
    misfit = max(
        np.abs(np.polyval(line, own) - there).max()
        for line, own, there in zip(lines, (rows, columns), found)
    )
    if misfit > PARALLEL or min(line[0] for line in lines) <= 0:
        return grid
    return model.coarsened(
        Nesting(*(Axis(start, step) for step, start in lines)), *grid.window.shape
    )


def around(window: Window, grid: Grid) -> Window:
    """The window, grown where it is too small to judge an image by."""
    return window.grown(max(JUDGED_SIDE - min(window.shape), 0) // 2).clipped(grid.window)


def cropped(image: Image, extent: Extent) -> Image:
    """Every pixel of the image that the extent reaches into."""
    x, y = np.meshgrid(np.linspace(*extent[:2], STEPS), np.linspace(*extent[2:4], STEPS))
    points = np.array(pixels_at(image.grid, x.ravel(), y.ravel(), extent.crs))
    points = points[:, np.isfinite(points).all(axis=0)]
    window = Window(0, 0, 0, 0)
    if points.size:
        window = window_around(points.min(axis=1), points.max(axis=1)).clipped(image.grid.window)
    if not window.size:
        problem = (
            tr("The polygons lie outside “{layer}” ({place}). Check CLIP and its CRS.")
            if isinstance(extent, ClipExtent)
            else tr("The extent lies outside “{layer}” ({place}). Check EXTENT and its CRS.")
        )
        raise InputError(problem.format(layer=image.name, place=describe_place(image.grid)))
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


def sharing_ground(model: Image, image: Image) -> Image:
    """`image`, checked to overlap `model`. Two plain pictures are taken to show the same ground."""
    if model.grid.referenced != image.grid.referenced:
        plain, placed = (image, model) if model.grid.referenced else (model, image)
        raise InputError(
            tr(
                "“{plain}” has no georeference, but “{placed}” has one, so they cannot be lined "
                "up. Georeference “{plain}” first."
            ).format(plain=plain.name, placed=placed.name)
        )
    if isinstance(model.grid, SensorGrid) and isinstance(image.grid, SensorGrid):
        image = replace(image, grid=model.grid.beside(image.grid))
    elif not model.grid.referenced:
        return replace(image, grid=_stretched_over(model, image))
    image = facing(model.grid, replace(image, grid=in_terms_of(model.grid, image.grid)))
    if not overlap(model.grid, image.grid).size:
        raise InputError(
            tr(
                "“{first}” ({first_place}) and “{second}” ({second_place}) do not overlap. Check "
                "that they show the same place, and that each has the right CRS."
            ).format(
                first=model.name,
                first_place=describe_place(model.grid),
                second=image.name,
                second_place=describe_place(image.grid),
            )
        )
    return image


def _stretched_over(model: Image, image: Image) -> Grid:
    down, across = model.grid.height / image.grid.height, model.grid.width / image.grid.width
    # One coarse pixel of slack: sizes are rounded when a picture is reduced.
    slack = 1 / min(*model.grid.window.shape, *image.grid.window.shape)
    if abs(down / across - 1) > slack:
        raise InputError(
            tr(
                "“{first}” and “{second}” have no georeference and differ in shape, so they cannot "
                "show the same ground. Crop them alike, or georeference them."
            ).format(first=model.name, second=image.name)
        )
    matrix = model.grid.matrix * [across, down, 1]
    return model.grid.with_matrix(matrix, image.grid.height, image.grid.width)
