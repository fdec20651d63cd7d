"""The form of a sensor's table."""

from __future__ import annotations

import math
from typing import NamedTuple

from ..image.band import PSF_KEY, Band
from .encoding import REFLECTANCE, Encoding
from .flags import Flags

# Zhukov et al. (1999, section V) model a sensor as a Gaussian whose 2 sigma is one pixel.
NOMINAL_PSF_WIDTH = 1.0


def width_of(mtf: float) -> float:
    """2 sigma, in pixels, of the Gaussian PSF that has this MTF at the Nyquist frequency."""
    return round(2 * math.sqrt(-2 * math.log(mtf)) / math.pi, 2)


class Row(NamedTuple):
    """One band of a sensor."""

    pattern: str
    """What its layer may be called, in lower case with underscores."""
    name: str
    role: str
    """Names an output of `importproduct`, such as ci or mi; or is hour, for the time of a pass."""
    metres: float
    centre: float = 0
    width: float = 0
    """Both in nanometres."""
    encoding: Encoding | None = None
    """For a file that declares none. None if only the product's metadata can tell."""
    unit: str = REFLECTANCE
    quantity: str = ""
    psf_width: float = NOMINAL_PSF_WIDTH
    gridded: bool = False
    """Many passes are binned into its cells, so on a projected grid those are the true pixels."""

    @property
    def band(self) -> Band:
        band = Band(self.name, self.unit)
        if self.centre:
            band = Band.spectral(self.name, self.unit, self.centre, self.width)
        band = band.having({PSF_KEY: f"{self.psf_width:g}"})
        return band.holding(self.quantity) if self.quantity else band


class Sensor(NamedTuple):
    title: str
    """May hold {product}."""
    mark: str
    """Found in the names of its files. A group named product tells products of one day apart."""
    rows: tuple[Row, ...]
    flags: tuple[Flags, ...] = ()
    """Those that need the sensor to be understood, and come before the self-naming ones."""
    telling: str = ""
    """Found in its band names and no other sensor's, for a stack that is called anything."""
    needs: str = ""
    """The file that holds the encoding, where the rows do not."""
    passes: tuple[tuple[float, float], ...] = ()
    """Years and local solar hours, for a product that is gridded from many passes."""
    order: tuple[tuple[str, ...], ...] = ()
    """The bands of a stack that does not name them, for each number that it may have."""
    error: Row | None = None
    """The layer in which the product states the uncertainty of its temperature, in kelvin."""
