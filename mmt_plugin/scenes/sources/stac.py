"""A STAC item, 1.0 or 1.1, with its files beside it or at their addresses."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any
from urllib.parse import urljoin

import numpy as np

from ...addresses import SCHEME, for_gdal, host_of, is_remote, without_secrets
from ...errors import InputError, UnknownProduct
from ...files.reading.archive import damaged, listing, matching, read_file, split
from ...files.text.dates import time_in
from ...i18n import tr
from ...image.scope import held
from ...sensors.encoding import Encoding, decode
from ...sensors.rows import Row
from ...sensors.sentinel2 import FILLS, SENTINEL_2
from ..identify import Known, error_row, flags_of, is_called, row_of, sensor_in
from ..scene import Download, FlagFile, Member, Reader, Wishes

Json = Mapping[str, Any]
OFFSET_BASELINE, OFFSET = 4.0, -0.1
RASTER = re.compile(r"\.(tiff?|jp2)$", re.I)


def _parsed(text: str) -> tuple[Json, Known] | None:
    with suppress(ValueError, KeyError, TypeError, AttributeError):
        item: Json = json.loads(text)
        known = sensor_in(str(item.get("id"))) or sensor_in(item["properties"]["platform"])
        if item["assets"].items() and item["properties"].items() and known:
            return item, known
    return None


def _item(path: str) -> Json | None:
    """In a folder, only Sentinel-2's counts: other sensors' files tell enough by themselves."""
    kept, key = held(), ("STAC item", path)
    if key not in kept:
        found = None
        with suppress(InputError):
            found = _parsed(read_file(path))
        kept[key] = found[0] if found and found[1].sensor is SENTINEL_2 else None
    item: Json | None = kept[key]
    return item


def _key(path: str) -> str | None:
    return path if path.lower().endswith(".json") and _item(path) else None


def _claims(key: str, path: str) -> bool:
    item = split(key)[0] == split(path)[0] and _item(key)
    kept = held()
    if item and ("STAC files", key) not in kept:
        kept["STAC files", key] = set(_files(key, item).values())
    return bool(item) and path in kept["STAC files", key]


def _files(path: str, item: Json) -> dict[str, str]:
    """For each asset its file, if that lies with the item."""
    folder = split(path)[0]
    files = listing(folder)
    alone = not any(_key(other) for other in files if other != path)
    found = {
        key: _linked(folder, files, str(item.get("id")), str(asset.get("href", "")))
        or (_renamed(files, key, item) if alone else None)
        for key, asset in item["assets"].items()
        if isinstance(asset, dict)
    }
    return {key: file for key, file in found.items() if file}


def _linked(folder: str, files: list[str], scene: str, href: str) -> str | None:
    """A client may have put the scene's id before the name, to keep several in one folder."""
    *above, name = href.partition("?")[0].split("/")
    if all(above) and ".." not in above:
        files = [*listing("/".join([folder, *(part for part in above if part != ".")])), *files]
    names = (f"{scene}_{name}", name) if name else ()
    return next(filter(None, (matching(files, "/" + re.escape(own)) for own in names)), None)


def _renamed(files: Sequence[str], key: str, item: Json) -> str | None:
    """The only file that is named for the band, unless its name has another day."""
    row = row_of(Known(SENTINEL_2), [key])
    pattern = row.pattern if row else re.escape(key.lower())
    found = [f for f in files if matching([f], r"\.tiff?") and is_called(split(f)[1], pattern)]
    texts = [str(item["properties"].get("datetime")), *(split(file)[1] for file in found)]
    days = {time.date() for time in map(time_in, texts) if time}
    return found[0] if len(found) == 1 and len(days) < 2 else None


def _address(path: str, href: str) -> str | None:
    """Of a raster. A remote item's links lead only to other addresses, never to this machine."""
    if not RASTER.search(without_secrets(href)):
        return None
    if SCHEME.match(href):
        return for_gdal(href)
    if not is_remote(path):
        return None
    if (
        ":" in href.partition("?")[0]
        or href.startswith(("/vsi", "\\"))
        or (href.startswith("/") and "://" not in path)
    ):
        raise InputError(
            tr(
                "“{file}” is a remote item, but links to a local file. That is refused: use "
                "another catalogue."
            ).format(file=split(path)[1])
        )
    place, mark, query = path.partition("?")
    if place.startswith("/vsicurl/"):
        # A signature for the item's folder holds for its assets too.
        found = urljoin(place.removeprefix("/vsicurl/"), href)
        return for_gdal(
            found + (mark + query if "?" not in href and host_of(found) == host_of(path) else "")
        )
    return None if ".." in href.split("/") else f"{split(place)[0]}/{href.removeprefix('./')}"


def read_item(path: str, wishes: Wishes) -> Download:
    name, found = split(path)[1], _parsed(read_file(path))
    if not found:
        raise UnknownProduct(
            tr("“{file}” is no STAC item of Sentinel-2, Landsat or HLS. Check the path.").format(
                file=name
            )
        )
    item, known = found
    files = {} if is_remote(path) else _files(path, item)
    members: dict[str, Member] = {}
    wanted, flags, hosts, uncertainty = set(), [], set(), None
    try:
        # Sentinel-2 lists a band at several sizes, and the finest sorts first.
        for key, asset in sorted(item["assets"].items()):
            href = str(asset.get("href", ""))
            names = [key] if known.sensor is SENTINEL_2 else [split(without_secrets(href))[1], key]
            row, meanings = row_of(known, names), flags_of(known, names)
            stated = error_row(known, names)
            if not (row or meanings or stated) or (row and row.name in members):
                continue
            file = files.get(key) or _address(path, href)
            if file and key not in files and not (wishes.fetch or is_remote(path)):
                hosts.add(host_of(file))
                file = None
            if row:
                wanted.add(row.name)
                members.update({row.name: _member(file, row, known, item, asset)} if file else {})
            elif file and stated:
                uncertainty = Member(file, (stated,))
            elif file:
                flags.append(FlagFile(file, meanings))
        facts = item["properties"]
        angles = [facts.get(f"view:sun_{angle}") for angle in ("elevation", "azimuth")]
        sun = None if None in angles else (float(angles[0]), float(angles[1]))
    except (ValueError, TypeError, AttributeError, LookupError) as error:
        raise damaged(name, str(error)) from error
    if hosts and not members:
        raise InputError(
            tr(
                "The files of “{file}” are not beside it. Turn FETCH_ASSETS on to read them from "
                "{host}."
            ).format(file=name, host=", ".join(sorted(hosts)))
        )
    order = list(dict.fromkeys(row.name for row in known.sensor.rows))
    own_name = known.sensor is SENTINEL_2 and facts.get("platform")
    return Download(
        f"{str(own_name).title() if own_name else known.title}, cloud-optimised",
        time_in(str(facts.get("datetime"))),
        [members[band] for band in order if band in members],
        flags[-1:],
        [band for band in order if band in wanted - members.keys()],
        sun,
        unsure_offset=known.sensor is SENTINEL_2,
        error=uncertainty,
    )


def _member(file: str, row: Row, known: Known, item: Json, asset: Json) -> Member:
    if known.sensor is SENTINEL_2:
        return Member(
            file, (row._replace(encoding=_encoding(item["properties"], asset)),), stated=True
        )
    if row.encoding is None:
        raise InputError(
            tr("“{file}” is of level {level}. Download the {wanted} product of this scene.").format(
                file=item.get("id"), level=1, wanted="Level-2"
            )
        )
    return Member(file, (row,))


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


STAC = Reader(_key, lambda listed: read_item(listed.files[0], listed.wishes), _claims)
