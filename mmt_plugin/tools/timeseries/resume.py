"""Tell whether a date's result is still that of its inputs and settings."""

from __future__ import annotations

import glob
import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PurePath
from typing import Any

from ...about import version
from ...addresses import without_secrets
from ...errors import InputError, OutputError
from ...feedback import Silent
from ...files.crs import in_terms_of
from ...files.raster.members import on_disk
from ...files.raster.source import open_source
from ...files.raster.stack import Stack
from ...i18n import tr
from ...image.grid import Grid
from ...image.image import Image
from ...image.scope import tile_scope
from ...inputs import Layer
from ...pipeline.records import fingerprint
from ...runtime.machine import MACHINE
from ...runtime.run import Run
from ..options.method import MODEL, TRAINING
from ..options.shared import CI, CLIP, DEM, GRID, MASK, MI, OUTPUT, POINTS, POINTS_FIELD, REPORT
from .options import CI_DATES, END, FIELDS, FIELDS_FIELD, FINE_PRODUCTS, MI_DATES, PRODUCTS, START

RESUME_KEY, FOUND_KEY = "MMT_SERIES", "MMT_SERIES_FOUND"
# QGIS writes these when it only looks at a layer. What they say of values is in the bands' state.
INCIDENTAL = (".aux.xml", ".ovr")


def settings_state(run: Run) -> list[object]:
    ignored = {
        option.id
        for option in (
            CI,
            MI,
            CI_DATES,
            MI_DATES,
            PRODUCTS,
            FINE_PRODUCTS,
            START,
            END,
            FIELDS,
            FIELDS_FIELD,
            POINTS,
            POINTS_FIELD,
            OUTPUT,
            REPORT,
            *MACHINE,
        )
    }
    settings = {key: repr(value) for key, value in run.values.items() if key not in ignored}
    others = [
        getattr(run[option], "source", run[option])
        for option in (MASK, TRAINING, MODEL, GRID, DEM, CLIP)
    ]
    files = [
        _file_state(str(file))
        for path in others
        if isinstance(path, (str, Path))
        for file in (path, *_companions(on_disk(str(path))))
    ]
    return [version(), settings, [state for state in files if state]]


def _companions(path: Path) -> list[Path]:
    """Such as a shapefile's parts, or the sources of a mask that is a VRT."""
    with suppress(InputError), tile_scope():
        return [Path(file) for file in open_source(Layer(str(path)), Silent()).files]
    return sorted(path.parent.glob(f"{glob.escape(path.stem)}.*"))


def stack_state(stack: Stack) -> str:
    return fingerprint(
        [
            [
                repr(replace(source.layer, source="", name="")),
                repr([replace(band, band=replace(band.band, name="")) for band in source.stored]),
                repr(source.grid),
                *filter(None, map(_file_state, source.files)),
            ]
            for source in stack.sources
        ]
    )


def _file_state(name: str) -> list[object]:
    if name.lower().endswith(INCIDENTAL):
        return []
    with suppress(OSError):
        status = on_disk(name).stat()
        return [PurePath(name).name, status.st_size, status.st_mtime_ns]
    return [without_secrets(name)]


def stored_date(path: Path, grid: Grid) -> Image:
    """A finished date on the series' whole grid, of which CLIP may have left only a part."""
    image = open_source(Layer(str(path)), Silent()).image()
    return replace(image, grid=in_terms_of(grid, image.grid)).placed_on(grid)


def stored_result(path: Path) -> tuple[str | None, dict[str, Any]]:
    """The signature of an earlier result, and what was found for it. Another file is refused."""
    if not path.exists():
        return None, {}
    with suppress(InputError, ValueError), tile_scope():
        source = open_source(Layer(str(path)), Silent())
        if signature := source.item(RESUME_KEY):
            return signature, json.loads(source.item(FOUND_KEY) or "{}")
    raise OutputError(
        tr(
            "“{path}” exists and is not a whole result of a time series. Move it, or choose "
            "another folder."
        ).format(path=path)
    )
