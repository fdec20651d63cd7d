"""Tell uniform ground, such as open sea, from ground that a fit can learn from."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..components import CONSTANT_BAND
from ..constants import UNIFORM, UNIFORM_APART
from ..filters import local_mean, reach
from ..gaps import zero_filled
from ..window import Array

SIGMA = 2.0  # pixels, of the local mean and of the window of the variance
HALO = 2 * reach(SIGMA)
TOP = 99.5  # percentile of the local variance that stands for varied ground
EVEN = 10.0  # a band whose top is under so many medians is the same everywhere, and tells nothing
WHITE = 0.25  # correlation of neighbouring pixels' detail, under which it is mostly noise


def local_variance(values: Array) -> Array:
    """Of each high-passed band of a (B, h, w) image, with NaN in its gaps."""
    filled, known = zero_filled(values.astype(float))
    detail = filled - local_mean(filled, known, SIGMA)
    detail[np.abs(detail) < CONSTANT_BAND * np.abs(filled)] = 0
    return np.where(known, local_mean(detail**2, known, SIGMA), np.nan)


def uniform_limits(variances: Array) -> Array | None:
    """From (B, n) local variances, the (B,) limits of uniform ground; None unless most is so."""
    variances = variances[:, ~np.isnan(variances).any(axis=0)]
    if not variances.size:
        return None
    middle, top = np.percentile(variances, [50, TOP], axis=1)
    limits = np.where(top > EVEN * middle, UNIFORM * top, np.inf)
    flat = is_uniform(variances, limits)
    if not 0.5 < flat.mean() < 1:
        return None
    # Glint raises the limits into ordinary ground, whose two parts then differ little.
    low, high = (np.median(variances[:, where], axis=1) for where in (flat, ~flat))
    return limits if (high > UNIFORM_APART * low).any() else None


def is_uniform(variances: Array, limits: Array) -> Array:
    """Where all of the (B, ...) local variances are under their limits."""
    return np.asarray(~(np.moveaxis(variances, 0, -1) > limits).any(axis=-1))


def is_mostly_noise(patches: Sequence[Array]) -> bool:
    """Whether most of these (B, h, w) patches show no structure in any band."""

    def structured(patch: Array) -> bool:
        filled, known = zero_filled(patch)
        detail = (filled - local_mean(filled, known, SIGMA)) * known
        products = (detail[:, 1:] * detail[:, :-1]).sum(axis=(1, 2))
        return bool((products > WHITE * (detail**2).sum(axis=(1, 2))).any())

    return 2 * sum(map(structured, patches)) < len(patches)
