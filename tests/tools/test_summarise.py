"""mmt:summarise, against each pixel's curve worked out on its own."""

import csv
from datetime import date, timedelta
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
import season_layouts as layouts
from helpers import Log, assert_same, bands, degrade, read, write, write_boxes
from osgeo import gdal, ogr
from qgis_runner import ROOT, private_profile, qgis_process

FIRST, LONGEST, LEVEL, SHARE = date(2022, 11, 20), 20, 0.55, 0.3
DAYS = (0, 1, 2, 3, 9, 10, 17, 30, 31, 44, 45, 46, 60, 95, 96, 104, 111)
PERIODS = {
    "all": lambda day: 0,
    "month": lambda day: day.month,
    "dekad": lambda day: (day.month, day.day > 10, day.day > 20),
    "week": lambda day: day - timedelta(day.weekday()),
    "day": lambda day: day,
}


def day(number):
    return FIRST + timedelta(int(number))


@pytest.fixture
def series():
    rng = np.random.default_rng(0)
    peaks, days = rng.uniform(10, 100, (5, 18)), np.reshape(DAYS, (-1, 1, 1))
    cube = 0.2 + 0.6 * np.exp(-(((days - peaks) / 25) ** 2))
    cube = (cube + rng.normal(0, 0.03, cube.shape)).astype(np.float32)
    cloud = rng.random(cube.shape) < 0.3
    cloud[[1, 2, 9]] = cloud[:, 1] = False
    cloud[3:, 0, 0] = True
    cube[cloud] = np.nan
    return cube, [write(f"ndvi_{day(n)}.tif", own[None]) for n, own in zip(DAYS, cube)]


def curve(days, values):
    found = dict(zip(days, values))
    for (a, u), (b, v) in zip(zip(days, values), zip(days[1:], values[1:])):
        if b - a <= LONGEST:
            found.update({n: u + (v - u) * (n - a) / (b - a) for n in range(a + 1, b)})
    return found


def crossing(known, peak, step):
    side = sorted((n for n in known if (n - peak) * step >= 0), key=lambda n: abs(n - peak))
    lowest = min(known[n] for n in side)
    level = lowest + SHARE * (known[peak] - lowest)
    for near, far in zip(side, side[1:]):
        if known[far] < level:
            share = (known[near] - level) / (known[near] - known[far])
            return near + step * share if abs(far - near) == 1 else np.nan
    return np.nan


def slowly(statistic, known, period):
    values = np.array([known[n] for n in period if n in known], float)
    is_total = statistic in ("sum", "degree_days", "days_above")
    if not len(values) or (is_total and len(values) < len(period) / 2):
        return np.nan
    if statistic.endswith("_day"):
        known = {n: known[n] for n in period if n in known}
        if values.max() == values.min():
            return np.nan
        peak = max(known, key=known.get)
        step = {"peak_day": 0, "start_day": -1, "end_day": 1}[statistic]
        found = crossing(known, peak, step) if step else peak
        return found + (FIRST - date(day(period[0]).year, 1, 1)).days + 1
    return {
        "mean": values.mean(),
        "median": np.median(values),
        "minimum": values.min(),
        "maximum": values.max(),
        "sum": values.mean() * len(period),
        "degree_days": (values - LEVEL).clip(0).mean() * len(period),
        "days_above": (values > LEVEL).mean() * len(period),
    }[statistic]


@pytest.mark.parametrize(
    ("statistic", "period"),
    [
        *(("mean", own) for own in PERIODS),
        *((own, "month") for own in ("median", "minimum", "maximum", "sum", "anomaly")),
        *((own, "all") for own in ("peak_day", "start_day", "end_day")),
        *((own, "month") for own in ("peak_day", "end_day", "degree_days", "days_above")),
    ],
)
def test_each_statistic_matches_the_slow_one(series, statistic, period):
    (cube, paths), periods = series, {}
    for number in sorted(curve(DAYS, DAYS)):
        periods.setdefault(PERIODS[period](day(number)), []).append(number)
    wanted, counts = np.empty((2, len(periods), *cube.shape[1:]))
    for row, column in np.ndindex(cube.shape[1:]):
        values = cube[:, row, column]
        days = [n for n, value in zip(DAYS, values) if value == value]
        known, name = curve(days, values[~np.isnan(values)]), statistic.replace("anomaly", "mean")
        wanted[:, row, column] = [slowly(name, known, own) for own in periods.values()]
        counts[:, row, column] = [len({*own} & {*days}) for own in periods.values()]
    if statistic == "anomaly":
        wanted -= np.nanmean(wanted, axis=(1, 2), keepdims=True)
    log = Log()
    mmt.summarise(
        paths[::-1],
        "out.tif",
        statistic=statistic,
        period=period,
        threshold=LEVEL,
        amplitude=SHARE,
        max_gap=LONGEST,
        output_count="count.tif",
        tile_size=16,
        feedback=log,
    )
    assert_same(read("out.tif"), wanted, 2e-3 if statistic.endswith("_day") else 1e-4)
    assert_same(read("count.tif"), counts)
    assert "1 gaps of over 20 days" in log.warnings


