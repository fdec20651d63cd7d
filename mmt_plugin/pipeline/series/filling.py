"""FILL_GAPS in a series: what the coarse sensor would have seen under its cloud."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core.window import Array, Window
from ...image.image import Image
from ...image.sample import band_means
from ..gaps import coarse_filled
from ..workspace import Workspace
from .coarse_dates import COARSE_ONLY
from .dates import nearest_known
from .fit import SeriesFit
from .relation import sampled

# Of a pixel's change across a gap, the standard error of a straight line halfway: the change may
# have come at any time, as a green-up does.
UNTIMED_CHANGE = 0.3
LEAST_SHARE = 0.2  # of the variance in time that stays, however well the day's clear part explains


def filled_in_time(
    work: Workspace,
    image: Image,
    sides: Sequence[Sequence[tuple[Image, float]]],
    base: Image | None,
    fit: SeriesFit,
    others: Image,
) -> tuple[Image, Image]:
    """An image of the MI's grid without its gaps, and the variance of what stands in them.

    Each gap takes the line between its nearest known values in `sides`, which hold (image, days
    away), nearest first. The day's clear part then corrects that, with `others` as predictors. If
    `image` is a change, `base` is what it is counted from, and it is 0 where nothing is known.
    """
    count, sides = image.count, [side for side in sides if side]
    guessed = image.derived(lambda w: _guessed(sides, base, fit, w), [*image.bands] * 2)
    guessed = work.kept(guessed, COARSE_ONLY, 0.01)
    guess, in_time = guessed.select(range(count)), guessed.select(range(count, 2 * count))
    predicted = coarse_filled(work, image, [guess] if sides or base else [], others)
    clear = sampled(work, image, in_time)[1]
    left = np.where(np.isnan(predicted.variance), fit.daily, predicted.variance)
    share = np.clip(left / (band_means(clear) + 1e-30), LEAST_SHARE, 1) if clear else np.ones(count)
    left, share = (own.astype(np.float32)[:, None, None] for own in (left, share))

    def compute(window: Window) -> Array:
        values, gaps = predicted.image.read(window), np.isnan(image.read(window))
        variance = np.maximum(left, share * in_time.read(window)) * gaps
        return np.concatenate([np.where(np.isnan(values), guess.read(window), values), variance])

    both = work.kept(guessed.derived(compute), COARSE_ONLY, 0.01)
    return both.select(range(count)), both.select(range(count, 2 * count))


def _guessed(
    sides: Sequence[Sequence[tuple[Image, float]]],
    base: Image | None,
    fit: SeriesFit,
    window: Window,
) -> Array:
    """(2 B, h, w): the line in time, and its variance."""
    daily = fit.daily.astype(np.float32)[:, None, None]
    unknown = np.full((2, len(daily), *window.shape), np.nan, np.float32)
    found = [*(nearest_known(side, window) for side in sides), unknown, unknown]
    (before, after), days = np.array(found[:2]).swapaxes(0, 1)
    rates = np.nan_to_num(1 / np.maximum(days, 0.5))
    total = np.where(rates.any(axis=0), rates.sum(axis=0), np.float32("nan"))
    line = (np.nan_to_num([before, after]) * rates).sum(axis=0) / total
    # As in a Brownian bridge, the variance goes as 1 / total, which is step / 2 between neighbours.
    variance = daily * np.sqrt(np.fmax(2 / (fit.step * total), 1))
    halfway = 4 * rates.prod(axis=0) / total**2
    variance += np.nan_to_num(halfway * (UNTIMED_CHANGE * (after - before)) ** 2)
    if base:
        line = np.nan_to_num(line - base.read(window))
    return np.concatenate([line, variance], dtype=np.float32)
