"""Stage 3: the MI and its contributions, as the solvers see them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core.spectral import planck
from ...core.window import Array
from ...image.image import Image
from ..methods import Solver
from ..records import ContributionsRecord, PsfFit, Solution
from ..settings import UnmixSettings

TYPICAL_KELVIN = 300.0


@dataclass(frozen=True)
class Measured:
    """An image of B bands, with what the user has said of each, all in the same units."""

    image: Image
    bounds: Array
    """(2, B), infinite where there are none."""
    noise: Array
    """(B,) standard deviations, NaN where they are to be estimated."""

    @classmethod
    def of(cls, mi: Image, settings: UnmixSettings) -> Measured:
        """The MI in its own units."""
        lower = -np.inf if settings.lower is None else settings.lower
        upper = np.inf if settings.upper is None else settings.upper
        bounds = np.repeat([[lower], [upper]], mi.count, axis=1)
        return cls(mi, bounds, np.broadcast_to(settings.noise or np.nan, mi.count))

    def as_radiance(self, micrometres: Array) -> Measured:
        """From kelvin to W / (m^2 sr um), by Planck's law at (B,) wavelengths."""
        image = self.image.mapped(
            lambda kelvin: planck.radiance(kelvin, micrometres[:, None, None]).astype(np.float32),
            [replace(band, unit="W/(m2 sr um)") for band in self.image.bands],
        )
        finite = np.isfinite(self.bounds)
        bounds = planck.radiance(np.where(finite, self.bounds, TYPICAL_KELVIN), micrometres)
        noise = self.noise * planck.radiance_per_kelvin(np.array(TYPICAL_KELVIN), micrometres)
        return Measured(image, np.where(finite, bounds, self.bounds), noise)

    def select(self, bands: Sequence[int]) -> Measured:
        """Only these bands, counted from 0."""
        return Measured(self.image.select(bands), self.bounds[:, bands], self.noise[list(bands)])


@dataclass(frozen=True)
class Problem:
    """One group of MI bands to unmix."""

    contributions: Image
    """With their coverage as the last band."""
    measured: Measured
    made: ContributionsRecord
    fit: PsfFit
    solver: Solver
    settings: UnmixSettings
    saved: Solution | None = None
    """What was fitted before, if that is to be applied."""
