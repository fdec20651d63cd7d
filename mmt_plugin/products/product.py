"""What any product comes down to: band files, their calibration, and a cloud mask."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

from ..core.window import Array
from ..image.band import Band
from ..inputs import Polygons

RESOLUTION_KEY = "MMT_RESOLUTION"
DATE_KEY = "ACQUISITION_DATE"
# Zhukov et al. (1999, section V) model a sensor as a Gaussian whose 2 sigma is one pixel.
NOMINAL_PSF_WIDTH = 1.0


@dataclass(frozen=True)
class BandFile:
    path: str
    band: Band
    role: str
    """ci, mi, pan or 60m."""
    resolution: float
    calibrate: Callable[[Array], Array]
    """Stored numbers to physical values, with NaN for fill."""
    psf_width: float = NOMINAL_PSF_WIDTH


@dataclass(frozen=True)
class CloudFile:
    path: str
    cloudy: Callable[[Array], Array]
    """From the file's (bands, rows, columns) to true or false."""


@dataclass(frozen=True)
class SatelliteProduct:
    description: str
    date: str
    bands: list[BandFile]
    missing: list[str]
    clouds: CloudFile | Polygons | None
