"""Between a fine grid and a coarse one in another projection, or turned, or a swath.

The coarse pixels are never resampled. Fine pixels are sorted into cells that nest in them, where
the PSF is separable; and smooth fields are made on such cells, and read at the fine pixels.
"""

from __future__ import annotations

import math
from functools import reduce
from typing import Any, Callable, NamedTuple

import numpy as np
from scipy.sparse import csc_matrix

from ..core.banded import Operator
from ..core.nesting import Nesting
from ..core.psf.model import FOOTPRINT, Psf
from ..core.window import Array, Window
from .band import Band
from .grid import Grid, nesting_of, ratio_of, slanted
from .image import Image

CELLS = 4  # along a coarse pixel
NESTED = Nesting.aligned(CELLS)
BLOCK = 256  # fine pixels
RIM = 6  # coarse pixels round the fine image, which count as its gaps
NOWHERE = -1e6


def places_of(fine: Grid, coarse: Grid, window: Window, split: int = 1) -> Array:
    """The (2, h, w) coarse rows and columns, from the corner, of a window's pixel centres.

    With `split`, each pixel gives so many points a side.
    """
    rows, columns = (
        (np.arange(a * split, b * split) + 0.5) / split for a, b in (window[:2], window[2:])
    )
    assert coarse.warp
    return np.nan_to_num(coarse.warp.places(fine.matrix, rows, columns), copy=False, nan=NOWHERE)


def indexed(places: Array, limits: Window, margin: int = 0) -> tuple[Window, Array]:
    """The pixels that hold (2, ...) places, and each place's flat index among them.

    Places outside `limits` go to the pixel just beyond. `margin` adds rows below and columns right.
    """
    low, high = np.reshape(limits[::2], (2, 1)) - 1, np.reshape(limits[1::2], (2, 1))
    rows, columns = np.clip(np.floor(places).reshape(2, -1), low, high).astype(np.int64)
    top, left = int(rows.min()), int(columns.min())
    cover = Window(top, int(rows.max()) + 1 + margin, left, int(columns.max()) + 1 + margin)
    return cover, ((rows - top) * cover.shape[1] + columns - left).reshape(places.shape[1:])


class Bilinear(NamedTuple):
    """Interpolates an array over the window `source` to scattered places."""

    source: Window
    taps: list[tuple[Array, Array]]
    """For each of the four pixels round a place, its flat index and its weight."""

    @classmethod
    def of(cls, places: Array, limits: Window) -> Bilinear:
        centred = places - 0.5
        source, index = indexed(centred, limits, 1)
        down, across = (centred - np.floor(centred)).astype(np.float32)
        up, below = 1 - down, index + source.shape[1]
        weights = up - up * across, up * across, down - down * across, down * across
        return cls(source, list(zip((index, index + 1, below, below + 1), weights)))

    @classmethod
    def at(cls, fine: Grid, coarse: Grid, window: Window, shift: tuple[float, float]) -> Bilinear:
        """To a window of the fine grid, from coarse pixels that look `shift` away."""
        return cls.of(places_of(fine, coarse, window) - np.reshape(shift, (2, 1, 1)), coarse.window)

    def __call__(self, array: Array) -> Array:
        flat = array.reshape(*array.shape[:-2], -1)
        return reduce(np.add, (weight * flat.take(index, axis=-1) for index, weight in self.taps))


def gathered(coarse: Image, fine: Grid, window: Window) -> Array:
    """For each fine pixel, the coarse one that holds its centre; NaN if none does."""
    cover, index = indexed(places_of(fine, coarse.grid, window), coarse.grid.window)
    return coarse.read(cover).reshape(coarse.count, -1).take(index, axis=1)


def interpolated(
    coarse: Image, fine: Grid, window: Window, operator_for: Callable[[Nesting, Window], Operator]
) -> Array:
    """A smooth field of the coarse image, on a window of the fine grid."""
    result = np.empty((coarse.count, *window.shape), np.float32)
    cells = NESTED.fine_window(coarse.grid.window.grown(1))
    for block in window.tiles(BLOCK, BLOCK):
        bilinear = Bilinear.of(CELLS * places_of(fine, coarse.grid, block), cells)
        field = coarse.interpolate(operator_for(NESTED, bilinear.source))
        result[block.within(window)] = bilinear(field)
    return result


