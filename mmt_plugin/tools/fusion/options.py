"""The jobs that go from two images to a fused one in one step."""

from __future__ import annotations

from ...i18n import tr
from ...pipeline.methods import SPECTRAL_METHODS
from ...pipeline.settings import SpectralSettings
from ...runtime.option import Kind, Option
from ..calibration.options import EPSILON, RESPONSE
from ..options import method
from ..options.shared import CI, MI, TERRAIN
from ..options.sharpening import preset

FUSE = preset(
    "fuse",
    "fusion",
    tr("Sharpen a coarse image with a fine one (fuse)"),
    tr(
        "Sharpens a coarse image, such as a thermal or hyperspectral one, with a fine image of "
        "the same place. Pick the two and run: alignment, no-data and the sensor's blur are "
        "worked out from the images, and the log says what was found."
    ),
    checks_pair=True,
)


CASCADE = preset(
    "cascade",
    "fusion",
    tr("Sharpen several resolutions in turn (cascade)"),
    tr(
        "Sharpens coarse layers of several pixel sizes, finest first. Each result joins the fine "
        "image for the next level, as for ASTER's 15, 30 and 90 m or Sentinel-2's 10, 20 and 60 m."
    ),
    (
        CI,
        MI.but(
            label=tr("Low-resolution images to sharpen"),
            help=tr("All the coarser layers. They are sorted into levels by pixel size."),
        ),
    ),
    {"MODEL": "each level classifies other bands"},
    checks_pair=True,
)


HYPER_METHOD: Option[str] = Option(
    "METHOD",
    Kind.CHOICE,
    tr("Method"),
    tr("sfim stays true to the coarse image, and sscn to the fine one. cnmf unmixes both."),
    default="cnmf",
    choices=tuple(SPECTRAL_METHODS),
    choice_labels={m.name: f"{m.label} ({m.name})" for m in SPECTRAL_METHODS.values()},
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
    default=SpectralSettings.uncovered,
    choices=("sharpen", "resample", "nodata"),
)
ENDMEMBER_COUNT: Option[int] = Option(
    "ENDMEMBERS",
    Kind.INTEGER,
    tr("Number of endmembers"),
    tr("For cnmf."),
    default=SpectralSettings.endmembers,
    limits=(2, 60),
)


HYPERFUSE = preset(
    "hyperfuse",
    "fusion",
    tr("Sharpen a hyperspectral image with a multispectral one"),
    tr(
        "Sharpens a hyperspectral image with a multispectral one whose bands overlap it, by SFIM, "
        "SSCN or CNMF. The PSF and the spectral response are estimated unless they are given."
    ),
    (
        CI.but(label=tr("Multispectral image, which supplies the detail")),
        MI.but(label=tr("Hyperspectral image to sharpen")),
        HYPER_METHOD,
        RESPONSE,
        EPSILON,
        UNCOVERED,
        ENDMEMBER_COUNT,
        method.ONE_PSF_WIDTH,
    ),
    {
        " ".join(option.id for option in (*TERRAIN, *method.CLASSIFYING)): (
            "its methods use the fine bands by their spectral response, and no classes"
        ),
        "FIT OUTPUT_FIT": "RESPONSE and PSF_WIDTH state what its methods would fit",
        "CLASSES CLASS_TYPE WINDOW ALPHA GCV MIXING NOISE SMOOTHING GAIN": (
            "its methods have no unmixing of classes"
        ),
    },
    checks_pair=True,
    needs_parallel_grids=True,
)
