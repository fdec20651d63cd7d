"""What each stage returns: images, and a record of how they were made.

`mmt:fuse` hands these on in memory, and the stage tools store them, which is why the two agree.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from itertools import accumulate
from typing import Any, Literal

import numpy as np

from ..core.adaptive.model import AdaptiveModel
from ..core.classes.classifier import Classifier
from ..core.components import Projection
from ..core.constants import SPECTRAL_SLOPE
from ..core.psf.model import Psf
from ..core.window import Array, Window
from ..image.band import Band
from ..image.grid import Grid, ratio_of
from ..image.image import Image, interleaved
from .methods import Method
from .ranges import Range

Section = Literal["signals", "errors", "coefficients", "baselines", "measured", "misfit", "anomaly"]
Layout = Mapping[Section, Sequence[int]]


@dataclass(frozen=True)
class ClassifierModel:
    """A fitted classifier, with the preparation of its input."""

    band_count: int
    bands: list[int]
    """The bands in use, from 0."""
    texture: bool
    projection: Projection
    classifier: Classifier
    names: list[str]
    codes: list[list[int]] = field(default_factory=list)
    """For each band in use, its class codes; none for a number."""
    others: list[ClassifierModel] = field(default_factory=list)
    """For features: one more for each family of layers that is unrelated to this one."""


@dataclass(frozen=True)
class Family:
    """Features that come from a group of related CI layers."""

    count: int
    layers: list[str]
    mixes: list[list[float]]
    """(layers, count): each layer as a mix of the features."""


@dataclass(frozen=True)
class ClassesRecord:
    """What the bands or codes of an image of classes mean."""

    type: str
    names: list[str]
    identity: str
    """Tells these classes from any others. Of a map, a second word stands for their places."""
    codes: list[int] | None = None
    centres: list[list[float]] | None = None
    """(K, D) places of the classes among the CI's components."""
    roughness: list[list[float]] | None = None
    """(F, F) covariance of the features' finest detail."""
    window: Window | None = None
    """The part of a stored raster that was classified; the rest is padding."""
    families: list[Family] | None = None
    mask: list[str] | None = None
    """Of a stored raster: where the user hid the ground, packed."""
    mostly_uniform: bool = False
    """Whether most of the CI is as even as open sea, so that fits must look for the rest."""
    slopes: list[float] | None = None
    """Of features: the spectral slopes of the CI's components, which tell how sharp it is."""

    @property
    def count(self) -> int:
        """How many classes there are. Among features, their memberships come first."""
        return len(self.codes or self.names)

    def same_as(self, stored: ClassesRecord) -> bool:
        """Rasters before version 4 have only the identity's first word."""
        return stored.identity in (self.identity, self.identity.partition(" ")[0])

    @property
    def has_components(self) -> bool:
        """Whether these are features, which hold more than shares of classes."""
        return self.type == "features"

    @property
    def spans(self) -> list[range]:
        """The features of each family."""
        ends = list(accumulate(f.count for f in self.families or ())) or [len(self.names)]
        return [range(start, stop) for start, stop in zip([0, *ends], ends)]


@dataclass(frozen=True)
class Classes:
    """Stage 1's result, on the CI's grid."""

    image: Image
    """One band of codes for hard classes; otherwise one band for each name."""
    record: ClassesRecord
    model: ClassifierModel | None = None

    @property
    def hard(self) -> bool:
        """Whether each pixel has just one class."""
        return self.record.type == "hard"

    @property
    def window(self) -> Window:
        """The part of the image that was classified."""
        window, whole = self.record.window, self.image.grid.window
        return window if window and whole.holds(window) else whole

    def indices(self, codes: Array) -> Array:
        """Places of hard codes in the list of classes; a gap gets the last."""
        known = self.record.codes or []
        if known == list(range(1, len(known) + 1)):
            return np.fmin(codes, len(known)).astype(np.intp) - 1
        return np.searchsorted(known[:-1], codes)

    def shares(self) -> Image:
        """One band for each class. Only the first is sure to show the gaps."""
        if not self.hard:
            return self.image
        codes = np.array(self.record.codes, float)[:, None, None]

        def one_hot(values: Array) -> Array:
            # Doubles, so that ties in the median do not fall differently from tile to tile.
            shares = (values == codes.astype(values.dtype)).view(np.uint8).astype(float)
            shares[0, np.isnan(values[0])] = np.nan
            return shares

        return self.image.mapped(one_hot, [Band(name) for name in self.record.names])


@dataclass(frozen=True)
class PsfFit:
    """The PSF that takes the CI to the MI, and how it came about."""

    psf: Psf
    fitted_width: bool
    fitted_shift: bool
    unexplained: float
    """The share of the MI's best-matched detail that the CI leaves."""
    stated_sigma: float | None = None
    """The sensor's own, if the user gave it and it is near the fitted one."""


@dataclass(frozen=True)
class BandGroup:
    """MI bands that share a PSF."""

    bands: list[int] | None
    """From 0; None is all of them."""
    fit: PsfFit


@dataclass(frozen=True)
class ContributionsRecord:
    """What contributions were made from."""

    classes: ClassesRecord
    fine: Grid
    interpolated: bool
    groups: list[BandGroup]


@dataclass(frozen=True)
class Contributions:
    """Stage 2's result, on the MI's grid: an image for each group of MI bands.

    Each has a band for each class or feature, and then the coverage: the share of the PSF that fell
    on data.
    """

    parts: Sequence[Image]
    record: ContributionsRecord

    @property
    def psf(self) -> Psf:
        """That of the first group."""
        return self.record.groups[0].fit.psf

    @property
    def shares(self) -> list[Image]:
        """The parts without their coverage."""
        return [part.select(range(part.count - 1)) for part in self.parts]


