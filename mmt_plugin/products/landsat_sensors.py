"""Landsat's instruments. Calibration comes from each scene's MTL wherever that has it."""

from __future__ import annotations

from typing import NamedTuple

from ..image.band import Band


class SensorBand(NamedTuple):
    name: str
    role: str
    shortest_nm: float
    longest_nm: float
    metres: float

    def described(self, name: str) -> Band:
        centre, width = (self.shortest_nm + self.longest_nm) / 2, self.longest_nm - self.shortest_nm
        return Band.spectral(name, "K" if self.role == "mi" else "reflectance", centre, width)


class Sensor(NamedTuple):
    name: str
    bands: dict[str, SensorBand]
    irradiance: dict[str, float]
    """Mean solar irradiance in W / (m^2 um), for MTLs without reflectance coefficients."""
    thermal_constants: tuple[float, float] | None
    thermal_psf_width: float = 1.0


def _thematic_mapper(
    limits: list[tuple[float, float]], thermal_metres: float
) -> dict[str, SensorBand]:
    names = {
        "1": "blue",
        "2": "green",
        "3": "red",
        "4": "near infrared",
        "5": "SWIR 1",
        "7": "SWIR 2",
    }
    bands = {
        key: SensorBand(name, "ci", *edges, 30) for (key, name), edges in zip(names.items(), limits)
    }
    return {**bands, "6": SensorBand("thermal", "mi", 10400, 12500, thermal_metres)}


_TM = _thematic_mapper(
    [(450, 520), (520, 600), (630, 690), (760, 900), (1550, 1750), (2080, 2350)], 120
)
_ETM = {
    **_thematic_mapper(
        [(450, 520), (520, 600), (630, 690), (770, 900), (1550, 1750), (2090, 2350)], 60
    ),
    "8": SensorBand("panchromatic", "pan", 520, 900, 15),
}
_OLI_TIRS = Sensor(
    "OLI/TIRS",
    {
        "1": SensorBand("coastal", "ci", 435, 451, 30),
        "2": SensorBand("blue", "ci", 452, 512, 30),
        "3": SensorBand("green", "ci", 533, 590, 30),
        "4": SensorBand("red", "ci", 636, 673, 30),
        "5": SensorBand("near infrared", "ci", 851, 879, 30),
        "6": SensorBand("SWIR 1", "ci", 1566, 1651, 30),
        "7": SensorBand("SWIR 2", "ci", 2107, 2294, 30),
        "8": SensorBand("panchromatic", "pan", 503, 676, 15),
        "10": SensorBand("thermal 1", "mi", 10600, 11190, 100),
        "11": SensorBand("thermal 2", "mi", 11500, 12510, 100),
    },
    {},
    None,
)
# Zhukov et al. (1999) fitted a 2 sigma of 160 m to the 120 m pixels of TM's thermal band.
_TM_PSF_WIDTH = 1.33

# Irradiances and thermal constants as tabulated by Chander, Markham and Helder (2009).
SENSORS = {
    4: Sensor(
        "TM",
        _TM,
        dict(zip("123457", (1983, 1795, 1539, 1028, 219.8, 83.49))),
        (671.62, 1284.30),
        _TM_PSF_WIDTH,
    ),
    5: Sensor(
        "TM",
        _TM,
        dict(zip("123457", (1983, 1796, 1536, 1031, 220.0, 83.44))),
        (607.76, 1260.56),
        _TM_PSF_WIDTH,
    ),
    7: Sensor(
        "ETM+",
        _ETM,
        dict(zip("1234578", (1997, 1812, 1533, 1039, 230.8, 84.90, 1362))),
        (666.09, 1282.71),
    ),
    8: _OLI_TIRS,
    9: _OLI_TIRS,
}