def scattered(
    image: Image, grid: Grid, psf: Psf, shared_gaps: bool, precise: bool = False, split: int = 1
) -> Image:
    """As `regrid.degraded`. Each fine pixel counts once, in the cell of its centre.

    With `split`, it is shared among so many points a side, for a grid that is about as fine.
    """
    bands = [*image.bands, Band("coverage")] if shared_gaps else image.bands
    kind, masks = np.float64 if precise else np.float32, 1 if shared_gaps else image.count

    def compute(window: Window) -> Array:
        needed = psf.degrade(NESTED, window).source.joined(NESTED.fine_window(window))
        totals: Array = np.zeros((image.count + masks + 1, *window.shape), kind)
        shown: Array = np.zeros((masks, *window.shape), kind)
        for block in _blocks_over(image.grid, grid, needed):
            places = CELLS * places_of(image.grid, grid, block, split)
            rows, columns = np.floor(places)
            inside = (rows >= needed.top) & (rows < needed.bottom)
            inside &= (columns >= needed.left) & (columns < needed.right)
            if not inside.any():
                continue
            down, across = (np.flatnonzero(inside.any(axis=axis)) // split for axis in (1, 0))
            part = Window(down[0], down[-1] + 1, across[0], across[-1] + 1)
            top, bottom, left, right = np.multiply(part, split)
            cover, index = indexed(places[:, top:bottom, left:right], needed)
            values = image.read(Window(*map(int, part.moved(block.top, block.left))))
            sums = _binned(values, masks, index, cover, kind)
            reached = NESTED.coarse_window(cover).grown(
                math.ceil(4 * psf.sigma + max(map(abs, psf.shift))) + 1
            )
            reached = reached.clipped(window)
            if reached.size:
                totals[reached.within(window)] += psf.degrade(NESTED, reached).limited(cover)(sums)
                own = FOOTPRINT.degrade(NESTED, reached).limited(cover)
                shown[reached.within(window)] += own(sums[image.count : -1])
        weight = np.where(shown > 1e-6, totals[image.count : -1], 0)
        weight[weight <= 1e-9] = np.nan
        result = totals[: image.count] / weight
        if shared_gaps:
            result = np.concatenate([result, np.minimum(weight / np.fmax(totals[-1], 1e-9), 1)])
        return result.astype(np.float32, copy=False)

    return Image(grid, bands, compute, image.name)


def _blocks_over(fine: Grid, coarse: Grid, cells: Window) -> list[Window]:
    """The blocks of the fine grid and its rim that may reach into these cells."""
    area = fine.window.grown(math.ceil(RIM * ratio_of(fine, coarse)))
    edges = [np.append(np.arange(*span, BLOCK), span[1]) for span in (area[:2], area[2:])]
    assert coarse.warp
    places = CELLS * coarse.warp.places(fine.matrix, *edges)
    around = [places[:, :-1, :-1], places[:, 1:, :-1], places[:, :-1, 1:], places[:, 1:, 1:]]
    low, high = np.min(around, axis=0), np.max(around, axis=0)
    slack = 0.1 * (high - low) + CELLS
    before, beyond = (np.reshape(edge, (2, 1, 1)) for edge in (cells[::2], cells[1::2]))
    # A block with an unknown corner compares as false, and so is looked at.
    apart = ((high + slack < before) | (low - slack > beyond)).any(axis=0)
    rows, columns = (edge.tolist() for edge in edges)
    return [Window(*rows[i : i + 2], *columns[j : j + 2]) for i, j in np.argwhere(~apart).tolist()]


def _binned(values: Array, masks: int, index: Array, cover: Window, kind: Any) -> Array:
    """For each cell: the sums of the bands, the count of their valid pixels, and that of all."""
    count, height, width = values.shape
    split = len(index) // height
    table = np.ones((height * width, count + masks + 1), kind)
    table[:, :count] = values.reshape(count, -1).T
    gaps = np.isnan(table[:, :masks])
    if gaps.any():
        table[:, count:-1] = ~gaps
        table[:, :count] = np.where(gaps, 0, table[:, :count])
    cells = index.reshape(height, split, width, split).swapaxes(1, 2).ravel()
    starts = np.arange(0, len(cells) + 1, split**2)
    matrix = csc_matrix((np.ones(len(cells), kind), cells, starts), (cover.size, len(table)))
    return np.ascontiguousarray((matrix @ table).T).reshape(-1, *cover.shape)


def ground_of(fine: Grid, coarse: Grid, window: Window) -> Window:
    """About the window of the fine grid that holds a window of the coarse one."""
    warp = slanted(fine, coarse)
    if not warp:
        return nesting_of(fine, coarse).fine_window(window).clipped(fine.window)
    step = max(int(ratio_of(fine, coarse)), max(fine.window.shape) // 1024, 1)
    rows, columns = warp.places(
        fine.matrix, *(np.arange(0, n, step) + 0.5 for n in fine.window.shape)
    )
    inside = (rows >= window.top) & (rows < window.bottom)
    found = step * np.argwhere(inside & (columns >= window.left) & (columns < window.right))
    if not len(found):
        return Window(0, BLOCK, 0, BLOCK).clipped(fine.window)
    (top, left), (bottom, right) = found.min(axis=0).tolist(), found.max(axis=0).tolist()
    return Window(top, bottom + step, left, right + step).clipped(fine.window)
