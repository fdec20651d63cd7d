"""From a CI and an MI to a pair: the MI's true pixels, over the ground that the two share."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable, Protocol

from ..core.nesting import Axis, Nesting
from ..core.window import Window
from ..errors import InputError
from ..feedback import Feedback
from ..i18n import tr
from ..image.grid import Grid, covering, nesting_of, ratio_of
from ..image.image import Image
from ..image.regrid import degraded
from ..pipeline.cleaning.screening import screened
from ..pipeline.cleaning.true_pixels import on_measured_ground, presence_of, true_pixels
from ..pipeline.pair import LARGEST_RATIO, SMALLEST_RATIO, Pair, shared_part, without_clouded
from ..pipeline.workspace import Workspace


class Geometry(Protocol):
    """What differs between files, which may have any CRS, and arrays, whose grids are parallel."""

    def pixel(self, grid: Grid) -> tuple[float, float]:
        """Height and width, in metres."""

    def over(self, fine: Image, mi: Image) -> tuple[Image, Window]:
        """The MI in the CI's terms, and its window over the CI."""

    def sampled(self, fine: Grid, mi: Grid) -> Window | None:
        """The part of a large MI in which to look for repeated pixels."""

    def lay(self, fine: Image, mi: Image, feedback: Feedback) -> tuple[Window, Image]:
        """The window of the CI that the MI covers, and the MI's pixels over it."""

    def picked(self, image: Image, grid: Grid) -> Image:
        """By nearest neighbour."""


@dataclass(frozen=True)
class Alignment:
    """How an MI lies on a CI."""

    window: Window
    """The part of the CI that the MI covers."""
    mi: Image
    """The MI's true pixels over that part."""
    interpolated: bool = False
    delivered: Grid | None = None
    """The MI's grid as it was delivered, if that is finer than its true pixels."""
    to_true_pixels: Callable[[Image], Image] = replace
    measured: Callable[[Grid], Image] | None = None
    """If so, on any grid: data wherever the MI has some."""

    def pair(self, ci: Image, mask: Image | None, window: Window | None = None) -> Pair:
        """The CI is cut to `window`, or else to what the MI covers."""
        part = ci.framed(window or self.window)
        if self.measured:
            part = on_measured_ground(part, self.measured(part.grid))
        return Pair(part, without_clouded(self.mi, mask), ci.grid, self.interpolated, mask)


def align(
    work: Workspace,
    fine: Image,
    mi: Image,
    geometry: Geometry,
    resolution: float | None,
    screen: bool,
) -> Alignment:
    """`resolution` is the MI's true pixel size in metres, where that is known.

    With `screen`, impossible values become gaps, before any averaging can hide them.
    """
    delivered = screened_over(work, fine, mi, geometry, screen)
    to_true_pixels, interpolated = true_pixels(
        delivered,
        geometry.pixel(delivered.grid),
        math.sqrt(math.prod(geometry.pixel(fine.grid))),
        resolution,
        work.feedback,
        geometry.sampled(fine.grid, delivered.grid),
    )
    mi = to_true_pixels(delivered)
    found = geometry.lay(fine, mi, work.feedback)
    if mi is delivered:
        return Alignment(*found)

    def measured(grid: Grid) -> Image:
        return geometry.picked(presence_of(delivered), grid)

    return Alignment(*found, interpolated, delivered.grid, to_true_pixels, measured)


def screened_over(
    work: Workspace, fine: Image, mi: Image, geometry: Geometry, screen: bool
) -> Image:
    mi, area = geometry.over(fine, mi)
    return screened(work, mi, area) if screen and area.size else mi


def lay_parallel(
    fine: Image, mi: Image, fine_size: float, feedback: Feedback
) -> tuple[Window, Image]:
    """`Geometry.lay` for parallel grids."""
    sides = [axis.ratio for axis in nesting_of(fine.grid, mi.grid)]
    return shared_part(fine, no_finer(fine, mi, sides, fine_size, feedback))


def no_finer(
    fine: Image, mi: Image, sides: Sequence[float], fine_size: float, feedback: Feedback
) -> Image:
    """Oblong pixels, as near the poles, are joined along a side that is finer than the CI.

    `sides` are in CI pixels, and `fine_size` in metres.
    """
    if max(sides) >= 1.5 * SMALLEST_RATIO and min(sides) < 1:
        joined = Nesting(*(Axis(0, math.ceil(SMALLEST_RATIO / side)) for side in sides))
        feedback.info(
            tr(
                "The pixels of “{layer}” are finer than the fine image's one way, so {count} are "
                "averaged that way."
            ).format(layer=mi.name, count=round(joined.ratio**2))
        )
        mi = degraded(mi, covering(mi.grid, joined))
    check_ratio(fine, mi, fine_size)
    return mi


def check_ratio(fine: Image, mi: Image, fine_size: float) -> None:
    """`fine_size` is in metres; 0 for plain arrays, whose unit is the CI's pixel."""
    ratio = ratio_of(fine.grid, mi.grid)
    if ratio <= 1 / SMALLEST_RATIO:
        problem = tr(
            "The fine image “{ci}” ({ci_size}) is coarser than the coarse image “{mi}” "
            "({mi_size}). They seem swapped: give the sharper one as CI."
        )
    elif ratio < SMALLEST_RATIO:
        problem = tr(
            "“{mi}” ({mi_size}) has about the same pixel size as “{ci}” ({ci_size}). "
            "If it was delivered resampled, enter its true pixel size as MI_RESOLUTION. In metres "
            "that is 120 for Landsat 4-5 thermal, 60 for Landsat 7, 100 for Landsat 8-9, and 463 "
            "or 927 for MODIS."
        )
    elif ratio > LARGEST_RATIO:
        problem = tr(
            "The pixels of “{mi}” ({mi_size}) are over {limit} times those of “{ci}” "
            "({ci_size}). Check each layer's CRS, or average the fine image first."
        )
    else:
        return
    ci_size, mi_size = (
        f"{own * fine_size:.4g} m" if fine_size else f"{own:.4g} px" for own in (1, ratio)
    )
    raise InputError(
        problem.format(
            ci=fine.name, mi=mi.name, ci_size=ci_size, mi_size=mi_size, limit=LARGEST_RATIO
        )
    )
