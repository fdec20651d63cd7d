"""Arrays in netCDF and HDF5 files, by GDAL's multidimensional interface."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from osgeo import gdal

from ..core.window import Array
from .gdal_errors import gdal_errors

SUBDATASET = re.compile(r'(?:NETCDF|HDF5):"?(.+?)"?:([^:]+)', re.I)


def open_array(path: str, name: str) -> Any:
    """None if there is none. GDAL's names of layers have underscores for the file's spaces."""

    def among(names: list[str] | None, wanted: str) -> str:
        return next((own for own in names or () if own.replace(" ", "_") == wanted), "")

    with gdal_errors(None):
        whole = gdal.OpenEx(path, gdal.OF_MULTIDIM_RASTER)
        group = whole and whole.GetRootGroup()
        *above, last = name.replace(" ", "_").strip("/").split("/")
        for part in above:
            found = group and among(group.GetGroupNames(), part)
            group = found and group.OpenGroup(found)
        found = group and among(group.GetMDArrayNames(["SHOW_ALL=YES"]), last)
        return group.OpenMDArray(found) if found else None
    return None


def array_of(dataset: Any) -> Any:
    """The array behind a dataset of one variable."""
    if parts := SUBDATASET.fullmatch(dataset.GetDescription()):
        return open_array(parts[1], parts[2])
    name = dataset.GetRasterBand(1).GetMetadataItem("NETCDF_VARNAME")
    return name and open_array(dataset.GetDescription(), name)


def read_array(array: Any, start: list[int] | None = None, count: list[int] | None = None) -> Array:
    """All of it or a part, as it is stored."""
    count = count or [dimension.GetSize() for dimension in array.GetDimensions()]
    kind = gdal.ExtendedDataType.Create(gdal.GDT_Float64)
    return np.frombuffer(array.Read(start, count, buffer_datatype=kind) or b"").reshape(count)


def read_texts(array: Any) -> list[str]:
    """Empty unless it is an array of text."""
    texts = array and array.GetDataType().GetClass() == gdal.GEDTC_STRING
    return [text or "" for text in array.Read()] if texts else []


def eos_grid(dataset: Any) -> tuple[tuple[float, ...], str] | None:
    """The transform and CRS of a sinusoidal HDF-EOS5 grid, which GDAL before 3.7 does not read."""
    parts = SUBDATASET.fullmatch(dataset.GetDescription())
    grid = parts and re.search(r"HDFEOS/GRIDS/([^/]+)/", parts[2])
    array = parts and grid and open_array(parts[1], "HDFEOS INFORMATION/StructMetadata.0")
    for block in "".join(array.Read()).split("GridName=")[1:] if array and grid else ():
        stated = dict(re.findall(r"(\w+)=\(?([^\n)]*)", block)[::-1])
        if (
            grid
            and block.split('"')[1].replace(" ", "_") == grid[1].replace(" ", "_")
            and "SNSOID" in stated.get("Projection", "")
        ):
            (left, top), (right, bottom), (radius, *_) = (
                map(float, stated[key].split(","))
                for key in ("UpperLeftPointMtrs", "LowerRightMtrs", "ProjParams")
            )
            across, down = (
                (right - left) / dataset.RasterXSize,
                (bottom - top) / dataset.RasterYSize,
            )
            return (left, across, 0, top, 0, down), f"+proj=sinu +R={radius} +units=m +no_defs"
    return None
