"""A series against the user's own dated measurements on the ground."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from ...files.crs import degrees_of
from ...files.text.dates import has_clock
from ...files.text.measurements import Measurements
from ...i18n import tr
from ...image.regrid import enlarged
from ...image.scope import tile_scope
from ...pipeline.sharpening.units import Conversion
from ...report.markup import Content
from ...runtime.run import Run
from ...scenes.reading.recorded import overpass
from ..options.shared import POINTS
from ..results.ground import compared, measured_band, read_ground, values_at
from .folder import stored_date
from .moment import Moment
from .reading.inputs import Inputs

SAME_TIME = timedelta(hours=1)


def read_dated_ground(run: Run, inputs: Inputs) -> dict[Moment, Measurements]:
    """The points of each coarse date that has any."""
    points = read_ground(run, inputs.template.output_grid, dated=True)
    if not points:
        return {}
    moments = inputs.in_season(inputs.usable)
    passes = [_time_in_utc(inputs, moment) for moment in moments]
    nearest = np.array([_nearest(time, passes) for time in points.times])
    if (nearest < 0).all():
        problem = tr(
            "no measurement of “{layer}” is of a day with a usable coarse image, or within an hour "
            "of it where both have a time (UTC); check its dates"
        )
        raise POINTS.error(problem.format(layer=points.label))
    if missed := (nearest < 0).sum():
        run.feedback.info(
            tr("{count} measurements have no coarse image of their time.").format(count=missed)
        )
    found = {moments[i]: points.only(nearest == i) for i in np.unique(nearest[nearest >= 0])}
    for moment, own in found.items():
        times = set(own.times.tolist())
        if not has_clock(moment.time) and max(times) - min(times) > 2 * SAME_TIME:
            run.feedback.warn(
                tr(
                    "The images state no time of day, so all of a day's measurements are compared "
                    "with them. For temperature, keep only those near the overpass."
                )
            )
    return found


def _time_in_utc(inputs: Inputs, moment: Moment) -> datetime:
    """Terra and Aqua's daily products state no time, and are told apart by their solar hours."""
    source, grid = inputs.coarse_stacks[moment].sources[0], inputs.template.output_grid
    if not (has_clock(moment.time) and grid.crs):
        return moment.time
    middle = np.array([[grid.height / 2], [grid.width / 2]])
    return overpass(source, moment.time, np.ravel(degrees_of(grid, *middle))[0]) or moment.time


def _nearest(time: datetime, passes: Sequence[datetime]) -> int:
    """The place of the image that a measurement belongs to, or -1."""

    def suits(other: datetime) -> bool:
        if has_clock(time) and has_clock(other):
            return abs(other - time) <= SAME_TIME
        return other.date() == time.date()

    places = (place for place, other in enumerate(passes) if suits(other))
    return min(places, key=lambda place: abs(passes[place] - time), default=-1)


def check_series(
    run: Run,
    points: Mapping[Moment, Measurements],
    inputs: Inputs,
    results: Mapping[Moment, Path],
    units: Conversion,
) -> tuple[dict[str, object], Content]:
    """Over all dates together: the job's results, and the report's section."""
    if not points:
        return {}, None
    grid, bands = inputs.template.output_grid, units.image(inputs.template.mi).bands
    first = next(iter(points.values()))
    band, before, after = measured_band(first, bands), [], []
    for moment, own in points.items():
        with tile_scope():
            coarse = units.image(inputs.coarse[moment]).select([band])
            result = stored_date(results[moment], grid).select([band])
            before.append(values_at(run, own, enlarged(coarse, grid)))
            after.append(values_at(run, own, result))
    whole = first._replace(values=np.concatenate([own.values for own in points.values()]))
    return compared(run, whole, bands[band], np.concatenate(before), np.concatenate(after))
