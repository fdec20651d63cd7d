"""A series as the model takes it, and which dates can stand in for another's gaps."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import islice
from typing import Callable, NamedTuple

import numpy as np

from ...core.window import Array, Window
from ...image.image import Image
from ..pair import Pair


class Clear(NamedTuple):
    """Which pixels of a sample have every band. All dates of one grid have the same sample."""

    bits: Array
    is_whole: bool
    """Whether the sample is the whole image."""

    @classmethod
    def of(cls, image: Image, windows: Sequence[Window]) -> Clear:
        """In these windows of an image."""
        found = [~np.isnan(image.read(window)).any(axis=0).ravel() for window in windows]
        size = sum(window.size for window in windows)
        return cls(np.packbits(np.concatenate(found)), size == image.grid.window.size)

    @property
    def pixels(self) -> int:
        """How many are clear."""
        return int(np.count_nonzero(np.unpackbits(self.bits)))


class Dated(NamedTuple):
    """One date's image."""

    image: Image
    clear: Clear


@dataclass(frozen=True)
class Series:
    """Fine and coarse images in order of time, each kind on one grid."""

    fine: Mapping[datetime, Dated]
    coarse: Mapping[datetime, Dated]
    template: Pair
    """Any pair of them."""
    bands: list[int] | None
    """Each coarse band's place among the fine ones, if all have one."""
    terrain: Image | None = None
    as_measured: Mapping[datetime, Pair] = field(default_factory=dict)
    """The coarse dates whose own pixels are others, as a swath's are, for a direct fusion."""
    sharpeners: Mapping[datetime, Callable[[], Image]] = field(default_factory=dict)
    """For a fine date that is itself blurred, as Landsat's temperature is: what sharpens it."""

    def with_fine(self, times: Iterable[datetime]) -> Series:
        """With only these fine dates."""
        return replace(self, fine={time: self.fine[time] for time in times})


def days_apart(first: datetime, second: datetime) -> int:
    """Whole days between the dates, since many images have no known time."""
    return abs((first.date() - second.date()).days)


def sides_of(time: datetime, times: Iterable[datetime]) -> tuple[list[datetime], list[datetime]]:
    """Of times in order, the earlier and the later ones, each nearest first."""
    others = [own for own in times if own != time]
    return [own for own in others if own < time][::-1], [own for own in others if own > time]


def stand_ins(
    gaps: Clear | None, side: Iterable[datetime], dates: Mapping[datetime, Dated], most: int
) -> list[datetime]:
    """Of the first `most` dates of one side, those that are the nearest clear one for some gap.

    `gaps` is None for a date that has no image. A sample may miss a gap, so it gets the nearest.
    """
    found: list[datetime] = []
    missing = ~gaps.bits if gaps else np.array([255], np.uint8)
    for time in islice(side, most):
        clear = dates[time].clear
        if (missing & clear.bits).any() or not (found or clear.is_whole):
            found.append(time)
            missing = missing & ~clear.bits
    return found


def nearest_known(side: Sequence[tuple[Image, float]], window: Window) -> tuple[Array, Array]:
    """Each pixel's first value among the images, and that image's number; both NaN if none."""
    values, numbers = np.full((2, side[0][0].count, *window.shape), np.nan, np.float32)
    for image, number in side:
        due = np.isnan(values)
        if not due.any():
            break
        np.copyto(values, image.read(window), "same_kind", due)
        numbers[due & ~np.isnan(values)] = number
    return values, numbers


def between(sides: Sequence[Sequence[tuple[Image, float]]]) -> Image:
    """The weighted mean of each pixel's first known value on each side, from (image, weight)."""
    sides = [side for side in sides if side]

    def compute(window: Window) -> Array:
        values, weights = np.nan_to_num([nearest_known(own, window) for own in sides]).swapaxes(
            0, 1
        )
        total = weights.sum(axis=0)
        return (values * weights).sum(axis=0) / np.where(total > 0, total, np.float32("nan"))

    return sides[0][0][0].derived(compute)
