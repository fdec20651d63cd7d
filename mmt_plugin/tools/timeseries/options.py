"""The time series job."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date
from typing import Any

from ...i18n import tr
from ...inputs import Layer, Shapes, repeated
from ...pipeline.methods import METHODS
from ...runtime.job import Result
from ...runtime.option import Kind, Option
from ..options.method import METHOD, check_method
from ..options.shared import (
    CI,
    EXTENT,
    FILL_GAPS,
    HELPS,
    MI,
    OUTPUT,
    REPORT,
    VERDICT,
)
from ..options.sharpening import POINTS_RESULTS, preset

SUMMARY = "dates.csv"

CI_DATES: Option[str | None] = Option(
    "CI_DATES",
    Kind.TEXT,
    tr("Dates of the fine images"),
    tr(
        "One for each layer or each band, such as 2020-03-08,2020-04-02T13:30. If empty, from a "
        "time axis, metadata or names."
    ),
)
MI_DATES: Option[str | None] = CI_DATES.but(id="MI_DATES", label=tr("Dates of the coarse images"))
TRANSFER: Option[str] = Option(
    "TRANSFER",
    Kind.CHOICE,
    tr("What is fused"),
    tr(
        "auto learns how the sensors relate, and fits each date on all useful fine dates. The "
        "others blend the fine dates on either side: change adds the coarse change to each, and "
        "needs the same bands; direct fuses the coarse image itself."
    ),
    default="auto",
    choices=("auto", "change", "direct"),
)
WITH_ERRORS: Option[bool] = Option(
    "UNCERTAINTY",
    Kind.FLAG,
    tr("Write a standard error for each date"),
    tr("As uncertainty_YYYY-MM-DD.tif. It grows with the distance from the fine dates."),
    default=False,
    advanced=False,
)
LEAST_CLEAR: Option[float] = Option(
    "LEAST_CLEAR",
    Kind.NUMBER,
    tr("Least clear share"),
    tr("A coarse date with less valid data than this is reported and skipped."),
    default=0.2,
    limits=(0, 1),
)


REFIT: Option[bool] = Option(
    "REFIT",
    Kind.FLAG,
    tr("Fit the series again"),
    tr(
        "The folder keeps what its dates share, so that new downloads change only the dates near "
        "them. This fits that anew, and makes every date again."
    ),
    default=False,
)
FIELDS: Option[Layer | Shapes | None] = Option(
    "FIELDS",
    Kind.POLYGONS,
    tr("Fields"),
    tr("Polygons. fields.csv gets each one's mean, standard error and clear share by date."),
    advanced=False,
)
FIELDS_FIELD: Option[str | None] = Option(
    "FIELDS_FIELD",
    Kind.FIELD,
    tr("Name of each field"),
    tr("An attribute. If empty, they are numbered."),
)


def check_series(values: Mapping[str, Any]) -> None:
    check_method(values)
    for layers, dates in ((CI, CI_DATES), (MI, MI_DATES)):
        if not values[dates.id] and (twice := repeated(values[layers.id])):
            problem = tr("“{layer}” is given twice, so another date may be missing; check the list")
            raise next(o for o in TIME_SERIES.options if o.id == layers.id).error(
                problem.format(layer=twice.label)
            )
    if values[TRANSFER.id] == "change" and not METHODS[values[METHOD.id]].solver.allows_negative:
        raise TRANSFER.error(tr("a change can be negative; choose direct, or another method"))


FOLDER = OUTPUT.but(
    kind=Kind.FOLDER_OUT,
    label=tr("Output folder"),
    help=tr("Gets fused_YYYY-MM-DD.tif in the coarse images' units, and dates.csv."),
)
SERIES_REPORT = REPORT.but(
    help=tr("One HTML file: a calendar, a film strip, curves, and a test on the fine dates.")
)
SERIES_LACKS = {
    "MIXING": "a change between dates is no radiance",
    "SOURCES": "with FILL_GAPS, the folder gets one for each date",
    "ANOMALIES": "a date is mostly predicted from other days, so weather and growth would fill it",
    "HYBRID DROP_COVERED": "the fine bands are of other days",
    "FIT OUTPUT_FIT": "the folder keeps the fit that its dates share",
    "OUTPUT_COARSE": "there is one for each date",
}
SERIES_RESULTS = (
    Result("DATES_FUSED", tr("Dates fused")),
    Result("DATES_KEPT", tr("Dates kept from an earlier run")),
    Result("DATES_CLOUDY", tr("Dates skipped as cloudy")),
    VERDICT,
    HELPS,
    *POINTS_RESULTS,
)


TIME_SERIES = preset(
    "timeseries",
    "fusion",
    tr("Predict a sharp image for every date (time series)"),
    tr(
        "Makes a fine image for every coarse date, from the fine dates that explain it best. "
        "Finished dates are kept, so an interrupted run carries on where it stopped."
    ),
    (
        CI.but(
            label=tr("High-resolution images of a few dates"),
            help=tr("A layer or band files for each date, or a layer with a time axis."),
        ),
        MI.but(
            label=tr("Low-resolution images of the dates to predict"),
            help=tr("The dates to sharpen, likewise."),
        ),
        CI_DATES,
        MI_DATES,
        TRANSFER,
        LEAST_CLEAR,
        REFIT,
        WITH_ERRORS,
        FILL_GAPS.but(advanced=False),
        FIELDS,
        FIELDS_FIELD,
        FOLDER,
        SERIES_REPORT,
    ),
    SERIES_LACKS,
    results=SERIES_RESULTS,
    check=check_series,
    is_series=True,
)


PRODUCTS: Option[list[Layer]] = Option(
    "PRODUCTS",
    Kind.FILES,
    tr("Coarse downloads"),
    tr(
        "A folder of MODIS, VIIRS, Sentinel-3 or ECOSTRESS downloads, searched in depth. Or "
        "several, or STAC items, with ; between them."
    ),
    required=True,
    advanced=False,
)
FINE_PRODUCTS: Option[list[Layer] | None] = PRODUCTS.but(
    id="FINE_PRODUCTS",
    label=tr("Fine downloads"),
    help=tr(
        "Likewise, of HLS, Landsat or Sentinel-2. Sensors and tiles may be mixed. If empty, they "
        "are looked for among the others, or else each download is sharpened with its own bands."
    ),
    required=False,
    positional=True,
)
START: Option[str | None] = Option(
    "START",
    Kind.TEXT,
    tr("First day"),
    tr("Such as 2024-04-01. Downloads a little outside the season are still used."),
    advanced=False,
)
END: Option[str | None] = START.but(id="END", label=tr("Last day"))
LIST_ONLY: Option[bool] = Option(
    "LIST_ONLY",
    Kind.FLAG,
    tr("Only list what is there"),
    tr("The sensors, dates and cloud, and the room and time needed. Nothing is written."),
    default=False,
    advanced=False,
)


def season_of(values: Mapping[str, Any]) -> tuple[date, date]:
    days = []
    for option, usual in ((START, date.min), (END, date.max)):
        try:
            text = values.get(option.id)
            days.append(date.fromisoformat(text.strip()) if text else usual)
        except ValueError:
            raise option.error(tr("write the day as 2024-04-01")) from None
    if days[0] > days[1]:
        raise END.error(tr("it lies before the first day"))
    return days[0], days[1]


def _check_season(values: Mapping[str, Any]) -> None:
    check_method(values)
    season_of(values)


SEASON = preset(
    "season",
    "begin",
    tr("Sharpen a season of downloads"),
    tr(
        "Goes from two folders of downloads to a sharp image for every coarse date, in physical "
        "units. MODIS or VIIRS reflectance goes with HLS, Landsat or Sentinel-2; a temperature "
        "goes with Landsat's, or else with any reflectance. A new run computes only the dates "
        "that new downloads change."
    ),
    (
        PRODUCTS,
        FINE_PRODUCTS,
        EXTENT,
        START,
        END,
        FILL_GAPS.but(advanced=False),
        FIELDS,
        LIST_ONLY,
        FIELDS_FIELD,
        WITH_ERRORS.but(advanced=True),
        LEAST_CLEAR,
        REFIT,
        FOLDER,
        SERIES_REPORT,
    ),
    {
        **SERIES_LACKS,
        "CI MI CI_BANDS MI_BANDS": "the downloads' bands are matched by wavelength",
        "MI_RESOLUTION": "a download states its true pixel size",
    },
    shown="EXTENT",
    results=SERIES_RESULTS,
    check=_check_season,
)
