"""One run of a job: an engine that also writes files."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from typing import Any, Callable

import numpy as np

from ..about import version
from ..core.window import Array, Window
from ..feedback import Feedback
from ..files.formats import Storage, fixed_companions, vector_format
from ..files.provenance import INPUTS_KEY, LIBRARIES_KEY, SETTINGS_KEY, described_input, libraries
from ..files.raster.members import files_of
from ..files.raster.overviews import factors_for
from ..files.raster.trial import try_out
from ..files.raster.writer import BLOCK, Product, RasterWriter
from ..files.reading.access import callers_settings
from ..files.reading.blocks import keeping_blocks
from ..files.writing.outputs import Outputs
from ..i18n import tr
from ..image.band import Band
from ..image.grid import Grid
from ..image.image import Image
from ..image.sample import valid_count
from ..inputs import Layer, Shapes
from .cluster import Cluster
from .engine import TILE_SIDES, Engine
from .job import Job
from .machine import COG, CREATION_OPTIONS, MEMORY, NUMBER_TYPE, SCHEDULER, TILE_SIZE
from .option import OUTPUT_KINDS, Kind
from .spill import spilled, write_tile

ALGORITHM_KEY = "MMT_ALGORITHM"
MOST_OPEN_OUTPUTS = 16
SPILL_SIDE = 2048  # fine pixels
MOSTLY_EMPTY = 0.25
BLOCK_SHARE = 1 / 6  # of the memory budget, for decoded blocks
MOST_RECORDED = 32  # inputs; each date of a long series would carry them all


class Run(Engine):
    def __init__(self, job: Job, values: Mapping[str, Any], feedback: Feedback) -> None:
        super().__init__(values, feedback)
        self.job, self.outputs = job, Outputs()
        self.storage = Storage(
            self[CREATION_OPTIONS] or "", self[COG], self.threads, self[NUMBER_TYPE]
        )
        self._tried: set[tuple[object, ...]] = set()
        self._inputs = self._described_inputs()

    def try_outputs_on(self, grid: Grid) -> None:
        """Fail now, not after the work, if the rasters cannot be stored as they are wanted."""
        product = Product(Image.of(np.empty((1, 0, 0)), grid, [Band("trial")]))
        for option in self.job.options:
            if option.kind is Kind.RASTER_OUT and (path := self.values[option.id]) in self.outputs:
                self._try_out(product, path)

    def _try_out(self, product: Product, path: Path) -> None:
        """A plain GeoTIFF holds anything, and no trial is made twice."""
        trial = path.suffix, product.image.grid, product.image.count, product.classes is None
        if self.storage.format_of(path) != ("GTiff", []) and trial not in self._tried:
            try_out(product, path, self.storage, self.outputs.scratch_folder())
            self._tried.add(trial)

    @property
    def parallel_jobs(self) -> int:
        """How many separate images to write at once, so that even small ones fill a cluster."""
        return min(self.cluster.threads, MOST_OPEN_OUTPUTS) if self.cluster else 1

    def kept(self, image: Image, ratio: float, share: float) -> Image:
        small = self.kept_if_small(image, ratio, share)
        if small is not image:
            return small
        side = max(int((self[TILE_SIZE] or SPILL_SIDE) / max(ratio, 2)), 16)
        return self._spilled(image, list(image.grid.window.tiles(side, side)), share)

    def stored(self, image: Image, pixel_bytes: float, share: float = 1) -> Image:
        """Computed once into scratch files beside the output, for an image that is read often."""
        return self._spilled(image, self.tiles(image, pixel_bytes), share)

    def _spilled(self, image: Image, tiles: Sequence[Window], share: float) -> Image:
        folder = self.outputs.scratch_folder()
        written = []
        with closing(self.map(image.read, tiles, share, remote=True)) as results:
            for tile, values in zip(tiles, results):
                if not all(np.isnan(plane).all() for plane in values):
                    write_tile(folder, tile, values)
                    written.append(tile)
        return spilled(image, folder, written)

    def scratch_layer(self, product: Product, pixel_bytes: float, share: float) -> Layer:
        """A file that goes when the run ends."""
        path = self.outputs.scratch(".tif")
        self._write([{path: (product, path)}], pixel_bytes, share, scratch=True)
        return Layer(str(path), product.image.name)

    def write(
        self, products: Mapping[Path, Product], pixel_bytes: float = 0, share: float = 1
    ) -> None:
        """Write images of one grid together, so that they share the work of each tile."""
        self.write_all([products], pixel_bytes, share)

    def write_all(
        self, groups: Sequence[Mapping[Path, Product]], pixel_bytes: float = 0, share: float = 1
    ) -> None:
        """Write several such groups, whose tiles may be computed side by side."""
        for path, product in groups[0].items():
            self._try_out(product, path)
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
        for group, shown in zip(groups, self._write(described, pixel_bytes, share)):
            if shown < MOSTLY_EMPTY * next(iter(group.values())).wanted_share:
                self.feedback.warn(
                    tr(
                        "Only {share:.0%} of “{path}” has data. Check the inputs' overlap, their "
                        "no-data values and the cloud mask."
                    ).format(share=shown, path=next(iter(group)).name)
                )

    def _write(
        self,
        groups: Sequence[Mapping[Path, tuple[Product, Path]]],
        pixel_bytes: float,
        share: float,
        scratch: bool = False,
    ) -> list[float]:
        """Returns about how much of each group's first image has data."""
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
                    overviews = [] if scratch else factors_for(product.image, side)
                    storage = Storage() if scratch else self.storage
                    own.append(RasterWriter(product, path, draft, storage, block, overviews))
                    stack.callback(own[-1].abandon)
            tiles = stack.enter_context(closing(self.map(compute, tasks, share, remote=True)))
            shown = [0.0] * len(groups)
            for (index, window), arrays in zip(tasks, tiles):
                sample = arrays[0][:, ::4, ::4]
                shown[index] += valid_count(sample) / sample[0].size * window.size / area.size
                for writer, values in zip(writers[index], arrays):
                    writer.write(window, values)
            for writer in (writer for own in writers for writer in own):
                writer.finish(self.feedback)
        return shown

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
            ALGORITHM_KEY: f"mmt:{self.job.id}",
            SETTINGS_KEY: json.dumps(settings),
            INPUTS_KEY: self._inputs,
            LIBRARIES_KEY: json.dumps(libraries()),
        }

    def _described_inputs(self) -> str:
        given = [
            (option.id, item)
            for option in self.job.options
            if option.kind not in OUTPUT_KINDS
            for value in [self.values[option.id]]
            for item in (value if isinstance(value, list) else [value])
            if isinstance(item, (Layer, Path))
        ]
        described = (
            {
                "option": id,
                "name": _plain(item),
                **described_input(str(getattr(item, "source", item))),
            }
            for id, item in given[:MOST_RECORDED]
        )
        return json.dumps(list(described))


