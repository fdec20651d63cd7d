"""EMIT L2A: reflectance on its swath, with the masks in a second file."""

from __future__ import annotations

import re
from functools import cache

import numpy as np

from ....core.window import Array
from ....feedback import Silent
from ....files.hdf5 import open_array, read_array, read_texts
from ....files.raster.source import open_source
from ....files.reading.archive import damaged, matching, split
from ....files.text.dates import time_in
from ....i18n import tr
from ....inputs import Layer
from ....sensors.encoding import EVERYTHING, Encoding
from ....sensors.flags import WHOLE, Flags
from ....sensors.rows import Row
from ...scene import Asset, Decoding, Scene
from ..reader import Listed, Reader

METRES = 60
# Cloud, cirrus, the space station's own structure, and the buffer that stands for shadows.
HIDING = re.compile(r".*(cloud|cirrus|spacecraft) flag", re.I)
MASK = Flags("mask", WHOLE, bands=(0, 1, 3, 4), name="EMIT mask")  # as in version 1


def _key(path: str) -> str | None:
    found = re.fullmatch(r"(.*)EMIT_L2A_(?:RFL|MASK|RFLUNCERT)_\d+_([^/]*)\.nc", path, re.I)
    return found[1] + found[2] if found else None


def _read(listed: Listed) -> list[Scene]:
    cube, mask = (matching(listed.files, f"EMIT_L2A_{kind}_[^/]*") for kind in ("RFL", "MASK"))
    name = split(cube or listed.files[0])[1]
    if not cube:
        raise damaged(name, tr("it has no {key}").format(key="EMIT_L2A_RFL"))
    path = listed.local(cube)
    layer = Layer(f'NETCDF:"{path}":reflectance', name)
    shape = open_source(layer, Silent(), located=False, own_grid=False).grid.window.shape

    def values(variable: str) -> Array:
        array = open_array(path, variable)
        if not array:
            raise damaged(name, tr("it has no {key}").format(key=variable))
        return read_array(array)

    @cache
    def coordinates() -> Array:
        found = np.array([values(f"location/{axis}") for axis in ("lon", "lat")])
        found[:, (np.abs(found) > 360).any(axis=0)] = np.nan
        if found.shape[1:] != shape or np.isnan(found).all():
            raise damaged(name, tr("its longitudes and latitudes are unusable"))
        return found

    described = (
        values(f"sensor_band_parameters/{key}")
        for key in ("wavelengths", "fwhm", "good_wavelengths")
    )
    # The bands of water vapour hold -0.01, which is no fill to the file.
    rows = tuple(
        Row(
            "",
            f"{centre:.1f} nm",
            "mi",
            METRES,
            centre,
            width,
            Encoding(gaps=() if good else EVERYTHING).without(-9999),
        )
        for centre, width, good in zip(*described)
    )
    why, facts = tr("as its file describes it"), {"coordinates": coordinates, "count": len(rows)}
    assets = [
        Asset.of(layer.source, row, Decoding.STATED, why, number, **facts)
        for number, row in enumerate(rows, 1)
    ]
    return [
        Scene(
            name,
            [*assets, *(_flags(listed.local(mask)) if mask else ())],
            "EMIT L2A",
            time_in(name),
        )
    ]


def _flags(path: str) -> list[Asset]:
    """Each version has other bands in other places, so they are found by their names."""
    names = read_texts(open_array(path, "sensor_band_parameters/mask_bands"))
    places = tuple(place for place, name in enumerate(names) if HIDING.fullmatch(name.strip()))
    why = ", ".join(names[place] for place in places) or tr("its bands have no names")
    return [Asset.flags(f'NETCDF:"{path}":mask', MASK._replace(bands=places or MASK.bands), why)]


EMIT = Reader(_key, _read)
