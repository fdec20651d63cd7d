"""Fitted classifiers: they turn (D, n) points into labels or memberships."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from ..blas import matmul, spaced_rows
from ..constants import SOFTNESS
from ..window import Array
from .isodata import nearest_centre, squared_distances

FARTHEST = 100.0  # standard deviations; keeps the powers within float32
LEAST_EXPONENT = -30.0  # smaller weights would be denormal in float32, and slow


class Classifier(Protocol):
    """What stage 1 needs of any fitted classifier."""

    @property
    def centres(self) -> Array:
        """(K, D) typical points of the classes."""

    def labels(self, points: Array) -> Array:
        """Class indices from 0."""

    def memberships(self, points: Array, out: Array) -> Array:
        """(K, n) shares that sum to 1, written into `out`."""


def softmax(scores: Array, out: Array) -> Array:
    """Turn (K, n) logarithms of weights into shares that sum to 1, written into `out`."""
    np.maximum(scores - scores.max(axis=0), LEAST_EXPONENT, out=out)
    np.exp(out, out=out)
    out *= 1 / out.sum(axis=0)
    return out


@dataclass(frozen=True)
class NearestCentre:
    """Memberships go as (1 + squared distance / temperature) ** -4.

    That unmixes as well as a Gaussian, and costs a quarter as much.
    """

    centres: Array
    temperature: float

    @classmethod
    def around(cls, centres: Array, points: Array) -> NearestCentre:
        """From (K, D) centres, as soft as suits the spread of (D, n) points about them."""
        spread = squared_distances(centres, points).min(axis=0).mean()
        return cls(centres, float(SOFTNESS * max(spread, 1e-4)))

    def labels(self, points: Array) -> Array:
        """The (n,) index of each point's class, from 0."""
        return nearest_centre(self.centres, points)

    def memberships(self, points: Array, out: Array) -> Array:
        """Write the (K, n) shares of the classes into `out`, and return it."""
        terms = spaced_rows(len(points) + 2, points.shape[1], points.dtype)
        terms[0], terms[2:] = 1, points
        np.einsum("dn,dn->n", points, points, out=terms[1])
        if terms[1].max(initial=0) > FARTHEST**2:
            near = np.clip(points, -FARTHEST, FARTHEST, out=terms[2:])
            np.einsum("dn,dn->n", near, near, out=terms[1])
        matmul(self._quadratic.astype(points.dtype), terms, out)
        np.square(out, out=out)
        np.square(out, out=out)
        np.divide(1, out, out=out)
        out *= 1 / out.sum(axis=0)
        return out

    @cached_property
    def _quadratic(self) -> Array:
        """Takes (1, |x|^2, x) to 1 + squared distance / temperature."""
        constant = self.temperature + (self.centres**2).sum(axis=1)
        return (
            np.column_stack([constant, np.ones_like(constant), -2 * self.centres])
            / self.temperature
        )


@dataclass(frozen=True)
class FuzzyCentres:
    """Memberships go as (squared distance) ** (-1 / (fuzziness - 1)), after applying `metric`."""

    centres: Array
    metric: Array
    fuzziness: float

    def labels(self, points: Array) -> Array:
        """The (n,) index of each point's class, from 0."""
        return nearest_centre(self.centres @ self.metric.T, matmul(self.metric, points))

    def memberships(self, points: Array, out: Array) -> Array:
        """Write the (K, n) shares of the classes into `out`, and return it."""
        distances = squared_distances(self.centres @ self.metric.T, matmul(self.metric, points))
        return softmax(np.log(distances + 1e-12) / (1 - self.fuzziness), out)


@dataclass(frozen=True)
class GaussianMixture:
    """`whiteners[k]` takes deviations from centre k to unit covariance."""

    centres: Array
    whiteners: Array
    priors: Array

    def labels(self, points: Array) -> Array:
        """The (n,) index of each point's class, from 0."""
        return self._log_density(points).argmax(axis=0)

    def memberships(self, points: Array, out: Array) -> Array:
        """Write the (K, n) shares of the classes into `out`, and return it."""
        return softmax(self._log_density(points), out)

    def _log_density(self, points: Array) -> Array:
        distances = [
            ((matmul(whitener, points - centre[:, None])) ** 2).sum(axis=0)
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
        """The (n,) index of each point's class, from 0."""
        return self.estimator.predict(points.T)

    def memberships(self, points: Array, out: Array) -> Array:
        """Write the (K, n) shares of the classes into `out`, and return it."""
        out[...] = self.estimator.predict_proba(points.T).T
        return out