@pytest.fixture
def season(scene):
    clear, ground = np.zeros(scene.truth.shape[1:], bool), scene.fine * 25
    layouts.hls("fine", day(10), ground, clear)
    for number in (10, 11, 13):
        coarse = degrade(ground * np.reshape([1, 1, 1, number / 10, 1, 1], (6, 1, 1)), 4)
        layouts.modis_reflectance("coarse", day(number), coarse, clear[::4, ::4])
    mmt.season("coarse", "fine", "season", fill_gaps=True, uncertainty=True)
    return {
        stem: np.array([read(f"season/{stem}_{day(n)}.tif") for n in range(10, 14)])
        for stem in ("fused", "uncertainty")
    }


def test_a_seasons_folder_gives_its_index_its_errors_and_the_dates_that_were_seen(season):
    found = mmt.summarise("season", "out.tif", index="ndvi", period="month", output_count="n.tif")
    red, infrared = season["fused"][:, 0], season["fused"][:, 1]
    ndvi = (infrared - red) / (infrared + red)
    assert (found["DATES_USED"], found["PERIODS"]) == (4, 2)
    assert_same(read("out.tif"), np.array([ndvi[0], ndvi[1:].mean(axis=0)]), 1e-5)
    assert [own[0] for own in bands("out.tif")] == ["NDVI mean 2022-11", "NDVI mean 2022-12"]
    assert [np.unique(own).tolist() for own in read("n.tif")] == [[1], [2]]
    mmt.summarise("season", "out.tif", bands=2, statistic="sum", uncertainty="errors.tif")
    assert_same(read("out.tif")[0], infrared.sum(axis=0), 1e-5)
    assert_same(read("errors.tif")[0], season["uncertainty"][:, 1].sum(axis=0), 1e-5)
    mmt.summarise("season/series.vrt", "out.tif", index="ndvi", statistic="maximum")
    assert_same(read("out.tif")[0], ndvi.max(axis=0), 1e-5)
    for options, problem in (
        ({}, "BANDS.*red, near infrared.*choose one"),
        ({"index": "ndvi", "uncertainty": "e.tif"}, "an index has none"),
        ({"bands": 1, "statistic": "median", "uncertainty": "e.tif"}, "only a mean or a sum"),
    ):
        with pytest.raises(mmt.InputError, match=problem):
            mmt.summarise("season", "bad.tif", **options)
    with pytest.raises(mmt.FusionError):
        mmt.summarise("season", f"season/fused_{day(10)}.tif", index="ndvi")
    assert_same(read(f"season/fused_{day(10)}.tif"), season["fused"][0])
    assert not Path("bad.tif").exists()


def test_zones_get_their_value_error_and_clear_share_beside_the_users_own_layers(season):
    zones = write_boxes("zones.gpkg", [("=a", 2, 12, 4, 9), ("far", 900, 910, 0, 9)])
    shared = write_boxes("project.gpkg", [("mine", 0, 1, 0, 1)])
    options = {"bands": 2, "period": "month", "zones_field": "kind", "zone_table": "zones.csv"}
    mmt.summarise("season", "out.tif", zones=zones, zone_values=shared, **options)
    with open("zones.csv") as file:
        rows = list(csv.DictReader(file))
    assert [(own["zone"], own["period"]) for own in rows[1:3]] == [
        ("'=a", "2022-12"),
        ("far", "2022-11"),
    ]
    wanted = [season[stem][1:, 1, 2:12, 4:9].mean() for stem in ("fused", "uncertainty")] + [2 / 3]
    columns = ("value", "standard_error", "clear_share")
    assert [float(rows[1][own]) for own in columns] == pytest.approx(wanted, 1e-4)
    store = ogr.Open(shared)
    features = [own.items() for own in store.GetLayerByName("zone_values")]
    assert [features[1][own] for own in columns] == pytest.approx(wanted, 1e-4)
    assert features[1]["zone"] == "=a" and features[2]["value"] is None and rows[2]["value"] == ""
    assert store.GetLayerByName("boxes").GetFeatureCount() == 1
    with pytest.raises(mmt.InputError, match="ZONES.*no polygon"):
        mmt.summarise(
            "season", "b.tif", zones=write_boxes("f.gpkg", [("", 900, 910, 0, 9)]), **options
        )


