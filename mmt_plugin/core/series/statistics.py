"""Statistics of each pixel's curve in time.

A curve has a value for every day, on the line between the pixel's dates, so uneven dates and gaps
weigh as the time that they span. Arrays are (days, ...), with NaN where a curve is unknown.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable

import numpy as np

from ..window import Array

NAN = np.float32("nan")
# Of the daily values, and a threshold or a share of the amplitude.
Statistic = Callable[[Array, float], Array]


def bridge_gaps(daily: Array, days: Sequence[int], longest: int) -> None:
    """In place, interpolate between known values that are at most `longest` days apart.

    `daily` is contiguous float32, and `days` rise; they need not be consecutive.
    """
    flat, numbers = daily.reshape(len(daily), -1), np.asarray(days, np.float32)
    gaps = [np.flatnonzero(np.isnan(own)) for own in flat]

    def nearest(rows: range) -> dict[int, tuple[Array, Array]]:
        """For each day's gaps, the last known values on the way there, and their days."""
        value, day = np.full((2, flat.shape[1]), NAN)
        found = {}
        for row in rows:
            own = gaps[row]
            if len(own):
                found[row] = value[own], day[own]
            # A day without gaps matters only if the next has some.
            if len(own) or (row + rows.step in rows and len(gaps[row + rows.step])):
                value[:], day[:] = flat[row], numbers[row]
                if len(own):
                    value[own], day[own] = found[row]
        return found

    earlier, later = nearest(range(len(flat))), nearest(range(len(flat) - 1, -1, -1))
    for row, (before, first) in earlier.items():
        after, last = later[row]
        line = before + (after - before) * ((numbers[row] - first) / (last - first))
        flat[row, gaps[row]] = np.where(last - first <= longest, line, NAN)


def mean(daily: Array, _: float = 0) -> Array:
    """Over the known days."""
    found = daily.mean(axis=0, dtype=float)
    if (odd := np.isnan(found)).any():
        some = daily[:, odd]
        known = (~np.isnan(some)).sum(axis=0)
        found[odd] = np.nansum(some, axis=0, dtype=float) / np.where(known, known, np.nan)
    return found.astype(np.float32)


def _total(daily: Array, _: float = 0) -> Array:
    """An unknown day counts as an average one, or cloud would lower every total.

    That needs half of the days to be known.
    """
    is_known = 2 * np.isnan(daily).sum(axis=0) <= len(daily)
    return np.where(is_known, mean(daily) * np.float32(len(daily)), NAN)


def _median(daily: Array, _: float) -> Array:
    ordered, known = np.sort(daily, axis=0), (~np.isnan(daily)).sum(axis=0)
    return (_at(ordered, (known - 1) // 2) + _at(ordered, known // 2)) / 2


def _at(daily: Array, places: Array) -> Array:
    return np.take_along_axis(daily, places[None], axis=0)[0]


def _peak(daily: Array, _: float = 0) -> Array:
    """The first of the highest days. A flat curve has none."""
    highest = np.fmax.reduce(daily)
    return np.where(highest > np.fmin.reduce(daily), (daily == highest).argmax(axis=0), NAN)


def _start(daily: Array, share: float, peak: Array | None = None) -> Array:
    """Where the curve last rises, before its peak, through a share of its rise to that peak."""
    top = np.nan_to_num(_peak(daily) if peak is None else peak).astype(int)
    before = np.arange(len(daily)).reshape(-1, *[1] * top.ndim) <= top
    rising = np.where(before, daily, NAN)
    lowest = np.fmin.reduce(rising)
    level = lowest + np.float32(share) * (_at(daily, top) - lowest)
    below = rising < level
    last = len(daily) - 1 - below[::-1].argmax(axis=0)
    low, high = _at(daily, last), _at(daily, np.minimum(last + 1, len(daily) - 1))
    return last + (level - low) / np.where(below.any(axis=0), high - low, NAN)


def _end(daily: Array, share: float) -> Array:
    last = len(daily) - 1
    return last - _start(daily[::-1], share, last - _peak(daily))


STATISTICS: dict[str, Statistic] = {
    "mean": mean,
    "median": _median,
    "minimum": lambda daily, _: np.fmin.reduce(daily),
    "maximum": lambda daily, _: np.fmax.reduce(daily),
    "sum": _total,
    "degree_days": lambda daily, base: _total(np.maximum(daily - np.float32(base), 0)),
    "days_above": lambda daily, level: _total(np.where(np.isnan(daily), NAN, daily > level)),
}
# These give a place among the days, which may be fractional.
TIMINGS: dict[str, Statistic] = {"peak_day": _peak, "start_day": _start, "end_day": _end}
