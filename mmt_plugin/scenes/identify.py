"""Tell the sensor, the pass and the band from the stable parts of names."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from ..sensors.daily import DAILY
from ..sensors.fine import HLS, PLANETSCOPE
from ..sensors.flags import SELF_NAMING, Flags
from ..sensors.landsat import LANDSAT
from ..sensors.rows import Row, Sensor
from ..sensors.sentinel2 import BROWSER, EARTH_ENGINE, SENTINEL_2
from ..sensors.thermal import ASTER, ECOSTRESS

# The first whose mark is found counts.
SENSORS: tuple[Sensor, ...] = (
    *HLS,
    *LANDSAT.values(),
    *DAILY,
    ECOSTRESS,
    ASTER,
    PLANETSCOPE,
    BROWSER,
    EARTH_ENGINE,
    SENTINEL_2,
)
EXTENSION = re.compile(r"\.(tiff?|jp2|vrt|img|dat|bsq|bil|bip|nc|hdf|he?5)$", re.I)
# What AppEEARS, a clip or a choice of resolution puts after the layer's name.
TAIL = re.compile(
    r"((_(cu|ak|hi))?_(doy\d+|\d{8}(t\d+)?)_aid\d+\w*|_(clip|crop|subset)\w*|_raw|_[126]0m)$"
)
# Tiles, paths and rows, AppEEARS's areas and zones, and the second at which a frame began.
PLACE = re.compile(
    r"(?<![a-z0-9])(h\d\dv\d\d|t?\d\d[c-x][a-z]{2}|[0-2]\d\d[0-2]\d\d|aid\d+(_\d\d[ns])?"
    r"|\d{8}_\d{6}(_\d\d)?_[0-9a-f]{4}|\d{7,8}t\d{6})(?![a-z0-9])"
)


class Known(NamedTuple):
    """A sensor, with the product that a name mentions."""

    sensor: Sensor
    product: str = ""

    @property
    def title(self) -> str:
        return self.sensor.title.format(product=self.product).strip()


def plain(name: str) -> str:
    """In lower case with underscores, without the file's extension."""
    return re.sub(r"[\W_]+", "_", EXTENSION.sub("", name)).strip("_").lower()


@lru_cache(1024)
def sensor_in(name: str) -> Known | None:
    for sensor in SENSORS:
        if found := re.search(rf"(?<![A-Za-z0-9])(?:{sensor.mark})", name, re.I):
            return Known(sensor, (found.groupdict().get("product") or "").upper())
    return None


def sensor_with(band_names: Sequence[str]) -> Known | None:
    """For a stack whose file is called anything. Which satellite it is from stays unknown."""
    names = " ".join(map(plain, band_names))
    for sensor in SENSORS:
        if sensor.telling and re.search(sensor.telling, names):
            return Known(sensor._replace(passes=()))
    return None


def is_called(name: str, pattern: str) -> bool:
    return re.search(rf"(^|_)({pattern})$", _layer_name(name)) is not None


@lru_cache(1024)
def _layer_name(name: str) -> str:
    return TAIL.sub("", plain(name))


def row_of(known: Known | None, names: Iterable[str]) -> Row | None:
    rows = known.sensor.rows if known else ()
    return next((row for name in names for row in rows if is_called(name, row.pattern)), None)


def error_row(known: Known, names: Iterable[str]) -> Row | None:
    row = known.sensor.error
    return row if row and any(is_called(name, row.pattern) for name in names) else None


def flags_of(known: Known | None, names: Sequence[str]) -> list[Flags]:
    """What a layer of such a name may be, the likeliest first."""
    tables = (known.sensor.flags if known else (), SELF_NAMING)
    found = ([f for name in names for f in table if is_called(name, f.pattern)] for table in tables)
    return next(filter(None, found), [])


def place_in(name: str) -> tuple[str, ...]:
    """What tells the parts of one pass apart."""
    return tuple(found[1].removeprefix("t") for found in PLACE.finditer(plain(name)))


def half_of(name: str) -> str:
    """day or night, if a layer's name says so."""
    found = re.search(r"(?:^|_)(day|night)(?:time)?(?:_|$)", plain(name))
    return found[1] if found else ""


def concerns(flags_name: str, band_name: str) -> bool:
    """The day's flags say nothing of the night."""
    return len({half_of(flags_name), half_of(band_name)} - {""}) < 2
