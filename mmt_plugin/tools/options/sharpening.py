"""The options of the one sharpening and the one finish. Each job is a preset of them."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...i18n import tr
from ...runtime.job import Job, Result
from ...runtime.machine import WRITING_RESULTS
from ...runtime.option import Kind, Option
from . import method, shared
from .arrangement import arranged
from .shared import HELPS, VERDICT, extra_output

CELSIUS: Option[bool] = Option(
    "CELSIUS",
    Kind.FLAG,
    tr("Temperature in degrees Celsius"),
    tr("If off, in the coarse image's unit, which for a download is kelvin."),
    default=False,
)
OUTPUT_COARSE: Option[Path | None] = extra_output(
    "OUTPUT_COARSE",
    Kind.RASTER_OUT,
    tr("Coarse image, to compare"),
    tr(
        "As delivered, in the result's units. It loads under the result, in the same colours. Of "
        "several pixel sizes, it is the temperature or else the finest."
    ),
).but(advanced=True)
HYBRID: Option[Path | None] = extra_output(
    "HYBRID",
    Kind.RASTER_OUT,
    tr("Hybrid image"),
    tr("The fine image's bands and the fused ones together, in order of wavelength."),
).but(advanced=True)
DROP_COVERED: Option[bool] = Option(
    "DROP_COVERED",
    Kind.FLAG,
    tr("Leave covered fine bands out of the hybrid"),
    tr("Drops each fine band whose wavelengths a coarse band also measures."),
    default=False,
)
SOURCES: Option[Path | None] = extra_output(
    "SOURCES",
    Kind.RASTER_OUT,
    tr("Where each pixel came from"),
    tr("A map of classes, for FILL_GAPS."),
).but(advanced=True)
FIT: Option[Path | None] = Option(
    "FIT",
    Kind.FILE,
    tr("Saved fit"),
    tr(
        "Apply what OUTPUT_FIT saved, and fit nothing, so that neighbouring tiles agree. It brings "
        "its own method. The bands, their units and the ratio must be the same."
    ),
    extension="json",
)
OUTPUT_FIT: Option[Path | None] = extra_output(
    "OUTPUT_FIT",
    Kind.FILE_OUT,
    tr("Fit to reuse"),
    tr("All that was fitted, as JSON for FIT: classes, PSF, coefficients, blur and ranges."),
    "json",
).but(advanced=True)

SHARPENING = (
    shared.CI,
    shared.MI,
    shared.MI_RESOLUTION.but(advanced=True),
    method.METHOD.but(advanced=True),
    *shared.CLEANING,
    shared.NIGHT,
    shared.FETCH_ASSETS,
    *method.TUNING,
    shared.FILL_GAPS,
    FIT,
    OUTPUT_FIT,
)
FINISHING = (
    shared.CLIP.but(advanced=True),
    CELSIUS,
    shared.POINTS,
    shared.POINTS_FIELD,
    DROP_COVERED,
    *WRITING_RESULTS,
    shared.OUTPUT,
    OUTPUT_COARSE,
    method.UNCERTAINTY,
    method.ANOMALIES.but(advanced=True),
    SOURCES,
    HYBRID,
    shared.REPORT,
)
POINTS_RESULTS = (
    Result("POINTS_USED", tr("Ground points with data")),
    Result("BIAS_BEFORE", tr("Bias at the points, before")),
    Result("BIAS_AFTER", tr("Bias at the points, after")),
    Result("RMSE_BEFORE", tr("RMSE at the points, before")),
    Result("RMSE_AFTER", tr("RMSE at the points, after")),
)
RESULTS = (
    *method.PSF_RESULTS,
    Result("TITLE", tr("What was made"), is_text=True),
    VERDICT,
    HELPS,
    *POINTS_RESULTS,
)


def check_sharpening(values: Mapping[str, Any]) -> None:
    method.check_method(values)
    if values.get(SOURCES.id) and not values[shared.FILL_GAPS.id]:
        raise SOURCES.error(tr("it needs FILL_GAPS; turn that on, or leave this empty"))
    if values.get(FIT.id) and (values.get(method.MODEL.id) or values.get(method.TRAINING.id)):
        raise FIT.error(tr("it brings its own classes; leave MODEL and TRAINING empty"))


def preset(
    id: str,
    group: str,
    title: str,
    help: str,
    own: tuple[Option[object], ...] = (),
    lacks: Mapping[str, str] | None = None,
    shown: str = "MASK EXTENT",
    offers: tuple[Option[object], ...] = (*SHARPENING, *FINISHING),
    **fields: Any,
) -> Job:
    """A job with every shared option, but for its `own` forms of them and those that it `lacks`.

    `lacks` gives the reason for each group of ids. `shown` are not to be among the advanced ones.
    """
    reasons = {name: reason for names, reason in (lacks or {}).items() for name in names.split()}
    taken = {*reasons, *(option.id for option in own)}
    options = arranged(*own, *(option for option in offers if option.id not in taken), shown=shown)
    fields = {"results": RESULTS, "check": check_sharpening, **fields}
    return Job(id, group, title, help, options, lacks=reasons, **fields)
