"""How far each MI pixel departs from what the CI's contributions explain, in standard errors.

It is measured twice: from the level of its region, which shows a cloud or a stressed field whole,
and from its near neighbours, which shows a small leak. The larger of the two counts.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..blas import matmul
from ..filters import local_mean
from ..gaps import zero_filled
from ..regions import Regions
from ..robust import outliers
from ..spectral.spectra import mix
from ..window import Array, Window

ROUNDS = 4
ORDINARY = 4.0  # standard errors; pixels beyond it are left out of the fit
NEAR_SIGMA = 2.4  # MI pixels
PRIOR_PIXELS = 50  # the weight of the whole scene in a region's level and spread
RIDGE = 1e-3


@dataclass(frozen=True)
class Expectation:
    """What is ordinary, for F features and B bands."""

    slopes: Array
    """(B, F)"""
    regions: Regions
    levels: Array
    spreads: Array
    near_spreads: Array
    """(B, nodes), in the MI's units."""

    def scores(self, contributions: Array, values: Array, area: Window) -> Array:
        """The (B, h, w) scores on a window of the MI. The outer reach(NEAR_SIGMA) is not valid."""
        rest, wide = self.from_region(contributions, values, area)
        near = _from_neighbours(rest, wide) / self.regions.field(self.near_spreads, area)
        return np.where(np.abs(near) > np.abs(wide), near, wide)

    def from_region(self, contributions: Array, values: Array, area: Window) -> tuple[Array, Array]:
        """The departure from the region's level: in the MI's units, and in standard errors."""
        rest = values - self.regions.field(self.levels, area) - mix(self.slopes, contributions)
        return rest, rest / self.regions.field(self.spreads, area)


def fit_expectation(
    patches: Sequence[tuple[Array, Array, Window]], regions: Regions
) -> Expectation:
    """A trimmed regression, from patches of (F, h, w) contributions and (B, h, w) values."""
    odd = outliers([(c, np.ones(area.shape), v) for c, v, area in patches])
    features, values = _flat([p[0] for p in patches]), _flat([p[1] for p in patches])
    known = (
        ~np.isnan(values)
        & ~np.isnan(features[0])
        & ~_flat([mask[None] for mask in odd]).astype(bool)
    )
    features, values = np.nan_to_num(features), np.nan_to_num(values)
    nodes = np.concatenate([regions.nearest(area).ravel() for *_, area in patches])
    nearness = regions.neighbourhood()

    def regional(planes: Array, used: Array) -> Array:
        totals, counts = (
            np.array([np.bincount(nodes, row, regions.count) for row in part]) @ nearness
            for part in (np.where(used, planes, 0), np.broadcast_to(used, planes.shape))
        )
        overall = totals.sum(axis=1, keepdims=True) / (counts.sum(axis=1, keepdims=True) + 1e-30)
        return (totals + PRIOR_PIXELS * overall) / (counts + PRIOR_PIXELS)

    def at_pixels(lattice: Array) -> Array:
        return _flat([regions.field(lattice, area) for *_, area in patches])

    # What rounding leaves of a constant band is no departure.
    floor = (1e-5 * np.abs(values).max(axis=1, keepdims=True)) ** 2 + 1e-30

    def spreads(rest: Array, used: Array) -> Array:
        return np.sqrt(regional(rest**2, used) + floor)

    masked = np.ma.array(values, mask=~known)
    rest = (masked - np.ma.median(masked, axis=1)[:, None]).filled(0)
    typical = np.ma.median(np.ma.array(np.abs(rest), mask=~known), axis=1).filled(0)[:, None]
    used = known & (np.abs(rest) <= 1.5 * ORDINARY * typical)
    for _ in range(ROUNDS):
        common = used.mean(axis=0) > 0.5 * used.mean(axis=0).max()
        x = (features - at_pixels(regional(features, common))) * common
        y = (values - at_pixels(regional(values, used))) * used
        gram = matmul(x, x.T)
        gram += (RIDGE * np.trace(gram) / len(gram) + 1e-12) * np.eye(len(gram))
        slopes = np.linalg.solve(gram, matmul(x, y.T)).T
        levels = regional(values - matmul(slopes, features), used)
        rest = values - matmul(slopes, features) - at_pixels(levels)
        wide = spreads(rest, used)
        used = known & (np.abs(rest) < ORDINARY * at_pixels(wide))

    model = Expectation(slopes, regions, levels, wide, wide)
    near = np.nan_to_num(_flat([_from_neighbours(*model.from_region(*patch)) for patch in patches]))
    used &= np.abs(near) < ORDINARY * at_pixels(spreads(near, used))
    return replace(model, near_spreads=spreads(near, used))


def _from_neighbours(rest: Array, scores: Array) -> Array:
    filled, known = zero_filled(rest)
    calm = known / (1 + np.minimum(np.abs(np.nan_to_num(scores)) / 3, 1e3) ** 6)
    return rest - local_mean(filled, calm, NEAR_SIGMA)


def _flat(parts: Sequence[Array]) -> Array:
    return np.hstack([part.reshape(len(part), -1) for part in parts]).astype(float)
