"""Find out what product a path belongs to."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path

from ..errors import InputError
from ..files.crs import pixel_size
from ..files.raster.source import Source
from ..i18n import tr
from .archive import listing, read_file, split
from .landsat import key_suffixes, read_landsat, sensor_of
from .mtl import Mtl
from .product import RESOLUTION_KEY, SatelliteProduct
from .sentinel2 import read_sentinel2

METADATA_NAME = re.compile(r"(_MTL\.(txt|xml|json)|/MTD_MSIL(1C|2A)\.xml)$", re.I)
ARCHIVES = {".zip": "/vsizip/", ".tar": "/vsitar/", ".tgz": "/vsitar/", ".gz": "/vsitar/"}


def read_product(path: Path) -> SatelliteProduct:
    """From its metadata file, its folder or its archive."""
    file = _metadata_file(path)
    text = read_file(file)
    if "User_Product" in text[:2000]:
        return read_sentinel2(file)
    if re.search("METADATA_FILE|SPACECRAFT_ID", text, re.I):
        return read_landsat(file)
    raise _not_a_product(path)


def _metadata_file(path: Path) -> str:
    if path.name.lower() == "manifest.safe":
        path = path.parent
    if not path.is_dir() and path.suffix.lower() not in ARCHIVES:
        return path.as_posix()
    folder = ("" if path.is_dir() else ARCHIVES[path.suffix.lower()]) + path.as_posix()
    found = [
        file for file in listing(folder, recursive=not path.is_dir()) if METADATA_NAME.search(file)
    ]
    if len({file.rpartition(".")[0] for file in found}) > 1:
        raise InputError(
            tr("“{path}” holds several products. Give the metadata file of one.").format(
                path=path.name
            )
        )
    if not found:
        raise _not_a_product(path)
    return found[-1]


def _not_a_product(path: Path) -> InputError:
    return InputError(
        tr(
            "“{path}” is not a Landsat or Sentinel-2 product. Give a Landsat …_MTL.txt, a "
            "Sentinel-2 MTD_MSIL1C.xml or MTD_MSIL2A.xml, or the folder or archive that holds it."
        ).format(path=path.name)
    )


def recorded_resolution(source: Source) -> float:
    """The true pixel size that an import, or a Landsat MTL beside the file, gives; else 0.

    It is 0 too if the file has since been reduced to that size or beyond.
    """
    metres = 0.0
    with suppress(ValueError):
        metres = float(source.item(RESOLUTION_KEY) or 0) or _landsat_resolution(source)
    return metres if metres > pixel_size(source.grid) else 0.0


def _landsat_resolution(source: Source) -> float:
    folder, name = split(source.files[0] if source.files else "")
    if not name.upper().startswith("L"):
        return 0.0
    for path in listing(folder):
        if path.upper().endswith("_MTL.TXT") and split(path)[1][:9].upper() == name[:9].upper():
            with suppress(InputError):
                mtl = Mtl(path)
                for number, band in sensor_of(mtl)[1].bands.items():
                    keys = (f"FILE_NAME_BAND_{suffix}" for suffix in key_suffixes(number))
                    if any(key in mtl and mtl.text(key).lower() == name.lower() for key in keys):
                        return band.metres
    return 0.0
