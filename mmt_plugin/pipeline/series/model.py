"""One model for every date: fine dates, weighed by how well they explain it, plus its change."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache
from typing import Callable

import numpy as np

from ...core.gaps import with_gaps_of
from ...core.psf.model import Psf
from ...core.units import ENOUGH_PIXELS
from ...core.window import Array, Window
from ...image.image import Image, blended, stacked
from ...image.sample import detail_of, mean_square, sample_arrays
from ..classify import classify
from ..contributions import seen_by
from ..fusion import prepare
from ..pair import Pair, on_shown_ground, shown_share
from ..ranges import natural_ranges, within_ranges
from ..records import Classes, Fused
from ..settings import FusionSettings
from ..sharpening.sharpen import sharpen
from ..steps.balance import clipped
from ..workspace import Workspace
from .errors import DRIFTING_DETAIL, FUSED_SHARE, UNCOMPARED, drifting_variance, with_drift
from .filling import filled
from .relation import days_apart, find_relation
from .sensors import Match, daily_psf, match, sampled, sensor_bias
from .sudden import with_sharp_edges

NEAR_DAYS = 3  # within which a coarse image stands for a fine date
CANDIDATES, MOST_USED, MOST_FILLERS = 6, 3, 4
LEAST_WEIGHT = 0.1  # of the best date's
LARGEST_ERROR_SHARE = 2.0
BAD_DAY = 0.25  # of the share that the fine images explain on their own days


@dataclass(frozen=True)
class Prediction:
    """One date's result, and how it came about."""

    fused: Fused
    weights: Mapping[datetime, float]
    psf: Psf
    quality: float
    """The share of the coarse image's detail that the fine dates explain."""
    bad: bool = False


