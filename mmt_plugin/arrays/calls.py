"""A job's options as keywords beside arrays. An option that names no file needs nothing here."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from ..feedback import Feedback
from ..runtime.engine import Engine
from ..runtime.job import Job
from ..runtime.machine import COG, CREATION_OPTIONS, NUMBER_TYPE, SCHEDULER
from ..runtime.option import OUTPUT_KINDS, Kind, Option
from ..tools.options.method import TRAINING
from ..tools.options.shared import DEM, EXTENT, FETCH_ASSETS, MASK, NIGHT
from ..tools.options.sharpening import OUTPUT_COARSE
from ..tools.stages.options import STORE_ERRORS
from .placing import on_pixels_of
from .raster import ArrayRaster

# Layers that are given as arrays on the fine image's pixels.
LAYERS = (MASK.id, DEM.id, TRAINING.id)
FILE_KINDS = (Kind.RASTERS, Kind.RASTER, Kind.POLYGONS, Kind.POINTS, Kind.FIELD, *OUTPUT_KINDS)
LACKS = {
    **dict.fromkeys(
        (NUMBER_TYPE.id, CREATION_OPTIONS.id, COG.id, STORE_ERRORS.id, OUTPUT_COARSE.id),
        "it is about how files are written",
    ),
    **dict.fromkeys((NIGHT.id, FETCH_ASSETS.id), "it is about how downloads are read"),
    SCHEDULER.id: "Dask arrays run on their own scheduler",
}


def on_arrays(job: Job, id: str, *own: Option[object]) -> Job:
    """The job without its files. A further raster is asked for by a flag."""
    options, lacks = list(own), dict(job.lacks)
    for option in job.options:
        if option.id in LACKS:
            lacks[option.id] = LACKS[option.id]
        elif option.id in LAYERS or (option.kind is Kind.RASTER_OUT and not option.required):
            options.append(option.but(kind=Kind.FLAG, default=False))
        elif option.kind in FILE_KINDS:
            lacks[option.id] = "it names a file, or a field of one"
        else:
            options.append(option)
    return replace(job, id=id, options=tuple(options), lacks=lacks)


class Call:
    """One call's keywords, checked."""

    def __init__(self, job: Job, keywords: Mapping[str, Any]) -> None:
        given = {name.upper(): value for name, value in keywords.items()}
        self._job, self._feedback = job, given.pop("FEEDBACK", None) or Feedback()
        self._layers = {id: given[id] for id in LAYERS if given.get(id) is not None}
        given.update({id: id in self._layers for id in LAYERS if id in given})
        self.values = job.parse(given)

    def fine(self, given: Any, name: str) -> tuple[ArrayRaster, dict[str, ArrayRaster]]:
        """The fine array within the extent, and the layers on its pixels by their options' ids."""
        extent = self.values.get(EXTENT.id)
        scene = ArrayRaster.of(given, name, extent)
        whole = ArrayRaster.of(given, name) if extent else scene
        return scene, {
            id: replace(on_pixels_of(whole, own, id.lower(), extent), grid=scene.grid)
            for id, own in self._layers.items()
        }

    @contextmanager
    def working(self, kind: type[Engine] = Engine) -> Iterator[Engine]:
        engine = kind(self.values, self._feedback)
        with self._job.explaining_errors(), engine.working():
            yield engine
        self._feedback.progress(1.0)
