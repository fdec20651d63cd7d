"""Write points as a vector layer."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from osgeo import ogr

from ..core.window import Array
from ..errors import cannot_write
from ..i18n import tr
from ..image.grid import Grid
from .crs import spatial_reference
from .formats import POINT_LAYER, vector_format
from .gdal_errors import gdal_errors


def write_points(
    path: Path, draft: Path, grid: Grid, places: Array, fields: Mapping[str, Array]
) -> None:
    """`places` are (n, 2) rows and columns of pixel centres."""
    driver = vector_format(path)
    coordinates = np.column_stack([places[:, ::-1] + 0.5, np.ones(len(places))]) @ grid.matrix[:2].T
    with gdal_errors(lambda cause: cannot_write(path, cause)):
        store = ogr.GetDriverByName(driver).CreateDataSource(str(draft))
        if store is None:
            raise RuntimeError(tr("GDAL cannot create it"))
        layer = store.CreateLayer(
            POINT_LAYER, spatial_reference(grid.crs) if grid.crs else None, ogr.wkbPoint
        )
        for name, values in fields.items():
            layer.CreateField(
                ogr.FieldDefn(name, ogr.OFTInteger if values.dtype == bool else ogr.OFTReal)
            )
        layer.StartTransaction()
        for index, place in enumerate(coordinates.tolist()):
            feature, point = ogr.Feature(layer.GetLayerDefn()), ogr.Geometry(ogr.wkbPoint)
            point.AddPoint_2D(*place)
            feature.SetGeometry(point)
            for name, values in fields.items():
                if np.isfinite(values[index]):
                    feature.SetField(name, float(values[index]))
            layer.CreateFeature(feature)
        layer.CommitTransaction()
        del layer, store
