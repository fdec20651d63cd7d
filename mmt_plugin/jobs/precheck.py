"""Catch what can be seen from the rasters' headers, before a run starts."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..feedback import Silent
from ..raster.scope import tile_scope
from .catalogue.common import CI, CI_BANDS, MI, MI_BANDS
from .job import Job
from .reading import aligned, read_image, read_stack
from .run import Run


def check_pair(job: Job, values: Mapping[str, Any]) -> None:
    run = Run(job, values, Silent()).using(DETECT_FILL=False, MASK=None)
    with tile_scope():
        ci = read_image(run, CI, CI_BANDS)
        for stack, _ in read_stack(run, run[MI], run[MI_BANDS]).by_resolution():
            aligned(run, ci, stack)
