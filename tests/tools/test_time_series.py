import csv
from datetime import date
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import Log, assert_same, cubic, degrade, fuse, read, rmse, write
from mmt_fusion.mmt_plugin.files.text.dates import acquisition_date


@pytest.mark.parametrize(
    "name",
    [
        "2020068_191-28_kranj.tif",
        "MOD09GA.A2020068.h18v04.061.2021001120000.hdf",
        "LC08_L1TP_191028_20200308_20200822_02_T1.tif",
        "LC81910282020068LGN00_B4.TIF",
        "S2A_MSIL2A_20200308T101021_N0214.tif",
        "lst 2020-03-08.tif",
        "lst_2020_068.tif",
    ],
)
def test_dates_in_names(name):
    assert acquisition_date({"TIFFTAG_DATETIME": "2024:01:01"}, name) == date(2020, 3, 8)
    assert acquisition_date({"DATE_ACQUIRED": "2019-05-06"}, name) == date(2019, 5, 6)


@pytest.mark.parametrize("name", ["08-03-2020.tif", "2021366.tif", "tile_123456789.tif"])
def test_names_without_a_sure_date(name):
    assert acquisition_date({}, name) is None


def on_day(scene, day):
    """Red and near infrared, as the crops green up."""
    red, infrared = scene.fine[2:4] / 200
    return np.array([red * (1 - day / 40), infrared + day / 20 * (infrared - red).clip(0)])


@pytest.fixture
def series(scene):
    ci = [write(f"fine_2020-06-{day:02}.tif", 1e4 * on_day(scene, day)) for day in (1, 11)]
    coarse = {day: degrade(on_day(scene, day), 8, 0.45) + 0.01 for day in (1, 3, 6, 8, 11, 13)}
    coarse[6][:, 1:] = coarse[8][:, :3, :3] = np.nan
    return ci, [write(f"coarse_202006{day:02}.tif", values, 240) for day, values in coarse.items()]


def test_dates_are_predicted_and_clouds_reported(scene, series):
    log = Log()
    found = mmt.timeseries(*series, "out", feedback=log)
    assert (found["DATES_FUSED"], found["DATES_CLOUDY"]) == (5, 1)
    assert "2020-06-06" in log.warnings and log.text.count("Preparing") == 2
    assert_same(read("out/fused_2020-06-11.tif"), on_day(scene, 11), 1e-5)
    for day in (3, 8, 13):
        truth = on_day(scene, day)
        error = rmse(read(f"out/fused_2020-06-{day:02}.tif"), truth)
        assert error < 0.1 * rmse(cubic(f"coarse_202006{day:02}.tif", series[0][0]), truth)
        assert error < 0.3 * min(rmse(on_day(scene, other), truth) for other in (1, 11))
    with open("out/dates.csv") as file:
        rows = {row["date"]: row for row in csv.DictReader(file)}
    assert rows["2020-06-06"]["output"] == "" and rows["2020-06-08"]["cloud_share"] == "0.054"
    assert rows["2020-06-03"]["fine_dates"] == "2020-06-01 2020-06-11"
    assert len(list(Path("out").iterdir())) == 6


def test_fine_dates_are_blended_by_nearness(series):
    ci, mi = series
    results = [
        read(
            Path(
                mmt.timeseries(fine, mi[:2] + mi[4:5], f"out{i}")["OUTPUT"], "fused_2020-06-03.tif"
            )
        )
        for i, fine in enumerate([ci[:1], ci[1:], ci])
    ]
    assert_same(results[2], 0.8 * results[0] + 0.2 * results[1], 1e-5)


def test_other_bands_are_fused_directly(scene):
    mmt.timeseries(
        scene.ci,
        scene.mi,
        "out",
        ci_dates="2020-06-01",
        mi_dates="2020-06-09",
        method="constrained",
    )
    assert_same(read("out/fused_2020-06-09.tif"), fuse(scene.ci, scene.mi, method="constrained"))
    with pytest.raises(mmt.InputError, match="CI_DATES.*“ci.tif” has no date"):
        mmt.timeseries(scene.ci, scene.mi, "out")


def test_an_interrupted_run_resumes_and_changes_are_noticed(series):
    class Interrupting(Log):
        def cancelled(self):
            return self.text.count(": done") >= 2

    with pytest.raises(mmt.Cancelled):
        mmt.timeseries(*series, "out", feedback=Interrupting())
    assert sorted(path.name for path in Path("out").iterdir()) == [
        "fused_2020-06-01.tif",
        "fused_2020-06-03.tif",
    ]
    assert mmt.timeseries(*series, "out", threads=1)["DATES_KEPT"] == 2
    mmt.timeseries(*series, "whole")
    assert_same(read("out/fused_2020-06-08.tif"), read("whole/fused_2020-06-08.tif"), 1e-6)
    write(series[1][1], read(series[1][1]) + 0.01, 240)
    assert mmt.timeseries(*series, "out")["DATES_FUSED"] == 1
    assert mmt.timeseries(*series, "out", window=3)["DATES_FUSED"] == 5


def test_a_strangers_file_in_the_folder_is_left_alone(series):
    Path("out").mkdir()
    Path("out/fused_2020-06-03.tif").write_text("mine")
    with pytest.raises(mmt.OutputError, match="not a whole result"):
        mmt.timeseries(*series, "out")
    assert Path("out/fused_2020-06-03.tif").read_text() == "mine"
