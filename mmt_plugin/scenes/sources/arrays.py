"""An array as a scene, from its bands' attributes. It needs no GDAL."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

import numpy as np

from ...image.band import CARRIED_KEYS, Band
from ...inputs import Layer
from ..identify import described_by, identified, measured_at, sensor_of
from ..scene import Asset, Scene


def array_scene(
    name: str,
    attributes: Sequence[Mapping[str, Any]],
    time: datetime | None,
    pixel: float | None,
    projected: bool,
) -> Scene:
    """`attributes` are each band's, with its name under long_name. `pixel` is in metres."""
    names = [str(own.get("long_name") or "") for own in attributes]
    known = sensor_of(names, names)
    assets = []
    for place, (role, row, meanings) in enumerate(identified(known, [""], names)):
        stated = attributes[place]
        metadata = {k: str(stated[k]) for k in CARRIED_KEYS if np.ndim(stated.get(k, ())) == 0}
        unique = names[place] and names.count(names[place]) == 1
        band = Band(names[place] if unique else f"band {place + 1}", "", metadata)
        row = row and measured_at(row, pixel if projected else None)
        band = described_by(band, row, pixel) if row else band
        assets.append(Asset(Layer(name), place + 1, band, role, row, meanings=meanings))
    return Scene(name, assets, time=time, whole=False, table=known and known.sensor)
