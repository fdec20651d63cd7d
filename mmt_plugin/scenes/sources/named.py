"""A download that its names and a sensor's table describe: band files, or one HDF file."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from ...errors import InputError, UnknownProduct
from ...feedback import Silent
from ...files.raster.source import open_source
from ...files.reading.archive import split
from ...files.text.dates import acquisition, time_in
from ...i18n import tr
from ...image.sample import flattened, sample_arrays
from ...inputs import Layer
from ...sensors.sentinel2 import EARTH_ENGINE
from ...sensors.thermal import ASTER
from ..identify import (
    Known,
    concerns,
    error_row,
    flags_of,
    half_of,
    place_in,
    row_of,
    sensor_in,
    sensor_with,
)
from ..scene import Download, FlagFile, Listed, Member, Reader
from .containers.aster import as_aster
from .containers.hdf import HDF, hdf_layers

RASTER = re.compile(r"\.(tiff?|jp2)$", re.I)
# GDAL's name for the file, and the band's place in it.
Layers = dict[str, tuple[str, int]]


def pass_of(path: str) -> str | None:
    """What the files of one download have in common. Agencies change the rest of their names."""
    folder, name = split(path)
    known = sensor_in(name)
    return known and f"{folder}/{known.title} {time_in(name)} {place_in(name)}"


def _key(path: str) -> str | None:
    if HDF.search(path):
        return path if path.lower().endswith(".hdf") or pass_of(path) else None
    return pass_of(path) if RASTER.search(path) else None


def read_named(listed: Listed) -> Download:
    name = split(listed.files[0])[1]
    layers, metadata = layers_of(listed)
    known = known_as(name, metadata, list(layers))
    download = assembled(known, name, layers, metadata, listed.wishes.night)
    if known.sensor is ASTER:
        return as_aster(download, name, metadata)
    return replace(download, unsure_offset=known.title == EARTH_ENGINE.title)


def known_as(name: str, metadata: Mapping[str, str], layers: Sequence[str]) -> Known:
    """By what the file says of itself, or by its name, or by the names of its bands."""
    stated = (text for key, text in metadata.items() if key.lower() == "shortname")
    known = next(filter(None, map(sensor_in, (*stated, name))), None)
    if not known or (known.sensor.needs and not any(RASTER.search(own) for own in layers)):
        known = sensor_with(layers) or known
    if not known:
        raise unknown_product(name)
    return known


def layers_of(listed: Listed) -> tuple[Layers, dict[str, str]]:
    """By their names; and the metadata of the whole."""
    if HDF.search(listed.files[0]):
        paths, metadata = hdf_layers(listed.local(listed.files[0]))
        return {name: (path, 0) for name, path in paths.items()}, metadata
    layers: Layers = {}
    metadata = {}
    for path in listed.files:
        name = split(path)[1]
        known = sensor_in(name)
        if flags_of(known, [name]) or (metadata and row_of(known, [name])):
            layers[name] = path, 0
            continue
        source = open_source(Layer(path), Silent(), located=False, own_grid=False)
        metadata = {**source.metadata, **metadata}
        # A second band may be the mask of the first.
        if len(source.stored) > 1 + bool(row_of(known, [name])):
            names = band_names(known, [band.layer_name for band in source.stored])
            layers.update(
                {own: (path, place) for place, own in enumerate(names) if own not in layers}
            )
        else:
            # AWS only numbers its layers.
            telling = known and (row_of(known, [name]) or error_row(known, [name]))
            layers[name if telling else source.item("long_name") or name] = path, 0
    return layers, metadata


def band_names(known: Known | None, stated: Sequence[str]) -> Sequence[str]:
    """Those of a stack, or else the order that its sensor keeps."""
    orders = (own for own in (known.sensor.order if known else ()) if len(own) == len(stated))
    return stated if any(stated) else next(orders, stated)


def assembled(
    known: Known, name: str, layers: Layers, metadata: Mapping[str, str], night: bool
) -> Download:
    """In the order of the sensor's table. Of two layers with one band, its earlier row counts."""
    sensor = known.sensor
    rows = {layer: row for layer in layers if (row := row_of(known, [layer]))}
    found: dict[tuple[str, str], Member] = {}
    for layer, row in sorted(rows.items(), key=lambda pair: sensor.rows.index(pair[1])):
        path, place = layers[layer]
        found.setdefault((row.name, row.role), Member(path, (row,), places=(place,)))
    members = list(found.values())
    hours = [member for member in members if member.row.role == "hour"]
    members = _of_half([member for member in members if member not in hours], name, night)
    if not members:
        raise UnknownProduct(
            tr(
                "“{file}” is from {sensor}, but holds none of the layers that can be sharpened: "
                "{names}. Download those."
            ).format(
                file=name,
                sensor=known.title,
                names=", ".join(dict.fromkeys(r.name for r in sensor.rows if r.role != "hour")),
            )
        )
    if any(member.row.encoding is None for member in members):
        raise UnknownProduct(
            tr(
                "“{file}” is from {sensor}, but its metadata file ({metadata}) is missing, so its "
                "numbers cannot be calibrated. Download that too, or give the bands to mmt:fuse."
            ).format(file=name, sensor=known.title, metadata=sensor.needs)
        )
    used = members[0].row.name
    flags = [
        FlagFile(path, meanings, place, guessed=True)
        for layer, (path, place) in layers.items()
        if (meanings := flags_of(known, [layer])) and concerns(layer, used)
    ]
    time = acquisition(metadata, name).time
    errors = (
        Member(path, (row,), places=(place,))
        for layer, (path, place) in layers.items()
        if (row := error_row(known, [layer]))
    )
    download = Download(known.title, time, members, flags, error=next(errors, None))
    if not sensor.passes:
        return download
    measured = next((_typical(member) for member in hours if concerns(member.row.name, used)), None)
    hour = measured or usual_hour(known, time, used)
    return replace(download, time=time and time.replace(hour=0, minute=0), solar_time=hour)


def usual_hour(known: Known, time: datetime | None, band_name: str) -> float:
    """The local solar time of the pass."""
    years, hours = zip(*known.sensor.passes)
    hour = np.interp(time.year + time.timetuple().tm_yday / 365 if time else 0, years, hours)
    return round(float(hour + 12 * (half_of(band_name) == "night")) % 24, 2)


def _of_half(members: Sequence[Member], name: str, night: bool) -> list[Member]:
    """Of a product that has both, the day or the night."""
    half = "night" if night else "day"
    kept = [m for m in members if concerns(half, m.row.name if night else m.row.pattern)]
    if members and not kept:
        raise InputError(
            tr("“{file}” has no {layer} layer. Download it too, or change NIGHT.").format(
                file=name, layer=f"LST_{half.title()}"
            )
        )
    return kept


def _typical(member: Member) -> float | None:
    image = open_source(Layer(member.path), Silent()).only(member.places).as_stored()
    patches = sample_arrays(image, 64, 4096)
    hour = round(float(np.nanmedian(flattened(patches))), 1) if patches else 0
    return hour if 0 < hour <= 24 else None


def unknown_product(name: str) -> UnknownProduct:
    return UnknownProduct(
        tr(
            "“{path}” is not a known product, or its metadata file is missing. Landsat, HLS, "
            "Sentinel-2, Sentinel-3 LST, MODIS, VIIRS, ECOSTRESS, ASTER L1T, EnMAP, EMIT, PRISMA "
            "and PlanetScope are read. For other rasters, use mmt:fuse."
        ).format(path=name)
    )


NAMED = Reader(_key, read_named, lambda key, path: pass_of(path) == key)
