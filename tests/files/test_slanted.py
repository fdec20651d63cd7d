"""An MI in another projection, or a swath, is used where it was measured."""

import re

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import Log, assert_same, cubic, fuse, north_up, read, reference, rmse, write
from mmt_fusion.mmt_plugin.core.landscape import landscape
from mmt_fusion.mmt_plugin.pipeline.methods import METHODS
from osgeo import gdal, osr

SIZE, PIXEL = 144, 115.0
SINUSOIDAL = "+proj=sinu +R=6371007.181 +units=m"
FINE, TRUTH = landscape(SIZE, seed=5)


def moved(points, source, target):
    transform = osr.CoordinateTransformation(reference(source), reference(target))
    return np.array(transform.TransformPoints(np.reshape(points, (-1, 2)).tolist()))[:, :2]


class Place:
    """The landscape in the UTM zone of a place, and a coarse sensor's view of it."""

    def __init__(self, longitude, latitude):
        zone = int((longitude + 180) // 6) % 60 + 1
        self.crs = f"EPSG:{(32600 if latitude > 0 else 32700) + zone}"
        self.centre = longitude, latitude
        ((x, y),) = moved(self.centre, "EPSG:4326", self.crs)
        self.corner = x - SIZE * PIXEL / 2, y + SIZE * PIXEL / 2
        self.ci = write("ci.tif", FINE, north_up(PIXEL, *self.corner), self.crs)

    def averaged(self, crs, left, top, across, down, shape):
        """Each pixel is the mean of the truth over its footprint, or a gap if that is not whole."""
        rows, columns = (np.indices((3 * SIZE, 3 * SIZE)).reshape(2, -1) + 0.5) / 3
        points = np.column_stack([self.corner[0] + PIXEL * columns, self.corner[1] - PIXEL * rows])
        x, y = moved(points, self.crs, crs).T
        x = (x - left) % 360 if crs == "EPSG:4326" else x - left
        index = np.ravel_multi_index(np.array([(top - y) // down, x // across], int), shape)
        counts = np.bincount(index, minlength=np.prod(shape))
        sums = np.bincount(index, TRUTH[0, rows.astype(int), columns.astype(int)], len(counts))
        whole = counts > 0.85 * np.median(counts[counts > 0])
        return np.where(whole, sums / np.maximum(counts, 1), np.nan).reshape(shape)

    def mi(self, crs):
        ((x, y),) = moved(self.centre, "EPSG:4326", crs)
        across = down = 463.3
        if crs == "EPSG:4326":
            down = 463.3 / 111_195
            across = down / np.cos(np.radians(self.centre[1]))
        left, top = x - 100 * across, y + 40 * down
        values = self.averaged(crs, left, top, across, down, (80, 200))
        return write("mi.tif", values, (left, across, 0, top, 0, -down), crs, np.nan)


def inner_error(values):
    assert np.isfinite(values[:, 20:-20, 20:-20]).all()
    return rmse(values[:, 20:-20, 20:-20], TRUTH[:, 20:-20, 20:-20])


@pytest.mark.parametrize("seed", range(9))
def test_anywhere_on_earth(seed):
    rng, kind = np.random.default_rng(seed), seed % 3
    side = rng.choice([-1, 1])
    latitude = side * (rng.uniform(66, 80) if kind == 2 else rng.uniform(5, 60))
    place = Place(rng.uniform(-170, 170), latitude)
    mi = place.mi([SINUSOIDAL, "EPSG:4326", "EPSG:3413" if side > 0 else "EPSG:3031"][kind])
    assert inner_error(fuse(place.ci, mi)) < 0.5 * inner_error(cubic(mi, place.ci))


@pytest.mark.parametrize("method", ["adaptive", "constrained", "soft"])
def test_tiles_threads_memory_and_stages_agree_on_a_slant(method):
    place = Place(-114, 48)
    mi = place.mi(SINUSOIDAL)
    extras = {"uncertainty": "errors.tif", "anomalies": "scores.tif", "report": "report.html"}
    whole = fuse(place.ci, mi, method=method, threads=1, **extras)
    assert (np.isnan(read("errors.tif")) >= np.isnan(whole)).all()
    assert 0.3 < np.nanstd(read("scores.tif")) < 2
    assert_same(fuse(place.ci, mi, method=method, tile_size=48, threads=2, memory=1), whole, 5e-3)
    kind, classifier = METHODS[method].classify
    mmt.classify(place.ci, "classes.tif", class_type=kind, classifier=classifier)
    mmt.contributions("classes.tif", mi, "shares.tif")
    mmt.unmix("shares.tif", mi, "signals.tif", method=method)
    mmt.reconstruct("classes.tif", "signals.tif", "out.tif")
    assert_same(read("out.tif"), whole, 5e-3)


def test_the_exact_balance_and_the_other_tools_work_on_a_slant():
    place = Place(116, 40)
    mi = place.mi(SINUSOIDAL)
    mmt.fuse(place.ci, mi, "exact.tif", balance="exact")
    assert mmt.assess("exact.tif", mi=mi, psf="box")["MI_RMSE"] < 1e-3
    assert mmt.compare(place.ci, mi, methods="adaptive")["HELPS"] == 1
    assert 0.5 < mmt.estimatepsf(place.ci, mi)["PSF_WIDTH"] < 0.9
    mmt.timeseries(place.ci, mi, "out", ci_dates="2020-01-01", mi_dates="2020-01-05")
    assert_same(read("out/fused_2020-01-05.tif"), fuse(place.ci, mi))


@pytest.mark.parametrize("longitude, left", [(0, 0), (-100, 0), (180, -180), (179.99, 0)])
def test_a_global_grid_has_no_seam(longitude, left):
    place, step = Place(longitude, 10), 360 / 86400
    local = round((longitude - 60 * step) / step) * step
    values = place.averaged("EPSG:4326", local, 10 + 40 * step, step, step, (80, 120))
    expected = fuse(
        place.ci, write("near.tif", values, (local, step, 0, 10 + 40 * step, 0, -step), "EPSG:4326")
    )
    globe = np.roll(
        np.pad(values, ((0, 0), (0, 86400 - 120)), constant_values=np.nan),
        round((local - left) / step),
        1,
    )
    mi = write("globe.tif", globe, (left, step, 0, 10 + 40 * step, 0, -step), "EPSG:4326")
    assert inner_error(fuse(place.ci, mi)) == pytest.approx(inner_error(expected), rel=0.02)


def test_parallel_grids_in_degrees_a_turn_apart(scene):
    ci = write("ci.tif", scene.fine, (-114, 0.001, 0, 5, 0, -0.001), "EPSG:4326")
    mi = write("mi.tif", scene.coarse, (246, 0.004, 0, 5, 0, -0.004), "EPSG:4326")
    assert_same(fuse(ci, mi), scene.fused)


def test_oblong_pixels_near_the_pole():
    place, step = Place(15, 78), 0.0045
    left, top = 15 - 130 * step, 78 + 30 * step
    values = place.averaged("EPSG:4326", left, top, step, step, (60, 260))
    mi = write("mi.tif", values, (left, step, 0, top, 0, -step), "EPSG:4326", np.nan)
    # The MI lacks two rows at either end, and many of its narrow pixels.
    fused, plain = fuse(place.ci, mi), cubic(mi, place.ci)
    assert np.isfinite(fused[:, 2:-2]).mean() > 0.99
    assert rmse(fused, TRUTH, np.isfinite(fused)) < 0.6 * rmse(plain, TRUTH, np.isfinite(plain))


def write_swath(values, longitudes, latitudes, packed):
    dataset = gdal.GetDriverByName("netCDF").CreateMultiDimensional("swath.nc")
    root = dataset.GetRootGroup()
    dimensions = [
        root.CreateDimension(n, None, None, s) for n, s in zip(("nj", "ni"), values.shape)
    ]
    for name, data, unit in (
        ("lon", longitudes, "degrees_east"),
        ("lat", latitudes, "degrees_north"),
        ("lst", values, "K"),
    ):
        whole = packed and name != "lst"
        kind = gdal.ExtendedDataType.Create(gdal.GDT_Int32 if whole else gdal.GDT_Float64)
        array = root.CreateMDArray(name, dimensions, kind)
        array.SetUnit(unit)
        array.SetNoDataValueDouble(-999e6 if whole else -999)
        if whole:
            array.SetScale(1e-6)
        if name == "lst":
            array.CreateAttribute("coordinates", [], gdal.ExtendedDataType.CreateString()).Write(
                "lon lat"
            )
        data = np.nan_to_num(data, nan=-999)
        array.Write(np.round(data * 1e6).astype(np.int32) if whole else data)
    return 'NETCDF:"swath.nc":lst'


@pytest.mark.parametrize("longitude, packed", [(20, True), (-75, False), (180, True)])
def test_a_swath_equals_the_grid_that_it_was_made_from(longitude, packed):
    place, crs = Place(longitude, 55), "EPSG:3413"
    mi = place.mi(crs)
    left, step, _, top, _, _ = gdal.Open(mi).GetGeoTransform()
    rows, columns = np.indices((80, 200)) + 0.5
    points = np.stack([left + step * columns, top - step * rows], axis=-1)
    longitudes, latitudes = moved(points, crs, "EPSG:4326").T.reshape(2, 80, 200)
    longitudes[:5, :40] = latitudes[:5, :40] = np.nan
    swath = write_swath(read(mi)[0], longitudes, latitudes, packed)
    assert inner_error(fuse(place.ci, swath)) == pytest.approx(
        inner_error(fuse(place.ci, mi)), rel=0.02
    )


def test_metres_are_on_the_ground_in_web_mercator(scene):
    delivered, top = cubic(scene.mi, scene.ci), 8_399_738  # 60 degrees north
    ci, mi = (
        write(n, v, north_up(60, 0, top), "EPSG:3857")
        for n, v in (("a.tif", scene.fine), ("b.tif", delivered))
    )
    expected = fuse(scene.ci, write("utm.tif", delivered), mi_resolution=120)
    assert rmse(fuse(ci, mi, mi_resolution=120), expected) < 0.1


def test_an_export_by_nearest_neighbour_is_noticed():
    place, log = Place(-114, 48), Log()
    gdal.Warp("export.tif", place.mi(SINUSOIDAL), dstSRS=place.crs, xRes=160, yRes=160)
    found = fuse(place.ci, "export.tif", feedback=log)
    assert re.search(r"about 4[4-8]\d m. Give their true size as MI_RESOLUTION", log.warnings)
    assert inner_error(found) < 1.1 * inner_error(fuse(place.ci, "export.tif", mi_resolution=463))


def test_modis_declared_on_an_ellipsoid():
    place, size, log = Place(10, 45), 463.312716528, Log()
    ((x, y),) = moved(place.centre, "EPSG:4326", SINUSOIDAL)
    left, top = size * (x // size - 100), size * (y // size + 40)
    values, transform = (
        place.averaged(SINUSOIDAL, left, top, size, size, (80, 200)),
        north_up(size, left, top),
    )
    wrong = write("wrong.tif", values, transform, "+proj=sinu +datum=WGS84")
    assert_same(
        fuse(place.ci, wrong, feedback=log),
        fuse(place.ci, write("mi.tif", values, transform, SINUSOIDAL)),
    )
    assert "sphere" in log.warnings
