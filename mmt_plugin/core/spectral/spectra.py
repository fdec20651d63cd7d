"""A few components that stand for an MI's bands."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..blas import matmul
from ..components import Projection, principal_components
from ..robust import within_bulk
from ..window import Array

# Of a band's whole spread. Scaled by a flatter bulk, its other pixels would swamp all the bands.
FLAT_BULK = 1e-3


@dataclass(frozen=True)
class Spectra:
    """Q components of B bands, and the way back from them to the bands."""

    bands: Array
    """The bands that are present often enough, and vary enough, to define the components."""
    projection: Projection
    mean: Array
    loadings: Array
    """(B, Q): every band as a sum of components."""

    @classmethod
    def fit(cls, pixels: Array, most: int, among: Array | None = None) -> Spectra:
        """Find at most `most` components of (B, n) pixels with gaps. One value must be known.

        Only the bands `among` these indices, if any are given, shape them.
        """
        known = ~np.isnan(pixels)
        counts = known.sum(axis=1)
        complete, bands = np.ones(pixels.shape[1], bool), []
        among = np.arange(len(pixels)) if among is None or not counts[among].any() else among
        for band in among[np.argsort(-counts[among], kind="stable")]:
            if (complete & known[band]).sum() >= 0.5 * counts[among].max():
                complete &= known[band]
                bands.append(band)
        chosen = np.sort(bands)
        spread = pixels[chosen][:, complete].std(axis=1)
        complete[complete] = within_bulk(pixels[chosen][:, complete])
        varies = pixels[chosen][:, complete].std(axis=1) >= FLAT_BULK * spread
        chosen = chosen[varies] if varies.any() else chosen
        projection = principal_components(pixels[chosen][:, complete], most)
        scores = projection(pixels[chosen][:, complete].astype(float))
        design = np.vstack([np.ones(scores.shape[1]), scores]).T
        fitted = np.zeros((len(pixels), design.shape[1]))
        fitted[chosen] = np.linalg.lstsq(design, pixels[chosen][:, complete].T, rcond=None)[0].T
        for band in np.setdiff1d(np.flatnonzero(counts), chosen):
            both = known[band, complete]
            fitted[band, 0] = np.nanmean(pixels[band])
            if both.sum() > 4 * design.shape[1]:
                values = pixels[band, complete][both]
                fitted[band] = np.linalg.lstsq(design[both], values, rcond=None)[0]
        return cls(chosen, projection, fitted[:, 0], fitted[:, 1:])

    def scores(self, image: Array) -> tuple[Array, Array]:
        """The (Q, h, w) components, 0 in gaps, and where they are known."""
        scores = self.projection(image[self.bands].reshape(len(self.bands), -1))
        scores = scores.reshape(-1, *image.shape[1:])
        known = ~np.isnan(scores[0])
        return np.where(known, scores, 0), known


def mix(matrix: Array, planes: Array) -> Array:
    """`matrix` applied to the first axis of an image, in the image's precision."""
    matrix = matrix.astype(planes.dtype, copy=False)
    if matrix.shape[1] == 1:
        return matrix[:, :, None] * planes
    return matmul(matrix, planes.reshape(len(planes), -1)).reshape(-1, *planes.shape[1:])
