"""A Landsat 4-9 scene, by its MTL."""

from __future__ import annotations

import math
import re
from datetime import date, datetime

from ....errors import InputError
from ....files.reading.archive import damaged, listing, matching, split
from ....files.text.dates import time_in
from ....i18n import tr
from ....sensors.encoding import Encoding
from ....sensors.flags import BQA, EARLY_BQA, PIXEL_QA, QA_PIXEL
from ....sensors.landsat import LANDSAT, SPACECRAFT, ST_QA, Spacecraft
from ...scene import Download, FlagFile, Member, Reader
from .mtl import Mtl


def spacecraft_of(mtl: Mtl) -> int:
    number = int(re.sub(r"\D", "", mtl.text("SPACECRAFT_ID")) or 0)
    if number not in SPACECRAFT or "MSS" in mtl.text("SENSOR_ID").upper():
        raise InputError(
            tr(
                "“{file}” is from {spacecraft} {sensor}. Only TM, ETM+ and OLI/TIRS of Landsat 4 "
                "to 9 can be imported; give other band files to mmt:fuse directly."
            ).format(
                file=mtl.name, spacecraft=mtl.text("SPACECRAFT_ID"), sensor=mtl.text("SENSOR_ID")
            )
        )
    return number


def key_suffixes(number: str) -> tuple[str, ...]:
    """What a band may be called. ETM+ low gain comes first, since it does not saturate."""
    return number, f"{number}_VCID_1", f"{number}_VCID_2", f"ST_B{number}"


def read_landsat(path: str) -> Download:
    mtl = Mtl(path)
    spacecraft, files = spacecraft_of(mtl), listing(mtl.folder)
    craft = SPACECRAFT[spacecraft]
    scene = re.escape(re.sub(r"_?MTL\.\w+$", "", mtl.name, flags=re.I))
    # Collection 1's surface products come with the MTL of Level 1.
    surface = matching(files, rf"/{scene}_sr_band\d\.tif") is not None

    def named(key: str) -> str | None:
        return matching(files, "/" + re.escape(mtl.text(key))) if key in mtl else None

    members, missing, problems = [], [], {}
    for number in craft.bands:
        level2, old, level1 = craft.rows(number)
        suffixes = [suffix for suffix in key_suffixes(number) if f"FILE_NAME_BAND_{suffix}" in mtl]
        present = {s: file for s in suffixes if (file := named(f"FILE_NAME_BAND_{s}"))}
        if surface and (file := matching(files, rf"/{scene}_{old.pattern}\.tif")):
            members.append(Member(file, (old,), stated=True))
        elif present and not (surface and level1.role == "ci"):
            suffix, file = next(iter(present.items()))
            try:
                encoding = (_kelvin if level1.role == "mi" else _reflectance)(mtl, craft, suffix)
            except InputError as error:
                problems[level1.role] = error
                continue
            row = level2 if suffix.startswith("ST_") else level1
            members.append(Member(file, (row._replace(encoding=encoding.without(0)),), stated=True))
        elif suffixes:
            missing.append(suffixes[0] if suffixes[0].startswith("ST_") else f"B{number}")

    masks = (
        (named("FILE_NAME_QUALITY_L1_PIXEL"), QA_PIXEL),
        (matching(files, rf"/{scene}_pixel_qa\.tif"), PIXEL_QA),
        (named("FILE_NAME_BAND_QUALITY"), BQA if "COLLECTION_NUMBER" in mtl else EARLY_BQA),
    )
    stated = matching(files, rf"/{scene}_{ST_QA.pattern}\.tif")
    return Download(
        f"{LANDSAT[spacecraft].title}, Level {2 if mtl.level2 or surface else 1}",
        acquired_at(mtl),
        members,
        [FlagFile(file, [flags]) for file, flags in masks if file][:1],
        missing,
        sun_of(mtl),
        problems=problems,
        error=Member(stated, (ST_QA,)) if stated else None,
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


def _reflectance(mtl: Mtl, sensor: Spacecraft, suffix: str) -> Encoding:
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
    return Encoding(gain / sun, offset / sun)


def _kelvin(mtl: Mtl, sensor: Spacecraft, suffix: str) -> Encoding:
    if suffix.startswith("ST_"):
        return Encoding(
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
    return Encoding(gain, offset, planck=(k1, k2))


def _key(path: str) -> str | None:
    found = re.fullmatch(r"(.*)_MTL\.(txt|xml|json)", path, re.I)
    return found[1] if found else None


def _claims(key: str, path: str) -> bool:
    (folder, scene), (place, name) = split(key), split(path)
    # Before 2012, ETM+ numbered its two halves L71 and L72.
    named = len(scene) >= 3 and name.upper()[3:].startswith(scene.upper()[3:])
    return named and folder in (place, split(place)[0])


MTL = Reader(_key, lambda listed: read_landsat(listed.files[-1]), _claims)
