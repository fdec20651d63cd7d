"""From stored numbers to physical values: one rule for files, catalogues and arrays."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Callable

import numpy as np

from ..core.units import USUAL_KELVIN
from ..core.window import Array
from ..i18n import tr
from ..image.band import Band
from ..image.fill import LARGEST_VALUE

Ranges = tuple[tuple[float, float], ...]
NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?", re.I)
MODIS_MARK = re.compile(r".*hdfeosversion|scale_factor_err|calibrated_nt|localgranuleid")
DIVISOR = 10  # MODIS states some scales as divisors, and no multiplier is so large
# What CF, STAC 1.0, STAC 1.1 and rioxarray call each fact.
SCALE = ("scale_factor", "scales", "raster:scale")
OFFSET = ("add_offset", "offsets", "raster:offset")
FILL = ("_fillvalue", "missing_value", "nodata", "nodatavals")
RANGE = ("valid_range", "valid_min", "valid_max")
REFLECTANCE_SCALE = ("reflectance_scale_factor", "reflectance scale factor")  # ENVI's divisor
UNIT = ("units", "unit")
USUAL_REFLECTANCE = (-0.05, 1.6)  # where the middle of a scene lies
SCALED_TWICE = 2e-4  # no reflectance reaches this once it is divided by 10000 again
REFLECTANCE = "reflectance"
EVERYTHING: Ranges = ((-math.inf, math.inf),)


@dataclass(frozen=True)
class Encoding:
    """A value is the stored number times `scale`, plus `offset`."""

    scale: float = 1.0
    offset: float = 0.0
    gaps: Ranges = ()
    """Closed ranges of stored numbers that mean no data."""
    unit: str = ""
    planck: tuple[float, float] | None = None
    """K1 and K2, where that value is a radiance and the kelvin are wanted."""

    @property
    def converts(self) -> bool:
        return (self.scale, self.offset, self.planck) != (1, 0, None)

    @property
    def fills(self) -> list[float]:
        """The single stored numbers that mean no data, in order."""
        return sorted({low for low, high in self.gaps if low == high})

    def without(self, *fills: float) -> Encoding:
        return replace(self, gaps=(*self.gaps, *((fill, fill) for fill in fills)))

    def in_unit(self, unit: str) -> Encoding:
        """One that gives kelvin, where those are wanted and this gives other degrees."""
        scale, offset = (unit == "K" and Band("", self.unit).to_kelvin) or (1, 0)
        return self.followed_by(scale, offset, unit)

    def followed_by(self, scale: float, offset: float, unit: str) -> Encoding:
        """With a line applied to its values. It must not use Planck's law."""
        return replace(
            self, scale=self.scale * scale, offset=self.offset * scale + offset, unit=unit
        )

    def apply(self, plane: Array, floating: bool = True) -> Array:
        """Changes an array of floats in place. They were stored as such if `floating`."""
        for limits in self.gaps:
            low, high = (plane.dtype.type(min(max(limit, -3e38), 3e38)) for limit in limits)
            plane[plane == low if low == high else (plane >= low) & (plane <= high)] = np.nan
        if floating and not -LARGEST_VALUE < plane.min() <= plane.max() < LARGEST_VALUE:
            plane[np.abs(plane) >= LARGEST_VALUE] = np.nan
        if self.converts:
            values = np.multiply(plane, self.scale, dtype=float)
            values += self.offset
            if self.planck:
                k1, k2 = self.planck
                values = k2 / np.log1p(k1 / np.where(values > 0, values, np.nan))
            plane[...] = values
        return plane

    def values(self, stored: Array) -> Array:
        """Those of a sample that are data."""
        found = self.apply(np.array(stored, float).ravel()) if np.size(stored) else np.empty(0)
        return found[~np.isnan(found)]


def decode(
    attributes: Mapping[str, object],
    floating: bool,
    sample: Callable[[], Array],
    packing: tuple[float, float] = (1, 0),
) -> Encoding:
    """The encoding of one band.

    `sample` gives some stored numbers, and is called only if the attributes leave a doubt.
    `packing` is the scale and offset of the format itself, which wins over attributes.
    """
    items = _plain(attributes)
    unit = next((str(items[key]) for key in UNIT if items.get(key)), "")
    raw = Encoding(unit=unit).without(*dict.fromkeys(_stated(items, FILL)))
    stored = cache(lambda: raw.values(sample()))
    stated = (
        next((scale for scale in _stated(items, SCALE) if scale not in (0, 1)), 1.0),
        next(filter(None, _stated(items, OFFSET)), 0.0),
    )
    scale, offset = stated if packing == (1, 0) else packing
    if any(map(MODIS_MARK.fullmatch, items)) or unit.lower() in (REFLECTANCE, "ndvi", "evi"):
        if scale >= DIVISOR:
            scale, offset = 1 / scale, -stated[1] / scale
        elif 0 < stated[1] < 1:
            # Its emissivities add their offset last, though HDF's own rule takes it off first.
            offset = stated[1]
    divisor = next(iter(_stated(items, REFLECTANCE_SCALE)), 0) or 1
    packed = replace(raw, scale=scale, offset=offset)
    if numbers_in(items.get("bbl")) == [0]:
        return replace(packed, gaps=EVERYTHING)
    if divisor != 1:
        rest = {key: own for key, own in items.items() if key not in REFLECTANCE_SCALE}
        return decode(rest, floating, sample, packing).followed_by(1 / divisor, 0, unit)
    if floating and packed.converts and (packing == (1, 0) or usual_range(unit)):
        # Unpacking leaves the attributes behind. The quantity tells, or else the fractions do.
        suits = [is_plausible(own.values(stored()), unit) for own in (raw, packed)]
        if suits[0] > suits[1] or (
            suits[0] == suits[1] and packing == (1, 0) and _broken(stored())
        ):
            return raw
    invalid = _invalid(items, packed, floating)
    if (
        invalid
        and floating
        and _broken(stored())
        and not len(Encoding(gaps=invalid).values(stored()))
    ):
        return packed
    return replace(packed, gaps=packed.gaps + invalid)


