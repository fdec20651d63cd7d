"""Which variant of window unmixing is wanted."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..window import Array


@dataclass(frozen=True)
class Unmixer:
    """Which variant of equation 3 to solve. `window` is its side in MI pixels."""

    window: int = 5
    alpha: float = 0.5
    constrained: bool = False
    """Reproduce the centre pixel exactly."""
    preset_only: bool = False
    """Return the preset signals without unmixing."""
    weighted: bool = False
    prototypes: Array | None = None
    """(K, B) preset signals; without them, the median predictor."""
    bounds: Array | None = None
    """(2, B) least and greatest signals."""
    centres: Array | None = None
    """(K, D) places of the classes in the CI; without them, classes are compared in the MI."""

    def part(self, classes: Array, bands: Array) -> Unmixer:
        """The same for only these classes and bands."""
        return replace(
            self,
            prototypes=None if self.prototypes is None else self.prototypes[np.ix_(classes, bands)],
            bounds=None if self.bounds is None else self.bounds[:, bands],
            centres=None if self.centres is None else self.centres[classes],
        )
