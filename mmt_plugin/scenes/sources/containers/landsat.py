"""A Landsat 4-9 scene, by its MTL."""

from __future__ import annotations

import math
import re
from datetime import date, datetime
from typing import Any

from ....errors import InputError
from ....files.reading.archive import damaged, files_in, matching, split
from ....files.text.dates import date_in, time_in
from ....i18n import tr
from ....image.scope import cached
from ....sensors.encoding import Encoding
from ....sensors.flags import BQA, EARLY_BQA, PIXEL_QA, QA_PIXEL
from ....sensors.landsat import LANDSAT, SPACECRAFT, ST_QA, Spacecraft
from ...group import naming_doubts
from ...identify import added_words, plain, without_prefix
from ...scene import Asset, Decoding, Scene
from ..reader import Reader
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


def read_landsat(path: str, given: str = "") -> list[Scene]:
    """Of several copies of a band, that which is named like the `given` file is read."""
    mtl = Mtl(path)
    spacecraft, files = spacecraft_of(mtl), _Files(mtl, path, given)
    craft, why = SPACECRAFT[spacecraft], tr("as “{file}” describes it").format(file=mtl.name)
    # Collection 1's surface products come with the MTL of Level 1.
    surface = files.called(r"sr_band\d") is not None
    assets, missing, problems = [], [], {}
    for number in craft.bands:
        level2, old, level1 = craft.rows(number)
        suffixes = [suffix for suffix in key_suffixes(number) if f"FILE_NAME_BAND_{suffix}" in mtl]
        common = craft.common(number)
        present = {
            s: file for s in suffixes if (file := files.listed(f"FILE_NAME_BAND_{s}", common))
        }
        if surface and (file := files.called(old.pattern)):
            assets.append(Asset.of(file, old, Decoding.TESTED, why))
        elif present and not (surface and level1.role == "ci"):
            suffix, file = next(iter(present.items()))
            try:
                encoding = (_kelvin if level1.role == "mi" else _reflectance)(mtl, craft, suffix)
            except InputError as error:
                problems[level1.role] = error
                continue
            row = (level2 if suffix.startswith("ST_") else level1)._replace(
                encoding=encoding.without(0)
            )
            exact = split(file)[1].lower() == mtl.text(f"FILE_NAME_BAND_{suffix}").lower()
            assets.append(Asset.of(file, row, Decoding.STATED if exact else Decoding.TESTED, why))
        elif suffixes:
            missing.append(suffixes[0] if suffixes[0].startswith("ST_") else f"B{number}")

    masks = (
        (files.listed("FILE_NAME_QUALITY_L1_PIXEL"), QA_PIXEL),
        (files.called("pixel_qa"), PIXEL_QA),
        (files.listed("FILE_NAME_BAND_QUALITY"), BQA if "COLLECTION_NUMBER" in mtl else EARLY_BQA),
    )
    assets += [Asset.flags(file, flags, why) for file, flags in masks if file][:1]
    if stated := files.called(ST_QA.pattern):
        assets.append(Asset.of(stated, ST_QA, Decoding.TESTED, tr("by its name")))
    sensor = LANDSAT[spacecraft]
    title = f"{sensor.title}, Level {2 if mtl.level2 or surface else 1}"
    facts: dict[str, Any] = {"table": sensor, "missing": missing, "problems": problems}
    facts["doubts"] = naming_doubts(assets, files.own)
    return [Scene(files.scene, assets, title, acquired_at(mtl), sun=sun_of(mtl), **facts)]


class _Files:
    """The rasters beside an MTL. A clip or a conversion may have added words to their names."""

    def __init__(self, mtl: Mtl, path: str, given: str) -> None:
        key, every = _key(path) or f"{mtl.folder}/", files_in(mtl.folder)
        self._mtl, self._given, self.scene = mtl, split(given)[1], split(key)[1] or mtl.name
        self._by_name = cached(
            ("by name", mtl.folder), lambda: {split(file)[1].lower(): file for file in every}
        )
        self.own = [file for file in every if matching([file], r"\.tiff?") and _claims(key, file)]

    def listed(self, key: str, common: str = "") -> str | None:
        """The file that the MTL lists under this key, or one with its band's common name."""
        if key not in self._mtl:
            return None
        name = self._mtl.text(key)
        band = re.search(r"(?:^|_)((?:s[rt]_)?b\d+(?:_vcid_\d)?|bqa|qa_pixel)$", plain(name))
        found = self.called(f"{band[1]}|{common}" if common else band[1]) if band else None
        return found or self._by_name.get(name.lower())

    def called(self, pattern: str) -> str | None:
        found = {f: words for f in self.own if (words := added_words(split(f)[1], pattern))}
        like = [f for f, words in found.items() if any(words) and _has(self._given, *words)]
        return min(like or found, key=lambda file: len("".join(found[file])), default=None)


def _has(name: str, before: str, after: str) -> bool:
    return plain(name).startswith(before) and plain(name).endswith(after)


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
    folder, name = split(path)
    found = re.fullmatch(r"(.*)_MTL([_. -].*)?\.(txt|xml|json)", without_prefix(name), re.I)
    return f"{folder}/{found[1]}" if found else None


def _claims(key: str, path: str) -> bool:
    (folder, scene), (place, name) = split(key), split(path)
    # Before 2012, ETM+ numbered its two halves L71 and L72.
    named = len(scene) >= 3 and without_prefix(name).upper()[3:].startswith(scene.upper()[3:])
    return named and folder in (place, split(place)[0])


MTL = Reader(
    _key,
    lambda listed: read_landsat(listed.files[-1], listed.given),
    _claims,
    lambda path: date_in(without_prefix(split(path)[1])),
)