def usual_range(unit: str) -> tuple[float, float] | None:
    """Where the middle of a scene lies, if the unit tells."""
    if line := Band("", unit).to_kelvin:
        low, high = ((kelvin - line[1]) / line[0] for kelvin in USUAL_KELVIN)
        return low, high
    return USUAL_REFLECTANCE if unit.lower() == REFLECTANCE else None


def is_plausible(values: Array, unit: str) -> bool:
    """Whether a sample can be in this unit; true where nothing speaks against it."""
    limits = usual_range(unit)
    if limits is USUAL_REFLECTANCE and np.abs(values).max(initial=0) < SCALED_TWICE:
        # Whole numbers of ten-thousandths could not have so many values.
        return len(np.unique(values)) < 5
    return not (limits and len(values)) or bool(limits[0] <= np.median(values) <= limits[1])


def misreading(values: Array, unit: str, layer: str) -> str:
    """A warning, if a sample is far from its unit. Changes and scaled reflectance are not."""
    limits = usual_range(unit)
    if not limits or not len(values):
        return ""
    middle = float(np.median(values))
    if middle < limits[0] if unit.lower() == REFLECTANCE else middle > 3 * limits[1]:
        return tr(
            "“{layer}” is said to be in {unit}, but its values lie near {value:.4g}. Its scale may "
            "be missing, or an offset taken off twice. The result will have the same numbers."
        ).format(layer=layer, unit=unit, value=middle)
    return ""


def numbers_in(value: object) -> list[float]:
    """From text, a number or a list. NaN is no number."""
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    if value is None or isinstance(value, str):
        return [float(found) for found in NUMBER.findall(value or "")]
    if isinstance(value, (int, float, np.number)):
        return [] if math.isnan(value) else [float(value)]
    listed = isinstance(value, (list, tuple, np.ndarray))
    return (
        [n for item in np.ravel(np.array(value, object)) for n in numbers_in(item)]
        if listed
        else []
    )


def _plain(attributes: Mapping[str, object]) -> dict[str, object]:
    """In lower case. HDF5 puts the layer's path before each name."""
    items = {str(key).lower(): value for key, value in attributes.items()}
    marked = [
        key.removesuffix(end)
        for key in items
        for end in ("_valid_range", "_long_name")
        if key.endswith(end)
    ]
    marked += [key.removesuffix("_scale_factor") for key in items if key.endswith("_scale_factor")]
    # One word before a name qualifies it, as in radiance_scale_factor.
    paths = {path for path in marked if path.count("_") > 1}
    if len(paths) != 1:
        return items
    prefix = f"{paths.pop()}_"
    return {
        **{k.removeprefix(prefix): v for k, v in items.items() if k.startswith(prefix)},
        **items,
    }


def _stated(items: Mapping[str, object], keys: tuple[str, ...]) -> list[float]:
    return [number for key in keys for number in numbers_in(items.get(key))]


def _broken(values: Array) -> bool:
    return bool((values % 1).any())


def _invalid(items: Mapping[str, object], packed: Encoding, floating: bool) -> Ranges:
    """All outside the valid range, which is in stored numbers unless it has fractions."""
    limits, lows, highs = (numbers_in(items.get(key)) for key in RANGE)
    if len(limits) != 2:
        limits = [next(iter(lows), -math.inf), next(iter(highs), math.inf)]
    if not floating and any(math.isfinite(limit) and limit % 1 for limit in limits):
        limits = sorted((limit - packed.offset) / packed.scale for limit in limits)
    low, high = limits
    if low >= high:
        return ()
    below, above = (2e-7 * max(abs(limit), 1e-20) if floating else 0.5 for limit in limits)
    outside = (-math.inf, low - below), (high + above, math.inf)
    return tuple(span for span, limit in zip(outside, limits) if math.isfinite(limit))
