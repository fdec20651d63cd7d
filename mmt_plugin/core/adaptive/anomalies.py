"""What stands out of the MI unexplained, such as a fire, is kept apart from the rest.

Kriging undoes the PSF, and would draw a cold ring round a fire. This part is spread with weights
that are never negative instead, which keeps its energy and its place.
"""

from __future__ import annotations

import numpy as np
from scipy.ndimage import maximum_filter

from ..constants import ANOMALY_FOOT, ANOMALY_PEAK
from ..filters import TINY, blur, correlate, local_mean, reach
from ..window import Array

PEAK_REACH = 2
ODD_SIGMA = 0.6
BASE_SIGMA = 1.5
SIGN_SIGMA = 0.9
SHARPENING_ROUNDS = 4
SHARPENING_HALO = reach(SIGN_SIGMA) + 2 * SHARPENING_ROUNDS


def oddness(misfit: Array) -> Array:
    """From 0 to 1: the flanks and tops of the peaks of an (h, w) relative misfit."""
    if misfit.max() <= ANOMALY_PEAK:
        return np.zeros_like(misfit)
    peaks = maximum_filter(misfit, 2 * PEAK_REACH + 1, mode="constant")
    return np.clip(2 * (peaks / ANOMALY_PEAK - 1), 0, 1) * np.clip(misfit / ANOMALY_FOOT - 1, 0, 1)


def above_calm_ground(planes: Array, odd: Array, known: Array) -> Array:
    """Finite (N, h, w) planes, less the mean of the pixels round them that are not odd."""
    # Where no calm ground is near, the little weight that the rest keeps takes over.
    return planes - local_mean(planes, known * (np.float32(1.0001) - odd), BASE_SIGMA)


def sharpened(anomaly: Array, spread: float) -> Array:
    """(h, w) anomalies, drawn together by Richardson-Lucy steps, which keep sign and sum.

    `spread` is the PSF's standard deviation in MI pixels. Where warm and cold lie side by side
    there is an edge, not a spot, and it is left. The outer SHARPENING_HALO is not valid.
    """
    side = min((spread**2 + 1 / 6) / 2, 0.25)  # a sixth is the variance of linear interpolation
    kernel = (side, 1 - 2 * side, side)
    one_signed = blur(anomaly, SIGN_SIGMA) / (blur(np.abs(anomaly), SIGN_SIGMA) + TINY)
    spots = anomaly * one_signed**4
    result = anomaly - spots
    for sign in (1, -1):
        found = seen = np.maximum(sign * spots, 0)
        for _ in range(SHARPENING_ROUNDS):
            found = found * correlate(seen / (correlate(found, kernel) + TINY), kernel)
        result += sign * found
    return result
