"""The filters of an optical pair, predicted from its statistics by a small network.

Each of the MI's Q components gets a gain and a symmetric 5 x 5 filter for its detail. The residual
is kriged through the fitted PSF less a predicted variance. `scripts/train_filters.py` makes the
network's weights.
"""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..filters import local_mean
from ..gaps import zero_filled
from ..psf.model import Psf
from ..window import Array
from .model import AdaptiveModel

WEIGHTS = Path(__file__).with_name("optical_filters.json")
OCTAVES = (0.5, 1.0)  # sigmas, in CI pixels
MOST_PATCHES = 12
USUAL_SIGMA = 0.49  # MI pixels; an MTF of 0.3 at the Nyquist frequency
# What the training pairs span.
LARGEST_RATIO, MOST_UNEXPLAINED = 6.5, 0.3
FARTHEST = 3.0  # standard deviations of a statistic from its mean in training


class Filters(NamedTuple):
    """Variances are in CI pixels squared, and a negative one sharpens."""

    sensor_variance: float
    """The part of the fitted PSF's variance that is not the sensor's."""
    gains: Array
    variances: Array
    tails: Array
    """(Q,) each. A tail is the weight of a filter's outermost taps."""

    @classmethod
    def of(cls, outputs: Array) -> Filters:
        """From the network's (Q, 4) outputs. The leading component decides for the sensor."""
        gains, variances, tails, sensor = outputs.T
        return cls(float(sensor[0]), 1 + gains, variances, tails / 10)


def five_taps(variance: float, tail: float) -> tuple[float, ...]:
    """The symmetric kernel that sums to 1 and has this second moment."""
    side = variance / 2 - 4 * tail
    return tail, side, 1 - 2 * (side + tail), side, tail


def spectral_slopes(patches: Sequence[Array]) -> Array:
    """(N,) log ratios of the amplitudes in the two finest octaves, from (N, h, w) patches."""
    amplitudes = np.zeros((len(OCTAVES), len(patches[0])))
    for patch in patches[:: len(patches) // MOST_PATCHES + 1]:
        filled, known = zero_filled(patch)
        levels = np.array([filled, *(local_mean(filled, known, sigma) for sigma in OCTAVES)])
        amplitudes += (np.abs(np.diff(levels, axis=0)) * known).sum(axis=(2, 3))
    return np.diff(np.log(amplitudes + 1e-30), axis=0)[0]


def statistics(
    model: AdaptiveModel,
    psfs: Sequence[tuple[Psf, float]],
    nominal: float | None,
    ratio: float,
    slopes: Sequence[float],
) -> Array:
    """The network's (Q, S) inputs, which are free of units.

    Parameters
    ----------
    psfs : the fitted PSF and unexplained share of these bands, then those of any other bands
    nominal : the sensor's own sigma in MI pixels, if it is known
    slopes : the `spectral_slopes` of the CI's leading components
    """

    def narrower(sigma: float, fitted: Psf) -> float:
        """A PSF seems narrower than it is where the CI is blurry."""
        return math.tanh(ratio**2 * (sigma**2 - fitted.spread**2))

    (psf, unexplained), (best, least) = psfs[0], min(psfs, key=lambda own: own[1])
    active = model.active
    shared = [
        math.log(ratio),
        psf.spread,
        psf.shape == "box",
        math.exp(-((psf.sigma / 0.12) ** 2)),
        narrower(USUAL_SIGMA, psf),
        narrower(USUAL_SIGMA, best),
        nominal is not None,
        narrower(nominal, psf) if nominal else 0,
        math.log(unexplained + 0.002),
        math.log(least + 0.002),
        min(ratio * math.hypot(*psf.shift), 0.5),
        len(slopes) == 1,
        slopes[0],
        sum(slopes) / len(slopes),
    ]
    each = [
        np.arange(len(active)) == 0,
        model.explained[active],
        np.log(1.005 - model.explained[active]),
        model.gains[active],
    ]
    return np.hstack([np.tile(np.array(shared, float), (len(active), 1)), np.array(each, float).T])


def network(weights: Mapping[str, Array], inputs: Array) -> tuple[Array, Array]:
    """For (n, S) statistics, the (n, 4) outputs and the hidden layer's values."""
    scaled = np.clip((inputs - weights["mean"]) / weights["spread"], -FARTHEST, FARTHEST)
    hidden = np.tanh(scaled @ weights["first"] + weights["first_bias"])
    return hidden @ weights["second"] + weights["second_bias"], hidden


def predicted_filters(inputs: Array) -> Filters:
    """From the (Q, S) `statistics` of a pair."""
    return Filters.of(network(_weights(), inputs)[0])


@cache
def _weights() -> dict[str, Array]:
    stored = json.loads(WEIGHTS.read_text(encoding="utf-8"))["weights"]
    return {name: np.array(values) for name, values in stored.items()}
