"""ASTER L1T, whose gains, and in the HDF also its grids, stand in its metadata."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from ....files.crs import spatial_reference
from ....files.reading.archive import damaged
from ....files.text.dates import time_in
from ....i18n import tr
from ....image.grid import Grid
from ....sensors.thermal import aster_row
from ...scene import Decoding, Role, Scene

SWIR_FAILED = datetime(2008, 4, 1)  # its detectors have been too warm since


def as_aster(scene: Scene, name: str, metadata: Mapping[str, str]) -> Scene:
    """From what the table alone makes of it."""
    time, sun, assets, doubts = scene.time, None, [], {}
    with suppress(KeyError, ValueError):
        time = time_in(f"{metadata['CALENDARDATE']}T{metadata['TIMEOFDAY'][:6]}") or time
        azimuth, elevation = map(float, metadata["SOLARDIRECTION"].split(","))
        sun = elevation, azimuth
    for asset in scene.assets:
        row, in_hdf = asset.row, asset.layer.source.startswith("HDF4")
        if row and row.role == "swir" and time and time >= SWIR_FAILED:
            asset = replace(asset, role=Role.SKIP, why=tr("its detector failed in April 2008"))
        if not row or asset.role is not Role.DATA:
            assets.append(asset)
            continue
        try:
            step = float(metadata.get(f"INCL{row.name[1:]}", 0))
            grid = _grid(metadata, row.metres) if in_hdf else None
        except (KeyError, ValueError) as error:
            raise damaged(name, tr("it has no {key}").format(key=error)) from error
        if not step and row.role != "mi":
            doubts[row.role] = tr(
                "“{file}” does not state the gains of its visible and shortwave bands. Normal "
                "gain is assumed, so their radiance may be off by a factor. Temperatures are not "
                "affected."
            ).format(file=name)
        row = aster_row(row.name[1:], step)
        assets.append(replace(asset, row=row, decoding=Decoding.STATED, grid=grid))
    return replace(scene, time=time, assets=assets, sun=sun, doubts=doubts)


def _grid(metadata: Mapping[str, str], metres: float) -> Grid:
    """The corners are pixels' centres, northing first. South of the equator they are negative."""
    (north, west), (south, east) = (
        map(float, metadata[key].split(",")) for key in ("UPPERLEFTM", "LOWERRIGHTM")
    )
    zone = int(metadata["UTMZONENUMBER"])
    crs = spatial_reference(
        f"EPSG:{(32700 if zone < 0 < south else 32600) + abs(zone)}"
    ).ExportToWkt()
    height, width = (round(length / metres) + 1 for length in (north - south, east - west))
    return Grid(height, width, (west - metres / 2, metres, 0, north + metres / 2, 0, -metres), crs)
