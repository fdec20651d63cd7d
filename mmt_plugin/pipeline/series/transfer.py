"""Carry a date's coarse change to the fine grid, by its regression on the fine dates near it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import partial

import numpy as np

from ...core import interpolation
from ...core.filters import gaussian
from ...core.psf.model import Psf
from ...core.series.regression import Area, ChangeFit, fit_change
from ...core.spectral.spectra import mix
from ...core.window import Array, Window
from ...image.band import errors_named
from ...image.image import Image, stacked, strip_pixels
from ...image.regrid import linear_from, spread, under_gaps_of
from ...image.smoothing import filtered
from ..records import Fused
from ..settings import UnmixSettings
from ..workspace import Workspace
from .coarse_dates import COARSE_ONLY
from .fine_dates import FineDates, means_of, through
from .relation import sampled

# The fine dates on each side that may explain a change. With one band, each costs little.
REACH, REACH_OF_ONE_BAND = 2, 3
BLUR = 1.0  # sigma in CI pixels, where the fine dates explain nothing of a date
# A fine pixel's variance, over that of the coarse residual and of the predicted change round it.
RESIDUAL_ERROR, POOLING = 1.5, 0.4


def priors_of(fine: FineDates, time: datetime, bands: int) -> dict[datetime, float]:
    """The prior variance of each fine date's coefficients. It falls smoothly to 0 in time."""
    reach = REACH if bands > 1 else REACH_OF_ONE_BAND
    return {own: (left / reach) ** 2 for own, left in fine.near(time, reach).items()}


def transferred(
    work: Workspace,
    fine: FineDates,
    priors: Mapping[datetime, float],
    images: tuple[Image, Image, Image, Image],
    psf: Psf,
    noise: Array | None,
    settings: UnmixSettings,
) -> Fused:
    """The start plus the sharpened change, on the start's grid.

    `images` are the start; then on the MI's grid the start, the share of it that has data, and the
    change.
    """
    start, seen, shown, change = images
    grid, count = start.grid, change.count
    features = [fine.features(time) for time in priors]
    sums = (through(fine.feature_cells(time), change.grid, psf) for time in priors)
    degraded = stacked([means_of(own, features[0].count) for own in sums])
    planes = work.kept(stacked([change, seen, shown, degraded]), COARSE_ONLY, 0.02)
    patches = sampled(work, planes)[0] or [planes.read(Window(0, 2, 0, 2))]
    fit = fit_change(
        [_area(count, patch) for patch in patches],
        np.repeat(list(priors.values()), features[0].count),
        noise,
        (settings.window, settings.alpha),
        psf.spread,
    )
    solved = planes.derived(partial(_solved, planes, fit), [*change.bands] * 4 + [change.bands[0]])
    solved = work.kept(solved, COARSE_ONLY, 0.02)
    local, residual, variance = (
        solved.select(range(first * count, last * count))
        for first, last in ((0, 2), (2, 3), (3, 4))
    )
    sharp = _predicted(start, features, local, fit, psf).remembered()
    blurred = filtered(sharp, [[gaussian(BLUR)] * 2] * count)
    outdated = spread(solved.select([4 * count]), grid, linear_from(psf.shift))
    kriged = spread(residual, grid, partial(interpolation.kriging, psf=psf, nugget=fit.nugget))

    def total(window: Window) -> Array:
        values = blurred.read(window)
        if not np.isnan(values[0]).all():
            values -= sharp.read(window)
            values *= outdated(window)
            values += sharp.read(window)
            values += kriged(window)
        return values

    pooled = variance.mapped(lambda own: own ** (1 - POOLING) * fit.typical**POOLING)
    around = spread(pooled, grid, linear_from(psf.shift))
    errors = Image(grid, errors_named(start.bands), lambda w: np.sqrt(RESIDUAL_ERROR * around(w)))
    needed = 4 * (len(priors) * (fine.filled(next(iter(priors))).count + 1) + 12 * count)
    return Fused(under_gaps_of(start.derived(total), residual), errors, needed)


def _area(count: int, planes: Array) -> Area:
    change, start, (shown,), features = np.split(planes, [count, 2 * count, 2 * count + 1])
    known = ~np.isnan(change + start).any(axis=0)
    weight = np.minimum(np.nan_to_num(shown), 1) ** 4 * known
    return Area(change, np.nan_to_num(start), np.nan_to_num(features), weight)


def _solved(planes: Image, fit: ChangeFit, window: Window) -> Array:
    outer = window.grown(fit.halo).clipped(planes.grid.window)
    return fit.solve(_area(len(fit.coefficients), planes.read(outer)))[window.within(outer)]


def _predicted(
    start: Image, features: Sequence[Image], local: Image, fit: ChangeFit, psf: Psf
) -> Image:
    """start + c·f, plus each of the two times its local coefficient."""
    coefficients = np.split(fit.coefficients.astype(np.float32), len(features), axis=1)
    interpolated = spread(local, start.grid, linear_from(psf.shift))

    def compute(window: Window) -> Array:
        values = start.read(window)
        if np.isnan(values[0]).all():
            return values
        result, factors = np.empty(values.shape, np.float32), np.split(interpolated(window), 2)
        for strip in window.strips(strip_pixels(8 * features[0].count)):
            here = strip.within(window)
            change = sum(
                _mixed(own, image.read(strip)) for own, image in zip(coefficients, features)
            )
            result[here] = values[here] + change
            result[here] += factors[0][here] * (change - fit.means[0])
            result[here] += factors[1][here] * (values[here] - fit.means[1])
        return result

    return start.derived(compute)


def _mixed(coefficients: Array, features: Array) -> Array:
    """A date that lacks a pixel adds nothing to it."""
    found = mix(coefficients, features)
    return np.nan_to_num(found, copy=False) if np.isnan(found[0]).any() else found
