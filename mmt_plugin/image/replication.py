"""Find the true pixels of an image that was enlarged by nearest neighbour."""

from __future__ import annotations

import math
from functools import partial

import numpy as np
from scipy.ndimage import label

from ..core.banded import Banded, Operator
from ..core.nesting import Axis, Nesting
from ..core.window import Array, Window
from .grid import covering
from .image import Image
from .regrid import averaged
from .sample import PATIENCE, flattened, one_by_one, sample_arrays, sample_patches, valid_count

PATCH = 64
SMALLEST_PERIOD = 1.4
FEWEST_EDGES = 3


def replicated_pixels(image: Image, fewest_levels: int = 2) -> Nesting | None:
    """How the original pixels lie on the delivered ones, if every band repeats on one lattice."""

    def read(window: Window) -> tuple[int, tuple[Window, Array]]:
        values = image.read(window)
        return valid_count(values), (window, values)

    patches = sample_patches(image.grid.window, PATCH, 2 * PATCH**2, read, patience=PATIENCE)
    if not patches:
        return None
    window, values = max(patches, key=lambda patch: np.isfinite(patch[1]).sum())
    levels = np.unique(flattened([patch for _, patch in patches]))
    if np.isfinite(levels).sum() < fewest_levels:
        return None
    for lines in (values, values.transpose(0, 2, 1)):
        changed, compared = _changes(lines)
        if changed[compared].sum() > compared.sum() / SMALLEST_PERIOD + 1:
            return None

    # Strips right across the image fix the period well enough to hold from edge to edge.
    height, width = image.grid.window.shape
    down = Window(0, height, window.left, min(window.left + PATCH, window.right))
    across = Window(window.top, min(window.top + PATCH, window.bottom), 0, width)
    tall, wide = one_by_one(
        image.select([int(np.isfinite(values).sum((1, 2)).argmax())]).read, [down, across]
    )
    rows, columns = _lattice(tall.transpose(0, 2, 1)), _lattice(wide)
    return Nesting(rows, columns) if rows and columns else None


def _changes(values: Array) -> tuple[Array, Array]:
    """For each boundary between columns: does any row change there, and can one tell?"""
    step = np.abs(np.diff(values, axis=2))
    return (step > 0).any(axis=(0, 1)), (step >= 0).any(axis=(0, 1))


def _lattice(values: Array) -> Axis | None:
    changed, compared = _changes(values)
    edges = np.flatnonzero(changed) + 1
    if len(edges) < FEWEST_EDGES:
        return None
    gaps = np.diff(edges)
    period = gaps[gaps <= gaps.min() + 1].mean()
    index = np.concatenate([[0], np.cumsum(np.round(gaps / period))])
    period, offset = np.polyfit(index, edges, 1)
    regular = np.abs(edges - offset - period * index).max() < 0.75
    if period < SMALLEST_PERIOD or not regular or len(edges) < 0.7 * compared.sum() / period:
        return None
    offset = round(float(offset % period), 6) % round(float(period), 9)
    period = round(float(period), 9)
    return Axis(offset - period if offset > 0.5 else offset, period)


def original_image(image: Image, nesting: Nesting) -> Image:
    """The image as it was before it was enlarged."""
    return averaged(
        image,
        covering(image.grid, nesting),
        partial(_original_values, nesting, image.grid.window.shape),
    )


def _original_values(nesting: Nesting, shape: tuple[int, int], window: Window) -> Operator:
    """Averages the copies of each original pixel, and none of its neighbours'."""

    def along(axis: Axis, length: int, start: int, stop: int) -> Banded:
        centres = axis.offset + axis.ratio * (np.arange(start, stop) + 0.5)
        radius = max(axis.ratio / 2 - 0.25, 0.5)
        # A sliver at the image's edge takes the one copy that it may have.
        centres = np.clip(centres, 0.5 - radius, length - 0.5 + radius)
        first = np.floor(centres - radius).astype(int)
        distance = first[:, None] + np.arange(int(2 * radius) + 2) + 0.5 - centres[:, None]
        inside = np.abs(distance) <= radius + 1e-9
        return Banded(first, inside / inside.sum(axis=1, keepdims=True))

    return Operator(
        along(nesting.rows, shape[0], *window[:2]), along(nesting.columns, shape[1], *window[2:])
    )


def slanted_copies(image: Image) -> float | None:
    """The side, in pixels, of the originals that an image repeats on no parallel lattice.

    Smooth data in few steps has flat patches too, but not all of about one size.
    """
    sizes = []
    for patch in sample_arrays(image, 2 * PATCH, 8 * PATCH**2, patience=PATIENCE):
        values = patch[:, : 3 * PATCH, : 3 * PATCH]
        same_down, same_across = ((np.diff(values, axis=axis) == 0).all(axis=0) for axis in (1, 2))
        if (
            not same_down.size
            or same_down.mean() + same_across.mean() < 0.4 * np.isfinite(values).mean()
        ):
            continue
        joined = np.zeros(2 * np.array(values.shape[1:]) - 1, bool)
        joined[::2, ::2], joined[1::2, ::2], joined[::2, 1::2] = (
            np.isfinite(values[0]),
            same_down,
            same_across,
        )
        labels = label(joined)[0][::2, ::2]
        counts = np.bincount(labels.ravel())
        counts[np.concatenate([[0], labels[0], labels[-1], labels[:, 0], labels[:, -1]])] = 0
        sizes += counts[counts > 0].tolist()
    if len(sizes) < 50:
        return None
    low, middle, high = np.percentile(sizes, [20, 50, 80])
    if middle < 3 or high > 1.7 * low:
        return None
    return math.sqrt(np.mean([size for size in sizes if 0.5 * middle <= size <= 1.5 * middle]))
