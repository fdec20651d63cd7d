"""How much closer to the truth a result is than a plain interpolation.

The truth is taken to be the default method's result plus an unknown error. Any other image is then
off by that error and by its distance from that result, which can be measured at full resolution.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...core.window import Array, Window
from ...image.regrid import enlarged
from ...image.sample import PATIENCE, sample_patches
from ..fusion import fuse_pair
from ..settings import FusionSettings, UnmixSettings
from ..workspace import Workspace
from .sharpen import Sharpened, with_reference

# Fitted to true gains by benchmarks/verdict.py, on half of the scenes: the shares of the stated
# error and of the added detail that are error, and those of the distances to a result and to cubic.
SHARES = (0.59, 0.2, 1.01, 1.14)
# Half of the range's width: a floor, a share of the gain, and one of the result's own departure.
SPREAD = (0.05, 0.13, 0.2)
PATCHES = 12
MOST_VALUES = 1 << 21  # of all bands, that are compared at once


class Distances(NamedTuple):
    """Mean squares over sample pixels and all bands, in the MI's units."""

    stated: float
    """Of the default method's standard error."""
    interpolation: float
    cubic: float
    result: float
    """Of the differences from the default method's result."""


class Gain(NamedTuple):
    """The range of 1 less the ratio of two RMSEs. It holds the truth on most scenes."""

    low: float
    high: float

    @property
    def middle(self) -> float:
        """The best estimate."""
        return (self.low + self.high) / 2


def gains(found: Distances, shares: Sequence[float] = SHARES) -> tuple[Gain, Gain]:
    """Over the best plain interpolation, and over cubic resampling."""
    unknown = shares[0] * found.stated + shares[1] * found.interpolation + 1e-30
    own = unknown + shares[2] * found.result
    cubic = unknown + shares[3] * found.cubic

    def over(plain: float) -> Gain:
        gain = 1 - math.sqrt(own / plain)
        half = SPREAD[0] + SPREAD[1] * abs(gain) + SPREAD[2] * (1 - unknown / own)
        return Gain(gain - half, gain + half)

    return over(min(unknown + found.interpolation, cubic)), over(cubic)


def distances(done: Sharpened, work: Workspace) -> Distances | None:
    """None if the result has no data.

    The best plain interpolation is the default method without the CI's detail: kriging of the MI
    less its noise.
    """
    pair, result, (_, prepared, best) = done.pair, done.fused, with_reference(done, work)
    plain = fuse_pair(pair, FusionSettings(unmix=UnmixSettings(gain=0.0)), work, prepared)[0]
    cubic = enlarged(pair.mi, pair.output_grid)
    side = 160 if pair.mi.count <= 8 else 64

    def sums_of(window: Window) -> Array:
        """The pixels with data, the four sums of squares, and the number of values in each."""
        if np.isnan(resampled := cubic.read(window)).all() or not best.errors:
            return np.zeros(6)
        values = best.image.read(window)
        own = values if result.image is best.image else result.image.read(window)
        others = (other - values for other in (plain.image.read(window), resampled, own))
        squares = [part**2 for part in (best.errors.read(window), *others)]
        known = np.logical_and.reduce([np.isfinite(part) for part in squares])
        sums = [part[known].sum(dtype=float) for part in squares]
        return np.array([known.any(axis=0).sum(), *sums, known.sum()])

    def read(window: Window) -> tuple[int, Array]:
        # A small area comes as one window, which with many bands would not fit the memory.
        most = max(math.isqrt(MOST_VALUES // pair.mi.count), 16)
        found = np.sum([sums_of(part) for part in window.tiles(most, most)], axis=0)
        return int(found[0]), found[1:]

    area = pair.output_grid.window_of(pair.ci.grid) or pair.output_grid.window
    sums = sample_patches(area, side, PATCHES * side**2, read, work.map, patience=PATIENCE)
    if not sums:
        return None
    total = np.sum(sums, axis=0)
    return Distances(*(total[:-1] / total[-1]).tolist())
