"""Catch what can be seen from the rasters' headers, before a run starts."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import closing, suppress
from typing import Any

from ...errors import Cancelled
from ...feedback import Silent
from ...files.reading.blocks import WORKER_BYTES, BlockStore
from ...image.scope import tile_scope
from ...runtime.job import Job
from ...runtime.run import Run
from ..options.shared import CI, CI_BANDS, MI
from .reading import aligned, read_image, read_levels
from .scenes import is_plain

# QGIS checks twice, on its main thread, and a few samples of a JPEG 2000 can decode all of it.
MOST_DECODING = 0.15  # seconds


def check_pair(job: Job, values: Mapping[str, Any]) -> None:
    """Where the samples take long to decode, what is left to check is left to the run."""
    if not all(is_plain(layer) for key in (CI.id, MI.id) for layer in values[key] or ()):
        return
    run = Run(job, values, Silent()).using(
        DETECT_FILL=False, MASK_CLOUDS=False, DETECT_CLASSES=False, MASK=None, DEM=None
    )
    with (
        closing(BlockStore(WORKER_BYTES)) as store,
        suppress(Cancelled),
        tile_scope(lambda: store.seconds > MOST_DECODING, {BlockStore: store}),
    ):
        ci = read_image(run, CI, CI_BANDS)
        for stack, _ in read_levels(run, ci)[1]:
            aligned(run, ci, stack)
