"""One model for every date: the fine dates interpolated in time, plus the coarse change."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache, partial
from typing import Callable, NamedTuple

import numpy as np

from ...core.gaps import with_gaps_of
from ...core.psf.model import Psf
from ...core.window import Array, Window
from ...image.image import Image, blended, stacked
from ...image.regrid import degraded, linear_from, spread
from ...image.sample import detail_of, mean_square
from ..classify import classify
from ..fusion import prepare
from ..gaps import Predicted, first_known, gaps_filled
from ..pair import Pair
from ..ranges import within_ranges
from ..records import BandGroup, Classes, Fused, PsfFit
from ..settings import ClassifySettings, FusionSettings, UnmixSettings
from ..sharpening.sharpen import sharpen
from ..steps.balance import clipped
from ..workspace import Workspace
from .coarse_dates import CoarseDates
from .dates import Series, days_apart, sides_of, stand_ins
from .filling import filled_in_time
from .fine_dates import FineDates
from .fit import DRIFTING_DETAIL, SeriesFit, fit_relation
from .relation import is_discordant, sampled
from .sudden import with_sharp_edges
from .transfer import priors_of, transferred

MOST_STAND_INS = 32  # coarse dates on each side
MISS_DAYS = 10.0  # over which a fine date's departure from its own prediction fades
DRIFT_DAYS = 40.0  # after which half of the drifting variance is lost
# Of the variance that `sharpen` states. A change is smoother than the scenes it was calibrated on.
FUSED_SHARE = 0.4
BAD_DAY, TELLING = 0.25, 0.3  # of the share that is usually explained, if that is over the second


@dataclass(frozen=True)
class Prediction:
    """One date's result, and how it came about."""

    fused: Fused
    weights: Mapping[datetime, float]
    psf: Psf
    explained: float
    """The share of the coarse image's detail that the fine dates explain."""
    bad: bool = False


class Changed(NamedTuple):
    """A date as the start plus its sharpened change, on the CI's grid."""

    fused: Fused
    start: Image
    whole: Image
    variance: Image | None
    """On the MI's grid: the start plus the change; and the variance of what was filled."""
    psf: Psf


