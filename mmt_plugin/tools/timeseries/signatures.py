"""What each date's result depends on, so that a new run can tell whether it still holds."""

from __future__ import annotations

import glob
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path, PurePath
from typing import NamedTuple

from ...about import version
from ...addresses import without_secrets
from ...errors import InputError
from ...feedback import Silent
from ...files.raster.members import on_disk
from ...files.raster.source import open_source
from ...files.raster.stack import Stack
from ...i18n import tr
from ...image.scope import tile_scope
from ...inputs import Layer
from ...pipeline.records import fingerprint
from ...pipeline.series.model import SeriesModel
from ...runtime.machine import MACHINE
from ...runtime.run import Run
from ..options.method import MODEL, TRAINING
from ..options.shared import CLIP, DEM, GRID, MASK
from .moment import Moment
from .reading.inputs import Inputs

# QGIS writes these when it only looks at a layer. What they say of values is in the bands' state.
INCIDENTAL = (".aux.xml", ".ovr")
# Options that choose the dates or the outputs, and change no value of a date.
IDLE = (
    *("CI", "MI", "CI_DATES", "MI_DATES", "PRODUCTS", "FINE_PRODUCTS", "START", "END"),
    *("LEAST_CLEAR", "LIST_ONLY", "REFIT", "UNCERTAINTY", "OUTPUT", "REPORT"),
    *("FIELDS", "FIELDS_FIELD", "POINTS", "POINTS_FIELD", *(own.id for own in MACHINE)),
)
AFTER_FIT = ("FILL_GAPS", "CELSIUS", "NUMBER_TYPE", "COG", "CREATION_OPTIONS")


class Signature(NamedTuple):
    """A hash of each kind of thing that a date's result depends on."""

    settings: str
    fit: str
    image: str
    fine: str
    coarse: str

    def __str__(self) -> str:
        return "-".join(self)

    def reason(self, stored: str) -> str:
        """Why a result with the `stored` signature must be made again."""
        reasons = (
            tr("the settings, the area or the plugin's version changed"),
            tr("the shared fit is new"),
            tr("their own coarse image changed"),
            tr("the fine dates near them changed"),
            tr("the coarse dates near them changed"),
        )
        changed = (why for why, a, b in zip(reasons, self, stored.split("-")) if a != b)
        return next(changed, tr("one of their files is missing"))


def fit_key(run: Run, inputs: Inputs) -> str:
    """Changes with the bands, and with the settings that the shared fit follows."""
    template = inputs.template
    bands = [
        [(b.place_in_spectrum, b.unit, b.codes) for b in i.bands]
        for i in (template.ci, template.mi)
    ]
    return fingerprint(
        _settings_state(run, AFTER_FIT), bands, inputs.series.bands, round(template.ratio)
    )


def signatures_of(
    run: Run, inputs: Inputs, model: SeriesModel, fit: str, moments: Iterable[Moment]
) -> dict[Moment, Signature]:
    """`fit` is the shared fit's text."""
    fine, coarse = (
        {moment.time: stack_state(stack) for moment, stack in stacks.items()}
        for stacks in (inputs.fine_stacks, inputs.coarse_stacks)
    )
    for moment, stack in inputs.guide_stacks.items():
        fine[moment.time] += stack_state(stack)
    template, labels = inputs.template, {own.time: own.label for own in inputs.fine}
    shape = template.ci.grid, template.mi.grid, template.output_grid, template.mi.bands
    settings, shared = fingerprint(version(), _settings_state(run), repr(shape)), fingerprint(fit)

    def listed(times: Iterable[datetime], states: Mapping[datetime, str]) -> list[list[str]]:
        return [[str(time), states[time]] for time in sorted(times)]

    def signature(moment: Moment) -> Signature:
        own, (near, around) = moment.time, model.sources(moment.time)
        units = [(labels[time], repr(model.fine.conversion(time))) for time in sorted(near)]
        image = fingerprint(coarse.get(own), own in around)
        others = fingerprint(listed(near, fine), units), fingerprint(listed(around - {own}, coarse))
        return Signature(settings, shared, image, *others)

    return {moment: signature(moment) for moment in moments}


def _settings_state(run: Run, without: Iterable[str] = ()) -> list[object]:
    ignored = {*IDLE, *without}
    settings = {key: repr(value) for key, value in run.values.items() if key not in ignored}
    others = [
        getattr(run[option], "source", run[option])
        for option in (MASK, TRAINING, MODEL, GRID, DEM, CLIP)
    ]
    files = [
        _file_state(str(file))
        for path in others
        if isinstance(path, (str, Path))
        for file in (path, *_companions(on_disk(str(path))))
    ]
    return [settings, [state for state in files if state]]


def _companions(path: Path) -> list[Path]:
    """Such as a shapefile's parts, or the sources of a mask that is a VRT."""
    with suppress(InputError), tile_scope():
        return [Path(file) for file in open_source(Layer(str(path)), Silent()).files]
    return sorted(path.parent.glob(f"{glob.escape(path.stem)}.*"))


def stack_state(stack: Stack) -> str:
    return fingerprint(
        [
            [
                repr(replace(source.layer, source="", name="")),
                repr([replace(band, band=replace(band.band, name="")) for band in source.stored]),
                repr(source.grid),
                *filter(None, map(_file_state, source.files)),
            ]
            for source in stack.sources
        ]
    )


def _file_state(name: str) -> list[object]:
    if name.lower().endswith(INCIDENTAL):
        return []
    with suppress(OSError):
        status = on_disk(name).stat()
        return [PurePath(name).name, status.st_size, status.st_mtime_ns]
    return [without_secrets(name)]
