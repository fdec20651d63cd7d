"""Catch what can be seen from the rasters' headers, before a run starts."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...feedback import Silent
from ...image.scope import tile_scope
from ...runtime.job import Job
from ...runtime.run import Run
from ..options.shared import CI, CI_BANDS, MI
from .reading import aligned, read_image, read_levels
from .scenes import is_plain


def check_pair(job: Job, values: Mapping[str, Any]) -> None:
    if not all(is_plain(layer) for key in (CI.id, MI.id) for layer in values[key] or ()):
        return
    run = Run(job, values, Silent()).using(
        DETECT_FILL=False, MASK_CLOUDS=False, DETECT_CLASSES=False, MASK=None, DEM=None
    )
    with tile_scope():
        ci = read_image(run, CI, CI_BANDS)
        for stack, _ in read_levels(run, ci)[1]:
            aligned(run, ci, stack)
