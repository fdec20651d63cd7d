"""EMIT L2A: reflectance on its swath, with the masks in a second file."""

from __future__ import annotations

import re
from functools import cache

import numpy as np

from ....core.window import Array
from ....feedback import Silent
from ....files.hdf5 import open_array, read_array
from ....files.raster.source import open_source
from ....files.reading.archive import damaged, matching, split
from ....files.text.dates import time_in
from ....i18n import tr
from ....inputs import Layer
from ....sensors.encoding import EVERYTHING, Encoding
from ....sensors.flags import WHOLE, Flags
from ....sensors.rows import Row
from ...scene import Download, FlagFile, Listed, Member, Reader

METRES = 60
# Cloud, cirrus, the space station's own structure, and the buffer that stands for shadows.
MASK = Flags("mask", WHOLE, bands=(0, 1, 3, 4))


def _key(path: str) -> str | None:
    found = re.fullmatch(r"(.*)EMIT_L2A_(?:RFL|MASK|RFLUNCERT)_\d+_([^/]*)\.nc", path, re.I)
    return found[1] + found[2] if found else None


def _read(listed: Listed) -> Download:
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
    return Download(
        "EMIT L2A",
        time_in(name),
        [Member(layer.source, rows, True, tuple(range(len(rows))), whole=True)],
        [FlagFile(f'NETCDF:"{listed.local(mask)}":mask', [MASK])] if mask else [],
        coordinates=coordinates,
    )


EMIT = Reader(_key, _read)
