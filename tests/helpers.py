"""Rasters to and from arrays, and a small scene with a known answer."""

import hashlib
import os
from functools import cached_property
from pathlib import Path

import mmt_fusion
import numpy as np
from mmt_fusion.mmt_plugin.core.landscape import landscape
from osgeo import gdal, gdal_array, ogr, osr

LEFT, TOP, CRS = 400_000.0, 5_100_000.0, "EPSG:32633"


def reference(crs):
    found = osr.SpatialReference()
    found.SetFromUserInput(crs)
    found.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    return found


def north_up(pixel, left=LEFT, top=TOP):
    return (left, pixel, 0, top, 0, -pixel)


def write(
    path, values, transform=30, crs=CRS, nodata=None, dtype=np.float32, wavelengths=(), edit=None
):
    """`transform` is a pixel size, a geotransform or None. `edit` gets the open dataset."""
    values = np.asarray(values).reshape(-1, *np.shape(values)[-2:]).astype(dtype)
    kind = gdal_array.NumericTypeCodeToGDALTypeCode(values.dtype)
    dataset = gdal.GetDriverByName("GTiff").Create(
        str(path), *values.shape[:0:-1], len(values), kind
    )
    if transform is not None:
        dataset.SetGeoTransform(north_up(transform) if np.isscalar(transform) else transform)
        if crs:
            dataset.SetSpatialRef(reference(crs))
    for number in range(1, len(values) + 1) if nodata is not None else ():
        dataset.GetRasterBand(number).SetNoDataValue(nodata)
    for number, (centre, width) in enumerate(wavelengths, 1):
        metadata = {"wavelength": str(centre), "fwhm": str(width), "wavelength_units": "Nanometers"}
        dataset.GetRasterBand(number).SetMetadata(metadata)
    if edit:
        edit(dataset)
    # Last, since a palette cannot be set on a file that has pixels.
    for number, plane in enumerate(values, 1):
        dataset.GetRasterBand(number).WriteArray(plane)
    dataset.FlushCache()
    # A whole path: QGIS stores a layer's statistics when it closes it, in whichever folder it is.
    return os.path.abspath(path)


def read(path):
    values = gdal.Open(str(path)).ReadAsArray().astype(float)
    return values.reshape(-1, *values.shape[-2:])


def bands(path):
    """Name, unit and metadata of each band."""
    dataset = gdal.Open(str(path))
    found = (dataset.GetRasterBand(number + 1) for number in range(dataset.RasterCount))
    return [(band.GetDescription(), band.GetUnitType(), band.GetMetadata()) for band in found]


def write_boxes(path, boxes, crs=CRS, pixel=30):
    """Polygons from (label, top, bottom, left, right) in pixels, with the label as `kind`."""
    dataset = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    layer = dataset.CreateLayer("boxes", reference(crs), ogr.wkbPolygon)
    layer.CreateField(ogr.FieldDefn("kind", ogr.OFTString))
    for label, top, bottom, left, right in boxes:
        corners = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]
        ring = ",".join(f"{LEFT + x * pixel} {TOP - y * pixel}" for x, y in corners)
        shape = ogr.CreateGeometryFromWkt(f"POLYGON(({ring}))", reference(CRS))
        shape.TransformTo(reference(crs))
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(shape)
        feature.SetField("kind", label)
        layer.CreateFeature(feature)
    return str(path)


def psf_matrix(fine, coarse, ratio, sigma=0.0, offset=0.0):
    """Dense, plainly written PSF weights along one axis."""
    weights = np.zeros((coarse, fine))
    for i in range(coarse):
        low = offset + i * ratio
        for j in range(fine):
            if sigma:
                weights[i, j] = np.exp(-0.5 * ((j + 0.5 - low - ratio / 2) / (sigma * ratio)) ** 2)
            else:
                weights[i, j] = max(min(j + 1, low + ratio) - max(j, low), 0)
    return weights / weights.sum(axis=1, keepdims=True)


def degrade(values, ratio, sigma=0.0, offset=(0.0, 0.0)):
    down, across = (
        psf_matrix(length, int(length / ratio + 1e-9), ratio, sigma, start)
        for length, start in zip(values.shape[-2:], offset)
    )
    return down @ values @ across.T


