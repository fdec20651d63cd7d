"""A stage's images in one raster, with its record as JSON in the metadata."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from itertools import accumulate
from typing import Callable

from ...errors import InputError, newer_format_error
from ...files.crs import same_pixels
from ...files.group_records import Json, Record
from ...files.raster.source import Source, open_source
from ...files.raster.writer import Product
from ...files.records import grid_from
from ...i18n import tr
from ...image.image import Image, stacked
from ...inputs import Layer
from ...runtime.run import Run

KEY = "MMT_STAGE"
FORMAT_VERSION = 4
MAKERS = {"classes": "mmt:classify", "contributions": "mmt:contributions", "signals": "mmt:unmix"}


def stage_product(kind: str, parts: Sequence[Image], record: Json) -> Product:
    stored = {
        "version": FORMAT_VERSION,
        "stage": kind,
        "grid": asdict(parts[0].grid),
        "parts": [part.count for part in parts],
        **record,
    }
    return Product(stacked(parts), {KEY: json.dumps(stored)})


def open_stage(run: Run, layer: Layer, kind: str) -> tuple[Source, Json | None]:
    """The file, and its record if it has one. A record of another stage is refused."""
    source = open_source(layer, run.feedback)
    text = source.item(KEY)
    if text is None:
        return source, None
    try:
        record = json.loads(text)
        version, found = int(record["version"]), MAKERS[record["stage"]]
    except (ValueError, KeyError, TypeError):
        raise _remake(layer, kind, tr("its description is damaged")) from None
    if version > FORMAT_VERSION:
        raise newer_format_error(layer.label)
    if record["stage"] != kind:
        raise _remake(layer, kind, tr("it is the output of {other}").format(other=found))
    if sum(record["parts"]) != len(source.stored):
        raise _remake(layer, kind, tr("bands have been added or removed"))
    return source, record


def read_stage(
    run: Run, layer: Layer, kind: str, parse: Callable[[Json], Record]
) -> tuple[list[Image], Record, Json]:
    """The parts, the record as `parse` makes it, and all that was stored."""
    source, record = open_stage(run, layer, kind)
    if record is None:
        raise _remake(layer, kind, tr("it does not describe itself as one"))
    grid = grid_from(record["grid"])
    source = replace(source, needs_rectifying=source.needs_rectifying and grid.referenced)
    found = source.image().grid
    if not (same_pixels(grid, found) if grid.referenced else grid.window == found.window):
        raise _remake(layer, kind, tr("it has been clipped or warped since"))
    ends = list(accumulate(record["parts"]))
    parts = [
        replace(source.only(range(end - count, end)).image(), grid=grid)
        for end, count in zip(ends, record["parts"])
    ]
    try:
        return parts, parse(record), record
    except (ValueError, KeyError, TypeError):
        raise _remake(layer, kind, tr("its description is damaged")) from None


def _remake(layer: Layer, kind: str, cause: str) -> InputError:
    return InputError(
        tr(
            "“{layer}” is not a usable output of {maker}: {cause}. Run {maker}, and give its "
            "output."
        ).format(layer=layer.label, maker=MAKERS[kind], cause=cause)
    )
