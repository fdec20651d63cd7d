"""A season's folder through many runs: nothing is lost, and nothing stale stays."""

import csv
import json
import re
import shutil
import signal
import subprocess
import sys
from datetime import date
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
import season_layouts as layouts
from helpers import Log, assert_same, degrade, read, write, write_boxes
from mmt_fusion.mmt_plugin.core.landscape import landscape
from mmt_fusion.mmt_plugin.files.writing.lock import locked
from scipy.ndimage import gaussian_filter

SIDE, PLACES = 64, (2, 3)
GROUND = 1e4 * landscape(SIDE)[0][2:4].clip(0.02)


def day(number):
    return date(2023, 6, number)


def ground(number):
    growth = (GROUND[1] - GROUND[0]).clip(0) * np.reshape([-0.1, 1], (2, 1, 1))
    return GROUND + growth * number / 40


def cloud(rng, side, share):
    smooth = gaussian_filter(rng.normal(size=(side, side)), side / 8)
    return smooth > np.quantile(smooth, 1 - share) if share else np.zeros((side, side), bool)


def download(folder, fine, coarse, seed=0, shares=(0,), wobble=0.0):
    rng = np.random.default_rng(seed)
    for number in fine:
        hidden = cloud(rng, SIDE, rng.choice(shares) / 2)
        layouts.hls(f"{folder}/fine", day(number), ground(number), hidden, places=PLACES)
    for number in coarse:
        seen = degrade(ground(number), 4, 0.45) * rng.normal(1, wobble)
        hidden = cloud(rng, SIDE // 4, rng.choice(shares))
        layouts.modis_reflectance(f"{folder}/coarse/{number}", day(number), seen, hidden, PLACES)


def season(output="out", log=None, **options):
    return mmt.season("in/coarse", "in/fine", output, feedback=log or Log(), threads=1, **options)


def state(folder="out"):
    return {path.name: path.stat().st_mtime_ns for path in Path(folder).glob("*.tif")}


def assert_as_fresh(**options):
    """Layers that an earlier run asked for may stay, if they still describe their date."""
    for name, more in (("fresh", {}), ("full", {"uncertainty": True})):
        shutil.rmtree(name, ignore_errors=True)
        Path(name).mkdir()
        shutil.copy("out/series_fit.json", name)
        season(name, **{**options, **more})
    ours, fresh, full = ({p.name for p in Path(own).iterdir()} for own in ("out", "fresh", "full"))
    assert fresh <= ours <= full
    for name in ours - {"series.json"}:
        if name.endswith(".tif"):
            np.testing.assert_array_equal(read(f"out/{name}"), read(f"full/{name}"), name)
        else:
            assert Path("out", name).read_text() == Path("fresh", name).read_text(), name
    record = json.loads(Path("out/series.json").read_text())
    listed = {name for own in record["dates"].values() for name in own["files"]}
    assert record["version"] == 2 and listed == {name for name in ours if name.endswith(".tif")}


@pytest.mark.parametrize("seed", range(3))
def test_any_history_ends_as_one_fresh_run_with_the_stored_fit(seed):
    rng = np.random.default_rng(seed)
    coarse = [n for n in range(1, 15) if n in (1, 2) or rng.random() < 0.8]
    download("all", (1, 6, 10, 14), coarse, seed, (0, 0, 0.3, 0.9), wobble=0.03 * (seed == 1))
    download("all", (1,), (1, 2))
    files = [path.relative_to("all") for path in Path("all").rglob("*.tif")]
    first = {path for path in files if re.search("202315[23]", path.name)}
    if seed == 1:
        first |= {path for path in files if path.parts[0] == "coarse" and int(path.parts[1]) < 12}
    # Each download comes at its own time, and some of its files one run later.
    arrivals = {folder: rng.integers(1, 4) for folder in sorted({path.parent for path in files})}
    steps = {
        p: 0 if p in first else arrivals[p.parent] + (rng.random() < 0.15) for p in sorted(files)
    }
    options = {"fill_gaps": seed != 0}
    for step in range(5):
        for path in (
            own
            for own in steps
            if steps[own] == step or (steps[own] < step and rng.random() < 0.02)
        ):
            Path("in", path).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(Path("all", path), Path("in", path))
        name, value = [
            ("uncertainty", True),
            ("uncertainty", False),
            ("least_clear", 0.8),
            ("fill_gaps", seed == 1),
        ][rng.integers(4)]
        options[name] = value

        class Stopping(Log):
            most = rng.integers(1, 4) if step in (1, 3) else 99

            def cancelled(self):
                return self.text.count(": done") >= self.most

        before, log = state(), Stopping()
        try:
            found = season(log=log, **options)
        except mmt.Cancelled:
            continue
        made = {
            name for name, time in state().items() if "fused" in name and before.get(name) != time
        }
        planned = sum(map(int, re.findall(r"(\d+) (?:new )?dates will be made", log.text)))
        assert len(made) == found["DATES_FUSED"] == planned
    assert_as_fresh(**options)


def test_a_killed_run_leaves_no_lock_and_no_draft_behind_the_next(python_environment):
    download("in", (1, 9), range(1, 6))
    script = """
import os, signal, mmt_fusion
class Killing(mmt_fusion.Feedback):
    def info(self, message):
        if message.startswith("2023-06-02: done"):
            os.kill(os.getpid(), signal.SIGKILL)
mmt_fusion.season("in/coarse", "in/fine", "out", feedback=Killing())
"""
    done = subprocess.run([sys.executable, "-c", script], env=python_environment)
    assert done.returncode == -signal.SIGKILL and list(Path("out").glob(".mmt-partial*"))
    assert season()["DATES_KEPT"] == 2
    assert_as_fresh()


def test_a_new_fine_date_changes_only_the_dates_near_it():
    download("in", range(1, 29, 3), range(1, 29, 2))
    season()
    before, log = state(), Log()
    download("in", (29,), ())
    season(log=log)
    changed = sorted(name[14:16] for name, time in state().items() if before[name] != time)
    assert changed and changed[0] >= "21" and "because the fine dates near them changed" in log.text
    assert season(refit=True)["DATES_FUSED"] == len(before)


@pytest.mark.parametrize("lost", ["*06-05*/*B05*", "*06-05*/*Fmask*", "3/*b02*", "3/*state*"])
def test_a_download_that_lacks_a_band_or_its_flags_is_skipped(lost):
    download("in", (1, 9), (1, 2, 9))
    season()
    before, log = state(), Log()
    download("in", *(((5,), ()) if "06-05" in lost else ((), (3,))))
    next(Path("in").glob(f"*/{lost}")).unlink()
    assert season(log=log)["DATES_FUSED"] == 0 and state() == before
    assert re.search(r"2023-06-0[35].* is skipped: it lacks", log.warnings)


def test_another_quantity_or_half_of_the_day_is_refused(scene):
    clear = np.zeros(scene.truth.shape[1:], bool)
    layouts.hls("in/fine", day(1), scene.fine * 25, clear)
    for product, cooling in (("VNP21A1D.002", 0), ("VNP21A1N.002", 15)):
        layouts.temperature(
            "in/coarse", day(1), scene.coarse[0] - cooling, clear[::4, ::4], product
        )
    season()
    before = state()
    with pytest.raises(mmt.OutputError, match="series of the day.*one of the night"):
        season(night=True)
    layouts.modis_reflectance("modis", day(1), degrade(scene.fine * 25, 4), clear[::4, ::4])
    with pytest.raises(mmt.OutputError, match="series of surface temperature.*one of red"):
        mmt.season("modis", "in/fine", "out")
    assert state() == before and season(celsius=True)["DATES_FUSED"] == 1


def test_stale_files_of_ours_go_and_all_others_stay():
    download("in", (1, 5), (1, 2, 3, 5))
    fields = write_boxes("fields.gpkg", [("a", 2, 12, 2, 12)])
    season(fill_gaps=True, fields=fields)
    mine = ["fused_2023-06-04_copy.tif", "notes.txt"]
    for name in mine:
        shutil.copy("out/fused_2023-06-04.tif", f"out/{name}")
    assert season(fill_gaps=True)["DATES_FUSED"] == 0 and Path("out/fields.csv").exists()
    log = Log()
    season(log=log)
    dates = [f"fused_2023-06-0{n}.tif" for n in (1, 2, 3, 5)]
    tables = ["dates.csv", "series.json", "series.vrt", "series_fit.json"]
    assert sorted(p.name for p in Path("out").iterdir()) == sorted(dates + mine + tables)
    assert "1 dates will be removed" in log.text and "fields.csv will no longer" in log.warnings
    Path("out/fields.csv").write_text("my own")
    with pytest.raises(mmt.OutputError, match="fields.csv.*not a whole result"):
        season(fields=fields)


def test_dates_without_an_input_in_this_run_stay_in_the_folders_tables():
    download("in", (1, 5), (1, 2, 3, 4, 5))
    season(end="2023-06-02")
    season(start="2023-06-03")
    assert len(read("out/series.vrt")) == 5 * 2
    with open("out/dates.csv") as file:
        assert [row["output"][14:16] for row in csv.DictReader(file)] == [
            "01",
            "02",
            "03",
            "04",
            "05",
        ]
    season(fill_gaps=True)
    measured = read("out/fused_2023-06-03.tif")
    shutil.rmtree("in/coarse/3")
    season(fill_gaps=True)
    assert_same(read("out/fused_2023-06-03.tif"), measured, 0)


def test_a_second_image_of_a_day_renames_the_first(scene):
    ci = write("fine_2020-06-01.tif", scene.truth)
    mi = [write(f"{name}.A2020153.tif", scene.coarse, 120) for name in ("MOD11A1", "MYD11A1")]
    mmt.timeseries(ci, mi[:1], "out")
    mmt.timeseries(ci, mi, "out")
    assert sorted(state()) == ["fused_2020-06-01_aqua.tif", "fused_2020-06-01_terra.tif"]


def test_the_plan_is_listed_without_writing_and_a_busy_folder_is_refused():
    download("in", (1, 5), (1, 2, 5))
    season()
    download("in", (), (3,))
    before, log = state(), Log()
    season(log=log, list_only=True)
    assert "1 new dates will be made: 2023-06-03." in log.text and state() == before
    season(log=log, list_only=True, window=3)
    assert "3 dates will be made again, because the settings" in log.text
    with locked(Path("out"), "abc123"), pytest.raises(mmt.OutputError, match="Another run"):
        season()
    assert season()["DATES_FUSED"] == 1


def test_a_newer_folder_is_refused_and_a_damaged_fit_is_made_again():
    download("in", (1,), (1, 2))
    season()
    fit, record = Path("out/series_fit.json"), Path("out/series.json")
    whole = fit.read_text()
    fit.write_text(whole[:200])
    assert season()["DATES_KEPT"] == 2 and fit.read_text() == whole
    record.write_text(record.read_text().replace('"version": 2', '"version": 3'))
    with pytest.raises(mmt.InputError, match="newer MMT Fusion"):
        season()


def test_a_narrower_season_changes_no_finished_date():
    download("in", (1, 9), (1, 2, 3, 4, 5, 7, 9), shares=(0, 0.3))
    season(fill_gaps=True)
    before = state()
    found = season(fill_gaps=True, start="2023-06-05", end="2023-06-08")
    assert (found["DATES_FUSED"], found["DATES_KEPT"], found["DATES_CLOUDY"]) == (0, 4, 0)
    assert state() == before and len(read("out/series.vrt")) == 9 * 2


def test_a_folder_never_mixes_kelvin_and_celsius(scene):
    clear = np.zeros(scene.truth.shape[1:], bool)
    layouts.hls("in/fine", day(1), scene.fine * 25, clear)
    for number in (1, 2):
        layouts.temperature("in/coarse", day(number), scene.coarse[0], clear[::4, ::4])
    season()
    before = state()
    with pytest.raises(mmt.OutputError, match="2023-06-01.*CELSIUS"):
        season(celsius=True, start="2023-06-02")
    assert state() == before
