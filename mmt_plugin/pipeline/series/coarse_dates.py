"""The coarse dates of a series: their PSFs, their smoothing in time, and their change."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime
from functools import cache, lru_cache, partial
from typing import NamedTuple

import numpy as np

from ...core.filters import TINY, blur, reach
from ...core.gaps import with_gaps_of, zero_filled
from ...core.nesting import Axis, Nesting
from ...core.psf.model import Psf
from ...core.series.daily_psf import Patch, refined_psf
from ...core.series.regression import high_passed
from ...core.series.smoothing import local_line
from ...core.units import ENOUGH_PIXELS
from ...core.window import Array, Window
from ...image.grid import nesting_of
from ...image.image import Image
from ...image.sample import band_means, flattened, sample_patches, valid_count
from ..pair import on_shown_ground
from ..settings import PsfSettings
from ..workspace import Workspace
from .dates import Series, between, days_apart, sides_of
from .fine_dates import FineDates, means_of, through, weighted_sum
from .fit import BIAS_SIGMA, SHOWN, Relation, SeriesFit, noise_of, within_reach
from .relation import NEAR_DAYS, is_discordant, sampled

CACHED = 24
COMPOSITE_DAYS = 16  # the coarse series is interpolated to a fine date over this many on each side
BIAS_REACH = 3  # fine dates
USUAL_DAYS = 1e4  # the usual difference counts as a fine date this far away
PRIOR_PIXELS = 20  # that say that a date repeats the sensors' difference
PATCH_SIDE, PATCH_PIXELS, PATCH_MARGIN = 48, 2 * 48**2, 3
COARSE_ONLY = 2  # as a ratio: an image that reads no fine pixel is kept in large pieces


class Difference(NamedTuple):
    """The coarse sensor less the gain times the fine one, on a fine date."""

    level: Array
    """(B,) means."""
    pattern: Image | None = None
    """What is left, with NaN under the cloud of either."""
    share: float = 0
    """Of the ground, on which they were compared."""


class CoarseDates:
    """For two sensors that measure the same. All images are on the MI's grid."""

    def __init__(
        self,
        work: Workspace,
        series: Series,
        fit: SeriesFit,
        relation: Relation,
        fine: FineDates,
        settings: PsfSettings,
        whole_difference: bool,
    ) -> None:
        self._work, self._series, self._fit, self.relation = work, series, fit, relation
        self._fine, self._mi, self._whole_difference = fine, series.template.mi, whole_difference
        self._gain = relation.gain.astype(np.float32)[:, None, None]
        is_open = settings.shape == "auto" and not settings.shift
        self._free = settings.shape != "box" and not settings.widths, is_open, is_open
        self.psf = cache(self._find_psf)
        self.start, self._adjusted, self.change = (
            lru_cache(CACHED)(own) for own in (self._start, self._adjust, self._change)
        )
        self.difference = lru_cache(4 * BIAS_REACH)(self._differ)

    def smoothed_from(self, time: datetime) -> dict[datetime, float]:
        """The coarse dates that one is smoothed with, and their days from it."""
        return within_reach(time, list(self._series.coarse), self.relation.smoothing)

    def compared_with(self, fine: datetime) -> list[datetime]:
        """The coarse dates that give the coarse sensor's view of a fine date."""
        partner = self._fine.partner(fine)
        if not partner or (is_discordant(partner.comparison) and not self._whole_difference):
            return []
        days = days_apart(fine, partner.time)
        around = [side[0] for side in sides_of(fine, self._series.coarse) if side]
        around = [own for own in around if days_apart(own, fine) <= COMPOSITE_DAYS]
        if days and len(around) == 2 and not self._fit.is_temperature:
            return around
        return [partner.time] if days <= NEAR_DAYS else []

    def sources(self, time: datetime) -> tuple[set[datetime], set[datetime]]:
        """The fine and the coarse dates that a date's `change` depends on."""
        fine = set(self._fine.near(time, BIAS_REACH))
        compared = {own for anchor in fine for own in self.compared_with(anchor)}
        coarse = {own for other in (time, *compared) for own in self.smoothed_from(other)}
        return fine | {own for other in coarse for own in self._fine.near(other)}, coarse

    def cells(self, time: datetime) -> Image:
        """The fine dates' cells, interpolated in time."""
        weights = self._fine.near(time)
        return weighted_sum({own: self._fine.cells(own) for own in weights}, weights)

    def measured(self, fine: datetime) -> Image:
        """A fine date through the usual PSF, where nearly all of that was measured."""
        count, sums = self._mi.count, self.start(fine)
        return sums.mapped(
            lambda v: np.where(v[-2] > SHOWN * v[-1], v[:count] / (v[count] + TINY), np.nan),
            self._mi.bands,
        )

    def seen(self, time: datetime) -> Image:
        """The start of a date through the usual PSF."""
        return means_of(self.start(time), self._mi.count)

    def _kept(self, image: Image) -> Image:
        return self._work.kept(image, COARSE_ONLY, 0.002)

    def _start(self, time: datetime) -> Image:
        return self._kept(through(self.cells(time), self._mi.grid, self.relation.psf))

    def _find_psf(self, time: datetime) -> tuple[Psf, float]:
        """With the share of the date's detail that its start explains."""
        usual = self.relation.psf
        if time not in self._series.coarse:
            return usual, 0.0
        cells = self.cells(time).select(range(self._mi.count + 1))
        read = partial(_patch, cells, self._series.coarse[time].image, self.start(time))
        patches = sample_patches(
            self._mi.grid.window, PATCH_SIDE, PATCH_PIXELS, read, self._work.map
        )
        if sum(own.weight.sum() for own in patches) < max(ENOUGH_PIXELS, 6 * self._mi.count):
            return usual, 0.0
        return refined_psf(patches, usual, self._free)

    def _adjust(self, time: datetime) -> Image:
        """As the usual PSF would have seen it, as far as the fine dates tell."""
        own = means_of(through(self.cells(time), self._mi.grid, self.psf(time)[0]), self._mi.count)
        mi, usual, gain = self._series.coarse[time].image, self.seen(time), self._gain
        return self._kept(
            mi.derived(lambda w: mi.read(w) + gain * np.nan_to_num(usual.read(w) - own.read(w)))
        )

    def _smoothed(self, time: datetime) -> Image:
        own, near, width = self._adjusted(time), self.smoothed_from(time), self.relation.smoothing
        if len(near) < 3 or not width:
            return own
        images, days, noise = [*map(self._adjusted, near)], [*near.values()], noise_of(self._fit)
        return own.derived(
            lambda w: local_line(
                [image.read(w) for image in images], days, width, own.read(w), noise
            )
        )

    def _differ(self, fine: datetime) -> Difference:
        times = self.compared_with(fine)
        if not times:
            return Difference(self.relation.offset)
        coarse = between([[(self._smoothed(t), 1 / max(days_apart(t, fine), 1))] for t in times])
        seen, gain = self.measured(fine), self._gain
        difference = self._kept(coarse.derived(lambda w: coarse.read(w) - gain * seen.read(w)))
        patches = sampled(self._work, difference)[0]
        if not patches:
            return Difference(self.relation.offset)
        level = band_means(patches)
        means = level.astype(np.float32)[:, None, None]
        if self._fit.is_temperature and days_apart(times[0], fine):
            # The level is the weather of another day, and says nothing of the sensors.
            level = band_means(sampled(self._work, seen)[0]) * (1 - gain.ravel())
        share = sum(map(valid_count, patches)) / sum(own[0].size for own in patches)
        return Difference(level, difference.mapped(lambda values: values - means), share)

    def _level(self, time: datetime) -> Array:
        """The sensors' mean difference. That of a cloudy fine date, often hazy, soon fades."""
        total, weight = self.relation.offset / USUAL_DAYS, 1 / USUAL_DAYS
        for own, left in self._fine.near(time, BIAS_REACH).items():
            level, _, share = self.difference(own)
            found = share * min(left, 1) / max(days_apart(own, time), 1e-4)
            total, weight = total + found * level, weight + found
        return (total / weight).astype(np.float32)[:, None, None]

    def _change(self, time: datetime) -> Image:
        """What the fine sensor would see beyond the start, with NaN where the MI has a gap."""
        coarse, seen, gain = self._smoothed(time), self.seen(time), self._gain
        offset = self._level(time)
        change = coarse.derived(lambda w: (coarse.read(w) - offset) / gain - seen.read(w))
        if sides := self._patterns(time):
            parts = self._kept(_with_bias(change, between(sides), gain))
            count = change.count
            change, rest = parts.select(range(count)), parts.select(range(count, 2 * count))
            share = (
                1 if self._whole_difference else _repeated(*sampled(self._work, change, seen, rest))
            )
            change = parts.mapped(lambda v: v[:count] - share * v[count:], change.bands)
        shown = self.start(time).mapped(lambda v: v[-3:-2] / (v[-1:] + TINY), change.bands[:1])
        return self._kept(on_shown_ground(change, shown))

    def _patterns(self, time: datetime) -> list[list[tuple[Image, float]]]:
        """Those before and after. Each fades in as it comes within reach."""
        near = self._fine.near(time, BIAS_REACH)

        def faded(own: datetime) -> list[tuple[Image, float]]:
            image, fade = self.difference(own).pattern, min(near[own], 1)
            pattern = image and image.mapped(lambda values: np.float32(fade) * values)
            return [(pattern, fade / max(days_apart(own, time), 1e-3))] if pattern else []

        sides = [t for t in near if t <= time][::-1], [t for t in near if t > time]
        return [found for side in sides if (found := [own for t in side for own in faded(t)])]


