"""How the grids of two files lie on each other: in any CRS, on a slant, or as a swath."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...core.nesting import Axis, Nesting
from ...core.window import Window
from ...feedback import Feedback
from ...files.crs import locate_in, pixel_metres, pixel_size
from ...files.geometry.geolocation import Geolocation
from ...files.geometry.lattice import Locate, fit_slant
from ...files.geometry.overlap import SAMPLED_WHOLE, around, in_same_terms, overlap, sharing_ground
from ...files.geometry.rpc import SensorGrid
from ...files.geometry.warp import picked, regridded, warped
from ...i18n import tr
from ...image.grid import Grid
from ...image.image import Image
from ...pipeline.cleaning.screening import screened
from ...pipeline.pair import (
    FEWEST_PIXELS_A_SIDE,
    too_few_error,
)
from ...pipeline.workspace import Workspace
from ..pairing import Alignment, lay_parallel, no_finer, screened_over


@dataclass(frozen=True)
class OnMap:
    """The geometry of files. With `parallel`, an MI on a slant is resampled."""

    parallel: bool = False

    def pixel(self, grid: Grid) -> tuple[float, float]:
        return pixel_metres(grid)

    def over(self, fine: Image, mi: Image) -> tuple[Image, Window]:
        mi = sharing_ground(fine, mi)
        return mi, overlap(mi.grid, fine.grid)

    def sampled(self, fine: Grid, mi: Grid) -> Window | None:
        return around(overlap(mi, fine), mi) if mi.window.size > SAMPLED_WHOLE else None

    def picked(self, image: Image, grid: Grid) -> Image:
        return picked(image, grid)

    def lay(self, fine: Image, mi: Image, feedback: Feedback) -> tuple[Window, Image]:
        _warn_of_unknown_places(fine, mi, feedback)
        if self.parallel and fine.grid.nesting(mi.grid) is None:
            feedback.info(
                tr(
                    "“{layer}” is reprojected to line up with the fine image, at its own pixel "
                    "size."
                ).format(layer=mi.name)
            )
            mi = warped(mi, parallel_grid(fine.grid, mi.grid))
        if fine.grid.nesting(mi.grid) is not None:
            return lay_parallel(fine, mi, pixel_size(fine.grid), feedback)
        window = overlap(fine.grid, mi.grid)
        return window, _on_a_slant(fine, window, mi, partial(locate_in, mi.grid), feedback)


def _warn_of_unknown_places(fine: Image, mi: Image, feedback: Feedback) -> None:
    if fine.grid.referenced and bool(fine.grid.crs) != bool(mi.grid.crs):
        bare, other = (mi, fine) if fine.grid.crs else (fine, mi)
        feedback.warn(
            tr("“{bare}” has no CRS. It is taken to have that of “{other}”.").format(
                bare=bare.name, other=other.name
            )
        )
    if not fine.grid.referenced and not isinstance(fine.grid, SensorGrid):
        feedback.warn(tr("Neither image is georeferenced. They are taken to show the same ground."))


def aligned_alike(work: Workspace, first: Alignment, fine: Image, mi: Image, screen: bool) -> Image:
    """Another image of the same sensor, on the first one's pixels."""
    mi = replace(mi, grid=in_same_terms(fine.grid, mi.grid))
    mi = screened_over(work, fine, mi, OnMap(), screen)
    if first.delivered:
        mi = first.to_true_pixels(regridded(mi, first.delivered))
    return replace(regridded(mi, replace(first.mi.grid, warp=None)), grid=first.mi.grid)


def align_swath(
    fine: Image, mi: Image, geolocation: Geolocation, work: Workspace, screen: bool
) -> Alignment:
    """In its own rows and columns."""
    north_up = sharing_ground(fine, replace(mi, grid=geolocation.north_up_grid()))
    window = overlap(fine.grid, north_up.grid)
    mi = _on_a_slant(fine, window, mi, geolocation.locate, work.feedback)
    return Alignment(window, screened(work, mi, mi.grid.window) if screen else mi)


def _on_a_slant(
    fine: Image, window: Window, mi: Image, locate: Locate, feedback: Feedback
) -> Image:
    slant = fit_slant(fine.grid, window, mi.grid.window, locate)
    if not slant:
        raise too_few_error(Window(0, 0, 0, 0), fine, mi)
    feedback.info(
        tr("“{layer}” is not parallel to the fine image. Its pixels are used as measured.").format(
            layer=mi.name
        )
    )
    mi = replace(mi, grid=replace(mi.grid, warp=slant.warp)).framed(slant.cover)
    mi = no_finer(fine, mi, slant.sides, pixel_size(fine.grid), feedback)
    if min(mi.grid.window.shape) < FEWEST_PIXELS_A_SIDE:
        raise too_few_error(mi.grid.window, fine, mi)
    return mi


def parallel_grid(fine: Grid, mi: Grid) -> Grid:
    """A grid parallel to `fine`, with pixels of the MI's area, pinned to one of its corners."""
    window = overlap(fine, mi)
    middle = np.array([window.top + window.bottom]) / 2, np.array([window.left + window.right]) / 2
    row, column = np.round(locate_in(mi, fine, *middle))
    corners = np.array(locate_in(fine, mi, row + np.array([0, 1, 0]), column + np.array([0, 0, 1])))
    steps = corners[:, 1:] - corners[:, :1]
    ratios = np.hypot(*steps.T)
    ratios *= math.sqrt(abs(np.linalg.det(steps)) / ratios.prod())
    nesting = Nesting(*(Axis(offset, ratio) for offset, ratio in zip(corners[:, 0], ratios)))
    return fine.coarsened(nesting, 1, 1).part(nesting.coarse_window(window))
