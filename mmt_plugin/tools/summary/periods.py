"""The days that a series covers, and the periods that they fall into."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import Callable

LABELS: dict[str, Callable[[date], str]] = {
    "all": lambda day: "",
    "month": lambda day: f"{day:%Y-%m}",
    "dekad": lambda day: str(day.replace(day=1 + 10 * min((day.day - 1) // 10, 2))),
    "week": lambda day: "{}-W{:02}".format(*day.isocalendar()),
    "day": str,
}


def covered_days(dates: Sequence[date], longest: int) -> list[date]:
    """The dates, in order, and the days between those that are at most `longest` apart."""
    steps = [(after - before).days for before, after in zip(dates, dates[1:])]
    return [
        first + timedelta(count)
        for first, step in zip(dates, [*steps, 1])
        for count in range(step if step <= longest else 1)
    ]


def periods_of(days: Sequence[date], period: str) -> dict[str, slice]:
    """Each period's places among the days, by its label."""
    found, first = {}, 0
    for label, own in groupby(days, LABELS[period]):
        last = first + len(list(own))
        found[label], first = slice(first, last), last
    return found