def _patch(cells: Image, mi: Image, start: Image, window: Window) -> tuple[int, Patch | None]:
    values, sums = mi.read(window), start.read(window)
    weight = np.minimum(sums[-3], 1) ** 4 * ~np.isnan(values).any(axis=0)
    if not weight.any():
        return 0, None
    nesting = nesting_of(cells.grid, mi.grid)
    around = nesting.fine_window(window.grown(PATCH_MARGIN)).clipped(cells.grid.window)
    moved = zip(nesting.shifted((window.top, window.left)), around[::2])
    local = Nesting(*(Axis(axis.offset - first, axis.ratio) for axis, first in moved))
    return int(np.count_nonzero(weight)), Patch(cells.read(around), values, weight, local)


def _with_bias(change: Image, pattern: Image, gain: Array) -> Image:
    """2 B bands: the change less the smooth part of the sensors' difference; and the rest."""

    def compute(window: Window) -> Array:
        outer = window.grown(reach(BIAS_SIGMA))
        values, known = zero_filled(pattern.read(outer) / gain)
        smooth = blur(values, BIAS_SIGMA) / (blur(known, BIAS_SIGMA) + np.float32(0.02))
        rest, inner = known * (values - smooth), window.within(outer)
        return np.concatenate([change.read(window) - smooth[inner], rest[inner]])

    return change.derived(compute, [*change.bands] * 2)


def _repeated(change: Sequence[Array], start: Sequence[Array], rest: Sequence[Array]) -> Array:
    """The (B, 1, 1) shares of the difference's detail that a date repeats.

    A composite repeats nearly all of it, and a daily image, whose noise is its own, little.
    """
    if not change:
        return np.ones((1, 1, 1), np.float32)
    weights = [np.isfinite(own).astype(np.float32) for own in map(with_gaps_of, change, start)]
    y, s, z = (
        flattened([high_passed(np.nan_to_num(own), w) for own, w in zip(part, weights)]).astype(
            float
        )
        for part in (change, start, rest)
    )

    def dot(first: Array, second: Array) -> Array:
        return (first * second).sum(axis=1, keepdims=True)

    # What follows the start's own detail is a change of contrast.
    own = z - s * dot(z, s) / (dot(s, s) + 1e-30)
    prior = dot(z, z) * PRIOR_PIXELS / (flattened(weights).sum(axis=1, keepdims=True) + 1) + 1e-30
    return np.clip((dot(y, own) + prior) / (dot(own, own) + prior), 0, 1).astype(np.float32)[
        ..., None
    ]
