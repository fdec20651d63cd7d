"""Products that mostly serve as the fine image: HLS and PlanetScope."""

from __future__ import annotations

from .encoding import Encoding
from .flags import FMASK
from .landsat import SPACECRAFT
from .rows import NOMINAL_PSF_WIDTH, Row, Sensor
from .sentinel2 import COMMON_NAMES, ROWS

# Version 2 has one fill, and version 1.5 had the two others.
HLS_REFLECTANCE = Encoding(1e-4).without(-9999, -1000)
HLS_CELSIUS = Encoding(0.01, unit="Celsius").without(-9999, -10000)
HLS_FLAGS = (FMASK._replace(largest=(0, 255)),)


def _l30_row(number: str) -> Row:
    row = SPACECRAFT[8].row(number)
    encoding = HLS_CELSIUS if row.role == "mi" else HLS_REFLECTANCE
    return row._replace(
        pattern=f"b(and)?0?{number}|{SPACECRAFT[8].common(number)}", encoding=encoding
    )


def _s30_row(row: Row) -> Row:
    pattern = f"b(and)?0?{row.name[1:].lstrip('0').lower()}|{COMMON_NAMES[row.name]}"
    on_grid = row._replace(metres=max(row.metres, 30), psf_width=NOMINAL_PSF_WIDTH)
    return on_grid._replace(pattern=pattern, role="ci", encoding=HLS_REFLECTANCE)


HLS = (
    Sensor("HLS L30", r"HLS[._ ]?L30", tuple(map(_l30_row, [*"1234567", "10", "11"])), HLS_FLAGS),
    # The bands of water vapour and cirrus show the air, and not the ground.
    Sensor(
        "HLS S30",
        r"HLS[._ ]?S30",
        tuple(_s30_row(r) for r in ROWS if r.name not in ("B09", "B10")),
        HLS_FLAGS,
    ),
)

# SuperDove's centres and widths in nanometres.
PLANET_BANDS = {
    "coastal_blue": (443, 21),
    "blue": (490, 50),
    "green_i": (531, 36),
    "green": (565, 36),
    "yellow": (610, 20),
    "red": (665, 31),
    "rededge": (705, 15),
    "nir": (865, 40),
}
PLANETSCOPE = Sensor(
    "PlanetScope",
    r"3B_(AnalyticMS_SR|udm2)|PlanetScope",
    tuple(
        Row(name, name, "ci", 3, *band, Encoding(1e-4).without(0))
        for name, band in PLANET_BANDS.items()
    ),
    order=(("blue", "green", "red", "nir"), tuple(PLANET_BANDS)),
)
