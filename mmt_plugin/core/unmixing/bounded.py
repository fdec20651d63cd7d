"""Bounded least squares for many small systems at once, by block principal pivoting.

All variables that break the optimality conditions change sides together, which usually ends in
a few steps. A system that stops improving changes one variable a step, which always ends.
"""

from __future__ import annotations

import numpy as np

from ..window import Array
from . import cholesky

PATIENCE = 3
TOLERANCE = 1e-10


def solve_bounded(
    hessians: Array, right: Array, lower: Array | float, upper: Array | float, free_solution: Array
) -> Array:
    """Minimise x'Hx/2 - right'x within bounds, for (K, K, n) Hessians and (K, n) right sides.

    `free_solution` is the minimum without bounds. Bounds are numbers, or one for each system.
    """
    size, count = right.shape
    low, high = (np.broadcast_to(bound, count) for bound in (lower, upper))
    x = free_solution.copy()
    side = (x > high).astype(np.int8) - (x < low)
    todo = np.flatnonzero(side.any(axis=0))
    fewest, patience = np.full(count, size + 1), np.full(count, PATIENCE)
    diagonal = np.arange(size)
    for _ in range(100 * size):
        if not len(todo):
            break
        matrix, wanted, held = hessians.take(todo, 2), right[:, todo], side[:, todo]
        free = held == 0
        fixed = np.where(free, 0, np.where(held > 0, high[todo], low[todo]))
        reduced = matrix * (free[:, None] & free)
        reduced[diagonal, diagonal] += ~free
        rest = np.where(free, wanted - np.einsum("ijn,jn->in", matrix, fixed), fixed)
        x[:, todo] = trial = cholesky.solve_definite(reduced, rest)

        gradient = np.einsum("ijn,jn->in", matrix, trial) - wanted
        slack = TOLERANCE * np.abs(trial).max(axis=0)
        moved = (trial > high[todo] + slack).astype(np.int8) - (trial < low[todo] - slack)
        wrong = (moved != 0) | (held * gradient > TOLERANCE * np.abs(wanted).max(axis=0))
        number = wrong.sum(axis=0)
        patience[todo] = np.where(number < fewest[todo], PATIENCE, patience[todo] - 1)
        fewest[todo] = np.minimum(number, fewest[todo])
        wrong &= (patience[todo] >= 0) | (np.cumsum(wrong, axis=0) == number)
        side[:, todo] = np.where(wrong, moved, held)
        todo = todo[number > 0]
    return np.clip(x, low, high)
