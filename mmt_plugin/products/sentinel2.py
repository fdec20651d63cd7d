"""A Sentinel-2 L1C or L2A product as reflectance."""

from __future__ import annotations

import struct
from datetime import datetime
from functools import partial

import numpy as np

from ..core.window import Array
from ..files.text.dates import time_in
from ..i18n import tr
from ..image.band import Band
from ..inputs import Shapes
from .archive import Element, damaged, listing, matching, parse_xml, read_file, split
from .product import BandFile, CloudFile, Reader, SatelliteProduct

# In the order of the metadata's band ids: metres, then Sentinel-2A's centre and width in nm.
BANDS = {
    "B01": (60, 443, 20),
    "B02": (10, 492, 65),
    "B03": (10, 560, 35),
    "B04": (10, 665, 30),
    "B05": (20, 704, 14),
    "B06": (20, 740, 14),
    "B07": (20, 783, 19),
    "B08": (10, 833, 105),
    "B8A": (20, 865, 20),
    "B09": (60, 945, 19),
    "B10": (60, 1374, 30),
    "B11": (20, 1614, 90),
    "B12": (20, 2202, 174),
}
ROLES = {10: "ci", 20: "mi", 60: "60m"}
NO_DATA, SATURATED = 0, 65535
# Scene classes: no data, defective, cloud shadow, cloud of medium and high probability, cirrus.
UNUSABLE_CLASSES = (0, 1, 3, 8, 9, 10)


def read_sentinel2(path: str) -> SatelliteProduct:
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

    bands, missing = [], []
    for index, (band_name, (metres, centre, width)) in enumerate(BANDS.items()):
        file = matching(files, rf"IMG_DATA/.*{band_name}(_{metres}m)?\.(jp2|tiff?)")
        if file and offsets and index not in offsets:
            raise damaged(name, tr("it has no {key}").format(key=f"ADD_OFFSET ({band_name})"))
        if file:
            band = Band.spectral(band_name, "reflectance", centres.get(index) or centre, width)
            calibrate = partial(reflectance, offset=offsets.get(index, 0), scale=scale)
            bands.append(BandFile(file, band, ROLES[metres], metres, calibrate))
        elif not (surface and band_name == "B10"):
            missing.append(band_name)
    return SatelliteProduct(
        f"{root.findtext('.//SPACECRAFT_NAME') or 'Sentinel-2'}, {'L2A' if surface else 'L1C'}",
        _sensed(root, files),
        bands,
        missing,
        [clouds] if (clouds := _clouds(files)) else [],
    )


def _sensed(root: Element, files: list[str]) -> datetime | None:
    """The tile's own time, since the product's is when the strip began."""
    times = [root.findtext(".//PRODUCT_START_TIME")]
    if tile := matching(files, r"/MTD_TL\.xml"):
        times.insert(0, parse_xml(read_file(tile), split(tile)[1]).findtext(".//SENSING_TIME"))
    return next(filter(None, (time_in(text or "") for text in times)), None)


def reflectance(stored: Array, offset: float, scale: float) -> Array:
    return np.where((stored == NO_DATA) | (stored == SATURATED), np.nan, (stored + offset) / scale)


def scene_classes(path: str) -> CloudFile:
    return CloudFile(path, lambda values: np.isin(values[0], UNUSABLE_CLASSES))


def _clouds(files: list[str]) -> CloudFile | Shapes | None:
    classes = matching(files, r"SCL_20m\.(jp2|tiff?)")
    if classes:
        return scene_classes(classes)
    opaque_and_cirrus = matching(files, r"MSK_CLASSI_B00\.jp2")
    if opaque_and_cirrus:
        return CloudFile(opaque_and_cirrus, lambda values: (values[:2] > 0).any(axis=0))
    outlines = matching(files, r"MSK_CLOUDS_B00\.gml")
    if not outlines:
        return None
    name = split(outlines)[1]
    try:
        shapes = tuple(map(_polygon, parse_xml(read_file(outlines), name).iter("Polygon")))
    except ValueError as error:
        raise damaged(name, str(error)) from error
    return Shapes(name, "", shapes, ({},) * len(shapes))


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


SENTINEL_2 = Reader(
    lambda path: split(path)[0] if matching([path], r"/MTD_MSIL(1C|2A)\.xml") else None,
    lambda download: read_sentinel2(download.files[0]),
)
