"""xarray's DataArrays, known by their attributes so that xarray is never imported."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

import numpy as np

from ..core.nesting import Axis
from ..core.window import Array
from ..errors import InputError
from ..files.text.dates import time_in
from ..i18n import tr
from ..image.grid import Grid
from ..inputs import Extent
from ..sensors.encoding import FILL, OFFSET, RANGE, REFLECTANCE_SCALE, SCALE, UNIT, numbers_in
from .chunked import is_chunked
from .plain import as_planes
from .projections import projection_terms

Y_NAMES = ("y", "lat", "latitude", "northing")
X_NAMES = ("x", "lon", "long", "longitude", "easting")
STALE_KEYS = (*REFLECTANCE_SCALE, *FILL, *SCALE, *OFFSET, *RANGE)
CRS_KEYS = ("grid_mapping", "crs")
GRID_KEYS = ("transform", "res", "resolution", "spec", *CRS_KEYS)
SPECTRAL = ("wavelength", "fwhm", "bbl")
PER_BAND = (*SPECTRAL, *SCALE, *OFFSET, *UNIT, "nodatavals", "long_name", "descriptions")
METRES_PER_DEGREE = 111_195
UNEVEN = 0.05  # of a pixel; float32 coordinates are rounded


@dataclass(frozen=True)
class Labelled:
    """A DataArray whose last two dimensions are y and x, with evenly spaced coordinates."""

    array: Any
    y: Hashable
    x: Hashable
    name: str

    @classmethod
    def of(cls, given: Any, name: str) -> Labelled | None:
        """None for anything but a DataArray with x and y coordinates."""
        if not (hasattr(given, "dims") and hasattr(given, "coords")):
            return None
        if not hasattr(given, "dtype"):
            raise InputError(
                tr("“{name}” is a Dataset. Pick a variable, or call its to_array().").format(
                    name=name
                )
            )
        y, x = (
            next((d for d in given.dims if str(d).lower() in names and d in given.coords), None)
            for names in (Y_NAMES, X_NAMES)
        )
        if y is None or x is None:
            return None
        return cls(given.transpose(..., y, x), y, x, name)

    def upright(self, values: Array) -> Array:
        """Values laid out like this array, with rows running south and columns east; or back."""
        down, across = self._axis(self.y).ratio, self._axis(self.x).ratio
        return values[..., :: -1 if down > 0 else 1, :: 1 if across > 0 else -1]

    def _axis(self, dimension: Hashable) -> Axis:
        """The first pixel's outer edge and the step, in the coordinates' units."""
        centres = np.asarray(self.array[dimension], float)
        index = np.arange(len(centres))
        step = (centres[-1] - centres[0]) / max(len(centres) - 1, 1)
        if not np.abs(centres - centres[0] - step * index).max() < UNEVEN * abs(step):
            raise InputError(
                tr(
                    "The {axis} coordinates of “{name}” are not evenly spaced. Sort them, or "
                    "resample it to a regular grid."
                ).format(axis=dimension, name=self.name)
            )
        edge = centres[0] - step / 2
        # stackstac labels a pixel by its corner. The transform that it came with shows that.
        stated = numbers_in(list(self.array.attrs.get("transform", ()))[:6])
        if len(stated) == 6 and not (stated[1] or stated[3]):
            size, origin = stated[0:3:2] if dimension == self.x else stated[4:6]
            if size and abs((edge - origin) / size % 1 - 0.5) < UNEVEN:
                edge += size / 2
        return Axis(edge, step)

    def grid(self) -> Grid:
        """North up, in the coordinates' units."""
        height, width = self.array.shape[-2:]
        rows, columns = self._axis(self.y), self._axis(self.x)
        top = max(rows.offset, rows.offset + height * rows.ratio)
        left = min(columns.offset, columns.offset + width * columns.ratio)
        return Grid(height, width, (left, abs(columns.ratio), 0, top, 0, -abs(rows.ratio)))

    def metres(self) -> tuple[float, float]:
        """To one unit of y and of x."""
        crs = self.crs()
        if not (
            crs.startswith("GEOG") or crs.endswith(":4326") or str(self.y).lower().startswith("lat")
        ):
            return 1.0, 1.0
        latitude = float(np.mean(np.asarray(self.array[self.y], float)))
        return METRES_PER_DEGREE, METRES_PER_DEGREE * abs(math.cos(math.radians(latitude)))

    def band_attributes(self) -> list[dict[str, Any]]:
        """rioxarray lists what differs between bands. A band's name is under long_name."""
        count = math.prod(self.array.shape[:-2])
        labels = (
            self.array[d].values for d in self.array.dims[:-2] if self.array.sizes[d] == count
        )
        names = next((list(own) for own in labels if own.dtype.kind in "UO"), None)
        attrs = {
            "long_name": self.array.name or "",
            **self.array.attrs,
            **({"long_name": names} if names else {}),
        }
        for key in SPECTRAL:
            # rioxarray gives an ENVI header's lists as coordinates, or as text.
            own = self.array.coords.get(key)
            listed = numbers_in(attrs.get(key) if own is None else own.values)
            attrs.update({key: listed} if len(listed) == count else {})
            if key == "wavelength" and own is not None and "units" in own.attrs:
                attrs.setdefault("wavelength_units", own.attrs["units"])
        return [
            {
                key: value[band] if _per_band(key, value, count) else value
                for key, value in attrs.items()
            }
            for band in range(count)
        ]

    def planes(self) -> Array:
        """North up, as they are stored."""
        if sum(length > 1 for length in self.array.shape[:-2]) > 1:
            raise InputError(
                tr(
                    "“{name}” has the dimensions {names}. Select from them until only bands, y "
                    "and x are left."
                ).format(name=self.name, names=self.array.dims)
            )
        data = self.array.data if is_chunked(self.array.data) else np.asarray(self.array)
        values = self.upright(data.reshape(-1, *self.array.shape[-2:]))
        return as_planes(values, self.name)

    def crs(self) -> str:
        """As rioxarray and CF record it; empty if unknown."""
        marks = (coordinate.attrs for coordinate in self.array.coords.values())
        stated = (attrs["crs_wkt"] for attrs in marks if "crs_wkt" in attrs)
        return str(next(stated, self.array.attrs.get("crs", "")))

    def time(self) -> datetime | None:
        stated = self.array.coords.get("time")
        return (
            time_in(str(stated.values.ravel()[0]))
            if stated is not None and stated.size == 1
            else None
        )

    def epsg(self) -> str:
        """The CRS's code; empty if it has none."""
        found = re.search(r'(?:"EPSG", ?"?|^epsg:)(\d+)(?:"?\]\])?$', self.crs(), re.I)
        return found[1] if found else ""

    def holding(self, values: Array, mi: Labelled, bands: Sequence[int]) -> Any:
        """A DataArray on this one's coordinates, with the MI's bands, name and attributes."""
        source, leading = mi.array, mi.array.dims[:-2]
        if len(leading) and list(bands) != list(range(math.prod(source.shape[:-2]))):
            source = source.isel({max(leading, key=source.sizes.get): list(bands)})
        own = {
            key: coordinate.variable
            for key, coordinate in source.coords.items()
            if not {mi.y, mi.x} & set(coordinate.dims) and not _is_georeference(coordinate)
        }
        count = math.prod(mi.array.shape[:-2])
        attrs = {
            key: tuple(value[band] for band in bands) if _per_band(key, value, count) else value
            for key, value in source.attrs.items()
            if key.lower() not in (*STALE_KEYS, *GRID_KEYS) and not key.startswith("STATISTICS_")
        }
        shaped = values.reshape(*source.shape[:-2], *values.shape[-2:])
        return self.like(shaped, leading, own, source.name, attrs)

    def like(
        self,
        values: Array,
        leading: Sequence[Hashable],
        coordinates: Mapping[Hashable, Any],
        name: Hashable = None,
        attrs: Mapping[str, Any] | None = None,
    ) -> Any:
        """North-up values as a DataArray on this one's pixels, after the `leading` dimensions."""
        placed = {
            key: coordinate.variable
            for key, coordinate in self.array.coords.items()
            if _is_georeference(coordinate)
            or (coordinate.dims and set(coordinate.dims) <= {self.y, self.x})
        }
        grid = {key: value for key, value in self.array.attrs.items() if key in GRID_KEYS}
        attrs, dimensions = {**(attrs or {}), **grid}, (*leading, self.y, self.x)
        result = type(self.array)(
            self.upright(values), {**coordinates, **placed}, dimensions, name, attrs
        )
        # Where xarray and rioxarray keep these for an array whose gaps are NaN.
        result.encoding["_FillValue"] = np.nan
        if "grid_mapping" in self.array.encoding and "grid_mapping" not in attrs:
            result.encoding["grid_mapping"] = self.array.encoding["grid_mapping"]
        return result

    def on(self, grid: Grid) -> Labelled:
        """An empty DataArray on another north-up grid of this one's CRS."""
        if grid == self.grid():
            return self
        left, across, _, top, _, down = grid.transform

        coordinates = {
            self.y: top + down * (np.arange(grid.height) + 0.5),
            self.x: left + across * (np.arange(grid.width) + 0.5),
            **{
                key: own.variable for key, own in self.array.coords.items() if _is_georeference(own)
            },
        }
        attrs = {key: value for key, value in self.array.attrs.items() if key in CRS_KEYS}
        empty = np.broadcast_to(np.nan, grid.window.shape)
        array = type(self.array)(empty, coordinates, (self.y, self.x), attrs=attrs)
        array.encoding.update(self.array.encoding)
        return replace(self, array=array)

    def within(self, extent: Extent) -> Labelled | None:
        """The pixels that the extent reaches into; None if they are too few to have a size."""
        kept = {}
        for dimension, (low, high) in ((self.x, extent[:2]), (self.y, extent[2:4])):
            edge, step = self._axis(dimension)
            first, last = sorted((float(limit) - edge) / step for limit in (low, high))
            kept[dimension] = slice(
                max(math.floor(first + 1e-6), 0), max(math.ceil(last - 1e-6), 0)
            )
        part = self.array.isel(kept)
        return replace(self, array=part) if min(part.shape[-2:]) > 1 else None


def _is_georeference(coordinate: Any) -> bool:
    return bool({"crs_wkt", "spatial_ref", "grid_mapping_name"} & set(coordinate.attrs))


def _per_band(key: str, value: Any, count: int) -> bool:
    listed = isinstance(value, (list, tuple)) or np.ndim(value) == 1
    return key.lower() in PER_BAND and listed and len(value) == count


def check_same_crs(ci: Labelled, mi: Labelled) -> None:
    """Without GDAL, they are compared by their EPSG codes, or else by their projections' terms."""
    codes, terms = (ci.epsg(), mi.epsg()), [projection_terms(side.crs()) for side in (ci, mi)]
    if codes[0] != codes[1] if all(codes) else all(terms) and terms[0] != terms[1]:
        first, second = (
            f"EPSG:{code}" if code or not own else "{} ({:g}°)".format(*own)
            for code, own in zip(codes, terms)
        )
        raise InputError(
            tr(
                "“{0}” is in {ci} and “{1}” in {mi}, which is another CRS. Reproject “{0}” to the "
                "CRS of “{1}”, or call fuse on the files."
            ).format(ci.name, mi.name, ci=first, mi=second)
        )
