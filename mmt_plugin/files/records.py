"""The stages' records as JSON values, and back. docs/formats.md describes them."""

from __future__ import annotations

from dataclasses import asdict, replace

from ..core.window import Window
from ..image.band import Band
from ..image.grid import Grid
from ..image.warp import Warp
from ..pipeline.methods import METHODS
from ..pipeline.records import (
    BandGroup,
    ClassesRecord,
    ContributionsRecord,
    Family,
    SignalsRecord,
)
from .geometry.rpc import SensorGrid
from .group_records import Json, built, fit_from, signal_group_from, signal_group_json


def classes_from(stored: Json) -> ClassesRecord:
    window = stored.get("window")
    families = [built(Family, family) for family in stored.get("families") or ()]
    return built(
        ClassesRecord, stored, window=Window(*window) if window else None, families=families or None
    )


def contributions_json(record: ContributionsRecord) -> Json:
    groups = [{"bands": group.bands, **asdict(group.fit)} for group in record.groups]
    return {**asdict(record), "groups": groups}


def contributions_from(stored: Json) -> ContributionsRecord:
    return ContributionsRecord(
        classes_from(stored["classes"]),
        grid_from(stored["fine"]),
        stored["interpolated"],
        [BandGroup(group["bands"], fit_from(group)) for group in stored["groups"]],
    )


def signals_json(record: SignalsRecord) -> Json:
    return {
        "classes": {key: getattr(record.classes, key) for key in ("type", "names", "identity")},
        "fine": asdict(record.fine),
        "method": record.method.name,
        "bands": [[band.name, band.unit, band.metadata] for band in record.bands],
        "balance": record.balance,
        "wavelengths": record.wavelengths,
        "bounds": record.bounds,
        "interpolated": record.interpolated,
        "groups": [signal_group_json(group) for group in record.groups],
    }


def signals_from(stored: Json) -> SignalsRecord:
    return built(
        SignalsRecord,
        stored,
        classes=classes_from(stored["classes"]),
        fine=grid_from(stored["fine"]),
        method=METHODS[stored["method"]],
        bands=[Band(*described) for described in stored["bands"]],
        bounds=tuple(stored["bounds"]),
        groups=[signal_group_from(group) for group in stored["groups"]],
    )


def grid_from(stored: Json) -> Grid:
    warp = stored.get("warp")
    if warp:
        warp = built(Warp, warp, **{k: tuple(v) for k, v in warp.items() if isinstance(v, list)})
    kind, rpc = SensorGrid if "rpc" in stored else Grid, tuple(map(tuple, stored.get("rpc", ())))
    grid = built(kind, stored, transform=tuple(stored["transform"]), warp=warp)
    return replace(grid, rpc=rpc) if isinstance(grid, SensorGrid) else grid
