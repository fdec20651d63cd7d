"""Measurements on the ground, from a point layer or a CSV."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from osgeo import ogr

from ...core.window import Array
from ...errors import InputError
from ...i18n import tr
from ...image.band import listed
from ...image.grid import Grid
from ...inputs import Layer, Shapes
from ..crs import pixels_at
from ..vector import read_vector
from .dates import times_in
from .tables import Table, is_number, read_table

TABLES = (".csv", ".tsv", ".txt")
DEGREES = (r"lon(g(itude?)?)?|lng", r"lat(itude?)?")
MAP_UNITS = (
    r"(utm.?|point.?)?(x|east(ing)?)(.?coord)?",
    r"(utm.?|point.?)?(y|north(ing)?)(.?coord)?",
)
DATES = r"(date|day|time|date.?time|time.?stamp)(.?utc)?"
NOT_VALUES = rf"(f|object|point|site|station)?.?(id|no|number)|name|z|elev\w*|alt\w*|height|{DATES}"


class Measurements(NamedTuple):
    label: str
    field: str
    rows: Array
    columns: Array
    """On a grid, counted from its corner."""
    values: Array
    times: Array
    """Each point's date, or None where that is not asked for."""

    def only(self, kept: Array) -> Measurements:
        return Measurements(self.label, self.field, *(own[kept] for own in self[2:]))


class Columns(NamedTuple):
    field: str
    x: Array
    y: Array
    values: Array
    crs: str
    dates: dict[str, list[tuple[str, str]]]
    """The fields that are named like a date or a time: for each point its place there, and text."""


def read_measurements(
    given: Layer | Shapes, field: str | None, grid: Grid, dated: bool = False
) -> Measurements:
    """A CSV has lon and lat in WGS 84, or x and y in the grid's CRS."""
    if isinstance(given, Layer) and given.source.lower().endswith(TABLES):
        name, x, y, values, crs, dates = _from_table(
            read_table(Path(given.source), _names_places), field
        )
    else:
        name, x, y, values, crs, dates = _from_layer(given, field)
    known = np.isfinite(x + y + values)
    if not known.any():
        raise _unusable(given.label, tr("no point has both a place and a value"))
    times = _times(given.label, dates, known) if dated else np.full(known.sum(), None)
    places = pixels_at(grid, x[known], y[known], crs)
    return Measurements(given.label, name, *places, values[known], times)


def _times(label: str, fields: Mapping[str, Sequence[tuple[str, str]]], known: Array) -> Array:
    """A day and a time of day may stand in two fields."""
    if not fields:
        raise InputError(
            tr(
                "“{layer}” has no field named date or time, which a series needs to find each "
                "measurement's image. Add one, written as 2024-04-01 or 2024-04-01T10:30 (UTC)."
            ).format(layer=label)
        )
    rows = list(compress(zip(*fields.values()), known))
    # The day comes before the time, which has a colon.
    texts = [
        " ".join(sorted((t for _, t in cells), key=lambda t: ":" in t)).strip() for cells in rows
    ]
    times = times_in(texts)
    for cells, text, time in zip(rows, texts, times):
        if not time:
            raise InputError(
                tr(
                    "“{layer}”, {place}: “{text}” is not a date that can be read only one way. "
                    "Write it as 2024-04-01."
                ).format(layer=label, place=cells[0][0], text=text)
            )
    return np.array(times, object)


def _names_places(cells: Sequence[str]) -> bool:
    return any(
        all(any(_is(f, cell) for cell in cells) for f in own) for own in (DEGREES, MAP_UNITS)
    )


def _from_table(table: Table, field: str | None) -> Columns:
    for start, (_, header) in enumerate(table.rows):
        for forms, crs in ((DEGREES, "EPSG:4326"), (MAP_UNITS, "")):
            found = [[i for i, cell in enumerate(header) if _is(form, cell)] for form in forms]
            if not all(found):
                continue
            rows = [row for row in table.rows[start + 1 :] if row[1] != header]
            numeric = [c for i, c in enumerate(header) if any(is_number(row[i]) for _, row in rows)]
            name = _value_field(table.name, numeric, field)
            x, y, values = (
                np.array([table.number(line, cells[place]) for line, cells in rows])
                for place in (found[0][0], found[1][0], header.index(name))
            )
            dates = {
                title: [(tr("line {number}").format(number=n), cells[i]) for n, cells in rows]
                for i, title in enumerate(header)
                if _is(DATES, title)
            }
            return Columns(name, x, y, values, crs, dates)
    raise _unusable(table.name, tr("it has no columns named lon and lat, or x and y"))


def _from_layer(given: Layer | Shapes, field: str | None) -> Columns:
    layer = given if isinstance(given, Shapes) else read_vector(given.source, given.label)
    if layer is None:
        raise _unusable(given.label, tr("it cannot be opened"))
    shapes = [ogr.CreateGeometryFromWkb(shape) for shape in layer.shapes]
    if not shapes or any(shape.GetDimension() for shape in shapes):
        raise _unusable(given.label, tr("it is not a layer of points"))
    x, y = np.array([shape.GetEnvelope()[::2] for shape in shapes]).T
    columns = {
        n: np.array([_number(row[n]) for row in layer.attributes]) for n in layer.attributes[0]
    }
    name = _value_field(given.label, [n for n, v in columns.items() if np.isfinite(v).any()], field)
    dates = {
        title: [
            (tr("point {number}").format(number=number), str(row[title] or ""))
            for number, row in enumerate(layer.attributes, 1)
        ]
        for title in columns
        if _is(DATES, title)
    }
    return Columns(name, x, y, columns[name], layer.crs, dates)


def _number(value: object) -> float:
    try:
        return float(str(value))
    except ValueError:
        return math.nan


def _is(form: str, name: str) -> bool:
    """A unit in brackets may follow the name."""
    return bool(re.fullmatch(rf"({form})\s*([(\[].*)?", name, re.I))


def _value_field(label: str, numeric: Sequence[str], field: str | None) -> str:
    offered = [n for n in numeric if not any(_is(f, n) for f in (*DEGREES, *MAP_UNITS, NOT_VALUES))]
    chosen = [name for name in numeric if name.lower() == field.lower()] if field else offered
    if len(chosen) != 1:
        raise InputError(
            tr(
                "Set POINTS_FIELD to the field of “{layer}” that was measured. Those with "
                "numbers: {names}."
            ).format(layer=label, names=listed(numeric, 12))
        )
    return chosen[0]


def _unusable(label: str, cause: str) -> InputError:
    return InputError(
        tr(
            "“{layer}” cannot be used ({cause}). Give points, or a CSV with places and values."
        ).format(layer=label, cause=cause)
    )
