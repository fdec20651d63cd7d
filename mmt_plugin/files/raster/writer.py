"""Write one raster, tile by tile."""

from __future__ import annotations

import colorsys
import json
import shutil
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable

import numpy as np
from osgeo import gdal

from ...core.window import Array, Window
from ...errors import OutputError, cannot_write
from ...i18n import tr
from ...image.image import Image
from ...image.scope import checkpoint
from ..formats import Storage
from ..gdal_errors import gdal_errors
from .conversion import CLASSES_KEY, cancellable, convert

BLOCK = 256
# Stands in for no-data until the end. GDAL would leave out blocks of NaN, which not all readers
# accept.
NEVER_WRITTEN = -3e38
MOST_BANDS = 65_535
# Overviews are worth it above this side, and cheap up to this many bands.
OVERVIEW_SIDE, OVERVIEW_BANDS = 2048, 12


@dataclass(frozen=True)
class Product:
    """An image and how to store it."""

    image: Image
    metadata: Mapping[str, str] = field(default_factory=dict)
    classes: Mapping[int, str] | None = None
    """Names by code for a map of classes, which is stored as bytes, with 0 for no data."""
    watch: Callable[[Window, Array], None] | None = None
    """Is shown each tile as it is written."""


def class_colour(index: int) -> tuple[int, ...]:
    """Hues a golden angle apart, so that any number of classes can be told apart."""
    colour = colorsys.hsv_to_rgb(
        index * 0.618034 % 1, (0.75, 0.5)[index % 2], (0.9, 0.7, 1)[index % 3]
    )
    return tuple(round(255 * channel) for channel in colour)


class RasterWriter:
    """Fills a tiled GeoTIFF, and on `finish` converts it if another form is wanted."""

    def __init__(
        self, product: Product, path: Path, draft: Path, storage: Storage, block: int = BLOCK
    ) -> None:
        self._product, self._path, self._draft, self._storage = product, path, draft, storage
        self._driver, self._options = storage.format_of(path)
        self._direct = self._driver == "GTiff" and not self._options
        self._tiff = draft if self._direct else draft.with_name("tiles.tif")
        self._dataset: Any = None
        self._check_room()
        with self._errors():
            self._create(block)

    def write(self, window: Window, values: Array) -> None:
        if self._product.watch:
            self._product.watch(window, values)
        place = (window.left, window.top, window.shape[1], window.shape[0])
        with self._errors():
            for number, plane in enumerate(values, 1):
                checkpoint()
                band = self._dataset.GetRasterBand(number)
                if self._product.classes is None:
                    band.WriteRaster(*place, plane.astype(np.float32, copy=False).tobytes())
                else:
                    band.WriteRaster(*place, np.nan_to_num(plane).astype(np.uint8).tobytes())
                band.FlushCache()

    def finish(self, overviews: bool = False) -> None:
        with self._errors():
            self._dataset.FlushCache()
            if self._product.classes is None:
                for number in range(1, self._dataset.RasterCount + 1):
                    self._dataset.GetRasterBand(number).SetNoDataValue(np.nan)
                self._dataset.FlushCache()
            if overviews and self._driver == "GTiff":
                self._add_overviews()
            if not self._direct:
                self._convert()
            self._dataset = None

    def abandon(self) -> None:
        with gdal_errors(None):
            self._dataset = None

    def _errors(self) -> Any:
        return gdal_errors(lambda cause: cannot_write(self._path, cause), strict=True)

    def _check_room(self) -> None:
        image = self._product.image
        if image.count > MOST_BANDS:
            raise OutputError(
                tr(
                    "“{path}” would need {count} bands, and the limit is {limit}. Use fewer "
                    "classes or bands."
                ).format(path=self._path.name, count=image.count, limit=MOST_BANDS)
            )
        needed = image.grid.window.size * image.count * (4 if self._product.classes is None else 1)
        needed *= 1 if self._direct else 2
        free = shutil.disk_usage(self._draft.parent).free
        if needed > free:
            cause = tr("the disk is too full: {needed:,.0f} MB are needed, {free:,.0f} MB are free")
            raise cannot_write(self._path, cause.format(needed=needed / 1e6, free=free / 1e6))

    def _create(self, block: int) -> None:
        image, classes = self._product.image, self._product.classes
        grid = image.grid
        side = min(block, -(-max(grid.window.shape) // 16) * 16)
        options = ["TILED=YES", f"BLOCKXSIZE={side}", f"BLOCKYSIZE={side}"]
        options += ["INTERLEAVE=BAND", "BIGTIFF=IF_SAFER"]
        # Sparse, so that an abandoned file closes at once, without filling its unwritten blocks.
        options += ["SPARSE_OK=TRUE"] if classes is None else ["COMPRESS=DEFLATE", "ZLEVEL=1"]
        kind = gdal.GDT_Float32 if classes is None else gdal.GDT_Byte
        self._dataset = dataset = gdal.GetDriverByName("GTiff").Create(
            str(self._tiff), grid.width, grid.height, image.count, kind, options
        )
        if dataset is None:
            raise RuntimeError(tr("GDAL cannot create it"))
        if grid.referenced:
            dataset.SetGeoTransform(grid.transform)
            dataset.SetProjection(grid.crs)
        dataset.SetMetadata(dict(self._product.metadata))
        for number, described in enumerate(image.bands, 1):
            band = dataset.GetRasterBand(number)
            band.SetDescription(described.name)
            band.SetUnitType(described.unit)
            band.SetMetadata(dict(described.metadata))
            band.SetNoDataValue(NEVER_WRITTEN if classes is None else 0)
        if classes is not None:
            dataset.SetMetadataItem(CLASSES_KEY, json.dumps(classes))
            palette = gdal.ColorTable()
            palette.SetColorEntry(0, (0, 0, 0, 0))
            for index, code in enumerate(classes):
                palette.SetColorEntry(code, (*class_colour(index), 255))
            dataset.GetRasterBand(1).SetColorTable(palette)

    def _add_overviews(self) -> None:
        image, side = self._product.image, max(self._product.image.grid.window.shape)
        if side <= OVERVIEW_SIDE or image.count > OVERVIEW_BANDS:
            return
        factors = [4**level for level in range(1, 6) if side >> 2 * level >= BLOCK // 4]
        before = gdal.GetThreadLocalConfigOption("GDAL_NUM_THREADS", None)
        gdal.SetThreadLocalConfigOption("GDAL_NUM_THREADS", str(self._storage.threads))
        try:
            with cancellable() as keep_going:
                self._dataset.BuildOverviews(self._resampling, factors, keep_going)
        finally:
            gdal.SetThreadLocalConfigOption("GDAL_NUM_THREADS", before)
        self._dataset.FlushCache()

    @property
    def _resampling(self) -> str:
        return "AVERAGE" if self._product.classes is None else "NEAREST"

    def _convert(self) -> None:
        options = self._options
        if self._driver == "COG":
            options = [*options, f"RESAMPLING={self._resampling}"]
        convert(self._dataset, self._product.image.bands, self._draft, self._driver, options)
