"""One raster file: open it, and read it as physical values with NaN for every kind of no data."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Callable

import numpy as np
from osgeo import gdal

from ...addresses import is_remote
from ...core.earth.swath import Swath
from ...core.window import Array, Window
from ...errors import InputError, web_map_error
from ...feedback import Feedback, Silent
from ...i18n import tr
from ...image.grid import Grid
from ...image.image import Image
from ...image.regrid import north_up
from ...image.sample import PATIENCE, flattened, sample_arrays
from ...inputs import Extent, Layer
from ...sensors.encoding import Encoding
from ...sensors.flags import Flags
from ..gdal_errors import gdal_errors
from ..geometry.geolocation import Geolocation, as_packed
from ..geometry.georeference import read_grid, rectified, unusable_georeference
from ..geometry.mosaic import mosaic
from ..geometry.overlap import SAMPLED_WHOLE, around, cropped, overlap, sharing_ground
from ..geometry.warp import warped
from ..reading.datasets import gdal_path, open_dataset
from ..reading.remote import patiently
from ..reading.stored import Packing, packing_of, read_stored
from .declared import StoredBand, describe_bands
from .masks import Mask, spread_over, with_masks
from .members import files_behind, needed_bytes

MOST_PIXELS_A_SIDE = 200_000
SWATH_KEY = "MMT_SWATH"  # our own swaths have their longitudes and latitudes as the last two bands
EXACT_IN_FLOAT32 = (gdal.GDT_Byte, gdal.GDT_Int16, gdal.GDT_UInt16, gdal.GDT_Float32)


@dataclass(frozen=True)
class Source:
    layer: Layer
    label: str
    """What messages call it: its layer's name, or its scene's."""
    grid: Grid
    stored: tuple[StoredBand, ...]
    alpha: tuple[int, ...]
    single_precision: bool
    metadata: dict[str, str]
    files: tuple[str, ...]
    needs_rectifying: bool
    tiles: tuple[Source, ...] = ()
    """Further files with the same bands, which lie beside this one."""
    geolocation: Geolocation | None = None
    packing: Packing | None = None
    area: Window | None = None
    """The part that the run needs, to which samples keep."""
    stated_error: Callable[[], Source] | None = None
    """Opens the product's own uncertainty of this temperature, in kelvin."""

    def only(self, indices: Sequence[int]) -> Source:
        tiles = tuple(tile.only(indices) for tile in self.tiles)
        return replace(self, stored=tuple(self.stored[i] for i in indices), tiles=tiles)

    def numbered(self, numbers: Sequence[int]) -> Source | None:
        """The bands that the file counts so, if it has them all."""
        stored = {band.number: band for band in self.stored}
        found = tuple(stored[number] for number in numbers if number in stored)
        return replace(self, stored=found) if len(found) == len(numbers) else None

    def item(self, key: str) -> str | None:
        """One of our metadata items. netCDF puts a prefix on their names."""
        return next((text for name, text in self.metadata.items() if name.endswith(key)), None)

    def with_nodata(self, value: float, indices: Sequence[int] | None = None) -> Source:
        """With one more stored value that means no data, in these bands or in all."""
        stored = tuple(
            replace(band, encoding=band.encoding.without(value))
            if indices is None or place in indices
            else band
            for place, band in enumerate(self.stored)
        )
        return replace(
            self, stored=stored, tiles=tuple(t.with_nodata(value, indices) for t in self.tiles)
        )

    def changed(self, change: Callable[[StoredBand], StoredBand]) -> Source:
        tiles = tuple(tile.changed(change) for tile in self.tiles)
        return replace(self, stored=tuple(map(change, self.stored)), tiles=tiles)

    def unscaled(self) -> Source:
        """The stored numbers that are data."""
        return self.changed(lambda b: replace(b, encoding=Encoding(gaps=b.encoding.gaps)))

    def near(self, place: Extent | Grid | None) -> Source:
        """Sampled only there. A place that it does not reach is refused later, with its cause."""
        if not place or not self.grid.referenced or self.grid.window.size <= SAMPLED_WHOLE:
            return self
        with suppress(InputError):
            stored = self.as_stored()
            if isinstance(place, Extent):
                part = cropped(stored, place).grid
            else:
                part = sharing_ground(stored, replace(stored, grid=place)).grid
            return replace(self, area=around(overlap(self.grid, part), self.grid))
        return self

    def sampled(self) -> Image:
        """The image that guesses are made from."""
        parts = [own.as_stored().framed(own.area or own.grid.window) for own in (self, *self.tiles)]
        if not self.tiles:
            return parts[0]
        return mosaic([north_up(part) for part in parts]) if self.grid.referenced else self.image()

    def sample(self) -> Array:
        """Some (bands, n) stored numbers, with NaN for no data."""
        patches = sample_arrays(self.unscaled().sampled(), 32, 9 * 32**2, patience=PATIENCE)
        return flattened(patches) if patches else np.empty((len(self.stored), 0))

    def as_mask(self, flags: Flags) -> Mask:
        """These bands as flags, which are bits whatever scale or no-data value they declare."""
        raw = self.changed(lambda band: replace(band, encoding=Encoding(), has_mask=False))

        def on(marked: Callable[[Array], Array], grid: Grid) -> Image:
            same = grid == raw.grid or not grid.referenced
            image = raw.as_stored() if same else raw.image()
            mask = image.mapped(lambda v: marked(v)[None].astype(np.float32), image.bands[:1])
            return spread_over(mask, grid)

        return Mask(
            self.layer.label,
            partial(on, flags.hidden),
            self.files,
            partial(on, flags.cloudy) if flags.shows_cloud else None,
        )

    def image(self, dtype: type = np.float32, exact: bool = False) -> Image:
        """North up. If that takes resampling, class codes and `exact` values are never mixed."""
        exact = exact or any(stored.band.codes for stored in self.stored)
        if self.tiles:
            return mosaic(
                [own.image(dtype, exact) for own in (replace(self, tiles=()), *self.tiles)]
            )
        image = self.as_stored(dtype)
        if self.geolocation:
            grid = self.geolocation.north_up_grid()
            return warped(image, grid, partial(self.geolocation.locate, grid), exact)
        if self.needs_rectifying:
            return rectified(image, lambda: open_dataset(self.layer), self.layer, exact)
        return north_up(image)

    def as_stored(self, dtype: type = np.float32) -> Image:
        """In the file's own rows and columns."""
        bands = [stored.band for stored in self.stored]
        image = Image(self.grid, bands, lambda window: self._read(window, dtype), self.layer.label)
        image = with_masks(image, [stored.masks for stored in self.stored])
        return self.geolocation.located(image) if self.geolocation else image

    def _read(self, window: Window, dtype: type) -> Array:
        values = self._stored_values(window, [stored.number for stored in self.stored])
        for stored, band in zip(self.stored, values):
            if stored.kind == "int8":
                band[band > 127] -= 256
            stored.encoding.apply(band, stored.floating)
            if stored.has_mask:
                band[self._stored_values(window, [stored.number], mask=True)[0] == 0] = np.nan
        if self.alpha:
            values[:, (self._stored_values(window, self.alpha) == 0).any(axis=0)] = np.nan
        return values.astype(dtype, copy=False)

    def _stored_values(self, window: Window, numbers: Sequence[int], mask: bool = False) -> Array:
        kind = gdal.GDT_Float32 if self.single_precision else gdal.GDT_Float64
        return read_stored(self.layer, self.packing, window, numbers, kind, mask)


