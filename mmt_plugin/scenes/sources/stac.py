"""A STAC item, 1.0 or 1.1, with its files beside it or at their addresses."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...addresses import is_remote, without_secrets
from ...errors import InputError, UnknownProduct
from ...files.reading.archive import damaged, files_in, read_file, split
from ...files.text.dates import time_in
from ...i18n import tr
from ...image.scope import cached
from ...sensors.encoding import Encoding, decode
from ...sensors.sentinel2 import FILLS, SENTINEL_2
from ..identify import Known, error_row, flags_of, is_called, row_of, sensor_in
from ..scene import Scene
from .links import address_of, not_fetched
from .named import RASTER, Named, assembled, with_witness
from .reader import Reader, ReadOptions

Json = Mapping[str, Any]
OFFSET_BASELINE, OFFSET = 4.0, -0.1


class Item(NamedTuple):
    json: Json
    known: Known


def _parsed(text: str) -> Item | None:
    with suppress(ValueError, KeyError, TypeError, AttributeError):
        item: Json = json.loads(text)
        known = sensor_in(str(item.get("id"))) or sensor_in(item["properties"]["platform"])
        if item["assets"].items() and item["properties"].items() and known:
            return Item(item, known)
    return None


def _items_in(folder: str) -> dict[str, Json]:
    """Only Sentinel-2's count: other sensors' files tell enough by themselves."""

    def read() -> dict[str, Json]:
        found = {}
        for path in (file for file in files_in(folder) if file.lower().endswith(".json")):
            with suppress(InputError):
                if (item := _parsed(read_file(path))) and item.known.sensor is SENTINEL_2:
                    found[path] = item.json
        return found

    return cached(("STAC items", folder), read)


def _owner(path: str) -> str | None:
    """The item of its folder that is this file, or that has it as an asset."""
    folder = split(path)[0]

    def index() -> dict[str, str]:
        items = _items_in(folder)
        owners = {file: own for own, item in items.items() for file in _files(own, item).values()}
        return {**owners, **{own: own for own in items}}

    return cached(("STAC files", folder), index).get(path)


def _files(path: str, item: Json) -> dict[str, str]:
    """For each asset its file, if that lies with the item."""
    folder = split(path)[0]
    items = _items_in(folder)
    alone = len(items) == (path in items)
    found = {
        key: _linked(folder, str(item.get("id")), str(asset.get("href", "")))
        or (_renamed(files_in(folder), key, item) if alone else None)
        for key, asset in item["assets"].items()
        if isinstance(asset, dict)
    }
    return {key: file for key, file in found.items() if file}


def _by_name(folder: str) -> dict[str, str]:
    return cached(
        ("by name", folder), lambda: {split(file)[1].lower(): file for file in files_in(folder)}
    )


def _linked(folder: str, scene: str, href: str) -> str | None:
    """A client may have put the scene's id before the name, to keep several in one folder."""
    *above, name = href.partition("?")[0].split("/")
    folders = [folder]
    if all(above) and ".." not in above:
        folders.insert(0, "/".join([folder, *(part for part in above if part != ".")]))
    names = (f"{scene}_{name}".lower(), name.lower()) if name else ()
    return next(filter(None, (_by_name(own).get(n) for n in names for own in folders)), None)


def _renamed(files: Sequence[str], key: str, item: Json) -> str | None:
    """The only file that is named for the band, unless its name has another day."""
    row = row_of(Known(SENTINEL_2), [key])
    pattern = row.pattern if row else re.escape(key.lower())
    found = [
        f for f in files if re.search(r"\.tiff?$", f, re.I) and is_called(split(f)[1], pattern)
    ]
    texts = [_time_of(item["properties"]), *(split(file)[1] for file in found)]
    days = {time.date() for time in map(time_in, texts) if time}
    return found[0] if len(found) == 1 and len(days) < 2 else None


def _time_of(facts: Json) -> str:
    """STAC allows a null datetime beside a range."""
    return str(facts.get("datetime") or facts.get("start_datetime"))


