"""Results cut to the user's polygons."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import Callable

import numpy as np

from ...core.nesting import Nesting
from ...core.window import Array, Window
from ...files.crs import pixel_metres
from ...files.raster.writer import Product
from ...files.vector import bounds_of, burned, windows_of
from ...i18n import tr
from ...image.grid import Grid, covering
from ...image.image import Image
from ...image.sample import valid_count
from ...image.scope import tile_scope
from ...inputs import ClipExtent, Extent, Shapes
from ...runtime.run import Run
from ..inputs.masking import read_shapes
from ..inputs.reading import read_scenes, read_sources, true_size
from ..options.shared import CLIP, EXTENT, MI, MI_RESOLUTION

# In coarse pixels: what a fit needs to learn from, and what the polygons' edges need round them.
LEAST_SIDE, MARGIN = 40, 4
BLOCK = 64  # fine pixels


def read_clip(run: Run) -> Shapes | None:
    given = run[CLIP]
    shapes = read_shapes(given) if given else None
    if given and not (shapes and shapes.shapes):
        raise CLIP.error(tr("“{layer}” holds no polygons").format(layer=given.label))
    return shapes


def around_clip(run: Run, coarse_metres: Callable[[], float] | None = None) -> Run:
    """With the ground round CLIP as its extent, unless it has one. One field alone would hold too
    few coarse pixels. Their size is that of the coarsest of the run's layers, unless it is given.
    """
    shapes = read_clip(run)
    if not shapes or run[EXTENT]:
        return run
    metres = coarse_metres() if coarse_metres else run[MI_RESOLUTION] or _coarsest(run.quietly())
    return run.using(EXTENT=_ground_for(shapes, metres))


def _coarsest(run: Run) -> float:
    """In metres. The layers of one grid, such as a series' dates, are looked at once."""
    sources = {
        source.grid: source for source in read_sources(run, read_scenes(run, run[MI]))
    }.values()
    with tile_scope():
        if not all(source.image().grid.referenced for source in sources):
            raise CLIP.error(tr("the images have no georeference; georeference them first"))
        return max(true_size(run, source) for source in sources)


def _ground_for(shapes: Shapes, coarse_metres: float) -> Extent:
    west, east, south, north = bounds_of(shapes)
    box = Grid(1, 1, (west, east - west, 0, north, 0, south - north), shapes.crs)
    sizes = np.array(pixel_metres(box))
    more = np.maximum((LEAST_SIDE * coarse_metres - sizes) / 2, MARGIN * coarse_metres)
    down, across = (more / sizes * (north - south, east - west)).tolist()
    return ClipExtent(west - across, east + across, south - down, north + down, shapes.crs)


def check_clip(run: Run, grid: Grid) -> None:
    """Refuse polygons that miss the result now, and not after the work."""
    if shapes := read_clip(run):
        frame_of(shapes, grid)


def frame_of(shapes: Shapes, grid: Grid) -> Window:
    """The part of the grid round all the polygons."""
    if not grid.referenced:
        raise CLIP.error(tr("the images have no georeference; georeference them first"))
    windows = [window for window in windows_of(shapes, grid) if window.size]
    if not windows:
        problem = tr("“{layer}” lies outside the image; check it and its CRS")
        raise CLIP.error(problem.format(layer=shapes.label))
    tops, bottoms, lefts, rights = zip(*windows)
    return Window(min(tops), max(bottoms), min(lefts), max(rights))


def blocks_round(shapes: Shapes, grid: Grid, least: float = 0, margin: float = 0) -> list[Window]:
    """Runs of blocks that hold each polygon, with a margin and at least so many pixels a side."""
    taken = np.zeros([-(-side // BLOCK) for side in grid.window.shape], bool)
    for window in (own for own in windows_of(shapes, grid) if own.size):
        down, across = (max((least - side) / 2, margin) for side in window.shape)
        edges = np.add(window, [-down, down + BLOCK - 1, -across, across + BLOCK - 1]) // BLOCK
        top, bottom, left, right = np.maximum(edges, 0).astype(int)
        taken[top:bottom, left:right] = True
    steps = np.argwhere(np.diff(taken, axis=1, prepend=False, append=False)).tolist()
    runs = (
        Window(row, row + 1, first, last)
        for (row, first), (_, last) in zip(steps[::2], steps[1::2])
    )
    return [Window(*(BLOCK * edge for edge in own)).clipped(grid.window) for own in runs]


def only_within(image: Image, blocks: Sequence[Window]) -> Image:
    """No data outside the blocks, and nothing is computed far from them."""
    edges = np.array(blocks).reshape(-1, 4)

    def compute(window: Window) -> Array:
        touched = ((edges[:, ::2] < window[1::2]) & (edges[:, 1::2] > window[::2])).all(axis=1)
        parts = [blocks[place].clipped(window) for place in np.flatnonzero(touched)]
        if sum(own.size for own in parts) == window.size:
            return image.read(window)
        result = np.full((image.count, *window.shape), np.nan, np.float32)
        if parts:
            around = reduce(Window.joined, parts)
            values = image.read(around)
            for own in parts:
                result[own.within(window)] = values[own.within(around)]
        return result

    return image.derived(compute)


def stored_pixels(run: Run, grid: Grid) -> tuple[tuple[int, int], int]:
    """The shape of a result, and about how many of its pixels take room."""
    if not (shapes := read_clip(run)):
        return grid.window.shape, grid.window.size
    frame, taken = frame_of(shapes, grid), blocks_round(shapes, grid, margin=2 * BLOCK)
    return frame.shape, min(frame.size, sum(own.size for own in taken))


def clipped(
    run: Run, products: Mapping[Path, Product], touched: bool = False
) -> Mapping[Path, Product]:
    """A pixel stays if a polygon holds its centre, or with `touched` any of it."""
    shapes = read_clip(run)
    if not shapes:
        return products
    return {path: _clipped(product, shapes, touched) for path, product in products.items()}


def _clipped(product: Product, shapes: Shapes, touched: bool) -> Product:
    frame = frame_of(shapes, product.image.grid)
    image = product.image.framed(frame)
    inside, blocks = burned(shapes, image.grid, touched), blocks_round(shapes, image.grid, margin=1)
    sample = burned(shapes, covering(image.grid, Nesting.aligned(max(frame.shape) // 256 + 1)))

    def watch(window: Window, values: Array) -> None:
        if product.watch:
            product.watch(window.moved(frame.top, frame.left), values)

    return replace(
        product,
        image=only_within(image.masked(lambda window: np.isnan(inside.read(window))), blocks),
        watch=watch,
        wanted_share=max(valid_count(sample.read(sample.grid.window)), 1) / sample.grid.window.size,
    )
