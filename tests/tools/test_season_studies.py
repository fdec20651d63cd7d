"""The studies that people make with a season, and the curves that they get."""

import csv
import json
from datetime import date, timedelta
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
import season_layouts as layouts
from helpers import Log, assert_same, bands, degrade, read, rmse, write, write_boxes
from mmt_fusion.mmt_plugin.core.landscape import landscape
from osgeo import gdal, ogr
from scipy.ndimage import gaussian_filter

FINE, _ = landscape(96)
BARE = (0.15 + 0.3 * gaussian_filter(FINE[0], 1) / FINE[0].max())[None]
GROWTH = (0.5 * (FINE[3] - FINE[2]).clip(0) / (FINE[3] - FINE[2]).max())[None]


def day(number):
    return date(2023, 5, 1) + timedelta(number)


def ndvi(number, middle=20, days=10):
    return BARE + GROWTH / (1 + np.exp((middle - number) / days))


def series(fine, coarse, **options):
    """From arrays by day's number, to the results likewise."""
    ci = [write(f"fine_{day(n)}.tif", values) for n, values in fine.items()]
    mi = [write(f"coarse_{day(n)}.tif", values, 240) for n, values in coarse.items()]
    log = Log()
    mmt.timeseries(ci, mi, "out", feedback=log, threads=1, **options)
    found = {
        (date.fromisoformat(p.stem[6:]) - day(0)).days: read(p) for p in Path("out").glob("fused*")
    }
    return found, log


def seen(values):
    return degrade(values, 8, 0.45)


def test_curves_pass_smoothly_through_fine_dates_and_their_cloud():
    rng = np.random.default_rng(0)
    fine = {n: ndvi(n) + rng.normal(0, 0.02, BARE.shape) for n in (0, 8, 12, 20, 30)}
    hidden = gaussian_filter(rng.normal(size=BARE.shape), 3) > 0.02
    fine[12][hidden] = np.nan
    found, _ = series(fine, {n: seen(ndvi(n)) for n in range(6, 17)})
    for n in range(7, 16):
        apart = found[n] - (found[n - 1] + found[n + 1]) / 2
        assert rmse(apart[hidden if n == 12 else np.s_[:]], 0) < (
            0.006 if n in (8, 12) else 0.002
        ), n


@pytest.mark.parametrize("is_temperature", [False, True])
def test_a_daily_wobble_is_smoothed_but_weather_is_kept(is_temperature):
    wobble = np.random.default_rng(1).normal(0, 0.03, 18)
    level = (lambda v: 290 + 20 * v) if is_temperature else (lambda v: v)
    coarse = {n: level(seen(ndvi(n)) * (1 + wobble[n])) for n in range(18)}
    found, log = series({n: level(ndvi(n)) for n in (0, 8, 17)}, coarse)
    misses = np.array([(found[n] - level(ndvi(n))).mean() for n in range(18)])
    passed = np.array([(coarse[n] - level(seen(ndvi(n)))).mean() for n in range(18)])
    share = np.std(np.diff(misses)) / np.std(np.diff(passed))
    assert ("smoothed in time" in log.text) != is_temperature
    assert share > 0.8 if is_temperature else share < 0.3


def test_smoothing_leaves_a_flood_its_day():
    rng, flooded = np.random.default_rng(2), np.indices(BARE.shape)[2] < 40
    truth = {n: np.where(flooded & (n >= 9), BARE / 10 - 0.1, ndvi(n)) for n in range(18)}
    coarse = {n: seen(own) * rng.normal(1, 0.02) for n, own in truth.items()}
    found, log = series({0: truth[0], 17: truth[17]}, coarse)
    assert "smoothed in time" in log.text
    assert all(abs((found[n] - truth[n])[..., :30].mean()) < 0.02 for n in (8, 9))