class SeriesModel:
    """`transfer` is auto; or change or direct, which blend the results of single fine dates."""

    def __init__(
        self,
        work: Workspace,
        series: Series,
        fit: SeriesFit,
        settings: FusionSettings,
        transfer: str,
    ) -> None:
        self._work, self.series, self.fit, self._transfer = work, series, fit, transfer
        self._given, self._settings = settings, replace(settings, fill_gaps=False)
        self.fine, relation = FineDates(work.sparing(), series, fit.relation), fit.relation
        self._coarse = relation and CoarseDates(
            work.sparing(), series, fit, relation, self.fine, settings.psf, transfer == "change"
        )
        self._alone, self._classes = lru_cache(3)(self._of_one_date), lru_cache(3)(self._classify)
        self._is_apart = transfer != "auto" and len(series.fine) > 1
        self._is_regression, self._miss = _is_usual(settings), lru_cache(3)(self._find_miss)

    def without(self, time: datetime) -> SeriesModel:
        """With a fine date left out, to test on it."""
        series = self.series.with_fine(own for own in self.series.fine if own != time)
        return SeriesModel(self._work, series, self.fit, self._settings, self._transfer)

    def measured(self, time: datetime) -> Image:
        """A fine date with the MI's bands and units, if the two sensors measure the same."""
        return self.fine.measured(time).select(range(self.series.template.mi.count))

    def sources(self, time: datetime) -> tuple[set[datetime], set[datetime]]:
        """The fine and the coarse dates that a date's result depends on."""
        near = self.fine.near(time)
        if self._is_apart:
            return set(near), {t for own in near for t in self._alone(own).sources(time)[1]}
        fine: set[datetime] = set()
        coarse: set[datetime] = set()
        for day in {time, *filter(None, map(self._own_day, near))}:
            fine |= {*self.fine.near(day), *self._guides(day)}
            needed = {day, *(own for side in self._stand_ins(day) for own in side)}
            coarse |= needed
            if self._coarse:
                fine |= set(priors_of(self.fine, day, self.series.template.mi.count))
                for found in map(self._coarse.sources, needed):
                    fine, coarse = fine | found[0], coarse | found[1]
        fine |= {other for own in fine for side in self.fine.stand_ins(own) for other in side}
        coarse |= {partner.time for own in near if (partner := self.fine.partner(own))}
        return fine, coarse & set(self.series.coarse)

    def predict(self, time: datetime) -> Prediction:
        """The fine image of a date. With FILL_GAPS it need not be among the coarse ones."""
        weights = self.fine.near(time)
        if self._is_apart:
            parts = [self._alone(own).predict(time) for own in weights]
            fused = _blend([part.fused for part in parts], list(weights.values()))
            if self._given.fill_gaps and len(parts) > 1:
                # Under one fine date's cloud, the other is better than the coarse image alone.
                shown = [
                    _under(p.fused.image, self.series.fine[t].image) for t, p in zip(weights, parts)
                ]
                images = [blended(shown, list(weights.values())), fused.image]
                fused = replace(fused, image=fused.image.derived(partial(first_known, images)))
            return replace(parts[0], fused=fused, weights=weights)
        mi = self._image_of(time)
        found = self._by_change(time, mi, self._coarse) if self._coarse else self._direct(time, mi)
        image = clipped(found.fused.image, self._settings.unmix.lower, self._settings.unmix.upper)
        return replace(found, fused=replace(found.fused, image=image))

    def _of_one_date(self, time: datetime) -> SeriesModel:
        series, fit = self.series.with_fine([time]), self.fit
        if fit.relation:
            own = fit_relation(self._work, series, self._settings, fit, self._transfer)
            fit = replace(fit, relation=own or fit.relation)
        return SeriesModel(self._work, series, fit, self._given, self._transfer)

    def _stand_ins(self, time: datetime) -> list[list[datetime]]:
        """The coarse dates that fill one's gaps."""
        coarse = self.series.coarse
        gaps = coarse[time].clear if time in coarse else None
        sides = sides_of(time, coarse) if self._given.fill_gaps else ()
        return [stand_ins(gaps, side, coarse, MOST_STAND_INS) for side in sides]

    def _guides(self, time: datetime) -> tuple[datetime, ...]:
        """The fine dates that the four stages classify: the day's own, or the two nearest."""
        near = self.fine.near(time, 2)
        ranked = sorted(near, key=near.__getitem__, reverse=True)
        alone = self._settings.classify.model or ranked[0].date() == time.date()
        return tuple(sorted(ranked[: 1 if alone else 2]))

    def _classify(self, times: Sequence[datetime]) -> Classes:
        terrain = [self.series.terrain] if self.series.terrain else []
        images = [*map(self.fine.image, times), *terrain]
        return classify(stacked(images), self._settings.classing, self._work)

    def _pair(self, time: datetime, mi: Image) -> tuple[Pair, Classes]:
        guides = self._guides(time)
        ci = stacked([self.fine.image(own) for own in guides])
        return replace(self.series.template, ci=ci, mi=mi), self._classes(guides)

    def _direct(self, time: datetime, mi: Image) -> Prediction:
        """The two sensors measure different things, so the coarse image itself is sharpened."""
        work, weights, (pair, classes) = self._work, self.fine.near(time), self._pair(time, mi)

        def fused_from(own: Pair) -> Prediction:
            placed = replace(classes, image=classes.image.placed_on(own.ci.grid))
            done = sharpen(
                own, self._settings, work, prepare(own, self._settings, work, classes=placed)
            )
            fit = done.fits[0].psf
            variance = mean_square(detail_of(sampled(work, own.mi)[0])) * fit.unexplained
            fused = _with_drift(done.fused, DRIFTING_DETAIL * variance, _age(weights, time))
            return Prediction(fused, weights, fit.psf, 1 - fit.unexplained)

        clear = None
        if time in self.series.coarse:
            own = self.series.as_measured.get(time, pair)
            clear = fused_from(replace(pair, ci=pair.ci.placed_on(own.ci.grid), mi=own.mi))
            if not self._given.fill_gaps:
                return clear
        sides = _dated(time, self._stand_ins(time), lambda own: self.series.coarse[own].image)
        whole, variance = filled_in_time(
            work, mi, sides, None, self.fit, degraded(pair.ci, mi.grid)
        )
        found = fused_from(replace(pair, mi=whole))
        filled = _with_variance(found.fused, variance)
        fused = self._sourced(time, clear.fused if clear else None, filled, mi, whole)
        return replace(clear or found, fused=fused)

    def _by_change(self, time: datetime, mi: Image, coarse: CoarseDates) -> Prediction:
        weights, relation, done = (
            self.fine.near(time),
            coarse.relation,
            self._changed(time, mi, coarse),
        )
        fused, best = done.fused, max(weights, key=weights.__getitem__)
        is_own_day = self.fine.is_result_of(best, time)
        misses = {} if is_own_day else {own: self._miss(own) for own in weights}
        total = _corrected(
            fused.image,
            [
                (own, weights[t] * math.exp(-days_apart(t, time) / MISS_DAYS))
                for t, own in misses.items()
                if own
            ],
        )
        if self._settings.method.solver.keeps_range:
            total = within_ranges(total, done.whole, self.fit.ranges, done.psf, done.start)
        fused = replace(
            fused, image=total, errors=fused.errors if self._settings.with_errors else None
        )
        ages = blended([self.fine.age(own) for own in weights], list(weights.values()))
        fused = _with_drift(fused, relation.drifting, _age(weights, time), relation.steady, ages)
        fused = _with_variance(fused, done.variance) if done.variance else fused
        if is_own_day:
            fused = _as_measured(fused, done.start, self.fine.age(best))
        grid = self.series.template.output_grid
        errors = fused.errors and fused.errors.placed_on(grid)
        fused = replace(fused, image=fused.image.placed_on(grid), errors=errors)
        if done.variance:
            fused = self._sourced(time, None, fused, mi, done.whole)
        psf, explained = coarse.psf(time)
        partners = (self.fine.partner(own) for own in weights)
        is_bad = any(own and own.time == time and is_discordant(own.comparison) for own in partners)
        is_bad |= relation.explained > TELLING and 0 < explained < BAD_DAY * relation.explained
        return Prediction(fused, weights, psf, explained, is_bad)

    def _changed(self, time: datetime, mi: Image, coarse: CoarseDates) -> Changed:
        work, relation, weights = self._work, coarse.relation, self.fine.near(time)
        starts = [self.fine.image(own).select(range(mi.count)) for own in weights]
        start, seen = blended(starts, list(weights.values())).remembered(), coarse.seen(time)
        change, variance = coarse.change(time) if time in self.series.coarse else mi, None
        if self._given.fill_gaps:
            sides = self._known_sides(time, coarse)
            change, variance = filled_in_time(work, change, sides, seen, self.fit, seen)
        psf, explained = coarse.psf(time)
        # A smoothed date mixes the PSFs of many days.
        psf = relation.psf if relation.smoothing else psf
        if self._is_regression:
            images = start, seen, coarse.start(time).select([mi.count]), change
            priors, unmixing = priors_of(self.fine, time, mi.count), self._settings.unmix
            fused = transferred(work, self.fine, priors, images, psf, relation.noise, unmixing)
        else:
            fused = self._by_stages(time, start, change, psf, explained)
        if self._settings.method.solver.sharpens_change and self._transfer == "auto":
            fused = replace(
                fused, image=with_sharp_edges(work, fused.image, start, seen, change, psf)
            )
        whole = change.derived(lambda window: change.read(window) + seen.read(window))
        return Changed(fused, start, whole, variance, psf)

    def _own_day(self, fine: datetime) -> datetime | None:
        """The date whose result a fine date is, if it has gaps that such a result predicts."""
        clear, partner = self.series.fine[fine].clear, self.fine.partner(fine)
        if clear.is_whole and clear.pixels == self.series.template.ci.grid.window.size:
            return None
        if partner and self.fine.is_result_of(fine, partner.time):
            return partner.time
        return fine if self._given.fill_gaps and self._coarse else None

    def _find_miss(self, fine: datetime) -> Image | None:
        """A fine date less its own prediction, where it was measured.

        Beside its cloud the two differ, so without this a pixel's curve would step on that day.
        """
        if not (self._coarse and (time := self._own_day(fine))):
            return None
        done, age = self._changed(time, self._image_of(time), self._coarse), self.fine.age(fine)
        measured, predicted = (
            self.fine.image(fine).select(range(done.start.count)),
            done.fused.image,
        )
        miss = predicted.derived(
            lambda w: np.where(age.read(w) == 0, measured.read(w) - predicted.read(w), np.nan)
        )
        return self._work.sparing().kept(miss, 1, 0.05)

    def _image_of(self, time: datetime) -> Image:
        dated, like = self.series.coarse.get(time), self.series.template.mi
        return dated.image if dated else like.derived(partial(_nothing, like.count))

    def _known_sides(self, time: datetime, coarse: CoarseDates) -> list[list[tuple[Image, float]]]:
        """What the fine sensor saw or would have seen, on the dates before and after."""

        def level(own: datetime) -> Image:
            change, seen = coarse.change(own), coarse.seen(own)
            return change.derived(lambda window: change.read(window) + seen.read(window))

        near = self.fine.near(time, 2)
        fine = [[t for t in near if side * (t.date() - time.date()).days >= 0] for side in (-1, 1)]
        both = zip(_dated(time, fine, coarse.measured), _dated(time, self._stand_ins(time), level))
        return [sorted([*first, *second], key=lambda own: own[1]) for first, second in both]

    def _by_stages(
        self, time: datetime, start: Image, change: Image, psf: Psf, explained: float
    ) -> Fused:
        """The change by the four stages, for a method or settings that the user chose."""
        # A change may be negative, so bounds wait for the sum.
        unmixing = replace(self._settings.unmix, lower=-1e30, upper=None, natural_range=False)
        settings, (pair, classes) = (
            replace(self._settings, unmix=unmixing),
            self._pair(time, change),
        )
        groups = [BandGroup(None, PsfFit(psf, False, False, 1 - explained))]
        prepared = prepare(pair, settings, self._work, classes=classes, groups=groups)
        fused = sharpen(pair, settings, self._work, prepared).fused
        added = fused.image.placed_on(start.grid)
        errors = fused.errors and fused.errors.placed_on(start.grid)
        return Fused(
            added.derived(lambda window: added.read(window) + start.read(window)),
            errors and errors.mapped(lambda own: own * np.float32(FUSED_SHARE**0.5)),
            fused.pixel_bytes + 8 * (pair.ci.count + change.count),
        )

    def _sourced(
        self, time: datetime, clear: Fused | None, filled: Fused, mi: Image, whole: Image
    ) -> Fused:
        """With the coarse image alone where no fine date has data, and each pixel's source."""
        weights = self.fine.near(time)
        best = max(weights, key=weights.__getitem__)
        measured = self.fine.age(best).mapped(lambda age: np.where(age == 0, age, np.nan))
        predicted, own_day = (
            Predicted(whole, np.zeros(mi.count)),
            self.fine.is_result_of(best, time),
        )
        return gaps_filled(self._work, clear, filled, mi, predicted, measured, own_day)


