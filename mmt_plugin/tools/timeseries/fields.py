"""Each field's mean through a series."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...core.window import Array, Window
from ...files.text.tables import csv_text
from ...image.band import Band
from ...image.scope import checkpoint, tile_scope
from ...pipeline.gaps import Origin
from ...runtime.run import Run
from ..results.zones import Zones, ZoneSums
from .folder import FIELDS_TABLE, HEADERS, stored_image
from .moment import Moment

MOST_CURVES = 8


class Point(NamedTuple):
    field: str
    moment: Moment
    band: str
    unit: str
    mean: float
    error: float
    clear: float


def write_fields(
    run: Run, path: Path, fields: Zones, results: Mapping[Moment, Mapping[str, Path]]
) -> list[Point]:
    """Field by field, and in each by date. Returns the first fields' points, for the report."""
    with tile_scope():
        image = stored_image(next(iter(results.values()))["fused"])
    readers = [partial(_planes, paths) for paths in results.values()]
    sums = ZoneSums(run, fields, image.grid, readers, 4 * image.count)

    def curves() -> Iterator[list[Point]]:
        for name, pixels, own in zip(fields.names, sums.pixels, sums):
            checkpoint()
            yield _points(name, list(results), image.bands, own, pixels)

    def lines() -> Iterator[str]:
        yield csv_text([HEADERS[FIELDS_TABLE].split(",")])
        yield from (csv_text(map(_row, points)) for points in curves())

    run.outputs.write_lines(path, lines())
    known = (own for own in curves() if any(math.isfinite(point.mean) for point in own))
    return [point for own in islice(known, MOST_CURVES) for point in own]


def _planes(paths: Mapping[str, Path], window: Window) -> Array:
    """Whether each value is there, the value, its standard error, and whether it was measured."""
    found = {stem: stored_image(path).read(window) for stem, path in paths.items()}
    known = ~np.isnan(found["fused"])
    # A date without standard errors gets none in the table.
    errors = found.get("uncertainty", np.float32(-1))
    clear = known & (found["source"] != Origin.COARSE_PREDICTED) if "source" in found else known
    values = (np.where(known, own, 0) for own in (found["fused"], np.nan_to_num(errors)))
    return np.concatenate([known, *values, clear], dtype=np.float32)


def _points(
    name: str, moments: Sequence[Moment], bands: Sequence[Band], sums: Array, pixels: int
) -> list[Point]:
    known, total, errors, clear = np.split(sums, 4, axis=1)
    known = np.where(known > 0, known, np.nan)
    # The errors within a field go together, so its mean is taken to be no surer than its pixels.
    figures = total / known, np.where(errors < 0, np.nan, errors / known), clear / max(pixels, 1)
    return [
        Point(name, moment, band.name, band.unit, *own)
        for moment, of_date in zip(moments, np.stack(figures, axis=2).tolist())
        for band, own in zip(bands, of_date)
    ]


def _row(point: Point) -> list[object]:
    figures = (float(f"{value:.6g}") for value in (point.mean, point.error))
    return [
        point.field,
        point.moment.label,
        point.band,
        point.unit,
        *figures,
        round(point.clear, 3),
    ]