def _plain(value: Any) -> Any:
    """Inputs go by name: a result is often shared, and its maker's folders are private."""
    if isinstance(value, (Layer, Shapes)):
        return value.label
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return value.name if isinstance(value, Path) else value


def _files_read(job: Job, values: Mapping[str, Any]) -> Iterator[str]:
    """Behind every input that was given, whether or not the job comes to use it."""
    for option in job.options:
        value = None if option.kind in OUTPUT_KINDS else values[option.id]
        for item in value if isinstance(value, list) else [value]:
            if isinstance(item, Path):
                yield str(item)
                yield from (str(item.with_suffix(end)) for end in fixed_companions(item))
            elif isinstance(item, (Layer, Shapes)):
                source = item.source if isinstance(item, Layer) else item.file
                yield from files_of(source) if source else ()


def perform(
    job: Job,
    execute: Callable[[Run], Mapping[str, object] | None],
    values: Mapping[str, Any],
    feedback: Feedback,
) -> dict[str, Any]:
    """Do the job, and put its outputs in place only if all of it succeeds."""
    run = Run(job, values, feedback)
    wanted = [option for option in job.options if option.kind in OUTPUT_KINDS and values[option.id]]
    try:
        run.outputs.protect(_files_read(job, values))
        for option in wanted:
            if option.kind is Kind.RASTER_OUT:
                run.storage.format_of(values[option.id])
            if option.kind is Kind.VECTOR_OUT:
                vector_format(values[option.id])
            if option.kind is Kind.FOLDER_OUT:
                run.outputs.scratch_beside(values[option.id])
            else:
                run.outputs.reserve(values[option.id])
        run.try_outputs_on(Grid(16, 16, referenced=False))
        run.cluster = Cluster(address) if (address := run[SCHEDULER]) else None
        with run.working(), keeping_blocks(run[MEMORY] * 2**20 * BLOCK_SHARE, run.outputs.scratch):
            callers_settings()  # before a worker can ask, as it has none
            results = execute(run) or {}
            # A cancel is still noticed after this, and leaves the old files as they were.
            feedback.progress(1.0)
        run.outputs.commit()
    finally:
        run.outputs.discard()
        if run.cluster:
            run.cluster.close()
    return {**{option.id: str(values[option.id]) for option in wanted}, **results}
