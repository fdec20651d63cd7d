"""Fit fuzzy c-means and a self-organising map to (D, n) points."""

from __future__ import annotations

import math

import numpy as np

from ..blas import matmul
from ..window import Array
from .classifier import FuzzyCentres
from .isodata import nearest_centre

MOST_ITERATIONS = 100
SOM_EPOCHS = 40


def fuzzy_c_means(points: Array, centres: Array, fuzziness: float) -> FuzzyCentres:
    """Cluster (D, n) points by Bezdek's fuzzy c-means, starting from (K, D) centres."""
    identity, weights = np.eye(len(points)), np.empty((len(centres), points.shape[1]))
    for _ in range(MOST_ITERATIONS):
        FuzzyCentres(centres, identity, fuzziness).memberships(points, weights)
        weights **= fuzziness
        previous, centres = centres, matmul(weights, points.T) / weights.sum(axis=1)[:, None]
        if np.abs(centres - previous).max() < 1e-4:
            break
    return FuzzyCentres(centres, identity, fuzziness)


def self_organising_map(points: Array, count: int, fuzziness: float) -> FuzzyCentres:
    """A batch map of principal components, with Mahalanobis memberships (Amorós, section 2.1).

    The covariance is that of the points about their own units.
    """
    columns = math.ceil(math.sqrt(count)) if len(points) > 1 else count
    places = np.array(np.divmod(np.arange(count), columns)[::-1], float).T
    apart = ((places[:, None] - places) ** 2).sum(axis=2)
    plane = min(len(points), 2)
    spread = (places - places.mean(axis=0)) / np.maximum(places.std(axis=0), 0.5)
    centres = np.tile(points.mean(axis=1), (count, 1))
    centres[:, :plane] += spread[:, :plane] * points[:plane].std(axis=1)
    for radius in np.geomspace(max(columns / 2, 1), 0.3, SOM_EPOCHS):
        labels = nearest_centre(centres, points)
        neighbourhood = np.exp(-apart / (2 * radius**2)) + 1e-12
        sums = np.array([np.bincount(labels, values, count) for values in points]).T
        sizes = neighbourhood @ np.bincount(labels, minlength=count)
        centres = neighbourhood @ sums / sizes[:, None]
    deviations = points - centres[nearest_centre(centres, points)].T
    covariance = deviations @ deviations.T / points.shape[1]
    covariance += (1e-3 * np.trace(covariance) / len(points) + 1e-9) * np.eye(len(points))
    return FuzzyCentres(centres, np.linalg.inv(np.linalg.cholesky(covariance)), fuzziness)
