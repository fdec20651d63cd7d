"""What a file declares of its bands, by GDAL, the CF conventions, ENVI or MODIS's HDF."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import PurePath
from typing import Any

import numpy as np
from osgeo import gdal

from ...image.band import CARRIED_KEYS, Band
from ...image.fill import LARGEST_VALUE
from ...inputs import Layer
from ..text.dates import acquisition, axis_time

Ranges = tuple[tuple[float, float], ...]
NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?", re.I)
MODIS_MARK = re.compile(r"hdfeosversion|scale_factor_err|calibrated_nt|localgranuleid", re.I)
DIVISOR = 10  # MODIS states some scales as divisors, and no multiplier is so large


@dataclass(frozen=True)
class StoredBand:
    """How one band's stored numbers become physical values."""

    number: int
    band: Band
    scale: float
    offset: float
    nodata: tuple[tuple[float, float], ...]
    has_mask: bool
    signed_byte: bool
    floating: bool
    thematic: bool
    """It has a palette, names of categories or an attribute table."""
    time: datetime | None
    """From a time axis, or the band's own metadata or description."""


def describe_bands(dataset: Any, layer: Layer) -> tuple[StoredBand, ...]:
    shared, envi = dataset.GetMetadata() or {}, dataset.GetMetadata("ENVI") or {}
    bands = (dataset.GetRasterBand(number + 1) for number in range(dataset.RasterCount))
    return tuple(_describe(band, layer, dataset.RasterCount, shared, envi) for band in bands)


def _describe(
    band: Any, layer: Layer, count: int, shared: Mapping[str, str], envi: Mapping[str, str]
) -> StoredBand:
    number, metadata = band.GetBand(), band.GetMetadata() or {}
    stem = PurePath(layer.label).stem if not layer.name else layer.name
    name = band.GetDescription() or (stem if count == 1 else f"{stem} {number}")
    # A band's attribute may stand on the dataset alone, bare or under its variable's name.
    prefix = f"{metadata.get('NETCDF_VARNAME', '')}#"
    items = {key.removeprefix(prefix).lower(): text for key, text in shared.items()}
    items.update({key.lower(): text for key, text in metadata.items()})
    floating = band.DataType in (gdal.GDT_Float32, gdal.GDT_Float64)
    scale, offset, packed = _packing(band, items, floating)
    if divisor := _first(envi.get("reflectance_scale_factor")):
        scale, offset = scale / divisor, offset / divisor

    nodata = layer.nodata_ranges[number - 1] if number <= len(layer.nodata_ranges) else ()
    if number not in layer.ignored_nodata:
        nodata += _fills(band, items) + (_invalid(items, scale, offset, floating) if packed else ())
    if _numbers(envi.get("bbl"))[number - 1 : number] == [0]:
        nodata += ((-math.inf, math.inf),)
    flags = band.GetMaskFlags()
    all_bands_at_once = flags == gdal.GMF_NODATA | gdal.GMF_PER_DATASET
    own = {key: text for key, text in metadata.items() if key.lower() != "time_coverage_start"}
    return StoredBand(
        number,
        Band(name, band.GetUnitType() or items.get("units", ""), _spectral(band, envi)),
        scale,
        offset,
        nodata,
        all_bands_at_once or not flags & (gdal.GMF_ALL_VALID | gdal.GMF_NODATA | gdal.GMF_ALPHA),
        band.GetMetadataItem("PIXELTYPE", "IMAGE_STRUCTURE") == "SIGNEDBYTE",
        floating,
        _is_thematic(band),
        axis_time(shared, metadata) or acquisition(own, band.GetDescription()).time,
    )


def _numbers(text: str | None) -> list[float]:
    return [float(found) for found in NUMBER.findall(text or "")]


def _first(text: str | None) -> float | None:
    return next(iter(_numbers(text)), None)


