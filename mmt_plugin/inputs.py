"""Inputs that carry more than a path. Free of GDAL and QGIS, so any front end can build them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

from .addresses import without_secrets

# QGIS writes a web map as a list of options. An address, or GDAL's name for one, may hold url= too.
WEB_MAP = re.compile(
    r"^(wms|wmts|wcs):|<gdal_wm|type=xyz|service=w[mc]|^(?!.*/vsi|\w+://)(.*&)?url=http", re.I
)


@dataclass(frozen=True)
class Layer:
    """A raster that GDAL can open, with what the user has set on top of the file."""

    source: str
    name: str = ""
    crs: str = ""
    """Replaces the file's CRS."""
    nodata_ranges: tuple[tuple[tuple[float, float], ...], ...] = ()
    """For each band, further closed ranges of stored values that mean no data."""
    ignored_nodata: tuple[int, ...] = ()
    """Numbers of the bands whose declared no-data value is really data."""

    @property
    def label(self) -> str:
        shown = without_secrets(self.source).rstrip("/\\")
        return without_secrets(self.name) or re.split(r"[/\\]", shown)[-1].replace('"', "")


@dataclass(frozen=True)
class Shapes:
    """Geometries as WKB, each with the attributes of its feature."""

    label: str
    crs: str
    shapes: tuple[bytes, ...]
    attributes: tuple[dict[str, object], ...]
    file: str = ""
    numbers: tuple[int, ...] = ()
    """Each one's place in its layer, from 1, where features without a geometry count too."""

    def only(self, kept: Sequence[bool]) -> Shapes:
        shapes, attributes = compress(self.shapes, kept), compress(self.attributes, kept)
        numbers = tuple(compress(self.numbers, kept))
        return replace(self, shapes=tuple(shapes), attributes=tuple(attributes), numbers=numbers)


class Extent(NamedTuple):
    """In QGIS's order. Without a CRS, it is in the fine image's."""

    xmin: float
    xmax: float
    ymin: float
    ymax: float
    crs: str = ""


class ClipExtent(Extent):
    """The ground round CLIP's polygons."""


def repeated(layers: Sequence[Layer]) -> Layer | None:
    """The first that is given a second time, under whatever name."""
    sources = [layer.source for layer in layers]
    return next((own for place, own in enumerate(layers) if own.source in sources[:place]), None)
