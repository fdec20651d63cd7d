"""A product that its names and a sensor's table describe: band files, a stack, or a container."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np

from ...errors import UnknownProduct
from ...feedback import Silent
from ...files.raster.source import Source, open_source
from ...files.reading.archive import split
from ...files.text.dates import acquisition
from ...i18n import tr
from ...image.band import Band, listed
from ...inputs import Layer
from ...sensors.encoding import REFLECTANCE, Encoding
from ...sensors.rows import Row
from ...sensors.sentinel2 import EARTH_ENGINE
from ...sensors.thermal import ASTER
from ..group import naming_doubts, product_key
from ..identify import (
    Known,
    added_words,
    band_names,
    concerns,
    error_row,
    flags_of,
    half_of,
    layer_word,
    row_of,
    sensor_in,
    sensor_with,
    usual_hour,
)
from ..scene import Asset, Decoding, Role, Scene
from .containers.aster import as_aster
from .containers.hdf import HDF, hdf_layers
from .reader import Listed, Reader

RASTER = re.compile(r"\.(tiff?|jp2)$", re.I)
NETCDF = re.compile(r"\.nc4?$", re.I)
DARKEST = ("B04", "B02", "B12")  # of Sentinel-2's bands


class Named(NamedTuple):
    """A band, with what it is called."""

    name: str
    path: str
    number: int = 1
    encoding: Encoding | None = None
    """If the product's metadata states it."""


def _key(path: str) -> str | None:
    key = product_key(*split(path))
    if HDF.search(path) or NETCDF.search(path):
        return path if key or path.lower().endswith(".hdf") else None
    return key if RASTER.search(path) else None


def read_named(files: Listed) -> list[Scene]:
    name = split(files.files[0])[1]
    layers, metadata = _layers_of(files)
    known = _known_as(name, metadata, [own.name for own in layers])
    scenes = assembled(known, name, _preferred(known, layers, split(files.given)[1]), metadata)
    if known.sensor is ASTER:
        return [as_aster(scene, name, metadata) for scene in scenes]
    if NETCDF.search(name):
        return [dated for scene in scenes for dated in _by_date(scene)]
    return [with_witness(own) if known.title == EARTH_ENGINE.title else own for own in scenes]


def _known_as(name: str, metadata: Mapping[str, str], layers: Sequence[str]) -> Known:
    """By what the file says of itself, or by its name, or by the names of its bands."""
    stated = (text for key, text in metadata.items() if key.lower() == "shortname")
    known = next(filter(None, map(sensor_in, (*stated, name))), None)
    stack = not any(RASTER.search(own) for own in layers)
    if not known or (stack and not any(row.encoding for row in known.sensor.rows)):
        known = sensor_with(layers) or known
    if not known:
        cause = tr("neither its name nor its bands' ({names}) are those of a sensor")
        raise unknown_product(name, cause.format(names=listed([own or "?" for own in layers], 6)))
    return known


def _layers_of(files: Listed) -> tuple[list[Named], dict[str, str]]:
    """And the metadata of the whole."""
    first = files.files[0]
    if HDF.search(first) or NETCDF.search(first):
        paths, metadata = hdf_layers(files.local(first))
        return [Named(name, path) for name, path in paths.items()], metadata
    layers: list[Named] = []
    metadata = {}
    for path in files.files:
        name = split(path)[1]
        known = sensor_in(name)
        if flags_of(known, [name]) or (metadata and row_of(known, [name])):
            layers.append(Named(name, path))
            continue
        source = _header(path)
        metadata = {**source.metadata, **metadata}
        # A second band may be the mask of the first.
        if len(source.stored) > 1 + bool(row_of(known, [name])):
            names = band_names(known, [band.layer_name for band in source.stored])
            layers += [Named(own, path, band.number) for own, band in zip(names, source.stored)]
        else:
            # AWS only numbers its layers.
            telling = row_of(known, [name]) or error_row(known, [name])
            inner = source.item("long_name") or source.stored[0].layer_name
            layers.append(Named(name if telling else inner or name, path))
    return layers, metadata


def _header(path: str) -> Source:
    return open_source(Layer(path), Silent(), located=False, own_grid=False)


def _preferred(known: Known, layers: Sequence[Named], given: str) -> list[Named]:
    """First the copies that are named like the given file, and then the agency's own."""

    def added(name: str) -> tuple[str, str]:
        found = next(iter(flags_of(known, [name])), None) or row_of(known, [name])
        return (found and added_words(name, found.pattern)) or ("", "")

    wanted = added(given)
    return sorted(layers, key=lambda own: (added(own.name) != wanted, any(added(own.name))))


