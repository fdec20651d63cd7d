"""PRISMA L2D: two cubes and a panchromatic band in one HE5 file, on a UTM grid."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from ....errors import InputError
from ....feedback import Silent
from ....files.crs import pixels_at, spatial_reference
from ....files.hdf5 import open_array, read_array
from ....files.raster.source import open_source
from ....files.reading.archive import damaged, split
from ....files.text.dates import time_in
from ....i18n import tr
from ....image.grid import Grid
from ....inputs import Layer
from ....sensors.encoding import Encoding, numbers_in
from ....sensors.rows import Row
from ...scene import Asset, Decoding, Scene
from ..reader import Listed, Reader
from .hdf import hdf_layers

METRES, PAN_METRES = 30, 5
PAN = (550, 300)
Stated = Mapping[str, list[float]]


def _key(path: str) -> str | None:
    return path if re.fullmatch(r"PRS_L.*\.he5", split(path)[1], re.I) else None


def _read(listed: Listed) -> list[Scene]:
    name, path = split(listed.files[0])[1], listed.local(listed.files[0])
    layers, metadata = hdf_layers(path)
    if "PRS_L2D" not in " ".join(layers.values()):
        raise InputError(
            tr("“{file}” is of level {level}. Download the {wanted} product of this scene.").format(
                file=name, level=name.split("_")[1], wanted="L2D"
            )
        )
    stated = {key: numbers_in(text) for key, text in metadata.items()}
    try:
        assets = _cubes(layers, stated)
        if pan := layers.get("Cube"):
            row = Row("", "panchromatic", "pan", PAN_METRES, *PAN, _encoding(stated, "Pan"))
            grid = _as_located(path, _grid(pan, stated, PAN_METRES))
            assets.append(
                Asset.of(pan, row, Decoding.STATED, tr("as its file describes it"), grid=grid)
            )
    except LookupError as error:
        raise damaged(name, tr("it has no {key}").format(key=error)) from error
    zenith, azimuth = (stated.get(f"Sun_{angle}_angle") for angle in ("zenith", "azimuth"))
    sun = (90 - zenith[0], azimuth[0]) if zenith and azimuth else None
    time = time_in(metadata.get("Product_StartTime", name))
    return [Scene(name, assets, "PRISMA L2D", time, sun=sun)]


def _cubes(layers: Mapping[str, str], stated: Stated) -> list[Asset]:
    """In order of wavelength. Each cube runs the other way, and has 0 for its unused bands."""
    bands = sorted(
        (centre, width, detector, place)
        for detector in ("Vnir", "Swir")
        for place, (centre, width) in enumerate(
            zip(*(stated[f"List_{k}_{detector}"] for k in ("Cw", "Fwhm")))
        )
        if centre > 0
    )
    paths = {detector: layers[f"{detector.upper()}_Cube"] for _, _, detector, _ in bands}
    grids = {detector: _grid(path, stated, METRES) for detector, path in paths.items()}
    return [
        Asset.of(
            paths[detector],
            Row("", f"{centre:.1f} nm", "mi", METRES, centre, width, _encoding(stated, detector)),
            Decoding.STATED,
            tr("as its file describes it"),
            place + 1,
            grid=grids[detector],
        )
        for centre, width, detector, place in bands
    ]


def _encoding(stated: Stated, detector: str) -> Encoding:
    low, high = (stated[f"L2Scale{detector}{end}"][0] for end in ("Min", "Max"))
    return Encoding((high - low) / 65535, low).without(0)


def _grid(layer: str, stated: Stated, metres: float) -> Grid:
    """The stated corner is the centre of a 30 m pixel."""
    shape = open_source(Layer(layer), Silent(), located=False, own_grid=False).grid.window.shape
    east, north = (stated[f"Product_ULcorner_{axis}"][0] for axis in ("easting", "northing"))
    crs = spatial_reference(f"EPSG:{stated['Epsg_Code'][0]:.0f}").ExportToWkt()
    return Grid(*shape, (east - METRES / 2, metres, 0, north + METRES / 2, 0, -metres), crs)


def _as_located(path: str, grid: Grid) -> Grid:
    """The pan band's own coordinates say where within that pixel it starts."""
    arrays = [
        open_array(path, f"HDFEOS/SWATHS/PRS_L2D_PCO/Geolocation Fields/{axis}")
        for axis in ("Longitude", "Latitude")
    ]
    if not all(arrays):
        return grid
    east, north = (read_array(array, [0, 0], [1, 1])[0] for array in arrays)
    place = pixels_at(grid, east, north, "EPSG:4326")
    # Float32 degrees are good to a fraction of a pixel.
    row, column = np.round(2 * np.ravel(place) - 1) / 2
    if not max(abs(row), abs(column)) < METRES / PAN_METRES:
        return grid
    return grid.with_matrix(
        grid.matrix @ [[1, 0, column], [0, 1, row], [0, 0, 1]], *grid.window.shape
    )


PRISMA = Reader(_key, _read)
