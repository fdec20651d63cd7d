"""The stages' records as JSON values, and back. docs/formats.md describes them."""

from __future__ import annotations

from dataclasses import asdict, fields, replace
from typing import Any, TypeVar, cast

from ..core.psf.model import Psf
from ..core.window import Window
from ..image.band import Band
from ..image.grid import Grid
from ..image.warp import Warp
from ..pipeline.methods import METHODS
from ..pipeline.records import (
    BandGroup,
    Blend,
    ClassesRecord,
    ContributionsRecord,
    Family,
    PsfFit,
    SignalGroup,
    SignalsRecord,
    Solution,
)
from .geometry.rpc import SensorGrid

Json = dict[str, Any]
Record = TypeVar("Record")


def classes_from(stored: Json) -> ClassesRecord:
    window = stored.get("window")
    families = [_built(Family, family) for family in stored.get("families") or ()]
    return _built(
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
        [BandGroup(group["bands"], _fit_from(group)) for group in stored["groups"]],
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


def signal_group_json(group: SignalGroup) -> Json:
    solution = asdict(replace(group.solution, model=None, prototypes=None))
    del solution["model"], solution["prototypes"]
    blend = solution.pop("blend") or {}
    blend.pop("gains", None)
    return {"bands": group.bands, **asdict(group.fit), **solution, **blend}


def signals_from(stored: Json) -> SignalsRecord:
    return _built(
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
        warp = _built(Warp, warp, **{k: tuple(v) for k, v in warp.items() if isinstance(v, list)})
    kind, rpc = SensorGrid if "rpc" in stored else Grid, tuple(map(tuple, stored.get("rpc", ())))
    grid = _built(kind, stored, transform=tuple(stored["transform"]), warp=warp)
    return replace(grid, rpc=rpc) if isinstance(grid, SensorGrid) else grid


def psf_from(stored: Json) -> Psf:
    return _built(Psf, stored, shift=tuple(stored["shift"]))


def _fit_from(group: Json) -> PsfFit:
    return _built(PsfFit, group, psf=psf_from(group["psf"]))


def signal_group_from(group: Json) -> SignalGroup:
    blend = _built(Blend, group, sensor=psf_from(group["sensor"])) if "sensor" in group else None
    layout = dict(group["layout"])
    if blend and "coefficients" not in layout:  # before version 4
        layout["coefficients"] = layout.pop("signals")
    solution = _built(Solution, group, blend=blend, layout=layout, model=None, prototypes=None)
    return SignalGroup(group["bands"], _fit_from(group), solution)


def _built(kind: type[Record], stored: Json, **converted: object) -> Record:
    """From the stored values that have its fields' names, and those that needed converting."""
    names = (field.name for field in fields(cast(Any, kind)))
    return kind(**{**{name: stored[name] for name in names if name in stored}, **converted})
