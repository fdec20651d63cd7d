"""Spectral responses: how a band weighs the wavelengths, and a broad band the narrow ones."""

from __future__ import annotations

import numpy as np
from scipy.optimize import lsq_linear, nnls

from ..window import Array

SIGMA_PER_FWHM = 0.42466
SAMPLES = np.linspace(-3, 3, 61)  # standard deviations
NEGLIGIBLE_OVERLAP = 0.01  # of a row's largest
QUANTILES = np.linspace(0, 1, 101)


def band_widths(centres: Array, widths: Array) -> Array:
    """A band with no stated width (NaN) is as wide as the gap to its nearest neighbour."""
    gaps = np.abs(centres[:, None] - centres)
    nearest = np.where(gaps > 0, gaps, np.inf).min(axis=1)
    return np.where(np.isnan(widths), np.minimum(nearest, 0.1 * centres), widths)


def through_bands(
    places: Array, values: Array, centres: Array, widths: Array, outside: float | None = None
) -> Array:
    """A curve's mean under Gaussian bands. Past its ends it is `outside`, or its end values."""
    weights = np.exp(-0.5 * SAMPLES**2)
    wavelengths = centres[:, None] + SIGMA_PER_FWHM * widths[:, None] * SAMPLES
    return np.interp(wavelengths, places, values, outside, outside) @ weights / weights.sum()


def flat_top(centre: float, width: float) -> tuple[Array, Array]:
    """The curve of a broad band of which only centre and width are known."""
    return centre + width * np.array([-0.55, -0.45, 0.45, 0.55]), np.array([0.0, 1, 1, 0])


def overlap_row(places: Array, values: Array, centres: Array, widths: Array) -> Array:
    """Yokoya's equation 11 for one broad band; all 0 if the narrow ones see little of it."""
    seen = through_bands(places, np.maximum(values, 0), centres, widths, 0.0)
    if seen.max() < 0.2 * values.max():
        return np.zeros_like(seen)
    row = np.where(seen < NEGLIGIBLE_OVERLAP * seen.max(), 0, seen) * widths
    return row / row.sum()


def match_histogram(values: Array, model: Array) -> Array:
    """`values`, mapped so that their quantiles are the model's."""
    own, index = np.unique(np.quantile(values, QUANTILES), return_index=True)
    return np.interp(values, own, np.quantile(model, QUANTILES)[index])


def refit_row(narrow: Array, broad: Array, nominal: Array, epsilon: float) -> Array:
    """Equations 13 and 14: least squares within a share `epsilon` of the nominal weights."""
    used, row = nominal > 0, nominal.copy()
    if epsilon and used.any():
        scale = np.abs(broad).max() or 1.0
        design = narrow[used].T * nominal[used] / scale
        row[used] *= lsq_linear(design, broad / scale, (1 - epsilon, 1 + epsilon), method="bvls").x
    return row


def blind_row(narrow: Array, broad: Array) -> Array:
    """Non-negative weights when nothing is known; an offset between the two is allowed."""
    design = (narrow - narrow.mean(axis=1, keepdims=True)).T
    scale = np.abs(design).max() or 1.0
    orthogonal, triangle = np.linalg.qr(design / scale)
    return nnls(triangle, orthogonal.T @ (broad - broad.mean()) / scale, maxiter=50 * len(narrow))[
        0
    ]
