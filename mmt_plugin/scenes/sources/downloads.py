"""List the downloads that a path holds, or is part of."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Callable, NamedTuple

from ...addresses import is_remote, without_secrets
from ...errors import InputError
from ...files.reading.archive import listing, read_file, split
from ...files.reading.remote import fetched
from ...files.reading.unpacking import ARCHIVE, Unpacker
from ...i18n import tr
from ...inputs import Layer
from ..scene import Download, Listed, Reader, Wishes
from .containers.emit import EMIT
from .containers.enmap import ENMAP
from .containers.hdf import HDF
from .containers.landsat import MTL, read_landsat
from .containers.prisma import PRISMA
from .containers.safe import SAFE, read_sentinel2
from .containers.slstr import SLSTR
from .named import NAMED, RASTER, read_named, unknown_product
from .stac import STAC, read_item

# A file goes to the first that reads it, unless an earlier one's download describes it.
READERS = (MTL, SAFE, SLSTR, ENMAP, EMIT, PRISMA, STAC, NAMED)
SAFE_DEPTH = 6  # a Sentinel-2 band file lies so far below the product's metadata
LONGEST_METADATA = 1 << 20
METADATA = re.compile(
    r"(_MTL\.(txt|xml)|MTD_MSIL\w\w\.xml|-METADATA\.xml|EMIT_L2A_RFL_.*\.nc|\.json)$", re.I
)
Scratch = Callable[[str], Path]


class Found(NamedTuple):
    """A download of which only the names are known so far."""

    reader: Reader
    key: str
    files: list[str]

    def holds(self, path: str) -> bool:
        return path in self.files or self.reader.claims(self.key, path)


def is_download(source: str) -> bool:
    """Whether a layer's source can only be read as a product, and is no raster."""
    if is_remote(source):
        return any(form.search(without_secrets(source)) for form in (ARCHIVE, HDF, METADATA))
    path = Path(source)
    with suppress(OSError):
        return path.exists() and bool(
            path.is_dir() or ARCHIVE.search(source) or HDF.search(source) or METADATA.search(source)
        )
    return False


def downloads_in(
    path: Path | Layer, wishes: Wishes, scratch: Scratch
) -> list[Callable[[], Download]]:
    """Readers of those in a folder or an archive, or of the one that a file is part of.

    `scratch` gives a path to unpack to.
    """
    if isinstance(path, Layer):
        return _at_address(path, wishes, scratch)
    if not path.exists():
        raise InputError(tr("“{path}” does not exist. Check the path.").format(path=path))
    unpacker, given = Unpacker(path, scratch), path.as_posix()
    if path.is_dir():
        found = _grouped(listing(given)) or _grouped(listing(given, recursive=True))
    elif ARCHIVE.search(path.name):
        found = _grouped(unpacker.files())
    elif not any(reader.key(given) for reader in READERS) and (read := _by_content(path, wishes)):
        return [partial(read, given)]
    else:
        found = _holding(path)
        if not found and (HDF.search(given) or RASTER.search(given)):
            return [partial(read_named, Listed([given], wishes, unpacker.local))]
    if not found:
        raise unknown_product(path.name)
    return [partial(own.reader.read, Listed(own.files, wishes, unpacker.local)) for own in found]


def read_download(path: Path | Layer, wishes: Wishes, scratch: Scratch) -> Download:
    first, *others = downloads_in(path, wishes, scratch)
    if others:
        raise InputError(
            tr("“{path}” holds several products. Give one file of the one that you want.").format(
                path=name_of(path)
            )
        )
    return first()


def places_under(folder: Path, wishes: Wishes) -> list[tuple[str, Path | Callable[[], Download]]]:
    """By name, every archive in a folder or below it, and a reader of every other download."""
    files = listing(folder.as_posix(), recursive=True)
    # Only files of one folder, or of one SAFE, can belong together.
    folders: dict[str, list[str]] = {}
    for file in files:
        folders.setdefault(re.sub(r"/(GRANULE|gap_mask)(/.*)?$", "", split(file)[0]), []).append(
            file
        )
    found = [own for files in folders.values() for own in _grouped(files)]
    readers = [
        (split(own.files[0])[1], partial(own.reader.read, Listed(own.files, wishes, str)))
        for own in found
    ]
    return [*readers, *((split(file)[1], Path(file)) for file in files if ARCHIVE.search(file))]


def name_of(path: Path | Layer) -> str:
    return path.label if isinstance(path, Layer) else path.name


def _at_address(layer: Layer, wishes: Wishes, scratch: Scratch) -> list[Callable[[], Download]]:
    """A STAC item leads to its assets. An archive or an HDF file is fetched whole."""
    name, label = layer.source, layer.label
    if ARCHIVE.search(label) or HDF.search(label) or label.lower().endswith(".nc"):
        return downloads_in(fetched(name, label, scratch("")), wishes, scratch)
    if RASTER.search(label):
        beside = _grouped(listing(split(name)[0]))
        found = [own for own in beside if own.holds(name)] or [Found(NAMED, "", [name])]
    else:
        found = _grouped(listing(name, recursive=True)) if not METADATA.search(label) else []
        if MTL.key(name) or SAFE.key(name):
            found = _grouped([name])
    if not found:
        return [partial(read_item, name, wishes)]
    return [partial(own.reader.read, Listed(own.files, wishes, str)) for own in found]


def _grouped(files: Sequence[str]) -> list[Found]:
    found: list[Found] = []
    for reader in READERS:
        own: dict[str, list[str]] = {}
        for file in files:
            if (key := reader.key(file)) and not any(other.holds(file) for other in found):
                own.setdefault(key, []).append(file)
        found += [Found(reader, key, members) for key, members in own.items()]
    return found


def _holding(path: Path) -> list[Found]:
    given = path.as_posix()
    if MTL.key(given):
        return _grouped([given])
    above = (
        folder / f"MTD_MSIL{level}.xml"
        for folder in list(path.parents)[1:SAFE_DEPTH]
        for level in ("1C", "2A")
    )
    files = [
        *listing(path.parent.as_posix()),
        *(file.as_posix() for file in above if file.exists()),
    ]
    found = _grouped(files)
    return [own for own in found if given in own.files] or [
        own for own in found if own.holds(given)
    ]


def _by_content(path: Path, wishes: Wishes) -> Callable[[str], Download] | None:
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
        if "stac_version" in text and '"assets"' in text:
            return partial(read_item, wishes=wishes)
        if re.search("METADATA_FILE|SPACECRAFT_ID", text, re.I):
            return read_landsat
    return None