def read_item(path: str, options: ReadOptions) -> list[Scene]:
    name, found = split(path)[1], _parsed(read_file(path))
    if not found:
        raise UnknownProduct(
            tr(
                "“{file}” is no STAC item whose id or platform names a known sensor. To say "
                "yourself what its files hold, run mmt:inspect on them."
            ).format(file=name)
        )
    (item, known), facts = found, found.json["properties"]
    try:
        layers, absent, remote = _layers(path, found, options.fetch or is_remote(path))
        angles = [facts.get(f"view:sun_{angle}") for angle in ("elevation", "azimuth")]
        sun = None if None in angles else (float(angles[0]), float(angles[1]))
    except (ValueError, TypeError, AttributeError, LookupError) as error:
        raise damaged(name, str(error)) from error
    rows = [row for layer in layers if (row := row_of(known, [layer.name]))]
    if remote and not rows:
        raise not_fetched(name, remote)
    if known.sensor is not SENTINEL_2 and any(row.encoding is None for row in rows):
        raise InputError(
            tr("“{file}” is of level {level}. Download the {wanted} product of this scene.").format(
                file=item.get("id"), level=1, wanted="Level-2"
            )
        )
    # A composite's datetime is the middle of its days, and its id has the day that it stands for.
    scene_id = str(item.get("id"))
    dated = {} if known.sensor.passes and time_in(scene_id) else {"date_acquired": _time_of(facts)}
    own_name = known.sensor is SENTINEL_2 and facts.get("platform")
    title = f"{str(own_name).title() if own_name else known.title}, cloud-optimised"
    missing = [band for band in dict.fromkeys(absent) if band not in (row.name for row in rows)]
    scenes = (
        assembled(known, scene_id, layers, dated)
        if rows
        else [Scene(scene_id, [], time=time_in(_time_of(facts)))]
    )
    scenes = [replace(scene, sensor=title, sun=sun, missing=missing) for scene in scenes]
    return [with_witness(scene) if known.sensor is SENTINEL_2 else scene for scene in scenes]


def _layers(path: str, item: Item, fetch: bool) -> tuple[list[Named], list[str], list[str]]:
    """Its known layers; the bands whose files cannot be had; and the addresses not fetched."""
    known, files = item.known, {} if is_remote(path) else _files(path, item.json)
    layers, absent, remote = [], [], []
    # A layer may be listed at several sizes, and again in a bucket. The finest sorts first.
    for key, asset in sorted(
        item.json["assets"].items(), key=lambda own: (_in_bucket(own[1]), own[0])
    ):
        href = str(asset.get("href", ""))
        names = [key] if known.sensor is SENTINEL_2 else [split(without_secrets(href))[1], key]
        name = next((n for n in names if _is_known(known, n)), None)
        if not name:
            continue
        row, file = row_of(known, [name]), files.get(key)
        if not file and RASTER.search(without_secrets(href)):
            file = address_of(path, href)
            if file and not fetch:
                remote.append(file)
                file = None
        if file:
            stated = row and known.sensor is SENTINEL_2
            layers.append(
                Named(name, file, 1, _encoding(item.json["properties"], asset) if stated else None)
            )
        elif row and row.role != "hour":
            absent.append(row)
    return layers, [row.name for row in sorted(absent, key=known.sensor.rows.index)], remote


def _in_bucket(asset: Json) -> bool:
    return str(asset.get("href", "")).startswith("s3:")


def _is_known(known: Known, name: str) -> bool:
    return bool(row_of(known, [name]) or flags_of(known, [name]) or error_row(known, [name]))


def _encoding(facts: Json, asset: Json) -> Encoding:
    """STAC 1.0 lists a band's facts under raster:bands, and 1.1 under bands or on the asset."""
    baseline = facts.get("s2:processing_baseline") or facts.get("processing:version") or 0
    usual = (
        OFFSET
        if float(re.sub(r"^\D*(\d+\.?\d*).*", r"\1", str(baseline))) >= OFFSET_BASELINE
        else 0
    )
    stated = {"raster:scale": 1e-4, "raster:offset": usual, **asset}
    for band in (*asset.get("raster:bands", ())[:1], *asset.get("bands", ())[:1]):
        stated.update(
            {f"raster:{k}" if k in ("scale", "offset") else k: v for k, v in band.items()}
        )
    if not float(stated["raster:scale"]) > 0 or not np.isfinite(float(stated["raster:offset"])):
        raise ValueError(stated["raster:scale"])
    encoding = decode(stated, False, lambda: np.empty(0)).without(*FILLS)
    # Earth Search lists the offset even where it has already taken it off.
    applied = facts.get("earthsearch:boa_offset_applied") or facts.get(
        "sentinel:boa_offset_applied"
    )
    return replace(encoding, offset=0) if applied else encoding


STAC = Reader(
    lambda path: path if path.lower().endswith(".json") and _owner(path) == path else None,
    lambda listed: read_item(listed.files[0], listed.options),
    lambda key, path: _owner(path) == key,
    _owner,
)