def _is_usual(settings: FusionSettings) -> bool:
    """Whether nothing is asked for that only the four stages know."""
    classing, unmixing = settings.classify, settings.unmix
    shared = {
        name: getattr(unmixing, name) for name in ("window", "alpha", "lower", "upper", "gcv")
    }
    usual = ClassifySettings(classes=classing.classes, seed=classing.seed), UnmixSettings(**shared)
    return settings.method == FusionSettings().method and (classing, unmixing) == usual


def _corrected(image: Image, misses: Sequence[tuple[Image, float]]) -> Image:
    def compute(window: Window) -> Array:
        values = image.read(window)
        for miss, weight in misses:
            values = values + np.float32(weight) * np.nan_to_num(miss.read(window))
        return values

    return image.derived(compute)


def _under(image: Image, fine: Image) -> Image:
    marks = fine.select([0]).placed_on(image.grid)
    return image.masked(lambda window: np.isnan(marks.read(window)))


def _nothing(count: int, window: Window) -> Array:
    return np.full((count, *window.shape), np.nan, np.float32)


def _dated(
    time: datetime, sides: Iterable[Iterable[datetime]], image_of: Callable[[datetime], Image]
) -> list[list[tuple[Image, float]]]:
    return [[(image_of(own), days_apart(own, time)) for own in side] for side in sides]


