"""A Sentinel-2 L1C or L2A product in ESA's own layout, a SAFE."""

from __future__ import annotations

import struct
from dataclasses import replace
from datetime import datetime

import numpy as np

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
from ....inputs import Shapes
from ....sensors.encoding import Encoding
from ....sensors.flags import ANY_MASK, MSK_CLASSI, SCL
from ....sensors.sentinel2 import FILLS, ROWS, SENTINEL_2
from ...scene import Asset, Decoding, Scene
from ..reader import Reader


def read_sentinel2(path: str) -> list[Scene]:
    folder, name = split(path)
    root, files = parse_xml(read_file(path), name), listing(folder, recursive=True)
    surface = "2A" in root.tag or "L2A" in name.upper()
    tags = ("BOA_QUANTIFICATION_VALUE", "L2A_BOA_QUANTIFICATION_VALUE", "QUANTIFICATION_VALUE")
    try:
        scale = next(float(found.text or "") for tag in tags for found in root.iter(tag))
        offsets = {
            int(found.attrib["band_id"]): float(found.text or "")
            for found in root.iter("BOA_ADD_OFFSET" if surface else "RADIO_ADD_OFFSET")
        }
        centres = {
            int(found.attrib["bandId"]): float(found.findtext(".//CENTRAL") or 0)
            for found in root.iter("Spectral_Information")
        }
        if not scale > 0:
            raise ValueError(scale)
    except (StopIteration, KeyError, ValueError):
        raise damaged(name, tr("its quantification value or offsets are missing")) from None

    assets, missing, why = [], [], tr("as “{file}” describes it").format(file=name)
    for index, row in enumerate(ROWS):
        file = matching(files, rf"IMG_DATA/.*{row.name}(_{row.metres}m)?\.(jp2|tiff?)")
        if file and offsets and index not in offsets:
            raise damaged(name, tr("it has no {key}").format(key=f"ADD_OFFSET ({row.name})"))
        if file:
            encoding = Encoding(1 / scale, offsets.get(index, 0) / scale).without(*FILLS)
            row = row._replace(centre=centres.get(index) or row.centre, encoding=encoding)
            assets.append(Asset.of(file, row, Decoding.STATED, why))
        elif not (surface and row.name == "B10"):
            missing.append(row.name)
    sensor = f"{root.findtext('.//SPACECRAFT_NAME') or 'Sentinel-2'}, {'L2A' if surface else 'L1C'}"
    assets += _clouds(files)
    time = _sensed(root, files)
    return [Scene(split(folder)[1], assets, sensor, time, table=SENTINEL_2, missing=missing)]


def _sensed(root: Element, files: list[str]) -> datetime | None:
    """The tile's own time, since the product's is when the strip began."""
    times = [root.findtext(".//PRODUCT_START_TIME")]
    if tile := matching(files, r"/MTD_TL\.xml"):
        times.insert(0, parse_xml(read_file(tile), split(tile)[1]).findtext(".//SENSING_TIME"))
    return next(filter(None, (time_in(text or "") for text in times)), None)


def _clouds(files: list[str]) -> list[Asset]:
    for pattern, flags in ((r"SCL_20m\.(jp2|tiff?)", SCL), (r"MSK_CLASSI_B00\.jp2", MSK_CLASSI)):
        if path := matching(files, pattern):
            return [Asset.flags(path, flags, tr("by its name"))]
    outlines = matching(files, r"MSK_CLOUDS_B00\.gml")
    if not outlines:
        return []
    name = split(outlines)[1]
    try:
        shapes = tuple(map(_polygon, parse_xml(read_file(outlines), name).iter("Polygon")))
    except ValueError as error:
        raise damaged(name, str(error)) from error
    polygons = Asset.flags(outlines, ANY_MASK, tr("by its name"))
    return [replace(polygons, shapes=Shapes(name, "", shapes, ({},) * len(shapes)))]


def _polygon(element: Element) -> bytes:
    """GML to WKB. GDAL's own GML reader would leave a file inside the product."""
    rings = [
        np.array((ring.text or "").split(), "<f8").reshape(-1, int(ring.get("srsDimension", 2)))[
            :, :2
        ]
        for ring in element.iter("posList")
    ]
    return struct.pack("<BII", 1, 3, len(rings)) + b"".join(
        struct.pack("<I", len(r)) + r.tobytes() for r in rings
    )


SAFE = Reader(
    lambda path: split(path)[0] if matching([path], r"/MTD_MSIL(1C|2A)\.xml") else None,
    lambda listed: read_sentinel2(listed.files[0]),
    lambda key, path: path.startswith(f"{key}/"),
)
