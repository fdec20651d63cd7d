"""Principal components of standardised bands."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .blas import matmul
from .window import Array

# Relative to the band's size or the largest variance: below these, only rounding is left.
CONSTANT_BAND = 1e-6
EMPTY_COMPONENT = 1e-8
FOREIGN_DISTANCE = 25.0  # of scores from their mean, where the scene that was fitted has 1


@dataclass(frozen=True)
class Projection:
    """`matrix @ (pixels - mean)`, for pixels as (bands, n)."""

    mean: Array
    matrix: Array

    def __call__(self, pixels: Array) -> Array:
        """The (components, n) scores of (bands, n) pixels, in their precision."""
        kind = pixels.dtype
        # Centring first keeps float32's digits. NaN in any band gives NaN in every component.
        return matmul(self.matrix.astype(kind), pixels - self.mean.astype(kind)[:, None])


def inverse_scales(pixels: Array) -> Array:
    """For (bands, n) pixels, 1 over each band's standard deviation; 0 for a constant band."""
    deviation = pixels.std(axis=1)
    varies = deviation > CONSTANT_BAND * np.abs(pixels).max(axis=1)
    return np.divide(1, deviation, out=np.zeros_like(deviation), where=varies)


def principal_components(pixels: Array, most: int, whitening: float = 0.0) -> Projection:
    """The leading components of (bands, n) pixels, scaled to a total variance of 1.

    A `whitening` of 0 keeps their variances and 1 makes them equal. Constant and duplicate bands
    add no component; if nothing varies, there is one component, which is always 0.
    """
    pixels = pixels.astype(float)
    mean, scales = pixels.mean(axis=1), inverse_scales(pixels)
    if not scales.any():
        return Projection(mean, np.zeros((1, len(mean))))
    standard = (pixels - mean[:, None]) * scales[:, None]
    variances, vectors = np.linalg.eigh(matmul(standard, standard.T) / standard.shape[1])
    kept = np.flatnonzero(variances > EMPTY_COMPONENT * variances[-1])[::-1][:most]
    variances, vectors = variances[kept], vectors[:, kept].T
    # Eigenvectors have no sign of their own; give them one that rounding cannot flip.
    vectors *= np.where(vectors @ np.sqrt(np.arange(2, len(mean) + 2)) < 0, -1, 1)[:, None]
    gains = variances ** (-whitening / 2)
    gains /= np.sqrt((gains**2 * variances).sum())
    return Projection(mean, gains[:, None] * vectors * scales)