def open_source(
    layer: Layer, feedback: Feedback, located: bool = True, own_grid: bool = True
) -> Source:
    """Without `located` a swath's coordinates are not read, and without `own_grid` no place is."""
    dataset = open_dataset(layer)
    _check_usable(dataset, layer)
    bands = [dataset.GetRasterBand(number + 1) for number in range(dataset.RasterCount)]
    metadata = dataset.GetMetadata() or {}
    if is_remote(layer.source):
        stored = patiently(gdal_path(layer), layer.label, partial(describe_bands, dataset, layer))
    else:
        with gdal_errors(None):
            stored = describe_bands(dataset, layer)
    files = files_behind(layer.source, dataset)
    plain = Grid(dataset.RasterYSize, dataset.RasterXSize, referenced=False)
    grid, needs_rectifying = read_grid(dataset, layer, feedback) if own_grid else (plain, False)
    single = all(band.DataType in EXACT_IN_FLOAT32 for band in bands)
    source = Source(
        layer,
        layer.label,
        grid,
        stored,
        (),
        single,
        metadata,
        files,
        needs_rectifying,
        packing=packing_of(dataset, layer),
    )
    _check_whole(dataset, source)
    described, driver = dataset.GetMetadata("GEOLOCATION"), dataset.GetDriver().ShortName
    if described and located and needs_rectifying:
        try:
            source = replace(
                source, geolocation=Geolocation.read(described, read_coordinates, driver)
            )
        except (ValueError, KeyError):
            raise unusable_georeference(
                layer, tr("its longitudes and latitudes are unusable")
            ) from None

    if source.item(SWATH_KEY) and len(bands) > 2:
        measured = source.only(range(len(bands) - 2))
        east, north = source.only([-2, -1]).as_stored(np.float64).read(grid.window)
        geolocation = Geolocation(Swath(east, north), (0, 0), (1, 1))
        return replace(measured, geolocation=geolocation if located else None)

    marked = [i for i, b in enumerate(bands) if b.GetColorInterpretation() == gdal.GCI_AlphaBand]
    alpha = [i for i in marked if len(bands) > 1 and _is_transparency(source.only([i]))]
    if len(alpha) < len(marked):
        feedback.warn(
            tr(
                "“{layer}” has a band marked as alpha that varies like data. It is used as data."
            ).format(layer=layer.label)
        )
    data = [i for i in range(len(bands)) if i not in alpha]
    return replace(source.only(data), alpha=tuple(i + 1 for i in alpha))


