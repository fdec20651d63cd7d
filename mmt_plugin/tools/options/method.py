"""Options of the four stages, which the one-step jobs offer too."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...i18n import tr
from ...inputs import Layer, Shapes
from ...pipeline.methods import DEFAULT_METHOD, METHODS
from ...pipeline.settings import MOST_CLASSES, PSF_WIDTH_RANGE, ClassifySettings, UnmixSettings
from ...runtime.job import Result
from ...runtime.option import Kind, Option
from .shared import DEM, SEED, SUN, TERRAIN, extra_output


def _published() -> str:
    names: dict[str, list[str]] = {}
    for method in METHODS.values():
        if method.paper:
            names.setdefault(method.paper.author, []).append(method.name)
    return "; ".join(f"{', '.join(own)} ({author})" for author, own in names.items())


METHOD: Option[str] = Option(
    "METHOD",
    Kind.CHOICE,
    tr("Method"),
    tr("{default} tunes itself and is the most accurate. The published ones are {others}.").format(
        default=DEFAULT_METHOD.name, others=_published()
    ),
    default=DEFAULT_METHOD.name,
    choices=tuple(METHODS),
    choice_labels={m.name: f"{m.label} ({m.name})" for m in METHODS.values() if m.label},
    advanced=False,
)
CLASSES: Option[int | None] = Option(
    "CLASSES",
    Kind.INTEGER,
    tr("Number of classes"),
    tr(
        "How many classes the fine image is divided into. If empty, 16; or fewer, if the default "
        "method does as well with them on a large pair."
    ),
    default=ClassifySettings.classes,
    limits=(2, MOST_CLASSES),
)
CLASSIFIER: Option[str] = Option(
    "CLASSIFIER",
    Kind.CHOICE,
    tr("Classifier"),
    tr(
        "auto is forest if there are training polygons, som for the soft method, fuzzy (c-means) "
        "for the weighted one, and otherwise isodata. kmeans, gmm (Gaussian mixture) and forest "
        "need scikit-learn."
    ),
    default="auto",
    choices=("auto", "isodata", "kmeans", "gmm", "fuzzy", "som", "forest"),
)
CLASS_TYPE: Option[str] = Option(
    "CLASS_TYPE",
    Kind.CHOICE,
    tr("Type of classes"),
    tr(
        "hard is one class a pixel. memberships is one band a class, summing to 1. features adds "
        "the image's principal components to those, and gives the most accurate result."
    ),
    default="hard",
    choices=("hard", "memberships", "features"),
)
METHOD_CLASS_TYPE: Option[str] = CLASS_TYPE.but(
    help=tr(
        "Any method takes any type. auto is features for the default method, and for a published "
        "one what its paper uses."
    ),
    default="auto",
    choices=("auto", *CLASS_TYPE.choices),
)
FUZZINESS: Option[float] = Option(
    "FUZZINESS",
    Kind.NUMBER,
    tr("Fuzziness m"),
    tr("For the fuzzy and som classifiers. Near 1, memberships are almost hard."),
    default=ClassifySettings.fuzziness,
    limits=(1.01, 10),
)
TEXTURE: Option[bool] = Option(
    "TEXTURE",
    Kind.FLAG,
    tr("Classify by texture too"),
    tr("Adds each band's local standard deviation to what is classified."),
    default=False,
)
CLEAN: Option[bool] = Option(
    "CLEAN",
    Kind.FLAG,
    tr("Remove isolated pixels"),
    tr("A pixel whose hard class none of its eight neighbours has takes their commonest."),
    default=False,
)
CLASS_BANDS: Option[list[int] | None] = Option(
    "CLASS_BANDS",
    Kind.BANDS,
    tr("Fine bands that hold class codes"),
    tr(
        "Bands such as land cover, counted across all the fine layers. They are used as classes, "
        "and all others as numbers. If empty, they are detected."
    ),
)
DETECT_CLASSES: Option[bool] = Option(
    "DETECT_CLASSES",
    Kind.FLAG,
    tr("Detect fine bands of class codes"),
    tr("By their palette, attribute table or values. The log names them."),
    default=True,
)
TRAINING: Option[Layer | Shapes | None] = Option(
    "TRAINING",
    Kind.POLYGONS,
    tr("Training polygons"),
    tr("Examples of each class, for the random forest."),
)
TRAINING_FIELD: Option[str | None] = Option(
    "TRAINING_FIELD",
    Kind.FIELD,
    tr("Class field"),
    tr("The field of the training polygons that names their class."),
)
MODEL: Option[Path | None] = Option(
    "MODEL",
    Kind.FILE,
    tr("Saved classifier"),
    tr("Reuse a classifier saved from a scene with the same bands and units, and fit none."),
    extension="json",
)
PSF: Option[str] = Option(
    "PSF",
    Kind.CHOICE,
    tr("Point spread function (PSF)"),
    tr(
        "How a coarse pixel sees the ground. auto estimates shape, width and shift from the pair. "
        "box is the pixel's exact footprint."
    ),
    default="auto",
    choices=("auto", "box", "gaussian"),
)
PSF_WIDTH: Option[list[float] | None] = Option(
    "PSF_WIDTH",
    Kind.NUMBERS,
    tr("Width of a Gaussian PSF"),
    tr(
        "2 sigma, in coarse pixels: one number, or one for each coarse band. If empty, it is "
        "estimated."
    ),
    limits=PSF_WIDTH_RANGE,
)
ONE_PSF_WIDTH: Option[list[float] | None] = PSF_WIDTH.but(
    help=tr("2 sigma, in coarse pixels. If empty, it is estimated."), most=1
)
SHIFT: Option[list[float] | None] = Option(
    "SHIFT",
    Kind.NUMBERS,
    tr("Shift of the coarse image"),
    tr(
        "How far east and north of their stated place the coarse pixels really lie, in coarse "
        "pixels, such as 0.3,-0.1. If empty, it is estimated when the PSF is auto, and else 0."
    ),
    limits=(-5, 5),
)
WINDOW: Option[int] = Option(
    "WINDOW",
    Kind.INTEGER,
    tr("Window size"),
    tr("The side of the moving window, in coarse pixels."),
    default=UnmixSettings.window,
    limits=(3, 31),
    odd=True,
)
ALPHA: Option[float] = Option(
    "ALPHA",
    Kind.NUMBER,
    tr("Regularisation (alpha)"),
    tr("How strongly a window's class signals are held to their preset values."),
    default=UnmixSettings.alpha,
    limits=(0, 1000),
)
GCV: Option[bool] = Option(
    "GCV",
    Kind.FLAG,
    tr("Choose alpha from the data"),
    tr(
        "For the published methods: the alpha whose result is nearest to a cross-validated "
        "regression's. The adaptive method always tunes itself."
    ),
    default=False,
)
BALANCE: Option[str] = Option(
    "BALANCE",
    Kind.CHOICE,
    tr("Balance with the coarse image"),
    tr(
        "lowpass smoothly adds back what the result, seen through the PSF, lacks of the coarse "
        "image. exact also makes the mean over every coarse pixel equal its value. auto is "
        "lowpass less the noise for the adaptive method, and none for the others."
    ),
    default="auto",
    choices=("auto", "lowpass", "exact"),
)
MIXING: Option[str] = Option(
    "MIXING",
    Kind.CHOICE,
    tr("Mixing"),
    tr(
        "radiance mixes an image in kelvin as a sensor does, by Planck's law at each band's "
        "wavelength (11 µm if it has none). The result is in kelvin again."
    ),
    default="linear",
    choices=("linear", "radiance"),
)
LOWER: Option[float | None] = Option(
    "LOWER",
    Kind.NUMBER,
    tr("Lower bound"),
    tr(
        "The least possible value, in the coarse image's units. If empty, the adaptive method "
        "keeps to the quantity's own range, and the weighted and nonnegative methods use 0. Those "
        "two solve within the bounds; other results are clipped."
    ),
)
UPPER: Option[float | None] = Option(
    "UPPER", Kind.NUMBER, tr("Upper bound"), tr("The greatest possible value, likewise.")
)
NOISE: Option[list[float] | None] = Option(
    "NOISE",
    Kind.NUMBERS,
    tr("Noise of the coarse image"),
    tr(
        "For the adaptive method: a standard deviation in the image's units, or one for each "
        "band. If empty, it is estimated."
    ),
    limits=(0, float("inf")),
)
SMOOTHING: Option[float | None] = Option(
    "SMOOTHING",
    Kind.NUMBER,
    tr("Smoothing of the added detail"),
    tr(
        "For the adaptive method: sigma in fine pixels, 0 for the sharpest. If empty, it is chosen."
    ),
    limits=(0, 10),
)
GAIN: Option[float | None] = Option(
    "GAIN",
    Kind.NUMBER,
    tr("Strength of the added detail"),
    tr(
        "For the adaptive method: 1 adds all the fitted detail, 0 none. If empty, it follows how "
        "much the fine image explains."
    ),
    limits=(0, 2),
)
UNCERTAINTY: Option[Path | None] = extra_output(
    "UNCERTAINTY",
    Kind.RASTER_OUT,
    tr("Standard error"),
    tr("How far each pixel and band may be off, in the result's units."),
)

ANOMALIES: Option[Path | None] = extra_output(
    "ANOMALIES",
    Kind.RASTER_OUT,
    tr("Anomalies"),
    tr(
        "How far each place departs from what the fine image explains, in standard errors. Beyond "
        "about 4 either way, look for a fire, a leak, crop stress or a missed cloud."
    ),
)

CLASSIFYING = (
    CLASSIFIER,
    FUZZINESS,
    TEXTURE,
    CLEAN,
    CLASS_BANDS,
    DETECT_CLASSES,
    TRAINING,
    TRAINING_FIELD,
    MODEL,
    SEED,
)
SENSOR = (PSF, PSF_WIDTH, SHIFT)
UNMIXING = (WINDOW, ALPHA, GCV, BALANCE, MIXING, LOWER, UPPER, NOISE, SMOOTHING, GAIN)
TUNING = (*TERRAIN, CLASSES, *UNMIXING, *SENSOR, METHOD_CLASS_TYPE, *CLASSIFYING)


def check_method(values: Mapping[str, Any]) -> None:
    """Refuse contradictions among whichever of these options a job has."""
    lower, upper = values.get(LOWER.id), values.get(UPPER.id)
    if lower is not None and upper is not None and lower >= upper:
        raise UPPER.error(tr("it must be greater than the lower bound"))
    if values.get(PSF.id) == "box" and values.get(PSF_WIDTH.id):
        raise PSF_WIDTH.error(tr("a box PSF has no width; empty it, or choose gaussian"))
    if values.get(SHIFT.id) and len(values[SHIFT.id]) != 2:
        raise SHIFT.error(tr("give two numbers, east and north, such as 0.3,-0.1"))
    sun = values.get(SUN.id)
    if sun and (len(sun) != 2 or abs(sun[0]) > 90):
        raise SUN.error(tr("give two numbers, elevation and then azimuth, such as 26.2,159.5"))
    if sun and not values.get(DEM.id):
        raise DEM.error(tr("SUN needs a DEM; give one, or leave SUN empty"))
    if values.get(CLASSIFIER.id) == "forest" and not values.get(TRAINING.id):
        raise TRAINING.error(tr("the forest classifier needs training polygons"))
    if values.get(TRAINING.id) and values[CLASSIFIER.id] not in ("auto", "forest"):
        raise CLASSIFIER.error(tr("only forest learns from training polygons; choose it or auto"))
    if values.get(TRAINING.id) and not values.get(TRAINING_FIELD.id, True):
        raise TRAINING_FIELD.error(tr("choose the field that names each polygon's class"))
    if values.get(TRAINING.id) and values.get(MODEL.id):
        raise MODEL.error(tr("give a saved classifier or training polygons, not both"))
    method = METHODS.get(values.get(METHOD.id, ""))
    if method and not method.solver.allows_negative and (lower or 0) < 0:
        problem = tr("the {method} method allows no bound below 0; choose weighted")
        raise LOWER.error(problem.format(method=method.name))


PSF_RESULTS = (
    Result("PSF_SHAPE", tr("Shape of the PSF"), is_text=True),
    Result("FOUND_PSF_WIDTH", tr("Width of the PSF (2 sigma, in coarse pixels)")),
    Result("SHIFT_EAST", tr("Shift to the east, in coarse pixels")),
    Result("SHIFT_NORTH", tr("Shift to the north, in coarse pixels")),
)
