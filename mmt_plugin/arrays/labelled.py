"""xarray's DataArrays, known by their attributes so that xarray is never imported."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.nesting import Axis
from ..core.window import Array
from ..errors import InputError
from ..i18n import tr
from ..image.grid import Grid
from .plain import as_planes

Y_NAMES = ("y", "lat", "latitude", "northing")
X_NAMES = ("x", "lon", "long", "longitude", "easting")
FILL_KEYS = ("_FillValue", "missing_value", "nodata", "nodatavals")
PACKING_KEYS = ("scale_factor", "add_offset", "valid_range", "valid_min", "valid_max")
GRID_KEYS = ("transform", "res", "resolution", "grid_mapping", "crs")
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
        return Axis(centres[0] - step / 2, step)

    def grid(self) -> Grid:
        """North up, in the coordinates' units."""
        height, width = self.array.shape[-2:]
        rows, columns = self._axis(self.y), self._axis(self.x)
        top = max(rows.offset, rows.offset + height * rows.ratio)
        left = min(columns.offset, columns.offset + width * columns.ratio)
        return Grid(height, width, (left, abs(columns.ratio), 0, top, 0, -abs(rows.ratio)))

    def planes(self) -> Array:
        """North up, in physical values: fill and packing that are still in the attributes apply."""
        if sum(length > 1 for length in self.array.shape[:-2]) > 1:
            raise InputError(
                tr(
                    "“{name}” has the dimensions {names}. Select from them until only bands, y "
                    "and x are left."
                ).format(name=self.name, names=self.array.dims)
            )
        values = self.upright(np.asarray(self.array).reshape(-1, *self.array.shape[-2:]))
        return _unpacked(as_planes(values, self.name), self.array.attrs)

    def crs(self) -> str:
        """As rioxarray and CF record it; empty if unknown."""
        marks = (coordinate.attrs for coordinate in self.array.coords.values())
        return next((str(attrs["crs_wkt"]) for attrs in marks if "crs_wkt" in attrs), "")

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
        placed = {
            key: coordinate.variable
            for key, coordinate in self.array.coords.items()
            if _is_georeference(coordinate)
            or (coordinate.dims and set(coordinate.dims) <= {self.y, self.x})
        }
        stale = (*FILL_KEYS, *PACKING_KEYS, *GRID_KEYS)
        attrs = {key: value for key, value in source.attrs.items() if key not in stale}
        attrs.update({key: value for key, value in self.array.attrs.items() if key in GRID_KEYS})
        shaped = self.upright(values).reshape(*source.shape[:-2], *values.shape[-2:])
        return type(source)(
            shaped, {**own, **placed}, (*leading, self.y, self.x), source.name, attrs
        )


def _is_georeference(coordinate: Any) -> bool:
    return bool({"crs_wkt", "spatial_ref", "grid_mapping_name"} & set(coordinate.attrs))


def _unpacked(stored: Array, attrs: Mapping[str, Any]) -> Array:
    if not {*FILL_KEYS, *PACKING_KEYS} & set(attrs):
        return stored
    fills = [np.asarray(attrs[key], float).ravel() for key in FILL_KEYS if key in attrs]
    values = stored.astype(np.result_type(stored, np.float32))
    for fill in np.concatenate([np.empty(0), *fills]):
        values[values == values.dtype.type(np.clip(fill, -3e38, 3e38))] = np.nan
    scale, offset = attrs.get("scale_factor", 1), attrs.get("add_offset", 0)
    # After xarray's own decoding the limits are stale: they are those of the packed numbers.
    if stored.dtype.kind in "iu":
        limits = attrs.get("valid_min", -np.inf), attrs.get("valid_max", np.inf)
        low, high = attrs.get("valid_range", limits)
        values[(values < low) | (values > high)] = np.nan
    return values if (scale, offset) == (1, 0) else values.astype(float) * scale + offset


def check_same_crs(ci: Labelled, mi: Labelled) -> None:
    """Without GDAL, two CRSs can be told apart only by their EPSG codes."""
    codes = [re.findall(r'"EPSG", ?"?(\d+)"?\]\]$', side.crs()) for side in (ci, mi)]
    if all(codes) and codes[0] != codes[1]:
        raise InputError(
            tr(
                "“ci” is in EPSG:{ci} and “mi” in EPSG:{mi}. Reproject “ci” to the CRS of “mi”, "
                "or call fuse on the files."
            ).format(ci=codes[0][0], mi=codes[1][0])
        )
