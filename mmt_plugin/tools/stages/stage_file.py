"""What passes from stage to stage: images, and a record of how they were made.

In a file the record is JSON in the metadata item `MMT_STAGE`; docs/formats.md describes it.
`mmt:fuse` hands on the same records in memory, which is why it equals the chained stages.
"""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from itertools import accumulate
from typing import Any

from ...core.psf.model import Psf
from ...errors import InputError, newer_format_error
from ...files.crs import same_pixels
from ...files.raster.source import Source, open_source
from ...files.raster.writer import Product
from ...i18n import tr
from ...image.grid import Grid
from ...image.image import Image, stacked
from ...inputs import Layer
from ...runtime.run import Run

Record = dict[str, Any]
KEY = "MMT_STAGE"
FORMAT_VERSION = 1
MAKERS = {"classes": "mmt:classify", "contributions": "mmt:contributions", "signals": "mmt:unmix"}


@dataclass(frozen=True)
class Stage:
    kind: str
    parts: Sequence[Image]
    """One image for each group of MI bands that share a PSF."""
    record: Record

    @property
    def grid(self) -> Grid:
        return self.parts[0].grid

    def product(self) -> Product:
        stored = {
            "version": FORMAT_VERSION,
            "stage": self.kind,
            "grid": asdict(self.grid),
            "parts": [part.count for part in self.parts],
            **self.record,
        }
        return Product(stacked(self.parts), {KEY: json.dumps(stored)})


def grid_from(record: Record) -> Grid:
    return Grid(**{**record, "transform": tuple(record["transform"])})


def psf_from(record: Record) -> Psf:
    return Psf(**{**record, "shift": tuple(record["shift"])})


def sensor_psf_of(group: Record) -> Psf:
    """What relates the result to the MI. Only the adaptive method has one apart from the CI's."""
    return psf_from(group.get("sensor") or group["psf"])


def open_stage(run: Run, layer: Layer, kind: str) -> tuple[Source, Record | None]:
    """The file, and its record if it has one. A record of another stage is refused."""
    source = open_source(layer, run.feedback)
    run.outputs.protect(source.files)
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


def read_stage(run: Run, layer: Layer, kind: str) -> Stage:
    source, record = open_stage(run, layer, kind)
    if record is None:
        raise _remake(layer, kind, tr("it does not describe itself as one"))
    grid, found = grid_from(record["grid"]), source.image().grid
    if not (same_pixels(grid, found) if grid.referenced else grid.window == found.window):
        raise _remake(layer, kind, tr("it has been clipped or warped since"))
    ends = list(accumulate(record["parts"]))
    parts = [
        replace(source.only(range(end - count, end)).image(), grid=grid)
        for end, count in zip(ends, record["parts"])
    ]
    return Stage(kind, parts, record)


def _remake(layer: Layer, kind: str, cause: str) -> InputError:
    return InputError(
        tr(
            "“{layer}” is not a usable output of {maker}: {cause}. Run {maker}, and give its "
            "output."
        ).format(layer=layer.label, maker=MAKERS[kind], cause=cause)
    )
