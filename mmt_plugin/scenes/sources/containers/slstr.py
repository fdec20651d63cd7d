"""Sentinel-3 SLSTR land surface temperature (SL_2_LST), on its swath."""

from __future__ import annotations

import re
from functools import cache

import numpy as np

from ....core.window import Array
from ....errors import InputError
from ....feedback import Silent
from ....files.raster.source import open_source, read_coordinates
from ....files.reading.archive import damaged, listing, matching, split
from ....files.reading.datasets import open_dataset
from ....files.text.dates import time_in
from ....i18n import tr
from ....inputs import Layer
from ....sensors.flags import Flags
from ....sensors.thermal import SLSTR_LST
from ...scene import Asset, Decoding, Scene
from ..reader import Listed, Reader

CLOUD_FLAGS = {"confidence_in": "summary_cloud", "bayes_in": "single_moderate"}
TIE_STEP = 16  # columns


def _key(path: str) -> str | None:
    folder, name = split(path)
    return folder if re.fullmatch(r"(LST_in|flags_in|geodetic_(in|tx))\.nc", name) else None


def _read(listed: Listed) -> list[Scene]:
    folder = split(split(listed.files[0])[0])[1]

    def variable(file: str, name: str) -> str | None:
        path = matching(listed.files, rf"/{file}\.nc")
        return f'NETCDF:"{listed.local(path)}":{name}' if path else None

    temperature = variable("LST_in", "LST")
    beside = listing(split(listed.files[0])[0])
    if not temperature and (
        "SL_1_" in folder or matching(beside, r"/[SF]\d_(BT|radiance)_\w+\.nc")
    ):
        raise InputError(
            tr(
                "“{file}” is SLSTR's Level 1, which has no surface temperature. Download the "
                "SL_2_LST product of the same pass."
            ).format(file=folder)
        )
    grid = "in" if variable("geodetic_in", "") else "tx"
    east, north = (
        variable(f"geodetic_{grid}", f"{name}_{grid}") for name in ("longitude", "latitude")
    )
    if not (temperature and east and north):
        raise damaged(
            folder,
            tr("it has no {key}").format(key="geodetic_in.nc" if temperature else "LST_in.nc"),
        )
    source = open_source(Layer(temperature), Silent(), located=False)

    @cache
    def coordinates() -> Array:
        found = np.array([read_coordinates(name, 1) for name in (east, north)])
        if grid == "tx":
            ties = open_source(Layer(east), Silent(), located=False)
            own, theirs = (float(s.item("track_offset") or "nan") for s in (source, ties))
            found = _between_ties(found, theirs + (np.arange(source.grid.width) - own) / TIE_STEP)
        if found.shape[1:] != source.grid.window.shape or np.isnan(found).all():
            raise damaged(folder, tr("its longitudes and latitudes are unusable"))
        return found

    why = tr("as its file describes it")
    clouds = [
        Asset.flags(path, Flags(name, _bit(path, meaning)), why)
        for name, meaning in CLOUD_FLAGS.items()
        if (path := variable("flags_in", name))
    ]
    measured = Asset.of(temperature, SLSTR_LST, Decoding.TESTED, why, coordinates=coordinates)
    time = time_in(source.item("start_time") or folder)
    return [Scene(folder, [measured, *clouds], "Sentinel-3 SLSTR LST", time, upside_down=True)]


def _between_ties(ties: Array, columns: Array) -> Array:
    east = np.degrees(np.unwrap(np.radians(ties[0]), axis=1))
    places = np.arange(ties.shape[2])
    found = np.array(
        [[np.interp(columns, places, row) for row in part] for part in (east, ties[1])]
    )
    found[0] = (found[0] + 180) % 360 - 180
    return found


def _bit(path: str, meaning: str) -> int:
    """As the file itself lists its flags."""
    described = open_dataset(Layer(path)).GetRasterBand(1).GetMetadata()
    masks = dict(
        zip(
            described.get("flag_meanings", "").split(),
            re.findall(r"\d+", described.get("flag_masks", "")),
        )
    )
    if meaning not in masks:
        raise damaged("flags_in.nc", tr("it has no {key}").format(key=meaning))
    return int(masks[meaning])


SLSTR = Reader(
    _key, _read, lambda key, path: split(path)[0] == key and path.endswith((".nc", ".xml"))
)
