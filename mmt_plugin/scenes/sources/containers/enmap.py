"""EnMAP L2A: a cube as GeoTIFF or BSQ, with its bands described in XML."""

from __future__ import annotations

import re

from ....errors import InputError
from ....files.reading.archive import (
    Element,
    damaged,
    listing,
    matching,
    parse_xml,
    read_file,
    split,
)
from ....files.text.dates import time_in
from ....i18n import tr
from ....sensors.encoding import Encoding
from ....sensors.flags import Flags, one_of
from ....sensors.rows import Row
from ...scene import Asset, Decoding, Scene
from ..reader import Listed, Reader

METRES = 30
FLAGS = (
    Flags("CLOUD", fields=one_of(1)),
    Flags("CLOUDSHADOW", fields=one_of(1)),
    # Medium and thick.
    Flags("CIRRUS", fields=one_of(2, 3)),
)


def _key(path: str) -> str | None:
    found = re.fullmatch(r"(.*ENMAP01-[^/]*)-(METADATA\.XML|SPECTRAL_IMAGE\w*\.\w+)", path, re.I)
    return found[1] if found else None


def _read(listed: Listed) -> list[Scene]:
    folder, scene = split(_key(listed.files[0]) or "")
    files = listing(folder)

    def part(pattern: str) -> str | None:
        return matching(files, f"/{re.escape(scene)}-{pattern}")

    described, cube = (
        part(r"METADATA\.XML"),
        part(r"SPECTRAL_IMAGE(_COG)?\.(TIFF?|BSQ|BIL|BIP|JP2)"),
    )
    if not (described and cube):
        lacking = "SPECTRAL_IMAGE" if described else "METADATA.XML"
        raise damaged(scene, tr("it has no {key}").format(key=lacking))
    name = split(described)[1]
    root = parse_xml(read_file(described), name)
    if (level := (root.findtext(".//level") or "").strip()) != "L2A":
        raise InputError(
            tr("“{file}” is of level {level}. Download the {wanted} product of this scene.").format(
                file=name, level=level or "?", wanted="L2A"
            )
        )
    try:
        fill = float(root.findtext(".//backgroundValue") or -32768)
        rows = tuple(_row(band, fill) for band in root.iterfind(".//bandCharacterisation/bandID"))
        angles = [root.findtext(f".//sun{angle}Angle/center") for angle in ("Elevation", "Azimuth")]
        sun = (float(angles[0]), float(angles[1])) if angles[0] and angles[1] else None
    except ValueError as error:
        raise damaged(name, str(error)) from error
    if not rows:
        raise damaged(name, tr("it has no {key}").format(key="bandCharacterisation"))
    why = tr("as “{file}” describes it").format(file=name)
    assets = [
        Asset.of(cube, row, Decoding.STATED, why, number, count=len(rows))
        for number, row in enumerate(rows, 1)
    ]
    for flags in FLAGS:
        if path := part(rf"QL_QUALITY_{flags.pattern}(_COG)?\.TIFF?"):
            assets.append(Asset.flags(path, flags, why))
    time = time_in(root.findtext(".//startTime") or scene)
    return [Scene(scene, assets, "EnMAP L2A", time, sun=sun)]


def _row(band: Element, fill: float) -> Row:
    centre, width, gain, offset = (
        float(band.findtext(f"{key}OfBand") or "")
        for key in ("wavelengthCenter", "FWHM", "Gain", "Offset")
    )
    if not (centre > 0 and gain > 0):
        raise ValueError(f"band {band.get('number')}")
    return Row(
        "", f"{centre:.1f} nm", "mi", METRES, centre, width, Encoding(gain, offset).without(fill)
    )


ENMAP = Reader(_key, _read, lambda key, path: path.startswith(f"{key}-"))
