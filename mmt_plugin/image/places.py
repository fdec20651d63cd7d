"""Where fine pixels lie on a coarse grid that is not parallel to theirs."""

from __future__ import annotations

import math
from typing import Callable, NamedTuple

import numpy as np

from ..core.nesting import Nesting
from ..core.window import Array, Window
from .grid import Grid
from .image import Image
from .warp import Warp

CELLS = 4  # along a coarse pixel
SNAP = 4 * CELLS  # blocks of cells come in few sizes, so that they can share their operators
NOWHERE = -1e6


def warp_of(grid: Grid) -> Warp:
    if grid.warp is None:
        raise ValueError("the grid is not on a slant")
    return grid.warp


def places_of(
    fine: Grid, coarse: Grid, window: Window, split: int = 1, shift: tuple[float, float] = (0, 0)
) -> Array:
    """The (2, h, w) coarse rows and columns, from the corner, of a window's pixel centres.

    With `split`, each pixel gives so many points a side. The coarse pixels look `shift` away.
    """
    rows, columns = (
        (np.arange(a * split, b * split) + 0.5) / split for a, b in (window[:2], window[2:])
    )
    warp = warp_of(coarse).coarsened(Nesting.aligned(1).shifted(shift))
    return warp.places(fine.matrix, rows, columns, unknown=NOWHERE)


def cover_of(places: Array, limits: Window) -> Window:
    """The pixels that hold (2, ...) places. Those outside `limits` go to the pixel just beyond."""
    edges = (
        min(max(math.floor(extreme), low - 1), high) + end
        for own, low, high in zip(places, limits[::2], limits[1::2])
        for end, extreme in enumerate((own.min(), own.max()))
    )
    return Window(*edges)


def indexed(
    places: Array, limits: Window, widened: Callable[[Window], Window] = lambda cover: cover
) -> tuple[Window, Array]:
    """Their cover, which may be widened, and each place's flat index in it."""
    tight, whole = cover_of(places, limits), np.floor(places)
    if not limits.holds(tight):
        for own, low, high in zip(whole, tight[::2], tight[1::2]):
            np.clip(own, low, high - 1, out=own)
    cover, (rows, columns) = widened(tight), whole.astype(np.int32)
    rows -= cover.top
    columns -= cover.left
    return cover, rows.astype(np.intp) * cover.shape[1] + columns


def snapped(cells: Window) -> Window:
    top, left = (edge // CELLS * CELLS for edge in cells[::2])
    height, width = (
        -((start - end) // SNAP) * SNAP for start, end in zip((top, left), cells[1::2])
    )
    return Window(top, top + height, left, left + width)


def _with_neighbours(cover: Window) -> Window:
    return cover._replace(bottom=cover.bottom + 1, right=cover.right + 1)


class Bilinear(NamedTuple):
    """Interpolates an array over the window `source` to scattered places."""

    source: Window
    corner: Array
    """The flat index of the pixel above and left of each place."""
    shares: Array
    """How far down and across from there the place lies."""

    @classmethod
    def of(cls, places: Array, limits: Window, snap: bool = False) -> Bilinear:
        centred = places - np.float32(0.5)
        widened = (lambda cover: snapped(_with_neighbours(cover))) if snap else _with_neighbours
        source, index = indexed(centred, limits, widened)
        centred -= np.floor(centred)
        return cls(source, index, centred)

    def blend(self, found_at: Callable[[int], Array]) -> Array:
        """`found_at` gives new values for the pixels that lie so far on from `corner`."""
        width, (down, across) = self.source.shape[1], self.shares
        upper, lower = (_mixed(found_at(row), found_at(row + 1), across) for row in (0, width))
        return _mixed(upper, lower, down)

    def __call__(self, array: Array) -> Array:
        flat = array.reshape(*array.shape[:-2], -1)
        return self.blend(lambda step: flat[..., step:].take(self.corner, axis=-1, mode="clip"))


def _mixed(first: Array, second: Array, share: Array) -> Array:
    second -= first
    second *= share
    second += first
    return second


def held_round(coarse: Image, fine: Grid, window: Window, margin: int) -> Image:
    """The same image, with the ground of a fine window read once for all of its blocks."""
    rows, columns = (np.linspace(*span, 17) for span in (window[:2], window[2:]))
    places = warp_of(coarse.grid).places(fine.matrix, rows, columns)
    known = places[:, np.isfinite(places).all(axis=0)]
    if not known.size:
        return coarse
    outer = cover_of(known, coarse.grid.window).grown(margin)
    values = coarse.read(outer)
    return coarse.derived(lambda w: values[w.within(outer)] if outer.holds(w) else coarse.read(w))
