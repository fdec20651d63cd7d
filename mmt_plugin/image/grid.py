"""Where a raster's pixels lie."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..core.nesting import Axis, Nesting
from ..core.window import Array, Window
from .warp import Warp

PLAIN_TRANSFORM = (0.0, 1.0, 0.0, 0.0, 0.0, -1.0)


@dataclass(frozen=True)
class Grid:
    height: int
    width: int
    transform: tuple[float, ...] = PLAIN_TRANSFORM
    crs: str = ""
    referenced: bool = True
    """False for a plain picture, whose transform only counts pixels."""
    warp: Warp | None = None
    """For an MI that is not parallel to its CI: where that lies on it."""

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
        warp = self.warp and self.warp.coarsened(nesting)
        return replace(self.with_matrix(self.matrix @ step, height, width), warp=warp)

    def part(self, window: Window) -> Grid:
        return self.coarsened(Nesting(Axis(window.top, 1), Axis(window.left, 1)), *window.shape)

    def nesting(self, other: Grid) -> Nesting | None:
        """How `other` lies on this grid, if the two are parallel and run the same way.

        CRSs are compared as text: `files.crs.in_terms_of` words equal ones alike. A missing CRS is
        taken to be the other one.
        """
        if self.crs and other.crs and self.crs != other.crs:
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


def nesting_of(fine: Grid, coarse: Grid) -> Nesting:
    """For grids that are known to be parallel."""
    nesting = None if slanted(fine, coarse) else fine.nesting(coarse)
    if nesting is None:
        raise ValueError("the grids are not parallel")
    return nesting


def slanted(fine: Grid, coarse: Grid) -> Warp | None:
    """The warp between two grids, if they are not parallel."""
    return None if fine.warp else coarse.warp


def ratio_of(fine: Grid, coarse: Grid) -> float:
    """Fine pixels to a coarse one's side, going by their areas."""
    if warp := slanted(fine, coarse):
        return math.sqrt(warp.pixel_area / abs(np.linalg.det(fine.matrix)))
    return nesting_of(fine, coarse).ratio


def _axis(offset: float, ratio: float, length: int) -> Axis:
    """Snap away the rounding in stored transforms, so that grids meant to nest do."""
    return Axis(
        float(round(offset) if abs(offset - round(offset)) < 1e-3 else round(offset, 7)),
        float(round(ratio) if abs(ratio - round(ratio)) * length < 1e-2 else round(ratio, 10)),
    )


def covering(grid: Grid, nesting: Nesting) -> Grid:
    """The coarser grid that starts at the nesting's offset and reaches the far edges."""
    cover = nesting.coarse_window(grid.window)
    return grid.coarsened(nesting, cover.bottom, cover.right)
