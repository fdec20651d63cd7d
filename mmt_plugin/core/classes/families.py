"""Which of the CI's bands show the same things, judged by their edges."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.sparse.csgraph import connected_components

from ..blas import matmul
from ..filters import TINY, local_mean
from ..gaps import with_whole_pixels, zero_filled
from ..window import Array

RELATED = 0.12  # correlation
LOCAL_SIGMA = 2.0
MOST_PATCHES = 16


def related_bands(patches: Sequence[Array]) -> list[list[int]]:
    """Groups of the bands of (B, h, w) patches, largest first. Constant bands join the first.

    Two bands are related if they change in the same places. Classes found across unrelated ones,
    such as elevation and reflectance, would mix a useless layer into every feature.
    """
    chosen = patches[:: len(patches) // MOST_PATCHES + 1]
    steps = [np.diff(patch, axis=axis) for patch in chosen for axis in (1, 2)]
    steps = [with_whole_pixels(step) for step in steps if step.size]
    sizes = np.hstack([np.abs(step).reshape(len(step), -1) for step in steps] or [[[np.nan]]])
    sizes = sizes[:, ~np.isnan(sizes[0])]
    if sizes.shape[1] < 1000:
        return [list(range(len(patches[0])))]
    scales = np.maximum(np.percentile(sizes, 90, axis=1), sizes.mean(axis=1) / 100) + 1e-30
    signed: list[Array] = []
    unsigned: list[Array] = []
    for step in steps:
        squashed, known = zero_filled(np.tanh(step / scales[:, None, None]).astype(np.float32))
        for planes, found in ((squashed, signed), (np.abs(squashed), unsigned)):
            passed = (planes - local_mean(planes, known[:1], LOCAL_SIGMA)) * known
            found.append(passed.reshape(len(passed), -1))
    linked = (np.abs(_correlations(signed)) > RELATED) | (_correlations(unsigned) > RELATED)
    labels, varies = connected_components(linked)[1], sizes.any(axis=1)
    main = np.bincount(labels, varies).argmax()
    labels[~varies] = main
    groups = [np.flatnonzero(labels == label).tolist() for label in dict.fromkeys([main, *labels])]
    return groups[:1] + sorted(groups[1:], key=len, reverse=True)


def _correlations(parts: Sequence[Array]) -> Array:
    samples = np.hstack(parts)
    samples /= np.linalg.norm(samples, axis=1, keepdims=True) + TINY
    return matmul(samples, samples.T)
