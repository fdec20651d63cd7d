"""Each fine date's coarse partner, and the conversion of its units."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ...core.gaps import with_gaps_of
from ...core.units import CONVENTIONS, Comparison, Conversion
from ...core.window import Array, Window
from ...image.image import Image, stacked
from ...image.regrid import degraded
from ...image.sample import flattened, sample_arrays
from ..workspace import Workspace
from .dates import Series, days_apart

MOST_TRIED = 12
NEAR_DAYS = 3  # within which a coarse image stands for a fine date
CLEARLY_BETTER = 0.3  # in the units of Comparison.misfit
DISCORDANT = 0.3  # correlation
SAMPLE_SIDE, SAMPLE_PIXELS = 32, 9 * 32**2
COMPARED_PIXELS = 3 * 32**2


class Partner(NamedTuple):
    """The nearest coarse date that shows a fine one's ground, and how the two compare."""

    time: datetime
    comparison: Comparison


def sampled(work: Workspace, *images: Image, pixels: int = SAMPLE_PIXELS) -> list[list[Array]]:
    """For each of several images of one grid, the same patches. The first must have data there."""
    first, ends = images[0].remembered(), np.cumsum([image.count for image in images])[:-1]
    both = stacked([first, *images[1:]])

    def compute(window: Window) -> Array:
        marks = first.read(window)[:1]
        if np.isnan(marks).all():
            return np.repeat(marks, both.count, axis=0)
        return with_gaps_of(both.read(window), marks)

    patches = sample_arrays(both.derived(compute), SAMPLE_SIDE, pixels, work.map)
    return [[np.split(patch, ends)[place] for patch in patches] for place in range(len(images))]


def compared(work: Workspace, seen: Image, coarse: Image) -> Comparison | None:
    """None if the two have no pixels in common."""
    both = coarse.derived(lambda window: with_gaps_of(coarse.read(window), seen.read(window)))
    parts = sampled(work, both, seen, pixels=COMPARED_PIXELS)
    found = Comparison.of(flattened(parts[1]), flattened(parts[0])) if parts[0] else None
    return found if found and found.count else None


def is_discordant(comparison: Comparison) -> bool:
    """Whether two images show other patterns, so that one of them must be bad."""
    return comparison.telling and comparison.agreement < DISCORDANT


def find_partner(work: Workspace, series: Series, time: datetime) -> Partner | None:
    """Of several images of a day, such as day and night, the one most like the fine date."""
    seen = degraded(series.fine[time].image.select(series.bands or ()), series.template.mi.grid)
    seen, distance = seen.remembered(), partial(days_apart, time)
    for _, of_day in groupby(sorted(series.coarse, key=distance)[:MOST_TRIED], distance):
        found = [
            Partner(t, c) for t in of_day if (c := compared(work, seen, series.coarse[t].image))
        ]
        if found:
            return max(found, key=lambda own: round(own.comparison.agreement, 1))
    return None


def common_conversion(pairs: Sequence[tuple[datetime, Partner]], forced: bool) -> Conversion | None:
    """From fine dates and their partners. None says that the two are different quantities."""

    def rank(pair: tuple[datetime, Partner]) -> tuple[bool, float]:
        return days_apart(pair[0], pair[1].time) > NEAR_DAYS, -pair[1].comparison.agreement

    ranked = [partner.comparison for _, partner in sorted(pairs, key=rank)]
    common = next(filter(None, (own.conversion() for own in ranked[:3])), None)
    return ranked[0].conversion(forced=True) if forced and ranked and not common else common


def conversion_of(partner: Partner | None, common: Conversion) -> Conversion:
    """The common one, unless this date's file is plainly in other units."""
    other = partner and partner.comparison.conversion()
    if not (partner and other) or (other.scale[0], other.offset[0]) not in CONVENTIONS:
        return common
    (shared, plausible), (alone, _) = (
        partner.comparison.misfit(one.scale[0], one.offset[0]) for one in (common, other)
    )
    return common if plausible and shared < alone + CLEARLY_BETTER else other


def converted(image: Image, series: Series, own: Conversion, common: Conversion) -> Image:
    """A fine date with the MI's bands first, in the MI's units, and its others in common ones."""
    bands = series.bands or []
    others = [place for place in range(image.count) if place not in bands]
    rescaled = own.scale[0] / common.scale[0], (own.offset[0] - common.offset[0]) / common.scale[0]
    lines = [*zip(*own), *((1, 0) if image.bands[place].codes else rescaled for place in others)]
    scale, offset = np.array(lines).T[..., None, None]
    described = [band.resampled() for band in series.template.mi.bands]
    return image.select([*bands, *others]).mapped(
        lambda values: (values * scale + offset).astype(np.float32),
        [*described, *(image.bands[place] for place in others)],
    )
