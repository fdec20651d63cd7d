"""List the products that a path holds, or is part of."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Callable, NamedTuple

from ...addresses import is_remote, without_secrets
from ...errors import InputError, UnknownProduct
from ...files.raster.members import quietly_opened
from ...files.reading.archive import files_in, listing, read_file, split
from ...files.reading.remote import fetched
from ...files.reading.unpacking import ARCHIVE, Unpacker
from ...i18n import tr
from ...image.band import listed
from ...image.scope import cached
from ...inputs import Layer
from ..group import product_folder
from ..identify import sensor_in
from ..scene import Scene
from .containers.emit import EMIT
from .containers.enmap import ENMAP
from .containers.hdf import HDF
from .containers.landsat import MTL, read_landsat
from .containers.prisma import PRISMA
from .containers.safe import SAFE, read_sentinel2
from .containers.slstr import SLSTR
from .named import NAMED, NETCDF, RASTER, read_named, unknown_product
from .reader import Listed, Reader, ReadOptions
from .stac import STAC, read_item

# A file goes to the first that reads it, unless an earlier one's product describes it.
READERS = (MTL, SAFE, SLSTR, ENMAP, EMIT, PRISMA, STAC, NAMED)
SAFE_DEPTH = 6  # a Sentinel-2 band file lies so far below the product's metadata
LONGEST_METADATA = 1 << 20
METADATA = re.compile(
    r"(_MTL([_. -].*)?\.(txt|xml)|MTD_MSIL\w\w\.xml|-METADATA\.xml|EMIT_L2A_RFL_.*\.nc|\.json)$",
    re.I,
)


class Entry(NamedTuple):
    """A product, or an archive of some, of which only the names are known so far."""

    name: str
    read: Callable[[], list[Scene]]
    files: Sequence[str] = ()


class _Product(NamedTuple):
    reader: Reader
    key: str
    files: list[str]
    described: list[str]
    """The further files that its metadata claims."""

    def entry(
        self, options: ReadOptions, local: Callable[[str], str] = str, given: str = ""
    ) -> Entry:
        read = partial(self.reader.read, Listed(self.files, options, local, given))
        return Entry(split(self.files[0])[1], read, [*self.files, *self.described])


def is_download(source: str) -> bool:
    """Whether a layer's source may be a product that is no plain raster."""
    name = without_secrets(source)
    found = any(form.search(name) for form in (ARCHIVE, HDF, METADATA))
    if is_remote(source):
        return found
    path = Path(source)
    with suppress(OSError):
        agency = NETCDF.search(name) and sensor_in(path.name)
        return path.exists() and bool(path.is_dir() or found or agency)
    return False


def entries_in(place: Layer, options: ReadOptions, deep: bool = False) -> list[Entry]:
    """Those in a folder or an archive, or the one that a file is part of.

    A folder's subfolders are searched if it has none itself, or with `deep`.
    """
    if is_remote(place.source):
        return _at_address(place, options)
    path = Path(place.source)
    if not path.exists():
        raise InputError(tr("“{path}” does not exist. Check the path.").format(path=path))
    given = path.as_posix()
    if path.is_dir():
        files = [] if deep else files_in(given)
        found = [own.entry(options) for own in _products(files)]
        found = found or _under(files := listing(given, recursive=True), options)
    elif ARCHIVE.search(path.name):
        unpacker = Unpacker(path, options.scratch)
        files = unpacker.files()
        entries = (own.entry(options, unpacker.local) for own in _products(files))
        found = [own._replace(read=partial(_packed, own, given)) for own in entries]
    else:
        files, found = [given], _holding(path, options)
    if not found:
        raise unknown_product(path.name, _nothing_known(files))
    return found


def scenes_in(place: Layer, options: ReadOptions, deep: bool = False) -> list[Scene]:
    """An archive of something else among the products is passed over."""
    entries, scenes = entries_in(place, options, deep), []
    for entry in entries:
        try:
            scenes += entry.read()
        except UnknownProduct:
            last = entry is entries[-1] and not scenes
            if last or sensor_in(entry.name) or not ARCHIVE.search(entry.name):
                raise
    return scenes


def without_copies(scenes: Iterable[Scene]) -> list[Scene]:
    """An archive often lies beside what was unpacked from it."""
    found: dict[object, list[Scene]] = {}
    for scene in scenes:
        key = scene.name, scene.title, scene.time, *(own.band.name for own in scene.data[:1])
        alike = found.setdefault(key if sensor_in(scene.name) else scene, [])
        if not any(_on_one_grid(scene, other) for other in alike):
            alike.append(scene)
    return [scene for alike in found.values() for scene in alike]


