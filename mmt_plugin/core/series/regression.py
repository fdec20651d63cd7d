"""Regression kriging of a date's change on the features of the fine dates near it.

B counts the MI's bands and F the features. No choice in it is discrete, and a fine date enters
with a prior variance of 0, so the result changes continuously from one date to the next.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..blas import matmul
from ..filters import TINY, blur, correlate, local_mean, reach
from ..gaps import zero_filled
from ..spectral.spectra import mix
from ..window import Array

HIGH_PASS = 1.2  # MI pixels, as are all sigmas here
OCTAVES = (0.6, 1.5, 4.0)  # the residual is shrunk between these scales
# The ridge: a floor, and more for each unit of residual variance and of the sensor's noise.
RIDGE, RESIDUAL_RIDGE, NOISE_RIDGE = 0.002, 0.2, 0.25
# In fewer MI pixels than this, the features could fit any change, so the ridge grows steeply.
FEW_PIXELS = 20
# Over so many rounds, a place counts for less from this many times the typical residual variance.
ROUNDS, ROBUST_FLOOR = 4, 6.0
# The moving window's sigma for each unit of WINDOW; its ridge for each unit of ALPHA; and how many
# times that grows if the residual is all noise.
WINDOW_SIGMA, WINDOW_RIDGE, NOISY_WINDOW = 0.3, 1.0, 8.0
HALF_BLUR_AT = 0.3  # unexplained share
NUGGET, NOISE_NUGGET = 0.004, 0.5
UNKNOWN_NOISE = (0.4, 0.2, 0.0)  # shares of the octaves, for sensors that were never compared


class Area(NamedTuple):
    """A window of the MI's grid."""

    change: Array
    """(B, h, w), with NaN in its gaps."""
    start: Array
    """(B, h, w): the fine dates' blend, through the PSF."""
    features: Array
    """(F, h, w), likewise."""
    weight: Array
    """(h, w); 0 wherever a band of the others is unknown."""


@dataclass(frozen=True)
class ChangeFit:
    """What is scene-wide in one date's regression."""

    coefficients: Array
    """(B, F)"""
    means: Array
    ridges: Array
    """(2, B, 1, 1), of the two local predictors: the predicted change, and the start."""
    sigma: float
    spread: float
    """Of the moving window, and of the PSF."""
    real: Array
    """(B, 1, 1) shares of the residual's variance that are not noise."""
    detail: Array
    """(B, 1, 1) variances of the high-passed prediction."""
    shrinkage: Array
    """(octaves, B) shares of the residual that are noise."""
    nugget: float
    typical: Array
    """(B, 1, 1) variances of the high-passed residual."""

    @property
    def halo(self) -> int:
        """How many MI pixels round a window `solve` needs."""
        return reach(HIGH_PASS) + reach(self.sigma) + 1 + reach(OCTAVES[-1])

    def solve(self, area: Area) -> Array:
        """(4 B + 1, h, w): two local coefficients, the residual less its noise, its local variance,
        and the share of the finest detail that the change has outdated.
        """
        local, residual = self._local(area)
        octaves = _octaves(residual)
        shares = self.shrinkage.astype(np.float32)[..., None, None]
        variance = local_mean((octaves[0] + octaves[1]) ** 2, area.weight, HIGH_PASS)
        predicted = high_passed(np.nan_to_num(area.start + area.change - residual), area.weight)
        shown = (self.detail + local_mean(predicted**2, area.weight, HIGH_PASS)) / 2
        real = self.real * variance
        unexplained = (real / (real + shown + TINY)).mean(axis=0, keepdims=True)
        outdated = unexplained / (unexplained + np.float32(HALF_BLUR_AT))
        denoised = residual - (shares * octaves).sum(axis=0)
        return np.concatenate([*local, denoised, variance, outdated])

    def _local(self, area: Area) -> tuple[Array, Array]:
        predicted = mix(self.coefficients, area.features)
        predictors, residual = (
            np.array([predicted, area.start]) - self.means,
            area.change - predicted,
        )
        first, second, target = (
            high_passed(own, area.weight) for own in (*predictors, np.nan_to_num(residual))
        )
        pairs = (first, first), (second, second), (first, second), (first, target), (second, target)
        a, d, b, u, v = (blur(x * y, self.sigma).astype(float) for x, y in pairs)
        a, d = a + self.ridges[0], d + self.ridges[1]
        local = (np.array([d * u - b * v, a * v - b * u]) / (a * d - b * b)).astype(np.float32)
        # The MI sees these coefficients through their interpolation and its PSF.
        side = min((1 / 6 + self.spread**2) / 2, 1 / 3)
        kernel = side, 1 - 2 * side, side
        seen = correlate(local, kernel) / correlate(np.ones_like(area.weight), kernel)
        return local, residual - (seen * predictors).sum(axis=0)


