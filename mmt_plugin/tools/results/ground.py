"""The result against the user's own measurements on the ground."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...core.window import Array, Window
from ...files.crs import describe_place
from ...files.text.measurements import Measurements, read_measurements
from ...i18n import tr
from ...image.band import Band
from ...image.grid import Grid
from ...image.image import Image
from ...image.regrid import enlarged
from ...pipeline.pair import Pair
from ...report.charts import Series, chart
from ...report.markup import Content, figure, table, tag
from ...runtime.run import Run
from ..options.shared import POINTS, POINTS_FIELD

FEW_POINTS = 10
BLOCK = 64


def read_ground(run: Run, grid: Grid, dated: bool = False) -> Measurements | None:
    """The points that lie on the grid."""
    given = run[POINTS]
    if not given:
        return None
    found = read_measurements(given, run[POINTS_FIELD], grid, dated)
    inside = (found.rows >= 0) & (found.rows < grid.height)
    inside &= (found.columns >= 0) & (found.columns < grid.width)
    if not inside.any():
        raise POINTS.error(
            tr(
                "no point of “{layer}” lies on the images ({place}); check its coordinates and CRS"
            ).format(layer=found.label, place=describe_place(grid))
        )
    if not inside.all():
        run.feedback.warn(
            tr("{count} of the points lie outside the images.").format(count=(~inside).sum())
        )
    found = found.only(inside)
    return found._replace(rows=found.rows.astype(int), columns=found.columns.astype(int))


class GroundCheck:
    """Takes the result's values at the points as its tiles go by."""

    def __init__(self, points: Measurements, pair: Pair) -> None:
        self._points, self._pair, self._band = points, pair, measured_band(points, pair.mi.bands)
        self._after = np.full(len(points.values), np.nan)

    def watch(self, window: Window, values: Array) -> None:
        _take(self._points, self._after, window, values[self._band])

    def finish(self, run: Run) -> tuple[dict[str, object], Content]:
        """The results, and the report's section."""
        mi = self._pair.mi.select([self._band])
        before = values_at(run, self._points, enlarged(mi, self._pair.output_grid))
        return compared(run, self._points, mi.bands[0], before, self._after)


def measured_band(points: Measurements, bands: Sequence[Band]) -> int:
    """The one that has the field's name, or else the first."""
    names = [band.name.lower() for band in bands]
    return names.index(points.field.lower()) if points.field.lower() in names else 0


def values_at(run: Run, points: Measurements, image: Image) -> Array:
    """Of its first band. Only the blocks that hold a point are read."""
    places = zip(points.rows.tolist(), points.columns.tolist())
    corners = {(row // BLOCK * BLOCK, column // BLOCK * BLOCK) for row, column in places}
    windows = [Window(top, top + BLOCK, left, left + BLOCK) for top, left in corners]
    found = np.full(len(points.values), np.nan)
    for window, values in zip(windows, run.map(image.read, windows)):
        _take(points, found, window, values[0])
    return found


def _take(points: Measurements, found: Array, window: Window, plane: Array) -> None:
    rows, columns = points.rows - window.top, points.columns - window.left
    here = (rows >= 0) & (rows < plane.shape[0]) & (columns >= 0) & (columns < plane.shape[1])
    found[here] = plane[rows[here], columns[here]]


def compared(
    run: Run, points: Measurements, band: Band, before: Array, after: Array
) -> tuple[dict[str, object], Content]:
    """The results and the report's section, from resampled and sharpened values at the points."""
    known = np.isfinite(before + after)
    if not known.any():
        run.feedback.warn(tr("The result has no data at any of the points."))
        return {"POINTS_USED": 0}, None
    estimates = np.array([before[known], after[known]])
    measured = _in_units_of(run, band, points.values[known], estimates[0])
    bias, rmse = (
        (estimates - measured).mean(axis=1),
        np.sqrt(((estimates - measured) ** 2).mean(axis=1)),
    )
    summary = tr(
        "At {count} points of “{layer}” ({field}), the RMSE of {band} is {before} before "
        "sharpening and {after} after."
    ).format(
        count=known.sum(),
        layer=points.label,
        field=points.field,
        band=band.name,
        before=f"{rmse[0]:.3g} {band.unit}".strip(),
        after=f"{rmse[1]:.3g} {band.unit}".strip(),
    )
    if known.sum() < FEW_POINTS:
        summary += " " + tr("So few points can mislead.")
    run.feedback.info(summary)
    names, unit = (
        (tr("Before: cubic resampling"), tr("After: the result")),
        f" ({band.unit})" * bool(band.unit),
    )
    ends = np.percentile(measured, [0, 100])
    dots = [Series(name, measured, own, "marks") for name, own in zip(names, estimates)]
    section = [
        tag("h2", tr("Against measurements on the ground")),
        tag("p", summary),
        table(["", tr("Bias") + unit, "RMSE" + unit], zip(names, bias.tolist(), rmse.tolist())),
        figure(
            chart(
                [*dots, Series("", ends, ends, "line", 6)],
                tr("Measured") + unit,
                tr("Image") + unit,
            ),
            tr("The line is equality. Bias is the image less the measurement."),
        ),
    ]
    figures = dict(
        zip(
            ("BIAS_BEFORE", "BIAS_AFTER", "RMSE_BEFORE", "RMSE_AFTER"),
            [*bias.tolist(), *rmse.tolist()],
        )
    )
    return {"POINTS_USED": int(known.sum()), **figures}, section


def _in_units_of(run: Run, band: Band, measured: Array, image: Array) -> Array:
    """Thermometers read Celsius, and satellites kelvin."""
    gap = float(np.median(image - measured))
    if (band.to_kelvin or not band.unit) and abs(abs(gap) - 273.15) < 25:
        run.feedback.warn(
            tr(
                "The points and the image are 273 apart, so one is taken to be in °C and the "
                "other in kelvin."
            )
        )
        return measured + math.copysign(273.15, gap)
    if abs(gap) > max(
        0.5 * min(np.median(np.abs(image)), np.median(np.abs(measured))), 5 * image.std()
    ):
        run.feedback.warn(
            tr("The points are far from the image's values. Check that they have its units.")
        )
    return measured
