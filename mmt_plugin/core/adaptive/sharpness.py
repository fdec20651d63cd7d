"""How sharp the adaptive result may be, and how far it can be trusted."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..filters import Kernel, gaussian
from ..interpolation import NUGGET, cubic_weights
from ..nesting import Nesting
from ..psf.model import BOX_SIGMA, Psf
from .noise import Spectrum

# In CI pixels.
LARGEST_BLUR = 0.78
WEAK_COMPONENT_BLUR = 1.0
NEGLIGIBLE_SHIFT = 0.35

HALF_BLUR_AT = 0.03  # unexplained share
# In MI pixels: a sensor with an MTF of 0.35 at the Nyquist frequency, and a mere average.
USUAL_SIGMA, PLAIN_BOX = 0.46, 0.1
# By ratio, the CI's share of a PSF that is narrower than usual. A large ratio hides it.
RATIOS, CI_SHARES = (2.0, 3.0), (0.4, 0.0)
JITTER_NUGGET = 0.5
# Standard errors: of a fitted sigma, at no unexplained share and for each unit of it; and of the
# variance that `response` gives.
SIGMA_ERROR, RULE_ERROR = (0.02, 0.5), 0.2
# Of what the CI cannot explain, power falls as frequency to this power. The variation inside hard
# classes is rougher.
SPECTRAL_SLOPE, SLOPE_INSIDE_CLASSES = 2.0, 1.6


def response(seen: Psf, ratio: float, unexplained: float, slanted: bool) -> float:
    """The variance, in CI pixels squared, by which the result is smoother than the CI.

    The fitted PSF's variance is the sensor's plus this one, and coarse data cannot split the sum.
    What is wider than a pixel's footprint goes to the scene as far as the two images show
    different things. What is narrower than sensors are shows a CI that is blurrier than the result
    should be, and then the response is negative: it sharpens.
    """
    different = unexplained**2 / (unexplained**2 + HALF_BLUR_AT**2)
    # On a slant, the fit cannot follow a blur that is round on the ground, and so sets no limit.
    beyond = math.inf if slanted else math.sqrt(max(seen.spread**2 - BOX_SIGMA**2, 0)) * ratio
    blur = min(LARGEST_BLUR * different, beyond, seen.spread * ratio / 2)
    if seen.sigma < PLAIN_BOX:
        return blur**2
    share = float(np.interp(ratio, RATIOS, CI_SHARES))
    return blur**2 - (1 - different) * share * ratio**2 * max(USUAL_SIGMA**2 - seen.spread**2, 0)


def given_sensor(
    variance: float, sigma: float, seen: Psf, ratio: float, unexplained: float
) -> float:
    """The `variance` of `response`, less the CI's own blur where the sensor's `sigma` shows it.

    The fitted PSF less the sensor's measures that variance, the less exactly the larger the ratio.
    """
    measured = (seen.spread**2 - sigma**2) * ratio**2
    error = 2 * sigma * ratio**2 * (SIGMA_ERROR[0] + SIGMA_ERROR[1] * unexplained)
    if measured > -error:
        return variance
    step = (measured - variance) * RULE_ERROR**2 / (RULE_ERROR**2 + error**2)
    return variance + float(np.clip(step, -2 * RULE_ERROR, 0))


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
        + 0.015 * min(unexplained, 0.5)
        + (0.02 if interpolated else 0)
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


def smoothing_kernel(sigma: float, offset: float) -> Kernel:
    """A Gaussian centred a fraction of a pixel away. With a negative sigma, its inverse."""
    side = -(sigma**2) / 2
    kernel = np.convolve(
        gaussian(sigma) if sigma >= 0 else (side, 1 - 2 * side, side),
        cubic_weights(np.arange(-2, 3) - offset),
    )
    return tuple(kernel / kernel.sum())


def unresolved_share(psf: Psf, ratio: float, slope: float) -> float:
    """Variance that interpolation cannot recover, per unit of high-passed MI variance."""
    scene, seen, high_pass, _ = Spectrum.of(psf, ratio, slope)
    measured = seen.sum(axis=(0, 1))
    lost = scene.sum(axis=(0, 1)) - (scene * seen).sum(axis=(0, 1)) / (measured + 1e-2)
    return float(lost.sum() / (measured * high_pass**2).sum())
