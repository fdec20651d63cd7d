"""Many small positive-definite systems at once.

The system's index is the last axis, so each step is one long vector operation. That is several
times faster than LAPACK called per matrix, and one factorisation serves every band.
"""

from __future__ import annotations

import numpy as np

from ..window import Array

SINGULAR_PIVOT = 1e-6  # of the diagonal; contributions carry float32 rounding


def factorise(matrices: Array, least_pivot: float = SINGULAR_PIVOT) -> tuple[Array, Array]:
    """Lower factors of (K, K, n) matrices, and which of the n are singular."""
    size = len(matrices)
    lower = np.zeros(matrices.shape, np.result_type(matrices, np.float32))
    singular = np.zeros(matrices.shape[-1], bool)
    for j in range(size):
        column = matrices[j:, j] - np.einsum("ikn,kn->in", lower[j:, :j], lower[j, :j])
        failed = column[0] <= least_pivot * matrices[j, j]
        if failed.any():
            singular |= failed
            column[:, failed] = 0
            column[0, failed] = 1
        np.divide(column, np.sqrt(column[0]), out=lower[j:, j])
    return lower, singular


def solve(lower: Array, right: Array) -> Array:
    """The (K, B, n) solutions, from (K, K, n) lower factors and (K, B, n) right-hand sides."""
    x = np.array(right, dtype=lower.dtype, order="C")
    for j in range(len(lower)):
        x[j] -= np.einsum("kn,kbn->bn", lower[j, :j], x[:j])
        x[j] /= lower[j, j]
    for j in reversed(range(len(lower))):
        x[j] -= np.einsum("kn,kbn->bn", lower[j + 1 :, j], x[j + 1 :])
        x[j] /= lower[j, j]
    return x


def invert(lower: Array) -> Array:
    """The (K, K, n) inverses of the matrices that have these lower factors."""
    return solve(lower, np.broadcast_to(np.eye(len(lower))[:, :, None], lower.shape))


def solve_definite(matrices: Array, right: Array) -> Array:
    """(K, n) solutions, for matrices that are known to be regular however badly conditioned."""
    return solve(factorise(matrices, 1e-15)[0], right[:, None])[:, 0]
