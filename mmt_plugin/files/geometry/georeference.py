"""Read a dataset's georeference: a transform, ground control points, a swath, or none."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any, Callable

import numpy as np
from osgeo import gdal

from ...core.window import Array
from ...errors import InputError
from ...feedback import Feedback
from ...i18n import tr
from ...image.grid import Grid
from ...image.image import Image
from ...image.scope import held
from ...inputs import Layer
from ..crs import spatial_reference
from ..gdal_errors import gdal_errors
from ..hdf5 import eos_grid
from .rpc import SensorGrid, at_scene_height
from .warp import warped

UNSET = (0.0, 1.0, 0.0, 0.0, 0.0, 1.0)
MODIS_PIXEL = 926.625433055 / 4
MODIS_SPHERE = "+proj=sinu +R=6371007.181 +units=m +no_defs"
AFFINE_MISFIT = 0.05  # pixels; control points that agree this well are just a transform


def read_grid(dataset: Any, layer: Layer, feedback: Feedback) -> tuple[Grid, bool]:
    """The grid, and whether the pixels must first be warped to have one."""
    size = dataset.RasterYSize, dataset.RasterXSize
    crs = _crs(dataset, layer)
    transform = tuple(dataset.GetGeoTransform(can_return_null=True) or UNSET)
    if transform == UNSET and (stated := eos_grid(dataset)):
        transform, crs = stated[0], crs if layer.crs else spatial_reference(stated[1]).ExportToWkt()
    if transform != UNSET:
        grid = Grid(*size, transform, crs)
        if not np.isfinite(transform).all() or not np.linalg.det(grid.matrix):
            raise unusable_georeference(layer, tr("its pixel size is zero"))
        return _on_modis_sphere(grid, layer, feedback), False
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
    plain, indirect = Grid(*size, referenced=False), points or dataset.GetMetadata("GEOLOCATION")
    if not indirect and (rpc := dataset.GetMetadata("RPC")):
        return SensorGrid.of(plain, rpc), True
    return plain, bool(indirect)


def rectified(image: Image, open_dataset: Callable[[], Any], layer: Layer, exact: bool) -> Image:
    """An image placed by control points or RPCs, resampled to a north-up grid."""
    by_rpc = isinstance(image.grid, SensorGrid)
    options = at_scene_height(open_dataset().GetMetadata("RPC")) if by_rpc else []
    with gdal_errors(lambda cause: unusable_georeference(layer, cause)):
        suggested = gdal.Warp("", open_dataset(), format="VRT", transformerOptions=options)
    if suggested is None:
        raise unusable_georeference(layer, tr("GDAL finds no grid for it"))
    crs = _crs(suggested, layer) or _crs(open_dataset(), layer)
    crs = str(spatial_reference("EPSG:4326").ExportToWkt()) if by_rpc else crs
    grid = Grid(suggested.RasterYSize, suggested.RasterXSize, suggested.GetGeoTransform(), crs)

    def locate(rows: Array, columns: Array) -> tuple[Array, Array]:
        kept = held()
        places = np.tensordot(grid.matrix[:2], [columns, rows, np.ones_like(rows)], 1)
        with gdal_errors(lambda cause: unusable_georeference(layer, cause)):
            if locate not in kept:
                kept[locate] = gdal.Transformer(open_dataset(), None, options)
            found, succeeded = kept[locate].TransformPoints(1, places.reshape(2, -1).T.tolist())
        pixels = np.where(np.array(succeeded, bool)[:, None], found, np.nan)
        return pixels[:, 1].reshape(rows.shape), pixels[:, 0].reshape(rows.shape)

    return warped(image, grid, locate, exact)


def _on_modis_sphere(grid: Grid, layer: Layer, feedback: Feedback) -> Grid:
    """MODIS's grid is on a sphere. Declared on an ellipsoid, it lies up to 20 km off."""
    reference = spatial_reference(grid.crs) if "sinusoidal" in grid.crs.lower() else None
    if not reference or not reference.GetInvFlattening():
        return grid
    left, size, top = (grid.transform[place] / MODIS_PIXEL for place in (0, 1, 3))
    sized = abs(size - round(size)) < 1e-3 * size
    if sized and max(abs(v - round(v)) for v in (left, top)) < 0.02:
        feedback.warn(
            tr(
                "“{layer}” has MODIS's sinusoidal grid, but declares an ellipsoid, as Earth "
                "Engine's exports do. MODIS's sphere of 6371007.181 m is used instead."
            ).format(layer=layer.label)
        )
        return replace(grid, crs=spatial_reference(MODIS_SPHERE).ExportToWkt())
    if sized or "modis" in reference.GetName().lower():
        feedback.warn(
            tr(
                "“{layer}” is sinusoidal on an ellipsoid. If it is from MODIS, it is misplaced by "
                "kilometres: assign the sphere, {crs}."
            ).format(layer=layer.label, crs=MODIS_SPHERE)
        )
    return grid


def _crs(dataset: Any, layer: Layer) -> str:
    if layer.crs:
        return str(spatial_reference(layer.crs).ExportToWkt())
    declared = str(dataset.GetProjection() or dataset.GetGCPProjection() or "")
    for key, text in dataset.GetMetadata().items():
        # Earth Engine's arrays have it as an attribute.
        if not declared and key.endswith("#crs"):
            with suppress(InputError):
                declared = str(spatial_reference(text).ExportToWkt())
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