def fit_change(
    areas: Sequence[Area],
    priors: Array,
    noise: Array | None,
    moving: tuple[int, float],
    spread: float,
) -> ChangeFit:
    """Fit on sample patches.

    Parameters
    ----------
    priors : (F,) prior variances of the coefficients, up to 1
    noise : (octaves + 1, B) variances of the sensors' difference, as `variances` gives them
    moving : WINDOW and ALPHA
    spread : the PSF's standard deviation in MI pixels
    """
    (window, alpha), weight = moving, _flat([own.weight[None] for own in areas])[0]
    count, bands = weight.sum() + 1e-6, len(areas[0].change)
    change, start, features = (
        _flat([high_passed(np.nan_to_num(own[part]), own.weight) for own in areas])
        for part in range(3)
    )

    def variance(values: Array) -> Array:
        return (values**2).sum(axis=1) / count + 1e-30

    error = np.zeros(bands) if noise is None else noise[-1]
    whole, robust = variance(start) + variance(change), np.ones(len(weight))
    left, scarce = variance(change) / 2, (FEW_PIXELS / count) ** 3
    for _ in range(ROUNDS):
        weighed = features * (robust / count)
        gram, right = matmul(weighed, features.T), matmul(change, weighed.T)
        penalty = np.diag(max(np.trace(gram) / len(gram), 1e-9) / priors)
        ridges = RIDGE + scarce + (RESIDUAL_RIDGE * left + NOISE_RIDGE * error) / whole
        coefficients = np.linalg.solve(gram + ridges[:, None, None] * penalty, right[..., None])[
            ..., 0
        ]
        predicted = matmul(coefficients, features)
        left = variance((change - predicted) * np.sqrt(robust))
        # A fire or a missed cloud must not steer the scene.
        robust = ((change - predicted) ** 2 / left[:, None]).mean(axis=0)
        robust = 1 / np.maximum(robust / ROBUST_FLOOR, 1)
        robust *= count / (robust @ weight + 1e-6)

    levels = (
        _flat([mix(coefficients, own.features) for own in areas]),
        _flat([a.start for a in areas]),
    )
    means, noisy = np.array([own @ weight / count for own in levels]), np.minimum(error / left, 1)
    scales = np.array([variance(predicted), variance(start)]) + 1e-4 * whole + (1e-5 * means) ** 2
    fit = ChangeFit(
        coefficients,
        means.astype(np.float32)[..., None, None],
        ((WINDOW_RIDGE * alpha + 0.02 + scarce) * (1 + NOISY_WINDOW * noisy) * scales)[
            ..., None, None
        ],
        WINDOW_SIGMA * window,
        spread,
        (1 - 0.9 * noisy).astype(np.float32)[:, None, None],
        variance(start + predicted).astype(np.float32)[:, None, None],
        np.outer(UNKNOWN_NOISE, np.ones(bands)),
        NUGGET + NOISE_NUGGET * UNKNOWN_NOISE[0] ** 2,
        left.astype(np.float32)[:, None, None],
    )
    if noise is None:
        return fit
    shares = noise[:-1] / (variances([fit._local(own)[1] for own in areas])[:-1] + 1e-30)
    nugget = NUGGET + NOISE_NUGGET * float(np.minimum(shares[0], 1).mean()) ** 2
    return replace(fit, shrinkage=shares / np.hypot(1, shares), nugget=nugget)


def variances(patches: Sequence[Array]) -> Array:
    """(octaves + 1, B): of each octave of (B, h, w) patches, and of their high-pass detail."""
    total, count = 0.0, 1e-6
    for patch in patches:
        filled, known = zero_filled(patch)
        parts = np.array([*_octaves(patch), high_passed(filled, known)])
        total, count = total + (parts**2).sum(axis=(2, 3), dtype=float), count + known.sum((1, 2))
    return np.asarray(total / count)


def high_passed(values: Array, weight: Array, sigma: float = HIGH_PASS) -> Array:
    """Finite (N, h, w) values less their local means, times the root of their weight."""
    return (values - local_mean(values, weight, sigma)) * np.sqrt(weight)


def _octaves(values: Array) -> Array:
    filled, known = zero_filled(values)
    levels = np.array([filled, *(local_mean(filled, known + TINY, own) for own in OCTAVES)])
    return -np.diff(levels, axis=0) * known


def _flat(parts: Sequence[Array]) -> Array:
    return np.hstack([own.reshape(len(own), -1) for own in parts]).astype(float)
