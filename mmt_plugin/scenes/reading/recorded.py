"""What is known of a layer, from an import's records or from its sensor's table."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from ...core.earth.sun import sun_position
from ...feedback import Silent
from ...files.raster.source import Source
from ...files.text.dates import acquisition, has_clock
from ...inputs import Layer
from ..scene import SENSOR_KEY, SOLAR_TIME_KEY, SUN_KEY, time_items
from ..sources.layers import scenes_of


def recorded_sun(source: Source, longitude: float, latitude: float) -> tuple[float, float] | None:
    """The sun's elevation and azimuth in degrees: the product's own, or else by time and place."""
    with suppress(ValueError):
        elevation, azimuth = map(float, (source.item(SUN_KEY) or "").split(","))
        return elevation, azimuth
    time = source.stored[0].time or acquisition(source.metadata, source.layer.label).time
    if not time or math.isnan(longitude):
        return None
    if passed := overpass(source, time, longitude):
        return sun_position(passed, longitude, latitude)
    return sun_position(time, longitude, latitude) if has_clock(time) else None


def overpass(source: Source, day: datetime, longitude: float) -> datetime | None:
    """In UTC, for a daily product that is gridded from passes at one local solar time."""
    with suppress(ValueError):
        hours = float(source.item(SOLAR_TIME_KEY) or "") - longitude / 15
        return day.replace(hour=0, minute=0) + timedelta(hours=hours % 24)
    return None


def holds_digital_numbers(source: Source) -> bool:
    """Whether it is a sensor's band that declares no scale."""
    return all(b.row and not (b.floating or b.encoding.converts) for b in source.stored)


class Origin(NamedTuple):
    label: str
    sensor: str
    time: datetime | None
    file: str = ""
    """Its name without the folder, which may differ from the layer's."""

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
        """What a result keeps of it."""
        items = {SENSOR_KEY: self.sensor, **time_items(self.time)}
        return {key: text for key, text in items.items() if text}

    def as_json(self) -> dict[str, str | None]:
        return {**self._asdict(), "time": self.time.isoformat() if self.time else None}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Origin:
        time = datetime.fromisoformat(stored["time"]) if stored["time"] else None
        return cls(stored["label"], stored["sensor"], time, stored["file"])


def origin_of(layer: Layer) -> Origin:
    scene = scenes_of(layer, Silent(), placed=False)[0]
    return Origin(layer.label, scene.sensor, scene.time, Layer(layer.source).label)
