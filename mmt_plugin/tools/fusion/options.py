"""The jobs that go from two images to a fused one in one step."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from ...i18n import tr
from ...runtime.job import Job
from ...runtime.machine import MACHINE
from ...runtime.option import Kind, Option
from ..common.method_options import (
    ANOMALIES,
    METHOD,
    MODEL,
    PSF_RESULTS,
    TUNING,
    UNCERTAINTY,
    check_method,
)
from ..common.options import (
    CI,
    CLEANING,
    MI,
    MI_RESOLUTION,
    OUTPUT,
    REPORT,
    extra_output,
    inspect_pair,
)

if TYPE_CHECKING:
    from ...runtime.run import Run


HYBRID: Option[Path | None] = extra_output(
    "HYBRID",
    Kind.RASTER_OUT,
    tr("Hybrid image"),
    tr("The fine image's bands and the fused ones together, in order of wavelength."),
)
DROP_COVERED: Option[bool] = Option(
    "DROP_COVERED",
    Kind.FLAG,
    tr("Leave covered fine bands out of the hybrid"),
    tr("Drops each fine band whose wavelengths a coarse band also measures."),
    default=False,
)


def _fuse(run: Run) -> Mapping[str, object]:
    from .fuse import execute

    return execute(run)


FUSE = Job(
    "fuse",
    "fusion",
    tr("Fuse (sharpen a coarse image)"),
    tr(
        "Sharpens a coarse image, such as a thermal or hyperspectral one, with a fine image of "
        "the same place. Pick the two and run: alignment, no-data and the sensor's blur are "
        "worked out from the images, and the log says what was found."
    ),
    _fuse,
    (
        CI,
        MI,
        MI_RESOLUTION,
        METHOD,
        *CLEANING,
        *TUNING,
        DROP_COVERED,
        *MACHINE,
        OUTPUT,
        UNCERTAINTY,
        ANOMALIES,
        HYBRID,
        REPORT,
    ),
    PSF_RESULTS,
    check_method,
    inspect=inspect_pair,
)


def _cascade(run: Run) -> None:
    from .cascade import execute

    execute(run)


CASCADE = Job(
    "cascade",
    "fusion",
    tr("Cascade over several resolutions"),
    tr(
        "Sharpens coarse layers of several pixel sizes, finest first. Each result joins the fine "
        "image for the next level, as for ASTER's 15, 30 and 90 m or Sentinel-2's 10, 20 and 60 m."
    ),
    _cascade,
    (
        CI,
        MI.but(
            label=tr("Coarse images (MI)"),
            help=tr("All the coarser layers. They are sorted into levels by pixel size."),
        ),
        METHOD,
        *CLEANING,
        *(option for option in TUNING if option is not MODEL),
        DROP_COVERED,
        *MACHINE,
        OUTPUT,
        HYBRID,
        REPORT,
    ),
    check=check_method,
    inspect=inspect_pair,
)
