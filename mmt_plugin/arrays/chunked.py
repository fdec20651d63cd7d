"""Dask arrays in, and out: each chunk of the result is a task on the chunks under it."""

from __future__ import annotations

import inspect
import uuid
from collections.abc import Sequence
from functools import reduce
from itertools import accumulate, product
from typing import Any

import numpy as np

from ..core.window import Array, Window
from ..errors import InputError
from ..i18n import tr
from ..image.image import Image
from ..image.sample import sample_patches, valid_count
from ..image.scope import shared, tile_scope
from ..packages import optional_import
from ..runtime.blas_threads import single_threaded_blas
from ..runtime.engine import Engine

TRIAL_SIDE = 32
SLACK = 1.25  # on the halo that a trial finds


def is_chunked(array: Any) -> bool:
    return hasattr(array, "__dask_graph__") and hasattr(array, "numblocks")


class Chunked:
    """(bands, rows, columns) that are computed when they are sliced.

    Inside a task, the part around its chunk has been handed over, and is all that there is.
    """

    def __init__(self, array: Any) -> None:
        if not all(map(all, array.chunks)):
            array = array.rechunk([tuple(filter(None, sizes)) for sizes in array.chunks])
        self.array, self.token = array, uuid.uuid4().hex
        self.shape, self.dtype = array.shape, array.dtype

    def __len__(self) -> int:
        return int(self.shape[0])

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "array": None}

    def __getitem__(self, index: tuple[Any, slice, slice]) -> Array:
        rows, columns = index[-2:]
        window, given = (
            Window(rows.start, rows.stop, columns.start, columns.stop),
            shared().get(self.token),
        )
        if not isinstance(given, tuple):
            if given is not None:
                given.append(window)  # a trial notes what is read
            return _plain(self.array[:, rows, columns].compute())
        held, values = given
        if not held.holds(window):
            raise RuntimeError(f"{window} lies outside the halo, {held}")
        return values[window.within(held)]


class LazyEngine(Engine):
    """Computes nothing scene-wide but samples."""

    reads_through = False

    def kept_if_small(self, image: Image, ratio: float, share: float) -> Image:
        return image


def lazily(
    images: Sequence[Image], inputs: Sequence[tuple[Chunked, Image]], side: int
) -> list[Any]:
    """Each of `inputs` comes with an image on its grid. A task works in tiles of `side`."""
    dask, graphs = optional_import("dask.array"), optional_import("dask.highlevelgraph")
    if "meta" not in inspect.signature(dask.Array.__new__).parameters:
        raise InputError(
            tr(
                "Dask's array expressions are not supported. Turn its setting array.query-planning "
                "off, or compute the arrays first."
            )
        )
    name = f"mmt-fusion-{uuid.uuid4().hex}"
    sizes = _result_chunks(images[0], inputs)
    halos = _halos(images, inputs)
    graph: dict[Any, Any] = {f"{name}-model": _Model(images, side)}
    for (i, rows), (j, columns) in product(*(enumerate(_spans(own)) for own in sizes)):
        tile, parts = Window(*rows, *columns), []
        for (planes, image), halo in zip(inputs, halos):
            needed = _under(tile, images[0], image).grown(halo).clipped(image.grid.window)
            pieces = _pieces(planes, needed, (f"{name}-halo", planes.token, i, j))
            graph.update({key: task for key, task, _ in pieces})
            layout = _Layout(planes, needed, [place for _, _, place in pieces])
            parts.append([layout, *(key for key, _, _ in pieces)])
        graph[name, 0, i, j] = (_fused, f"{name}-model", _Tile(tile), parts)
    whole = dask.Array(
        graphs.HighLevelGraph.from_collections(name, graph, [planes.array for planes, _ in inputs]),
        name,
        ((sum(image.count for image in images),), *sizes),
        meta=np.empty((0, 0, 0), np.float32),
    )
    spans = _spans([image.count for image in images])
    return [whole] if len(images) == 1 else [whole[start:end] for start, end in spans]


class _Model:
    """Dask would look inside a list or a tuple."""

    def __init__(self, images: Sequence[Image], side: int) -> None:
        self.images, self.side = images, side


class _Tile:
    def __init__(self, window: Window) -> None:
        self.window = window


