"""A series' output folder: its dates and its record. docs/formats.md describes it."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any

from ...errors import InputError, OutputError, newer_format_error
from ...feedback import Silent
from ...files.crs import in_terms_of
from ...files.raster.source import open_source
from ...i18n import tr
from ...image.band import Band
from ...image.grid import Grid
from ...image.image import Image
from ...image.scope import tile_scope
from ...inputs import Layer
from ...pipeline.records import fingerprint
from ...scenes.group import MARKS
from ...scenes.scene import DATE_KEY
from .moment import Moment
from .options import SUMMARY

STEMS = {"image": "fused", "errors": "uncertainty", "sources": "source"}  # of each layer's files
SIGNATURE_KEY, FOUND_KEY = "MMT_SERIES", "MMT_SERIES_FOUND"
RECORD, FIT_FILE, VIEW, FIELDS_TABLE = "series.json", "series_fit.json", "series.vrt", "fields.csv"
FORMAT, FORMAT_VERSION = "mmt-fusion-series", 2
# What tells our text files from others of the same name, near their start.
HEADERS = {
    SUMMARY: "date,coarse,cloud_share,output,fine_dates",
    FIELDS_TABLE: "field,date,band,unit,mean,standard_error,clear_share",
    VIEW: "NETCDF_DIM_time_DEF",
    RECORD: FORMAT,
    FIT_FILE: FORMAT,
}
NAME = re.compile(
    rf"({'|'.join(STEMS.values())})_(\d{{4}}-\d\d-\d\d(?:T\d{{4}}|_\d+|(?:_(?:{'|'.join(MARKS)}))*))\.tif"
)


@dataclass
class StoredDate:
    """The rasters of one date that a series has written."""

    moment: Moment
    grid: Grid
    bands: Sequence[Band] = ()
    found: Mapping[str, Any] = field(default_factory=dict)
    """Of the fused raster. Both are empty if that is gone."""
    paths: dict[str, Path] = field(default_factory=dict)
    signatures: dict[str, str] = field(default_factory=dict)
    """Both by stem."""

    @property
    def valid(self) -> dict[str, Path]:
        """The fused raster, and those that were made with it."""
        own = self.signatures.get("fused")
        return {stem: path for stem, path in self.paths.items() if self.signatures[stem] == own}


def path_of(folder: Path, stem: str, moment: Moment) -> Path:
    return folder / f"{stem}_{moment.label}.tif"


def stored_image(path: Path) -> Image:
    return open_source(Layer(str(path)), Silent()).image()


def stored_date(path: Path, grid: Grid) -> Image:
    """A finished date on the series' whole grid, of which CLIP may have left only a part."""
    image = stored_image(path)
    return replace(image, grid=in_terms_of(grid, image.grid)).placed_on(grid)


def stored_dates(folder: Path) -> dict[str, StoredDate]:
    """By label. The rasters speak for themselves, so this is true after a killed run too."""
    dates: dict[str, StoredDate] = {}
    for path in sorted(folder.glob("*_*.tif")):
        if not (named := NAME.fullmatch(path.name)):
            continue
        stem, label = named.groups()
        with suppress(InputError, ValueError), tile_scope():
            source = open_source(Layer(str(path)), Silent())
            if signature := source.item(SIGNATURE_KEY):
                moment = Moment(datetime.fromisoformat(source.item(DATE_KEY) or label[:10]), label)
                found = json.loads(source.item(FOUND_KEY) or "{}")
                own = dates.setdefault(label, StoredDate(moment, source.grid))
                own.paths[stem], own.signatures[stem] = path, signature
                if stem == "fused":
                    own.bands, own.found = [band.band for band in source.stored], found
    return dates


def our_text(path: Path) -> str | None:
    """The start of one of our text files; None if there is none, or it is another's."""
    with suppress(OSError), open(path, encoding="utf-8-sig", errors="replace") as file:
        text = file.read(-1 if path.suffix == ".json" else 1 << 14)
        return text if HEADERS[path.name] in text else None
    return None


def refuse_foreign(paths: Iterable[Path], stored: Mapping[str, StoredDate]) -> None:
    """Of the files that a run will write."""
    ours = {path for own in stored.values() for path in own.paths.values()}
    for path in paths:
        if path.exists() and not (our_text(path) if path.name in HEADERS else path in ours):
            raise OutputError(
                tr(
                    "“{path}” exists and is not a whole result of a time series. Move it, or "
                    "choose another folder."
                ).format(path=path)
            )


def read_record(folder: Path) -> dict[str, Any]:
    """Empty for a folder from before version 2."""
    with suppress(ValueError, LookupError, TypeError):
        record = dict(json.loads(our_text(folder / RECORD) or "{}"))
        if record["version"] > FORMAT_VERSION:
            raise newer_format_error(str(folder))
        return record
    return {}


def state_of(dates: Iterable[StoredDate]) -> str:
    """A hash of the dates that a table describes."""
    return fingerprint(sorted((own.moment.label, own.signatures["fused"]) for own in dates))


def record_json(
    quantity: Mapping[str, Any], dates: Sequence[StoredDate], tables: Mapping[str, str]
) -> str:
    """`tables` has the state of the dates that each text file describes."""
    listed = {
        own.moment.label: {
            "signature": own.signatures["fused"],
            "files": [path.name for path in own.valid.values()],
        }
        for own in dates
    }
    document = {"format": FORMAT, "version": FORMAT_VERSION, "quantity": quantity}
    return json.dumps({**document, "dates": listed, "tables": tables}, indent=1)
