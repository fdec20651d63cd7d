"""The extra blur of the default method's detail, and the shift that goes with it."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..constants import (
    HALF_BLUR_AT,
    LARGEST_BLUR,
    NEGLIGIBLE_SHIFT,
)
from ..filters import Kernel, gaussian
from ..interpolation import cubic_weights
from ..nesting import Nesting
from ..psf.model import BOX_SIGMA, Psf
from .optical import five_taps


def extra_blur(seen: Psf, ratio: float, unexplained: float, slanted: bool) -> float:
    """The variance, in CI pixels squared, by which the result is smoother than the CI.

    The fitted PSF's variance is the sensor's plus this one, and coarse data cannot split the sum.
    What is wider than a pixel's footprint goes to the scene as far as the two images show
    different things.
    """
    different = unexplained**2 / (unexplained**2 + HALF_BLUR_AT**2)
    # On a slant, the fit cannot follow a blur that is round on the ground, and so sets no limit.
    beyond = math.inf if slanted else math.sqrt(max(seen.spread**2 - BOX_SIGMA**2, 0)) * ratio
    return min(LARGEST_BLUR * different, beyond, seen.spread * ratio / 2) ** 2


def sensor_psf(seen: Psf, ratio: float, variance: float) -> Psf:
    """The fitted PSF less the extra blur."""
    return replace(seen, sigma=math.sqrt(max(seen.sigma**2 - variance / ratio**2, 0)))


def applied_shift(shift: tuple[float, float], nesting: Nesting) -> tuple[float, float]:
    """A fitted shift, shrunk where it is so small that the CI may be the one that is off.

    What is left over never exceeds a fifth of a CI pixel.
    """
    size = sum((step * axis.ratio) ** 2 for step, axis in zip(shift, nesting))
    share = size**2 / (size**2 + NEGLIGIBLE_SHIFT**4)
    return shift[0] * share, shift[1] * share


def slip(shift: tuple[float, float], nesting: Nesting) -> float:
    """The standard error of the result's place, in CI pixels, after correcting a fitted shift.

    Either image may be the one that was off, and a fitted shift is itself uncertain.
    """
    return min(1.5 * math.hypot(*(step * axis.ratio for step, axis in zip(shift, nesting))), 1.0)


def smoothing_kernel(sigma: float, offset: float, tail: float | None = None) -> Kernel:
    """A filter centred a fraction of a pixel away: a Gaussian, or five taps with this `tail`.

    A negative sigma stands for a negative variance, which sharpens.
    """
    is_gaussian = tail is None and sigma >= 0
    kernel = np.convolve(
        gaussian(sigma) if is_gaussian else five_taps(sigma * abs(sigma), tail or 0),
        cubic_weights(np.arange(-2, 3) - offset),
    )
    return tuple(kernel / kernel.sum())
