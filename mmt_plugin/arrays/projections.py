"""Enough of a CRS, from its text alone, to tell that two differ."""

from __future__ import annotations

import re

# A projection's name in WKT 1 or 2 and in PROJ, by the words that they share.
FAMILIES = {
    "transverse mercator": r"transverse.?mercator|tmerc|utm|gauss",
    "sinusoidal": r"sinu",
    "mercator": r"merc",
    "albers": r"albers|aea",
    "lambert conformal conic": r"conformal.?conic|conic.?conformal|lcc",
    "lambert azimuthal": r"lambert.?azimuthal|laea",
    "stereographic": r"stere",
    "geostationary": r"geos",
    "degrees": r"longlat|latlong",
}
MERIDIAN = re.compile(
    r'(?:"(?:central.meridian|longitude.of.(?:natural.|false.)?(?:origin|cent(?:er|re)))",|lon_0=)'
    r"\s*(-?[\d.]+)",
    re.I,
)


def projection_terms(crs: str) -> tuple[str, float] | None:
    """The projection and its central meridian; None if the text does not say."""
    if code := re.fullmatch(r"(?:\+init=)?epsg:(\d+)", crs.strip(), re.I):
        number = int(code[1])
        utm = number // 100 in (326, 327) and number % 100 <= 60
        crs = f"+proj=utm +zone={number % 100}" if utm else "+proj=longlat" * (number == 4326)
    if crs.lstrip().upper().startswith("GEOG"):
        return "degrees", 0
    method = re.search(r'(?:PROJECTION|METHOD)\["([^"]+)|\+proj=(\w+)', crs)
    name = method and (method[1] or method[2]).lower()
    family = name and next((own for own, form in FAMILIES.items() if re.search(form, name)), None)
    if not family:
        return None
    zone, meridian = re.search(r"\+zone=(\d+)", crs), MERIDIAN.search(crs)
    return family, 6 * int(zone[1]) - 183 if zone else round(
        float(meridian[1]), 4
    ) if meridian else 0
