"""How sharp the adaptive result may be, and how far it can be trusted."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..constants import (
    HALF_BLUR_AT,
    INTERPOLATED_NUGGET,
    JITTER_NUGGET,
    LARGEST_BLUR,
    NEGLIGIBLE_SHIFT,
    NUGGET,
    UNEXPLAINED_NUGGET,
)
from ..filters import Kernel, gaussian
from ..interpolation import cubic_weights
from ..nesting import Nesting
from ..psf.model import BOX_SIGMA, Psf
from .noise import Spectrum
from .optical import five_taps


def response(seen: Psf, ratio: float, unexplained: float, slanted: bool) -> float:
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
    """The fitted PSF less the response."""
    return replace(seen, sigma=math.sqrt(max(seen.sigma**2 - variance / ratio**2, 0)))


def nugget(unexplained: float, interpolated: bool, jitter: float) -> float:
    """How little the balance sharpens the MI itself. Undoing a PSF that is only roughly right
    rings, most of all where the pixels were interpolated before. `jitter` is the share of the
    MI's detail that is error and grows with its contrast.
    """
    return (
        NUGGET
        + UNEXPLAINED_NUGGET * min(unexplained, 0.5)
        + (INTERPOLATED_NUGGET if interpolated else 0)
        + JITTER_NUGGET * jitter**2
    )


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


def unresolved_share(psf: Psf, ratio: float, slope: float) -> float:
    """Variance that interpolation cannot recover, per unit of high-passed MI variance."""
    scene, seen, high_pass, _ = Spectrum.of(psf, ratio, slope)
    measured = seen.sum(axis=(0, 1))
    lost = scene.sum(axis=(0, 1)) - (scene * seen).sum(axis=(0, 1)) / (measured + 1e-2)
    return float(lost.sum() / (measured * high_pass**2).sum())
