"""Read classes on the fine grid: ours, or a map that the user brings."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable

import numpy as np

from ...files.crs import same_pixels
from ...files.geometry.rpc import SensorGrid
from ...files.records import classes_from, grid_from
from ...inputs import Layer
from ...pipeline.records import Classes
from ...pipeline.steps.class_maps import as_classes
from ...runtime.run import Run
from ..options.shared import NODATA
from .stage_file import open_stage


def read_classes(run: Run, layer: Layer, keeps_rpcs: Callable[[], bool]) -> Classes:
    """`keeps_rpcs` is asked of a map that is placed by them. If not, it is put north up."""
    source, stored = open_stage(run, layer, "classes")
    record = classes_from(stored) if stored else None
    if not record and (nodata := run[NODATA]) is not None:
        source = source.with_nodata(nodata)
    if isinstance(source.grid, SensorGrid) and keeps_rpcs():
        source = replace(source, needs_rectifying=False)
    hard = len(source.stored) == 1 and (record is None or record.type == "hard")
    image = source.image(np.float64 if hard else np.float32, exact=True)
    if stored and record:
        made_on = grid_from(stored["grid"])
        moved = made_on.referenced and not same_pixels(made_on, image.grid)
        if moved or made_on.window != image.grid.window:
            record = replace(record, window=None, mask=None)
    return as_classes(run, image, record)
