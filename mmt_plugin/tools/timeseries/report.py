"""The report of a time series."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import Any, Callable

import numpy as np

from ...core.gaps import zero_filled
from ...core.window import Array, Window
from ...files.vector import windows_of
from ...i18n import tr
from ...image.display import shown_bands
from ...image.image import Image
from ...image.scope import tile_scope
from ...pipeline.methods import METHODS
from ...pipeline.series.model import SeriesModel
from ...pipeline.sharpening.units import Conversion
from ...pipeline.sharpening.verdict import Verdict
from ...report.calendar import Day, calendar
from ...report.charts import Series, chart
from ...report.markup import Content, figure, table, tag
from ...report.pictures import limits, picture, scale
from ...runtime.run import Run
from ..options.method import METHOD
from ..results.clipping import read_clip
from ..results.reporting import write_report
from .fields import Point
from .folder import stored_date
from .moment import Moment
from .reading.inputs import Inputs
from .verdict import Test, richest

MOST_FIELDS = 8
FRAMES, FRAME_SIDE = 12, 256
CURVES = (0.1, 0.5, 0.9)  # places in the ranking of pixels


def report_series(
    run: Run,
    path: Path,
    inputs: Inputs,
    model: SeriesModel,
    results: Mapping[Moment, Path],
    found: Mapping[Moment, Mapping[str, Any]],
    fields: Sequence[Point],
    verdict: Verdict,
    tests: Sequence[Test],
    units: Conversion,
    ground: Content,
) -> None:
    made = tr("{count} dates were predicted from {fine} fine ones.").format(
        count=len(results), fine=len(inputs.fine)
    )
    pictures = _pictures(run, inputs, model, results, units)
    sections = [_calendar(inputs, found), pictures, _fields(fields), ground]
    if tests:
        header = [tr("Left out"), tr("Predicted"), tr("Nearest fine image"), tr("Cubic resampling")]
        sections += [tag("h2", tr("RMSE on fine dates that were left out")), table(header, tests)]
    write_report(run, path, [*verdict.lines, made], verdict.helps, sections, [METHODS[run[METHOD]]])


def _fields(points: Sequence[Point]) -> Content:
    """A chart for each of the first bands, with a curve for each of the first fields."""
    points = [point for point in points if np.isfinite(point.mean)]
    if not points:
        return None
    start = min(point.moment for point in points)
    names = list(dict.fromkeys(point.field for point in points))[:MOST_FIELDS]

    def curve(name: str, band: str) -> Series:
        own = [point for point in points if (point.field, point.band) == (name, band)]
        return Series(
            name, [(p.moment.time - start.time) / timedelta(1) for p in own], [p.mean for p in own]
        )

    axis = tr("Days since {date}").format(date=start.label)
    bands = list(dict.fromkeys((point.band, point.unit) for point in points))[:MOST_FIELDS]
    charts = (
        figure(chart([curve(name, band) for name in names], axis, unit), band)
        for band, unit in bands
    )
    return [tag("h2", tr("Fields")), *charts]


def _calendar(inputs: Inputs, found: Mapping[Moment, Mapping[str, Any]]) -> Content:
    note = tr("{date}: {share:.0%} cloud or gap")
    days = [
        Day(
            m.time.date(),
            "fine",
            float(m in inputs.fine),
            note.format(date=m.label, share=1 - clear),
        )
        for m, clear in inputs.fine_clear.items()
    ]
    for moment in inputs.in_season(inputs.clear):
        facts, clear = found.get(moment, {}), inputs.clear[moment]
        kind = "cloudy" if not facts else "bad" if facts["bad"] else "coarse"
        text = note.format(date=moment.label, share=1 - clear)
        days.append(Day(moment.time.date(), kind, clear * facts.get("quality", 0), text))
    caption = tr(
        "Squares are coarse images: the greener, the clearer and the better explained; orange "
        "ones are doubtful, and grey ones too cloudy. Dots are fine images; hollow ones were "
        "skipped."
    )
    return [tag("h2", tr("Calendar")), figure(calendar(days), caption, wide=True)]


def _pictures(
    run: Run, inputs: Inputs, model: SeriesModel, results: Mapping[Moment, Path], units: Conversion
) -> Content:
    template, moments = inputs.template, list(results)
    frame = template.output_grid.window_of(template.ci.grid) or template.output_grid.window
    if shapes := read_clip(run):
        frame = max(windows_of(shapes, template.output_grid), key=lambda window: window.size)
    area = richest(inputs, frame, 4 * FRAME_SIDE)
    step = -(-max(area.shape) // FRAME_SIDE)

    def result(moment: Moment) -> Image:
        return stored_date(results[moment], template.output_grid)

    bands = units.image(template.mi).bands
    shown = shown_bands(bands, [True] * len(bands))
    chosen = [
        moments[place]
        for place in np.unique(np.linspace(0, len(moments) - 1, FRAMES).round()).astype(int)
    ]
    frames = []
    for moment in chosen:
        with tile_scope():
            frames.append(np.array(result(moment).select(shown).read(area)[:, ::step, ::step]))
    stretch = limits(np.concatenate(frames, axis=1))
    strip = (tag("div", picture(f, stretch, m.label), m.label) for m, f in zip(chosen, frames))
    key = scale(stretch, bands[shown[0]].unit) if len(shown) == 1 else None
    caption = tr("On one colour scale. Shown: {bands}.").format(
        bands=", ".join(bands[b].name for b in shown)
    )

    level, known = zero_filled(np.array(frames)[:, 0])
    often = known.sum(axis=0) >= known.sum(axis=0).max()
    ranked = np.argwhere(often)[np.argsort(level.sum(axis=0)[often])]
    places = [area[::2] + step * ranked[int(share * len(ranked))] for share in CURVES]
    pixels = [Window(row, row + 1, column, column + 1) for row, column in np.array(places).tolist()]

    def curves(images: Mapping[Moment, Callable[[], Image]]) -> tuple[Array, Array]:
        values = []
        for image in images.values():
            with tile_scope():
                opened = image()
                values.append([opened.read(pixel)[shown[0], 0, 0] for pixel in pixels])
        days = [(moment.time - moments[0].time) / timedelta(1) for moment in images]
        return np.array(days), np.array(values).T

    days, values = curves({moment: partial(result, moment) for moment in moments})
    names = [tr("row {row}, column {column}").format(row=p.top, column=p.left) for p in pixels]
    lines = [
        Series(name, days, own, "line", colour)
        for colour, (name, own) in enumerate(zip(names, values))
    ]
    if model.fit.relation:

        def measured(moment: Moment) -> Image:
            return units.image(model.measured(moment.time)).placed_on(template.output_grid)

        days, values = curves({moment: partial(measured, moment) for moment in inputs.fine})
        lines += [Series("", days, own, "marks", colour) for colour, own in enumerate(values)]
    axis = tr("Days since {date}").format(date=moments[0].label)
    return [
        tag("h2", tr("Through time")),
        figure([tag("div", strip, class_="strip"), key], caption, wide=True),
        figure(
            chart(lines, axis, bands[shown[0]].unit),
            tr("A low, a middling and a high pixel of {band}. Dots are the fine images.").format(
                band=bands[shown[0]].name
            ),
        ),
    ]
