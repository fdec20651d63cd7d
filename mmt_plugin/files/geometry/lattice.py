"""Find how a fine grid lies on a coarse one that is not parallel to it."""

from __future__ import annotations

import math
from typing import Callable, NamedTuple

import numpy as np

from ...core.window import Array, Window
from ...image.grid import Grid
from ...image.slant import RIM
from ...image.warp import Warp
from .overlap import window_around

Locate = Callable[[Grid, Array, Array], tuple[Array, Array]]
FEWEST_STEPS, MOST_STEPS = 16, 512
TOLERANCE = 0.02  # coarse pixels
FAR = 64  # coarse pixels outside the image, beyond which a projection may have jumped


class Slant(NamedTuple):
    warp: Warp
    cover: Window
    """The coarse pixels that the fine image reaches."""
    sides: tuple[float, float]
    """How many fine pixels a coarse one is high and wide, measured across it."""


def fit_slant(fine: Grid, window: Window, coarse: Window, locate: Locate) -> Slant | None:
    """For a window of the fine grid; None if none of it lies on the coarse image."""
    rough = _nodes(fine, window, 64, coarse, locate)
    found = _slopes(rough, window, coarse)
    if found is None:
        return None
    ratio = 1 / math.sqrt(abs(np.linalg.det(found)))
    area, steps = window.grown(math.ceil(RIM * ratio)), FEWEST_STEPS
    nodes = _nodes(fine, area, steps, coarse, locate)
    while steps < MOST_STEPS and max(area.shape) / steps > ratio / 2:
        coarser, steps = nodes, 2 * steps
        nodes = _nodes(fine, area, steps, coarse, locate)
        misses = np.abs(nodes[:, 1::2, 1::2] - (coarser[:, :-1, :-1] + coarser[:, 1:, 1:]) / 2)
        unknown = np.isnan(misses).any(axis=0) & _inside(nodes[:, 1::2, 1::2], coarse.grown(RIM))
        if not unknown.any() and not (misses > 4 * TOLERANCE).any():
            break
    step = np.divide(area.shape, steps)
    to_map = fine.matrix @ [[step[1], 0, area.left], [0, step[0], area.top], [0, 0, 1]]
    warp = Warp.of(to_map, nodes, ratio**2 * abs(np.linalg.det(fine.matrix)))
    edges = (
        np.linspace(a + 0.5, b - 0.5, min(b - a, 2 * MOST_STEPS))
        for a, b in (window[:2], window[2:])
    )
    places = warp.places(fine.matrix, *edges)
    places = places[:, _inside(places, coarse.grown(2))]
    if not places.size:
        return None
    slack = (
        np.abs(found) @ np.divide(window.shape, 2 * MOST_STEPS)
        if max(window.shape) > 2 * MOST_STEPS
        else 0
    )
    cover = window_around(places.min(axis=1) - slack - 1e-3, places.max(axis=1) + slack + 1e-3)
    height, width = 1 / np.hypot(*found.T)
    return Slant(warp, cover.clipped(coarse), (height, width))


def _nodes(fine: Grid, area: Window, steps: int, coarse: Window, locate: Locate) -> Array:
    rows, columns = (np.linspace(*span, steps + 1) for span in (area[:2], area[2:]))
    nodes = np.array(locate(fine, *np.meshgrid(rows, columns, indexing="ij")))
    strides = np.abs(np.diff(nodes, axis=2)[:, :-1]) + np.abs(np.diff(nodes, axis=1)[..., :-1])
    usual = np.median(strides[np.isfinite(strides)]) if np.isfinite(strides).any() else 0
    return np.where(_inside(nodes, coarse.grown(FAR + math.ceil(4 * usual))), nodes, np.nan)


def _inside(places: Array, window: Window) -> Array:
    rows, columns = places
    return (
        (rows >= window.top)
        & (rows <= window.bottom)
        & (columns >= window.left)
        & (columns <= window.right)
    )


def _slopes(nodes: Array, area: Window, coarse: Window) -> Array | None:
    """The (2, 2) coarse rows and columns to a fine row and column, where the two overlap."""
    steps = np.divide(area.shape, np.subtract(nodes.shape[1:], 1))
    down, across = np.diff(nodes, axis=1)[..., :-1], np.diff(nodes, axis=2)[:, :-1]
    slopes = np.stack([down / steps[0], across / steps[1]], axis=1)
    used = _inside(nodes[:, :-1, :-1], coarse.grown(1)) & np.isfinite(slopes).all(axis=(0, 1))
    return np.median(slopes[..., used], axis=-1) if used.any() else None
