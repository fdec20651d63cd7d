"""What a file declares of its bands, by GDAL, the CF conventions, ENVI or HDF."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from pathlib import PurePath
from typing import Any

import numpy as np
from osgeo import gdal

from ...core.window import Array
from ...image.band import CARRIED_KEYS, CELSIUS, COLOUR_KEY, Band
from ...inputs import Layer
from ...sensors.encoding import EVERYTHING, REFLECTANCE_SCALE, Encoding, decode, numbers_in
from ...sensors.rows import Row
from ..text.dates import acquisition, axis_time
from .masks import Mask

COLOURS = ("Red", "Green", "Blue")


@dataclass(frozen=True)
class StoredBand:
    """One band of a file, and how its numbers become physical values."""

    number: int
    band: Band
    encoding: Encoding
    has_mask: bool
    kind: str
    """Its number type, as numpy names it."""
    thematic: bool
    """It has a palette, names of categories or an attribute table."""
    time: datetime | None
    """From a time axis, or the band's own metadata or description."""
    layer_name: str = ""
    """What its maker called it, if the file says."""
    row: Row | None = None
    """In its sensor's table, with the size that it was measured at."""
    calibrated: bool = False
    """Its sensor's table or its product's metadata gave its scale and its fill."""
    identity: str = ""
    """Where it is certain: its pass and its band. Another file with the same shows other ground."""
    ancillary: bool = False
    """It holds flags or angles, and no measurement."""
    applied: bool = False
    """It holds flags that mask the other bands."""
    masks: tuple[Mask, ...] = ()

    @property
    def byte(self) -> bool:
        return self.kind == "uint8"

    @property
    def floating(self) -> bool:
        return self.kind.startswith("float")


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
    items: dict[str, object] = {k.removeprefix(prefix).lower(): text for k, text in shared.items()}
    items.update({key.lower(): text for key, text in metadata.items()})
    items.update(nodata=band.GetNoDataValue(), units=band.GetUnitType() or items.get("units"))
    kind = gdal.GetDataTypeName(band.DataType).lower().replace("byte", "uint8")
    if band.GetMetadataItem("PIXELTYPE", "IMAGE_STRUCTURE") == "SIGNEDBYTE":
        kind = "int8"
    packing = band.GetScale() or 1.0, band.GetOffset() or 0.0
    listed = numbers_in(envi.get("bbl"))[number - 1 : number]
    items.update(bbl=listed or metadata.get("bbl"))
    items.update({key: envi[key] for key in REFLECTANCE_SCALE if key in envi})
    if "GRIB_ELEMENT" in metadata:
        name, items["units"] = _grib_name(metadata), metadata.get("GRIB_UNIT", "").strip("[]")
        items["units"] = {"C": CELSIUS, "-": ""}.get(str(items["units"]), items["units"])
    encoding = decode(items, kind.startswith("float"), partial(_sample, band), packing)

    gaps = layer.nodata_ranges[number - 1] if number <= len(layer.nodata_ranges) else ()
    if number not in layer.ignored_nodata or encoding.gaps == EVERYTHING:
        gaps += encoding.gaps
    flags = band.GetMaskFlags()
    all_bands_at_once = flags == gdal.GMF_NODATA | gdal.GMF_PER_DATASET
    own = {key: text for key, text in metadata.items() if key.lower() != "time_coverage_start"}
    return StoredBand(
        number,
        Band(name, encoding.unit, _spectral(band, envi)),
        replace(encoding, gaps=gaps),
        all_bands_at_once or not flags & (gdal.GMF_ALL_VALID | gdal.GMF_NODATA | gdal.GMF_ALPHA),
        kind,
        _is_thematic(band),
        axis_time(shared, metadata) or acquisition(own, band.GetDescription()).time,
        band.GetDescription() or metadata.get("NETCDF_VARNAME", ""),
    )


def _grib_name(metadata: Mapping[str, str]) -> str:
    """GDAL describes a band by its level alone, which many share."""
    time = acquisition(metadata).time
    name = f"{metadata['GRIB_ELEMENT']} {metadata.get('GRIB_SHORT_NAME', '')}".strip()
    return f"{time:%Y-%m-%dT%H:%M} {name}" if time else name


def _sample(band: Any) -> Array:
    size = min(band.XSize, 128), min(band.YSize, 128)
    return np.frombuffer(
        band.ReadRaster(0, 0, band.XSize, band.YSize, *size, gdal.GDT_Float64) or b""
    )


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
    widths = numbers_in(envi.get("fwhm"))[band.GetBand() - 1 :]
    if widths and "wavelength" in carried:
        carried.setdefault("fwhm", f"{widths[0]:g}")
    if "wavelength_units" in envi and "wavelength" in carried:
        carried.setdefault("wavelength_units", envi["wavelength_units"])
    if (colour := gdal.GetColorInterpretationName(band.GetColorInterpretation())) in COLOURS:
        carried[COLOUR_KEY] = colour
    return carried


def _is_thematic(band: Any) -> bool:
    table = band.GetDefaultRAT()
    # A table of an image's histogram is marked as athematic.
    listed = table is not None and table.GetTableType() == gdal.GRTT_THEMATIC
    return bool(listed or band.GetColorTable() is not None or band.GetCategoryNames())
