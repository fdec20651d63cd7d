"""The jobs that measure how good a result is."""

from __future__ import annotations

from collections.abc import Mapping
from math import prod
from pathlib import Path
from typing import Any

from ...i18n import tr
from ...inputs import Layer
from ...pipeline.settings import USUAL_CLASSES
from ...runtime.job import Job, Result
from ...runtime.machine import MACHINE, WRITING
from ...runtime.option import Kind, Option
from ..calibration.options import RESPONSE
from ..options import method
from ..options.arrangement import arranged
from ..options.shared import (
    BANDS,
    CI,
    CLEANING,
    EXTENT,
    FILL,
    HELPS,
    INPUT,
    MASK,
    MI,
    MI_RESOLUTION,
    OUTPUT,
    PAIR,
    REPORT,
    SEED,
    VERDICT,
    extra_output,
)

MOST_TRIALS = 300

RATIO: Option[float] = Option(
    "RATIO",
    Kind.NUMBER,
    tr("Ratio of pixel sizes"),
    tr("How many times larger the new pixels are."),
    default=4,
    limits=(1, 200),
    advanced=False,
)
SIMULATED_PSF: Option[str] = method.PSF.but(
    help=tr("box averages over the pixel's exact footprint."),
    default="gaussian",
    choices=("box", "gaussian"),
    advanced=False,
)
SIMULATED_WIDTH: Option[float | None] = method.PSF_WIDTH.but(
    kind=Kind.NUMBER,
    help=tr("2 sigma, in the new pixels. If empty, 1; or no blur at a ratio of 1."),
    advanced=False,
)
SIMULATED_SHIFT: Option[list[float] | None] = method.SHIFT.but(
    help=tr("How far east and north of their stated place the new pixels look, such as 0.3,-0.1.")
)
SIMULATED_RESPONSE: Option[Path | None] = RESPONSE.but(
    label=tr("Spectral response"),
    help=tr("A CSV of response curves; each becomes a band. If empty, the bands stay."),
)
ADDED_NOISE: Option[float] = Option(
    "NOISE",
    Kind.NUMBER,
    tr("Noise"),
    tr("Gaussian, as a share of each band's standard deviation."),
    default=0,
    limits=(0, 10),
    advanced=False,
)
REFERENCE: Option[list[Layer] | None] = INPUT.but(
    id="REFERENCE",
    label=tr("Reference"),
    help=tr("The right answer, with the same bands."),
    required=False,
)
ERGAS_RATIO: Option[float | None] = RATIO.but(
    help=tr("For ERGAS. If empty, from the coarse image or the result's metadata."),
    default=None,
    advanced=True,
)
TABLE: Option[Path | None] = extra_output(
    "OUTPUT", Kind.FILE_OUT, tr("Table"), tr("All the figures, as CSV."), "csv"
).but(suggested=True)
COMPARED: Option[list[str]] = Option(
    "METHODS",
    Kind.CHOICES,
    tr("Methods"),
    tr("Cubic resampling is always ranked beside them."),
    default=("adaptive", "constrained", "unconstrained", "soft"),
    choices=method.METHOD.choices,
    choice_labels=method.METHOD.choice_labels,
    advanced=False,
)


def _range_of(option: Option[object], id: str) -> Option[Any]:
    return option.but(
        id=id,
        kind=Kind.NUMBERS,
        help=tr("One value, or several to try, separated by commas."),
        default=str(option.default),
        whole=option.kind is Kind.INTEGER,
    )


CLASS_COUNTS: Option[list[int]] = _range_of(
    method.CLASSES.but(default=USUAL_CLASSES), "CLASS_COUNTS"
)
WINDOWS: Option[list[int]] = _range_of(method.WINDOW, "WINDOWS")
ALPHAS: Option[list[float]] = _range_of(method.ALPHA, "ALPHAS")
NOISE_LEVELS: Option[list[float] | None] = Option(
    "NOISE_LEVELS",
    Kind.NUMBERS,
    tr("Added noise"),
    tr("Shares of each band's standard deviation to try, such as 0.1,0.2."),
    limits=(0, 10),
    most=20,
)
SHIFTS: Option[list[float] | None] = NOISE_LEVELS.but(
    id="SHIFTS",
    label=tr("Added shift"),
    help=tr("Coarse pixels along both axes to try, such as 0.1,0.3."),
    limits=(0, 2),
)
PSF_ERRORS: Option[list[float] | None] = NOISE_LEVELS.but(
    id="PSF_ERRORS",
    label=tr("Error in the PSF's width"),
    help=tr("Shares of the true width to try, such as -0.2,0.2."),
    limits=(-0.8, 1),
)


