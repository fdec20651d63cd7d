"""Linear spectral mixing: find the pure spectra, and each pixel's fractions of them."""

from __future__ import annotations

import numpy as np

from ..blas import matmul
from ..components import Projection
from ..unmixing import cholesky
from ..unmixing.bounded import solve_bounded
from ..window import Array

MOST_SWEEPS = 20
BATCH_VALUES = 400_000


def mixing_space(pixels: Array, count: int) -> Projection:
    """The count - 1 leading components of (B, n) pixels, unscaled so that mixtures stay linear."""
    mean = pixels.mean(axis=1)
    variances, vectors = np.linalg.eigh(np.atleast_2d(np.cov(pixels)))
    kept = np.flatnonzero(variances > 1e-11 * max(variances[-1], mean @ mean))[::-1][: count - 1]
    return Projection(mean, vectors[:, kept].T / np.sqrt(max(variances[-1], 1e-300)))


def extreme_pixels(points: Array, count: int) -> list[int]:
    """Successive projections: each next point is the farthest from the span of those before."""
    rest, chosen = points.astype(float), []
    for _ in range(count):
        lengths = (rest**2).sum(axis=0)
        chosen.append(int(lengths.argmax()))
        direction = rest[:, chosen[-1]] / np.sqrt(lengths.max() + 1e-300)
        rest = rest - np.outer(direction, direction @ rest)
    return chosen


def barycentric(corners: Array, points: Array) -> Array:
    """Unbounded fractions of (D, n) points in the simplex with (D, D + 1) corners."""
    return np.linalg.solve(_lifted(corners), _lifted(points))


def largest_simplex(points: Array) -> list[int]:
    """N-FINDR: the D + 1 of the (D, n) points that enclose the most volume."""
    chosen = extreme_pixels(_lifted(points), len(points) + 1)
    for _ in range(MOST_SWEEPS * len(chosen)):
        # Swapping a corner for a point multiplies the volume by that point's coordinate.
        growth = np.abs(barycentric(points[:, chosen], points))
        corner, point = np.unravel_index(growth.argmax(), growth.shape)
        if growth[corner, point] < 1 + 1e-9:
            break
        chosen[int(corner)] = int(point)
    return chosen


def _lifted(points: Array) -> Array:
    return np.vstack([np.ones(points.shape[1]), points])


def fully_constrained(endmembers: Array, pixels: Array) -> tuple[Array, Array]:
    """(K, n) fractions that are non-negative and sum to 1, and the RMS error of each pixel.

    With D the (K, B) endmembers less the pixel, the u >= 0 that minimises |D'u|^2 + (sum u - 1)^2
    is a multiple of the best fractions. So one bounded solve meets both constraints exactly.
    """
    centre = endmembers.mean(axis=0)
    scale = np.linalg.norm(endmembers - centre, axis=1).max()
    corners = (endmembers - centre) / scale
    fractions = np.empty((len(endmembers), pixels.shape[1]))
    step = max(BATCH_VALUES // len(endmembers) ** 2, 256)
    for batch in (slice(start, start + step) for start in range(0, pixels.shape[1], step)):
        points = (pixels[:, batch] - centre[:, None]) / scale
        cross = matmul(corners, points)
        hessians = (
            (corners @ corners.T)[..., None] - cross - cross[:, None] + (points**2).sum(axis=0) + 1
        )
        ones = np.ones_like(cross)
        free = cholesky.solve_definite(hessians, ones)
        found = solve_bounded(hessians, ones, 0, np.inf, free)
        fractions[:, batch] = found / found.sum(axis=0)
    return fractions, np.sqrt(((matmul(endmembers.T, fractions) - pixels) ** 2).mean(axis=0))
