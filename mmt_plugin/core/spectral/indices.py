"""Spectral indices, from the reflectance in their bands."""

from __future__ import annotations

from typing import Callable, NamedTuple

import numpy as np

from ..window import Array

BLUE, GREEN, RED, NIR, SWIR1, SWIR2 = 475, 555, 655, 850, 1620, 2170  # nanometres


class Index(NamedTuple):
    """A formula of reflectances between 0 and 1."""

    wavelengths: tuple[int, ...]
    formula: Callable[..., Array]
    is_ratio: bool = True
    """Whether it is the same for any scale of the reflectances."""

    def __call__(self, bands: Array) -> Array:
        """From (bands, ...) values in the order of `wavelengths`. NaN where it leaves -1 to 1.

        That happens only where a reflectance is negative, as over dark water, or under haze.
        """
        with np.errstate(divide="ignore", invalid="ignore"):
            found = self.formula(*bands)
        return np.where(np.abs(found) <= 1, found, np.float32("nan"))


def _normalised_difference(first: Array, second: Array) -> Array:
    return (first - second) / (first + second)


INDICES = {
    "ndvi": Index((NIR, RED), _normalised_difference),
    "evi": Index(
        (NIR, RED, BLUE), lambda n, r, b: 2.5 * (n - r) / (n + 6 * r - 7.5 * b + 1), False
    ),
    "evi2": Index((NIR, RED), lambda n, r: 2.5 * (n - r) / (n + 2.4 * r + 1), False),
    "ndmi": Index((NIR, SWIR1), _normalised_difference),
    "ndwi": Index((GREEN, NIR), _normalised_difference),
    "nbr": Index((NIR, SWIR2), _normalised_difference),
}
