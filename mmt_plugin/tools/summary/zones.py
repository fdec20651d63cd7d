"""Each polygon's value for each period, as a table and as a layer."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import chain

import numpy as np

from ...core.window import Array, Window
from ...files.features import MULTIPOLYGON, as_multipolygon, write_features
from ...files.text.tables import csv_text
from ...i18n import tr
from ...image.band import listed
from ...image.image import Image
from ...image.scope import checkpoint
from ...runtime.run import Run
from ..results.zones import Zones, ZoneSums
from .options import ZONE_TABLE, ZONE_VALUES, ZONES

COLUMNS: dict[str, type] = {
    **dict.fromkeys(("zone", "period", "unit"), str),
    **dict.fromkeys(("value", "standard_error", "clear_share"), float),
}


def write_zones(
    run: Run,
    zones: Zones,
    periods: Mapping[str, int],
    result: Image,
    counts: Image,
    errors: Image | None,
) -> None:
    """`periods` has each one's number of dates, by its label."""
    readers = [partial(_planes, result, counts, errors)]
    sums = ZoneSums(run, zones, result.grid, readers, 4 * result.count)
    dates, unit = np.array([own or np.nan for own in periods.values()]), result.bands[0].unit
    if not sums.pixels.any():
        problem = tr("no polygon of “{layer}” lies on the series; check its place and CRS")
        raise ZONES.error(problem.format(layer=zones.shapes.label))
    if empty := [name for name, pixels in zip(zones.names, sums.pixels) if not pixels]:
        message = tr("These zones hold no pixel's centre, and get no value: {names}.")
        run.feedback.warn(message.format(names=listed(empty, 6)))

    def rows() -> Iterator[list[list[object]]]:
        """Zone by zone. Its pixels' errors go together, so its error is their mean."""
        for name, pixels, own in zip(zones.names, sums.pixels, sums):
            checkpoint()
            known, total, seen, error = own.reshape(4, -1)
            known = np.where(known > 0, known, np.nan)
            error = error / known if errors else np.full(len(known), np.nan)
            figures = np.array([total / known, error, seen / dates / max(pixels, 1)]).T.tolist()
            yield [[name, label, unit, *row] for label, row in zip(periods, figures)]

    if path := run[ZONE_TABLE]:
        lines = (csv_text(own, 6) for own in rows())
        run.outputs.write_lines(path, chain([csv_text([list(COLUMNS)])], lines))
    if path := run[ZONE_VALUES]:
        shapes = map(as_multipolygon, zones.shapes.shapes)
        features = ((shape, row) for shape, own in zip(shapes, rows()) for row in own)
        paths, geometry = (path, run.outputs.draft(path)), (zones.shapes.crs, MULTIPOLYGON)
        write_features(paths, ZONE_VALUES.id.lower(), geometry, COLUMNS, features)


def _planes(result: Image, counts: Image, errors: Image | None, window: Window) -> Array:
    values = result.read(window)
    stated = errors.read(window) if errors else np.zeros_like(values)
    planes = np.concatenate([~np.isnan(values), values, counts.read(window), stated])
    return np.nan_to_num(planes, copy=False)
