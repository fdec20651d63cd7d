"""The method table: each method's classes and its solver, and all that follows from those.

Other code reads these properties, and never asks for a method by name. `sharpening/sharpen.py` and
`steps/solvers.py` list each solver's code. QGIS loads this at start-up, so it needs no numpy.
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


class Solver:
    """What finds the result. Those of stages 3 and 4 take any classes."""

    summary = ""
    """For a report's paragraph of method."""
    ignores: tuple[str, ...] = ()
    """The options that have no effect on it."""
    keeps_range = False
    """Whether its result is held within the range of the quantity."""
    sharpens_change = False
    """Whether a time series gives sudden change, such as a flood, sharp edges."""
    needs_fine_image = False
    """Whether stage 3 needs the ratio, the PSF and the classes' texture, besides their shares."""
    allows_negative = True
    """Whether its result can be below 0, as a change between dates must."""


@dataclass(frozen=True)
class RegressionKriging(Solver):
    """A cross-validated regression on high-pass filtered data, and kriging of its residual."""

    summary = tr(
        "Following the multisensor multiresolution technique (Zhukov et al., 1999), {predictors} "
        "of the fine image were related to the coarse image's detail by a robust, cross-validated "
        "regression, refined in moving windows of {window} x {window} coarse pixels. The predicted "
        "detail was applied at the fine resolution, and the remainder was spread by area-to-point "
        "kriging."
    )
    ignores = ("GCV",)
    keeps_range = True
    sharpens_change = True
    needs_fine_image = True


class Preset(Enum):
    """The signals that a window is drawn toward."""

    MEDIAN = auto()
    """Zhukov's median predictor."""
    PUREST = auto()
    """Amorós's mean of the MI pixels that hold most of each class."""


@dataclass(frozen=True)
class MovingWindows(Solver):
    """Zhukov's equation 3, a ridge toward the preset signals in each window, and equation 4."""

    preset: Preset = Preset.MEDIAN
    preset_only: bool = False
    """The preset signals, with no unmixing."""
    constrained: bool = False
    """The window's centre pixel is reproduced exactly."""
    weighted: bool = False
    """With Alidoost's weights for similar and near pixels."""
    bounded: bool = False
    """Within the user's bounds, with 0 as the lower one if there is none."""
    allows_negative: bool = True
    ignores: tuple[str, ...] = ("NOISE", "SMOOTHING", "GAIN")

    summary = tr(
        "Following the multisensor multiresolution technique (Zhukov et al., 1999), the values of "
        "{predictors} of the fine image were found in moving windows of {window} x {window} coarse "
        "pixels by the “{name}” method ({author}), and assigned to the fine pixels."
    )


@dataclass(frozen=True)
class Modulation(Solver):
    """Each MI band times the ratio of a CI band to its coarse counterpart."""

    simulated: bool
    """That counterpart is made from the MI's bands (SSCN), and not from the CI (SFIM)."""

    summary = tr(
        "Each coarse band was multiplied by the ratio of a fine band to its coarse counterpart, by "
        "the “{name}” method (Yokoya et al., 2013)."
    )


@dataclass(frozen=True)
class CoupledUnmixing(Solver):
    """Endmembers from the MI and abundances from the CI, refined in turn."""

    summary = tr(
        "The two images were unmixed together by coupled non-negative matrix factorisation "
        "(Yokoya et al., 2013)."
    )


@dataclass(frozen=True)
class Method:
    """A name for a solver, with the classes that it gets unless the user chooses others."""

    name: str
    paper: Paper | None
    classify: Classing
    solver: Solver
    label: str
    """What it is, for a dialog."""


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

YOKOYA = Paper(
    "Yokoya",
    "Yokoya, N., Mayumi, N. and Iwasaki, A. (2013). Cross-calibration for data fusion of "
    "EO-1/Hyperion and Terra/ASTER. doi:10.1109/JSTARS.2012.2208449",
)

FEATURES, HARD = Classing("features", "isodata"), Classing("hard", "isodata")
METHODS = {
    method.name: method
    for method in (
        Method(
            "adaptive",
            None,
            FEATURES,
            RegressionKriging(),
            tr("Recommended: tunes itself to the scene"),
        ),
        Method(
            "constrained",
            ZHUKOV,
            HARD,
            MovingWindows(constrained=True),
            tr("Zhukov: classes, keeping each coarse pixel's value"),
        ),
        Method(
            "unconstrained", ZHUKOV, HARD, MovingWindows(), tr("Zhukov: classes, by least squares")
        ),
        Method(
            "median",
            ZHUKOV,
            HARD,
            MovingWindows(preset_only=True, ignores=(*MovingWindows.ignores, "ALPHA", "GCV")),
            tr("Zhukov: each class's local median, no unmixing"),
        ),
        Method(
            "soft",
            AMOROS,
            Classing("memberships", "som"),
            MovingWindows(Preset.PUREST),
            tr("Amorós: soft classes"),
        ),
        Method(
            "weighted",
            ALIDOOST,
            Classing("memberships", "fuzzy"),
            MovingWindows(weighted=True, bounded=True),
            tr("Alidoost: fuzzy classes, weighted to near pixels"),
        ),
        Method(
            "nonnegative",
            MEZNED,
            HARD,
            MovingWindows(bounded=True, allows_negative=False),
            tr("Mezned: classes, never below zero"),
        ),
    )
}
# These need bands that overlap. Their classes serve only the verdict and the standard error.
SPECTRAL_METHODS = {
    name: Method(name, YOKOYA, FEATURES, solver, label)
    for name, solver, label in (
        ("sfim", Modulation(simulated=False), tr("Keep the coarse image's spectra")),
        ("sscn", Modulation(simulated=True), tr("Keep the fine image's values")),
        ("cnmf", CoupledUnmixing(), tr("Unmix both images together")),
    )
}
ALL_METHODS = {**METHODS, **SPECTRAL_METHODS}
DEFAULT_METHOD, LEAST_SQUARES = METHODS["adaptive"], METHODS["unconstrained"]
PUBLISHED = tuple(method.name for method in METHODS.values() if method.paper)
