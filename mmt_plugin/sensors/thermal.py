"""ASTER, ECOSTRESS and Sentinel-3's SLSTR."""

from __future__ import annotations

from ..core.spectral.planck import C1, C2
from ..image.band import BRIGHTNESS, SURFACE
from .encoding import Encoding
from .flags import NOT_PRODUCED, Flags, one_of
from .rows import Row, Sensor

RADIANCE = "W/(m2 sr um)"
# Role, metres, centre and width in nanometres, and the radiance of one step at normal gain. The
# thermal centres are the effective ones, at which Planck's law gives the band's temperature.
ASTER_BANDS = {
    "1": ("ci", 15, 560, 80, 1.688),
    "2": ("ci", 15, 660, 60, 1.415),
    "3N": ("ci", 15, 820, 80, 0.862),
    "4": ("swir", 30, 1650, 100, 0.2174),
    "5": ("swir", 30, 2165, 40, 0.0696),
    "6": ("swir", 30, 2205, 40, 0.0625),
    "7": ("swir", 30, 2260, 50, 0.0597),
    "8": ("swir", 30, 2330, 70, 0.0417),
    "9": ("swir", 30, 2395, 70, 0.0318),
    "10": ("mi", 90, 8291, 350, 0.006882),
    "11": ("mi", 90, 8634, 350, 0.00678),
    "12": ("mi", 90, 9075, 350, 0.00659),
    "13": ("mi", 90, 10657, 700, 0.005693),
    "14": ("mi", 90, 11318, 700, 0.005225),
}


def aster_row(number: str, step: float = 0) -> Row:
    """0 is fill, 1 is no radiance, and the largest number is saturation."""
    role, metres, centre, width, usual = ASTER_BANDS[number]
    step, microns = step or usual, centre / 1000
    row = Row(f"(b0?|imagedata){number.lower()}", f"B{number}", role, metres, centre, width)
    if role != "mi":
        return row._replace(encoding=Encoding(step, -step).without(0, 255), unit=RADIANCE)
    encoding = Encoding(step, -step, planck=(C1 / microns**5, C2 / microns)).without(0, 4095)
    return row._replace(encoding=encoding, unit="K", quantity=BRIGHTNESS)


ASTER = Sensor("ASTER L1T", "AST(_|ER )L1T", tuple(map(aster_row, ASTER_BANDS)))
ECOSTRESS = Sensor(
    "ECOSTRESS LSTE",
    r"ECO(v\d+_L2[GT]?_LSTE|\w+\.\d{3}_|STRESS)",
    (
        Row(
            "lst",
            "surface temperature",
            "mi",
            70,
            10490,
            3800,
            Encoding(0.02).without(0),
            "K",
            SURFACE,
        ),
    ),
    # Collection 1 has a bit for cloud. Later it is 1, and the QC does not show it.
    (
        Flags("sds_cloudmask", 0b10, name="SDS_CloudMask"),
        Flags("cloud(_mask)?", fields=one_of(1), name="ECOSTRESS cloud"),
        Flags("qc", NOT_PRODUCED, shows_cloud=False, name="ECOSTRESS QC"),
    ),
    error=Row("lst_err", "LST_err", "error", 70, encoding=Encoding(0.04).without(0), unit=""),
)
SLSTR_LST = Row("lst", "surface temperature", "mi", 1000, 11425, 2050, Encoding(), "K", SURFACE)
# On a grid, as openEO and SNAP deliver it.
SLSTR = Sensor(
    "Sentinel-3 SLSTR LST",
    r"S3[A-D]_SL_2_LST|Sentinel.?3",
    (SLSTR_LST._replace(gridded=True),),
    telling=r"\bconfidence_in\b",
)
