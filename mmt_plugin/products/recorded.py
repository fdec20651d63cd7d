"""What an import, or a Landsat MTL beside a band file, records of a layer."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import PurePath
from typing import NamedTuple

from ..core.earth.sun import sun_position
from ..errors import InputError
from ..feedback import Silent
from ..files.crs import pixel_size
from ..files.raster.source import Source, open_source
from ..files.raster.stack import COLLARED
from ..files.text.dates import acquisition, has_clock
from ..inputs import Layer
from .archive import listing, split
from .landsat import acquired_at, key_suffixes, sensor_of, sun_of
from .mtl import Mtl
from .product import DATE_KEY, RESOLUTION_KEY, SENSOR_KEY, SOLAR_TIME_KEY, SUN_KEY


def recorded_resolution(source: Source) -> float:
    """The true pixel size in metres; 0 if it is unknown, or no larger than the file's own."""
    metres = 0.0
    with suppress(ValueError):
        metres = float(source.item(RESOLUTION_KEY) or 0)
    if not metres and (found := _landsat_band(source)):
        metres = found[1]
    return metres if not source.geolocation and metres > pixel_size(source.grid) else 0.0


def recorded_sun(source: Source, longitude: float, latitude: float) -> tuple[float, float] | None:
    """The sun's elevation and azimuth in degrees: the product's own, or else by time and place."""
    with suppress(ValueError):
        elevation, azimuth = map(float, (source.item(SUN_KEY) or "").split(","))
        return elevation, azimuth
    if found := _landsat_band(source):
        return sun_of(found[0])
    time = source.stored[0].time or acquisition(source.metadata, source.layer.label).time
    if not time or math.isnan(longitude):
        return None
    with suppress(ValueError):
        hours = float(source.item(SOLAR_TIME_KEY) or "") - longitude / 15
        return sun_position(
            time.replace(hour=0, minute=0) + timedelta(hours=hours), longitude, latitude
        )
    return sun_position(time, longitude, latitude) if has_clock(time) else None


def holds_digital_numbers(source: Source) -> bool:
    """Whether it is a Landsat or Sentinel-2 band file, as delivered."""
    raw = all(not (b.floating or b.band.unit) and b.scale == 1 for b in source.stored)
    return raw and bool(COLLARED.match(PurePath(source.layer.source).name))


def _landsat_band(source: Source) -> tuple[Mtl, float] | None:
    """The MTL beside the file that lists it, and the band's true pixel size."""
    folder, name = split(source.files[0] if source.files else "")
    if not name.upper().startswith("L"):
        return None
    for path in listing(folder):
        if path.upper().endswith("_MTL.TXT") and split(path)[1][:9].upper() == name[:9].upper():
            with suppress(InputError):
                mtl = Mtl(path)
                for number, band in sensor_of(mtl)[1].bands.items():
                    keys = (f"FILE_NAME_BAND_{suffix}" for suffix in key_suffixes(number))
                    if any(key in mtl and mtl.text(key).lower() == name.lower() for key in keys):
                        return mtl, band.metres
    return None


class Origin(NamedTuple):
    label: str
    sensor: str
    time: datetime | None

    @property
    def name(self) -> str:
        """The scene, as a title."""
        name = self.sensor or re.sub(
            r"\.(tiff?|jp2|nc|hdf|img|vrt|dat)$", "", self.label, flags=re.I
        )
        day = f"{self.time:%Y-%m-%d}" if self.time else ""
        return name if day in name else f"{name}, {day}"

    @property
    def metadata(self) -> dict[str, str]:
        items = {SENSOR_KEY: self.sensor, DATE_KEY: self.time and f"{self.time:%Y-%m-%d}"}
        return {key: text for key, text in items.items() if text}


def origin_of(layer: Layer) -> Origin:
    source = open_source(layer, Silent(), located=False, own_grid=False)
    if found := _landsat_band(source):
        number, sensor = sensor_of(found[0])
        return Origin(layer.label, f"Landsat {number} {sensor.name}", acquired_at(found[0]))
    time = acquisition(source.metadata, layer.label, Layer(layer.source).label).time
    return Origin(layer.label, source.item(SENSOR_KEY) or "", time)
