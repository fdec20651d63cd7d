"""What any product comes down to: band files, their calibration, and a cloud mask."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Callable, NamedTuple

import numpy as np

from ..core.window import Array
from ..errors import InputError
from ..image.band import Band
from ..image.grid import Grid
from ..inputs import Shapes

RESOLUTION_KEY = "MMT_RESOLUTION"
DATE_KEY, TIME_KEY = "ACQUISITION_DATE", "ACQUISITION_TIME"
SENSOR_KEY, SUN_KEY, SOLAR_TIME_KEY = "MMT_SENSOR", "MMT_SUN", "MMT_SOLAR_TIME"
# Zhukov et al. (1999, section V) model a sensor as a Gaussian whose 2 sigma is one pixel.
NOMINAL_PSF_WIDTH = 1.0


@dataclass(frozen=True)
class BandFile:
    path: str
    band: Band
    role: str
    """ci, mi, pan, swir or 60m."""
    resolution: float
    calibrate: Callable[[Array], Array] | None = None
    """Stored numbers to physical values, with NaN for fill. Without it, as the file declares."""
    psf_width: float = NOMINAL_PSF_WIDTH
    grid: Grid | None = None
    """Where the file does not state its own."""


@dataclass(frozen=True)
class CloudFile:
    path: str
    cloudy: Callable[[Array], Array]
    """From the file's (bands, rows, columns) to true or false."""
    shows_cloud: bool = True
    """False for flags that only mark failed pixels."""


@dataclass(frozen=True)
class SatelliteProduct:
    sensor: str
    """With the product's name or level."""
    time: datetime | None
    """UTC; midnight if only the day is known."""
    bands: list[BandFile]
    missing: list[str]
    clouds: Sequence[CloudFile | Shapes]
    sun: tuple[float, float] | None = None
    """Elevation and azimuth, in degrees."""
    solar_time: float | None = None
    """In hours, for a product that is gridded from many passes."""
    coordinates: Callable[[], Array] | None = None
    """For a swath: its (2, h, w) longitudes and latitudes."""
    problems: Mapping[str, InputError] = field(default_factory=dict)
    """Why the bands of a role cannot be had."""

    def files(self, role: str) -> list[BandFile]:
        """MODIS's reflectance and indices can be the fine image as well as the coarse one."""
        if role in self.problems:
            raise self.problems[role]
        found = [file for file in self.bands if file.role == role]
        if role == "ci" and not found and self.solar_time:
            return [file for file in self.bands if file.band.unit != "K"]
        return found


@dataclass(frozen=True)
class Download:
    """The files of one product, as a reader gets them."""

    files: list[str]
    night: bool
    local: Callable[[str], str]
    """Unpacks a file if it is in an archive, for formats that cannot be read there."""


class Reader(NamedTuple):
    key: Callable[[str], str | None]
    """What the files of one product have in common; None for another sensor's file."""
    read: Callable[[Download], SatelliteProduct]


def bit_flags(values: Array) -> Array:
    """The first band as whole numbers."""
    return np.nan_to_num(values[0]).astype(np.int64)