@dataclass(frozen=True)
class Blend:
    """What the adaptive reconstruction needs besides the signals, for Q components and B bands."""

    sensor: Psf
    """Takes the result to the MI. It lacks the blur that is put down to the scene."""
    smoothing: list[float]
    """(Q,) sigmas in CI pixels. A negative one sharpens."""
    loadings: list[list[float]]
    """(B, Q)"""
    explained: list[float]
    """(Q,) shares of the high-passed variance."""
    noise: list[float]
    misfit: list[float]
    """(B,) standard deviations in the MI's units, as is the noise."""
    nugget: float
    gains: list[float] | None = None
    """(Q,) factors that the signals already include. They are not stored."""
    scene_share: list[float] | None = None
    """(B,) shares of the misfit's variance that are not noise; None is all of it."""
    slip: float = 0.0
    """How far the result may lie from the truth, in CI pixels."""
    ranges: list[Range] | None = None
    """(B,) limits that the quantity cannot pass."""
    slope: float = SPECTRAL_SLOPE
    """Of the power spectrum of what the CI cannot explain."""
    tails: list[float] | None = None
    """(Q,) outermost taps of an optical pair's filters. Without them the filters are Gaussians."""


@dataclass(frozen=True)
class Solution:
    """How one group's signals were found, and where they lie among its image's bands."""

    layout: Layout
    window: int
    alpha: float
    blend: Blend | None = None
    model: AdaptiveModel | None = None
    prototypes: Array | None = None
    """What each solver fitted to the whole scene. Only a saved fit stores them."""


@dataclass(frozen=True)
class SignalGroup:
    """MI bands that were unmixed together."""

    bands: list[int]
    fit: PsfFit
    solution: Solution

    def sections(self, signals: Image) -> dict[Section, Image]:
        """This group's image, taken apart."""
        return {name: signals.select(range(*span)) for name, span in self.solution.layout.items()}


@dataclass(frozen=True)
class Fit:
    """What any method says that it fitted to a group of MI bands."""

    bands: list[int]
    psf: PsfFit
    sensor: Psf
    """Takes the result to the MI."""
    parameters: Mapping[str, Any]
    """Whatever else was chosen from the data, as JSON can hold it."""
    gain: float | None = None

    @classmethod
    def of(cls, group: SignalGroup) -> Fit:
        """From stage 3's record."""
        solution, blend = group.solution, group.solution.blend
        parameters: dict[str, Any] = {"window": solution.window, "alpha": solution.alpha}
        if not blend:
            return cls(group.bands, group.fit, group.fit.psf, parameters)
        parameters.update(sensor=asdict(blend.sensor), smoothing=blend.smoothing)
        parameters.update(noise=blend.noise, explained=blend.explained)
        gain = blend.gains[0] if blend.gains else None
        return cls(group.bands, group.fit, blend.sensor, parameters, gain)


@dataclass(frozen=True)
class SignalsRecord:
    """All that reconstruction needs to know."""

    classes: ClassesRecord
    fine: Grid
    method: Method
    bands: list[Band]
    balance: str
    wavelengths: list[float] | None
    """In micrometres, if the signals are radiances that must become kelvin again."""
    bounds: tuple[float | None, float | None]
    groups: list[SignalGroup]
    interpolated: bool = False


@dataclass(frozen=True)
class Signals:
    """Stage 3's result, on the MI's grid: an image for each group."""

    parts: Sequence[Image]
    record: SignalsRecord
    coarse: Image | None
    """The MI as it was unmixed. Rasters before version 4 lack it."""

    @property
    def ratio(self) -> float:
        """CI pixels to an MI pixel, along one side."""
        return ratio_of(self.record.fine, self.parts[0].grid)


@dataclass(frozen=True)
class Fused:
    """Stage 4's result, on the CI's grid and in the MI's units. It is computed as it is read."""

    image: Image
    errors: Image | None
    pixel_bytes: float
    """The memory that a tile of the image needs for each of its pixels."""
    anomalies: Image | None = None
    """In standard errors."""
    sources: Image | None = None
    """Where gaps are filled: a code of `gaps.Origin` for each pixel."""

    @property
    def layers(self) -> dict[str, Image]:
        """Those of its images that it has, by the names of their fields."""
        named = {name: getattr(self, name) for name in ("image", "errors", "anomalies", "sources")}
        return {name: image for name, image in named.items() if image}

    @classmethod
    def joined(cls, parts: Sequence[Fused], places: Sequence[Sequence[int]]) -> Fused:
        """Results of several groups of bands as one, in which each group's get the given places."""
        layers = {
            name: interleaved([part.layers[name] for part in parts], places)
            for name in parts[0].layers
            if name != "sources"
        }
        return replace(parts[-1], pixel_bytes=sum(part.pixel_bytes for part in parts), **layers)


def laid_out(sections: Mapping[Section, Sequence[Band]]) -> tuple[list[Band], Layout]:
    """The bands of all sections, one after another, and the range of each section."""
    bands: list[Band] = []
    layout = {}
    for section, described in sections.items():
        layout[section] = (len(bands), len(bands) + len(described))
        bands += described
    return bands, layout


def signal_bands(classes: Sequence[str], bands: Sequence[Band]) -> list[Band]:
    """The K x B bands of class signals, class by class."""
    return [
        Band(f"{name}: {band.name}", band.unit, band.metadata) for name in classes for band in bands
    ]


def fingerprint(*facts: object) -> str:
    """A short hash of values that JSON can hold."""
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:16]
