"""The fine dates of a series: in common units, without their cloud, and degraded once each."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cache, lru_cache, partial

import numpy as np

from ...core.filters import TINY
from ...core.gaps import with_whole_pixels
from ...core.nesting import Nesting
from ...core.psf.model import Psf
from ...core.robust import within_bulk
from ...core.spectral.spectra import mix
from ...core.units import Conversion
from ...core.window import Array, Window
from ...image.band import Band
from ...image.grid import Grid, nesting_of
from ...image.image import Image, stacked, summed
from ...image.regrid import degraded
from ...image.sample import complete_pixels, sample_arrays
from ..classify import features_of
from ..workspace import Workspace
from .dates import Series, between, days_apart, nearest_known, sides_of, stand_ins
from .fit import Relation
from .relation import Partner, conversion_of, converted, find_partner

CELLS = 4  # to an MI pixel's side; finer ones add nothing to what it sees
MOST_STAND_INS = 8  # on each side
CACHED = 10
SAMPLE_SIDE, SAMPLE_PIXELS = 32, 16 * 32**2


class FineDates:
    """Only the last few are cached, so memory does not grow with the series."""

    def __init__(self, work: Workspace, series: Series, relation: Relation | None) -> None:
        self._work, self._series, self._relation = work, series, relation
        self.times = list(series.fine)
        self.partner, self.stand_ins = cache(self._find_partner), cache(self._find_stand_ins)
        self.measured, self.filled = (lru_cache(CACHED)(f) for f in (self._measure, self._fill))
        self.cells, self.feature_cells = (
            lru_cache(CACHED)(own) for own in (self._to_cells, self._features_to_cells)
        )

    def near(self, time: datetime, reach: float = 1) -> dict[datetime, float]:
        """Those within so many places of a date, each with the places that are left of the reach.

        With a reach of 1 these are the weights of linear interpolation.
        """
        same_day = [own for own in self.times if own.date() == time.date()]
        days = [own.toordinal() for own in self.times]
        place = float(np.interp(time.toordinal(), days, range(len(days))))
        if same_day:
            place = self.times.index(min(same_day, key=lambda own: abs(own - time)))
        left = {own: reach - abs(index - place) for index, own in enumerate(self.times)}
        return {own: rest for own, rest in left.items() if rest > 1e-9}

    def conversion(self, time: datetime) -> Conversion | None:
        """To the MI's units, if the two sensors measure the same."""
        relation = self._relation
        return conversion_of(self.partner(time), relation.conversion) if relation else None

    def is_result_of(self, fine: datetime, time: datetime) -> bool:
        """Whether a fine date is itself the result of a coarse one, or of a day without any."""
        if not self._relation or fine.date() != time.date():
            return False
        partner = self.partner(fine)
        return time not in self._series.coarse or bool(partner and partner.time == time)

    def image(self, time: datetime) -> Image:
        """With its gaps filled."""
        filled = self.filled(time)
        return filled.select(range(filled.count - 1))

    def age(self, time: datetime) -> Image:
        """0 where the date was measured, and elsewhere the days to its stand-ins."""
        filled = self.filled(time)
        return filled.select([filled.count - 1])

    def features(self, time: datetime) -> Image:
        """The shared classes' memberships and components."""
        if not self._relation:
            raise ValueError("only related sensors share their classes")
        terrain = [self._series.terrain] if self._series.terrain else []
        return features_of(stacked([self.image(time), *terrain]), self._relation.classes)

    def _find_partner(self, time: datetime) -> Partner | None:
        return find_partner(self._work, self._series, time) if self._relation else None

    def _find_stand_ins(self, time: datetime) -> list[list[datetime]]:
        fine = self._series.fine
        return [stand_ins(fine[time].clear, s, fine, MOST_STAND_INS) for s in sides_of(time, fine)]

    def _measure(self, time: datetime) -> Image:
        sharpener, own = self._series.sharpeners.get(time), self.conversion(time)
        image = sharpener() if sharpener else self._series.fine[time].image
        if own and self._relation:
            return converted(image, self._series, own, self._relation.conversion)
        return image

    def _fill(self, time: datetime) -> Image:
        image, sides, ages = self.measured(time), [], []
        for side in self.stand_ins(time):
            days = [max(days_apart(own, time), 0.5) for own in side]
            mapped = [_mapped_to(self._work, image, self.measured(own)) for own in side]
            sides.append([(own, 1 / (left * apart)) for (own, left), apart in zip(mapped, days)])
            ages.append([(own.select([0]), apart) for (own, _), apart in zip(mapped, days)])
        return self._work.kept(_filled(image, sides, ages), 1, 0.02).remembered()

    def _to_cells(self, time: datetime) -> Image:
        """The MI's B bands; then the shares that have data, that were measured, and that exist."""
        count, filled = self._series.template.mi.count, self.filled(time)

        def planes(values: Array) -> Array:
            known = ~np.isnan(values[:count]).any(axis=0)
            return np.array([*np.where(known, values[:count], 0), known, known & (values[-1] == 0)])

        return self._summed(
            filled.mapped(planes, [*filled.bands[:count], Band("data"), Band("clear")])
        )

    def _features_to_cells(self, time: datetime) -> Image:
        """The F features; then the shares that have data, and that exist."""
        features = self.features(time)

        def planes(values: Array) -> Array:
            known = ~np.isnan(values[:1])
            return np.concatenate([np.where(known, values, 0), known], dtype=np.float32)

        return self._summed(features.mapped(planes, [*features.bands, Band("data")]))

    def _summed(self, planes: Image) -> Image:
        mi, ratio = self._series.template.mi.grid, self._series.template.ratio
        count = min(max(round(ratio), 1), CELLS)
        cells = mi.coarsened(Nesting.aligned(1 / count), count * mi.height, count * mi.width)
        means = degraded(planes, cells, shared_gaps=True)
        sums = means.mapped(lambda v: np.nan_to_num(np.concatenate([v[:-1] * v[-1:], v[-1:]])))
        return self._work.kept(sums, ratio / count, 0.02)