def read_coordinates(name: str, band: int) -> Array:
    source = open_source(Layer(name), Silent(), located=False).only([band - 1])
    values = source.as_stored(np.float64).read(source.grid.window)[0]
    return as_packed(
        name, values, source.stored[0].encoding.scale, source.stored[0].encoding.offset
    )


def _check_usable(dataset: Any, layer: Layer) -> None:
    if dataset.GetDriver().ShortName in ("WMS", "WMTS", "WCS"):
        raise web_map_error(layer.label)
    if not dataset.RasterCount:
        names = [name for name, _ in dataset.GetSubDatasets()]
        raise InputError(
            tr("“{layer}” is a container, not one raster. Give one of its parts: {names}").format(
                layer=layer.label, names=", ".join(names[:12]) or tr("it has none")
            )
        )
    if gdal.DataTypeIsComplex(dataset.GetRasterBand(1).DataType):
        raise InputError(
            tr("“{layer}” holds complex numbers. Convert it to amplitude or intensity.").format(
                layer=layer.label
            )
        )
    if max(dataset.RasterXSize, dataset.RasterYSize) > MOST_PIXELS_A_SIDE:
        raise InputError(
            tr("“{layer}” is over the limit of {limit} pixels a side. Clip it first.").format(
                layer=layer.label, limit=MOST_PIXELS_A_SIDE
            )
        )


def _check_whole(dataset: Any, source: Source) -> None:
    """GDAL reads the missing end of these formats as zeros, and reports nothing."""
    driver = dataset.GetDriver().ShortName
    at_risk = source.files and driver in ("ENVI", "EHdr", "netCDF")
    status = gdal.VSIStatL(source.files[0]) if at_risk else None
    if status is None:
        return
    if driver == "netCDF" and not _is_classic_netcdf(source.files[0]):
        return
    needed = needed_bytes(dataset)
    if status.size < needed and not dataset.GetMetadataItem("file_compression", "ENVI"):
        raise InputError(
            tr(
                "“{layer}” is cut short: it has {size} bytes, and its header needs {needed}. Copy "
                "or download it again."
            ).format(layer=source.layer.label, size=status.size, needed=needed)
        )


def _is_classic_netcdf(path: str) -> bool:
    handle = gdal.VSIFOpenL(path, "rb")
    try:
        return bytes(gdal.VSIFReadL(1, 3, handle)) == b"CDF"
    finally:
        gdal.VSIFCloseL(handle)


def _is_transparency(source: Source) -> bool:
    """GDAL marks the fourth band of any byte GeoTIFF as alpha, even if it is near infrared."""
    patches = sample_arrays(source.image(), 32, 9 * 32**2, patience=PATIENCE)
    values = np.nan_to_num(flattened(patches)) if patches else np.zeros(1)
    return bool(((values == 0) | (values == values.max())).mean() > 0.8)
