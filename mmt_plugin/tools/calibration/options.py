"""The jobs of cross-calibration (Yokoya et al. 2013)."""

from __future__ import annotations

from pathlib import Path

from ...i18n import tr
from ...pipeline.settings import SpectralSettings
from ...runtime.job import Job, Result
from ...runtime.machine import MACHINE, WRITING
from ...runtime.option import Kind, Option
from ..options.method import ONE_PSF_WIDTH, PSF, PSF_RESULTS, SHIFT, check_method
from ..options.shared import CLEANING, OUTPUT, PAIR, extra_output

TRANSFORM: Option[str] = Option(
    "TRANSFORM",
    Kind.CHOICE,
    tr("Model"),
    tr(
        "shift changes only the georeference. affine and local resample the image; local follows "
        "the tie points, and the affine fit where there are none."
    ),
    default="shift",
    choices=("shift", "affine", "local"),
    advanced=False,
)
MAX_SHIFT: Option[int] = Option(
    "MAX_SHIFT",
    Kind.INTEGER,
    tr("Largest shift, in coarse pixels"),
    tr("How far to search."),
    default=4,
    limits=(1, 12),
    advanced=False,
)
TEMPLATE: Option[int | None] = Option(
    "TEMPLATE",
    Kind.INTEGER,
    tr("Template size, in coarse pixels"),
    tr("If empty, 7 to 15, by the image's size."),
    limits=(5, 31),
)
TIE_COUNT: Option[int] = Option(
    "TIE_COUNT",
    Kind.INTEGER,
    tr("Number of tie points"),
    tr("About how many to try, on a lattice. A small image gets fewer."),
    default=200,
    limits=(9, 1000),
)
TIE_POINTS: Option[Path | None] = extra_output(
    "TIE_POINTS",
    Kind.VECTOR_OUT,
    tr("Tie points"),
    tr(
        "Each with its measured and fitted shift and its residual in coarse pixels, its "
        "correlation, and whether it was used."
    ),
)
ESTIMATOR: Option[str] = Option(
    "METHOD",
    Kind.CHOICE,
    tr("Method"),
    tr(
        "gradient correlates the edges of overlapping bands. model fits the coarse bands from the "
        "fine image's classes. auto is gradient wherever bands overlap."
    ),
    default="auto",
    choices=("auto", "gradient", "model"),
    advanced=False,
)
RESPONSE: Option[Path | None] = Option(
    "RESPONSE",
    Kind.FILE,
    tr("Spectral response of the fine sensor"),
    tr(
        "A CSV of response curves, or a matrix from Estimate spectral response. If empty, it "
        "comes from the bands' wavelengths, or else from the data alone."
    ),
    advanced=False,
    extension="csv",
)
EPSILON: Option[float] = Option(
    "EPSILON",
    Kind.NUMBER,
    tr("Freedom of the response (epsilon)"),
    tr("Each weight may move by this share of its nominal value. 0 keeps them all."),
    default=SpectralSettings.epsilon,
    limits=(0, 1),
)
PLOT: Option[Path | None] = extra_output(
    "PLOT", Kind.FILE_OUT, tr("Plot"), tr("The fitted and the nominal response."), "html"
).but(suggested=True)
SENSOR = (PSF, ONE_PSF_WIDTH, SHIFT)


COREGISTER = Job(
    "coregister",
    "preparation",
    tr("Line up a coarse image with a fine one (co-register)"),
    tr(
        "Lines the coarse image up with the fine one by template matching, also between unlike "
        "bands such as thermal and reflective. It refuses if the matches are too poor."
    ),
    (
        *PAIR,
        TRANSFORM,
        MAX_SHIFT,
        TEMPLATE,
        TIE_COUNT,
        *CLEANING,
        *WRITING,
        OUTPUT.but(label=tr("Corrected coarse image"), help=tr("All its bands, as Float32.")),
        TIE_POINTS,
    ),
    (
        *PSF_RESULTS[2:],
        Result("RESIDUAL", tr("RMS residual, in coarse pixels")),
        Result("POINTS_USED", tr("Tie points used")),
    ),
    checks_pair=True,
    needs_parallel_grids=True,
    needs_map=True,
)


ESTIMATE_PSF = Job(
    "estimatepsf",
    "preparation",
    tr("Measure a coarse sensor's blur (PSF)"),
    tr("Finds the width of the coarse sensor's Gaussian point spread function, for each band."),
    (
        *PAIR,
        ESTIMATOR,
        RESPONSE.but(advanced=True),
        *CLEANING,
        *MACHINE,
        extra_output(
            "OUTPUT",
            Kind.FILE_OUT,
            tr("Widths"),
            tr("A table with a row for each coarse band."),
            "csv",
        ),
    ),
    (
        Result("PSF_WIDTH", tr("Width of the PSF (2 sigma, in coarse pixels)")),
        Result("PSF_WIDTHS", tr("Width for each band"), is_text=True),
        *PSF_RESULTS[2:],
    ),
    checks_pair=True,
)


ESTIMATE_RESPONSE = Job(
    "estimateresponse",
    "preparation",
    tr("Relate two sensors' bands (spectral response)"),
    tr(
        "Finds how each fine band weighs the coarse bands. It starts from their overlap, matches "
        "histograms, and refits within bounds."
    ),
    (
        *PAIR,
        RESPONSE,
        EPSILON.but(advanced=False),
        *SENSOR,
        *CLEANING,
        *MACHINE,
        OUTPUT.but(
            kind=Kind.FILE_OUT,
            label=tr("Response matrix"),
            help=tr("A row for each coarse band, and a column for each fine one."),
            extension="csv",
        ),
        PLOT,
    ),
    (Result("NOMINAL_COST", tr("Nominal cost")), Result("FITTED_COST", tr("Fitted cost"))),
    check_method,
    checks_pair=True,
)
