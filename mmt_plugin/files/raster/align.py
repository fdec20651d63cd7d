"""Lay the MI over the CI: its true pixels, on a parallel grid, where the two overlap."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from typing import Callable

import numpy as np

from ...core.nesting import Axis, Nesting
from ...core.window import Array, Window
from ...errors import InputError
from ...feedback import Feedback
from ...i18n import tr
from ...image.grid import Grid, covering, nesting_of
from ...image.image import Image
from ...image.regrid import degraded
from ...image.replication import original_image, replicated_pixels
from ...pipeline.pair import LARGEST_RATIO, SMALLEST_RATIO, shared_part
from ...pipeline.screening import screened
from ...pipeline.workspace import Workspace
from ..crs import locate_in, pixel_metres, pixel_size
from .overlap import overlap
from .stack import sharing_ground
from .warp import picked, regridded, warped

SAME_SIZE = 1.05
# A coarse-looking MI of a few flat values is a drawn pattern sooner than an enlarged image.
FEWEST_LEVELS_IF_COARSE = 24


@dataclass(frozen=True)
class Alignment:
    window: Window
    """The part of the CI that the MI covers."""
    mi: Image
    """The MI's pixels over that part."""
    delivered: Image | None
    """The MI as delivered, if that was finer than its true pixels."""
    interpolated: bool
    source: Grid
    to_true_pixels: Callable[[Image], Image]
    """Takes an image on the MI's delivered grid, `source`, to the pixels of `mi`."""

    def alike(self, fine: Image, other: Image, work: Workspace, screen: bool) -> Image:
        """Another image of the same sensor, on the same pixels."""
        other = _screened(work, fine, other, screen)
        if self.delivered is not None:
            other = self.to_true_pixels(regridded(other, self.source))
        return regridded(other, self.mi.grid)

    def restrict(self, part: Image) -> Image:
        """Less the ground that a resampled MI's true pixels did not average."""
        if self.delivered is None:
            return part
        presence = picked(self.delivered.mapped(_any_band, self.delivered.bands[:1]), part.grid)
        return part.masked(lambda window: np.isnan(presence.read(window)))


def _any_band(values: Array) -> Array:
    return np.fmax.reduce(values, axis=0, keepdims=True)


def align(
    fine: Image, mi: Image, resolution: float | None, work: Workspace, screen: bool
) -> Alignment:
    """`resolution` is the MI's true pixel size in metres, where that is known.

    With `screen`, impossible values become gaps, before any averaging can hide them.
    """
    mi = delivered = _screened(work, fine, mi, screen)
    feedback = work.feedback
    if fine.grid.referenced and bool(fine.grid.crs) != bool(mi.grid.crs):
        bare, other = (mi, fine) if fine.grid.crs else (fine, mi)
        feedback.warn(
            tr("“{bare}” has no CRS. It is taken to have that of “{other}”.").format(
                bare=bare.name, other=other.name
            )
        )
    if not fine.grid.referenced:
        feedback.warn(tr("Neither image is georeferenced. They are taken to show the same ground."))
    to_true_pixels, interpolated = _true_pixels(fine, mi, resolution, feedback)
    mi = to_true_pixels(mi)
    resampled = mi is not delivered
    if fine.grid.nesting(mi.grid) is None:
        feedback.info(
            tr(
                "“{layer}” is reprojected to line up with the fine image, at its own pixel size."
            ).format(layer=mi.name)
        )
        mi = warped(mi, parallel_grid(fine.grid, mi.grid))
    nesting = nesting_of(fine.grid, mi.grid)
    _check_ratio(nesting, fine, mi)
    window, mi = shared_part(fine, mi)
    return Alignment(
        window, mi, delivered if resampled else None, interpolated, delivered.grid, to_true_pixels
    )


def _screened(work: Workspace, fine: Image, mi: Image, screen: bool) -> Image:
    mi = sharing_ground(fine, mi)
    area = overlap(mi.grid, fine.grid)
    return screened(work, mi, area) if screen and area.size else mi


def _as_delivered(mi: Image) -> Image:
    return mi


def _true_pixels(
    fine: Image, mi: Image, resolution: float | None, feedback: Feedback
) -> tuple[Callable[[Image], Image], bool]:
    """What takes the MI to its true pixel size, and whether those pixels had been interpolated."""
    stated = pixel_size(mi.grid)
    if resolution and resolution < stated / SAME_SIZE**2:
        raise InputError(
            tr(
                "MI_RESOLUTION is {resolution:g} m, but the pixels of “{layer}” are already "
                "{stated:.4g} m. Enter the sensor's pixel size in metres, or leave it empty."
            ).format(resolution=resolution, layer=mi.name, stated=stated)
        )
    if resolution and resolution < stated * SAME_SIZE**2:
        return _as_delivered, False
    looks_coarse = stated >= SMALLEST_RATIO * pixel_size(fine.grid)
    copies = replicated_pixels(
        mi, FEWEST_LEVELS_IF_COARSE if looks_coarse and not resolution else 2
    )
    if copies and (
        not resolution or abs(math.log(copies.ratio * stated / resolution)) < math.log(SAME_SIZE)
    ):
        feedback.info(
            tr("“{layer}” repeats its pixels. Its true pixel size is {size:.4g} m.").format(
                layer=mi.name, size=copies.ratio * stated
            )
        )
        return partial(original_image, nesting=copies), False
    if not resolution:
        return _as_delivered, False
    feedback.info(
        tr("“{layer}” is averaged to its true pixel size of {size:g} m.").format(
            layer=mi.name, size=resolution
        )
    )
    nesting = Nesting(*(Axis(0, resolution / size) for size in pixel_metres(mi.grid)))
    return partial(degraded, grid=covering(mi.grid, nesting)), True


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


def _check_ratio(nesting: Nesting, fine: Image, mi: Image) -> None:
    if nesting.ratio <= 1 / SMALLEST_RATIO:
        problem = tr(
            "The fine image “{ci}” ({ci_size:.4g} m) is coarser than the coarse image “{mi}” "
            "({mi_size:.4g} m). They seem swapped: give the sharper one as CI."
        )
    elif nesting.ratio < SMALLEST_RATIO or min(axis.ratio for axis in nesting) < 1:
        problem = tr(
            "“{mi}” ({mi_size:.4g} m) has about the same pixel size as “{ci}” ({ci_size:.4g} m). "
            "If it was delivered resampled, enter its true pixel size in metres as MI_RESOLUTION: "
            "120 for Landsat 4-5 thermal, 60 for Landsat 7, 100 for Landsat 8-9, 463 or 927 for "
            "MODIS."
        )
    elif nesting.ratio > LARGEST_RATIO:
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
            mi_size=size * nesting.ratio,
            limit=LARGEST_RATIO,
        )
    )
