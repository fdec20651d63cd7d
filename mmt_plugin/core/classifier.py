"""Fitted classifiers: they turn (D, n) points into labels or memberships."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from .isodata import closeness, nearest_centre, squared_distances
from .window import Array

# Of the mean squared distance to the nearest centre. Very soft classes unmix best.
SOFTNESS = 6.0
LEAST_EXPONENT = -30.0  # smaller weights would be denormal in float32, and slow


class Classifier(Protocol):
    @property
    def centres(self) -> Array:
        """(K, D) typical points of the classes."""

    def labels(self, points: Array) -> Array:
        """Class indices from 0."""

    def memberships(self, points: Array) -> Array:
        """(K, n) shares that sum to 1."""


def softmax(scores: Array) -> Array:
    """Over the first axis, in place."""
    scores -= scores.max(axis=0)
    np.maximum(scores, LEAST_EXPONENT, out=scores)
    np.exp(scores, out=scores)
    scores *= 1 / scores.sum(axis=0)
    return scores


@dataclass(frozen=True)
class NearestCentre:
    """Memberships fall off as exp(-squared distance / temperature)."""

    centres: Array
    temperature: float

    @classmethod
    def around(cls, centres: Array, points: Array) -> NearestCentre:
        spread = squared_distances(centres, points).min(axis=0).mean()
        return cls(centres, float(SOFTNESS * max(spread, 1e-4)))

    def labels(self, points: Array) -> Array:
        return nearest_centre(self.centres, points)

    def memberships(self, points: Array) -> Array:
        scale = self.temperature**-0.5
        return softmax(closeness(self.centres * scale, points * points.dtype.type(scale)))


@dataclass(frozen=True)
class FuzzyCentres:
    """Memberships go as (squared distance) ** (-1 / (fuzziness - 1)), after applying `metric`."""

    centres: Array
    metric: Array
    fuzziness: float

    def labels(self, points: Array) -> Array:
        return nearest_centre(self.centres @ self.metric.T, self.metric @ points)

    def memberships(self, points: Array) -> Array:
        distances = squared_distances(self.centres @ self.metric.T, self.metric @ points)
        scores = np.log(distances + 1e-12) / (1 - self.fuzziness)
        return softmax(scores.astype(points.dtype))


@dataclass(frozen=True)
class GaussianMixture:
    """`whiteners[k]` takes deviations from centre k to unit covariance."""

    centres: Array
    whiteners: Array
    priors: Array

    def labels(self, points: Array) -> Array:
        return self._log_density(points).argmax(axis=0)

    def memberships(self, points: Array) -> Array:
        return softmax(self._log_density(points)).astype(points.dtype)

    def _log_density(self, points: Array) -> Array:
        distances = [
            ((whitener @ (points - centre[:, None])) ** 2).sum(axis=0)
            for centre, whitener in zip(self.centres, self.whiteners)
        ]
        constant = np.log(self.priors) + np.linalg.slogdet(self.whiteners)[1]
        return constant[:, None] - 0.5 * np.array(distances)


@dataclass(frozen=True)
class Forest:
    """A fitted scikit-learn forest."""

    centres: Array
    estimator: Any

    def labels(self, points: Array) -> Array:
        return self.memberships(points).argmax(axis=0)

    def memberships(self, points: Array) -> Array:
        return self.estimator.predict_proba(points.T).T.astype(points.dtype)
