"""What each stage can be told. The options of the same names take their defaults from here.

QGIS loads this at start-up, so it needs no numpy.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Callable

from .methods import DEFAULT_METHOD, Method

if TYPE_CHECKING:
    from ..core.window import Array
    from ..image.grid import Grid
    from ..image.image import Image
    from .records import ClassifierModel
    from .saved_fit import SavedFit

USUAL_CLASSES, MOST_CLASSES = 16, 255
PSF_WIDTH_RANGE = (0.1, 5)


@dataclass(frozen=True)
class Training:
    """Examples for the random forest."""

    name: str
    areas: Mapping[str, Callable[[Grid], Image]]
    """For each class, an image on a given grid that is 1 on its examples and NaN elsewhere."""


@dataclass(frozen=True)
class ClassifySettings:
    """Stage 1. A type or classifier of auto is the method's; with no method, hard ISODATA."""

    classes: int | None = None
    """If it is open, the usual number, or fewer for a large pair that needs no more."""
    type: str = "auto"
    classifier: str = "auto"
    fuzziness: float = 1.5
    texture: bool = False
    clean: bool = False
    seed: int = 0
    model: ClassifierModel | None = None
    training: Training | None = None


@dataclass(frozen=True)
class PsfSettings:
    """Stage 2. Lengths are in MI pixels, and what is None is estimated."""

    shape: str = "auto"
    widths: Sequence[float] | None = None
    """2 sigma: one, or one for each MI band."""
    shift: Sequence[float] | None = None
    """East and north."""
    high_pass: float | None = None
    """The sigma of the local mean that the fit leaves out, if not the usual one."""


@dataclass(frozen=True)
class UnmixSettings:
    """Stage 3, and through its record stage 4. Bounds and noise are in the MI's units."""

    window: int = 5
    alpha: float = 0.5
    gcv: bool = False
    balance: str = "auto"
    mixing: str = "linear"
    lower: float | None = None
    upper: float | None = None
    natural_range: bool = True
    """Where no bound is given, the adaptive result keeps to its quantity's own."""
    noise: Sequence[float] | None = None
    smoothing: float | None = None
    """Sigma, in CI pixels."""
    gain: float | None = None
    with_class_signals: bool = False
    with_class_errors: bool = False
    """Stage 4 needs neither from the default solver, nor the errors from any."""


@dataclass(frozen=True)
class SpectralSettings:
    """SFIM, SSCN and CNMF."""

    nominal: Callable[[Image, Image], Array | None] | None = None
    """Gives the (CI bands, MI bands) response that the sensors' curves or wavelengths imply."""
    epsilon: float = 0.2
    uncovered: str = "sharpen"
    endmembers: int = 30


@dataclass(frozen=True)
class FusionSettings:
    """All that a sharpening can be told."""

    method: Method = DEFAULT_METHOD
    classify: ClassifySettings = ClassifySettings()
    psf: PsfSettings = PsfSettings()
    unmix: UnmixSettings = UnmixSettings()
    spectral: SpectralSettings = SpectralSettings()
    with_errors: bool = False
    with_anomalies: bool = False
    fill_gaps: bool = False
    fit: SavedFit | None = None
    """If it is given, nothing is fitted."""

    @property
    def classing(self) -> ClassifySettings:
        """Stage 1's, with the method's own choice wherever the user has made none."""
        chosen, usual = self.classify, self.method.classify
        return replace(
            chosen,
            type=usual.type if chosen.type == "auto" else chosen.type,
            classifier=usual.classifier if chosen.classifier == "auto" else chosen.classifier,
        )

    def with_fit(self, fit: SavedFit) -> FusionSettings:
        """With it in place of all that would be fitted."""
        classify = replace(
            self.classify, type=fit.class_type, clean=fit.clean, model=fit.classifier
        )
        solution = fit.groups[0].solution
        unmix = replace(self.unmix, mixing=fit.mixing, window=solution.window, alpha=solution.alpha)
        fitted = replace(self, method=fit.method, classify=classify, unmix=unmix, fit=fit)
        return replace(fitted, psf=PsfSettings())

    def for_bands(self, places: Sequence[int], count: int) -> FusionSettings:
        """With the settings that list all `count` MI bands cut down to those at `places`."""

        def cut(listed: Sequence[float] | None) -> Sequence[float] | None:
            return [listed[i] for i in places] if listed and len(listed) == count else listed

        return replace(
            self,
            psf=replace(self.psf, widths=cut(self.psf.widths)),
            unmix=replace(self.unmix, noise=cut(self.unmix.noise)),
        )
