"""The size of a source's pixels, as they are delivered and as they were measured."""

from __future__ import annotations

from contextlib import suppress

from ..files.crs import is_geographic, pixel_size
from ..files.raster.source import Source
from .scene import RESOLUTION_KEY


def projected_size(source: Source) -> float | None:
    """Of its pixels in metres, unless they are in degrees or on no map."""
    return pixel_size(source.grid) if source.grid.crs and not is_geographic(source.grid) else None


def recorded_resolution(source: Source) -> float:
    """The true pixel size in metres; 0 if it is unknown, or no larger than the file's own."""
    metres = min(band.row.metres if band.row else 0.0 for band in source.stored)
    with suppress(ValueError):
        metres = float(source.item(RESOLUTION_KEY) or metres)
    return metres if source.grid.crs and metres > pixel_size(source.grid) else 0.0


def true_metres(source: Source) -> float:
    """The true pixel size if it is recorded, and else the file's own; 0 if it is on no map."""
    return recorded_resolution(source) or (pixel_size(source.grid) if source.grid.crs else 0.0)