def test_filled_pixels_approach_the_fine_date_where_the_coarse_image_never_has_data():
    coarse = {n: seen(ndvi(n)) for n in (0, 5, 10, 14, 15, 20)}
    for values in coarse.values():
        values[:, :5, :5] = np.nan
    found, _ = series({n: ndvi(n) for n in (0, 15)}, coarse, fill_gaps=True)
    assert rmse(found[14][:, :40, :40], ndvi(14)[:, :40, :40]) < 0.003


@pytest.mark.parametrize("middle", [9, 12])
def test_the_errors_of_filled_days_cover_a_green_up_in_a_long_gap(middle):
    truth = {n: ndvi(n, middle, 1.5) for n in range(25)}
    coarse = {n: seen(own) for n, own in truth.items() if not 6 < n < 19}
    found, _ = series({0: truth[0], 24: truth[24]}, coarse, fill_gaps=True, uncertainty=True)
    misses, stated = np.array(
        [[found[n] - truth[n], read(f"out/uncertainty_{day(n)}.tif")] for n in range(7, 19)]
    ).swapaxes(0, 1)
    assert (np.abs(misses) < 2 * stated).mean() > 0.88 and rmse(stated, 0) < 3 * rmse(misses, 0)


def test_the_winter_between_two_springs_is_not_filled():
    days = (0, 1, 3, 366, 367)
    found, _ = series({0: ndvi(0)}, {n: seen(ndvi(n % 366)) for n in days}, fill_gaps=True)
    assert sorted(found) == [0, 1, 2, 3, 366, 367]


def test_the_indices_of_mod13_are_derived_from_the_fine_bands(scene):
    def indices(values):
        blue, _, red, infrared = values[:4] / 1e4
        evi = 2.5 * (infrared - red) / (infrared + 6 * red - 7.5 * blue + 1)
        return np.array([(infrared - red) / (infrared + red), evi])

    greener = np.reshape([1, 1, 0.9, 1.2, 1, 1], (6, 1, 1))
    ground = {0: np.round(scene.fine * 25 * [[[0.3]], *[[[1]]] * 5])}
    ground[16] = np.round(ground[0] * greener)
    layouts.hls("fine", day(0), ground[0], np.zeros(scene.truth.shape[1:], bool))
    Path("coarse").mkdir()
    for number, values in ground.items():
        for name, plane in zip(("NDVI", "EVI"), degrade(indices(values), 8, 0.45)):
            path = f"coarse/MOD13Q1.061__250m_16_days_{name}_doy{day(number):%Y%j}_aid0001.tif"
            write(path, np.round(1e4 * plane), 240, dtype=np.int16)
    mmt.season("coarse", "fine", "out")
    assert [name for name, _, _ in bands(f"out/fused_{day(0)}.tif")] == ["NDVI", "EVI"]
    assert_same(read(f"out/fused_{day(0)}.tif"), indices(ground[0]), 1e-4)
    assert rmse(read(f"out/fused_{day(16)}.tif"), indices(ground[16])) < 0.01


def landsat(scene, number, folder="landsat"):
    """As delivered: measured at 100 m, and interpolated to 30 m."""
    blurred = gaussian_filter(scene.truth[0] + number / 8, 1.9, mode="nearest")
    layouts.hls(folder, day(number), scene.fine * 25, blurred < 0, kelvin=blurred)
    return rmse(blurred, scene.truth[0] + number / 8)


@pytest.mark.parametrize("fine", [None, "landsat"])
def test_a_summer_of_landsat_is_sharpened_with_its_own_bands(scene, fine):
    delivered = [landsat(scene, number) for number in (0, 16)]
    found = mmt.season("landsat", fine, "out")
    assert found["DATES_FUSED"] == 2 and found["HELPS"] == 1
    for number, before in zip((0, 16), delivered):
        assert rmse(read(f"out/fused_{day(number)}.tif"), scene.truth + number / 8) < 0.6 * before


