"""What was fitted to a group of MI bands, as JSON values and back. It needs no GDAL."""

from __future__ import annotations

from dataclasses import asdict, fields, replace
from typing import Any, TypeVar, cast

from ..core.psf.model import Psf
from ..pipeline.records import Blend, PsfFit, SignalGroup, Solution

Json = dict[str, Any]
Record = TypeVar("Record")


def signal_group_json(group: SignalGroup) -> Json:
    solution = asdict(replace(group.solution, model=None, prototypes=None))
    del solution["model"], solution["prototypes"]
    blend = solution.pop("blend") or {}
    blend.pop("gains", None)
    return {"bands": group.bands, **asdict(group.fit), **solution, **blend}


def psf_from(stored: Json) -> Psf:
    return built(Psf, stored, shift=tuple(stored["shift"]))


def fit_from(group: Json) -> PsfFit:
    return built(PsfFit, group, psf=psf_from(group["psf"]))


def signal_group_from(group: Json) -> SignalGroup:
    blend = built(Blend, group, sensor=psf_from(group["sensor"])) if "sensor" in group else None
    layout = dict(group["layout"])
    if blend and "coefficients" not in layout:  # before version 4
        layout["coefficients"] = layout.pop("signals")
    solution = built(Solution, group, blend=blend, layout=layout, model=None, prototypes=None)
    return SignalGroup(group["bands"], fit_from(group), solution)


def built(kind: type[Record], stored: Json, **converted: object) -> Record:
    """From the stored values that have its fields' names, and those that needed converting."""
    names = (field.name for field in fields(cast(Any, kind)))
    return kind(**{**{name: stored[name] for name in names if name in stored}, **converted})
