"""Sentinel-2. Only its metadata tells whether 1000 has been added to its numbers."""

from __future__ import annotations

from .encoding import Encoding
from .rows import NOMINAL_PSF_WIDTH, Row, Sensor, width_of

# In the order of the metadata's band ids: common names, metres, and Sentinel-2A's centre and width.
BANDS = {
    "B01": ("coastal(_aerosol)?", 60, 443, 20),
    "B02": ("blue", 10, 492, 65),
    "B03": ("green", 10, 560, 35),
    "B04": ("red", 10, 665, 30),
    "B05": ("red_?edge_?1", 20, 704, 14),
    "B06": ("red_?edge_?2", 20, 740, 14),
    "B07": ("red_?edge_?3", 20, 783, 19),
    "B08": ("nir(_broad)?", 10, 833, 105),
    "B8A": ("nir_?(08|1|narrow)", 20, 865, 20),
    "B09": ("nir09|water_vapou?r", 60, 945, 19),
    "B10": ("cirrus", 60, 1374, 30),
    "B11": ("swir_?16?", 20, 1614, 90),
    "B12": ("swir_?22?", 20, 2202, 174),
}
# The MTF at each band's Nyquist frequency, as in the code of SupReME (Lanaras et al., 2017).
MTF = {
    **{"B01": 0.32, "B02": 0.26, "B03": 0.28, "B04": 0.24, "B05": 0.38, "B06": 0.34, "B07": 0.34},
    **{"B08": 0.26, "B8A": 0.33, "B09": 0.26, "B11": 0.22, "B12": 0.23},
}
COMMON_NAMES = {name: common for name, (common, *_) in BANDS.items()}
ROLES = {10: "ci", 20: "mi", 60: "60m"}
FILLS = (0, 65535)  # no data, and saturation
ROWS = tuple(
    Row(
        f"{name.lower().replace('b0', 'b0?')}|{common}",
        name,
        ROLES[metres],
        metres,
        centre,
        width,
        psf_width=width_of(MTF[name]) if name in MTF else NOMINAL_PSF_WIDTH,
    )
    for name, (common, metres, centre, width) in BANDS.items()
)
SENTINEL_2 = Sensor(
    "Sentinel-2",
    r"T\d\d[A-Z]{3}_|S2[A-D]_|Sentinel.?2",
    ROWS,
    needs="MTD_MSIL2A.xml, MTD_MSIL1C.xml",
)
# These two services take the 1000 off, and put all bands on one grid.
EARTH_ENGINE = Sensor(
    "Sentinel-2, from Earth Engine",
    r"\d{8}T\d{6}_\d{8}T\d{6}_T\d\d[A-Z]{3}",
    tuple(row._replace(encoding=Encoding(1e-4).without(*FILLS)) for row in ROWS),
    # Level 2 has no B10, and only sensors of more bands have a B13.
    telling=r"(\b|_)b8a\b|^(?!.*\bb1[03]\b).*\bb0?8\b.*\bb12\b",
)
BROWSER = Sensor(
    "Sentinel-2, from Copernicus Browser",
    r"Sentinel-2_L(1C|2A)_.*\(Raw\)",
    tuple(row._replace(encoding=Encoding(1 / 65535).without(0)) for row in ROWS),
)
