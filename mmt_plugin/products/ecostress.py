"""ECOSTRESS surface temperature: a tile, or AppEEARS GeoTIFFs of collection 1 or 2."""

from __future__ import annotations

import re

from ..files.text.dates import time_in
from ..i18n import tr
from ..image.band import Band
from .archive import damaged, matching, split
from .product import BandFile, CloudFile, Download, Reader, SatelliteProduct, bit_flags

NAMES = (
    re.compile(r"ECOv\d+_L2T_LSTE_(.+?\d{8}T\d{6}_\d+_\d+)_\w+\.tiff?$", re.I),
    re.compile(r"ECO\w+\.\d{3}_.+_((?:doy\d{13}|\d{8}T\d{6})_aid\d+\w*)\.tiff?$", re.I),
)
METRES = 70
THERMAL = (10490, 3800)


def _key(path: str) -> str | None:
    folder, name = split(path)
    found = next(filter(None, (form.match(name) for form in NAMES)), None)
    return f"{folder}/{found[1]}" if found else None


def _read(download: Download) -> SatelliteProduct:
    def layer(name: str) -> str | None:
        return matching(download.files, rf"_{name}(_(doy|\d{{8}}T)\w+)?\.tiff?")

    temperature, name = layer("LST"), split(download.files[0])[1]
    if not temperature:
        raise damaged(name, tr("it has no {key}").format(key="LST"))
    # Collection 1 has a bit for cloud. In collection 2 it is 1, and the QC does not show it.
    rules = {
        "SDS_CloudMask": lambda values: bit_flags(values) & 0b10 != 0,
        "cloud(_mask)?": lambda values: values[0] == 1,
    }
    clouds = [CloudFile(path, rule) for own, rule in rules.items() if (path := layer(own))]
    if quality := layer("QC"):
        clouds.append(
            CloudFile(quality, lambda values: bit_flags(values) & 0b10 != 0, shows_cloud=False)
        )
    band = BandFile(temperature, Band.spectral("surface temperature", "K", *THERMAL), "mi", METRES)
    return SatelliteProduct("ECOSTRESS LSTE", time_in(name), [band], [], clouds)


ECOSTRESS = Reader(_key, _read)
