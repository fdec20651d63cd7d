"""Small separable filters that cope with gaps. Outside the array is a gap."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from .banded import CACHED_VALUES, Banded, Operator
from .gaps import zero_filled
from .window import Array

Kernel = tuple[float, ...]
TINY = np.float32(1e-20)


def reach(sigma: float) -> int:
    """The radius at which a Gaussian filter is cut."""
    return int(2.5 * sigma + 0.5)


def gaussian(sigma: float, radius: int | None = None) -> Kernel:
    """A Gaussian kernel that sums to 1. `sigma` and `radius` are in pixels."""
    radius = reach(sigma) if radius is None else radius
    weights = np.exp(-0.5 * (np.arange(-radius, radius + 1) / max(sigma, 0.15)) ** 2)
    weights[weights < 1e-7] = 0
    return tuple(weights / weights.sum())


@lru_cache(maxsize=128)
def _along(length: int, kernel: Kernel, rescaled: bool = False) -> Banded:
    first, weights = (
        np.arange(length) - len(kernel) // 2,
        np.broadcast_to(kernel, (length, len(kernel))),
    )
    if rescaled:
        places = first[:, None] + np.arange(len(kernel))
        weights = weights / (weights * ((places >= 0) & (places < length))).sum(
            axis=1, keepdims=True
        )
    return Banded(first, weights, (0, length))


def correlate(array: Array, down: Sequence[float], across: Sequence[float] | None = None) -> Array:
    """Filter the last two axes with centred kernels, taking zeros outside the array."""
    rows = _along(array.shape[-2], tuple(down))
    return Operator(rows, _along(array.shape[-1], tuple(across or down)))(array)


def inside_mean(plane: Array, down: Sequence[float], across: Sequence[float]) -> Array:
    """As `correlate` with kernels that sum to 1, but outside the (h, w) plane has no weight."""
    rows, columns = (
        _along(n, tuple(kernel), True) for n, kernel in zip(plane.shape, (down, across))
    )
    return Operator(rows, columns)(plane)


def blur(array: Array, sigma: float) -> Array:
    """Smooth the last two axes with a Gaussian of `sigma` pixels, taking zeros outside."""
    return correlate(array, gaussian(sigma))


def local_mean(array: Array, weight: Array, sigma: float) -> Array:
    """The weighted Gaussian mean round each pixel; 0 where nothing near has weight."""
    weights = np.broadcast_to(weight, array.shape)
    scales = np.broadcast_to(1 / (blur(weight, sigma) + TINY), array.shape)
    mean = np.empty(array.shape, np.result_type(array, weight))
    for group in planes(array):
        np.multiply(blur(array[group] * weights[group], sigma), scales[group], out=mean[group])
    return mean


def planes(array: Array) -> list[slice]:
    """Groups of bands small enough to stay in cache through a chain of steps."""
    step = max(CACHED_VALUES // array[0].size, 1) if array.ndim > 2 else len(array)
    return [slice(start, start + step) for start in range(0, len(array), step)]


def fill_gaps(array: Array, radius: int) -> Array:
    """Continue each band into its gaps from the nearest values; 0 further than `radius` in."""
    if not np.isnan(array).any():
        return array
    values, known = zero_filled(array)
    kernel = tuple(np.exp(-2.5 * np.abs(np.arange(-radius, radius + 1))))
    shared = known[:1] if (known == known[:1]).all() else known
    continued = correlate(values, kernel) / (correlate(shared, kernel) + TINY)
    return np.where(known > 0, values, continued)
