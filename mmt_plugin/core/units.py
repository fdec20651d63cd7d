"""What values can be kelvin, whether two sensors measure one quantity, and how units relate."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .window import Array

KELVIN = 273.15
USUAL_KELVIN = (175, 400)  # where most of a scene lies, with cloud tops and deserts
EARTHLY_KELVIN = (100, 2500)  # from the coldest cloud to the hottest flame, with room to spare
# Fine to coarse, as scale and offset: powers of ten; Celsius and Fahrenheit; MODIS's packed kelvin;
# Landsat's packed surface reflectance and temperature; and Sentinel-2's added 1000.
CONVENTIONS = (
    *((10.0**power, 0.0) for power in (0, -4, 4, -3, 3, -2, 2, -1, 1)),
    *((1.0, KELVIN), (1.0, -KELVIN), (5 / 9, KELVIN - 160 / 9), (1.8, 32 - 1.8 * KELVIN)),
    *((50.0, 0.0), (50.0, 50 * KELVIN), (0.02, 0.0), (0.02, -KELVIN)),
    *((2.75e-5, -0.2), (0.275, -2000.0), (0.00341802, 149.0)),
    *((1e-4, -0.1), (1.0, -1000.0)),
)
ENOUGH_PIXELS = 30
SPREAD_FACTOR = 3.0
# How far the means may differ, in units of a fifth of their size or twice their spread.
TYPICAL_GAP, LARGEST_GAP = 1.6, 5.0
OPPOSED, RELATED, PROPORTIONAL = -0.3, 0.3, 0.9  # correlations


def could_be_kelvin(*levels: float | Array) -> bool:
    """Whether typical values of a scene, such as its median, all suit a temperature in kelvin."""
    return all(bool(np.all((USUAL_KELVIN[0] < own) & (own < USUAL_KELVIN[1]))) for own in levels)


class Conversion(NamedTuple):
    """A fine value times `scale`, plus `offset`, is in the coarse units. Both are (B,)."""

    scale: Array
    offset: Array


@dataclass(frozen=True)
class Comparison:
    """Robust (B,) statistics of a fine image seen at the coarse scale, and of a coarse one."""

    means: tuple[Array, Array]
    spreads: tuple[Array, Array]
    correlation: Array
    count: int

    @classmethod
    def of(cls, fine: Array, coarse: Array) -> Comparison:
        """From (B, n) pixels with gaps. The most discordant twentieth is left out."""
        found = np.array(
            [_trimmed(x, y) for x, y in zip(fine.astype(float), coarse.astype(float))]
        ).T
        return cls((found[0], found[1]), (found[2], found[3]), found[4], int(found[5].max()))

    @property
    def telling(self) -> bool:
        """Whether there are enough varying pixels for spreads and correlations to mean much."""
        return self.count >= ENOUGH_PIXELS and bool(np.all(np.median(self.spreads, axis=1) > 0))

    @property
    def agreement(self) -> float:
        """The median band's correlation."""
        return float(np.median(self.correlation))

    def misfit(self, scale: float, offset: float) -> tuple[float, bool]:
        """How badly a conversion fits, and whether it is plausible all the same."""
        mean, spread = scale * self.means[0] + offset, scale * self.spreads[0]
        sizes = np.minimum(np.abs(mean), np.abs(self.means[1])) / 5
        gaps = np.abs(mean - self.means[1]) / (
            np.maximum(sizes, 2 * np.minimum(spread, self.spreads[1])) + 1e-30
        )
        unlike = 0.0
        if self.telling:
            unlike = abs(float(np.median(np.log((spread + 1e-30) / (self.spreads[1] + 1e-30)))))
        plausible = np.median(gaps) < TYPICAL_GAP and gaps.max() < LARGEST_GAP
        return math.log1p(np.median(gaps)) + unlike, plausible and unlike < math.log(SPREAD_FACTOR)

    def conversion(self, forced: bool = False) -> Conversion | None:
        """A usual conversion that fits both level and spread; else the line, if it is close.

        None says that the two are different quantities. If `forced`, the best guess is returned.
        """
        ones = np.ones(len(self.correlation))
        ranked = sorted(CONVENTIONS, key=lambda usual: self.misfit(*usual)[0])
        for scale, offset in ranked:
            # Sizes can match by chance, so an odd factor also needs a like pattern.
            least = OPPOSED if scale == 1 else RELATED
            if self.misfit(scale, offset)[1] and (not self.telling or self.agreement > least):
                return Conversion(scale * ones, offset * ones)
        if self.telling and self.correlation.min() > PROPORTIONAL:
            slope = self.spreads[1] / self.spreads[0]
            return Conversion(slope, self.means[1] - slope * self.means[0])
        return Conversion(ranked[0][0] * ones, ranked[0][1] * ones) if forced else None


def pooled_gain(comparisons: Sequence[Comparison]) -> Array:
    """The (B,) slope of the coarse on the fine, drawn toward 1 as far as it is unsure."""
    total = weight = np.zeros(len(comparisons[0].correlation))
    for own in (own for own in comparisons if own.telling):
        slope = own.correlation * own.spreads[1] / (own.spreads[0] + 1e-30)
        share = np.maximum(own.correlation, 0) ** 2 * own.count / (own.count + 50)
        odds = share / (1 - share)
        total, weight = total + odds * (slope - 1), weight + odds
    return np.clip(1 + total / (weight + 1), 0.6, 1.5)


def _trimmed(x: Array, y: Array) -> tuple[float, ...]:
    known = ~np.isnan(x + y)
    x, y = x[known], y[known]
    if not len(x):
        return (0,) * 6
    if len(x) >= ENOUGH_PIXELS:
        a, b = ((v - np.median(v)) / (np.ptp(np.percentile(v, [10, 90])) or 1) for v in (x, y))
        apart = np.abs(a - b) if np.median(a * b) >= 0 else np.abs(a + b)
        kept = apart <= np.percentile(apart, 95)
        x, y = x[kept], y[kept]
    spreads = [v.std() if v.std() > 1e-6 * np.abs(v).max() else 0.0 for v in (x, y)]
    correlation = np.corrcoef(x, y)[0, 1] if all(spreads) else 0.0
    return (x.mean(), y.mean(), *spreads, correlation, len(x))
