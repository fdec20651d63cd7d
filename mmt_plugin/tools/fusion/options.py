"""The jobs that go from two images to a fused one in one step."""

from __future__ import annotations

from pathlib import Path

from ...i18n import tr
from ...runtime.job import Job, Result
from ...runtime.machine import WRITING_RESULTS
from ...runtime.option import Kind, Option
from ..calibration.options import EPSILON, RESPONSE, SENSOR
from ..options.arrangement import arranged
from ..options.method import (
    ANOMALIES,
    METHOD,
    MODEL,
    PSF_RESULTS,
    TUNING,
    UNCERTAINTY,
    check_method,
)
from ..options.shared import (
    CI,
    CLEANING,
    FILL_GAPS,
    HELPS,
    MI,
    MI_RESOLUTION,
    OUTPUT,
    PAIR,
    POINTS,
    POINTS_FIELD,
    REPORT,
    VERDICT,
    extra_output,
)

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


REVIEW_RESULTS = (
    Result("TITLE", tr("What was made"), is_text=True),
    VERDICT,
    HELPS,
    Result("POINTS_USED", tr("Ground points with data")),
    Result("BIAS_BEFORE", tr("Bias at the points, before")),
    Result("BIAS_AFTER", tr("Bias at the points, after")),
    Result("RMSE_BEFORE", tr("RMSE at the points, before")),
    Result("RMSE_AFTER", tr("RMSE at the points, after")),
)


SOURCES: Option[Path | None] = extra_output(
    "SOURCES",
    Kind.RASTER_OUT,
    tr("Where each pixel came from"),
    tr("A map of classes, for FILL_GAPS."),
).but(advanced=True)
FUSE = Job(
    "fuse",
    "fusion",
    tr("Sharpen a coarse image with a fine one (fuse)"),
    tr(
        "Sharpens a coarse image, such as a thermal or hyperspectral one, with a fine image of "
        "the same place. Pick the two and run: alignment, no-data and the sensor's blur are "
        "worked out from the images, and the log says what was found."
    ),
    arranged(
        CI,
        MI,
        MI_RESOLUTION.but(advanced=True),
        METHOD.but(advanced=True),
        *CLEANING,
        *TUNING,
        POINTS,
        POINTS_FIELD,
        FILL_GAPS,
        DROP_COVERED,
        *WRITING_RESULTS,
        OUTPUT,
        UNCERTAINTY,
        ANOMALIES.but(advanced=True),
        SOURCES,
        HYBRID,
        REPORT,
    ),
    (*PSF_RESULTS, *REVIEW_RESULTS),
    check_method,
    checks_pair=True,
)


CASCADE = Job(
    "cascade",
    "fusion",
    tr("Sharpen several resolutions in turn (cascade)"),
    tr(
        "Sharpens coarse layers of several pixel sizes, finest first. Each result joins the fine "
        "image for the next level, as for ASTER's 15, 30 and 90 m or Sentinel-2's 10, 20 and 60 m."
    ),
    arranged(
        CI,
        MI.but(
            label=tr("Low-resolution images to sharpen"),
            help=tr("All the coarser layers. They are sorted into levels by pixel size."),
        ),
        METHOD.but(advanced=True),
        *CLEANING,
        *(option for option in TUNING if option is not MODEL),
        POINTS,
        POINTS_FIELD,
        DROP_COVERED,
        *WRITING_RESULTS,
        OUTPUT,
        UNCERTAINTY,
        HYBRID,
        REPORT,
    ),
    REVIEW_RESULTS,
    check_method,
    checks_pair=True,
)


HYPER_METHOD: Option[str] = Option(
    "METHOD",
    Kind.CHOICE,
    tr("Method"),
    tr("sfim stays true to the coarse image, and sscn to the fine one. cnmf unmixes both."),
    default="cnmf",
    choices=("sfim", "sscn", "cnmf"),
    choice_labels={
        "sfim": tr("Keep the coarse image's spectra (sfim)"),
        "sscn": tr("Keep the fine image's values (sscn)"),
        "cnmf": tr("Unmix both images together (cnmf)"),
    },
    advanced=False,
)
UNCOVERED: Option[str] = Option(
    "UNCOVERED",
    Kind.CHOICE,
    tr("Coarse bands that no fine band covers"),
    tr(
        "sharpen gives them the detail of the fine band most like them, and resample gives them "
        "none; cnmf sharpens them in either case. nodata leaves them empty."
    ),
    default="sharpen",
    choices=("sharpen", "resample", "nodata"),
)
ENDMEMBER_COUNT: Option[int] = Option(
    "ENDMEMBERS",
    Kind.INTEGER,
    tr("Number of endmembers"),
    tr("For cnmf."),
    default=30,
    limits=(2, 60),
)


HYPERFUSE = Job(
    "hyperfuse",
    "fusion",
    tr("Sharpen a hyperspectral image with a multispectral one"),
    tr(
        "Sharpens a hyperspectral image with a multispectral one whose bands overlap it, by SFIM, "
        "SSCN or CNMF. The PSF and the spectral response are estimated unless they are given."
    ),
    arranged(
        *PAIR,
        HYPER_METHOD,
        RESPONSE,
        EPSILON,
        UNCOVERED,
        ENDMEMBER_COUNT,
        *SENSOR,
        *CLEANING,
        *WRITING_RESULTS,
        OUTPUT,
    ),
    check=check_method,
    checks_pair=True,
    needs_parallel_grids=True,
)
