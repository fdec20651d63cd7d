"""MODIS and VIIRS: temperature, reflectance and vegetation indices."""

from __future__ import annotations

from ..image.band import SURFACE
from .encoding import Encoding
from .flags import NOT_PRODUCED, Flags, all_set, one_of
from .rows import Row, Sensor

KM = 926.625
# Centre and width in nanometres.
MODIS_BANDS = ((645, 50), (858.5, 35), (469, 20), (555, 20), (1240, 20), (1640, 24), (2130, 50))
MODIS_NAMES = ("red", "nir(08)?", "blue", "green", "swir12", "swir_?16?", "swir_?22?")
IMAGERY_BANDS = {"I1": (640, 80), "I2": (865, 39), "I3": (1610, 60)}
MODERATE_BANDS = {
    **{"M1": (412, 20), "M2": (445, 18), "M3": (488, 20), "M4": (555, 20), "M5": (672, 20)},
    **{"M7": (865, 39), "M8": (1240, 20), "M10": (1610, 60), "M11": (2250, 50)},
}
MODIS_THERMAL, VIIRS_THERMAL = (11525, 1490), (11390, 2250)
KELVIN, HOURS = Encoding(0.02).without(0), Encoding(0.1).without(255)
FRACTION = Encoding(1e-4).without(-28672, 32767)

# Terra and Aqua have drifted since their last manoeuvres. The ends and the first step are NASA's
# figures; between them the drift grows with the square of the time.
TERRA = ((2020.2, 10.5), (2022.75, 10.25), (2024.5, 9.7), (2026.0, 9.0), (2026.9, 8.5))
AQUA = ((2021.5, 13.5), (2023.1, 13.75), (2025.0, 14.6), (2026.6, 15.83))
AFTERNOON, NOON = ((2020, 13.5),), ((2020, 12.0),)

# The daily MOD21 and VNP21 keep a temperature under cirrus, near cloud and under cloud (bits 4-5).
DAILY_QC = (Flags("qc", NOT_PRODUCED | 0b110000, fill=all_set(3), name="MOD21 QC"),)
# Probably or surely cloudy; shadow.
VIIRS_STATE = tuple(Flags(f"qf{n}(_1)?", 1 << 3, name=f"QF{n}") for n in (1, 2))
# VIIRS ranks to 11, where MODIS's 3 is cloud: shadow, cloud, and two kinds of estimate.
VIIRS_RELIABILITY = (
    Flags("pixel_reliability", fields=one_of(7, 9, 10, 11, -1, 255), name="VIIRS reliability"),
)


def _temperature(pattern: str, half: str, band: tuple[float, float], hour: str) -> tuple[Row, Row]:
    name = f"surface temperature, {half}"
    return (
        Row(pattern, name, "mi", KM, *band, KELVIN, "K", SURFACE, gridded=True),
        Row(hour, half, "hour", KM, encoding=HOURS, unit="h"),
    )


def _one_half(half: str, band: tuple[float, float]) -> tuple[Row, ...]:
    return _temperature("lst_1km", half, band, "view_time")


def _both_halves(band: tuple[float, float]) -> tuple[Row, ...]:
    return tuple(
        row
        for half in ("day", "night")
        for row in _temperature(
            rf"lst_{half}(_\d+km|_cmg)?", half, band, f"{half}_view_time|view_time_{half}"
        )
    )


def _indices(metres: float, *fills: int) -> tuple[Row, ...]:
    encoding = Encoding(1e-4).without(*fills)
    return tuple(
        Row(name.lower(), name, "mi", metres, encoding=encoding, unit="", gridded=True)
        for name in ("NDVI", "EVI", "EVI2")
    )


def _modis_bands(metres: float) -> tuple[Row, ...]:
    return tuple(
        Row(
            f"sur_refl_b0{n}(_1)?|reflectance_band_?{n}|b{n}_(red|nir|blue|green|swir)|{common}",
            f"B{n}",
            "mi",
            metres,
            *band,
            FRACTION,
            gridded=True,
        )
        for n, (band, common) in enumerate(zip(MODIS_BANDS, MODIS_NAMES), 1)
    )


def _viirs_bands(bands: dict[str, tuple[int, int]], role: str, metres: float) -> tuple[Row, ...]:
    return tuple(
        Row(
            f"(surfreflect_|nadir_reflectance_|^){name.lower()}(_1)?",
            name,
            role,
            metres,
            *band,
            FRACTION,
            gridded=True,
        )
        for name, band in bands.items()
    )


# By what follows the satellite in the product's name. The first that matches counts.
Products = dict[str, tuple[tuple[Row, ...], tuple[Flags, ...], str]]
MODIS_PRODUCTS: Products = {
    "21A1D": (_one_half("day", MODIS_THERMAL), DAILY_QC, ""),
    "21A1N": (_one_half("night", MODIS_THERMAL), DAILY_QC, ""),
    "(11|21)": (_both_halves(MODIS_THERMAL), (), r"lst_(day|night)_1km\b"),
    "13Q": (_indices(KM / 4, -3000), (), ""),
    "13A1": (_indices(KM / 2, -3000), (), ""),
    "13": (_indices(KM, -3000), (), ""),
    "09(GQ|Q1)": (_modis_bands(KM / 4), (), ""),
    r"\d\d": (_modis_bands(KM / 2), (), r"(sur_refl_b0[3-7]|nadir_reflectance_band\d)\b"),
}
VIIRS_PRODUCTS: Products = {
    "21A1D": (_one_half("day", VIIRS_THERMAL), DAILY_QC, ""),
    "21A1N": (_one_half("night", VIIRS_THERMAL), DAILY_QC, ""),
    "21": (_both_halves(VIIRS_THERMAL), (), ""),
    "13A1": (_indices(KM / 2, -15000, -13000), VIIRS_RELIABILITY, ""),
    "13": (_indices(KM, -15000, -13000), VIIRS_RELIABILITY, ""),
    "(43M|09A1)": (_viirs_bands(MODERATE_BANDS, "mi", KM), (), ""),
    r"\d\d": (
        _viirs_bands(IMAGERY_BANDS, "mi", KM / 2) + _viirs_bands(MODERATE_BANDS, "1km", KM),
        VIIRS_STATE,
        "",
    ),
}
DAILY = tuple(
    Sensor(f"{name} {{product}}", rf"(?P<product>{craft}{rest}[A-Z0-9]*)", *product, passes=passes)
    for name, craft, passes, products in (
        ("MODIS", "MOD", TERRA, MODIS_PRODUCTS),
        ("MODIS", "MYD", AQUA, MODIS_PRODUCTS),
        ("MODIS", "MCD", NOON, MODIS_PRODUCTS),
        # The 43 products are modelled for local noon.
        ("VIIRS", "V(NP|J[12])(?=43)", NOON, VIIRS_PRODUCTS),
        ("VIIRS", "V(NP|J[12])", AFTERNOON, VIIRS_PRODUCTS),
    )
    for rest, product in products.items()
)