def through(cells: Image, grid: Grid, psf: Psf) -> Image:
    """What the MI's pixels would sum of an image of cells."""
    nesting = nesting_of(cells.grid, grid)

    def compute(window: Window) -> Array:
        operator = psf.degrade(nesting, window)
        source = operator.source.clipped(cells.grid.window)
        return operator.limited(source)(cells.read(source))

    return Image(grid, cells.bands, compute)


def means_of(sums: Image, count: int) -> Image:
    """The first `count` bands over the next one, which is their weight. NaN where that is none."""

    def means(values: Array) -> Array:
        return values[:count] / np.where(values[count] > 1e-3, values[count], np.float32("nan"))

    return sums.mapped(means, sums.bands[:count])


def weighted_sum(images: Mapping[datetime, Image], weights: Mapping[datetime, float]) -> Image:
    """Of finite images."""
    return summed(
        [images[t].mapped(partial(np.multiply, np.float32(w))) for t, w in weights.items()]
    )


def _filled(
    image: Image,
    sides: Sequence[Sequence[tuple[Image, float]]],
    ages: Sequence[Sequence[tuple[Image, float]]],
) -> Image:
    """Each gap takes its nearest clear dates before and after. A last band has their distance."""
    predicted = between(sides) if any(sides) else None

    def compute(window: Window) -> Array:
        values = image.read(window)
        gaps, age = np.isnan(values), np.zeros((1, *window.shape), np.float32)
        if predicted and gaps.any():
            values = np.where(gaps, predicted.read(window), values)
            rates = sum(np.nan_to_num(1 / nearest_known(own, window)[1]) for own in ages if own)
            age = np.where(gaps.any(axis=0) & (rates > 0), 1 / (rates + TINY), 0)
        return np.concatenate(
            [values, np.where(np.isnan(values[:1]), np.nan, age)], dtype=np.float32
        )

    return image.derived(compute, [*image.bands, Band("age")])


def _mapped_to(work: Workspace, image: Image, other: Image) -> tuple[Image, float]:
    """The regression of a date on another, and the share of its variance that is left."""
    both, other = stacked([image, other]).mapped(with_whole_pixels), other.remembered()
    patches = sample_arrays(both, SAMPLE_SIDE, SAMPLE_PIXELS, work.map, patience=256)
    pixels = complete_pixels(patches, SAMPLE_PIXELS) if patches else np.empty((0, 0))
    if pixels.shape[1] < 20 * image.count or any(band.codes for band in image.bands):
        return other, 1.0
    pixels = pixels[:, within_bulk(pixels)]
    means, (wanted, given) = pixels.mean(axis=1), np.split(pixels - pixels.mean(axis=1)[:, None], 2)
    scales = given.std(axis=1) + 1e-30
    slopes = np.linalg.lstsq(given.T / scales, wanted.T, rcond=1e-4)[0].T / scales
    left = np.mean((wanted - slopes @ given).var(axis=1) / (wanted.var(axis=1) + 1e-30))
    level, centre = np.split(means.astype(np.float32)[:, None, None], 2)
    mapped = other.mapped(lambda values: level + mix(slopes, values - centre))
    return mapped, float(left) + 0.01 if math.isfinite(left) else 1.0
