"""Keep a few odd pixels from steering what is estimated for a whole scene."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy.ndimage import binary_propagation

from .blas import matmul
from .constants import BOLD_BUT_EXPLAINED, FAR, FLANK, HIGH_PASS, ORDINARY, OUTLYING, UNRELATED_BAND
from .filters import local_mean
from .gaps import zero_filled
from .window import Array

LOCAL_SIGMA = 0.7
FLAT = 0.01  # of the liveliest places' activity


def within_bulk(pixels: Array) -> Array:
    """Which of (bands, n) pixels lie near the bulk in every band. Gaps count as near."""
    near = np.ones(pixels.shape[1], bool)
    for band in pixels:
        known = band[~np.isnan(band)]
        low, high = np.percentile(known, [5, 95]) if len(known) else (0, 0)
        if high > low:
            near &= ~((band < low - FAR * (high - low)) | (band > high + FAR * (high - low)))
    # Many such pixels are a landscape of their own.
    return near if near.mean() > 0.9 else np.ones_like(near)


def outliers(patches: Sequence[tuple[Array, Array, Array]]) -> list[Array]:
    """Where the two images disagree far more than elsewhere: fires, clouds' edges, glint.

    Each patch has (F, h, w) features of the CI and (B, h, w) values, both on the MI's grid, with an
    (h, w) weight between them. Each gets an (h, w) mask.
    """
    shapes = [weight.shape for _, weight, _ in patches]
    passed = [_passed(*patch) for patch in patches]
    features, weight, targets = (np.hstack(parts) for parts in zip(*passed))
    weight, used = weight[0], weight[0] > 0.1

    def by_patch(flat: Array) -> list[Array]:
        ends = np.cumsum([math.prod(shape) for shape in shapes])[:-1]
        return [part.reshape(shape) for part, shape in zip(np.split(flat, ends), shapes)]

    def energy(planes: Array) -> Array:
        squares = zip(by_patch((planes**2).sum(axis=0)), by_patch(weight))
        return np.concatenate([local_mean(*part, LOCAL_SIGMA).ravel() for part in squares])

    if used.sum() < 4 * len(features):
        return by_patch(np.zeros_like(used))
    targets /= np.percentile(np.abs(targets[:, used]), 90, axis=1)[:, None] + 1e-30
    np.clip(targets, -1e6, 1e6, out=targets)
    fine, coarse = energy(features), energy(targets)
    # Open water is flat in both images, and would make all land look odd.
    activity = np.sqrt(fine * coarse)
    lively = used & (activity >= FLAT * np.percentile(activity[used], 97))

    def relative(values: Array) -> Array:
        return np.minimum(values / (np.percentile(values[lively], ORDINARY) + 1e-12), 1e30)

    oddness = np.maximum(relative(fine), relative(coarse))
    for _ in range(2):
        weighed = features * (weight / (1 + (oddness / 4) ** 2))
        gram = matmul(weighed, features.T)
        gram += (0.01 * np.trace(gram) / len(gram) + 1e-30) * np.eye(len(gram))
        predicted = matmul(np.linalg.solve(gram, matmul(weighed, targets.T)).T, features)
        misfit = energy(targets - predicted)
        oddness = relative(misfit)
    suspect = used & (misfit > BOLD_BUT_EXPLAINED * coarse)
    tops, flanks = (by_patch(suspect & (oddness > limit)) for limit in (OUTLYING, FLANK))
    return [binary_propagation(top, np.ones((3, 3)), flank) for top, flank in zip(tops, flanks)]


def related_bands(patches: Sequence[tuple[Array, Array, Array]]) -> Array:
    """The indices of the bands of which the features explain more than chance; else of all.

    The patches are as for `outliers`. The largest values are held down, so that no fire decides.
    """
    every = np.arange(len(patches[0][2]))
    if len(every) == 1:
        return every
    features, weight, targets = (np.hstack(own) for own in zip(*(_passed(*p) for p in patches)))
    used = weight[0] > 0.1
    if used.sum() < 4 * len(features):
        return every
    features, targets = features[:, used], targets[:, used]
    for table in (features, targets):
        limit = FAR * np.percentile(np.abs(table[:, :: len(table[0]) // 2000 + 1]), 95, axis=1)
        np.clip(table, -limit[:, None], limit[:, None], out=table)
    gram, cross = matmul(features, features.T), matmul(features, targets.T)
    gram += (1e-4 * np.trace(gram) / len(gram) + 1e-30) * np.eye(len(gram))
    shares = (cross * np.linalg.solve(gram, cross)).sum(axis=0) / (
        (targets**2).sum(axis=1) + 1e-300
    )
    related = shares - 2 * len(features) / used.sum() > UNRELATED_BAND
    return every[related] if related.any() else every


def _passed(features: Array, weight: Array, values: Array) -> tuple[Array, Array, Array]:
    filled, known = zero_filled(values.astype(float))
    weight = np.where(np.isnan(features[0]), 0, weight) * known.max(axis=0)
    features = np.nan_to_num(features.astype(float))
    features -= local_mean(features, weight, HIGH_PASS)
    targets = (filled - local_mean(filled, known * weight, HIGH_PASS)) * known
    # What rounding leaves of a constant band is no detail.
    targets[np.abs(targets) < 1e-9 * np.abs(filled)] = 0
    size = weight.size
    return features.reshape(-1, size), weight.reshape(1, size), targets.reshape(-1, size)
