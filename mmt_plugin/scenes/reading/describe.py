"""Inputs of any form as the rows of a scene table, from their headers and small samples."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...addresses import is_remote, without_secrets
from ...errors import InputError, UnknownProduct
from ...feedback import Feedback, Silent
from ...files.raster.members import quietly_opened
from ...files.reading.archive import listing
from ...files.reading.unpacking import ARCHIVE
from ...files.text.dates import has_clock
from ...files.text.tables import csv_text, is_number
from ...i18n import tr
from ...image.scope import checkpoint, tile_scope
from ...inputs import Layer
from ...sensors.encoding import EVERYTHING
from ..group import with_flags
from ..identify import half_of, plain
from ..scene import Asset, Decoding, Role, Scene
from ..sizes import true_metres
from ..sources.cells import COLUMNS, is_table
from ..sources.downloads import entries_in, is_download, without_copies
from ..sources.lookup import Place, as_layer, found_in, portable
from ..sources.reader import ReadOptions
from ..sources.table import SIDES, read_scene_table
from .decoding import decoded
from .opening import confirmed

Row = dict[str, Any]
DIGITS = 10
RASTERS = re.compile(
    r"\.(tiff?|jp2|img|vrt|dat|bsq|bil|bip|nc4?|hdf|he?5|gri?b2?|asc|rst|sdat|png|jpe?g)$", re.I
)
SIDECARS = re.compile(r"\.(aux\.xml|ovr|hdr|tfw|prj|qml|msk|enp)$|/$", re.I)
# A spreadsheet would turn these into numbers or dates.
RETYPED = re.compile(
    r"\d+[-/]\d+([-/]\d+)?|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\w*.?\d+", re.I
)


def describe(inputs: Sequence[Layer], options: ReadOptions, feedback: Feedback) -> list[Row]:
    """A row for each band, and one for each file that is left out. Paths are whole."""
    scenes: list[Scene] = []
    left: list[Row] = []
    files = [own for own in inputs if not (is_table(own.source) or _is_container(own))]
    for layer in inputs:
        if is_table(layer.source):
            scenes += read_scene_table(layer, options, feedback)
        elif layer not in files:
            found, others = _contents(layer, options)
            scenes, left = [*scenes, *found], [*left, *others]
    scenes += _of_files(files, options)
    names: Counter[str] = Counter()
    rows = []
    for scene in with_flags(scenes):
        checkpoint()
        half = half_of(scene.data[0].band.name) if scene.data else ""
        name = ", ".join(filter(None, (scene.title, half))) if scene.whole else ""
        names[name] += 1
        name += f" ({names[name]})" if name and names[name] > 1 else ""
        with tile_scope():
            rows += [{**row, "scene": name} for row in _rows(scene, feedback)]
    return [*rows, *left]


def _is_container(layer: Layer) -> bool:
    if is_remote(layer.source) or Place.of(layer.source).driver:
        return is_download(layer.source) and not Place.of(layer.source).driver
    dataset = None if Path(layer.source).is_dir() else quietly_opened(layer.source)
    return Path(layer.source).exists() and (dataset is None or not dataset.RasterCount)


def _of_files(files: Sequence[Layer], options: ReadOptions) -> list[Scene]:
    """Each keeps to the given bands of its product."""
    assets: dict[Scene, list[Asset]] = {}
    for layer in files:
        for scene, asset in found_in(layer, options):
            assets.setdefault(scene, []).append(asset)
    return [replace(scene, assets=own, missing=()) for scene, own in assets.items()]


def _contents(place: Layer, options: ReadOptions) -> tuple[list[Scene], list[Row]]:
    """Its products; or if it has none, its rasters as layers. And what is left out."""
    scenes: list[Scene] = []
    causes: dict[str, str] = {}
    read: set[str] = set()
    try:
        entries = entries_in(place, options, deep=True)
    except UnknownProduct:
        entries = []
    for entry in entries:
        checkpoint()
        try:
            with tile_scope():
                found = entry.read()
            scenes += found
            used = {Place.of(asset.layer.source).file for own in found for asset in own.assets}
            read.update(own for own in entry.files if own in used or not RASTERS.search(own))
            unused = tr("its product has no use for it")
            causes.update(dict.fromkeys(entry.files, unused))
            if any(scene.archive or not RASTERS.search(entry.name) for scene in found):
                read.update(entry.files[:1])
        except InputError as error:
            causes.update(dict.fromkeys(entry.files or [place.source], str(error)))
    kept = without_copies(scenes)
    copies = [own for own in scenes if own not in kept]
    left = [
        _left_out(
            own.archive or os.path.dirname(Place.of(own.assets[0].layer.source).file),
            tr("{product} is a copy of another").format(product=own.title),
        )
        for own in copies
    ]
    for scene in kept:
        missing = tr("{product} lists these bands, but their files were not found: {names}")
        lacks = [missing.format(product=scene.title, names=", ".join(scene.missing))] * bool(
            scene.missing
        )
        left += [
            _left_out(place.source, why) for why in (*lacks, *map(str, scene.problems.values()))
        ]
    as_layers = not any(scene.data for scene in scenes)
    for file in _files_in(place, bool(scenes)):
        if file in read or SIDECARS.search(file) or Path(file).is_dir():
            continue
        if not (RASTERS.search(file) or Path(f"{file}.hdr").exists()):
            left.append(_left_out(file, causes.get(file) or tr("it is no raster")))
            continue
        try:
            found = [own for layer in _layers_in(file) for own in _layer_scenes(layer)]
        except InputError as error:
            left.append(_left_out(file, causes.get(file) or str(error)))
            continue
        if as_layers:
            kept += [_with_cause(scene, causes.get(file)) for scene in found]
        else:
            cause = causes.get(file) or tr("no known product has a file of this name")
            left += [_left_out(scene.assets[0].layer.source, cause) for scene in found]
    return kept, left


def _files_in(place: Layer, recognised: bool) -> list[str]:
    path = Path(place.source)
    if is_remote(place.source):
        return []
    if path.is_dir():
        return listing(path.as_posix(), recursive=True)
    if ARCHIVE.search(path.name) and not recognised:
        kind = "zip" if path.suffix.lower() == ".zip" else "tar"
        return listing(f"/vsi{kind}/{path.as_posix()}", recursive=True)
    return [] if recognised else [path.as_posix()]


def _layers_in(file: str) -> list[Layer]:
    dataset = quietly_opened(file)
    parts = dataset.GetSubDatasets() if dataset and not dataset.RasterCount else ()
    return [Layer(name) for name, _ in parts] or [Layer(file)]


def _layer_scenes(layer: Layer) -> list[Scene]:
    found = as_layer(layer)
    return [replace(found[0].scene, assets=[own.asset for own in found])]


def _with_cause(scene: Scene, cause: str | None) -> Scene:
    return replace(scene, assets=[replace(own, why=cause or own.why) for own in scene.assets])


def _left_out(path: str, why: str) -> Row:
    file = re.sub(r"^/vsi(zip|tar)/", "", path)
    return {**dict.fromkeys(COLUMNS), "path": file, "role": Role.SKIP.value, "why": why}


def _rows(scene: Scene, feedback: Feedback) -> Iterator[Row]:
    """A band that cannot be decoded is still listed, so that its scale can be filled in."""
    try:
        assets = decoded(scene, feedback).assets
    except InputError:
        assets = [_decoded_alone(scene, asset) for asset in scene.assets]
    masks = {flags: _confirmed_kind(flags) for own in assets for flags in own.masked_by}
    for asset in assets:
        time, stated = asset.time or scene.time, plain(asset.cells.get("role", ""))
        row = {
            **dict.fromkeys(COLUMNS),
            "path": str(portable(scene, asset)),
            "band": asset.number,
            "time": time and format(time, "%Y-%m-%dT%H:%MZ" if has_clock(time) else "%Y-%m-%d"),
            "sensor": scene.sensor,
            "name": asset.band.name,
            "role": stated if stated in SIDES else asset.role.value,
            "why": asset.why,
        }
        if asset.role is Role.FLAGS:
            kind = masks[asset] if asset in masks else _confirmed_kind(asset)
            belied = tr("its values are not those of {kind}").format(kind=asset.meanings[0].kind)
            row.update({"role": kind} if kind else {"role": Role.SKIP.value, "why": belied})
        elif asset.role is Role.DATA:
            row.update(
                _measurement(asset),
                masked_by=", ".join(filter(None, map(masks.get, asset.masked_by))),
            )
        yield row


def _decoded_alone(scene: Scene, asset: Asset) -> Asset:
    try:
        return decoded(replace(scene, assets=[asset]), Silent()).assets[0]
    except InputError as error:
        return replace(asset, why=str(error))


def _confirmed_kind(flags: Asset) -> str:
    try:
        found = (flags.meanings[0], None) if flags.shapes else confirmed(flags, Silent())
    except InputError:
        found = flags.meanings[0], None
    return found[0].kind if found else ""


def _measurement(asset: Asset) -> Row:
    band = asset.band
    cells: Row = {key: getattr(band, key) for key in ("wavelength", "fwhm", "psf_width", "unit")}
    if not asset.stored:
        return cells
    encoding = asset.stored.encoding
    k1, k2 = encoding.planck or (None, None)
    cells.update(scale=encoding.scale, offset=encoding.offset, k1=k1, k2=k2)
    fills = encoding.fills
    # A spreadsheet reads numbers with a space between them as one.
    nodata = fills[0] if len(fills) == 1 else " or ".join(f"{own:.{DIGITS}g}" for own in fills)
    cells.update(
        nodata=nodata, resolution=true_metres(replace(asset.source, stored=(asset.stored,))) or None
    )
    if not asset.source.grid.crs and asset.stored.row:
        cells.update(resolution=asset.stored.row.metres)
    notes = [asset.why]
    if "scale" in asset.cells:
        notes.append(tr("the table states this scale"))
    elif asset.decoding is Decoding.TESTED and band.unit:
        notes.append(tr("this scale gives plausible values"))
    if EVERYTHING[0] in encoding.gaps:
        notes.append(tr("it is marked as a bad band, and stays empty"))
    return {**cells, "why": "; ".join(filter(None, notes))}


def table_text(rows: Sequence[Row], folder: Path) -> str:
    """With paths relative to the table's `folder`, and no signature."""

    def cell(column: str, value: object) -> object:
        if column == "path":
            value = _relative(Place.of(str(value)), folder)
        if not isinstance(value, str) or column in ("time", "nodata"):
            return value
        text = without_secrets(value)
        return f"'{text}" if is_number(text) or RETYPED.fullmatch(text) or text[:1] == "'" else text

    lines = [[cell(column, row[column]) for column in COLUMNS] for row in rows]
    return csv_text([COLUMNS, *lines], DIGITS)


def _relative(place: Place, folder: Path) -> str:
    if is_remote(place.file):
        address = re.sub(r"^/vsi(s3|gs|az)/", r"\1://", place.file.removeprefix("/vsicurl/"))
        return str(place._replace(file=without_secrets(address)))
    try:
        file = Path(os.path.relpath(place.file, folder)).as_posix()
    except ValueError:  # another drive
        file = place.file
    # A table in a far folder, such as QGIS's temporary one, is clearer with whole paths.
    return str(place._replace(file=place.file if file.startswith("../../") else file))
