"""Smooth a coarse series in time, by a local line that leaves sudden change alone."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..filters import TINY
from ..window import Array

REACH = 2.5  # bandwidths
# A neighbour that differs by so many standard deviations of the noise shows other ground, as after
# a flood or under a missed cloud.
UNLIKE = 5.0
SLOPE_RIDGE = 0.05


def local_line(
    values: Sequence[Array], days: Sequence[float], width: float, like: Array, noise: Array
) -> Array:
    """The value at day 0 of each pixel's Gaussian-weighted line through its dates.

    Parameters
    ----------
    values : for each date, (B, ...) with NaN in its gaps
    days : from the date that is wanted
    width : sigma of the weights, in days
    like : (B, ...), that date's own values. The result has its gaps.
    noise : (B,) standard deviations of the noise
    """
    limit = (UNLIKE * noise).astype(np.float32).reshape(-1, *[1] * (like.ndim - 1)) + TINY
    sums = np.zeros((5, *like.shape), np.float32)
    for own, day in zip(values, days):
        step, apart = np.float32(day / width), own - like
        known = ~np.isnan(apart)
        apart = np.where(known, apart, 0)
        unlike = (np.minimum(np.abs(apart) / limit, 1e4) ** 2).mean(axis=0)
        weight = known * (np.exp(-(step**2) / 2) / (1 + unlike**2))
        sums += [weight, weight * step, weight * step**2, weight * apart, weight * step * apart]
    total, first, second, level, slope = sums
    second = second + SLOPE_RIDGE * total
    return like + (second * level - first * slope) / (total * second - first**2 + TINY)


def between_neighbours(values: Array, days: Array) -> Array:
    """For (T, ...) values, the lines through the two neighbours of each of the T - 2 inner ones."""
    share = (days[1:-1] - days[:-2]) / np.maximum(days[2:] - days[:-2], 1e-6)
    return values[:-2] + share.reshape(-1, *[1] * (values.ndim - 1)) * (values[2:] - values[:-2])


def left_out(values: Array, days: Array, width: float, noise: Array) -> Array:
    """Likewise the local lines through all the other dates near each, from (T, B, n) values."""
    found = []
    for place, guess in enumerate(between_neighbours(values, days), 1):
        near = np.abs(days - days[place]) <= REACH * width
        near[place] = False
        found.append(local_line(values[near], days[near] - days[place], width, guess, noise))
    return np.array(found)