def assembled(
    known: Known, name: str, layers: Sequence[Named], metadata: Mapping[str, str]
) -> list[Scene]:
    """In the order of the sensor's table; a product of day and night is two scenes.

    Of two layers with one band, that of the table's earlier row counts, and then the first.
    """
    sensor, left = known.sensor, []
    found: dict[tuple[Role, str], Asset] = {}
    assets = {layer: _asset(known, layer) for layer in layers}
    order: dict[Row | None, int] = {row: place for place, row in enumerate(sensor.rows)}
    for layer, asset in sorted(assets.items(), key=lambda pair: order.get(pair[1].row, len(order))):
        if asset.row and layer.encoding:
            asset = replace(asset, row=asset.row._replace(encoding=layer.encoding))
        word = layer_word(layer.name, asset.meanings[0].pattern) if asset.meanings else ""
        key = asset.role, word or asset.band.name
        if asset.role is not Role.SKIP and key not in found:
            found[key] = asset
        elif key not in found or found[key].layer != asset.layer or layer.number > 1:
            copy = tr("another file of this band is used") if key in found else asset.why
            left.append(replace(asset, role=Role.SKIP, why=copy))
    data = [asset for asset in found.values() if asset.role is Role.DATA]
    _check_usable(known, name, layers, data)
    time = acquisition(metadata, name).time
    time = time.replace(hour=0, minute=0) if time and sensor.passes else time
    scenes = []
    for half in dict.fromkeys(half_of(asset.band.name) for asset in data):
        own = [asset for asset in found.values() if concerns(half, asset.band.name)]
        hour = usual_hour(sensor, time, half)
        facts: dict[str, Any] = {"table": sensor, "solar_time": hour}
        doubts = naming_doubts(own, [layer.path for layer in layers])
        scenes.append(Scene(name, own, known.title, time, doubts=doubts, **facts))
    return [replace(scenes[0], assets=[*scenes[0].assets, *left]), *scenes[1:]]


def _asset(known: Known, layer: Named) -> Asset:
    names, why = [layer.name], tr("by its name")
    if meanings := flags_of(known, names):
        band = Band(layer.name)
        return Asset(Layer(layer.path), layer.number, band, Role.FLAGS, meanings=meanings, why=why)
    if row := error_row(known, names) or row_of(known, names):
        decoding = Decoding.STATED if layer.encoding else Decoding.TESTED
        return Asset.of(layer.path, row, decoding, why, layer.number)
    why = tr("it is none of the bands of {sensor} that are sharpened").format(sensor=known.title)
    return Asset(Layer(layer.path), layer.number, Band(layer.name), Role.SKIP, why=why)


def _check_usable(known: Known, name: str, layers: Sequence[Named], data: Sequence[Asset]) -> None:
    if not data:
        rows = (row.name for row in known.sensor.rows if row.role != "hour")
        problem = tr(
            "“{file}” is from {sensor}, but holds none of the layers that can be sharpened. It "
            "has {found}, and those are {names}. Download them, or if it has them under other "
            "names, describe it with mmt:inspect."
        )
        found, names = (
            listed([own.name or "?" for own in layers], 6),
            ", ".join(dict.fromkeys(rows)),
        )
        raise UnknownProduct(
            problem.format(file=name, sensor=known.title, found=found, names=names)
        )
    # Numbers with fractions have been calibrated by someone.
    raw = [asset for asset in data if asset.row and not asset.row.encoding]
    if raw and not np.nansum(_header(raw[0].layer.source).sample() % 1):
        raise UnknownProduct(
            tr(
                "“{file}” is from {sensor}, but its metadata file ({metadata}) is missing from "
                "its folder, so its numbers cannot be calibrated. Download that too, or state "
                "their scale in the table of mmt:inspect."
            ).format(file=name, sensor=known.title, metadata=known.sensor.needs)
        )


def _by_date(scene: Scene) -> list[Scene]:
    """AppEEARS's netCDF holds all the dates of a request."""
    dates: dict[datetime | None, list[Asset]] = {}
    for asset in (own for own in scene.assets if own.role is not Role.SKIP):
        source = open_source(asset.layer, Silent())
        for band in source.stored:
            dated = replace(asset, number=band.number, source=source)
            dates.setdefault(band.time or scene.time, []).append(dated)
    hour = scene.table and scene.table.passes
    return [
        replace(
            scene, assets=assets, time=time.replace(hour=0, minute=0) if hour and time else time
        )
        for time, assets in dates.items()
    ]


def with_witness(scene: Scene) -> Scene:
    """For Sentinel-2, whose offset is then tested on its darkest band."""
    bands = [asset for asset in scene.data if asset.band.unit == REFLECTANCE]
    darkest = min(bands, key=lambda a: (*DARKEST, a.band.name).index(a.band.name), default=None)
    return replace(scene, offset_witness=darkest)


def unknown_product(name: str, cause: str) -> UnknownProduct:
    return UnknownProduct(
        tr(
            "“{path}” is not a known product: {cause}. To say yourself what it holds, run "
            "mmt:inspect on it, correct that table, and give the table in its place."
        ).format(path=name, cause=cause)
    )


NAMED = Reader(_key, read_named, lambda key, path: product_key(*split(path)) == key)
