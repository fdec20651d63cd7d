"""Measurements on the ground, from a point layer or a CSV."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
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
from .tables import Table, is_number, read_table

TABLES = (".csv", ".tsv", ".txt")
DEGREES = (r"lon(g(itude?)?)?|lng", r"lat(itude?)?")
MAP_UNITS = (
    r"(utm.?|point.?)?(x|east(ing)?)(.?coord)?",
    r"(utm.?|point.?)?(y|north(ing)?)(.?coord)?",
)
NOT_VALUES = (
    r"(f|object|point|site|station)?.?(id|no|number)|name|z|elev\w*|alt\w*|height|date|time"
)


class Measurements(NamedTuple):
    label: str
    field: str
    rows: Array
    columns: Array
    """On a grid, counted from its corner."""
    values: Array


def read_measurements(given: Layer | Shapes, field: str | None, grid: Grid) -> Measurements:
    """A CSV has lon and lat in WGS 84, or x and y in the grid's CRS."""
    if isinstance(given, Layer) and given.source.lower().endswith(TABLES):
        name, x, y, values, crs = _from_table(read_table(Path(given.source)), field)
    else:
        name, x, y, values, crs = _from_layer(given, field)
    known = np.isfinite(x + y + values)
    if not known.any():
        raise _unusable(given.label, tr("no point has both a place and a value"))
    return Measurements(given.label, name, *pixels_at(grid, x[known], y[known], crs), values[known])


def _from_table(table: Table, field: str | None) -> tuple[str, Array, Array, Array, str]:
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
            return name, x, y, values, crs
    raise _unusable(table.name, tr("it has no columns named lon and lat, or x and y"))


def _from_layer(given: Layer | Shapes, field: str | None) -> tuple[str, Array, Array, Array, str]:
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
    return name, x, y, columns[name], layer.crs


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
