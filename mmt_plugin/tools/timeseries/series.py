"""Layers sorted into dates."""

from __future__ import annotations

from datetime import date
from pathlib import PurePath

from ...errors import InputError
from ...feedback import Silent
from ...files.raster.source import open_source
from ...files.raster.stack import Stack
from ...files.text.dates import acquisition_date, date_in
from ...i18n import tr
from ...image.scope import tile_scope
from ...inputs import Layer
from ...runtime.option import Option
from ...runtime.run import Run
from ..common.options import CI
from ..common.reading import read_stack, with_classes


def read_series(
    run: Run,
    layers: Option[list[Layer]],
    bands: Option[list[int] | None],
    dates: Option[str | None],
) -> dict[date, Stack]:
    """In order of date. Single-band layers of one date are that date's bands."""
    given = [date_in(text) for text in (run[dates] or "").replace(",", " ").split()]
    if given and (len(given) != len(run[layers]) or None in given):
        raise dates.error(
            tr("give one date for each of the {count} layers, written as 2020-03-08").format(
                count=len(run[layers])
            )
        )
    by_date: dict[date, list[Layer]] = {}
    for index, layer in enumerate(run[layers]):
        with tile_scope():
            source = open_source(layer, Silent())
        day = (
            given[index]
            if given
            else acquisition_date(source.metadata, PurePath(layer.source).name, layer.label)
        )
        if day is None:
            raise dates.error(
                tr(
                    "“{layer}” has no date in its metadata or its name; enter the dates here"
                ).format(layer=layer.label)
            )
        if day in by_date and len(source.stored) > 1:
            raise InputError(
                tr(
                    "“{first}” and “{second}” are both dated {date}. Keep one, or mosaic them."
                ).format(first=by_date[day][0].label, second=layer.label, date=day)
            )
        by_date.setdefault(day, []).append(layer)

    series = {}
    for day in sorted(by_date):
        with tile_scope():
            stack = read_stack(run, by_date[day], run[bands])
            series[day] = with_classes(run, stack) if layers is CI else stack
    first = next(iter(series.values()))
    for stack in series.values():
        if stack.count != first.count:
            raise InputError(
                tr(
                    "“{first}” and “{second}” differ in their number of bands. Give every date "
                    "the same bands."
                ).format(first=first.label, second=stack.label)
            )
    return series
