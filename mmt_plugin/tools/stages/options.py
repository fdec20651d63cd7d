"""The four stages, each as a job of its own."""

from __future__ import annotations

from pathlib import Path

from ...i18n import tr
from ...inputs import Layer
from ...pipeline.methods import METHODS
from ...runtime.job import Job
from ...runtime.machine import NUMBER_TYPE, WRITING
from ...runtime.option import Kind, Option
from ..options import method, shared
from ..options.method import PSF_RESULTS, check_method
from ..options.shared import CI, MI, OUTPUT, extra_output
from ..options.sharpening import FINISHING, preset

CLASS_MAP: Option[Layer] = Option(
    "CLASS_MAP",
    Kind.RASTER,
    tr("Classes"),
    tr("The output of stage 1, or your own map of whole-number codes, such as land cover."),
    required=True,
    advanced=False,
)
CONTRIBUTIONS: Option[Layer] = CLASS_MAP.but(
    id="CONTRIBUTIONS", label=tr("Contributions"), help=tr("The output of stage 2.")
)
SIGNALS: Option[Layer] = CLASS_MAP.but(
    id="SIGNALS", label=tr("Class signals"), help=tr("The output of stage 3.")
)
OUTPUT_MODEL: Option[Path | None] = extra_output(
    "OUTPUT_MODEL",
    Kind.FILE_OUT,
    tr("Classifier to reuse"),
    tr("The fitted classifier as JSON. Any but the forest can be saved."),
    "json",
)
ERRORS: Option[Path | None] = extra_output(
    "ERRORS",
    Kind.RASTER_OUT,
    tr("Standard errors of the class signals"),
    tr("One band for each class and coarse band. Not for features, nor for the median method."),
)
STORE_ERRORS: Option[bool] = Option(
    "STORE_ERRORS",
    Kind.FLAG,
    tr("Keep standard errors with the signals"),
    tr("Adds those of the class signals as further bands. Stage 4 does not need them."),
    default=False,
)
# Kept with the contributions, so that stage 3 reads the same MI without being told.
READING = (shared.MI_BANDS, shared.MI_RESOLUTION, *shared.FILL)


CLASSIFY = Job(
    "classify",
    "stages",
    tr("Stage 1: divide the fine image into classes"),
    tr(
        "Divides the fine image into spectral classes. The classifier is fitted on a seeded "
        "sample spread over the scene. Any type of classes suits any method in stage 3."
    ),
    (
        CI,
        method.CLASSES.but(advanced=False),
        method.CLASS_TYPE.but(advanced=False),
        *method.CLASSIFYING,
        *shared.TERRAIN,
        MI.but(
            required=False,
            advanced=True,
            help=tr("If given, only the ground that it covers is classified, as in mmt:fuse."),
        ),
        shared.MI_RESOLUTION.but(advanced=True),
        *shared.CLEANING,
        *WRITING,
        OUTPUT.but(label=tr("Classes"), help=tr("Hard classes have a colour table.")),
        OUTPUT_MODEL,
    ),
    check=check_method,
)


CONTRIBUTE = Job(
    "contributions",
    "stages",
    tr("Stage 2: find each class's share of each coarse pixel"),
    tr(
        "Finds how much each class contributes to each coarse pixel, through the coarse sensor's "
        "point spread function. The grids may have any ratio and offset."
    ),
    (
        CLASS_MAP,
        MI,
        shared.MI_RESOLUTION,
        *(option.but(advanced=option is method.SHIFT) for option in method.SENSOR),
        shared.MI_BANDS,
        shared.MASK,
        *shared.FILL,
        *WRITING,
        OUTPUT.but(
            label=tr("Contributions"),
            help=tr("One band a class on the coarse grid, and one such set for each PSF width."),
        ),
    ),
    PSF_RESULTS,
    check_method,
)


UNMIX = Job(
    "unmix",
    "stages",
    tr("Stage 3: find each class's coarse values (unmix)"),
    tr(
        "Solves for each class's signal in a moving window. The coarse image is read with the "
        "settings that the contributions were made with."
    ),
    (
        CONTRIBUTIONS,
        MI,
        method.METHOD.but(
            help=tr(
                "auto is adaptive, the most accurate on any classes. The others are the published "
                "methods: see mmt:fuse."
            ),
            default="auto",
            choices=("auto", *METHODS),
        ),
        *(option.but(advanced=option not in method.UNMIXING[:2]) for option in method.UNMIXING),
        STORE_ERRORS,
        *WRITING,
        OUTPUT.but(
            label=tr("Class signals"),
            help=tr("One band for each class and coarse band, then what stage 4 needs."),
        ),
        ERRORS,
    ),
    check=check_method,
)


RECONSTRUCT = preset(
    "reconstruct",
    "stages",
    tr("Stage 4: build the sharpened image"),
    tr(
        "Gives every fine pixel the signal of its class, balances the result as stage 3 asked, and "
        "says whether sharpening helped."
    ),
    (
        CLASS_MAP,
        SIGNALS,
        NUMBER_TYPE.but(
            choices=("float32", "int16"),
            help=tr("int16 is compressed, with its scale and offset in the file."),
        ),
        method.UNCERTAINTY.but(suggested=True),
        method.ANOMALIES,
    ),
    {
        "HYBRID DROP_COVERED SOURCES": "it has the classes, and not the fine image",
        "OUTPUT_COARSE": "the signals end with the coarse image",
    },
    offers=FINISHING,
)
