"""What a band is, apart from its pixels."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

PSF_KEY = "psf_width"  # nominal 2 sigma, in true pixels
TERRAIN_KEY = "terrain"  # marks a band that was made from a DEM
QUANTITY_KEY = "quantity"
COLOUR_KEY = "colour"  # Red, Green or Blue, in a picture
BRIGHTNESS, SURFACE = "brightness temperature", "surface temperature"
CELSIUS = "°C"
CARRIED_KEYS = (
    PSF_KEY,
    QUANTITY_KEY,
    "wavelength",
    "wavelength_units",
    "fwhm",
    "center_wavelength",
    "bbl",
)
NANOMETRES_PER_UNIT = {
    r"nm|nanomet(er|re)s?": 1,
    r"[uµμ]m|microns?|micromet(er|re)s?": 1e3,
    r"mm|millimet(er|re)s?": 1e6,
    r"cm|centimet(er|re)s?": 1e7,
    r"m|met(er|re)s?": 1e9,
    r"angstroms?": 0.1,
}
# Divided by a value in these units, they give nanometres.
INVERSE_UNITS = {r"wavenumbers?|cm-1|1/cm": 1e7, "ghz": 2.99792458e8, "mhz": 2.99792458e11}
DEGREES = r"(°|º|deg(ree)?s?)?[ _.]*"
TO_KELVIN = {
    rf"{DEGREES}(k|kelvins?)": (1.0, 0.0),
    rf"{DEGREES}(c|cel[sc]ius|centigrade)|℃|cel": (1.0, 273.15),
    rf"{DEGREES}(f|fahrenheit)|℉": (5 / 9, 273.15 - 160 / 9),
}
LONGEST_MICROMETRES = 100  # a larger number with no unit can only be nanometres
SHORTEST_THERMAL_NM = 3000
# Bands that are known only by a common name, and about where they lie in nanometres.
COMMON_NAMES = {
    r"coastal(.?(blue|aerosol))?": 443,
    "blue": 480,
    "green": 555,
    "red": 655,
    r"nir(.?(narrow|08))?|near.infrared": 860,
    r"(swir|shortwave.infrared).?(1|16)": 1620,
    r"(swir|shortwave.infrared).?(2|22)": 2190,
}
Entry = TypeVar("Entry")


@dataclass(frozen=True)
class Band:
    name: str
    unit: str = ""
    metadata: Mapping[str, str] = field(default_factory=dict)
    codes: tuple[int, ...] = ()
    """For a band of class codes, such as land cover: the commonest of them."""

    @classmethod
    def spectral(cls, name: str, unit: str, centre_nm: float, fwhm_nm: float) -> Band:
        metadata = {"wavelength": f"{centre_nm:g}", "fwhm": f"{fwhm_nm:g}"}
        return cls(name, unit, {**metadata, "wavelength_units": "Nanometers"})

    @property
    def wavelength(self) -> float | None:
        """The band's centre in nanometres."""
        centre = self._nanometres("wavelength") or self._nanometres("center_wavelength")
        limits = self._limits()
        return centre or (sum(limits) / 2 if limits else None)

    @property
    def place_in_spectrum(self) -> float | None:
        """The wavelength, or what its name or colour implies: enough to match it with another."""
        return (
            self.wavelength
            or _looked_up(COMMON_NAMES, self.name)
            or _looked_up(COMMON_NAMES, self.metadata.get(COLOUR_KEY, ""))
        )

    @property
    def fwhm(self) -> float | None:
        """The band's width in nanometres."""
        width, centre = self._number("fwhm"), self._number("wavelength")
        if width and centre and self.wavelength:
            return width * self.wavelength / centre
        limits = self._limits()
        return limits[1] - limits[0] if limits else None

    @property
    def psf_width(self) -> float | None:
        return self._number(PSF_KEY)

    @property
    def to_kelvin(self) -> tuple[float, float] | None:
        """The scale and offset that give kelvin, if the unit is one of temperature."""
        return _looked_up(TO_KELVIN, self.unit)

    @property
    def temperature(self) -> str:
        """BRIGHTNESS or SURFACE, if the band says that it is one."""
        said = f"{self.metadata.get(QUANTITY_KEY, '')} {self.name}"
        forms = {BRIGHTNESS: "brightness.temp|bt", SURFACE: "surface.temp|[ls]st|st_b"}
        found = (
            k
            for k, form in forms.items()
            if re.search(rf"(?<![a-z])({form})(erature)?(?![a-z])", said, re.I)
        )
        return next(found, "")

    def holding(self, quantity: str) -> Band:
        return self.having({QUANTITY_KEY: quantity})

    def having(self, items: Mapping[str, str]) -> Band:
        return replace(self, metadata={**self.metadata, **items})

    def resampled(self) -> Band:
        """This band on another grid, where its PSF no longer holds."""
        return Band(self.name, self.unit, {k: v for k, v in self.metadata.items() if k != PSF_KEY})

    def _number(self, key: str) -> float | None:
        try:
            return float(self.metadata.get(key, ""))
        except ValueError:
            return None

    def _nanometres(self, key: str) -> float | None:
        value, unit = self._number(key), self.metadata.get("wavelength_units", "").lower()
        if value is None or not value > 0:
            return None
        if factor := _looked_up(NANOMETRES_PER_UNIT, unit):
            return value * factor
        if product := _looked_up(INVERSE_UNITS, unit):
            return product / value
        return None if unit == "index" else guess_nm(value)

    def _limits(self) -> tuple[float, float] | None:
        """From a wavelength written as a range, such as `620-670nm`."""
        found = re.match(r"(\d+\.?\d*) ?- ?(\d+\.?\d*)", self.metadata.get("wavelength", ""))
        return (guess_nm(float(found[1])), guess_nm(float(found[2]))) if found else None


def _looked_up(table: Mapping[str, Entry], unit: str) -> Entry | None:
    return next((e for form, e in table.items() if re.fullmatch(form, unit.strip(), re.I)), None)


def guess_nm(wavelength: float) -> float:
    return wavelength * 1000 if wavelength < LONGEST_MICROMETRES else wavelength


def numbered(prefix: str, count: int) -> list[Band]:
    return [Band(f"{prefix} {number}") for number in range(1, count + 1)]


def errors_named(bands: Sequence[Band]) -> list[Band]:
    """The bands that hold the standard errors of these."""
    return [replace(band, name=f"{band.name} (standard error)") for band in bands]


def listed(names: Sequence[str], most: int = 3) -> str:
    """The first few names, for a message."""
    return ", ".join([*names[:most], "…"] if len(names) > most else names)