def _packing(band: Any, items: Mapping[str, str], floating: bool) -> tuple[float, float, bool]:
    """Scale and offset, and whether the numbers are still those that the attributes speak of."""
    scale, offset = band.GetScale() or 1.0, band.GetOffset() or 0.0
    stated, added = _first(items.get("scale_factor")) or 1.0, _first(items.get("add_offset")) or 0.0
    if (scale, offset) == (1, 0) and (stated, added) != (1, 0):
        # Unpacking leaves the attributes behind, so fractions mean that it has been done.
        if floating and not _holds_whole_numbers(band):
            return 1.0, 0.0, False
        scale, offset = stated, added
    if any(map(MODIS_MARK.fullmatch, items)):
        if scale >= DIVISOR:
            return 1 / scale, -added / scale, True
        if 0 < added < 1:
            # Its emissivities add their offset last, though HDF's own rule takes it off first.
            offset = added
    return scale, offset, True


def _holds_whole_numbers(band: Any) -> bool:
    size = min(band.XSize, 128), min(band.YSize, 128)
    data = band.ReadRaster(0, 0, band.XSize, band.YSize, *size, gdal.GDT_Float64)
    values = np.frombuffer(data or b"")
    return not (
        values[(np.abs(values) < LARGEST_VALUE) & (values != band.GetNoDataValue())] % 1
    ).any()


def _fills(band: Any, items: Mapping[str, str]) -> Ranges:
    fills = [
        band.GetNoDataValue(),
        *_numbers(items.get("_fillvalue")),
        *_numbers(items.get("missing_value")),
    ]
    return tuple((fill, fill) for fill in dict.fromkeys(fills) if fill is not None and fill == fill)


def _invalid(items: Mapping[str, str], scale: float, offset: float, floating: bool) -> Ranges:
    """All outside the valid range, which is in stored numbers unless it has fractions."""
    limits = _numbers(items.get("valid_range"))
    if len(limits) != 2:
        low, high = _first(items.get("valid_min")), _first(items.get("valid_max"))
        limits = [-math.inf if low is None else low, math.inf if high is None else high]
    if not floating and any(math.isfinite(limit) and limit % 1 for limit in limits):
        limits = sorted((limit - offset) / scale for limit in limits)
    low, high = limits
    if low >= high:
        return ()
    below, above = (2e-7 * max(abs(limit), 1e-20) if floating else 0.5 for limit in limits)
    outside = (-math.inf, low - below), (high + above, math.inf)
    return tuple(span for span, limit in zip(outside, limits) if math.isfinite(limit))


def _spectral(band: Any, envi: Mapping[str, str]) -> dict[str, str]:
    metadata, imagery = band.GetMetadata() or {}, band.GetMetadata("IMAGERY") or {}
    carried = {key: metadata[key] for key in CARRIED_KEYS if key in metadata}
    if "WAVELENGTH" in metadata:
        names = {
            "WAVELENGTH": "wavelength",
            "BANDWIDTH": "fwhm",
            "WAVELENGTH_UNIT": "wavelength_units",
        }
        carried = {**{names[key]: metadata[key] for key in names if key in metadata}, **carried}
    if "wavelength" not in carried and "CENTRAL_WAVELENGTH_UM" in imagery:
        carried.update(wavelength=imagery["CENTRAL_WAVELENGTH_UM"], wavelength_units="Micrometers")
        carried.update({"fwhm": imagery["FWHM_UM"]} if "FWHM_UM" in imagery else {})
    widths = _numbers(envi.get("fwhm"))[band.GetBand() - 1 :]
    if widths and "wavelength" in carried:
        carried.setdefault("fwhm", f"{widths[0]:g}")
    if "wavelength_units" in envi and "wavelength" in carried:
        carried.setdefault("wavelength_units", envi["wavelength_units"])
    return carried


def _is_thematic(band: Any) -> bool:
    table = band.GetDefaultRAT()
    # A table of an image's histogram is marked as athematic.
    listed = table is not None and table.GetTableType() == gdal.GRTT_THEMATIC
    return bool(listed or band.GetColorTable() is not None or band.GetCategoryNames())