def test_qgis_process_summarises_a_folder(season, tmp_path):
    profile = private_profile(tmp_path / "profile", ROOT / "build/plugins")
    zones = write_boxes(tmp_path / "zones.gpkg", [("a", 2, 12, 4, 9)])
    given = [f"INPUT={Path('season').absolute()}", "BANDS=2", "STATISTIC=maximum", f"ZONES={zones}"]
    given += [f"OUTPUT={tmp_path}/out.tif", f"ZONE_VALUES={tmp_path}/values.gpkg"]
    done = qgis_process(["run", "mmt:summarise", "--", *given], profile)
    assert done.returncode == 0, done.stderr
    highest, store = season["fused"][:, 1].max(axis=0), ogr.Open(f"{tmp_path}/values.gpkg")
    assert_same(read(tmp_path / "out.tif")[0], highest)
    assert next(iter(store.GetLayer(0)))["value"] == pytest.approx(highest[2:12, 4:9].mean(), 1e-5)


def test_downloads_are_read_without_their_cloud(scene):
    ground, cloud = np.round(scene.fine * 25), np.indices(scene.fine.shape[1:])[0] < 20
    layouts.hls("hls", day(0), ground, cloud, "L30")
    layouts.hls("hls", day(5), ground, cloud & False, "S30")
    mmt.summarise("hls", "out.tif", index="nbr", statistic="minimum")
    assert_same(read("out.tif")[0], (ground[3] - ground[5]) / (ground[3] + ground[5]), 1e-5)


def test_a_download_without_its_flags_is_named_and_skipped(scene):
    ground, cloud = np.round(scene.fine * 25), np.indices(scene.fine.shape[1:])[0] < 20
    for number in (0, 5, 10):
        layouts.hls("hls", day(number), ground, cloud & (number == 5))
    next(Path(f"hls/{day(5)}").glob("*Fmask*")).unlink()
    log = Log()
    mmt.summarise("hls", "out.tif", bands=1, statistic="maximum", feedback=log)
    assert_same(read("out.tif")[0], ground[0] / 1e4, 1e-6)
    assert f"{day(5):%Y%j}" in log.warnings


def test_errors_sources_and_summaries_among_the_files_are_no_dates(season):
    mmt.summarise("season", "season/sum.tif", bands=1, statistic="sum")
    log, paths = Log(), sorted(Path("season").glob("*.tif"))
    mmt.summarise(paths, "out.tif", bands=1, uncertainty="errors.tif", feedback=log)
    assert_same(read("out.tif")[0], season["fused"][:, 0].mean(axis=0), 1e-6)
    assert "are no dates" in log.warnings


def test_a_folder_of_dated_rasters_is_a_series(scene):
    Path("mine").mkdir()
    for number in (0, 2):
        write(f"mine/t_{day(number)}.tif", scene.truth + number)
    mmt.summarise("mine", "mine/sum.tif", statistic="sum")
    mmt.summarise("mine", "out.tif")
    assert_same(read("out.tif"), scene.truth + 1, 1e-3)
    assert bands("out.tif")[0][0] == f"mean {day(0)}/{day(2)}"


def in_unit(path, values, unit):
    dataset = gdal.Open(write(path, values), gdal.GA_Update)
    dataset.GetRasterBand(1).SetUnitType(unit)
    return path


def test_one_undated_raster_has_hot_spots_but_no_timing(scene):
    path = in_unit("heat.tif", scene.truth, "K")
    mmt.summarise(path, "out.tif", statistic="anomaly")
    assert_same(read("out.tif"), scene.truth - scene.truth.mean(), 1e-3)
    for options, problem in (
        ({"statistic": "peak_day"}, "several dates"),
        ({"period": "month"}, "DATES.*need dates"),
        ({"index": "ndvi"}, "INDEX.*850, 655 nm"),
        ({"statistic": "degree_days"}, "THRESHOLD.*needed"),
        ({"statistic": "degree_days", "threshold": 10}, "THRESHOLD.*is in K"),
    ):
        with pytest.raises(mmt.InputError, match=problem):
            mmt.summarise(path, "bad.tif", **options)


def test_dates_in_different_units_are_refused(scene):
    paths = [in_unit(f"t_{day(n)}.tif", scene.truth, unit) for n, unit in enumerate(("K", "°C"))]
    with pytest.raises(mmt.InputError, match="differ in their unit"):
        mmt.summarise(paths, "out.tif")
