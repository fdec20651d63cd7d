"""A date's own blur and shift, by Gauss-Newton steps from the sensor's usual PSF."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..blas import matmul
from ..filters import TINY, local_mean
from ..nesting import Nesting
from ..psf.model import Psf
from ..window import Array, Window

HIGH_PASS = 1.5  # MI pixels; the jitter of gridded pixels fills the finer scales
# What a departure from the usual variance, and from the usual shift, costs in the logarithm of the
# unexplained share, for each unit squared.
PRIOR = np.array([1.2, 0.25, 0.25])
UNEXPLAINED_PRIOR = (
    40.0  # a change that the fine dates do not show, such as a flood, passes for blur
)
STEP, SETTLED, MOST_STEPS = 0.03, 0.004, 8
LIMITS = np.array([[0, -1.5, -1.5], [1.7, 1.5, 1.5]])


class Patch(NamedTuple):
    """One piece of ground: a fine image on cells that nest in the MI's pixels, and the MI."""

    cells: Array
    """(B + 1, H, W): the bands times the share of each cell that has data, and that share."""
    values: Array
    """(B, h, w)"""
    weight: Array
    """(h, w)"""
    nesting: Nesting


def refined_psf(patches: Sequence[Patch], usual: Psf, free: Sequence[bool]) -> tuple[Psf, float]:
    """The PSF through which the fine bands best explain the MI's detail, and the share explained.

    It changes continuously with the data, so a smooth series gets a smooth PSF. `free` says which
    of the variance, the shift down and the shift right may move.
    """
    measured = np.hstack([_high_passed(np.nan_to_num(own.values), own.weight) for own in patches])
    measured /= np.linalg.norm(measured, axis=1, keepdims=True) + 1e-30
    moving, start = np.flatnonzero(free), np.array([usual.sigma**2, *usual.shift])

    def psf_at(point: Array) -> Psf:
        variance, down, right = point.tolist()
        return replace(usual, sigma=math.sqrt(variance), shift=(down, right))

    def residuals(point: Array) -> Array:
        seen = np.hstack([_high_passed(_seen(own, psf_at(point)), own.weight) for own in patches])
        gram = matmul(seen, seen.T)
        gram += np.diag(1e-4 * np.diag(gram) + 1e-30)
        return measured - matmul(np.linalg.solve(gram, matmul(seen, measured.T)).T, seen)

    point, rest = start, residuals(start)
    for _ in range(MOST_STEPS if len(moving) else 0):
        scale = 1 / np.sqrt(len(rest) * ((rest**2).sum(axis=1, keepdims=True) + 1e-4))
        trials = (residuals(point + STEP * np.eye(3)[index]) for index in moving)
        slopes = np.array([((own - rest) * scale).ravel() / STEP for own in trials])
        prior = PRIOR * (1 + UNEXPLAINED_PRIOR * (rest**2).sum(axis=1).mean() ** 2)
        gradient = slopes @ (rest * scale).ravel() + (prior * (point - start))[moving]
        step = np.zeros(3)
        step[moving] = -np.linalg.solve(slopes @ slopes.T + np.diag(prior[moving]), gradient)
        before, point = point, np.where(free, np.clip(point + step, *LIMITS), start)
        rest = residuals(point)
        if np.abs(point - before).max() < SETTLED:
            break
    return psf_at(point), float(1 - (rest**2).sum(axis=1).mean())


def _seen(patch: Patch, psf: Psf) -> Array:
    (height, width), (rows, columns) = patch.weight.shape, patch.cells.shape[1:]
    operator = psf.degrade(patch.nesting, Window(0, height, 0, width))
    sums = operator.limited(Window(0, rows, 0, columns))(patch.cells)
    return sums[:-1] / (sums[-1] + TINY)


def _high_passed(values: Array, weight: Array) -> Array:
    detail = (values - local_mean(values, weight, HIGH_PASS)) * np.sqrt(weight)
    return detail.reshape(len(values), -1).astype(float)
