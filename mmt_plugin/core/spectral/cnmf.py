"""Coupled non-negative matrix factorisation (Yokoya et al. 2013, section II.B).

X ~ W Hh on the MI's grid and Y ~ R W H on the CI's, with Hh the degraded H. The result is W H.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable

import numpy as np

from ..blas import matmul
from ..window import Array
from .endmembers import extreme_pixels

FLOOR = 1e-7
# The weight of the row that asks abundances to sum to 1, for data scaled to a mean of 1.
SUM_WEIGHT = 0.5
FIRST_ROUNDS = 300
COARSE_STEPS = 150
FINE_STEPS = 200
COUPLED_ROUNDS = 3
ENDMEMBER_STEPS = 100
CHUNK = 8192


def abundances(
    endmembers: Array,
    pixels: Array,
    start: Array | None,
    steps: int,
    checkpoint: Callable[[], None] = lambda: None,
) -> Array:
    """Multiplicative updates of (D, n) abundances, each pixel on its own."""
    count = endmembers.shape[1]
    weight = SUM_WEIGHT * len(endmembers) ** 0.5
    matrix = np.vstack([endmembers, np.full(count, weight)]).astype(np.float32)
    gram = matrix.T @ matrix
    result = (
        np.full((count, pixels.shape[1]), 1 / count, np.float32)
        if start is None
        else np.maximum(start, FLOOR, dtype=np.float32)
    )
    for chunk in (slice(first, first + CHUNK) for first in range(0, pixels.shape[1], CHUNK)):
        checkpoint()
        shares = result[:, chunk].copy()
        wanted = matmul(
            matrix[:-1].T, np.maximum(pixels[:, chunk], 0).astype(np.float32)
        ) + np.float32(weight**2)
        for step in range(steps):
            fitted = (
                matmul(gram, shares)
                if len(matrix) > count / 2
                else matmul(matrix.T, matmul(matrix, shares))
            )
            shares *= np.divide(wanted, fitted, out=fitted)
            if step % 10 == 9:
                np.maximum(shares, FLOOR, out=shares)  # before they turn denormal, and slow
        result[:, chunk] = shares
    return result


def improved_endmembers(endmembers: Array, pixels: Array, shares: Array, steps: int) -> Array:
    """Multiplicative updates of (B, D) endmembers, for (B, n) pixels and (D, n) abundances."""
    wanted, gram = matmul(np.maximum(pixels, 0), shares.T), (matmul(shares, shares.T)).astype(float)
    for _ in range(steps):
        endmembers = np.maximum(endmembers * wanted / (endmembers @ gram + 1e-30), FLOOR)
    return endmembers


def first_endmembers(pixels: Array, count: int, checkpoint: Callable[[], None]) -> Array:
    """(B, D) spectra from the MI alone, starting at its most extreme pixels."""
    endmembers = np.maximum(pixels[:, extreme_pixels(pixels, count)], FLOOR)
    shares = abundances(endmembers, pixels, None, COARSE_STEPS, checkpoint)
    for _ in range(FIRST_ROUNDS):
        endmembers = improved_endmembers(endmembers, pixels, shares, 1)
        shares = abundances(endmembers, pixels, shares, 1, checkpoint)
    return endmembers


def coupled_endmembers(endmembers: Array, samples: Sequence[tuple[Array, Array]]) -> Array:
    """Refit to patches of degraded fine abundances and MI values, which may have gaps."""
    shares, pixels = (
        np.hstack([part.reshape(len(part), -1) for part in parts]) for parts in zip(*samples)
    )
    known = ~np.isnan(shares[0]) & ~np.isnan(pixels).any(axis=0)
    return improved_endmembers(endmembers, pixels[:, known], shares[:, known], ENDMEMBER_STEPS)
