"""What any download comes down to: its rasters, their rows in a sensor's table, and its flags."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Callable, NamedTuple

from ..core.window import Array
from ..errors import InputError
from ..files.text.dates import has_clock
from ..image.grid import Grid
from ..inputs import Shapes
from ..sensors.flags import Flags
from ..sensors.rows import Row

RESOLUTION_KEY = "MMT_RESOLUTION"
DATE_KEY, TIME_KEY = "ACQUISITION_DATE", "ACQUISITION_TIME"
SENSOR_KEY, SUN_KEY, SOLAR_TIME_KEY = "MMT_SENSOR", "MMT_SUN", "MMT_SOLAR_TIME"


@dataclass(frozen=True)
class Member:
    """Bands of one file that have the same role."""

    path: str
    rows: tuple[Row, ...]
    stated: bool = False
    """The rows' encodings come from the product's metadata, and so win over the file's own."""
    places: tuple[int, ...] = (0,)
    """Of these bands in the file."""
    grid: Grid | None = None
    """Where the file does not state its own."""
    whole: bool = False
    """These are all its bands. A file with others is not the one described."""

    @property
    def row(self) -> Row:
        return self.rows[0]


class FlagFile(NamedTuple):
    path: str
    meanings: Sequence[Flags]
    first: int = 0
    guessed: bool = False
    """Only its name says what it is, so the first meaning that fits its values counts."""


@dataclass(frozen=True)
class Download:
    sensor: str
    """With the product's name or level."""
    time: datetime | None
    """UTC; midnight if only the day is known."""
    members: Sequence[Member]
    flags: Sequence[FlagFile | Shapes] = ()
    missing: Sequence[str] = ()
    sun: tuple[float, float] | None = None
    """Elevation and azimuth, in degrees."""
    solar_time: float | None = None
    """In hours, for a product that is gridded from many passes."""
    coordinates: Callable[[], Array] | None = None
    """For a swath: its (2, h, w) longitudes and latitudes."""
    problems: Mapping[str, InputError] = field(default_factory=dict)
    """Why the bands of a role cannot be had."""
    doubts: Mapping[str, str] = field(default_factory=dict)
    """What to warn of, if the bands of a role are used."""
    unsure_offset: bool = False
    """A catalogue may list an offset that has been taken off, and an export may still hold one."""
    upside_down: bool = False
    """GDAL reads its rows from the last one up."""
    error: Member | None = None
    """The uncertainty that it states for its temperature."""

    @property
    def title(self) -> str:
        return f"{self.sensor}, {self.time:%Y-%m-%d}" if self.time else self.sensor

    @property
    def metadata(self) -> dict[str, str]:
        """What an import records, and what every job then reads."""
        metadata = {SENSOR_KEY: self.sensor, **time_items(self.time)}
        if self.sun:
            metadata[SUN_KEY] = "{:g},{:g}".format(*self.sun)
        if self.solar_time:
            metadata[SOLAR_TIME_KEY] = f"{self.solar_time:g}"
        return metadata

    def having(self, role: str) -> list[Member]:
        """MODIS's reflectance and indices can be the fine image as well as the coarse one."""
        if role in self.problems:
            raise self.problems[role]
        found = [member for member in self.members if member.row.role == role]
        if role == "ci" and not found and self.solar_time:
            return [member for member in self.members if member.row.unit != "K"]
        return found

    def as_fine(self) -> list[Member]:
        """Sentinel-2's shortwave infrared tells much of temperature, and is fine enough."""
        found = [
            m for m in self.members if m.row.unit == "reflectance" and m.row.role in ("ci", "mi")
        ]
        return sorted(found or self.having("ci"), key=lambda member: member.row.metres)


class Wishes(NamedTuple):
    night: bool = False
    fetch: bool = False
    """A local STAC item's remote assets may be read."""


@dataclass(frozen=True)
class Listed:
    """The files of one download, as a reader gets them."""

    files: list[str]
    wishes: Wishes
    local: Callable[[str], str]
    """Unpacks a file if it is in an archive, for formats that cannot be read there."""


def _nothing(key: str, path: str) -> bool:
    return False


class Reader(NamedTuple):
    key: Callable[[str], str | None]
    """What the files that it reads have in common in one download; None for any other file."""
    read: Callable[[Listed], Download]
    claims: Callable[[str, str], bool] = _nothing
    """Whether the download with this key describes that file too."""


def time_items(time: datetime | None) -> dict[str, str]:
    """The metadata that states a day, and its time in UTC if that is known."""
    day = {DATE_KEY: f"{time:%Y-%m-%d}"} if time else {}
    return {**day, TIME_KEY: f"{time:%Y-%m-%dT%H:%M}Z"} if time and has_clock(time) else day
