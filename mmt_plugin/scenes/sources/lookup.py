"""What is known of one file's bands: as its product has them, or else as a layer."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...addresses import is_remote
from ...errors import InputError
from ...feedback import Silent
from ...files.raster.source import open_source
from ...files.reading.unpacking import ARCHIVE
from ...image.scope import cached, tile_scope
from ...inputs import Layer
from ..identify import file_name
from ..scene import Asset, Decoding, Role, Scene
from ..sizes import true_metres
from .containers.hdf import HDF
from .downloads import entries_in
from .layers import layer_scene
from .named import NETCDF
from .reader import ReadOptions

SUBDATASET = re.compile(r'(\w{2,}(?::\w+)*:)"(.+)"(:.*)|(NETCDF:|HDF5:)(.+)(:[^:\\]+)', re.I)
IN_ARCHIVE = re.compile(r"(.*?\.(?:zip|tar|tgz|tar\.gz))[/\\](.+)", re.I)


class Place(NamedTuple):
    """GDAL's name for a layer, taken apart round its file."""

    driver: str
    file: str
    layer: str

    @classmethod
    def of(cls, name: str) -> Place:
        found = SUBDATASET.fullmatch(name)
        return cls(*filter(None, found.groups())) if found else cls("", name, "")

    def __str__(self) -> str:
        return f'{self.driver}"{self.file}"{self.layer}' if self.driver else self.file


class Found(NamedTuple):
    scene: Scene
    asset: Asset


def found_in(layer: Layer, options: ReadOptions) -> list[Found]:
    """Each band that is known to a product, or else each band of the file."""
    return _in_product(Place.of(layer.source), options) or as_layer(layer)


def as_layer(layer: Layer) -> list[Found]:
    """A band of a known sensor is calibrated where its table allows that."""

    def listed() -> list[Found]:
        name = re.sub(r"(?i)^(?!/vsi)(?=.*\.tar[/\\])", "/vsitar/", layer.source)
        with tile_scope():
            source = open_source(replace(layer, source=name), Silent())
            scene = layer_scene(source)
            return [Found(scene, _sized(asset)) for asset in scene.assets]

    return cached(("layer", layer), listed)


def _sized(asset: Asset) -> Asset:
    source = asset.source.numbered([asset.number]).changed(lambda b: replace(b, row=asset.row))
    metres = true_metres(source) or 1e6 / source.grid.width
    if not (asset.row and asset.row.encoding):
        return replace(asset, metres=metres)
    band = replace(asset.band, unit=asset.row.unit)
    return replace(asset, metres=metres, band=band, group=asset.row.role, decoding=Decoding.TESTED)


def _in_product(place: Place, options: ReadOptions) -> list[Found]:
    packed = IN_ARCHIVE.fullmatch(re.sub(r"^/vsi(zip|tar)/", "", place.file))
    container = packed[1] if packed else place.file
    if is_remote(container) and not any(
        form.search(Layer(container).label) for form in (ARCHIVE, HDF, NETCDF)
    ):
        return []
    index: dict[str, list[Found]] = {}
    with suppress(InputError):
        for entry in cached(("entries", container), lambda: entries_in(Layer(container), options)):
            key = ("bands", container if packed else "", *entry.files[:1], entry.name)
            index = cached(key, lambda entry=entry: _by_name(entry.read()))  # type: ignore[misc]
            found = index.get(file_name(str(place)).lower(), [])
            inner = packed[2].replace("\\", "/") if packed else place.file
            if found := [own for own in found if _is_at(own, inner, bool(packed))]:
                return found
    return []


def _is_at(found: Found, path: str, packed: bool) -> bool:
    own = Place.of(found.asset.layer.source).file
    return own.endswith(path) if packed else bool(found.scene.archive) or Path(own) == Path(path)


def _by_name(scenes: list[Scene]) -> dict[str, list[Found]]:
    index: dict[str, list[Found]] = {}
    for scene in scenes:
        for asset in (own for own in scene.assets if own.role is not Role.SKIP):
            index.setdefault(file_name(asset.layer.source).lower(), []).append(Found(scene, asset))
    return index


def portable(scene: Scene, asset: Asset) -> Place:
    """Its name in a form that outlasts the run, as archive.zip/band.tif for what is packed."""
    place = Place.of(asset.layer.source)
    file = re.sub(r"^/vsi(zip|tar)/", "", place.file)
    if scene.archive and not file.startswith(scene.archive):
        name = Path(file).name
        file = scene.archive if Layer(scene.archive).label == name else f"{scene.archive}/{name}"
    return place._replace(file=file)
