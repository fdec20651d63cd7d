"""A layer as a scene: what its names and its header tell. Its numbers stay as it declares them."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from ...addresses import is_remote
from ...errors import InputError
from ...feedback import Feedback
from ...files.crs import pixel_size
from ...files.raster.source import Source, open_source
from ...files.reading.archive import files_in, split
from ...files.text.dates import acquisition
from ...i18n import tr
from ...image.scope import cached
from ...inputs import Layer
from ..identify import described_by, file_name, identified, measured_at, sensor_of, usual_hour
from ..scene import SENSOR_KEY, Asset, Role, Scene, SceneLayer
from ..sizes import projected_size
from .containers.landsat import MTL, acquired_at, sun_of
from .containers.mtl import Mtl

OWN_KEY = "MMT_VERSION"  # our results state all that holds of them


def scenes_of(layer: Layer, feedback: Feedback, placed: bool = True) -> tuple[Scene, ...]:
    """Those that it is known to stand for, or else its own. Without `placed` it gets no grid."""
    if isinstance(layer, SceneLayer):
        return layer.scenes
    return (layer_scene(open_source(layer, feedback, placed, placed)),)


def layer_scene(source: Source) -> Scene:
    layer, names = source.layer, [band.layer_name for band in source.stored]
    files = [file_name(layer.source), layer.label]
    known = sensor_of([*files, source.item("SHORTNAME") or ""], names)
    identities = identified(known, [*files, source.item("long_name") or ""], names)
    assets = []
    for stored, (role, row, meanings) in zip(source.stored, identities):
        asset = Asset(
            layer,
            stored.number,
            stored.band,
            role,
            time=stored.time,
            meanings=meanings,
            source=source,
        )
        if row and not source.item(OWN_KEY):
            row = measured_at(row, projected_size(source))
            band = described_by(
                stored.band, row, pixel_size(source.grid) if source.grid.crs else None
            )
            asset = replace(asset, row=row, band=band)
        assets.append(replace(asset, why=_why(asset)))
    dating = acquisition(source.metadata, *files)
    scene = Scene(
        files[0],
        assets,
        source.item(SENSOR_KEY) or "",
        dating.time,
        whole=False,
        table=known and known.sensor,
        other_day=dating.overruled,
    )
    rows = [asset.row for asset in assets if asset.row]
    if not (known and rows):
        return scene
    time, sun = _from_mtl(source) or (dating.time, None)
    hour = usual_hour(known.sensor, time, rows[0].name)
    return replace(scene, sensor=scene.sensor or known.title, time=time, sun=sun, solar_time=hour)


def _why(asset: Asset) -> str:
    if asset.role is Role.SKIP:
        return tr("by its name it holds flags or angles of no known meaning")
    known = asset.row or asset.meanings
    return tr("by its name") if known else tr("no sensor's band is named so; as its file declares")


def _from_mtl(source: Source) -> tuple[datetime, tuple[float, float] | None] | None:
    """The time and the sun of a Landsat band file whose MTL lies beside it."""
    path = source.files[0].replace("\\", "/") if source.files else ""
    folder = split(path)[0]
    if not path or is_remote(folder):
        return None
    keys = cached(
        ("MTLs", folder), lambda: {own: MTL.key(own) for own in files_in(folder) if MTL.key(own)}
    )
    for file, key in keys.items():
        if key and MTL.claims(key, path):
            with suppress(InputError):
                mtl = Mtl(file)
                return acquired_at(mtl), sun_of(mtl)
    return None
