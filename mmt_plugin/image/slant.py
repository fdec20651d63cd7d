"""Between a fine grid and a coarse one in another projection, or turned, or a swath.

The coarse pixels are never resampled. Fine pixels are sorted into cells that nest in them, where
the PSF is separable; and smooth fields are made on such cells, and read at the fine pixels.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import Any, Callable

import numpy as np
from scipy.sparse import csc_matrix

from ..core.banded import Operator
from ..core.nesting import Nesting
from ..core.psf.model import FOOTPRINT, GAUSSIAN_CUT, Psf
from ..core.window import Array, Window
from .band import Band
from .grid import Grid, nesting_of, ratio_of, slanted
from .image import Image
from .places import CELLS, Bilinear, held_round, indexed, places_of, snapped, warp_of

NESTED = Nesting.aligned(CELLS)
BLOCK = 384  # fine pixels
HELD_MARGIN = 24  # coarse pixels: the kriging's reach, that of its gap filling, and the snap
RIM = 6  # coarse pixels round the fine image, which count as its gaps


def gathered(coarse: Image, fine: Grid, window: Window) -> Array:
    """For each fine pixel, the coarse one that holds its centre; NaN if none does."""
    result = np.empty((coarse.count, *window.shape), np.float32)
    for block in window.tiles(BLOCK, 2 * BLOCK):
        cover, index = indexed(places_of(fine, coarse.grid, block), coarse.grid.window)
        result[block.within(window)] = coarse.read(cover).reshape(coarse.count, -1).take(index, 1)
    return result


def interpolated(
    coarse: Image, fine: Grid, window: Window, operator_for: Callable[[Nesting, Window], Operator]
) -> Array:
    """A smooth field of the coarse image, on a window of the fine grid."""
    result = np.empty((coarse.count, *window.shape), np.float32)
    cells = NESTED.fine_window(coarse.grid.window.grown(1))
    coarse = held_round(coarse, fine, window, HELD_MARGIN)
    for block in window.tiles(BLOCK, 2 * BLOCK):
        bilinear = Bilinear.of(CELLS * places_of(fine, coarse.grid, block), cells, snap=True)
        source = bilinear.source
        operator = _to_cells(operator_for, *source.shape)
        field = coarse.interpolate(operator.moved(source.top // CELLS, source.left // CELLS))
        result[block.within(window)] = bilinear(field)
    return result


@lru_cache(maxsize=64)
def _to_cells(
    operator_for: Callable[[Nesting, Window], Operator], height: int, width: int
) -> Operator:
    return operator_for(NESTED, Window(0, height, 0, width))


@lru_cache(maxsize=64)
def _from_cells(psf: Psf, height: int, width: int) -> tuple[Window, Operator]:
    """The coarse pixels that see a block of cells at the origin, and the operator to them."""
    cells = Window(0, height, 0, width)
    reach = math.ceil(GAUSSIAN_CUT * psf.sigma + max(map(abs, psf.shift)) + 0.5)
    reached = NESTED.coarse_window(cells).grown(reach)
    return reached, psf.degrade(NESTED, reached).limited(cells)


def _add_seen(total: Array, window: Window, sums: Array, cover: Window, psf: Psf) -> None:
    """Add to a (C, h, w) total over `window` what the PSF sees of (H, W, C) sums over cells."""
    reached, operator = _from_cells(psf, *cover.shape)
    reached = reached.moved(cover.top // CELLS, cover.left // CELLS)
    shared = reached.clipped(window)
    if shared.size:
        # The rows are reduced first, which leaves a quarter as much to turn round.
        lines = operator.rows.down(sums.reshape(len(sums), -1)).reshape(-1, *sums.shape[1:])
        seen = operator.columns.across(np.ascontiguousarray(lines.transpose(2, 0, 1)))
        total[shared.within(window)] += seen[shared.within(reached)]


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
            rows, columns = places
            inside = (rows >= needed.top) & (rows < needed.bottom)
            inside &= (columns >= needed.left) & (columns < needed.right)
            if not inside.any():
                continue
            down, across = (np.flatnonzero(inside.any(axis=axis)) // split for axis in (1, 0))
            part = Window(down[0], down[-1] + 1, across[0], across[-1] + 1)
            top, bottom, left, right = np.multiply(part, split)
            cover, index = indexed(places[:, top:bottom, left:right], needed, snapped)
            values = image.read(Window(*map(int, part.moved(block.top, block.left))))
            sums = _binned(values, masks, index, cover, kind)
            _add_seen(totals, window, sums, cover, psf)
            _add_seen(shown, window, sums[..., image.count : -1], cover, FOOTPRINT)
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
    places = CELLS * warp_of(coarse).places(fine.matrix, *edges)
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
    table = np.empty((height * width, count + masks + 1), kind)
    table[:, :count] = values.reshape(count, -1).T
    table[:, count:] = 1
    gaps = np.isnan(values[:masks]).reshape(masks, -1).T
    if gaps.any():
        table[:, count:-1] = ~gaps
        table[:, :count] = np.where(gaps, 0, table[:, :count])
    cells = index.reshape(height, split, width, split).swapaxes(1, 2).ravel().astype(np.int32)
    starts = np.arange(0, len(cells) + 1, split**2, dtype=np.int32)
    matrix = csc_matrix((np.ones(len(cells), kind), cells, starts), (cover.size, len(table)))
    return np.reshape(matrix @ table, (*cover.shape, -1))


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
