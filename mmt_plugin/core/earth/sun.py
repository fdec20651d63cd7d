"""Where the sun stands, and how it lights a slope."""

from __future__ import annotations

import math
from datetime import datetime, timedelta

import numpy as np

from ..window import Array

J2000 = datetime(2000, 1, 1, 12)


def sun_position(time: datetime, longitude: float, latitude: float) -> tuple[float, float]:
    """Elevation, and azimuth clockwise from north, in degrees, at a time in UTC.

    By the Astronomical Almanac's short formulae, and without refraction.
    """
    days = (time - J2000) / timedelta(1)
    anomaly = math.radians(357.528 + 0.9856003 * days)
    along = math.radians(
        280.460 + 0.9856474 * days + 1.915 * math.sin(anomaly) + 0.020 * math.sin(2 * anomaly)
    )
    tilt = math.radians(23.439 - 4e-7 * days)
    ascension = math.atan2(math.cos(tilt) * math.sin(along), math.cos(along))
    declination = math.asin(math.sin(tilt) * math.sin(along))
    hour = math.radians(280.46061837 + 360.98564736629 * days + longitude) - ascension
    place = math.radians(latitude)
    outward = math.cos(declination) * math.cos(hour)
    up = math.sin(place) * math.sin(declination) + math.cos(place) * outward
    north = math.cos(place) * math.sin(declination) - math.sin(place) * outward
    east = -math.cos(declination) * math.sin(hour)
    return math.degrees(math.asin(up)), math.degrees(math.atan2(east, north)) % 360


def normals(east: Array, north: Array) -> Array:
    """The (3, h, w) east, north and up parts of the ground's unit normal, from its slopes."""
    return np.array([-east, -north, np.ones_like(east)]) / np.sqrt(1 + east**2 + north**2)


def illumination(normal: Array, elevation: float, azimuth: float) -> Array:
    """The (h, w) cosine of the sun's angle of incidence; 0 on slopes that face away from it."""
    up, around = math.radians(elevation), math.radians(azimuth)
    toward = [math.cos(up) * math.sin(around), math.cos(up) * math.cos(around), math.sin(up)]
    return np.maximum(np.tensordot(toward, normal, 1), 0)
