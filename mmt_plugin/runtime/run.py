"""One run of a job: its settings, progress, workers and outputs."""

from __future__ import annotations

import copy
import json
from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Callable

import numpy as np

from ..about import version
from ..core.window import Array, Window
from ..errors import FusionError
from ..feedback import Feedback, Recorder
from ..files.formats import raster_format
from ..files.outputs import Outputs
from ..files.raster.source import open_source
from ..files.raster.writer import BLOCK, Product, RasterWriter
from ..i18n import tr
from ..image.grid import Grid
from ..image.image import Image
from ..image.scope import checkpoint, tile_scope
from ..inputs import Layer, Polygons
from .blas import single_threaded_blas
from .cluster import Cluster
from .job import Job
from .machine import MEMORY, SCHEDULER, THREADS, TILE_SIZE
from .option import OUTPUT_KINDS, Kind, Option
from .workers import on_threads, thread_count

TILE_SIDES = (2048, 1536, 1280, 1024, 768, 512, 256, 128, 64)
KEPT_SHARE = 1 / 16  # of the memory budget, for one image held whole
MOST_OPEN_OUTPUTS = 16
SETTINGS_KEY = "MMT_SETTINGS"


@dataclass
class Span:
    """The part of the progress bar that is still to be filled by the present step."""

    low: float = 0.0
    high: float = 1.0


class Run:
    def __init__(self, job: Job, values: Mapping[str, Any], feedback: Feedback) -> None:
        self.job, self.values = job, dict(values)
        self.feedback = Recorder(feedback)
        self.outputs = Outputs()
        self.threads = thread_count(self[THREADS])
        self.cluster: Cluster | None = None
        self._span = Span()

    def __getitem__(self, option: Option) -> Any:
        """An option's value; its default if this job does not offer it."""
        return self.values[option.id] if option.id in self.values else option.parse(option.default)

    @property
    def parallel_jobs(self) -> int:
        """How many separate images to write at once, so that even small ones fill a cluster."""
        return min(self.cluster.threads, MOST_OPEN_OUTPUTS) if self.cluster else 1

    def using(self, **values: Any) -> Run:
        """This run with some settings changed, for a job that repeats another."""
        other = copy.copy(self)
        other.values = {**self.values, **values}
        return other

    def quietly(self, **values: Any) -> Run:
        """Likewise, without the messages, which would only repeat the outer job's."""
        other = self.using(**values)
        other.feedback = Recorder(self.feedback, muted=True)
        return other

    @contextmanager
    def portion(self, share: float) -> Iterator[None]:
        """What happens inside fills this share of the rest of the progress bar."""
        span, end = self._span, self._span.high
        span.high = span.low + share * (end - span.low)
        yield
        span.low, span.high = span.high, end
        self.feedback.progress(span.low)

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
        with closing(results):
            for done, result in enumerate(results, 1):
                self._span.low = start + length * done / len(items)
                self.feedback.progress(self._span.low)
                yield result

    def tile_side(self, area: Window, pixel_bytes: float) -> int:
        """The largest that fits the memory budget and still gives every thread work."""
        if self[TILE_SIZE]:
            return int(self[TILE_SIZE])
        budget = self[MEMORY] * 2**20 / self.threads
        shared = max(area.size / (4 * (self.cluster or self).threads), BLOCK**2 * 4)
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
        values = np.empty((image.count, *area.shape), np.float32)
        for window, tile in zip(windows, self.map(image.read, windows, share, remote=True)):
            values[window.within(area)] = tile
        return Image.of(values, image.grid, image.bands, image.name)

    def stored(self, image: Image, pixel_bytes: float, share: float = 1) -> Image:
        """Computed once into a scratch file beside the output, for an image that is read often."""
        path = self.outputs.scratch(".tif")
        self._write([{path: (Product(image), path)}], pixel_bytes, share)
        source = open_source(Layer(str(path)), self.feedback)
        return replace(
            image, compute=replace(source, grid=Grid(*image.grid.window.shape)).image().compute
        )

    def write(
        self, products: Mapping[Path, Product], pixel_bytes: float = 0, share: float = 1
    ) -> None:
        """Write images of one grid together, so that they share the work of each tile."""
        self.write_all([products], pixel_bytes, share)

    def write_all(
        self, groups: Sequence[Mapping[Path, Product]], pixel_bytes: float = 0, share: float = 1
    ) -> None:
        """Write several such groups, whose tiles may be computed side by side."""
        provenance = self.provenance()
        described = [
            {
                path: (
                    replace(product, metadata={**provenance, **product.metadata}),
                    self.outputs.draft(path),
                )
                for path, product in group.items()
            }
            for group in groups
        ]
        self._write(described, pixel_bytes, share)

    def _write(
        self,
        groups: Sequence[Mapping[Path, tuple[Product, Path]]],
        pixel_bytes: float,
        share: float,
    ) -> None:
        images = [[product.image for product, _ in group.values()] for group in groups]
        area = images[0][0].grid.window
        side = self.tile_side(area, pixel_bytes or 32 * sum(image.count for image in images[0]))
        block = side if side in TILE_SIDES and side < BLOCK else BLOCK
        tasks = [
            (index, window) for index in range(len(groups)) for window in area.tiles(side, side)
        ]

        def compute(task: tuple[int, Window]) -> list[Array]:
            return [image.read(task[1]) for image in images[task[0]]]

        with ExitStack() as stack:
            writers: list[list[RasterWriter]] = [[] for _ in groups]
            for own, group in zip(writers, groups):
                for path, (product, draft) in group.items():
                    own.append(RasterWriter(product, path, draft, block))
                    stack.callback(own[-1].abandon)
            tiles = stack.enter_context(closing(self.map(compute, tasks, share, remote=True)))
            for (index, window), arrays in zip(tasks, tiles):
                for writer, values in zip(writers[index], arrays):
                    writer.write(window, values)
            for writer in (writer for own in writers for writer in own):
                writer.finish()

    def provenance(self) -> dict[str, str]:
        settings = {
            option.id: _plain(self.values[option.id])
            for option in self.job.options
            if option.kind not in OUTPUT_KINDS
            and self.values[option.id] is not None
            and option is not SCHEDULER
        }
        return {
            "MMT_VERSION": version(),
            "MMT_ALGORITHM": f"mmt:{self.job.id}",
            SETTINGS_KEY: json.dumps(settings),
        }


