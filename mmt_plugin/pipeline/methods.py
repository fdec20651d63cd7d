"""Every method, as its choice at each of the four stages.

To add one that recombines these choices, add an entry to `METHODS`. The dialogs, the command line,
the Python API and the reports take it from there. QGIS loads this at start-up: keep numpy out.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from ..i18n import tr


class Paper(NamedTuple):
    """Where a method was published."""

    author: str
    citation: str


class Classing(NamedTuple):
    """Stage 1."""

    type: str
    """hard, memberships, or features: memberships and then the CI's principal components."""
    classifier: str
    """isodata, kmeans, gmm, fuzzy or som."""


class Weighting(Enum):
    """Stage 2: how an MI pixel weighs the CI's pixels, unless the user says."""

    ESTIMATED_PSF = "auto"
    FOOTPRINT = "box"


class Solver(Enum):
    """Stage 3: how a window's signals are found."""

    PRESET_ONLY = auto()
    """The preset signals, with no unmixing."""
    LEAST_SQUARES = auto()
    """Zhukov's equation 3: a ridge toward the preset signals."""
    EXACT_CENTRE = auto()
    """The same, constrained to reproduce the window's centre pixel."""
    WEIGHTED = auto()
    """The same, with Alidoost's weights for similar and near pixels."""
    STEPS = auto()
    """Steps from the preset toward each window's own fit, on high-passed data."""


class Preset(Enum):
    """Stage 3: the signals that a window is drawn toward."""

    MEDIAN = auto()
    """Zhukov's median predictor."""
    PUREST = auto()
    """Amorós's mean of the MI pixels that hold most of each class."""
    SCENE_FIT = auto()
    """A cross-validated fit to the whole scene."""


class Bounds(Enum):
    """Stage 3: the limits that the solver keeps the signals within."""

    NONE = auto()
    GIVEN = auto()
    """The user's, with 0 as the lower one if there is none."""
    NON_NEGATIVE = auto()
    """Likewise, but never below 0."""


class Unmixing(NamedTuple):
    """Stage 3."""

    solver: Solver
    preset: Preset
    bounds: Bounds = Bounds.NONE


class Reconstruction(Enum):
    """Stage 4."""

    CLASS_SIGNALS = auto()
    """Zhukov's equation 4; weighted by the memberships where the classes are soft."""
    BLENDED = auto()
    """Signals are blended between windows into detail, which is balanced with the MI."""


@dataclass(frozen=True)
class Method:
    """A name, and a choice at each stage."""

    name: str
    paper: Paper | None
    classify: Classing
    contributions: Weighting
    unmix: Unmixing
    reconstruct: Reconstruction
    label: str = ""
    """What it is, for a dialog."""

    def __post_init__(self) -> None:
        companions = {self.unmix.preset is Preset.SCENE_FIT, self.self_tuning}
        if companions != {self.reconstruct is Reconstruction.BLENDED}:
            raise ValueError(f"{self.name}: STEPS, SCENE_FIT and BLENDED only work together")

    @property
    def self_tuning(self) -> bool:
        """Whether it fits its own settings to the pair. Only then can it use features."""
        return self.unmix.solver is Solver.STEPS

    @property
    def has_errors(self) -> bool:
        """Whether its result has a standard error."""
        return self.unmix.solver is not Solver.PRESET_ONLY

    @property
    def has_class_errors(self) -> bool:
        """Whether each class signal has a standard error."""
        return self.has_errors and not self.self_tuning

    @property
    def allows_negative(self) -> bool:
        """Whether its result can be below 0, as a change between dates must."""
        return self.unmix.bounds is not Bounds.NON_NEGATIVE


ZHUKOV = Paper(
    "Zhukov",
    "Zhukov, B., Oertel, D., Lanzl, F. and Reinhäckel, G. (1999). Unmixing-based multisensor "
    "multiresolution image fusion. IEEE Transactions on Geoscience and Remote Sensing 37(3), "
    "1212-1226. doi:10.1109/36.763276",
)
AMOROS = Paper(
    "Amorós",
    "Amorós-López, J. et al. (2010). Multi-resolution spatial unmixing for MERIS and Landsat "
    "image fusion. IGARSS, 3672-3675.",
)
ALIDOOST = Paper(
    "Alidoost",
    "Alidoost, F., Mobasheri, M. R. and Abkar, A. A. (2013). Introducing a method for spectral "
    "enrichment of the high spatial resolution images.",
)
MEZNED = Paper(
    "Mezned",
    "Mezned, N. et al. (2009), on mine tailing cartography with hybrid ETM+ and ASTER images. "
    "IntechOpen.",
)

METHODS = {
    method.name: method
    for method in (
        Method(
            "adaptive",
            None,
            classify=Classing("features", "isodata"),
            contributions=Weighting.ESTIMATED_PSF,
            unmix=Unmixing(Solver.STEPS, Preset.SCENE_FIT),
            reconstruct=Reconstruction.BLENDED,
            label=tr("Recommended: tunes itself to the scene"),
        ),
        Method(
            "constrained",
            ZHUKOV,
            classify=Classing("hard", "isodata"),
            contributions=Weighting.ESTIMATED_PSF,
            unmix=Unmixing(Solver.EXACT_CENTRE, Preset.MEDIAN),
            reconstruct=Reconstruction.CLASS_SIGNALS,
            label=tr("Zhukov: classes, keeping each coarse pixel's value"),
        ),
        Method(
            "unconstrained",
            ZHUKOV,
            classify=Classing("hard", "isodata"),
            contributions=Weighting.ESTIMATED_PSF,
            unmix=Unmixing(Solver.LEAST_SQUARES, Preset.MEDIAN),
            reconstruct=Reconstruction.CLASS_SIGNALS,
            label=tr("Zhukov: classes, by least squares"),
        ),
        Method(
            "median",
            ZHUKOV,
            classify=Classing("hard", "isodata"),
            contributions=Weighting.ESTIMATED_PSF,
            unmix=Unmixing(Solver.PRESET_ONLY, Preset.MEDIAN),
            reconstruct=Reconstruction.CLASS_SIGNALS,
            label=tr("Zhukov: each class's local median, no unmixing"),
        ),
        Method(
            "soft",
            AMOROS,
            classify=Classing("memberships", "som"),
            contributions=Weighting.ESTIMATED_PSF,
            unmix=Unmixing(Solver.LEAST_SQUARES, Preset.PUREST),
            reconstruct=Reconstruction.CLASS_SIGNALS,
            label=tr("Amorós: soft classes"),
        ),
        Method(
            "weighted",
            ALIDOOST,
            classify=Classing("memberships", "fuzzy"),
            contributions=Weighting.ESTIMATED_PSF,
            unmix=Unmixing(Solver.WEIGHTED, Preset.MEDIAN, Bounds.GIVEN),
            reconstruct=Reconstruction.CLASS_SIGNALS,
            label=tr("Alidoost: fuzzy classes, weighted to near pixels"),
        ),
        Method(
            "nonnegative",
            MEZNED,
            classify=Classing("hard", "isodata"),
            contributions=Weighting.ESTIMATED_PSF,
            unmix=Unmixing(Solver.LEAST_SQUARES, Preset.MEDIAN, Bounds.NON_NEGATIVE),
            reconstruct=Reconstruction.CLASS_SIGNALS,
            label=tr("Mezned: classes, never below zero"),
        ),
    )
}
DEFAULT_METHOD = METHODS["adaptive"]


def usual_method(class_type: str) -> Method:
    """The method that continues from classes of this type: the first that makes them."""
    return next(method for method in METHODS.values() if method.classify.type == class_type)
