"""How one of our rasters is best shown, from what it says about itself."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...feedback import Silent
from ...image.display import DIVERGING, ERRORS, HEAT, RAMPS, SHOWN_ANOMALY, shown_bands, stretch_of
from ...image.scope import tile_scope
from ...inputs import Layer
from .conversion import CLASSES_KEY
from .source import open_source
from .writer import class_colour

STRETCH_KEY = "MMT_STRETCH"
RAMP_KEY = "MMT_RAMP"
MOST_LOOKED_AT = 24
PATCHES = 100


class Appearance(NamedTuple):
    bands: list[int]
    """One band number, or those for red, green and blue."""
    limits: list[Sequence[float]]
    classes: list[tuple[int, str, tuple[int, ...]]]
    ramp: Sequence[str] = HEAT
    unit: str = ""
    names: Sequence[str] = ()


def appearance(path: str) -> Appearance | None:
    """Stretched between the 2 and 98 % values of a sample of the raster itself."""
    with tile_scope():
        try:
            source = open_source(Layer(path), Silent())
        except InputError:
            return None
        names = json.loads(source.item(CLASSES_KEY) or "{}")
        if names:
            return Appearance(
                [1],
                [],
                [
                    (int(code), name, class_colour(i))
                    for i, (code, name) in enumerate(names.items())
                ],
            )
        image, ramp = source.image(), RAMPS.get(source.item(RAMP_KEY) or "", HEAT)
        has_data = [bool(limits) for limits in stretch_of(image)]
        bands = shown_bands(image.bands, has_data) if ramp is HEAT else [0]
        limits = [own or [0, 1] for own in stretch_of(image.select(bands), patches=PATCHES)]
    if ramp is ERRORS:
        limits = [[0, limits[0][1]]]
    if ramp is DIVERGING:
        limits = [[-SHOWN_ANOMALY, SHOWN_ANOMALY]]
    return Appearance(
        [band + 1 for band in bands],
        [[low, high if high > low else low + 1] for low, high in limits],
        [],
        ramp,
        image.bands[bands[0]].unit,
        [image.bands[band].name for band in bands],
    )


def common_appearance(paths: Sequence[str]) -> Appearance | None:
    """One colour scale for rasters of the same bands. A few odd ones do not set it."""
    looks = [look for look in map(appearance, paths[:: len(paths) // MOST_LOOKED_AT + 1]) if look]
    alike = [look.limits for look in looks if look.bands == looks[0].bands]
    if not alike:
        return None
    lows, highs = np.array(alike).T
    limits = np.column_stack([np.percentile(lows, 10, axis=1), np.percentile(highs, 90, axis=1)])
    return looks[0]._replace(limits=limits.tolist())