def _age(weights: Mapping[datetime, float], time: datetime) -> float:
    """The days to the fine dates, as a weighted harmonic mean."""
    return 1 / sum(weight / max(days_apart(own, time), 1e-3) for own, weight in weights.items())


def _blend(parts: Sequence[Fused], weights: Sequence[float]) -> Fused:
    errors = [own.errors for own in parts if own.errors]
    return replace(
        parts[int(np.argmax(weights))],
        image=blended([own.image for own in parts], weights),
        errors=blended(errors, weights) if errors else None,
        pixel_bytes=sum(own.pixel_bytes for own in parts),
    )


def _with_drift(
    fused: Fused, drifting: Array, days: float, steady: Array | float = 0, ages: Image | None = None
) -> Fused:
    """With what has drifted in so many days, and in each pixel's further `ages`."""
    errors, image = fused.errors, fused.image.remembered()
    if not errors:
        return fused
    drifting, steady = (
        np.reshape(own, (-1, 1, 1)).astype(np.float32) for own in (drifting, steady)
    )

    def compute(window: Window) -> Array:
        age = np.float32(days) + (np.nan_to_num(ages.read(window)) if ages else 0)
        variance = errors.read(window) ** 2 + steady + drifting * (age / (age + DRIFT_DAYS))
        return with_gaps_of(np.sqrt(variance), image.read(window))

    return replace(fused, image=image, errors=errors.derived(compute))


def _with_variance(fused: Fused, coarse: Image) -> Fused:
    if not (errors := fused.errors):
        return fused
    added = spread(coarse, errors.grid, linear_from((0.0, 0.0)))
    return replace(fused, errors=errors.derived(lambda w: np.sqrt(errors.read(w) ** 2 + added(w))))


def _as_measured(fused: Fused, fine: Image, age: Image) -> Fused:
    """On its own day the fine image stands, and only its gaps are predicted."""

    def where_clear(predicted: Image, known: Callable[[Array], Array]) -> Image:
        def compute(window: Window) -> Array:
            values, gaps = known(fine.read(window)), age.read(window) != 0
            return np.where(gaps, predicted.read(window), values) if gaps.any() else values

        return predicted.derived(compute)

    errors = fused.errors and where_clear(fused.errors, np.zeros_like)
    return replace(fused, image=where_clear(fused.image, np.asarray), errors=errors)
