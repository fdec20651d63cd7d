"""Find a fill value that a file uses without declaring it, such as Landsat's collar of 0."""

from __future__ import annotations

from functools import partial

import numpy as np
from scipy.ndimage import binary_dilation

from ..core.window import Array, Window
from ..feedback import Feedback
from ..i18n import tr
from .image import Image
from .sample import flattened, one_by_one, sample_arrays

USUAL_FILLS = (0, -9999, -999, -99, -3000, -28672, -32767, -32768, 32767, 65535)
LARGEST_VALUE = 1e30  # beyond it lie only infinities and fill values such as -3.4e38
PATCH = 64
SHORTEST_RUN = 3  # pixels along the image's edge
FEWEST_LEVELS = 24  # an image of fewer values is a map of classes, where 0 is as good as any


def reported_fill(image: Image, feedback: Feedback) -> float | None:
    """The undeclared fill, if there is one. The user is told of it."""
    value = undeclared_fill(image)
    if value is not None:
        feedback.warn(
            tr(
                "“{layer}” has an undeclared fill of {value:g} along its edge, which is "
                "treated as no-data. If it is real data, turn DETECT_FILL off."
            ).format(layer=image.name, value=value)
        )
    return value


def undeclared_fill(image: Image) -> float | None:
    """A usual fill value that all bands hold along part of the edge, and that is unlike the data.

    Zeros that the data run down to, like bare ground in a leaf-area map, are not fill.
    """
    height, width = image.grid.window.shape
    places = [(top, left) for top in _spots(height) for left in _spots(width)]
    windows = [
        Window(top, top + PATCH, left, left + PATCH).clipped(image.grid.window)
        for top, left in places
    ]
    windows = [w for w in windows if not image.grid.window.grown(-1).holds(w)]
    patches = list(one_by_one(image.read, windows))
    edges = [
        edge
        for window, patch in zip(windows, patches)
        for side, limit, edge in zip(
            window, image.grid.window, (patch[:, 0], patch[:, -1], patch[..., 0], patch[..., -1])
        )
        if side == limit
    ]
    for value in USUAL_FILLS:
        if any(_has_run(edge, value) for edge in edges):
            unfilled = image.mapped(lambda v, fill=value: np.where(v == fill, np.nan, v))  # type: ignore[misc]
            data = sample_arrays(unfilled, PATCH // 2, 16 * PATCH**2 // 4)
            bordering = np.hstack([_bordering(patch, value) for patch in patches])
            if not data or any(map(partial(_is_foreign, value), flattened(data), bordering)):
                return float(value)
    return None


def _spots(length: int) -> list[int]:
    last = max(length - PATCH, 0)
    return sorted({0, last // 2, last})


def _has_run(edge: Array, value: float) -> bool:
    filled = ((edge == value) | np.isnan(edge)).all(axis=0) & (edge == value).any(axis=0)
    return bool(np.convolve(filled, np.ones(SHORTEST_RUN)).max() >= SHORTEST_RUN)


def _bordering(patch: Array, value: float) -> Array:
    """The (B, n) pixels next to those that hold the value."""
    filled = (patch == value).any(axis=0)
    return patch[:, binary_dilation(filled) & ~filled]


def _is_foreign(value: float, band: Array, bordering: Array) -> bool:
    data = band[~np.isnan(band)]
    if value == 0 and len(np.unique(data)) < FEWEST_LEVELS or not len(data):
        return False
    low, middle, high = np.percentile(data, [0.5, 50, 99.5])
    if low < value < high:
        # Fractional data sit exactly on it only where they run through it, as a ratio does.
        near = np.abs(bordering[~np.isnan(bordering)] - value)
        abrupt = not len(near) or np.median(near) > 0.5 * np.median(np.abs(data - value))
        return bool(abrupt and (data != np.round(data)).mean() > 0.5)
    return bool(min(abs(low - value), abs(high - value)) > 0.15 * abs(middle - value))