def test_landsat_temperatures_are_sharpened_before_they_serve_as_fine_dates(scene):
    delivered, clear = landsat(scene, 0), np.zeros(scene.coarse.shape[1:], bool)
    for number in (0, 4):
        layouts.temperature("coarse", day(number), scene.coarse[0] + number, clear)
    mmt.season("coarse", "landsat", "out")
    for number in (0, 4):
        assert rmse(read(f"out/fused_{day(number)}.tif"), scene.truth + number) < 0.6 * delivered
    with pytest.raises(mmt.InputError, match="FINE_PRODUCTS.*no finer bands"):
        mmt.season("coarse", None, "alone")


def test_a_valley_along_the_edges_is_no_cloud_and_gets_a_verdict():
    rows, columns = np.indices(BARE.shape[1:])
    outside = (rows + columns > 55)[None]
    fine = {n: np.where(outside, np.nan, ndvi(n)) for n in (0, 20)}
    coarse = {n: np.where(outside[:, 4::8, 4::8], np.nan, seen(ndvi(n))) for n in (0, 10, 20)}
    found, log = series(fine, coarse)
    assert sorted(found) == [0, 10, 20] and log.text.count("done; 0% cloud") == 3
    assert "Sharpening helps" in log.text and not log.warnings


def test_two_far_apart_fields_cost_two_fields():
    wide = np.tile(ndvi(0), (1, 1, 44))
    ci, means = write(f"fine_{day(0)}.tif", wide), wide.reshape(1, 24, 4, -1, 4).mean(axis=(2, 4))
    mi = [write(f"coarse_{day(n)}.tif", means + n / 100, 120) for n in (0, 5)]
    clip = write_boxes("clip.gpkg", [("a", 5, 25, 10, 30), ("b", 60, 80, 4180, 4200)])
    mmt.timeseries(ci, mi, "out", clip=clip, tile_size=256)
    result = read(f"out/fused_{day(5)}.tif")
    assert_same(result[:, :20, :20], wide[:, 5:25, 10:30] + 0.05, 0.003)
    assert_same(result[:, -20:, -20:], wide[:, 60:80, 4180:4200] + 0.05, 0.003)
    assert np.isfinite(result).sum() == 2 * 20**2
    dataset = gdal.Open(f"out/fused_{day(5)}.tif")
    stored = [
        dataset.GetRasterBand(1).GetMetadataItem(f"BLOCK_OFFSET_{n}_0", "TIFF") for n in range(17)
    ]
    assert sum(map(bool, stored)) == 2


def test_fields_keep_their_numbers_beside_one_without_geometry_or_name():
    boxes = [
        ("gone", 0, 4, 0, 4),
        (None, 2, 12, 2, 12),
        ("rye", 8, 30, 8, 30),
        ("far", -90, -80, 0, 9),
    ]
    store = ogr.Open(write_boxes("fields.gpkg", boxes), 1)
    layer = store.GetLayer(0)
    feature = layer.GetNextFeature()
    feature.SetGeometry(None)
    layer.SetFeature(feature)
    del layer, store
    coarse = {n: seen(ndvi(n)) for n in (0, 5)}
    found, _ = series({0: ndvi(0)}, coarse, fields="fields.gpkg", fields_field="kind")
    with open("out/fields.csv") as file:
        rows = {(row["field"], row["date"]): row["mean"] for row in csv.DictReader(file)}
    assert [name for name, _ in rows][::2] == ["2", "rye", "far"] and rows["far", str(day(5))] == ""
    assert float(rows["2", str(day(5))]) == pytest.approx(found[5][:, 2:12, 2:12].mean(), 1e-5)
    assert float(rows["rye", str(day(5))]) == pytest.approx(found[5][:, 8:30, 8:30].mean(), 1e-5)


