"""A GeoPackage may hold other layers, and be open: only our layer is replaced, in place."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from osgeo import gdal, ogr

from ...errors import cannot_write
from ...i18n import tr
from ..gdal_errors import gdal_errors


def is_shared(path: Path) -> bool:
    return path.suffix.lower() == ".gpkg" and path.is_file() and path.stat().st_size > 0


def opened_for_update(path: Path) -> Any:
    """Call it where GDAL's errors are caught."""
    store = gdal.OpenEx(
        str(path), gdal.OF_VECTOR | gdal.OF_UPDATE | gdal.OF_VERBOSE_ERROR, ["GPKG"]
    )
    if store is None:
        raise RuntimeError(tr("unknown format"))
    return store


def replace_layer(draft: Path, path: Path) -> None:
    """In one transaction, so that a failure leaves the old layer."""
    with gdal_errors(partial(cannot_write, path)):
        drafted, store = gdal.OpenEx(str(draft), gdal.OF_VECTOR), opened_for_update(path)
        if store.StartTransaction():
            raise RuntimeError(tr("GDAL cannot create it"))
    try:
        with gdal_errors(partial(cannot_write, path)):
            _copy(drafted.GetLayer(0), store)
        with gdal_errors(partial(cannot_write, path)):
            store.CommitTransaction()
    except BaseException:
        with gdal_errors(None):
            store.RollbackTransaction()
        raise
    finally:
        with gdal_errors(None):
            store = drafted = None


def _copy(source: Any, store: Any) -> None:
    layer = store.CreateLayer(
        source.GetName(), source.GetSpatialRef(), source.GetGeomType(), ["OVERWRITE=YES"]
    )
    if layer is None:
        raise RuntimeError(tr("GDAL cannot create it"))
    layer.CreateFields(source.schema)
    for feature in source:
        copy = ogr.Feature(layer.GetLayerDefn())
        copy.SetFrom(feature)
        layer.CreateFeature(copy)
    layer.SyncToDisk()