class SeriesModel:
    """Fine and coarse images by time, each series on one grid. `template` is any pair of them.

    `transfer` is auto; or change or direct, which use each fine date on its own. What is learnt of
    a fine date is kept only for a few dates, so memory does not grow with the series.
    `bands` has each coarse band's place among the fine ones, if all have one.
    `as_measured` has the coarse dates whose own pixels are others, as a swath's are. They are used
    where a date is fused directly.
    """

    def __init__(
        self,
        work: Workspace,
        fine: Mapping[datetime, Image],
        coarse: Mapping[datetime, Image],
        template: Pair,
        settings: FusionSettings,
        transfer: str,
        bands: list[int] | None,
        terrain: Image | None = None,
        as_measured: Mapping[datetime, Pair] | None = None,
    ) -> None:
        # Gaps are filled from other dates, by `everywhere`.
        settings = replace(settings, fill_gaps=False)
        self._as_measured = as_measured or {}
        self._terrain = [terrain] if terrain else []
        self._work, self._fine, self._coarse = work, fine, coarse
        self._template, self._settings, self._together = template, settings, transfer == "auto"
        self._match = lru_cache(CANDIDATES + 2)(self._find_match)
        self._filled = lru_cache(CANDIDATES)(self._fill)
        self._difference = lru_cache(CANDIDATES)(self._filled_difference)
        self._classes = lru_cache(3)(self._classify)
        self.bands = bands
        direct = transfer == "direct" or not settings.method.solver.allows_negative
        self.partners, self.conversions = find_relation(
            work, fine, coarse, None if direct else self.bands, forced=transfer == "change"
        )

    def candidates(self, time: datetime, without: datetime | None = None) -> list[datetime]:
        """The fine dates that a date's result may depend on, nearest first."""
        others = sorted((t for t in self._fine if t != without), key=lambda t: abs(t - time))
        before, after = (
            [t for t in others if sign * (t - time).total_seconds() >= 0] for sign in (-1, 1)
        )
        same_day = [t for t in others if t.date() == time.date()]
        sides = same_day[:1] or [*before[:1], *after[:1]]
        chosen = {*sides, *others[: CANDIDATES - 1]} if self._together else sides
        return [t for t in others if t in chosen]

    def converted(self, time: datetime, image: Image | None = None) -> Image:
        """A fine date, or an image like it, with the MI's bands and units."""
        scale, offset = (part[:, None, None] for part in self.conversions[time])
        chosen = (image or self._fine[time]).select(self.bands or ())
        bands = [band.resampled() for band in self._template.mi.bands]
        return chosen.mapped(lambda values: (values * scale + offset).astype(np.float32), bands)

    def discordant(self, time: datetime) -> bool:
        """Whether a fine date and the coarse image of its day show different patterns."""
        found = self._match(time) if self.conversions else None
        return bool(found and found.difference and found.discordant)

    def predict(
        self, time: datetime, without: datetime | None = None, mi: Image | None = None
    ) -> Prediction:
        """The fine image of a coarse date; `without` leaves out a fine date, to test on it.

        `mi` stands in for the date's coarse image.
        """
        times, own = (
            self.candidates(time, without),
            self._as_measured.get(time) if mi is None else None,
        )
        mi = mi or self._coarse[time]
        if self._together:
            found = self._predict(time, mi, own, self._weights(time, mi, times), times)
        else:
            weights = {t: 1 / max(days_apart(t, time), 1) for t in times}
            parts = [self._predict(time, mi, own, {t: 1.0}, [t]) for t in times]
            errors = [part.fused.errors for part in parts if part.fused.errors]
            fused = Fused(
                blended([part.fused.image for part in parts], list(weights.values())),
                blended(errors, list(weights.values())) if errors else None,
                sum(part.fused.pixel_bytes for part in parts),
            )
            found = replace(parts[0], fused=fused, weights=weights)
        image = clipped(found.fused.image, self._settings.unmix.lower, self._settings.unmix.upper)
        return replace(found, fused=replace(found.fused, image=image))

    def neighbours(self, time: datetime) -> list[datetime]:
        """The coarse dates that may stand in for one, nearest first."""
        others = sorted((t for t in self._coarse if t != time), key=lambda t: abs(t - time))
        sides = (
            [t for t in others if (t < time) == before][:MOST_FILLERS] for before in (True, False)
        )
        chosen = {t for side in sides for t in side}
        return [t for t in others if t in chosen]

    def own_day(self, fine: datetime, time: datetime) -> bool:
        """Whether a fine date is itself the result of a coarse one."""
        return self.partners.get(fine) == time and fine.date() == time.date()

    def _weights(
        self, time: datetime, mi: Image, times: Sequence[datetime]
    ) -> dict[datetime, float]:
        if self.own_day(times[0], time):
            return {times[0]: 1.0}
        weights = np.array([1 / max(days_apart(t, time), 0.5) for t in times])
        if self.conversions and len(times) > 1:
            misfits = np.array([self._misfit(t, mi) for t in times])
            if np.isfinite(misfits).any():
                weights = np.sqrt(weights) / np.where(
                    np.isnan(misfits), np.nanmax(misfits), misfits
                )
        best = np.argsort(-weights, kind="stable")[:MOST_USED]
        best = best[weights[best] >= LEAST_WEIGHT * weights.max()]
        return {times[place]: float(weights[place] / weights[best].sum()) for place in best}

    def _misfit(self, time: datetime, mi: Image) -> float:
        """The share of a coarse image's detail that a fine date leaves; NaN if unknown."""
        found = self._match(time)
        measured, seen = sampled(self._work, mi, found.seen) if found else ([], [])
        if not measured:
            return math.nan
        rest = detail_of([a - b for a, b in zip(measured, seen)])
        if np.isfinite(rest).any(axis=0).sum() < ENOUGH_PIXELS:
            return math.nan
        own = mean_square(with_gaps_of(detail_of(measured), rest))
        return float(np.mean(mean_square(rest) / (own + 1e-30))) + 1e-4

    def _predict(
        self,
        time: datetime,
        mi: Image,
        own: Pair | None,
        weights: dict[datetime, float],
        near: Sequence[datetime],
    ) -> Prediction:
        work, settings = self._work, self._settings
        sources = {t: self._fillers(t, near) for t in sorted(weights)}
        images = {t: self._filled(t, others).remembered() for t, others in sources.items()}
        if settings.classify.model:
            best = max(weights, key=weights.__getitem__)
            sources = {best: sources[best]}
        classes = self._classes(tuple(sources.items()))
        pair = replace(self._template, ci=stacked([images[t] for t in sources]), mi=mi)
        days = 1 / sum(weight / max(days_apart(t, time), 1e-3) for t, weight in weights.items())
        if not self.conversions:
            if own:
                mi, grid = own.mi, own.ci.grid
                pair = replace(pair, ci=pair.ci.placed_on(grid), mi=mi)
                classes = replace(classes, image=classes.image.placed_on(grid))
            prepared = prepare(pair, settings, work, classes=classes)
            done = sharpen(pair, settings, work, prepared)
            fused, fit = done.fused, done.fits[0].psf
            variance = mean_square(detail_of(sampled(work, mi)[0])) * fit.unexplained
            return Prediction(
                with_drift(fused, 1, DRIFTING_DETAIL * variance, days),
                weights,
                fit.psf,
                1 - fit.unexplained,
            )

        groups = daily_psf(work, pair.ci, mi, settings.psf)
        start = blended([self.converted(t, images[t]) for t in weights], list(weights.values()))
        seen = seen_by(start, mi.grid, groups)
        change, error = self._change(mi, seen, weights, near)
        shown = work.kept_if_small(shown_share(start, mi.grid, groups[0].fit.psf), pair.ratio, 0.02)
        change = work.kept_if_small(on_shown_ground(change, shown), pair.ratio, 0.01)
        # A change may be negative, so bounds wait for the sum.
        unmixing = replace(
            settings.unmix, lower=-1e30, upper=None, natural_range=False, sensor_error=error
        )
        settings, pair = replace(settings, unmix=unmixing), replace(pair, mi=change)
        prepared = prepare(pair, settings, work, classes=classes, groups=groups)
        fused = sharpen(pair, settings, work, prepared).fused
        added, start = fused.image, start.placed_on(pair.output_grid)
        total = added.derived(lambda window: added.read(window) + start.read(window))
        if settings.method.solver.sharpens_change and self._together:
            total = with_sharp_edges(work, total, start, seen, change, groups[0].fit.psf)
        if settings.method.solver.keeps_range:
            bounds, patches = self._settings.unmix, sample_arrays(mi, 32, 16 * 32**2, work.map)
            ranges = natural_ranges(patches, mi.bands, bounds.lower is None, bounds.upper is None)
            total = within_ranges(total, mi, ranges, groups[0].fit.psf)
        fused = replace(
            fused,
            image=total,
            pixel_bytes=fused.pixel_bytes + 8 * (pair.ci.count + mi.count),
        )
        matches = [found for t in near if (found := self._match(t))]
        usual = [found.quality for found in matches if not found.discordant]
        if fused.errors:
            drifting = drifting_variance(work, self.converted(near[0]), pair.ratio)
            apart = (
                0 if usual or not matches else np.sum(np.square(matches[0].comparison.spreads), 0)
            )
            fused = with_drift(fused, FUSED_SHARE, drifting, days, UNCOMPARED * apart)
        if self.own_day(near[0], time):
            fused = _as_measured(fused, self.converted(near[0]).placed_on(pair.output_grid))
        quality = 1 - groups[0].fit.unexplained
        bad = bool(usual) and max(usual) > 0.3 and quality < BAD_DAY * float(np.median(usual))
        return Prediction(fused, weights, groups[0].fit.psf, quality, bad)

    def _change(
        self, mi: Image, seen: Image, weights: Mapping[datetime, float], near: Sequence[datetime]
    ) -> tuple[Image, float]:
        """The change as the fine sensor would see it, and how much of its detail is error."""
        work, ratio = self._work, self._template.ratio
        found = {t: m for t in near if (m := self._match(t)) and m.difference}
        usable = {t: m for t, m in found.items() if not (self._together and m.discordant)}
        chosen = [t for t in usable if t in weights] or list(usable)[:1]
        matches, shares = [usable[t] for t in chosen], [weights.get(t, 1.0) for t in chosen]
        gain = np.ones((mi.count, 1, 1), np.float32)
        if matches:
            gain[:, 0, 0] = np.average([m.gain for m in matches], 0, shares)
        raw = work.kept_if_small(mi.derived(lambda w: mi.read(w) - gain * seen.read(w)), ratio, 0.1)
        if not matches:
            return raw, 0.0
        differences = [d for t in chosen if (d := self._difference(t, self._fillers(t, near)))]
        bias = sensor_bias(work, raw, matches, differences, shares, whole=not self._together)
        change = mi.derived(lambda window: (raw.read(window) - bias.read(window)) / gain)
        change = work.kept_if_small(change, ratio, 0.01)
        patches = sampled(work, change)[0]
        if not self._together or not patches:
            return change, 0.0
        error = np.average([m.error for m in matches], 0, shares)
        shown = mean_square(detail_of(patches)) + error / LARGEST_ERROR_SHARE + 1e-30
        return change, round(float(np.mean(error / shown)), 3)

    def _fillers(self, time: datetime, near: Sequence[datetime]) -> tuple[datetime, ...]:
        others = sorted((t for t in near if t != time), key=lambda t: (abs(t - time), t))
        return tuple(others[:MOST_FILLERS])

    def _fill(self, time: datetime, others: Sequence[datetime]) -> Image:
        return filled(self._work, self._fine[time], [self._fine[t] for t in others])

    def _filled_difference(self, time: datetime, others: Sequence[datetime]) -> Image | None:
        """Under a fine date's cloud, this also takes up what its stand-in has wrong."""
        found = self._match(time)
        whole = self.converted(time, self._filled(time, others))
        return found.difference_for(whole) if found else None

    def _classify(self, sources: Sequence[tuple[datetime, Sequence[datetime]]]) -> Classes:
        images = [self._filled(*source) for source in sources]
        return classify(stacked([*images, *self._terrain]), self._settings.classing, self._work)

    def _find_match(self, time: datetime) -> Match | None:
        partner = self.partners.get(time)
        if partner is None:
            return None
        days = abs((partner.date() - time.date()).days)
        return match(
            self._work,
            self.converted(time),
            self._coarse[partner],
            days if days <= NEAR_DAYS else None,
            self._settings.psf,
            self._template.ratio,
            with_gain=self._together,
        )


def _as_measured(fused: Fused, fine: Image) -> Fused:
    """On its own day the fine image stands, and only its gaps are predicted."""
    fine = fine.remembered()

    def where_clear(predicted: Image, known: Callable[[Array], Array]) -> Image:
        def compute(window: Window) -> Array:
            values = fine.read(window)
            gaps = np.isnan(values)
            return (
                np.where(gaps, predicted.read(window), known(values))
                if gaps.any()
                else known(values)
            )

        return predicted.derived(compute)

    errors = fused.errors and where_clear(fused.errors, np.zeros_like)
    return replace(fused, image=where_clear(fused.image, np.asarray), errors=errors)
