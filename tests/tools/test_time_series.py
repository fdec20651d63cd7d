import csv
import re
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import Log, assert_same, cubic, degrade, fuse, read, rmse, write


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
    assert "2020-06-06" in log.warnings
    assert_same(read("out/fused_2020-06-11.tif"), on_day(scene, 11), 1e-5)
    for day in (3, 8, 13):
        truth = on_day(scene, day)
        clear = np.ones(truth.shape, bool)
        clear[:, :24, :24] = day != 8
        error = rmse(read(f"out/fused_2020-06-{day:02}.tif"), truth, clear)
        plain = cubic(f"coarse_202006{day:02}.tif", series[0][0])
        assert error < 0.1 * rmse(plain, truth, np.isfinite(plain))
        assert error < 0.3 * min(rmse(on_day(scene, other), truth) for other in (1, 11))
    with open("out/dates.csv") as file:
        rows = {row["date"]: row for row in csv.DictReader(file)}
    assert rows["2020-06-06"]["output"] == "" and rows["2020-06-08"]["cloud_share"] == "0.054"
    assert rows["2020-06-03"]["fine_dates"].startswith("2020-06-01")
    assert len(list(Path("out").iterdir())) == 5 + 4


def test_change_blends_the_fine_dates_by_nearness(series):
    ci, mi = series
    results = [
        read(
            Path(
                mmt.timeseries(fine, mi[:2] + mi[4:5], f"out{i}", transfer="change")["OUTPUT"],
                "fused_2020-06-03.tif",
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
        "series.json",
        "series_fit.json",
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


def outputs(folder="out"):
    return sorted(path.stem[6:] for path in Path(folder).glob("fused_*.tif"))


def heat(scene, warming):
    return scene.truth + warming * (1 + (scene.truth - 295) / 30)


@pytest.mark.parametrize(
    "fine_units, cooling",
    [(lambda k: k - 273.15, 29), (lambda k: 10 * k, 0), (lambda k: (k - 250) * 37.3, 0)],
    ids=["celsius near freezing", "tenths", "digital numbers"],
)
def test_units_are_learnt(scene, fine_units, cooling):
    ci = write("fine_20200601.tif", fine_units(scene.truth - cooling))
    mi = [write(f"c_2020060{1 + w}.tif", degrade(heat(scene, w), 4) - cooling, 120) for w in (0, 5)]
    mmt.timeseries(ci, mi, "out")
    assert rmse(read("out/fused_2020-06-01.tif"), scene.truth - cooling) < 0.05
    assert rmse(read("out/fused_2020-06-06.tif"), heat(scene, 5) - cooling) < 0.3


def test_a_quantity_whose_mean_happens_to_fit_is_not_converted(scene):
    index = scene.fine[3:4] / scene.fine[3].mean() * scene.truth.mean() / 1000
    ci, log = write("index_20200601.tif", index), Log()
    mmt.timeseries(ci, write("lst_20200601.tif", scene.coarse, 120), "out", feedback=log)
    assert "bands differ" in log.text
    assert_same(read("out/fused_2020-06-01.tif"), fuse(ci, scene.mi))


def test_a_sensors_gain_bias_and_daily_shift_are_taken_out(scene):
    ci, ramp = write("fine_20200601.tif", scene.truth), np.linspace(-2, 4, 28)
    mi = [
        write(
            f"c_2020060{1 + w}.tif",
            0.85 * degrade(heat(scene, w), 4, sigma, shift) + 45 + ramp,
            120,
        )
        for w, sigma, shift in ((0, 0.4, (0, 0)), (8, 0.6, (2, -1.6)))
    ]
    mmt.timeseries(ci, mi, "out")
    assert rmse(read("out/fused_2020-06-09.tif"), heat(scene, 8)) < 0.8
    with open("out/dates.csv") as file:
        row = list(csv.DictReader(file))[1]
    found = [float(row[key]) for key in ("psf_width", "shift_east", "shift_north")]
    assert found == pytest.approx([1.2, -0.4, -0.5], abs=0.08)


def test_a_bad_day_is_named_and_spoils_no_neighbour(scene):
    ci, log = write("fine_20200601.tif", scene.truth), Log()
    seam = np.where(np.arange(28) < 12, 294.0, 304) + np.random.default_rng(0).normal(size=(24, 28))
    mi = [
        write("c_20200601.tif", seam, 120),
        write("c_20200603.tif", degrade(heat(scene, 3), 4), 120),
    ]
    mmt.timeseries(ci, mi, "out", feedback=log)
    assert "compare the sensors: 2020-06-01." in log.warnings
    assert_same(read("out/fused_2020-06-01.tif"), scene.truth)
    assert rmse(read("out/fused_2020-06-03.tif"), heat(scene, 3)) < 0.3


def test_the_date_that_explains_a_day_outweighs_a_nearer_one(scene):
    flooded = np.where(np.indices((96, 112))[1] % 40 < 17, 0.02, on_day(scene, 0))
    days = {1: on_day(scene, 0), 20: on_day(scene, 1), 22: flooded}
    ci = [write(f"f_202006{day:02}.tif", days[day]) for day in (1, 22)]
    mi = [write(f"c_202006{day:02}.tif", degrade(v, 8, 0.45), 240) for day, v in days.items()]
    mmt.timeseries(ci, mi, "out")
    assert rmse(read("out/fused_2020-06-20.tif"), days[20]) < 0.1 * rmse(flooded, days[20])


def test_cloud_in_a_fine_date_is_filled_and_a_clouded_date_skipped(scene, series):
    (ci, mi), log, cloudy = series, Log(), 1e4 * on_day(scene, 1)
    cloudy[:, 20:70, 30:90] = np.nan
    ci = [write(ci[0], cloudy), ci[1], write("fine_2020-06-03.tif", cloudy * np.nan)]
    mmt.timeseries(ci, mi, "out", uncertainty=True, feedback=log)
    assert "no clear ground, skipped: 2020-06-03" in log.warnings
    for day in (1, 3):
        fused = read(f"out/fused_2020-06-0{day}.tif")
        assert np.isfinite(fused).all() and rmse(fused, on_day(scene, day)) < 0.005
    assert ((read("out/uncertainty_2020-06-01.tif") > 0) == np.isnan(cloudy)).all()


def test_the_error_grows_with_the_distance_from_the_fine_date(scene):
    mi = [
        write(f"c_2020{day:04}.tif", degrade(scene.truth, 4), 120) for day in (601, 603, 611, 801)
    ]
    mmt.timeseries(write("f_20200601.tif", scene.truth), mi, "out", uncertainty=True)
    errors = [read(path).mean() for path in sorted(Path("out").glob("uncertainty_*"))]
    assert errors[0] == 0 and len(errors) == 4 and (np.diff(errors) > 0.05).all()


def test_an_enlarged_series_has_no_false_gaps(scene):
    blocks = ((np.arange(96) + 0.5) * 9 // 96).astype(int)
    truth, log = scene.truth[..., :96], Log()
    coarse = degrade(truth, 96 / 9)[:, blocks][:, :, blocks]
    mi = [write(f"c_2020060{day}.tif", coarse + day) for day in (1, 2)]
    mmt.timeseries(write("f_20200601.tif", truth), mi, "out", feedback=log)
    assert log.text.count("done; 0% cloud") == 2
    assert np.isfinite(read("out/fused_2020-06-02.tif")).all()


def test_the_report_tests_on_fine_dates_and_keeps_names_as_text(series):
    ci, mi = series
    mmt.timeseries(
        [mmt.Layer(ci[0], "<b>fine"), ci[1]], mi, "out", report="report.html", mi_bands="1-2"
    )
    text = Path("report.html").read_text()
    ours, nearest, resampled = map(
        float,
        re.search(r"<td>2020-06-11</td><td>(.+?)</td><td>(.+?)</td><td>(.+?)<", text).groups(),
    )
    assert 0 < ours < 0.5 * min(nearest, resampled)
    assert text.count('alt="2020-06-') == 5 and text.count("<circle") == 2 and "<b>" not in text


def test_every_series_has_a_verdict(scene, series):
    (ci, mi), log = series, Log()
    found = mmt.timeseries(ci, mi, "two", feedback=log)
    assert found["HELPS"] == 1 and "left out" in found["VERDICT"] and found["VERDICT"] in log.text
    assert "cannot tell" in mmt.timeseries(ci[:1], mi, "one")["VERDICT"]
    noise = write("f_20200601.tif", np.random.default_rng(0).normal(size=scene.fine.shape))
    warm = [write(f"c_2020060{day}.tif", scene.coarse, 120) for day in (2, 7)]
    assert mmt.timeseries(noise, warm, "other", feedback=log)["HELPS"] == 0
    assert re.search("does not help here.*judged on 2020-06-02", log.warnings)


def test_a_coarse_pixel_that_overhangs_the_fine_image_keeps_its_change():
    rows, columns = np.mgrid[:160, :160]
    disc = np.hypot(rows - 75, columns - 75) < 55
    before, after = np.where(disc, 500.0, 1000), np.where(disc, 500.0, 1000)
    after[:, 144:] += 3000
    mi = [
        write(f"c_2020-01-0{d}.tif", degrade(own[None], 16), 480)
        for d, own in ((1, before), (9, after))
    ]
    mmt.timeseries(write("f_2020-01-01.tif", before[:150, :150]), mi, "out", detect_classes=False)
    assert read("out/fused_2020-01-09.tif")[0][:, 144:].mean() == pytest.approx(4000, rel=0.1)
