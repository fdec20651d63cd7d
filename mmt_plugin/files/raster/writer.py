"""Write one raster, tile by tile."""

from __future__ import annotations

import colorsys
import json
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable

import numpy as np
from osgeo import gdal

from ...core.window import Array, Window
from ...errors import OutputError, cannot_write
from ...feedback import Feedback
from ...i18n import tr
from ...image.band import COLOUR_KEY
from ...image.image import Image
from ...image.scope import checkpoint
from ..formats import Storage
from ..gdal_errors import gdal_errors
from ..geometry.rpc import SensorGrid
from .compact import ERROR_KEY, Coding, Spans, codings_for, report_rounding
from .conversion import CLASSES_KEY, convert
from .declared import StoredBand
from .overviews import reduced

BLOCK = 256
# Stands in for no-data until the end. GDAL would leave out blocks of NaN, which not all readers
# accept.
NEVER_WRITTEN = -3e38
SPARSE_SHARE = (
    0.05  # a raster that is meant to have less data, as of far-apart fields, skips its empty tiles
)
MOST_BANDS = 65_535
PACKED = ("COMPRESS=DEFLATE", "PREDICTOR=2", "ZLEVEL=1")


@dataclass(frozen=True)
class Product:
    """An image and how to store it."""

    image: Image
    metadata: Mapping[str, str] = field(default_factory=dict)
    classes: Mapping[int, str] | None = None
    """Names by code for a map of classes, which is stored as bytes, with 0 for no data."""
    watch: Callable[[Window, Array], None] | None = None
    """Is shown each tile as it is written."""
    like: Sequence[StoredBand] = ()
    """The input's bands, for one that may be stored as they were."""
    wanted_share: float = 1.0
    """Of the grid, that is meant to have data."""


def class_colour(index: int) -> tuple[int, ...]:
    """Hues a golden angle apart, so that any number of classes can be told apart."""
    colour = colorsys.hsv_to_rgb(
        index * 0.618034 % 1, (0.75, 0.5)[index % 2], (0.9, 0.7, 1)[index % 3]
    )
    return tuple(round(255 * channel) for channel in colour)


