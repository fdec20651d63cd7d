"""MODIS temperature, reflectance and vegetation indices: as HDF, or AppEEARS or AWS GeoTIFFs."""

from __future__ import annotations

import re
from typing import Callable

import numpy as np

from ..core.window import Array
from ..errors import InputError
from ..feedback import Silent
from ..files.crs import is_geographic, pixel_size
from ..files.raster.source import open_source
from ..files.text.dates import acquisition
from ..i18n import tr
from ..image.band import Band
from ..image.sample import flattened, sample_arrays
from ..inputs import Layer
from .archive import split
from .aster import ASTER
from .hdf import hdf_layers, plain_name
from .product import BandFile, CloudFile, Download, Reader, SatelliteProduct, bit_flags

APPEEARS = re.compile(
    r"(M[OYC]D\d\d\w*\.\d{3})_+(?P<layer>.+)_((?:doy\d{7}|\d{8}(?:T\d+)?)_aid\d+)\.tiff?$", re.I
)
TILED = re.compile(r"(M[OYC]D\d\d\w*\.A\d{7})(\.h\d\dv\d\d)[\d.]*[._](?P<layer>\w+)\.tiff?$", re.I)
# Centre and width in nanometres of bands 1 to 7, and of the pair that gives the temperature.
REFLECTIVE = ((645, 50), (858.5, 35), (469, 20), (555, 20), (1240, 20), (1640, 24), (2130, 50))
THERMAL = (11525, 1490)
KILOMETRE = 926.625
SIZES = {"250m": KILOMETRE / 4, "500m": KILOMETRE / 2, "1km": KILOMETRE, "1_km": KILOMETRE}
MORNING, AFTERNOON, NOON = 10.5, 13.5, 12.0  # Terra's and Aqua's passes, and that of MCD43's model


def _key(path: str) -> str | None:
    folder, name = split(path)
    if name.lower().endswith(".hdf"):
        return None if ASTER.key(path) else path
    found = APPEEARS.search(name) or TILED.search(name)
    return folder + "/" + name.replace(found["layer"], "*") if found else None


def _read(download: Download) -> SatelliteProduct:
    name = split(download.files[0])[1]
    layers, metadata = _layers(download)
    if "tir_swath" in " ".join(layers.values()).lower():
        return ASTER.read(download)
    named = re.search(r"M[OYC]D\d\d[A-Z0-9]*", f"{metadata.get('SHORTNAME', '')} {name.upper()}")
    product = named[0] if named else "MODIS"

    def layer(pattern: str) -> str | None:
        return next((path for own, path in layers.items() if re.search(pattern, own)), None)

    def band(path: str, described: Band) -> BandFile:
        return BandFile(path, described, "mi", _true_size(path, " ".join(layers)))

    def flags(*rules: tuple[str, Callable[[Array], Array]]) -> list[CloudFile]:
        return [CloudFile(path, rule) for pattern, rule in rules if (path := layer(pattern))][:1]

    hour = {"MYD": AFTERNOON, "MCD": NOON}.get(product[:3], MORNING)
    half = "night" if download.night else "day"
    if layer(r"^lst_(day|night)"):
        temperature = layer(rf"^lst_{half}(_\d+km|_cmg)?$")
        if not temperature:
            raise InputError(
                tr("“{file}” has no {layer} layer. Download it too, or change NIGHT.").format(
                    file=name, layer=f"LST_{half.title()}"
                )
            )
        bands = [band(temperature, Band.spectral(f"surface temperature, {half}", "K", *THERMAL))]
        clouds = flags((rf"^qc_{half}", _not_produced))
        usual = (hour + 12) % 24 if download.night else hour
        hour = _typical(layer(rf"^{half}_view_time")) or usual
    elif layer(r"(^|_)(ndvi|evi)$"):
        bands = [
            band(path, Band(index.upper()))
            for index in ("ndvi", "evi")
            if (path := layer(rf"(^|_){index}$"))
        ]
        clouds = flags((r"pixel_reliability", _cloudy_or_fill), (r"vi_quality", _not_produced))
    else:
        patterns = (rf"^sur_refl_b0{n}|reflectance_band_?{n}(?!\d)" for n in range(1, 8))
        bands = [
            band(path, Band.spectral(f"B{number}", "reflectance", *REFLECTIVE[number - 1]))
            for number, path in enumerate(map(layer, patterns), 1)
            if path
        ]
        clouds = flags(
            (r"(^|_)state(_|$)", _cloud_or_shadow), (r"mandatory_quality", _no_inversion)
        )
    if not bands:
        raise InputError(
            tr(
                "“{file}” holds no MODIS temperature, reflectance or vegetation index. Give a "
                "MOD11, MOD09, MOD13 or MCD43A4 product."
            ).format(file=name)
        )
    time = acquisition(metadata, name).time
    day = time and time.replace(hour=0, minute=0)
    return SatelliteProduct(f"MODIS {product}", day, bands, [], clouds, solar_time=hour)


def _layers(download: Download) -> tuple[dict[str, str], dict[str, str]]:
    if download.files[0].lower().endswith(".hdf"):
        return hdf_layers(download.local(download.files[0]))
    layers: dict[str, str] = {}
    metadata: dict[str, str] = {}
    for path in download.files:
        found = APPEEARS.search(path) or TILED.search(path)
        name = found["layer"] if found else ""
        metadata = open_source(Layer(path), Silent()).metadata
        # AWS only numbers its layers.
        if re.match(r"B\d\d", name):
            name = metadata.get("long_name", name)
        layers[plain_name(name)] = path
    return layers, metadata


def _true_size(path: str, names: str) -> float:
    """The grid's own, unless AppEEARS has put it into degrees."""
    grid = open_source(Layer(path), Silent()).grid
    stated = next((size for mark, size in SIZES.items() if mark in names), None)
    return stated if stated and is_geographic(grid) else pixel_size(grid)


def _typical(path: str | None) -> float | None:
    patches = sample_arrays(open_source(Layer(path), Silent()).image(), 64, 4096) if path else []
    return round(float(np.nanmedian(flattened(patches))), 1) if patches else None


def _not_produced(values: Array) -> Array:
    """Bits 0-1 are 2 or 3, for cloud or another cause."""
    return bit_flags(values) & 0b10 != 0


def _cloudy_or_fill(values: Array) -> Array:
    return ~np.isin(values[0], (0, 1, 2))


def _no_inversion(values: Array) -> Array:
    return values[0] == 255


def _cloud_or_shadow(values: Array) -> Array:
    """Cloudy or mixed, shadow, much cirrus, or the internal cloud flag."""
    flags = bit_flags(values)
    return np.isin(flags & 3, (1, 2)) | (flags & (1 << 2 | 1 << 10) != 0) | (flags >> 8 & 3 == 3)


MODIS = Reader(_key, _read)
