"""A Landsat 4-9 product as reflectance and kelvin."""

from __future__ import annotations

import math
import re
from datetime import date, datetime
from typing import Callable

import numpy as np

from ..core.window import Array
from ..errors import InputError
from ..files.text.dates import time_in
from ..i18n import tr
from ..image.band import BRIGHTNESS, SURFACE
from .archive import damaged, listing, matching
from .landsat_sensors import SENSORS, Sensor
from .mtl import Mtl
from .product import NOMINAL_PSF_WIDTH, BandFile, CloudFile, Reader, SatelliteProduct, bit_flags

Calibration = Callable[[Array], Array]
# Collection 1 surface products come with the Level-1 MTL, and these fixed scales.
SURFACE_SCALES = {"sr": 1e-4, "bt": 0.1}
SURFACE_FILLS = (-9999, 20000)


def sensor_of(mtl: Mtl) -> tuple[int, Sensor]:
    number = int(re.sub(r"\D", "", mtl.text("SPACECRAFT_ID")) or 0)
    if number not in SENSORS or "MSS" in mtl.text("SENSOR_ID").upper():
        raise InputError(
            tr(
                "“{file}” is from {spacecraft} {sensor}. Only TM, ETM+ and OLI/TIRS of Landsat 4 "
                "to 9 can be imported; give other band files to mmt:fuse directly."
            ).format(
                file=mtl.name, spacecraft=mtl.text("SPACECRAFT_ID"), sensor=mtl.text("SENSOR_ID")
            )
        )
    return number, SENSORS[number]


def key_suffixes(number: str) -> tuple[str, ...]:
    """What a band may be called. ETM+ low gain comes first, since it does not saturate."""
    return number, f"{number}_VCID_1", f"{number}_VCID_2", f"ST_B{number}"


def read_landsat(path: str) -> SatelliteProduct:
    mtl = Mtl(path)
    spacecraft, sensor = sensor_of(mtl)
    files = listing(mtl.folder)
    scene = re.escape(re.sub(r"_?MTL\.\w+$", "", mtl.name, flags=re.I))
    surface = matching(files, rf"/{scene}_sr_band\d\.tif") is not None

    def named(key: str) -> str | None:
        return matching(files, "/" + re.escape(mtl.text(key))) if key in mtl else None

    bands, missing, problems = [], [], {}
    for number, spec in sensor.bands.items():
        thermal = spec.role == "mi"
        suffixes = [suffix for suffix in key_suffixes(number) if f"FILE_NAME_BAND_{suffix}" in mtl]
        present = [suffix for suffix in suffixes if named(f"FILE_NAME_BAND_{suffix}")]
        kind = "bt" if thermal else "sr"
        file = matching(files, rf"/{scene}_{kind}_band{number}\.tif") if surface else None
        if file:
            calibrate = _linear(SURFACE_SCALES[kind], 0, SURFACE_FILLS)
        elif present and (thermal or spec.role == "pan" or not surface):
            file = named(f"FILE_NAME_BAND_{present[0]}")
            try:
                calibrate = (_kelvin if thermal else _reflectance)(mtl, sensor, present[0])
            except InputError as error:
                problems[spec.role] = error
                continue
        if not file:
            if suffixes:
                missing.append(f"B{number}")
            continue
        band = spec.described(f"B{number} {spec.name}")
        if thermal:
            band = band.holding(SURFACE if "ST_" in "".join(present) else BRIGHTNESS)
        psf_width = sensor.thermal_psf_width if thermal else NOMINAL_PSF_WIDTH
        bands.append(BandFile(file, band, spec.role, spec.metres, calibrate, psf_width))

    collected = "COLLECTION_NUMBER" in mtl
    masks = (
        (named("FILE_NAME_QUALITY_L1_PIXEL"), _any_bit(0b11111)),
        (matching(files, rf"/{scene}_pixel_qa\.tif"), _any_bit(0b101001)),
        (named("FILE_NAME_BAND_QUALITY"), _collection1_clouds if collected else _early_clouds),
    )
    level = 2 if mtl.level2 or surface else 1
    return SatelliteProduct(
        f"Landsat {spacecraft} {sensor.name}, Level {level}",
        acquired_at(mtl),
        bands,
        missing,
        [CloudFile(file, rule) for file, rule in masks if file][:1],
        sun_of(mtl),
        problems=problems,
    )


def acquired_at(mtl: Mtl) -> datetime:
    keys = (key for key in ("SCENE_CENTER_TIME", "SCENE_CENTER_SCAN_TIME") if key in mtl)
    day = _acquired(mtl)
    return time_in(f"{day}T{next(map(mtl.text, keys), '')}") or datetime(
        day.year, day.month, day.day
    )


def sun_of(mtl: Mtl) -> tuple[float, float] | None:
    known = "SUN_ELEVATION" in mtl and "SUN_AZIMUTH" in mtl
    return (mtl.number("SUN_ELEVATION"), mtl.number("SUN_AZIMUTH")) if known else None


