"""Lay the MI over the CI: its true pixels, where the two overlap."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Callable

import numpy as np

from ...core.nesting import Axis, Nesting
from ...core.window import Window
from ...errors import InputError
from ...feedback import Feedback
from ...files.crs import locate_in, pixel_metres, pixel_size
from ...files.geometry.geolocation import Geolocation
from ...files.geometry.lattice import Locate, fit_slant
from ...files.geometry.overlap import SAMPLED_WHOLE, around, in_same_terms, overlap, sharing_ground
from ...files.geometry.rpc import SensorGrid
from ...files.geometry.warp import picked, regridded, warped
from ...i18n import tr
from ...image.grid import Grid, covering, nesting_of, ratio_of
from ...image.image import Image
from ...image.regrid import degraded
from ...pipeline.cleaning.screening import screened
from ...pipeline.cleaning.true_pixels import on_measured_ground, presence_of, true_pixels
from ...pipeline.pair import (
    FEWEST_PIXELS_A_SIDE,
    LARGEST_RATIO,
    SMALLEST_RATIO,
    shared_part,
    too_few_error,
)
from ...pipeline.workspace import Workspace


@dataclass(frozen=True)
class Alignment:
    window: Window
    """The part of the CI that the MI covers."""
    mi: Image
    """The MI's pixels over that part."""
    delivered: Image | None
    """The MI as delivered, if that was finer than its true pixels."""
    interpolated: bool
    source: Grid | None = None
    to_true_pixels: Callable[[Image], Image] = replace
    """Takes an image on the MI's delivered grid, `source`, to those of `mi`, if they differ."""

    def alike(self, fine: Image, other: Image, work: Workspace, screen: bool) -> Image:
        """Another image of the same sensor, on the same pixels."""
        other = replace(other, grid=in_same_terms(fine.grid, other.grid))
        other = _screened(work, fine, other, screen)
        if self.source:
            other = self.to_true_pixels(regridded(other, self.source))
        return replace(regridded(other, replace(self.mi.grid, warp=None)), grid=self.mi.grid)

    def restrict(self, part: Image) -> Image:
        """Less the ground that a resampled MI's true pixels did not average."""
        if self.delivered is None:
            return part
        return on_measured_ground(part, picked(presence_of(self.delivered), part.grid))


def align(
    fine: Image, mi: Image, resolution: float | None, work: Workspace, screen: bool, parallel: bool
) -> Alignment:
    """`resolution` is the MI's true pixel size in metres, where that is known.

    With `screen`, impossible values become gaps, before any averaging can hide them. With
    `parallel`, an MI on a slant is resampled, for a job that cannot use it as it is.
    """
    feedback = work.feedback
    mi = delivered = _screened(work, fine, mi, screen)
    if fine.grid.referenced and bool(fine.grid.crs) != bool(mi.grid.crs):
        bare, other = (mi, fine) if fine.grid.crs else (fine, mi)
        feedback.warn(
            tr("“{bare}” has no CRS. It is taken to have that of “{other}”.").format(
                bare=bare.name, other=other.name
            )
        )
    if not fine.grid.referenced and not isinstance(fine.grid, SensorGrid):
        feedback.warn(tr("Neither image is georeferenced. They are taken to show the same ground."))
    area = (
        around(overlap(mi.grid, fine.grid), mi.grid)
        if mi.grid.window.size > SAMPLED_WHOLE
        else None
    )
    to_true_pixels, interpolated = true_pixels(
        mi, pixel_metres(mi.grid), pixel_size(fine.grid), resolution, feedback, area
    )
    mi = to_true_pixels(mi)
    resampled = mi is not delivered
    if parallel and fine.grid.nesting(mi.grid) is None:
        feedback.info(
            tr(
                "“{layer}” is reprojected to line up with the fine image, at its own pixel size."
            ).format(layer=mi.name)
        )
        mi = warped(mi, parallel_grid(fine.grid, mi.grid))
    if fine.grid.nesting(mi.grid) is None:
        found = _on_a_slant(
            fine, overlap(fine.grid, mi.grid), mi, partial(locate_in, mi.grid), feedback
        )
    else:
        sides = [axis.ratio for axis in nesting_of(fine.grid, mi.grid)]
        mi = _no_finer(fine, mi, sides, feedback)
        found = Alignment(*shared_part(fine, mi), None, False)
    if not resampled:
        return found
    return Alignment(
        found.window, found.mi, delivered, interpolated, delivered.grid, to_true_pixels
    )