@pytest.mark.parametrize("options", [{}, {"method": "constrained"}, {"transfer": "change"}])
def test_no_result_depends_on_the_tiles(options):
    fine = {n: ndvi(n) for n in (0, 12, 20)}
    fine[12][:, 30:60, 20:70] = np.nan
    coarse = {n: seen(ndvi(n)) for n in (0, 10, 12, 20)}
    coarse[10][:, 7:, :4] = np.nan
    whole = series(fine, coarse, fill_gaps=True, **options)[0][10]
    Path("out").rename("whole")
    assert_same(series(fine, coarse, fill_gaps=True, tile_size=32, **options)[0][10], whole, 1e-4)
    assert rmse(whole, ndvi(10)) < 0.008


def test_a_filled_gap_is_not_extrapolated_from_a_guess_that_is_flat_where_the_day_is_clear():
    rng, fine = np.random.default_rng(3), {n: ndvi(n) for n in (0, 20)}
    fine[20][:, :40] = np.nan
    coarse = seen(ndvi(10)) + rng.normal(0, 0.003, (1, 12, 12))
    coarse[:, :7] = np.nan
    found, _ = series(fine, {10: coarse}, fill_gaps=True)
    assert rmse(found[10], ndvi(10)) < rmse(ndvi(0), ndvi(10))


def test_a_night_does_not_take_the_level_of_landsats_morning(scene):
    landsat(scene, 0)
    clear = np.zeros(scene.coarse.shape[1:], bool)
    layouts.temperature("coarse", day(0), scene.coarse[0] - 15, clear, "VNP21A1N.002")
    mmt.season("coarse", "landsat", "out")
    assert abs(np.mean(read(f"out/fused_{day(0)}.tif") - (scene.truth - 15))) < 0.1


def test_points_in_utc_meet_terra_and_aqua_at_their_local_solar_times(scene):
    clear = np.zeros(scene.truth.shape[1:], bool)
    layouts.hls("fine", day(0), scene.fine * 25, clear)
    for product, warmer in (("MOD11A1.061", 0), ("MYD11A1.061", 4)):
        name = f"coarse/{product}_LST_Day_1km_doy{day(0):%Y%j}_aid0001.tif"
        Path("coarse").mkdir(exist_ok=True)
        write(name, np.round(50 * (scene.coarse + warmer)), 120, dtype=np.uint16)
    # The scene lies near 14 degrees east, where the sun is an hour ahead of UTC.
    left, _, _, top, _, _ = gdal.Open(name).GetGeoTransform()
    features = [
        {
            "type": "Feature",
            "properties": {"time": f"{day(0)}T{clock}", "kelvin": scene.truth[0, 10, 10] + warmer},
            "geometry": {"type": "Point", "coordinates": [left + 315, top - 315]},
        }
        for clock, warmer in (("09:00", 0), ("12:00", 4), ("11:15", 50), ("14:15", 50))
    ]
    crs = {"type": "name", "properties": {"name": gdal.Open(name).GetProjection()}}
    text = json.dumps(
        {"type": "FeatureCollection", "crs": crs, "features": features}, default=float
    )
    Path("points.geojson").write_text(text)
    log = Log()
    found = mmt.season("coarse", "fine", "out", points="points.geojson", feedback=log)
    assert "2 measurements have no coarse image" in log.text and found["RMSE_AFTER"] < 2


def test_an_area_of_a_few_coarse_pixels_is_not_fitted_to_their_noise():
    rng, ground = np.random.default_rng(4), FINE[:, :24, :24]
    fine = {n: ground * (1 + n / 200) + rng.normal(0, 0.003, ground.shape) for n in (0, 20)}
    coarse = seen(ground * 1.05) + rng.normal(0, 0.01, (len(ground), 3, 3))
    found, _ = series(fine, {0: seen(fine[0]), 10: coarse, 20: seen(fine[20])})
    # Fitted to nine pixels, the features would make fine detail larger than the noise itself.
    assert rmse(np.diff(found[10]), np.diff(ground * 1.05)) < 0.01
