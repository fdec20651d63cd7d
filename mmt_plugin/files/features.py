"""Write a vector layer."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
from osgeo import ogr

from ..core.window import Array
from ..errors import cannot_write
from ..i18n import tr
from ..image.grid import Grid
from .crs import spatial_reference
from .formats import vector_format
from .gdal_errors import gdal_errors

FIELD_TYPES = {str: ogr.OFTString, float: ogr.OFTReal, int: ogr.OFTInteger}
MULTIPOLYGON = ogr.wkbMultiPolygon


def write_features(
    paths: tuple[Path, Path],
    name: str,
    geometry: tuple[str, int],
    fields: Mapping[str, type],
    features: Iterable[tuple[ogr.Geometry, Sequence[object]]],
) -> None:
    """`paths` are the file and its draft, and `geometry` the CRS and the type. NaN becomes null."""
    (path, draft), (crs, kind) = paths, geometry
    with gdal_errors(lambda cause: cannot_write(path, cause)):
        store = ogr.GetDriverByName(vector_format(path)).CreateDataSource(str(draft))
        if store is None:
            raise RuntimeError(tr("GDAL cannot create it"))
        layer = store.CreateLayer(name, spatial_reference(crs) if crs else None, kind)
        for field, holds in fields.items():
            layer.CreateField(ogr.FieldDefn(field, FIELD_TYPES[holds]))
        layer.StartTransaction()
        for shape, values in features:
            feature = ogr.Feature(layer.GetLayerDefn())
            feature.SetGeometry(shape)
            for place, value in enumerate(values):
                if isinstance(value, str) or np.isfinite(np.array(value)):
                    feature.SetField(place, value)
            layer.CreateFeature(feature)
        layer.CommitTransaction()
        del layer, store


def write_points(
    paths: tuple[Path, Path], name: str, grid: Grid, places: Array, fields: Mapping[str, Array]
) -> None:
    """`places` are (n, 2) rows and columns of pixel centres."""
    coordinates = np.column_stack([places[:, ::-1] + 0.5, np.ones(len(places))]) @ grid.matrix[:2].T
    points = [ogr.Geometry(ogr.wkbPoint) for _ in coordinates]
    for point, place in zip(points, coordinates.tolist()):
        point.AddPoint_2D(*place)
    types = {field: int if own.dtype == bool else float for field, own in fields.items()}
    rows = np.array(list(fields.values()), float).T.tolist()
    write_features(paths, name, (grid.crs, ogr.wkbPoint), types, zip(points, rows))


def as_multipolygon(shape: bytes) -> ogr.Geometry:
    """From WKB, so that a layer of any polygons has one type."""
    flat = ogr.CreateGeometryFromWkb(shape).GetLinearGeometry()
    flat.FlattenTo2D()
    return ogr.ForceToMultiPolygon(flat)
