"""A run's settings, threads and progress. It knows no files, so it needs no GDAL."""

from __future__ import annotations

import copy
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Any, Callable, TypeVar

import numpy as np

from ..core.blas import route
from ..core.window import Array, Window
from ..feedback import Feedback, Recorder
from ..i18n import tr
from ..image.grid import Grid
from ..image.image import Image
from ..image.scope import checkpoint, tile_scope
from ..pipeline.workspace import Workspace
from .blas_threads import explaining_memory, reserve_buffers, single_threaded_blas
from .cluster import Cluster
from .machine import MEMORY, THREADS, TILE_SIZE
from .option import Option, Value
from .workers import on_threads, thread_count

TILE_SIDES = (2048, 1536, 1280, 1024, 768, 512, 256, 128, 64)
# A scene-wide fit takes about as long as fusing this many pixels, whatever the scene's size.
FIT_PIXELS = 3e6
WIDE_PATCH_RATIO = 20  # beyond this, its patches of the MI take longer to read
KEPT_SHARE = 1 / 16  # of the memory budget, for one image held whole
SPARING_SHARE = 1 / 12  # of that, for each of many


@dataclass
class Span:
    """The part of the progress bar that is still to be filled by the present step."""

    low: float = 0.0
    high: float = 1.0


SMALLEST_SHARED_TILE = 512**2
Own = TypeVar("Own", bound="Engine")


class Engine(Workspace):
    def __init__(self, values: Mapping[str, Any], feedback: Feedback) -> None:
        self.values = dict(values)
        self.feedback: Recorder = Recorder(feedback)
        self.threads = thread_count(self[THREADS])
        self.cluster: Cluster | None = None
        self._span = Span()

    def __getitem__(self, option: Option[Value]) -> Value:
        """An option's value; its default if this job does not offer it."""
        return self.values[option.id] if option.id in self.values else option.parse(option.default)

    def using(self: Own, **values: Any) -> Own:
        """This run with some settings changed, for a job that repeats another."""
        other = copy.copy(self)
        other.values = {**self.values, **values}
        return other

    def quietly(self: Own, **values: Any) -> Own:
        """Likewise, without the messages, which would only repeat the outer job's."""
        other = self.using(**values)
        other.feedback = Recorder(self.feedback, muted=True)
        return other

    def sparing(self: Own) -> Own:
        return self.using(MEMORY=self[MEMORY] * SPARING_SHARE)

    @contextmanager
    def portion(self, share: float) -> Iterator[None]:
        """What happens inside fills this share of the rest of the progress bar."""
        span, end = self._span, self._span.high
        span.high = span.low + share * (end - span.low)
        yield
        span.low, span.high = span.high, end
        self.feedback.progress(span.low)

    def fitted(self, fine: Grid, ratio: float) -> None:
        cost = FIT_PIXELS * max(ratio / WIDE_PATCH_RATIO, 1)
        share = cost / (3 * cost + fine.window.size)
        self._span.low += share * (self._span.high - self._span.low)
        self.feedback.progress(self._span.low)

    def map(
        self,
        function: Callable[[Any], Any],
        items: Sequence[Any],
        share: float = 0.005,
        remote: bool = False,
    ) -> Generator[Any, None, None]:
        """`function` of each item, in order, computed in parallel.

        With `remote` the cluster does it, if there is one; `function` must then not hold the run.
        """
        start, length = self._span.low, share * (self._span.high - self._span.low)
        if remote and self.cluster:
            results = self.cluster.map(function, items)
        else:
            results = on_threads(function, items, self.threads, self.feedback.cancelled)

        def show(done: int) -> None:
            under_way = min(self.threads, len(items) - done)
            self._span.low = start + length * (done + under_way / 2) / max(len(items), 1)
            self.feedback.progress(self._span.low)

        with closing(results):
            show(0)
            for done, result in enumerate(results, 1):
                show(done)
                yield result

    def tile_side(self, area: Window, pixel_bytes: float) -> int:
        """The largest that fits the memory budget and still gives every thread work."""
        if given := self[TILE_SIZE]:
            return given
        budget = self[MEMORY] * 2**20 / self.threads
        shared = max(area.size / (4 * (self.cluster or self).threads), SMALLEST_SHARED_TILE)
        fitting = (side for side in TILE_SIDES if side**2 <= min(budget / pixel_bytes, shared))
        return next(fitting, TILE_SIDES[-1])

    def tiles(self, image: Image, pixel_bytes: float = 0) -> list[Window]:
        side = self.tile_side(image.grid.window, pixel_bytes or 32 * image.count)
        return list(image.grid.window.tiles(side, side))

    def kept_if_small(self, image: Image, ratio: float, share: float) -> Image:
        """A small image on the MI's grid is computed once, so no tile repeats it for a halo."""
        area = image.grid.window
        if 4 * image.count * area.size > KEPT_SHARE * self[MEMORY] * 2**20:
            return image
        side = max(int((self[TILE_SIZE] or 1024) / ratio), 16)
        windows = list(area.tiles(side, side))
        (values,) = self.computed([image], windows, share)
        return Image.of(values, image.grid, image.bands, image.name)

    def computed(
        self, images: Sequence[Image], tiles: Sequence[Window], share: float = 1
    ) -> list[Array]:
        """Images of one grid as whole float32 arrays. They share the work of each tile."""
        area = images[0].grid.window
        arrays = [np.empty((image.count, *area.shape), np.float32) for image in images]

        def compute(window: Window) -> list[Array]:
            return [image.read(window) for image in images]

        for window, parts in zip(tiles, self.map(compute, tiles, share, remote=True)):
            for array, part in zip(arrays, parts):
                array[window.within(area)] = part
        return arrays

    @contextmanager
    def working(self) -> Iterator[None]:
        """Inside, a cancel is noticed and BLAS leaves the cores to the tiles."""
        with explaining_memory(), tile_scope(self.feedback.cancelled, {}), single_threaded_blas():
            reserve_buffers(self.threads + 1)
            self.feedback.detail(_blas_in_words())
            yield
            checkpoint()


def _blas_in_words() -> str:
    if route() == "scipy":
        return tr("Matrix products use scipy's BLAS.")
    return tr("Matrix products use numpy, which may be slow: scipy's BLAS cannot be reached.")
