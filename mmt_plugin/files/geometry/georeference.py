"""Read a dataset's georeference: a transform, ground control points, a swath, or none."""

from __future__ import annotations

import re
from typing import Any, Callable

import numpy as np
from osgeo import gdal

from ...core.window import Array
from ...errors import InputError
from ...i18n import tr
from ...image.grid import Grid
from ...image.image import Image
from ...image.scope import held
from ...inputs import Layer
from ..crs import spatial_reference
from ..gdal_errors import gdal_errors
from .warp import warped

UNSET = (0.0, 1.0, 0.0, 0.0, 0.0, 1.0)
AFFINE_MISFIT = 0.05  # pixels; control points that agree this well are just a transform


def read_grid(dataset: Any, layer: Layer) -> tuple[Grid, bool]:
    """The grid, and whether the pixels must first be warped to have one."""
    size = dataset.RasterYSize, dataset.RasterXSize
    crs = _crs(dataset, layer)
    transform = tuple(dataset.GetGeoTransform(can_return_null=True) or UNSET)
    if transform != UNSET:
        grid = Grid(*size, transform, crs)
        if not np.isfinite(transform).all() or not np.linalg.det(grid.matrix):
            raise unusable_georeference(layer, tr("its pixel size is zero"))
        return grid, False
    points = dataset.GetGCPs()
    if points:
        pixels = np.array([[point.GCPPixel, point.GCPLine, 1] for point in points])
        places = np.array([[point.GCPX, point.GCPY, 1] for point in points])
        if min(np.linalg.matrix_rank(p[:, :2] - p[0, :2]) for p in (pixels, places)) < 2:
            raise unusable_georeference(
                layer, tr("it needs three control points that are not in a line")
            )
        matrix = np.linalg.lstsq(pixels, places, rcond=None)[0].T
        if np.abs(np.linalg.solve(matrix, places.T) - pixels.T).max() < AFFINE_MISFIT:
            steps = matrix[:2, :2]
            steps[np.abs(steps) < 1e-8 * np.abs(steps).max()] = 0
            return Grid(*size, crs=crs).with_matrix(matrix, *size), False
    indirect = bool(points or dataset.GetMetadata("GEOLOCATION") or dataset.GetMetadata("RPC"))
    return Grid(*size, referenced=False), indirect


def rectified(image: Image, open_dataset: Callable[[], Any], layer: Layer) -> Image:
    """An image placed by control points or RPCs, resampled to a north-up grid."""
    with gdal_errors(lambda cause: unusable_georeference(layer, cause)):
        suggested = gdal.AutoCreateWarpedVRT(open_dataset())
    if suggested is None:
        raise unusable_georeference(layer, tr("GDAL finds no grid for it"))
    crs = _crs(suggested, layer) or _crs(open_dataset(), layer)
    grid = Grid(suggested.RasterYSize, suggested.RasterXSize, suggested.GetGeoTransform(), crs)

    def locate(rows: Array, columns: Array) -> tuple[Array, Array]:
        kept = held()
        places = np.tensordot(grid.matrix[:2], [columns, rows, np.ones_like(rows)], 1)
        with gdal_errors(lambda cause: unusable_georeference(layer, cause)):
            if locate not in kept:
                kept[locate] = gdal.Transformer(open_dataset(), None, [])
            found, succeeded = kept[locate].TransformPoints(1, places.reshape(2, -1).T.tolist())
        pixels = np.where(np.array(succeeded, bool)[:, None], found, np.nan)
        return pixels[:, 1].reshape(rows.shape), pixels[:, 0].reshape(rows.shape)

    return warped(image, grid, locate)


def _crs(dataset: Any, layer: Layer) -> str:
    if layer.crs:
        return str(spatial_reference(layer.crs).ExportToWkt())
    declared = str(dataset.GetProjection() or dataset.GetGCPProjection() or "")
    units = {text.lower() for key, text in dataset.GetMetadata().items() if key.endswith("#units")}
    in_degrees = all(
        any(re.fullmatch(rf"degrees?_?{way}", u) for u in units) for way in ("e(ast)?", "n(orth)?")
    )
    transform = dataset.GetGeoTransform()
    # CF lets a grid of longitudes and latitudes leave out its CRS.
    if not declared and in_degrees and abs(transform[0]) <= 361 and abs(transform[3]) <= 92:
        return str(spatial_reference("EPSG:4326").ExportToWkt())
    return declared


def unusable_georeference(layer: Layer, cause: str) -> InputError:
    return InputError(
        tr(
            "The georeference of “{layer}” cannot be used ({cause}). Georeference it again, or "
            "warp it first."
        ).format(layer=layer.label, cause=cause)
    )
