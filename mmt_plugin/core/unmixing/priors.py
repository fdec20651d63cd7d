"""What window unmixing starts from: preset class signals, and weights for its equations."""

from __future__ import annotations

import numpy as np

from ..window import Array

TIE = 1e-5  # of a class's total contribution
PUREST_SHARE = 0.01
FEWEST_PUREST = 3


def median_signals(design: Array, values: Array) -> Array:
    """The median predictor: each band's median over each class's part of a window.

    From (n, N, K) contributions and (n, N, B) values to (n, K, B) signals.
    """
    count, size, classes = design.shape
    rows = design.astype(np.float32).reshape(-1, classes)
    starts = np.arange(count) * size
    medians = np.empty((count, classes, values.shape[2]))
    for band in range(values.shape[2]):
        plane = np.ascontiguousarray(values[..., band])
        order = np.argsort(plane, axis=1, kind="stable") + starts[:, None]
        ordered, middles = plane.take(order).ravel(), middle_ranks(rows.take(order.T, axis=0))
        medians[..., band] = sum(ordered.take(rank + starts[:, None]) for rank in middles) / 2
    return medians


def middle_ranks(shares: Array) -> list[Array]:
    """Where (N, ...) float32 shares, which are used up, reach just under and just over half."""
    for rank in range(1, len(shares)):
        shares[rank] += shares[rank - 1]
    return [
        (shares[:-1] < shares[-1] * np.float32(share)).sum(axis=0, dtype=np.int16)
        for share in (0.5 - TIE, 0.5 + TIE)
    ]


def purest_signals(contributions: Array, values: Array) -> Array:
    """Amorós's prototypes: for each class, the mean of the MI pixels that hold most of it.

    From (K, n) contributions and (B, n) values with gaps to (K, B) signals.
    """
    prototypes = np.zeros((len(contributions), len(values)))
    order = np.argsort(-contributions, axis=1, kind="stable")
    for band, plane in enumerate(values):
        known = ~np.isnan(plane)
        if known.any():
            ranked = order[known[order]].reshape(len(order), -1)
            count = max(FEWEST_PUREST, int(PUREST_SHARE * ranked.shape[1]))
            prototypes[:, band] = plane[ranked[:, :count]].mean(axis=1)
    return prototypes


def similarity_weights(values: Array, valid: Array) -> Array:
    """Alidoost's equation 6 for (n, N, B) windows, scaled to a mean of 1.

    Similarity is exp(-divergence from the centre pixel / the window's mean divergence), and
    distance is 1 + the distance in pixels, so that both are finite at the centre.
    """
    size = values.shape[1]
    side = round(size**0.5)
    shares = np.maximum(values, 1e-6 * np.abs(values).max(axis=2, keepdims=True) + 1e-30)
    shares /= shares.sum(axis=2, keepdims=True)
    centre = shares[:, size // 2, None]
    divergence = ((shares - centre) * np.log(shares / centre)).sum(axis=2) * valid
    count = valid.sum(axis=1, keepdims=True)
    typical = divergence.sum(axis=1, keepdims=True) / count + 1e-12
    distance = np.hypot(*(np.indices((side, side)) - side // 2)).ravel()
    weights = valid * np.exp(-divergence / typical) / (1 + distance)
    return weights * count / weights.sum(axis=1, keepdims=True)
