"""The job that summarises a series."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...i18n import tr
from ...inputs import Layer, Shapes
from ...runtime.job import Job, Result
from ...runtime.machine import COG, CREATION_OPTIONS, MEMORY, THREADS, TILE_SIZE
from ...runtime.option import Kind, Option
from ..options.shared import BANDS, EXTENT, FILL, INPUT, NIGHT, OUTPUT, extra_output
from ..timeseries.options import CI_DATES, FIELDS_FIELD

SERIES: Option[list[Layer]] = INPUT.but(
    label=tr("Series"), help=tr("A season's folder, dated rasters, or one raster.")
)
DATES: Option[str | None] = CI_DATES.but(id="DATES", label=tr("Dates"))
INDEX: Option[str] = Option(
    "INDEX",
    Kind.CHOICE,
    tr("Index"),
    tr("Its bands are found by wavelength or name. none takes a band as it is."),
    default="none",
    choices=("none", "ndvi", "evi", "ndmi", "ndwi", "nbr"),
    advanced=False,
)
STATISTIC: Option[str] = Option(
    "STATISTIC",
    Kind.CHOICE,
    tr("Statistic"),
    tr(
        "Of each pixel's daily values, interpolated between its dates. Days are days of the year. "
        "anomaly is the mean, less that of the whole area."
    ),
    default="mean",
    choices=(
        *("mean", "median", "minimum", "maximum", "sum", "peak_day", "start_day", "end_day"),
        *("degree_days", "days_above", "anomaly"),
    ),
    advanced=False,
)
PERIOD: Option[str] = Option(
    "PERIOD",
    Kind.CHOICE,
    tr("Period"),
    tr("Each gets a band. Dekads begin on the 1st, 11th and 21st, and weeks on Monday."),
    default="all",
    choices=("all", "month", "dekad", "week", "day"),
    advanced=False,
)
THRESHOLD: Option[float | None] = Option(
    "THRESHOLD",
    Kind.NUMBER,
    tr("Threshold"),
    tr("For degree_days and days_above, in the unit of the series."),
    advanced=False,
)
AMPLITUDE: Option[float] = Option(
    "AMPLITUDE",
    Kind.NUMBER,
    tr("Share of the amplitude"),
    tr("At which a season starts and ends, between the lowest value on that side and the peak."),
    default=0.5,
    limits=(0.01, 0.99),
)
MAX_GAP: Option[int] = Option(
    "MAX_GAP",
    Kind.INTEGER,
    tr("Longest gap, in days"),
    tr("Nothing is interpolated between a pixel's dates that lie further apart."),
    default=48,
    limits=(1, 400),
)
OUTPUT_COUNT: Option[Path | None] = extra_output(
    "OUTPUT_COUNT",
    Kind.RASTER_OUT,
    tr("Number of dates"),
    tr("Behind each value: the days of its period on which the pixel was seen."),
)
ERRORS: Option[Path | None] = extra_output(
    "UNCERTAINTY",
    Kind.RASTER_OUT,
    tr("Standard error"),
    tr("Of the mean or sum of a band, from a season's folder that has standard errors."),
)
ZONES: Option[Layer | Shapes | None] = Option(
    "ZONES",
    Kind.POLYGONS,
    tr("Zones"),
    tr("Polygons, each of which gets its mean value for each period."),
    advanced=False,
)
ZONES_FIELD: Option[str | None] = FIELDS_FIELD.but(id="ZONES_FIELD", label=tr("Name of each zone"))
ZONE_TABLE: Option[Path | None] = extra_output(
    "ZONE_TABLE",
    Kind.FILE_OUT,
    tr("Table of the zones"),
    tr("A row for each zone and period: its value, standard error and clear share."),
    "csv",
)
ZONE_VALUES: Option[Path | None] = extra_output(
    "ZONE_VALUES", Kind.VECTOR_OUT, tr("Zones with their values"), tr("The same rows, as polygons.")
)
WITH_THRESHOLD, LINEAR = ("degree_days", "days_above"), ("mean", "sum")


def _check(values: Mapping[str, Any]) -> None:
    statistic = values[STATISTIC.id]
    if statistic in WITH_THRESHOLD and values[THRESHOLD.id] is None:
        raise THRESHOLD.error(tr("a value is needed"))
    if values[ERRORS.id] and statistic not in LINEAR:
        raise ERRORS.error(tr("only a mean or a sum has one; leave it empty"))
    is_wanted = values[ZONE_TABLE.id] or values[ZONE_VALUES.id]
    if is_wanted and not values[ZONES.id]:
        raise ZONES.error(tr("a value is needed"))
    if values[ZONES.id] and not is_wanted:
        raise ZONE_TABLE.error(tr("a value is needed"))


SUMMARISE = Job(
    "summarise",
    "spectral",
    tr("Summarise a series (indices, composites, peak dates)"),
    tr(
        "Turns a series into an index's monthly means, its peak dates, degree days and the like, "
        "with a band for each period."
    ),
    (
        SERIES,
        INDEX,
        STATISTIC,
        PERIOD,
        THRESHOLD,
        AMPLITUDE,
        MAX_GAP,
        ZONES,
        ZONES_FIELD,
        BANDS,
        DATES,
        NIGHT,
        *FILL,
        EXTENT,
        THREADS,
        MEMORY,
        TILE_SIZE,
        CREATION_OPTIONS,
        COG,
        OUTPUT.but(label=tr("Summary"), help=tr("A named band for each period.")),
        OUTPUT_COUNT,
        ERRORS,
        ZONE_TABLE,
        ZONE_VALUES,
    ),
    (Result("DATES_USED", tr("Dates used")), Result("PERIODS", tr("Periods"))),
    check=_check,
    lists_inputs=True,
)