def _plain(value: Any) -> Any:
    """Inputs go by name: a result is often shared, and its maker's folders are private."""
    if isinstance(value, (Layer, Polygons)):
        return value.label
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return value.name if isinstance(value, Path) else value


def perform(
    job: Job,
    execute: Callable[[Run], Mapping[str, Any] | None],
    values: Mapping[str, Any],
    feedback: Feedback,
) -> dict[str, Any]:
    """Do the job, and put its outputs in place only if all of it succeeds."""
    run = Run(job, values, feedback)
    wanted = [option for option in job.options if option.kind in OUTPUT_KINDS and values[option.id]]
    try:
        for option in wanted:
            if option.kind is Kind.RASTER_OUT:
                raster_format(values[option.id])
            if option.kind is not Kind.FOLDER_OUT:
                run.outputs.reserve(values[option.id])
        files = (values[option.id] for option in job.options if option.kind is Kind.FILE)
        run.outputs.protect(str(file) for file in files if file)
        run.cluster = Cluster(run[SCHEDULER]) if run[SCHEDULER] else None
        with tile_scope(feedback.cancelled), single_threaded_blas():
            results = execute(run) or {}
            checkpoint()
        run.outputs.commit()
    except MemoryError as error:
        raise FusionError(
            tr("There is not enough memory. Lower MEMORY or THREADS, or use fewer bands.")
        ) from error
    finally:
        run.outputs.discard()
        if run.cluster:
            run.cluster.close()
    feedback.progress(1.0)
    return {**{option.id: str(values[option.id]) for option in wanted}, **results}
