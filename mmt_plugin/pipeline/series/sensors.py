"""How the coarse sensor relates to the fine one, learnt on the dates that they share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ...core.constants import WIDE_HIGH_PASS
from ...core.filters import blur, local_mean, reach
from ...core.gaps import with_gaps_of, with_whole_pixels, zero_filled
from ...core.units import Comparison, could_be_kelvin
from ...core.window import Array, Window
from ...image.band import Band
from ...image.grid import Grid
from ...image.image import Image, blended, stacked
from ...image.regrid import degraded
from ...image.sample import detail_of, flattened, mean_square, sample_arrays
from ..contributions import seen_by
from ..records import BandGroup
from ..settings import PsfSettings
from ..steps.sensor import find_psfs, pair_patches
from ..workspace import Workspace

BIAS_SIGMA = 3.0  # MI pixels; the sensors' difference is a bias above this scale
SHOWN = 0.9  # coverage that an MI pixel needs to be compared
DISCORDANT = 0.3  # correlation
PRIOR_PIXELS = 20
SAMPLE_SIDE, SAMPLE_PIXELS = 32, 9 * 32**2


@dataclass(frozen=True)
class Match:
    """A fine date, in the MI's units, beside the coarse image of about its day."""

    seen: Image
    """The fine date on the MI's grid."""
    difference: Image | None
    """The coarse image less that times the gain; None if there is none near enough."""
    comparison: Comparison
    offset: Array
    error: Array
    """(B,): the mean of the difference, and the variance of its detail."""
    gain: Array
    """(B,) slopes of the coarse on the fine."""
    quality: float
    difference_for: Callable[[Image], Image]
    """The same difference for the fine date with its gaps filled."""

    @property
    def discordant(self) -> bool:
        """Whether the two show other patterns, so that one of them must be bad."""
        return self.comparison.telling and self.comparison.agreement < DISCORDANT


def daily_psf(
    work: Workspace, fine: Image, coarse: Image, settings: PsfSettings
) -> list[BandGroup]:
    """The PSF of one coarse date, from the fine image's own bands."""
    patches = pair_patches(work, fine.mapped(with_whole_pixels), coarse)
    return find_psfs(work, patches, coarse, replace(settings, high_pass=WIDE_HIGH_PASS), False)


def sampled(work: Workspace, *images: Image) -> list[list[Array]]:
    """For each of several images of one grid, the same patches. The first must have data there."""
    both, ends = stacked(images), np.cumsum([image.count for image in images])[:-1]
    where = both.derived(lambda window: with_gaps_of(both.read(window), images[0].read(window)[:1]))
    patches = sample_arrays(where, SAMPLE_SIDE, SAMPLE_PIXELS, work.map)
    return [[np.split(patch, ends)[place] for patch in patches] for place in range(len(images))]


def compared(work: Workspace, seen: Image, coarse: Image) -> Comparison | None:
    """None if the two have no pixels in common."""
    parts = sampled(work, coarse, seen)
    if not parts[0]:
        return None
    found = Comparison.of(flattened(parts[1]), flattened(parts[0]))
    return found if found.count else None


def match(
    work: Workspace,
    fine: Image,
    coarse: Image,
    days: float | None,
    settings: PsfSettings,
    ratio: float,
    with_gain: bool,
) -> Match | None:
    """`days` is how far apart the two are; None if too far for one to stand for the other."""
    if not compared(work, degraded(fine, coarse.grid), coarse):
        return None
    groups = daily_psf(work, fine, coarse, settings)
    seen = work.kept_if_small(_where_shown(fine, coarse.grid, groups), ratio, 0.05)
    comparison = compared(work, seen, coarse)
    if not comparison:
        return None
    fine_level, coarse_level = comparison.means
    gain = _gain(work, seen, coarse) if with_gain else np.ones(coarse.count)
    # A temperature's level changes from day to day, which says nothing of the sensors.
    weather = np.zeros(coarse.count)
    if days and is_temperature(coarse.bands, coarse_level):
        weather = coarse_level - fine_level
    slope, level = (part.astype(np.float32)[:, None, None] for part in (gain, weather))

    def less(own: Image) -> Image:
        rest = coarse.derived(lambda w: coarse.read(w) - slope * own.read(w) - level)
        return work.kept_if_small(rest, ratio, 0.01)

    difference = less(seen)
    return Match(
        seen,
        None if days is None else difference,
        comparison,
        coarse_level - gain * fine_level - weather,
        mean_square(detail_of(sampled(work, difference)[0])),
        gain,
        1 - groups[0].fit.unexplained,
        lambda filled: less(_where_shown(filled, coarse.grid, groups)),
    )


def _where_shown(fine: Image, grid: Grid, groups: Sequence[BandGroup]) -> Image:
    clear = degraded(
        fine.mapped(lambda v: np.isfinite(v[:1]).astype(np.float32), fine.bands[:1]), grid
    )
    return seen_by(fine, grid, groups).masked(lambda window: clear.read(window) < SHOWN)


def _gain(work: Workspace, seen: Image, coarse: Image) -> Array:
    """From the scales between the coarse sensor's noise and its bias."""

    def middle(patches: Sequence[Array]) -> Array:
        smooth = [with_gaps_of(local_mean(*zero_filled(patch), 1.0), patch) for patch in patches]
        return detail_of(smooth, 2 * BIAS_SIGMA)

    measured, expected = sampled(work, coarse, seen)
    measured = [with_gaps_of(own, other) for own, other in zip(measured, expected)]
    return Comparison.of(middle(expected), middle(measured)).gain()


def is_temperature(bands: Sequence[Band], means: Array) -> bool:
    """By the unit; without one, by a level that suits kelvin."""
    if bands[0].unit:
        return bands[0].to_kelvin is not None
    return could_be_kelvin(means)


def sensor_bias(
    work: Workspace,
    change: Image,
    matches: Sequence[Match],
    differences: Sequence[Image],
    weights: Sequence[float],
    whole: bool,
) -> Image:
    """The part of a coarse change that is only the sensors' difference.

    That is their smooth bias, and as much of the rest as this change repeats; all of it if `whole`.
    """
    difference = blended(differences, weights)
    offset = np.average([m.offset for m in matches], 0, weights).astype(np.float32)[:, None, None]
    repeated = 1.0
    changes, own = sampled(work, change, difference)
    if changes and not whole:
        x, y = detail_of(own, BIAS_SIGMA), detail_of(changes, BIAS_SIGMA)
        scale = mean_square(x)[:, None] + 1e-30
        prior = PRIOR_PIXELS * len(x)
        products, squares = np.nansum(x * y / scale), np.nansum(with_gaps_of(x * x, y) / scale)
        repeated = float(np.clip((products + prior) / (squares + prior), 0, 1))

    def compute(window: Window) -> Array:
        outer = window.grown(reach(BIAS_SIGMA))
        rest, known = zero_filled(difference.read(outer) - offset)
        smooth = blur(rest, BIAS_SIGMA) / (blur(known, BIAS_SIGMA) + np.float32(0.02))
        return (offset + smooth + np.float32(repeated) * known * (rest - smooth))[
            window.within(outer)
        ]

    return change.derived(compute)
