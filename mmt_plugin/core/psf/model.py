"""The MI's point spread function."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ..banded import Banded, Operator
from ..nesting import Axis, Nesting
from ..window import Array, Window

GAUSSIAN_CUT = 3.5  # standard deviations
# A Gaussian narrower than this, in CI pixels, would fall between their centres.
NARROWEST = 0.35
BOX_SIGMA = 12**-0.5


@dataclass(frozen=True)
class Psf:
    """A Gaussian of `sigma`, or the pixel's footprint (a box) blurred by `sigma`.

    Lengths are in MI pixels. `shift` is how far down and right of its stated place an MI pixel
    really looks.
    """

    shape: str = "box"
    sigma: float = 0.0
    shift: tuple[float, float] = (0.0, 0.0)

    @property
    def spread(self) -> float:
        """The standard deviation of the whole response."""
        return math.hypot(self.sigma, BOX_SIGMA if self.shape == "box" else 0.0)

    @property
    def east_north(self) -> tuple[float, float]:
        """The shift as users state it. Adding to zero keeps a minus sign off a shift of none."""
        return 0.0 + self.shift[1], 0.0 - self.shift[0]

    def taps(self, axis: Axis, start: int, stop: int) -> tuple[Array, Array]:
        """For each MI pixel, the first CI pixel that it sees and the weights from there on."""
        centres = axis.offset + axis.ratio * (np.arange(start, stop) + 0.5)
        sigma = self.sigma * axis.ratio
        if self.shape == "gaussian":
            sigma = max(sigma, NARROWEST)
            radius = GAUSSIAN_CUT * sigma
        else:
            radius = axis.ratio / 2 + GAUSSIAN_CUT * sigma
        first = np.floor(centres - radius + 1e-7).astype(int)
        count = math.ceil(2 * radius) + (0 if axis.nested and not sigma else 1)
        edges = first[:, None] + np.arange(count + 1) - centres[:, None]
        if self.shape == "gaussian":
            distance = np.abs(edges[:, 1:] - 0.5)
            weights = np.where(distance <= radius + 1e-7, np.exp(-0.5 * (distance / sigma) ** 2), 0)
        else:
            half = axis.ratio / 2
            weights = np.diff(_ramp(edges + half, sigma) - _ramp(edges - half, sigma), axis=1)
            weights[weights < 1e-6] = 0
        return first, weights / weights.sum(axis=1, keepdims=True)

    def degrade(self, nesting: Nesting, coarse: Window) -> Operator:
        """The operator that takes CI pixels to these MI pixels (rho in Zhukov's equation 1)."""
        rows, columns = nesting.shifted(self.shift)
        return Operator(
            Banded(*self.taps(rows, *coarse[:2])), Banded(*self.taps(columns, *coarse[2:]))
        )


FOOTPRINT = Psf()


def _ramp(x: Array, sigma: float) -> Array:
    """The integral of a unit step blurred by a Gaussian."""
    if not sigma:
        return np.maximum(x, 0)
    return x * ndtr(x / sigma) + sigma * np.exp(-0.5 * (x / sigma) ** 2) / math.sqrt(2 * math.pi)
