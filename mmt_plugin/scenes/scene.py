"""The Scene: what one pass saw, band by band. Every form of input becomes a list of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from enum import Enum, auto
from typing import Any, Callable

from ..core.window import Array
from ..errors import InputError
from ..files.text.dates import has_clock
from ..image.band import Band
from ..image.grid import Grid
from ..inputs import Layer, Shapes
from ..sensors.flags import Flags
from ..sensors.rows import Row, Sensor

RESOLUTION_KEY = "MMT_RESOLUTION"
DATE_KEY, TIME_KEY = "ACQUISITION_DATE", "ACQUISITION_TIME"
SENSOR_KEY, SUN_KEY, SOLAR_TIME_KEY = "MMT_SENSOR", "MMT_SUN", "MMT_SOLAR_TIME"


class Role(Enum):
    """What an asset holds. The values are a scene table's words."""

    DATA = "data"
    FLAGS = "flags"
    ERROR = "error"
    """The product's own uncertainty of its temperature."""
    HOUR = "hour"
    """The local solar time of each pixel."""
    SKIP = "skip"


class Decoding(Enum):
    """How an asset's stored numbers become values."""

    DECLARED = auto()
    """As its file says. A layer is never calibrated further."""
    TESTED = auto()
    """The file's way, the sensor's usual one, or none: the first that gives plausible values."""
    STATED = auto()
    """As the product's metadata says."""


@dataclass(frozen=True, eq=False)
class Asset:
    """One band of a file or of an array."""

    layer: Layer
    number: int = 1
    """Of the band in it. Flags that take several bands start here."""
    band: Band = Band("")
    role: Role = Role.DATA
    row: Row | None = None
    """Its definition in a sensor's table."""
    decoding: Decoding = Decoding.DECLARED
    group: str = ""
    """Of a product's bands, such as ci, mi or pan. Empty if only its pixel size can tell."""
    metres: float = 0
    """Its true pixel size, as far as that is known before it is decoded."""
    time: datetime | None = None
    """If it has one of its own, as on a time axis."""
    meanings: Sequence[Flags] = ()
    """Of flags. The first that their values bear out counts; a STATED one is not tested."""
    shapes: Shapes | None = None
    """Flags that are polygons."""
    masked_by: tuple[Asset, ...] = ()
    grid: Grid | None = None
    """Where the file does not state its own."""
    coordinates: Callable[[], Array] | None = None
    """For a swath: its (2, h, w) longitudes and latitudes."""
    count: int = 0
    """The bands that its file must have, if the metadata says so."""
    cells: Mapping[str, Any] = field(default_factory=dict)
    """What a scene table states of it, by column. That wins over all that is found."""
    why: str = ""
    """How it was recognised, or why it is left out."""
    source: Any = field(default=None, repr=False)
    """Its file's header, once that is open."""
    stored: Any = field(default=None, repr=False)
    """Its band of that, once it is decoded."""

    @classmethod
    def of(
        cls, path: str, row: Row, decoding: Decoding, why: str, number: int = 1, **facts: Any
    ) -> Asset:
        """A band of a product."""
        role = {own.value: own for own in (Role.ERROR, Role.HOUR)}.get(row.role, Role.DATA)
        facts = {"group": row.role, "metres": row.metres, "why": why, **facts}
        return cls(Layer(path), number, row.band, role, row, decoding, **facts)

    @classmethod
    def flags(cls, path: str, meaning: Flags, why: str) -> Asset:
        """A product's flags, whose meaning is certain."""
        facts: dict[str, Any] = {"decoding": Decoding.STATED, "meanings": [meaning], "why": why}
        return cls(Layer(path), 1, Band(meaning.kind), Role.FLAGS, **facts)

    @property
    def is_temperature(self) -> bool:
        return self.band.to_kelvin is not None


@dataclass(frozen=True, eq=False)
class Scene:
    """A product, a table's scene, or a layer, which may be only a part of what its pass saw."""

    name: str
    """Tells it from others of its pass, and is the same for a copy of it."""
    assets: Sequence[Asset]
    sensor: str = ""
    """With the product's name or level."""
    time: datetime | None = None
    """UTC; midnight if only the day is known."""
    whole: bool = True
    """False for a layer: all its bands count, and its flags may be in another."""
    table: Sensor | None = None
    """Its sensor's, if names led to it."""
    sun: tuple[float, float] | None = None
    """Elevation and azimuth, in degrees."""
    solar_time: float | None = None
    """In hours, for a product that is gridded from many passes."""
    missing: Sequence[str] = ()
    """The bands that its metadata lists, but whose files are not there."""
    problems: Mapping[str, InputError] = field(default_factory=dict)
    """Why a group's bands cannot be had."""
    doubts: Mapping[str, str] = field(default_factory=dict)
    """What to warn of, if a group's bands are used."""
    offset_witness: Asset | None = None
    """The darkest band, if a listed offset may have been taken off, or an export may hold one."""
    upside_down: bool = False
    """GDAL reads its rows from the last one up."""
    other_day: date | None = None
    """One that its name or metadata gives, against `time`."""
    archive: str = ""
    """What it came in."""

    @property
    def title(self) -> str:
        name = self.sensor or self.name
        day = f"{self.time:%Y-%m-%d}" if self.time else ""
        return name if day in name else f"{name}, {day}"

    @property
    def metadata(self) -> dict[str, str]:
        """What an import records, and what every job then reads."""
        metadata = {SENSOR_KEY: self.sensor, **time_items(self.time)}
        if self.sun:
            metadata[SUN_KEY] = "{:g},{:g}".format(*self.sun)
        if self.solar_time:
            metadata[SOLAR_TIME_KEY] = f"{self.solar_time:g}"
        return {key: text for key, text in metadata.items() if text}

    @property
    def data(self) -> list[Asset]:
        return self.having(Role.DATA)

    @property
    def bands(self) -> list[Asset]:
        """Those that band numbers count."""
        return self.data if self.whole else list(self.assets)

    def having(self, role: Role) -> list[Asset]:
        return [asset for asset in self.assets if asset.role is role]

    def only(self, data: Sequence[Asset]) -> Scene:
        """With these measurements, in this order, and all that goes with them."""
        others = (asset for asset in self.assets if asset.role not in (Role.DATA, Role.SKIP))
        return replace(self, assets=[*data, *others])


@dataclass(frozen=True)
class SceneLayer(Layer):
    """An input as it was given, with the scenes that it stands for."""

    scenes: tuple[Scene, ...] = field(default=(), repr=False, compare=False)


def time_items(time: datetime | None) -> dict[str, str]:
    """The metadata that states a day, and its time in UTC if that is known."""
    day = {DATE_KEY: f"{time:%Y-%m-%d}"} if time else {}
    return {**day, TIME_KEY: f"{time:%Y-%m-%dT%H:%M}Z"} if time and has_clock(time) else day