def check_assess(values: Mapping[str, Any]) -> None:
    method.check_method(values)
    if not any(values[option.id] for option in (REFERENCE, MI, CI)):
        raise REFERENCE.error(
            tr("there is nothing to compare with; give a reference or the coarse image")
        )


def check_compare(values: Mapping[str, Any]) -> None:
    method.check_method(values)
    count = prod(
        len(set(values[option.id])) for option in (COMPARED, CLASS_COUNTS, WINDOWS, ALPHAS)
    )
    if count > MOST_TRIALS:
        raise COMPARED.error(
            tr("that makes {count} trials, and the limit is {limit}; try fewer values").format(
                count=count, limit=MOST_TRIALS
            )
        )


SIMULATE = Job(
    "simulate",
    "quality",
    tr("Simulate a coarser sensor"),
    tr(
        "Degrades an image by pixel size, PSF, spectral response, noise and shift, to make a "
        "test with a known answer."
    ),
    (
        INPUT,
        RATIO,
        SIMULATED_PSF,
        SIMULATED_WIDTH,
        SIMULATED_RESPONSE,
        ADDED_NOISE,
        SIMULATED_SHIFT,
        SEED,
        BANDS,
        MASK,
        *FILL,
        EXTENT,
        *WRITING,
        OUTPUT.but(label=tr("Simulated image"), help=tr("Only whole pixels are kept.")),
        REPORT,
    ),
    check=method.check_method,
)


ASSESS = Job(
    "assess",
    "quality",
    tr("Score a result against a reference"),
    tr(
        "Measures a fused image against a reference. Without one, it checks that the result "
        "agrees with the coarse image, and with the fine one where their bands overlap."
    ),
    (
        INPUT.but(label=tr("Fused image")),
        REFERENCE,
        MI.but(required=False, help=tr("The result is degraded to it, and compared.")),
        CI.but(required=False, help=tr("Compared in the bands that the result covers.")),
        MI_RESOLUTION.but(advanced=True),
        ERGAS_RATIO,
        method.PSF.but(help=tr("auto is the PSF that the result was made with, or else box.")),
        method.PSF_WIDTH.but(
            help=tr("2 sigma, in coarse pixels: one, or one a band. If empty, 1.")
        ),
        RESPONSE.but(
            advanced=True,
            help=tr("A CSV of response curves. If empty, from the bands' wavelengths."),
        ),
        BANDS.but(label=tr("Bands of the result and the reference")),
        *CLEANING,
        *MACHINE,
        TABLE,
        REPORT.but(suggested=True),
    ),
    (
        Result("RMSE", tr("Root-mean-square error")),
        Result("BIAS", tr("Bias")),
        Result("CORRELATION", tr("Correlation")),
        Result("SAM", tr("Spectral angle, in degrees")),
        Result("ERGAS", "ERGAS"),
        Result("SSIM", tr("Structural similarity")),
        Result("Q", tr("Quality index Q")),
        Result("MI_RMSE", tr("RMSE against the coarse image")),
        Result("MI_BIAS", tr("Bias against the coarse image")),
        Result("MI_CORRELATION", tr("Correlation with the coarse image")),
        Result("CI_RMSE", tr("RMSE against the fine image")),
        Result("CI_BIAS", tr("Bias against the fine image")),
        Result("CI_CORRELATION", tr("Correlation with the fine image")),
    ),
    check_assess,
)


COMPARE = Job(
    "compare",
    "quality",
    tr("Find the best method for a pair"),
    tr(
        "Finds out what works on your own pair. Both images are made coarser and fused, and the "
        "results are ranked against the original coarse image (Wald's protocol)."
    ),
    arranged(
        *PAIR,
        COMPARED,
        CLASS_COUNTS,
        WINDOWS,
        ALPHAS,
        NOISE_LEVELS,
        SHIFTS,
        PSF_ERRORS,
        method.PSF,
        method.ONE_PSF_WIDTH,
        method.LOWER,
        method.UPPER,
        SEED,
        *CLEANING,
        *MACHINE,
        TABLE,
        REPORT.but(suggested=True),
    ),
    (
        Result("BEST_METHOD", tr("Best method"), is_text=True),
        Result("BEST_CLASSES", tr("Its number of classes")),
        Result("BEST_WINDOW", tr("Its window size")),
        Result("BEST_ALPHA", tr("Its alpha")),
        Result("BEST_RMSE", tr("Its RMSE")),
        Result("CUBIC_RMSE", tr("RMSE of cubic resampling")),
        HELPS,
        VERDICT,
    ),
    check_compare,
    checks_pair=True,
)
