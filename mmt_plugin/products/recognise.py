"""Find out what product a path belongs to, and read it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Callable

from ..errors import InputError, UnknownProduct
from ..i18n import tr
from .archive import listing, read_file, split
from .aster import ASTER
from .ecostress import ECOSTRESS
from .landsat import LANDSAT, read_landsat
from .modis import MODIS
from .product import Download, Reader, SatelliteProduct
from .sentinel2 import SENTINEL_2, read_sentinel2
from .sentinel2_stac import SENTINEL_2_STAC
from .slstr import SLSTR
from .unpacking import ARCHIVE, Unpacker

READERS = (LANDSAT, SENTINEL_2, SLSTR, ECOSTRESS, ASTER, MODIS, SENTINEL_2_STAC)
SAFE_DEPTH = 6  # a Sentinel-2 band file lies so far below the product's metadata
LONGEST_METADATA = 1 << 20


def read_product(path: Path, night: bool, scratch: Callable[[str], Path]) -> SatelliteProduct:
    """From its folder, its archive, or any of its files. `scratch` gives a path to unpack to."""
    if not path.exists():
        raise InputError(tr("“{path}” does not exist. Check the path.").format(path=path))
    unpacker, given = Unpacker(path, scratch), path.as_posix()
    if path.is_dir():
        products = _products(listing(given)) or _products(listing(given, recursive=True))
    elif ARCHIVE.search(path.name):
        products = _products(unpacker.files())
    else:
        if not any(reader.key(given) for reader in READERS) and (read := _by_content(path)):
            return read(given)
        products = _holding(path)
    if len(products) > 1:
        raise InputError(
            tr("“{path}” holds several products. Give one file of the one that you want.").format(
                path=path.name
            )
        )
    if not products:
        raise UnknownProduct(
            tr(
                "“{path}” is not a known product, or its metadata file is missing. Landsat, "
                "Sentinel-2, Sentinel-3 LST, MODIS, ECOSTRESS and ASTER L1T are read. For other "
                "rasters, use mmt:fuse."
            ).format(path=path.name)
        )
    (((reader, _), files),) = products.items()
    return reader.read(Download(files, night, unpacker.local))


def _products(files: Sequence[str]) -> dict[tuple[Reader, str], list[str]]:
    found: dict[tuple[Reader, str], list[str]] = {}
    for file in files:
        keys = ((reader, key) for reader in READERS if (key := reader.key(file)))
        if product := next(keys, None):
            found.setdefault(product, []).append(file)
    return found


def _holding(path: Path) -> dict[tuple[Reader, str], list[str]]:
    """The product that one file is part of."""
    given = path.as_posix()
    if LANDSAT.key(given):
        return _products([given])
    beside = _products(listing(path.parent.as_posix()))
    own = {product: files for product, files in beside.items() if given in files}
    for folder in list(path.parents)[:SAFE_DEPTH]:
        described = (folder / f"MTD_MSIL{level}.xml" for level in ("1C", "2A"))
        own = own or _products([file.as_posix() for file in described if file.exists()])
    return own or {
        product: files for product, files in beside.items() if _goes_with(path, *product)
    }


def _goes_with(path: Path, reader: Reader, key: str) -> bool:
    if reader is LANDSAT:
        # Before 2012, ETM+ numbered its two halves L71 and L72.
        scene = split(key)[1].upper()
        return len(scene) >= 3 and path.name.upper()[3:].startswith(scene[3:])
    if reader is SENTINEL_2_STAC:
        return bool(re.search(r"(^|_)(B\d[\dA]|SCL|TCI|AOT|WVP)(_\d\dm)?\.tiff?$", path.name, re.I))
    return reader is SLSTR and path.suffix in (".nc", ".xml")


def _by_content(path: Path) -> Callable[[str], SatelliteProduct] | None:
    """The reader of a metadata file that has been renamed."""
    if (
        path.suffix.lower() not in (".txt", ".xml", ".json", ".met", "")
        or path.stat().st_size > LONGEST_METADATA
    ):
        return None
    with suppress(InputError):
        text = read_file(path.as_posix())
        if "User_Product" in text[:2000]:
            return read_sentinel2
        if re.search("METADATA_FILE|SPACECRAFT_ID", text, re.I):
            return read_landsat
    return None