def cubic(path, model):
    """GDAL's cubic resampling of one raster to the grid of another."""
    source, grid = gdal.Open(str(path)), gdal.Open(str(model))
    target = gdal.GetDriverByName("MEM").Create(
        "", grid.RasterXSize, grid.RasterYSize, source.RasterCount, gdal.GDT_Float32
    )
    target.SetGeoTransform(grid.GetGeoTransform())
    target.SetProjection(grid.GetProjection())
    gdal.Warp(
        target, source, resampleAlg="cubic", dstNodata=np.nan, warpOptions=["INIT_DEST=NO_DATA"]
    )
    return target.ReadAsArray().reshape(source.RasterCount, grid.RasterYSize, -1).astype(float)


def _comparable(first, second):
    """Both as arrays of one shape. Only a plain number, given second, stands for every pixel."""
    first = np.asarray(first)
    second = np.full(first.shape, second) if type(second) in (int, float) else np.asarray(second)
    assert first.shape == second.shape, f"the shapes differ: {first.shape} and {second.shape}"
    return first, second


def rmse(first, second, where=True):
    """A gap in either fails, unless the mask `where` leaves it out."""
    first, second = _comparable(first, second)
    assert np.asarray(where).dtype == bool, "`where` is not a mask"
    errors = (first - second)[np.broadcast_to(where, first.shape)]
    assert errors.size, "there is nothing to compare"
    gaps = np.count_nonzero(~np.isfinite(errors))
    assert not gaps, f"{gaps} of {errors.size} values are gaps"
    return np.sqrt(np.mean(errors**2))


def assert_same(first, second, atol=2e-3):
    """To the precision of float32 sums at some 300 K, with the same gaps, and not only gaps."""
    first, second = _comparable(first, second)
    assert np.isfinite(first).any(), "there is nothing to compare"
    np.testing.assert_allclose(first, second, rtol=0, atol=atol)


def matching(folder, pattern, count):
    """The files, sorted. A loop over too few would pass unnoticed."""
    found = sorted(folder.glob(pattern))
    assert len(found) == count, f"{len(found)} of {count} files match {folder / pattern}"
    return found


def modis_and_aster(truth):
    """The CI and the MI beside an ASTER image, its values, and where it and the MI have data."""
    ci, mi, values = truth.with_name("ci.tif"), truth.with_name("mi.tif"), read(truth)
    known = (values > 0) & np.isfinite(cubic(mi, ci))
    assert known.mean() > 0.9
    return ci, mi, values, known


class Log(mmt_fusion.Feedback):
    def __init__(self):
        self.text, self.warnings, self.fractions = "", "", []

    def info(self, message):
        self.text += message + "\n"

    def warn(self, message):
        self.info(message)
        self.warnings += message + "\n"

    def progress(self, fraction):
        self.fractions.append(fraction)


def fuse(ci, mi, **options):
    mmt_fusion.fuse(ci, mi, "fused.tif", **options)
    return read("fused.tif")


_fusions = {}


def fused_once(ci, mi, **options):
    """What a test expects, from two plain GeoTIFFs. Files with the same bytes are fused once."""
    key = *(hashlib.sha256(Path(path).read_bytes()).digest() for path in (ci, mi)), repr(options)
    if key not in _fusions:
        _fusions[key] = fuse(ci, mi, **options)
        os.remove("fused.tif")
    return _fusions[key].copy()


class Scene:
    """96 x 112 pixels of 30 m under a thermal image of 120 m. Values suit any number type."""

    def __init__(self, folder):
        reflectance, kelvin = landscape(112, seed=3)
        self.folder = folder
        self.fine = np.round(reflectance[:, :96] * 200 + 10)
        self.truth = kelvin[:, :96]
        noise = np.random.default_rng(0).normal(0, 0.05, (1, 24, 28))
        self.coarse = np.round((degrade(self.truth, 4, 0.45) + noise) * 64) / 64
        self.ci = write(folder / "ci.tif", self.fine)
        self.mi = write(folder / "mi.tif", self.coarse, 120)

    @cached_property
    def fused(self):
        return read(mmt_fusion.fuse(self.ci, self.mi, self.folder / "clean.tif")["OUTPUT"])

    @cached_property
    def cubic_error(self):
        return rmse(cubic(self.mi, self.ci), self.truth)
