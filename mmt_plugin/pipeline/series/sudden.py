"""Ground that has turned into one other cover, as in a flood, gets a sharp edge.

Interpolation leaves such an edge as wide as a coarse pixel. Here each fine pixel is either as it
was or the new cover, and that picture is kept as far as the coarse sensor could not tell it from
the smooth one.
"""

from __future__ import annotations

from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import find_objects, maximum_filter

from ...core.filters import TINY, blur, reach
from ...core.psf.model import Psf
from ...core.window import Array, Window
from ...image.grid import ratio_of
from ...image.image import Image
from ...image.regrid import degraded, linear_from, spread
from ...image.sample import complete_pixels, flattened
from ..workspace import Workspace
from .relation import SAMPLE_PIXELS, sampled

NEAR = 2  # MI pixels, within which the new cover is looked for
STRONG = (6.0, 12.0)  # times the scene's median departure from its usual change
SLIGHT = 0.01  # of the scene's standard deviation
SEARCHED = 1 << 20  # an MI of up to so many pixels is searched at once for such a departure
ALIKE, FEWEST_ALIKE = 0.1, 2  # a share of that departure, and a count of MI pixels
EDGE_SIGMA, STEEPNESS = 0.2, 6.0  # the first in MI pixels
# The share of the correction's energy that the coarse sensor would see: accepted, and refused.
VISIBLE = (0.03, 0.1)


def with_sharp_edges(
    work: Workspace, total: Image, start: Image, seen: Image, change: Image, psf: Psf
) -> Image:
    """`total` is `start` plus the fused `change`; `seen` is `start` on the MI's grid."""
    patches = sampled(work, change)[0]
    pixels = complete_pixels(patches, SAMPLE_PIXELS) if patches else np.empty((0, 0))
    if not pixels.size:
        return total
    usual = np.median(pixels, axis=1).astype(np.float32)[:, None, None]
    ordinary = np.median(np.linalg.norm(pixels - usual[..., 0], axis=0)) + TINY
    # Next to a fine date all change is slight, and none is sudden.
    ordinary += SLIGHT * np.linalg.norm(
        np.nanstd(flattened(sampled(work, change, seen)[1]), axis=1)
    )
    departure = change.mapped(lambda values: np.nan_to_num(values - usual))

    total, to_fine = total.remembered(), linear_from(psf.shift)
    before = start.mapped(lambda values: values + usual)

    def kept(image: Image) -> Image:
        return work.kept_if_small(image, ratio_of(total.grid, change.grid), 0.01)

    def only_at(places: Image, image: Image) -> Image:
        """0 elsewhere, so that a date or a tile without such places costs next to nothing."""

        def compute(window: Window) -> Array:
            values = np.zeros((image.count, *window.shape), np.float32)
            wanted = places.read(window)[0] > 0
            for rows, columns in find_objects(wanted.astype(np.uint8)):
                part = Window(rows.start, rows.stop, columns.start, columns.stop)
                values[:, rows, columns] = image.read(part.moved(window.top, window.left))
            return np.nan_to_num(values) * wanted

        return kept(image.derived(compute))

    largest = departure.derived(partial(_largest_near, departure), change.bands[:1])
    strong = largest.mapped(lambda size: np.interp(size / ordinary, STRONG, (0, 1)))
    area = change.grid.window
    if area.size <= SEARCHED and not strong.read(area).any():
        return total
    measured = change.derived(lambda w: seen.read(w) + change.read(w)).remembered()
    cover = only_at(strong, _new_cover(measured, departure)).masked(lambda w: strong.read(w) == 0)
    wide = only_at(strong, _wide_enough(measured, cover, largest))
    # What the sensor would see of a first edge tells which way to move it.
    first = _correction(total, total, before, cover, psf)
    excess = degraded(first, change.grid, psf, shared_gaps=True, whole=True)
    shift = spread(
        only_at(wide, excess.mapped(lambda v: v[:-1] * v[-1] ** 4, change.bands)),
        total.grid,
        to_fine,
    )
    moved = total.derived(lambda window: total.read(window) - shift(window))
    correction = _correction(total, moved, before, cover, psf)
    unseen = only_at(wide, _unseen(correction, change, psf))
    weight = unseen.derived(
        lambda window: (unseen.read(window) * strong.read(window)).astype(np.float32)
    )
    weights = spread(weight, total.grid, to_fine)

    def compute(window: Window) -> Array:
        own = weights(window)
        if not own.any():
            return total.read(window)
        return np.nan_to_num(own * correction.read(window)) + total.read(window)

    return total.derived(compute)


