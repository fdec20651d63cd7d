"""ISODATA with a fixed number of classes, as Zhukov et al. (1999) use it in section V.A."""

from __future__ import annotations

import numpy as np

from ..blas import matmul
from ..window import Array

SETTLED_SHARE = 0.001
MOST_ITERATIONS = 100


def squared_distances(centres: Array, points: Array) -> Array:
    """The (K, n) squared distances between (K, D) centres and (D, n) points."""
    squares = (centres**2).sum(axis=1)[:, None] + (points**2).sum(axis=0)
    return np.maximum(squares - matmul(2 * centres, points), 0)


def nearest_centre(centres: Array, points: Array) -> Array:
    """For each of (D, n) points, the index of the nearest of (K, D) centres."""
    lifted = np.vstack([points, np.ones(points.shape[1])])
    scores = matmul(np.column_stack([2 * centres, -(centres**2).sum(axis=1)]), lifted)
    # As argmax, which is several times slower across rows: the first best has the highest mark.
    marks = np.arange(len(centres))[::-1, None].astype(np.min_scalar_type(len(centres)))
    best = ((scores == scores.max(axis=0)).view(np.uint8) * marks).max(axis=0)
    return len(centres) - 1 - best.astype(np.intp)


def seed_centres(points: Array, count: int, rng: np.random.Generator) -> Array:
    """k-means++ seeds among (D, n) points; fewer than `count` if they have fewer values."""
    centres = [points[:, rng.integers(points.shape[1])]]
    distance = np.full(points.shape[1], np.inf)
    while len(centres) < count:
        distance = np.minimum(distance, ((points - centres[-1][:, None]) ** 2).sum(axis=0))
        if distance.max() < 1e-12:
            break
        running = np.cumsum(distance)
        centres.append(points[:, np.searchsorted(running, rng.random() * running[-1])])
    return np.array(centres)


def isodata(points: Array, centres: Array) -> Array:
    """Refine (K, D) centres on (D, n) points, and order them by their first coordinate."""
    count = len(centres)
    labels = np.full(points.shape[1], -1)
    for _ in range(MOST_ITERATIONS):
        previous, labels = labels, nearest_centre(centres, points)
        sizes = np.bincount(labels, minlength=count)
        for empty in np.flatnonzero(sizes == 0):
            _split_most_populated(points, labels, empty)
            sizes = np.bincount(labels, minlength=count)
        sums = np.array([np.bincount(labels, values, count) for values in points]).T
        centres = np.where(sizes[:, None] > 0, sums / np.maximum(sizes, 1)[:, None], centres)
        if (labels != previous).mean() < SETTLED_SHARE:
            break
    return centres[np.argsort(centres[:, 0], kind="stable")]


def _split_most_populated(points: Array, labels: Array, empty: int) -> None:
    """Give `empty` half of the largest class that has any spread, cut across its widest axis."""
    for donor in np.argsort(-np.bincount(labels), kind="stable"):
        members = np.flatnonzero(labels == donor)
        if len(members) < 2:
            return
        values = points[points[:, members].var(axis=1).argmax(), members]
        if np.ptp(values) > 0:
            labels[members[values > values.mean()]] = empty
            return


def remove_isolated(labels: Array) -> Array:
    """Give a pixel with no like neighbour the commonest class of its 3 x 3 block.

    Labels are floats with NaN gaps. The outer ring only serves as neighbours, and is dropped.
    """
    height, width = labels.shape[0] - 2, labels.shape[1] - 2
    offsets = [(i, j) for i in range(3) for j in range(3) if (i, j) != (1, 1)]
    around = np.stack([labels[i : i + height, j : j + width] for i, j in offsets])
    cleaned = labels[1:-1, 1:-1].copy()
    lone = ~(around == cleaned).any(axis=0) & ~np.isnan(cleaned) & ~np.isnan(around).all(axis=0)
    candidates = np.sort(around[:, lone], axis=0)
    votes = (candidates[:, None] == candidates).sum(axis=1)
    cleaned[lone] = np.take_along_axis(candidates, votes.argmax(axis=0)[None], 0)[0]
    return cleaned
