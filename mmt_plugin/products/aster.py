"""ASTER L1T: radiance at 15 and 30 m, and brightness temperature at 90 m."""

from __future__ import annotations

import re
from collections.abc import Mapping
from datetime import datetime
from functools import partial

import numpy as np

from ..core.spectral import planck
from ..core.window import Array
from ..files.crs import spatial_reference
from ..files.text.dates import time_in
from ..i18n import tr
from ..image.band import BRIGHTNESS, Band
from ..image.grid import Grid
from .archive import damaged, split
from .hdf import hdf_layers
from .product import BandFile, Download, Reader, SatelliteProduct

RADIANCE = "W/(m2 sr um)"
# Role, metres, and the centre and width in nanometres.
BANDS = {
    "1": ("ci", 15, 560, 80),
    "2": ("ci", 15, 660, 60),
    "3N": ("ci", 15, 820, 80),
    "4": ("swir", 30, 1650, 100),
    "5": ("swir", 30, 2165, 40),
    "6": ("swir", 30, 2205, 40),
    "7": ("swir", 30, 2260, 50),
    "8": ("swir", 30, 2330, 70),
    "9": ("swir", 30, 2395, 70),
    "10": ("mi", 90, 8300, 350),
    "11": ("mi", 90, 8650, 350),
    "12": ("mi", 90, 9100, 350),
    "13": ("mi", 90, 10600, 700),
    "14": ("mi", 90, 11300, 700),
}
SWIR_FAILED = datetime(2008, 5, 1)  # its detectors have been too warm since


def _key(path: str) -> str | None:
    return path if re.fullmatch(r"AST_L1T.*\.hdf", split(path)[1], re.I) else None


def _read(download: Download) -> SatelliteProduct:
    name = split(download.files[0])[1]
    layers, metadata = hdf_layers(download.local(download.files[0]))
    bands = []
    try:
        time = time_in(f"{metadata['CALENDARDATE']}T{metadata['TIMEOFDAY'][:6]}")
        azimuth, elevation = map(float, metadata["SOLARDIRECTION"].split(","))
        for number, (role, metres, centre, width) in BANDS.items():
            path = layers.get(f"imagedata{number.lower()}")
            if path and not (role == "swir" and time and time >= SWIR_FAILED):
                band = Band.spectral(f"B{number}", "K" if role == "mi" else RADIANCE, centre, width)
                band = band.holding(BRIGHTNESS) if role == "mi" else band
                calibrate = partial(_calibrated, step=float(metadata[f"INCL{number}"]), band=band)
                bands.append(
                    BandFile(path, band, role, metres, calibrate, grid=_grid(metadata, metres))
                )
    except (KeyError, ValueError) as error:
        raise damaged(name, tr("it has no {key}").format(key=error)) from error
    return SatelliteProduct("ASTER L1T", time, bands, [], [], (elevation, azimuth))


def _grid(metadata: Mapping[str, str], metres: float) -> Grid:
    """The corners are pixels' centres, northing first. South of the equator they are negative."""
    (north, west), (south, east) = (
        map(float, metadata[key].split(",")) for key in ("UPPERLEFTM", "LOWERRIGHTM")
    )
    zone = int(metadata["UTMZONENUMBER"])
    crs = spatial_reference(
        f"EPSG:{(32700 if zone < 0 < south else 32600) + abs(zone)}"
    ).ExportToWkt()
    height, width = (round(length / metres) + 1 for length in (north - south, east - west))
    return Grid(height, width, (west - metres / 2, metres, 0, north + metres / 2, 0, -metres), crs)


def _calibrated(stored: Array, step: float, band: Band) -> Array:
    """0 is fill, 1 is no radiance, and the largest number is saturation."""
    thermal = band.unit == "K"
    radiance = np.where(
        (stored == 0) | (stored == (4095 if thermal else 255)), np.nan, (stored - 1) * step
    )
    if not thermal:
        return radiance
    return planck.temperature(
        np.where(radiance > 0, radiance, np.nan), np.array(band.wavelength) / 1000
    )


ASTER = Reader(_key, _read)
