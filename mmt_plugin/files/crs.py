"""Grids on the Earth: everything about them that needs their CRS."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from osgeo import osr

from ..core.earth.swath import EARTH_RADIUS, on_sphere
from ..core.window import Array
from ..errors import InputError
from ..i18n import tr
from ..image.grid import Grid
from ..image.scope import held
from .gdal_errors import gdal_errors

METRES_PER_DEGREE = 111_195.0
TRUE_SCALE = 0.02


def spatial_reference(crs: str) -> Any:
    kept = held()
    if ("crs", crs) not in kept:
        reference = osr.SpatialReference()
        unknown = InputError(
            tr("{crs} is not a known CRS. Give an EPSG code or WKT.").format(crs=crs[:80])
        )
        with gdal_errors(lambda _: unknown):
            if reference.SetFromUserInput(crs):
                raise unknown
        reference.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        kept["crs", crs] = reference
    return kept["crs", crs]


@lru_cache(maxsize=64)
def same_crs(first: str, second: str) -> bool:
    """A missing CRS is taken to be the other one."""
    if not first or not second or first == second:
        return True
    return bool(spatial_reference(first).IsSame(spatial_reference(second)))


def transformation(source: str, target: str) -> Any:
    def explain(cause: str) -> InputError:
        return InputError(
            tr(
                "There is no transformation from {source} to {target} ({cause}). Assign the "
                "right CRS to each layer."
            ).format(source=references[0].GetName(), target=references[1].GetName(), cause=cause)
        )

    references, kept = (spatial_reference(source), spatial_reference(target)), held()
    if (source, target) not in kept:
        with gdal_errors(explain):
            kept[source, target] = osr.CoordinateTransformation(*references)
    return kept[source, target]


def _reproject(x: Array, y: Array, source: str, target: str) -> tuple[Array, Array]:
    reproject = transformation(source, target)
    points = np.column_stack([np.ravel(x), np.ravel(y)])
    moved = np.full(points.shape, np.nan)
    # Points outside a projection's domain are expected; they come back infinite.
    with gdal_errors(None):
        moved = np.array(reproject.TransformPoints(points.tolist()))[:, :2]
    moved[~np.isfinite(moved).all(axis=1)] = np.nan
    return moved[:, 0].reshape(np.shape(x)), moved[:, 1].reshape(np.shape(x))


def pixel_metres(grid: Grid) -> tuple[float, float]:
    """Height and width of a pixel; in the transform's own units where there is no CRS."""
    x_scale = y_scale = 1.0
    if grid.crs:
        reference = spatial_reference(grid.crs)
        x_scale = y_scale = reference.GetLinearUnits()
        if reference.IsGeographic():
            latitude = (grid.matrix @ [grid.width / 2, grid.height / 2, 1])[1]
            y_scale = METRES_PER_DEGREE
            x_scale = y_scale * math.cos(math.radians(latitude))
        elif reference.IsProjected():
            x_scale = y_scale = x_scale * _ground_scale(grid, x_scale)
    steps = grid.matrix[:2, :2] * [[x_scale], [y_scale]]
    return math.hypot(*steps[:, 1]), math.hypot(*steps[:, 0])


@lru_cache(maxsize=256)
def _ground_scale(grid: Grid, unit: float) -> float:
    """Metres on the ground to one on the map, going by areas; 1 where they nearly agree."""
    steps = np.array([[0.0, 1, 0], [0, 0, 1]])
    with suppress(InputError):
        corners = on_sphere(*degrees_of(grid, *(steps + [[grid.height / 2], [grid.width / 2]])))
        area = EARTH_RADIUS**2 * np.linalg.norm(np.cross(*(corners[1:] - corners[0])))
        scale = math.sqrt(area / abs(np.linalg.det(grid.matrix))) / unit
        if scale > 0 and abs(scale - 1) > TRUE_SCALE:
            return scale
    return 1.0


def degrees_of(grid: Grid, rows: Array, columns: Array) -> tuple[Array, Array]:
    """The longitudes and latitudes of points given in a grid's pixels."""
    x, y = np.tensordot(grid.matrix[:2], [columns, rows, np.ones(np.shape(rows))], 1)
    return (
        (x, y) if not grid.crs or is_geographic(grid) else _reproject(x, y, grid.crs, "EPSG:4326")
    )


def is_geographic(grid: Grid) -> bool:
    return bool(grid.crs and spatial_reference(grid.crs).IsGeographic())


def pixel_size(grid: Grid) -> float:
    return math.sqrt(math.prod(pixel_metres(grid)))


def locate_in(grid: Grid, other: Grid, rows: Array, columns: Array) -> tuple[Array, Array]:
    """Pixel coordinates on `grid` of points given in `other`'s; NaN where there are none."""
    x, y = np.tensordot(other.matrix[:2], [columns, rows, np.ones(np.shape(rows))], 1)
    return pixels_at(grid, x, y, other.crs)


def pixels_at(grid: Grid, x: Array, y: Array, crs: str = "") -> tuple[Array, Array]:
    """Rows and columns, counted from the corner, of map coordinates."""
    if not same_crs(grid.crs, crs):
        x, y = _reproject(x, y, crs, grid.crs)
    if is_geographic(grid):
        middle = (grid.matrix @ [grid.width / 2, grid.height / 2, 1])[0]
        x = np.where(np.abs(x - middle) > 180, (x - middle + 180) % 360 + middle - 180, x)
    columns, rows = np.tensordot(np.linalg.inv(grid.matrix)[:2], [x, y, np.ones_like(x)], 1)
    return rows, columns


def describe_place(grid: Grid) -> str:
    corners = grid.matrix[:2] @ [[0, grid.width] * 2, [0, 0, *[grid.height] * 2], [1] * 4]
    (xmin, ymin), (xmax, ymax) = corners.min(axis=1), corners.max(axis=1)
    name = spatial_reference(grid.crs).GetName() if grid.crs else tr("no CRS")
    return f"x {xmin:.8g} to {xmax:.8g}, y {ymin:.8g} to {ymax:.8g}, {name}"


def in_terms_of(model: Grid, grid: Grid) -> Grid:
    """`grid`, with the model's wording of its CRS if they have the same one."""
    if model.crs and grid.crs and same_crs(model.crs, grid.crs):
        return replace(grid, crs=model.crs)
    return grid


def same_pixels(first: Grid, second: Grid) -> bool:
    return first.window_of(in_terms_of(first, second)) == first.window
