"""Landsat 4 to 9. A scene's MTL, where there is one, wins over these encodings."""

from __future__ import annotations

from typing import NamedTuple

from ..image.band import BRIGHTNESS, SURFACE
from .encoding import Encoding
from .flags import BQA, EARLY_BQA, PIXEL_QA, QA_PIXEL
from .rows import Row, Sensor

SURFACE_REFLECTANCE = Encoding(2.75e-5, -0.2).without(0)
SURFACE_TEMPERATURE = Encoding(0.00341802, 149.0).without(0)
ST_QA = Row("st_qa", "ST_QA", "error", 30, encoding=Encoding(0.01).without(-9999), unit="")
# Collection 1's surface products.
OLD_REFLECTANCE, OLD_BRIGHTNESS = (Encoding(scale).without(-9999, 20000) for scale in (1e-4, 0.1))
# Zhukov et al. (1999) fitted a 2 sigma of 160 m to the 120 m pixels of TM's thermal band.
TM_PSF_WIDTH = 1.33

# Name, shortest and longest wavelength in nanometres, and metres.
Bands = dict[str, tuple[str, float, float, float]]
TM: Bands = {
    "1": ("blue", 450, 520, 30),
    "2": ("green", 520, 600, 30),
    "3": ("red", 630, 690, 30),
    "4": ("near infrared", 760, 900, 30),
    "5": ("SWIR 1", 1550, 1750, 30),
    "7": ("SWIR 2", 2080, 2350, 30),
    "6": ("thermal", 10400, 12500, 120),
}
ETM: Bands = {
    **TM,
    "4": ("near infrared", 770, 900, 30),
    "7": ("SWIR 2", 2090, 2350, 30),
    "6": ("thermal", 10400, 12500, 60),
    "8": ("panchromatic", 520, 900, 15),
}
OLI_TIRS: Bands = {
    "1": ("coastal", 435, 451, 30),
    "2": ("blue", 452, 512, 30),
    "3": ("green", 533, 590, 30),
    "4": ("red", 636, 673, 30),
    "5": ("near infrared", 851, 879, 30),
    "6": ("SWIR 1", 1566, 1651, 30),
    "7": ("SWIR 2", 2107, 2294, 30),
    "8": ("panchromatic", 503, 676, 15),
    "10": ("thermal 1", 10600, 11190, 100),
    "11": ("thermal 2", 11500, 12510, 100),
}


# What catalogues, NASA's scripts and users call the bands.
COMMON_NAMES = {
    "coastal": "coastal(_aerosol)?",
    "near infrared": "nir(_?(1|08|narrow))?",
    "SWIR 1": "swir_?16?",
    "SWIR 2": "swir_?22?",
    "panchromatic": "pan",
    "thermal": "lwir|tir|thermal",
    "thermal 1": "lwir11|tirs?_?1|thermal(_infrared)?_?1|thermal",
    "thermal 2": "lwir12|tirs?_?2|thermal(_infrared)?_?2",
}


class Spacecraft(NamedTuple):
    instrument: str
    bands: Bands
    irradiance: dict[str, float] = {}
    """Mean solar irradiance in W / (m^2 um), for MTLs without reflectance coefficients."""
    thermal_constants: tuple[float, float] | None = None

    def row(self, number: str) -> Row:
        """A band at Level 1."""
        name, shortest, longest, metres = self.bands[number]
        # Before 2012 band 3 was B30, and ETM+'s two thermal gains were B61 and B62.
        pattern = f"b{number}" + ("" if self.bands is OLI_TIRS else "([012]|_vcid_[12])?")
        role = "pan" if metres < 30 else "ci"
        row = Row(
            pattern, f"B{number} {name}", role, metres, (shortest + longest) / 2, longest - shortest
        )
        if metres <= 30:
            return row
        width = TM_PSF_WIDTH if self.bands is TM else row.psf_width
        return row._replace(role="mi", unit="K", quantity=BRIGHTNESS, psf_width=width)

    def common(self, number: str) -> str:
        name = self.bands[number][0]
        return COMMON_NAMES.get(name, name)

    def named_rows(self, level: int) -> tuple[Row, ...]:
        """All that a file may hold. A common name means the band of this level."""
        return tuple(
            row._replace(pattern=f"{row.pattern}|{self.common(number)}") if own == level else row
            for number in self.bands
            for own, row in zip((2, 0, 1), self.rows(number))
        )

    def rows(self, number: str) -> tuple[Row, Row, Row]:
        """A band at Level 2, in Collection 1's surface products, and at Level 1."""
        row = self.row(number)
        if row.role == "mi":
            return (
                row._replace(
                    pattern=f"st_b{number}", encoding=SURFACE_TEMPERATURE, quantity=SURFACE
                ),
                row._replace(pattern=f"bt_band{number}", encoding=OLD_BRIGHTNESS),
                row,
            )
        return (
            row._replace(pattern=f"sr_b{number}", encoding=SURFACE_REFLECTANCE),
            row._replace(pattern=f"sr_band{number}", encoding=OLD_REFLECTANCE),
            row,
        )


# Irradiances and thermal constants as tabulated by Chander, Markham and Helder (2009).
SPACECRAFT = {
    4: Spacecraft(
        "TM", TM, dict(zip("123457", (1983, 1795, 1539, 1028, 219.8, 83.49))), (671.62, 1284.30)
    ),
    5: Spacecraft(
        "TM", TM, dict(zip("123457", (1983, 1796, 1536, 1031, 220.0, 83.44))), (607.76, 1260.56)
    ),
    7: Spacecraft(
        "ETM+",
        ETM,
        dict(zip("1234578", (1997, 1812, 1533, 1039, 230.8, 84.90, 1362))),
        (666.09, 1282.71),
    ),
    8: Spacecraft("OLI/TIRS", OLI_TIRS),
    9: Spacecraft("OLI/TIRS", OLI_TIRS),
}
LANDSAT = {
    number: Sensor(
        f"Landsat {number} {craft.instrument}",
        rf"L[COTE]0{number}_|L0{number}\.\d{{3}}_|Landsat[ _-]?0?{number}(?!\d)",
        craft.named_rows(2),
        (QA_PIXEL, PIXEL_QA, BQA, EARLY_BQA),
        needs="MTL",
        error=ST_QA,
    )
    for number, craft in SPACECRAFT.items()
}
LEVEL_1 = tuple(
    sensor._replace(
        mark=rf"L[COTE]0{n}_L1|L[COTE]{n}\d{{13}}|L{n}[12]?\d{{6}}_|Landsat.?0?{n}\D.*Level.?1",
        rows=SPACECRAFT[n].named_rows(1),
    )
    for n, sensor in LANDSAT.items()
)
# Their bands are alike, and a stack's names do not tell the two apart.
LANDSAT_8_OR_9 = LANDSAT[8]._replace(
    title="Landsat 8-9 OLI/TIRS", mark="Landsat 8-9", telling=r"(\b|_)(st_b10|sr_b6|lwir11)\b"
)