def _largest_near(departure: Image, window: Window) -> Array:
    outer = window.grown(NEAR)
    size = np.linalg.norm(np.nan_to_num(departure.read(outer)), axis=0, keepdims=True)
    return maximum_filter(size, 2 * NEAR + 1)[window.within(outer)]


def _wide_enough(measured: Image, cover: Image, largest: Image) -> Image:
    """1 where the new cover fills several MI pixels, so that they show it unmixed."""

    def compute(window: Window) -> Array:
        apart = _neighbours(measured, window) - cover.read(window)[:, None, None]
        alike = np.linalg.norm(apart, axis=0) < ALIKE * largest.read(window)
        return (alike.sum(axis=(0, 1)) >= FEWEST_ALIKE).astype(np.float32)[None]

    return largest.derived(compute)


def _neighbours(image: Image, window: Window) -> Array:
    """(bands, rows away, columns away, rows, columns)."""
    return sliding_window_view(image.read(window.grown(NEAR)), (image.count, *window.shape))[
        0
    ].transpose(2, 0, 1, 3, 4)


def _new_cover(measured: Image, departure: Image) -> Image:
    """For each MI pixel, the neighbour that lies furthest in the direction of the change."""

    def compute(window: Window) -> Array:
        outer = window.grown(reach(1.0))
        moved = np.nan_to_num(departure.read(outer))
        direction = blur(moved * (moved**2).sum(axis=0), 1.0)[window.within(outer)]
        around = _neighbours(measured, window)
        best, furthest = around[:, NEAR, NEAR], np.full(window.shape, -np.inf)
        for row, column in np.ndindex(around.shape[1:3]):
            along = (around[:, row, column] * direction).sum(axis=0)
            best = np.where(along > furthest, around[:, row, column], best)
            furthest = np.fmax(furthest, along)
        return best

    return measured.derived(compute)


def _correction(total: Image, guide: Image, before: Image, cover: Image, psf: Psf) -> Image:
    """What takes each pixel of `total` to the one of its two states that `guide` is nearer."""
    sigma = EDGE_SIGMA * ratio_of(total.grid, cover.grid)
    after = spread(cover, total.grid, linear_from(psf.shift))

    def compute(window: Window) -> Array:
        outer = window.grown(reach(sigma))
        old = before.read(outer)
        way, gone = after(outer) - old, guide.read(outer) - old
        along, whole = blur(np.nansum([gone * way, way * way], axis=1), sigma)
        turned = np.clip(0.5 + STEEPNESS * (along / (whole + TINY) - 0.5), 0, 1)
        return (old + turned * way)[window.within(outer)] - total.read(window)

    return total.derived(compute)


def _unseen(correction: Image, mi: Image, psf: Psf) -> Image:
    """From 0 to 1, on the MI's grid: how far the correction leaves what was measured as it is."""
    both = correction.mapped(
        lambda values: np.concatenate([values, (values**2).sum(axis=0, keepdims=True)]),
        [*mi.bands, mi.bands[0]],
    )
    seen = degraded(both, mi.grid, psf, shared_gaps=True, whole=True)

    def compute(window: Window) -> Array:
        outer = window.grown(reach(1.0))
        values = np.nan_to_num(seen.read(outer))
        # What a pixel sees beyond the fine image is unknown, and may make up for the rest.
        parts = np.array([(values[:-2] ** 2).sum(axis=0) * values[-1] ** 4, values[-2]])
        visible, whole = blur(parts, 1.0)[window.within(outer)]
        return np.interp(visible / (whole + TINY), VISIBLE, (1, 0)).astype(np.float32)[None]

    return mi.derived(compute, mi.bands[:1])
