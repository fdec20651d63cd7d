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
NARROWING = 0.5
SPECTRAL_SLOPE = 2.0  # of what the CI cannot explain: power falls as frequency to this power


def detail_blur(seen: Psf, ratio: float, unexplained: float, slanted: bool) -> float:
    """The part of the fitted blur, in CI pixels, that is put down to the scene, not the sensor.

    Coarse data cannot tell a blurred sensor from a quantity that is smoother than the CI. Where
    the CI explains nearly all, the two images show the same thing and the blur is the sensor's.
    On a slant, the fit cannot follow a blur that is round on the ground, and so sets no limit.
    """
    beyond_footprint = math.sqrt(max(seen.spread**2 - BOX_SIGMA**2, 0)) * ratio
    likely = LARGEST_BLUR * unexplained**2 / (unexplained**2 + HALF_BLUR_AT**2)
    return min(likely, math.inf if slanted else beyond_footprint, seen.spread * ratio / 2)


def sensor_psf(seen: Psf, ratio: float, blur: float, unexplained: float) -> Psf:
    """The fitted PSF less the scene's blur, and narrower still where a poor fit has widened it."""
    sigma = math.sqrt(max(seen.sigma**2 - (blur / ratio) ** 2, 0))
    return replace(seen, sigma=sigma * (1 - NARROWING * min(unexplained, 0.5) ** 2))


def nugget(unexplained: float, interpolated: bool) -> float:
    """How little the balance sharpens the MI itself. Undoing a PSF that is only roughly right
    rings, most of all where the pixels were interpolated before.
    """
    return NUGGET + 0.015 * min(unexplained, 0.5) + (0.02 if interpolated else 0)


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
    """A Gaussian centred a fraction of a pixel away."""
    kernel = np.convolve(gaussian(sigma), cubic_weights(np.arange(-2, 3) - offset))
    return tuple(kernel / kernel.sum())


def unresolved_share(psf: Psf, ratio: float) -> float:
    """Variance that interpolation cannot recover, per unit of high-passed MI variance."""
    scene, seen, high_pass, _ = Spectrum.of(psf, ratio, SPECTRAL_SLOPE)
    measured = seen.sum(axis=(0, 1))
    lost = scene.sum(axis=(0, 1)) - (scene * seen).sum(axis=(0, 1)) / (measured + 1e-2)
    return float(lost.sum() / (measured * high_pass**2).sum())
