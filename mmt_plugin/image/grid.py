"""Where a raster's pixels lie."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from osgeo import osr

from ..core.psf.model import Axis, Nesting
from ..core.window import Array, Window
from ..errors import InputError
from ..files.gdal_errors import gdal_errors
from ..i18n import tr
from .scope import held

METRES_PER_DEGREE = 111_195.0
PLAIN_TRANSFORM = (0.0, 1.0, 0.0, 0.0, 0.0, -1.0)


@dataclass(frozen=True)
class Grid:
    height: int
    width: int
    transform: tuple[float, ...] = PLAIN_TRANSFORM
    crs: str = ""
    referenced: bool = True
    """False for a plain picture, whose transform only counts pixels."""

    @property
    def window(self) -> Window:
        return Window(0, self.height, 0, self.width)

    @property
    def matrix(self) -> Array:
        """Takes (column, row, 1), counted from the corner, to (x, y, 1)."""
        x, x_column, x_row, y, y_column, y_row = self.transform
        return np.array([[x_column, x_row, x], [y_column, y_row, y], [0, 0, 1]])

    def with_matrix(self, matrix: Array, height: int, width: int) -> Grid:
        transform = tuple(float(value) for value in matrix[:2, [2, 0, 1]].ravel())
        return replace(self, height=height, width=width, transform=transform)

    def coarsened(self, nesting: Nesting, height: int, width: int) -> Grid:
        rows, columns = nesting
        step = [[columns.ratio, 0, columns.offset], [0, rows.ratio, rows.offset], [0, 0, 1]]
        return self.with_matrix(self.matrix @ step, height, width)

    def part(self, window: Window) -> Grid:
        return self.coarsened(Nesting(Axis(window.top, 1), Axis(window.left, 1)), *window.shape)

    @property
    def pixel_metres(self) -> tuple[float, float]:
        """Height and width of a pixel; in the transform's own units where there is no CRS."""
        x_scale = y_scale = 1.0
        if self.crs:
            reference = spatial_reference(self.crs)
            x_scale = y_scale = reference.GetLinearUnits()
            if reference.IsGeographic():
                latitude = (self.matrix @ [self.width / 2, self.height / 2, 1])[1]
                y_scale = METRES_PER_DEGREE
                x_scale = y_scale * math.cos(math.radians(latitude))
        steps = self.matrix[:2, :2] * [[x_scale], [y_scale]]
        return math.hypot(*steps[:, 1]), math.hypot(*steps[:, 0])

    @property
    def resolution(self) -> float:
        return math.sqrt(math.prod(self.pixel_metres))

    def nesting(self, other: Grid) -> Nesting | None:
        """How `other` lies on this grid, if the two are parallel and run the same way."""
        if not same_crs(self.crs, other.crs):
            return None
        (across, skew_x, left), (skew_y, down, top) = np.linalg.solve(self.matrix, other.matrix)[:2]
        if min(across, down) <= 0 or abs(skew_x) * other.height + abs(skew_y) * other.width > 1e-2:
            return None
        return Nesting(_axis(top, down, other.height), _axis(left, across, other.width))

    def window_of(self, other: Grid) -> Window | None:
        """Where `other` lies, if its pixels are this grid's."""
        nesting = self.nesting(other)
        if nesting is None or not all(axis.nested and axis.ratio == 1 for axis in nesting):
            return None
        return nesting.fine_window(other.window)

    def matches(self, other: Grid) -> bool:
        return self.window_of(other) == self.window

    def locate(self, other: Grid, rows: Array, columns: Array) -> tuple[Array, Array]:
        """Pixel coordinates on this grid of points given in `other`'s; NaN where there are none."""
        x, y = np.tensordot(other.matrix[:2], [columns, rows, np.ones(np.shape(rows))], 1)
        return self.pixels(x, y, other.crs)

    def pixels(self, x: Array, y: Array, crs: str = "") -> tuple[Array, Array]:
        """Rows and columns, counted from the corner, of map coordinates."""
        if not same_crs(self.crs, crs):
            x, y = _reproject(x, y, crs, self.crs)
            if spatial_reference(self.crs).IsGeographic():
                middle = (self.matrix @ [self.width / 2, self.height / 2, 1])[0]
                x = (x - middle + 180) % 360 + middle - 180
        columns, rows = np.tensordot(np.linalg.inv(self.matrix)[:2], [x, y, np.ones_like(x)], 1)
        return rows, columns

    def describe(self) -> str:
        corners = self.matrix[:2] @ [[0, self.width] * 2, [0, 0, *[self.height] * 2], [1] * 4]
        (xmin, ymin), (xmax, ymax) = corners.min(axis=1), corners.max(axis=1)
        name = spatial_reference(self.crs).GetName() if self.crs else tr("no CRS")
        return f"x {xmin:.8g} to {xmax:.8g}, y {ymin:.8g} to {ymax:.8g}, {name}"


def nesting_of(fine: Grid, coarse: Grid) -> Nesting:
    """For grids that are known to be parallel."""
    nesting = fine.nesting(coarse)
    if nesting is None:
        raise ValueError("the grids are not parallel")
    return nesting


def _axis(offset: float, ratio: float, length: int) -> Axis:
    """Snap away the rounding in stored transforms, so that grids meant to nest do."""
    return Axis(
        float(round(offset) if abs(offset - round(offset)) < 1e-3 else round(offset, 7)),
        float(round(ratio) if abs(ratio - round(ratio)) * length < 1e-2 else round(ratio, 10)),
    )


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
