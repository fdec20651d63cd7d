"""The jobs that go from two images to a fused one in one step."""

from __future__ import annotations

from ...i18n import tr
from ..job import Job
from ..option import Kind, Option
from .common import CI, CLEANING, MACHINE, MI, MI_RESOLUTION, OUTPUT, extra_output
from .method import METHOD, TUNING, UNCERTAINTY, check_method
from .stages import PSF_RESULTS

HYBRID = extra_output(
    "HYBRID",
    Kind.RASTER_OUT,
    tr("Hybrid image"),
    tr("The fine image's bands and the fused ones together, in order of wavelength."),
)
DROP_COVERED = Option(
    "DROP_COVERED",
    Kind.FLAG,
    tr("Leave covered fine bands out of the hybrid"),
    tr("Drops each fine band whose wavelengths a coarse band also measures."),
    default=False,
)

FUSE = Job(
    "fuse",
    "fusion",
    tr("Fuse (sharpen a coarse image)"),
    tr(
        "Sharpens a coarse image, such as a thermal or hyperspectral one, with a fine image of "
        "the same place. Pick the two and run: alignment, no-data and the sensor's blur are "
        "worked out from the images, and the log says what was found."
    ),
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
        HYBRID,
    ),
    PSF_RESULTS,
    check_method,
)