class _Layout:
    """Where the pieces of one input go."""

    def __init__(
        self, planes: Chunked, window: Window, places: Sequence[tuple[slice, ...]]
    ) -> None:
        self.token, self.window, self.places = planes.token, window, places
        self.shape, self.dtype = (len(planes), *window.shape), planes.dtype


def _fused(model: _Model, tile: _Tile, parts: Sequence[Sequence[Any]]) -> Array:
    given, area = {}, tile.window
    for layout, *pieces in parts:
        values = np.empty(layout.shape, np.result_type(layout.dtype, *pieces))
        for place, piece in zip(layout.places, pieces):
            values[place] = piece
        given[layout.token] = layout.window, values
    result = np.empty((sum(image.count for image in model.images), *area.shape), np.float32)
    with single_threaded_blas():
        for window in area.tiles(model.side, model.side):
            with tile_scope(common=given):
                result[window.within(area)] = np.concatenate(
                    [image.read(window) for image in model.images]
                )
    return result


def _cut(chunk: Array, index: tuple[slice, ...]) -> Array:
    """A copy, so that a strip of halo does not keep its whole chunk in memory."""
    part = _plain(chunk[index])
    return part if part.size == chunk.size else part.copy()


def _plain(values: Array) -> Array:
    if np.ma.is_masked(values):
        return np.ma.filled(values.astype(np.result_type(values, np.float32)), np.nan)
    return np.asarray(values)


def _spans(sizes: Sequence[int]) -> list[tuple[int, int]]:
    return [(end - size, end) for size, end in zip(sizes, accumulate(sizes))]


def _result_chunks(result: Image, inputs: Sequence[tuple[Chunked, Image]]) -> tuple[Any, ...]:
    """The fine image's own, or else squares."""
    own = (planes.array.chunks[1:] for planes, image in inputs if image.grid == result.grid)
    squares = optional_import("dask.array.core").normalize_chunks(1024, result.grid.window.shape)
    return tuple(next(own, squares))


def _under(tile: Window, result: Image, image: Image) -> Window:
    nesting = result.grid.nesting(image.grid)
    return nesting.coarse_window(tile) if nesting else image.grid.window


def _halos(images: Sequence[Image], inputs: Sequence[tuple[Chunked, Image]]) -> list[int]:
    """How far beyond a tile each input is read. The trials need data, or steps would be skipped."""
    result = images[0]

    def trial(tile: Window) -> tuple[int, list[int]]:
        read: dict[Any, Any] = {planes.token: [] for planes, _ in inputs}
        with tile_scope(common=read):
            valid = [valid_count(image.read(tile)) for image in images][0]
        reaches = [
            _reach(read[planes.token], _under(tile, result, image), image.grid.window)
            for planes, image in inputs
        ]
        return valid, reaches

    found = sample_patches(result.grid.window, TRIAL_SIDE, TRIAL_SIDE**2, trial)
    return [int(SLACK * max(own)) + 2 for own in zip(*found or [[0] * len(inputs)])]


def _reach(read: Sequence[Window], tile: Window, area: Window) -> int:
    """If the reads end at every edge of the image, they might have gone any distance."""
    whole = reduce(Window.joined, read, tile)
    inside = any(own != edge for own, edge in zip(whole.clipped(area), area))
    return int(np.abs(np.subtract(whole, tile)).max()) if inside else max(area.shape)


def _pieces(planes: Chunked, needed: Window, prefix: tuple[Any, ...]) -> list[tuple[Any, Any, Any]]:
    """For each chunk that the window reaches: a key, a task that cuts it, and where that goes."""
    limits = (0, len(planes)), needed[:2], needed[2:]
    axes = [
        [
            (index, max(start, low), min(end, high), start, low)
            for index, (start, end) in enumerate(_spans(sizes))
            if max(start, low) < min(end, high)
        ]
        for sizes, (low, high) in zip(planes.array.chunks, limits)
    ]
    pieces = []
    for parts in product(*axes):
        chunk = tuple(part[0] for part in parts)
        inside = tuple(slice(first - start, last - start) for _, first, last, start, _ in parts)
        place = tuple(slice(first - low, last - low) for _, first, last, _, low in parts)
        pieces.append(((*prefix, *chunk), (_cut, (planes.array.name, *chunk), inside), place))
    return pieces