def _on_one_grid(first: Scene, second: Scene) -> bool:
    """A clip keeps its product's names, but is no copy. What cannot be opened may be one."""
    sources = [own.layer.source for scene in (first, second) for own in scene.data[:1]]
    opened = [quietly_opened(own) for own in sources if not is_remote(own)]
    return len({(d.RasterXSize, d.RasterYSize, d.GetGeoTransform()) for d in opened if d}) < 2


def _packed(entry: Entry, archive: str) -> list[Scene]:
    return [replace(scene, archive=archive) for scene in entry.read()]


def _under(files: Sequence[str], options: ReadOptions) -> list[Entry]:
    folders: dict[str, list[str]] = {}
    for file in files:
        folders.setdefault(product_folder(*split(file)), []).append(file)
    found = [own.entry(options) for inside in folders.values() for own in _products(inside)]
    archives = (file for file in files if ARCHIVE.search(file))
    return found + [
        Entry(split(file)[1], partial(scenes_in, Layer(file), options), [file]) for file in archives
    ]


def _nothing_known(files: Sequence[str]) -> str:
    names = [split(file)[1] for file in files if not file.endswith("/")]
    if not names:
        return tr("it is empty")
    cause = tr("it has {names}, and no name there is that of a known sensor's band or metadata")
    return cause.format(names=listed(sorted(names, key=lambda own: not RASTER.search(own)), 4))


def _at_address(layer: Layer, options: ReadOptions) -> list[Entry]:
    """A STAC item leads to its assets. An archive or an HDF file is fetched whole."""
    name, label = layer.source, layer.label
    if ARCHIVE.search(label) or HDF.search(label) or NETCDF.search(label):
        entries = entries_in(Layer(str(fetched(name, label, options.scratch("")))), options)
        return [own._replace(read=partial(_packed, own, name)) for own in entries]
    if RASTER.search(label):
        found = _products_of(name, listing(split(name)[0])) or [_Product(NAMED, "", [name], [])]
    elif MTL.key(name) or SAFE.key(name):
        found = _products([name])
    else:
        found = [] if METADATA.search(label) else _products(listing(name, recursive=True))
    return [own.entry(options) for own in found] or [
        Entry(label, partial(read_item, name, options))
    ]


def _products(files: Sequence[str]) -> list[_Product]:
    found: list[_Product] = []
    for reader in READERS:
        own: dict[str, _Product] = {}
        rest = []
        for file in files:
            if key := reader.key(file):
                own.setdefault(key, _Product(reader, key, [], [])).files.append(file)
            else:
                rest.append(file)
        index: dict[Hashable, list[_Product]] = {}
        for product in own.values():
            index.setdefault(reader.bucket(product.files[0]), []).append(product)
        files = []
        for file in rest:
            asked = index.get(reader.bucket(file), ()) if own and reader is not NAMED else ()
            owners = [product for product in asked if reader.claims(product.key, file)]
            for product in owners:
                product.described.append(file)
            files += [file] * (not owners)
        found += own.values()
    return found


def _products_of(path: str, beside: Sequence[str]) -> list[_Product]:
    def index() -> dict[str, list[_Product]]:
        owners: dict[str, list[_Product]] = {}
        for product in _products(beside):
            for file in (*product.files, *product.described):
                owners.setdefault(file, []).append(product)
        return owners

    return cached(("products", split(path)[0], len(beside)), index).get(path, [])


def _holding(path: Path, options: ReadOptions) -> list[Entry]:
    given, folder = path.as_posix(), path.parent.as_posix()
    if MTL.key(given):
        return [own.entry(options, given=given) for own in _products([given])]
    if not any(reader.key(given) for reader in READERS) and (read := _by_content(path, options)):
        return [Entry(path.name, partial(read, given), [given])]
    above = (
        parent / f"MTD_MSIL{level}.xml"
        for parent in list(path.parents)[1:SAFE_DEPTH]
        for level in ("1C", "2A")
    )
    by_layer = product_folder(folder, path.name) == path.parent.parent.as_posix()
    beside = files_in(folder)
    if by_layer:
        beside = cached(("tree", folder), lambda: listing(path.parent.parent.as_posix(), True))
    described = [file.as_posix() for file in above if file.exists()]
    found = _products_of(given, [*beside, *described] if described else beside)
    if not found and not RASTER.search(given):
        found = [own for own in _products(beside) if own.reader.claims(own.key, given)]
    if not found and any(form.search(given) for form in (HDF, NETCDF, RASTER)):
        return [Entry(path.name, partial(read_named, Listed([given], options)), [given])]
    return [own.entry(options, given=given) for own in found]


def _by_content(path: Path, options: ReadOptions) -> Callable[[str], list[Scene]] | None:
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
            return partial(read_item, options=options)
        if re.search("METADATA_FILE|SPACECRAFT_ID", text, re.I):
            return read_landsat
    return None
