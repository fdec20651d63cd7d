"""Polygons: read them, and burn them into a grid."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from osgeo import gdal, ogr, osr

from ..addresses import is_remote
from ..core.window import Array, Window
from ..errors import InputError
from ..i18n import tr
from ..image.band import Band
from ..image.grid import Grid
from ..image.image import Image
from ..inputs import Shapes
from .crs import pixels_at, same_crs, transformation
from .gdal_errors import gdal_errors
from .geometry.overlap import window_around


def read_vector(path: str, label: str) -> Shapes | None:
    """The first layer, or the one named as `file|layername=name`; None if there is no such."""
    file, _, name = path.partition("|layername=")
    layer = None
    if is_remote(file):
        return None
    with gdal_errors(None):
        dataset = gdal.OpenEx(file, gdal.OF_VECTOR)
        if dataset is not None and dataset.GetLayerCount():
            layer = dataset.GetLayerByName(name) if name else dataset.GetLayer(0)
    if layer is None:
        return None
    with gdal_errors(lambda cause: _unusable(label, cause)):
        numbered = {n: own for n, own in enumerate(layer, 1) if own.GetGeometryRef() is not None}
        features = numbered.values()
        reference = layer.GetSpatialRef()
        return Shapes(
            label,
            reference.ExportToWkt() if reference else "",
            tuple(bytes(feature.GetGeometryRef().ExportToIsoWkb()) for feature in features),
            tuple(feature.items() for feature in features),
            file,
            tuple(numbered),
        )
    return None


def burned(polygons: Shapes, grid: Grid, touched: bool = False) -> Image:
    """1 on the pixels whose centres a polygon holds, or that it has `touched`; else no data."""
    shapes, bounds = _in_pixels(polygons, grid)

    def compute(window: Window) -> Array:
        near = (bounds[:, 0] < window.bottom) & (bounds[:, 1] > window.top)
        near &= (bounds[:, 2] < window.right) & (bounds[:, 3] > window.left)
        if not near.any():
            return np.full((1, *window.shape), np.nan, np.float32)
        with gdal_errors(lambda cause: _unusable(polygons.label, cause)):
            return _burn([shapes[i] for i in np.flatnonzero(near)], grid.part(window), touched)[
                None
            ]

    return Image(grid, [Band(polygons.label)], compute, polygons.label)


def pixels_of(polygons: Shapes, places: Sequence[int], grid: Grid, area: Window) -> list[Array]:
    """For the polygons at these places, the (2, n) rows and columns in `area` that each holds."""
    own = replace(polygons, shapes=tuple(polygons.shapes[place] for place in places))
    found = []
    with gdal_errors(lambda cause: _unusable(polygons.label, cause)):
        for shape, window in zip(_in_pixels(own, grid)[0], windows_of(own, grid)):
            window = window.clipped(area)
            inside = (
                _burn([shape], grid.part(window), False) > 0 if window.size else np.empty((0, 0))
            )
            found.append(np.array(np.nonzero(inside)) + [[window.top], [window.left]])
    return found


def _burn(shapes: Sequence[bytes], grid: Grid, touched: bool) -> Array:
    driver = ogr.GetDriverByName("Memory") or ogr.GetDriverByName("MEM")
    store = driver.CreateDataSource("")
    # The shapes are in the grid's CRS, and parsing that for each of many polygons would be slow.
    local = osr.SpatialReference()
    local.SetLocalCS("grid")
    layer = store.CreateLayer("shapes", local)
    for shape in shapes:
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkb(shape))
        layer.CreateFeature(feature)
    canvas = gdal.GetDriverByName("MEM").Create("", grid.width, grid.height, 1, gdal.GDT_Float32)
    canvas.SetGeoTransform(grid.transform)
    canvas.SetSpatialRef(local)
    canvas.GetRasterBand(1).Fill(np.nan)
    options = ["ALL_TOUCHED=TRUE"] if touched else []
    gdal.RasterizeLayer(canvas, [1], layer, burn_values=[1], options=options)
    return np.frombuffer(canvas.ReadRaster(), np.float32).reshape(grid.window.shape)


def bounds_of(polygons: Shapes) -> tuple[float, float, float, float]:
    """West, east, south and north of them all, in their own CRS."""
    with gdal_errors(lambda cause: _unusable(polygons.label, cause)):
        shapes = map(ogr.CreateGeometryFromWkb, polygons.shapes)
        boxes = [own.GetEnvelope() for own in shapes if own.GetDimension() == 2 and own.GetArea()]
    if not boxes:
        raise _unusable(polygons.label, tr("it holds points or lines"))
    wests, easts, souths, norths = zip(*boxes)
    return min(wests), max(easts), min(souths), max(norths)


def windows_of(polygons: Shapes, grid: Grid) -> list[Window]:
    """The part of the grid round each polygon."""
    bounds = np.nan_to_num(_in_pixels(polygons, grid)[1], posinf=0, neginf=0)
    return [window_around(own[::2], own[1::2]).clipped(grid.window) for own in bounds]


def _in_pixels(polygons: Shapes, grid: Grid) -> tuple[list[bytes], Array]:
    """The shapes in the grid's CRS, and the top, bottom, left and right of each in its pixels."""
    shapes, envelopes = [], []
    with gdal_errors(lambda cause: _unusable(polygons.label, cause)):
        for wkb in polygons.shapes:
            shape = ogr.CreateGeometryFromWkb(wkb).GetLinearGeometry()
            if shape.GetDimension() != 2 and not shape.IsEmpty():
                raise _unusable(polygons.label, tr("it holds points or lines"))
            if not same_crs(polygons.crs, grid.crs):
                shape.Transform(transformation(polygons.crs, grid.crs))
            shapes.append(bytes(shape.ExportToIsoWkb()))
            envelopes.append(shape.GetEnvelope())
    corners = np.array(envelopes).reshape(-1, 4)
    rows, columns = pixels_at(grid, corners[:, [0, 0, 1, 1]], corners[:, [2, 3, 2, 3]])
    return shapes, np.column_stack([rows.min(1), rows.max(1), columns.min(1), columns.max(1)])


def _unusable(label: str, cause: str) -> InputError:
    return InputError(
        tr("“{layer}” cannot be used ({cause}). Give a layer of valid polygons with a CRS.").format(
            layer=label, cause=cause
        )
    )
