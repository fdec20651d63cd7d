"""Operators that take MI pixels to CI pixels."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Callable

import numpy as np

from .banded import Banded, Operator
from .constants import CORRELATION_LENGTH, NUGGET
from .nesting import Axis, Nesting
from .psf.model import BOX_SIGMA, FOOTPRINT, Psf
from .window import Array, Window

Weights = Callable[[Array], Array]

KRIGING_RADIUS = 5
TABLE_STEPS = 16


def cubic_weights(distance: Array) -> Array:
    """Keys' cubic convolution kernel, as in GDAL's `cubic`."""
    d = np.abs(distance)
    near, far = (1.5 * d - 2.5) * d * d + 1, ((2.5 - 0.5 * d) * d - 4) * d + 2
    return np.where(d <= 1, near, np.where(d < 2, far, 0))


def lanczos_weights(distance: Array) -> Array:
    """The three-lobed Lanczos kernel, at distances in pixels."""
    return np.where(np.abs(distance) < 3, np.sinc(distance) * np.sinc(distance / 3), 0)


def _along(axis: Axis, start: int, stop: int, kernel: Weights, radius: int) -> Banded:
    positions = axis.positions(start, stop)
    first = np.floor(positions).astype(int) - radius + 1
    weights = kernel(positions[:, None] - first[:, None] - np.arange(2 * radius))
    return Banded(first, weights / weights.sum(axis=1, keepdims=True))


def _both(
    nesting: Nesting, fine: Window, kernel: Callable[[Axis], Weights], radius: int
) -> Operator:
    rows, columns = nesting
    return Operator(
        _along(rows, *fine[:2], kernel(rows), radius),
        _along(columns, *fine[2:], kernel(columns), radius),
    )


def linear_along(axis: Axis, start: int, stop: int) -> Banded:
    """Linear interpolation of MI pixels to CI pixels `start:stop` of one axis."""
    return _along(axis, start, stop, lambda distance: 1 - np.abs(distance), 1)


def linear(nesting: Nesting, fine: Window) -> Operator:
    """Bilinear interpolation of MI pixels to a window of the CI."""
    return Operator(linear_along(nesting.rows, *fine[:2]), linear_along(nesting.columns, *fine[2:]))


def cubic(nesting: Nesting, fine: Window) -> Operator:
    """Cubic convolution of MI pixels to a window of the CI."""
    return _both(nesting, fine, lambda _: cubic_weights, 2)


def by_area(nesting: Nesting, fine: Window) -> Operator:
    """Each CI pixel takes the MI pixels that it overlaps, in proportion."""

    def overlap(axis: Axis) -> Weights:
        return lambda distance: np.clip((0.5 - np.abs(distance)) * axis.ratio + 0.5, 0, 1)

    return _both(nesting, fine, overlap, 1)


def kriging(
    nesting: Nesting,
    fine: Window,
    psf: Psf = FOOTPRINT,
    nugget: float = NUGGET,
) -> Operator:
    """Area-to-point kriging: the smooth field that the PSF turns back into the MI's values."""
    radius = KRIGING_RADIUS

    def tabulated(axis: Axis) -> Weights:
        # At a whole ratio every MI pixel has the same phase, so the table can be exact.
        whole = abs(axis.ratio - round(axis.ratio)) < 1e-6 and axis.ratio <= TABLE_STEPS
        table = Axis(round(axis.offset % 1, 6), axis.ratio) if whole else Axis(0, TABLE_STEPS)
        # Elsewhere a box also takes in the CI pixels that straddle its edges.
        straddle = BOX_SIGMA / axis.ratio if psf.shape == "box" and not whole else 0
        centred = Psf(psf.shape, math.hypot(psf.sigma, straddle))
        distances, weights = _cardinal(centred, table, radius, nugget)
        return lambda d: _keeping_slopes(np.interp(d, distances, weights, 0, 0), d, radius)

    return _both(nesting.shifted(psf.shift), fine, tabulated, radius)


@lru_cache(maxsize=32)
def _cardinal(psf: Psf, axis: Axis, radius: int, nugget: float) -> tuple[Array, Array]:
    """The field kriged from one MI pixel of 1 in a long line of zeros."""
    half = radius + 8
    seen = Banded(*psf.taps(axis, -half, half + 1))
    distances = axis.positions(seen.start, seen.stop)
    covariance = np.exp(-np.abs(distances[:, None] - distances) / CORRELATION_LENGTH)
    point_to_area = seen.across(covariance)
    area_to_area = seen.down(point_to_area) + nugget * np.eye(2 * half + 1)
    field = point_to_area @ np.linalg.inv(area_to_area)
    taper = np.sin(np.clip((radius - np.abs(distances)) / 1.5, 0, 1) * np.pi / 2) ** 2
    return distances, field[:, half] / field.sum(axis=1) * taper


def _keeping_slopes(weights: Array, distances: Array, radius: int) -> Array:
    """Mend cut-off weights so that they reproduce a ramp, which would otherwise ripple."""
    bump = np.cos(distances / radius * np.pi / 2) ** 2
    total, slope, spread = (
        (bump * distances**power).sum(axis=1, keepdims=True) for power in range(3)
    )
    missing = 1 - weights.sum(axis=1, keepdims=True)
    tilt = -(weights * distances).sum(axis=1, keepdims=True)
    mend = missing * spread - tilt * slope + (tilt * total - missing * slope) * distances
    return weights + bump * mend / (total * spread - slope**2)
