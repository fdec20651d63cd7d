"""Sentinel-2 as cloud-optimised GeoTIFFs, with their STAC item beside them."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any, Callable

from ..core.window import Array
from ..errors import InputError
from ..files.text.dates import time_in
from ..image.band import Band
from .archive import damaged, listing, matching, read_file, split
from .product import BandFile, Download, Reader, SatelliteProduct
from .sentinel2 import BANDS, ROLES, reflectance, scene_classes

# In the order of BANDS.
ASSETS = "coastal blue green red rededge1 rededge2 rededge3 nir nir08 nir09 cirrus swir16 swir22"
COMMON_NAMES = dict(zip(BANDS, ASSETS.split()))
OFFSET_BASELINE, OFFSET = 4.0, -0.1


def _key(path: str) -> str | None:
    if not path.lower().endswith(".json"):
        return None
    with suppress(InputError, ValueError, KeyError, TypeError, AttributeError):
        item = json.loads(read_file(path))
        if item["assets"] and item["properties"]["platform"].lower().startswith("sentinel-2"):
            return path
    return None


def _read(download: Download) -> SatelliteProduct:
    folder, name = split(download.files[0])
    item, files = json.loads(read_file(download.files[0])), listing(folder)
    facts = item["properties"]

    def found(band: str, common: str) -> tuple[str | None, Mapping[str, Any]]:
        """Only files that lie beside the item: its links are never followed."""
        asset = item["assets"].get(band) or item["assets"].get(common) or {}
        linked = re.escape(split(str(asset.get("href", "")).partition("?")[0])[1] or band)
        return matching(files, rf"/{linked}|[/_]({band}|{common})(_\d\dm)?\.tiff?"), asset

    bands, missing = [], []
    try:
        for band, (metres, centre, width) in BANDS.items():
            path, asset = found(band, COMMON_NAMES[band])
            if path:
                described = Band.spectral(band, "reflectance", centre, width)
                bands.append(
                    BandFile(path, described, ROLES[metres], metres, _calibration(facts, asset))
                )
            elif asset:
                missing.append(band)
        angles = [facts.get(f"view:sun_{angle}") for angle in ("elevation", "azimuth")]
        sun = None if None in angles else (float(angles[0]), float(angles[1]))
    except (ValueError, TypeError, AttributeError, LookupError, ZeroDivisionError) as error:
        raise damaged(name, str(error)) from error
    classes = found("SCL", "scl")[0]
    time = time_in(str(facts.get("datetime")))
    sensor = f"{facts['platform'].title()}, cloud-optimised"
    return SatelliteProduct(
        sensor, time, bands, missing, [scene_classes(classes)] if classes else [], sun
    )


def _calibration(facts: Mapping[str, Any], asset: Mapping[str, Any]) -> Callable[[Array], Array]:
    stated = (asset.get("raster:bands") or [{}])[0]
    scale = float(stated.get("scale", asset.get("raster:scale", 1e-4)))
    usual = OFFSET if float(facts.get("s2:processing_baseline", 0)) >= OFFSET_BASELINE else 0
    offset = float(stated.get("offset", asset.get("raster:offset", usual)))
    # Earth Search lists the offset even where it has already taken it off.
    if facts.get("earthsearch:boa_offset_applied") or facts.get("sentinel:boa_offset_applied"):
        offset = 0
    return partial(reflectance, offset=offset / scale, scale=1 / scale)


SENTINEL_2_STAC = Reader(_key, _read)
