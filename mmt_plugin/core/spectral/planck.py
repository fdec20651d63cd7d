"""Planck's law, for mixing temperatures as the radiances that a sensor really adds up."""

from __future__ import annotations

import numpy as np

from ..window import Array

C1 = 1.191042972e8  # 2 h c^2, in W um^4 / (m^2 sr)
C2 = 14387.76877  # h c / k, in um K
COLDEST = 100.0  # K; keeps the logarithm defined where sharpening overshoots


def radiance(kelvin: Array, micrometres: Array) -> Array:
    """Spectral radiance of a black body, in W / (m^2 sr um)."""
    return C1 / micrometres**5 / np.expm1(C2 / (micrometres * np.maximum(kelvin, COLDEST)))


def temperature(spectral_radiance: Array, micrometres: Array) -> Array:
    """The kelvin of a black body with this spectral radiance, in W / (m^2 sr um)."""
    floor = radiance(np.asarray(COLDEST), micrometres)
    positive = np.maximum(spectral_radiance, floor)
    return C2 / (micrometres * np.log1p(C1 / (micrometres**5 * positive)))


def radiance_per_kelvin(kelvin: Array, micrometres: Array) -> Array:
    """The slope of Planck's law with temperature, in W / (m^2 sr um K)."""
    x = C2 / (micrometres * kelvin)
    return radiance(kelvin, micrometres) * x / (kelvin * -np.expm1(-x))