class RasterWriter:
    """Fills a tiled GeoTIFF, and on `finish` packs or converts it if another form is wanted."""

    def __init__(
        self,
        product: Product,
        path: Path,
        draft: Path,
        storage: Storage,
        block: int = BLOCK,
        overviews: Sequence[int] = (),
    ) -> None:
        self._product, self._path, self._draft = product, path, draft
        self._driver, self._options = storage.format_of(path)
        self._plain = self._driver == "GTiff" and not self._options
        self._like = product.like if storage.number_type == "input" else ()
        stays_real = storage.number_type == "float32" or any(band.floating for band in self._like)
        # The scale must suit the extremes, so the real values are written first.
        self._spans = (
            None if stays_real or product.classes is not None else Spans(product.image.count)
        )
        self._direct, self._threads = self._plain and not self._spans, storage.threads
        self._overviews = list(overviews) if self._driver == "GTiff" else []
        self._dataset: Any = None
        self._check_room()
        with self._errors():
            self._create(draft if self._direct else draft.with_name("tiles.tif"), block)

    def write(self, window: Window, values: Array) -> None:
        if self._product.watch:
            self._product.watch(window, values)
        if self._spans:
            self._spans.watch(values)
        if self._product.wanted_share < SPARSE_SHARE and all(np.isnan(v).all() for v in values):
            return
        with self._errors():
            for number, plane in enumerate(values, 1):
                checkpoint()
                band = self._dataset.GetRasterBand(number)
                self._put(band, window.top, window.left, plane)
                smaller = reduced(plane, self._product.classes is not None)
                for level, (factor, part) in enumerate(zip(self._overviews, smaller)):
                    self._put(
                        band.GetOverview(level), window.top // factor, window.left // factor, part
                    )

    def _put(self, band: Any, top: int, left: int, plane: Array) -> None:
        if self._product.classes is None:
            stored = plane.astype(np.float32, copy=False)
        else:
            stored = np.nan_to_num(plane).astype(np.uint8)
        band.WriteRaster(left, top, plane.shape[1], plane.shape[0], stored.tobytes())
        band.FlushCache()

    def finish(self, feedback: Feedback) -> None:
        with self._errors():
            self._dataset.FlushCache()
            if self._product.classes is None:
                for number in range(1, self._dataset.RasterCount + 1):
                    for level in self._levels(self._dataset, number):
                        level.SetNoDataValue(np.nan)
                self._dataset.FlushCache()
            if self._spans:
                self._pack(self._spans, feedback)
            if not self._plain:
                self._convert()
            self._dataset = None

    def _levels(self, dataset: Any, number: int) -> list[Any]:
        band = dataset.GetRasterBand(number)
        return [band, *map(band.GetOverview, range(len(self._overviews)))]

    def _pack(self, spans: Spans, feedback: Feedback) -> None:
        """Row by row of blocks, since a compressed block that is written twice is stored twice."""
        real, bands, errors = self._dataset, self._product.image.bands, []
        codings = codings_for(bands, spans, self._like)
        self._create(
            self._draft if self._plain else self._draft.with_name("packed.tif"), BLOCK, codings
        )
        for number, coding in enumerate(codings, 1):
            errors.append(0.0)
            for source, target in zip(
                self._levels(real, number), self._levels(self._dataset, number)
            ):
                for strip in Window(0, source.YSize, 0, source.XSize).tiles(BLOCK, source.XSize):
                    checkpoint()
                    place = 0, strip.top, *strip.shape[::-1]
                    stored, error = coding.encoded(
                        np.frombuffer(source.ReadRaster(*place), np.float32)
                    )
                    errors[-1] = max(errors[-1], error)
                    target.WriteRaster(*place, stored.tobytes())
                    source.FlushCache()
                    target.FlushCache()
            self._dataset.GetRasterBand(number).SetMetadataItem(ERROR_KEY, repr(errors[-1]))
        self._dataset.FlushCache()
        report_rounding(feedback, self._path.name, bands, codings, errors)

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

    def _create(self, path: Path, block: int, codings: Sequence[Coding] = ()) -> None:
        image, classes = self._product.image, self._product.classes
        grid = image.grid
        side = min(block, -(-max(grid.window.shape) // 16) * 16)
        options = ["TILED=YES", f"BLOCKXSIZE={side}", f"BLOCKYSIZE={side}"]
        options += ["INTERLEAVE=BAND", "BIGTIFF=IF_SAFER"]
        if codings:
            options += [*PACKED, f"NUM_THREADS={self._threads}"]
            kind = gdal.GetDataTypeByName(codings[0].kind.replace("uint8", "byte"))
        elif classes is None:
            # So that an abandoned file closes at once, without filling its unwritten blocks.
            options, kind = [*options, "SPARSE_OK=TRUE"], gdal.GDT_Float32
        else:
            options, kind = [*options, "COMPRESS=DEFLATE", "ZLEVEL=1"], gdal.GDT_Byte
        self._dataset = dataset = gdal.GetDriverByName("GTiff").Create(
            str(path), grid.width, grid.height, image.count, kind, options
        )
        if dataset is None:
            raise RuntimeError(tr("GDAL cannot create it"))
        if grid.referenced:
            dataset.SetGeoTransform(grid.transform)
            dataset.SetProjection(grid.crs)
        elif isinstance(grid, SensorGrid):
            dataset.SetMetadata(grid.stated_rpc(), "RPC")
        dataset.SetMetadata(dict(self._product.metadata))
        for number, described in enumerate(image.bands, 1):
            band = dataset.GetRasterBand(number)
            band.SetDescription(described.name)
            band.SetUnitType(described.unit)
            metadata = dict(described.metadata)
            if colour := metadata.pop(COLOUR_KEY, ""):
                band.SetColorInterpretation(getattr(gdal, f"GCI_{colour}Band"))
            band.SetMetadata(metadata)
            nodata: float | None = NEVER_WRITTEN if classes is None else 0
            if codings:
                band.SetScale(codings[number - 1].scale)
                band.SetOffset(codings[number - 1].offset)
                nodata = codings[number - 1].nodata
            if nodata is not None:
                band.SetNoDataValue(nodata)
        if classes is not None:
            dataset.SetMetadataItem(CLASSES_KEY, json.dumps(classes))
            palette = gdal.ColorTable()
            palette.SetColorEntry(0, (0, 0, 0, 0))
            for index, code in enumerate(classes):
                palette.SetColorEntry(code, (*class_colour(index), 255))
            dataset.GetRasterBand(1).SetColorTable(palette)
        if self._overviews:
            dataset.BuildOverviews("NONE", self._overviews)

    def _convert(self) -> None:
        options = self._options
        if self._driver == "COG" and not any(o.upper().startswith("RESAMPLING=") for o in options):
            options = [
                *options,
                "RESAMPLING=" + ("NEAREST" if self._product.classes else "AVERAGE"),
            ]
        if self._spans and not any(option.upper().startswith("COMPRESS=") for option in options):
            options = [*PACKED, *options]
        convert(self._dataset, self._product.image.bands, self._draft, self._driver, options)