def _acquired(mtl: Mtl) -> date:
    try:
        return date.fromisoformat(mtl.text("DATE_ACQUIRED"))
    except ValueError:
        raise damaged(mtl.name, tr("DATE_ACQUIRED is not written as YYYY-MM-DD")) from None


def _linear(gain: float, offset: float, fills: tuple[int, ...] = (0,)) -> Calibration:
    return lambda stored: np.where(np.isin(stored, fills), np.nan, stored * gain + offset)


def _radiance_line(mtl: Mtl, suffix: str) -> tuple[float, float]:
    gain = f"RADIANCE_MULT_BAND_{suffix}"
    # Some MTLs round the gain to three decimals, which is half a kelvin; the limits are exact.
    rounded = gain not in mtl or re.fullmatch(r"0\.\d{,3}", mtl.text(gain))
    if gain in mtl and not (rounded and f"RADIANCE_MAXIMUM_BAND_{suffix}" in mtl):
        return mtl.number(gain), mtl.number(f"RADIANCE_ADD_BAND_{suffix}")
    top, bottom, highest, lowest = (
        mtl.number(f"{key}_BAND_{suffix}")
        for key in ("RADIANCE_MAXIMUM", "RADIANCE_MINIMUM", "QUANTIZE_CAL_MAX", "QUANTIZE_CAL_MIN")
    )
    if highest <= lowest:
        raise damaged(mtl.name, tr("band {band} has no range").format(band=suffix))
    slope = (top - bottom) / (highest - lowest)
    return slope, bottom - slope * lowest


def _reflectance(mtl: Mtl, sensor: Sensor, suffix: str) -> Calibration:
    if mtl.level2 or f"REFLECTANCE_MULT_BAND_{suffix}" in mtl or not sensor.irradiance:
        gain, offset = (mtl.number(f"REFLECTANCE_{term}_BAND_{suffix}") for term in ("MULT", "ADD"))
    else:
        day = _acquired(mtl).timetuple().tm_yday
        distance = 1 - 0.01672 * math.cos(math.radians(0.9856 * (day - 4)))
        distance = mtl.number("EARTH_SUN_DISTANCE") if "EARTH_SUN_DISTANCE" in mtl else distance
        factor = math.pi * distance**2 / sensor.irradiance[suffix]
        gain, offset = (factor * term for term in _radiance_line(mtl, suffix))
    sun = 1.0 if mtl.level2 else math.sin(math.radians(mtl.number("SUN_ELEVATION")))
    if sun <= 0:
        raise InputError(
            tr(
                "“{file}” is a night scene, so it has no reflectance to sharpen with. Use a day "
                "scene."
            ).format(file=mtl.name)
        )
    return _linear(gain / sun, offset / sun)


def _kelvin(mtl: Mtl, sensor: Sensor, suffix: str) -> Calibration:
    if suffix.startswith("ST_"):
        return _linear(
            mtl.number(f"TEMPERATURE_MULT_BAND_{suffix}"),
            mtl.number(f"TEMPERATURE_ADD_BAND_{suffix}"),
        )
    gain, offset = _radiance_line(mtl, suffix)
    if gain <= 0:
        raise InputError(
            tr(
                "“{file}” was delivered without a calibration for band {band}. Ask only for "
                "reflectance, or download the scene's Collection 2 version."
            ).format(file=mtl.name, band=suffix)
        )
    keys = f"K1_CONSTANT_BAND_{suffix}", f"K2_CONSTANT_BAND_{suffix}"
    usual = sensor.thermal_constants if keys[0] not in mtl else None
    k1, k2 = usual or map(mtl.number, keys)

    def calibrate(stored: Array) -> Array:
        radiance = _linear(gain, offset)(stored)
        return k2 / np.log1p(k1 / np.where(radiance > 0, radiance, np.nan))

    return calibrate


def _any_bit(bits: int) -> Calibration:
    """Collection 2: fill, dilated cloud, cirrus, cloud, shadow. pixel_qa: fill, shadow, cloud."""
    return lambda values: bit_flags(values) & bits != 0


def _collection1_clouds(values: Array) -> Array:
    """Fill, cloud, and shadow or cirrus of high confidence."""
    flags = bit_flags(values)
    return (flags & 0b10001 != 0) | (flags >> 7 & 3 == 3) | (flags >> 11 & 3 == 3)


def _early_clouds(values: Array) -> Array:
    """Before the collections: fill, and cirrus or cloud of high confidence."""
    flags = bit_flags(values)
    return (flags & 1 != 0) | (flags >> 12 & 3 == 3) | (flags >> 14 & 3 == 3)


def _key(path: str) -> str | None:
    found = re.fullmatch(r"(.*)_MTL\.(txt|xml|json)", path, re.I)
    return found[1] if found else None


LANDSAT = Reader(_key, lambda download: read_landsat(download.files[-1]))