def align_swath(
    fine: Image, mi: Image, geolocation: Geolocation, work: Workspace, screen: bool
) -> Alignment:
    """Likewise for a swath, in its own rows and columns."""
    north_up = sharing_ground(fine, replace(mi, grid=geolocation.north_up_grid()))
    window = overlap(fine.grid, north_up.grid)
    found = _on_a_slant(fine, window, mi, geolocation.locate, work.feedback)
    return replace(found, mi=screened(work, found.mi, found.mi.grid.window)) if screen else found


def _on_a_slant(
    fine: Image, window: Window, mi: Image, locate: Locate, feedback: Feedback
) -> Alignment:
    slant = fit_slant(fine.grid, window, mi.grid.window, locate)
    if not slant:
        raise too_few_error(Window(0, 0, 0, 0), fine, mi)
    feedback.info(
        tr("“{layer}” is not parallel to the fine image. Its pixels are used as measured.").format(
            layer=mi.name
        )
    )
    mi = replace(mi, grid=replace(mi.grid, warp=slant.warp)).framed(slant.cover)
    mi = _no_finer(fine, mi, slant.sides, feedback)
    if min(mi.grid.window.shape) < FEWEST_PIXELS_A_SIDE:
        raise too_few_error(mi.grid.window, fine, mi)
    return Alignment(window, mi, None, False)


def _no_finer(fine: Image, mi: Image, sides: Sequence[float], feedback: Feedback) -> Image:
    """Oblong pixels, as near the poles, are joined along a side that is finer than the CI."""
    if max(sides) >= 1.5 * SMALLEST_RATIO and min(sides) < 1:
        joined = Nesting(*(Axis(0, math.ceil(SMALLEST_RATIO / side)) for side in sides))
        feedback.info(
            tr(
                "The pixels of “{layer}” are finer than the fine image's one way, so {count} are "
                "averaged that way."
            ).format(layer=mi.name, count=round(joined.ratio**2))
        )
        mi = degraded(mi, covering(mi.grid, joined))
    _check_ratio(ratio_of(fine.grid, mi.grid), fine, mi)
    return mi


def _screened(work: Workspace, fine: Image, mi: Image, screen: bool) -> Image:
    mi = sharing_ground(fine, mi)
    area = overlap(mi.grid, fine.grid)
    return screened(work, mi, area) if screen and area.size else mi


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


def _check_ratio(ratio: float, fine: Image, mi: Image) -> None:
    if ratio <= 1 / SMALLEST_RATIO:
        problem = tr(
            "The fine image “{ci}” ({ci_size:.4g} m) is coarser than the coarse image “{mi}” "
            "({mi_size:.4g} m). They seem swapped: give the sharper one as CI."
        )
    elif ratio < SMALLEST_RATIO:
        problem = tr(
            "“{mi}” ({mi_size:.4g} m) has about the same pixel size as “{ci}” ({ci_size:.4g} m). "
            "If it was delivered resampled, enter its true pixel size in metres as MI_RESOLUTION: "
            "120 for Landsat 4-5 thermal, 60 for Landsat 7, 100 for Landsat 8-9, 463 or 927 for "
            "MODIS."
        )
    elif ratio > LARGEST_RATIO:
        problem = tr(
            "The pixels of “{mi}” ({mi_size:.4g} m) are over {limit} times those of “{ci}” "
            "({ci_size:.4g} m). Check each layer's CRS, or average the fine image first."
        )
    else:
        return
    size = pixel_size(fine.grid)
    raise InputError(
        problem.format(
            ci=fine.name,
            mi=mi.name,
            ci_size=size,
            mi_size=size * ratio,
            limit=LARGEST_RATIO,
        )
    )
