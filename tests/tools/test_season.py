"""A season from two folders, and FILL_GAPS."""

import csv
import os
import shutil
import tarfile
from datetime import date
from pathlib import Path
from types import SimpleNamespace

import mmt_fusion as mmt
import new_layouts
import numpy as np
import pytest
import season_layouts as layouts
from distributed import LocalCluster
from helpers import (
    LEFT,
    Log,
    assert_same,
    bands,
    degrade,
    fuse,
    north_up,
    read,
    rmse,
    write,
    write_boxes,
)
from osgeo import gdal
from qgis_runner import qgis_process
from scene_forms import cloud_over

CLOUD = cloud_over()
CLEAR = CLOUD & False


def day(number):
    return date(2023, 6, number)


def reflectance(scene, number):
    return scene.fine * 25 * (1 + 0.02 * number * np.reshape([-1, 0, -1, 1, 0, -1], (6, 1, 1)))


def result(number, stem="fused", folder="out"):
    return read(f"{folder}/{stem}_{day(number)}.tif")


@pytest.fixture
def folders(scene):
    layouts.hls("fine", day(1), reflectance(scene, 1), CLEAR)
    layouts.hls("fine", day(9), reflectance(scene, 9), CLOUD, "S30")
    for number in (1, 2, 3, 5, 9):
        cloud = (cloud_over(60, 70) & (number in (1, 3)))[::4, ::4]
        layouts.modis_reflectance(
            "coarse/june", day(number), degrade(reflectance(scene, number), 4, 0.45), cloud
        )
    return "coarse", "fine"


def truth(scene, number):
    """In MODIS's order of bands."""
    return reflectance(scene, number)[np.argsort(layouts.MODIS_BANDS)] / 1e4


def season(*folders, **options):
    log = Log()
    return mmt.season(*folders, "out", feedback=log, **options), log


def test_reflectance_from_mixed_sensors_and_only_new_dates_again(scene, folders):
    Path("coarse/notes.txt").write_text("stray")
    shutil.copy(scene.ci, "fine/unrelated.tif")
    found, log = season(*folders)
    assert found["DATES_FUSED"] == 5 and not log.warnings
    assert "Coarse: 5 downloads of MODIS MOD09GA, from 2023-06-01 to 2023-06-09" in log.text
    assert [(name, unit) for name, unit, _ in bands("out/fused_2023-06-05.tif")] == [
        (name, "reflectance")
        for name in (
            "red",
            "near infrared",
            "blue",
            "green",
            *(f"shortwave infrared {n}" for n in (1, 2)),
        )
    ]
    assert rmse(result(5), truth(scene, 5)) < 0.002 and rmse(result(9), truth(scene, 9)) < 0.002
    assert np.isnan(result(3)[:, 72, 84]).all() and np.isfinite(result(9)).all()
    layouts.modis_reflectance(
        "coarse/more", day(6), degrade(reflectance(scene, 6), 4, 0.45), CLEAR[::4, ::4]
    )
    found, _ = season(*folders)
    assert (found["DATES_FUSED"], found["DATES_KEPT"]) == (1, 5)


def test_listing_narrowing_and_damage(folders):
    damaged = next(Path("coarse").rglob("*b02*2023153*"))
    os.truncate(damaged, damaged.stat().st_size // 2)
    _, log = season(*folders, list_only=True, end="2023-06-05")
    assert "3 dates of 112 x 96 pixels" in log.text and not Path("out").exists()
    assert "is skipped" in log.warnings and damaged.name in log.warnings
    with pytest.raises(mmt.InputError, match=r"\[PRODUCTS\]: no usable download"):
        season(*folders, start="2024-01-01")
    with pytest.raises(mmt.InputError, match="START.*2024-04-01"):
        season(*folders, start="1 June")


def test_a_full_disk_is_refused_before_the_work(folders, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1e6))
    with pytest.raises(mmt.OutputError, match="too full"):
        season(*folders)
    assert not Path("out").exists()


def test_tiles_in_archives_are_joined_and_kept(scene, folders):
    shutil.rmtree("fine")
    Path("fine").mkdir()
    for tile, columns in (("T33TWK", slice(0, 64)), ("T33TXK", slice(48, 112))):
        grid = north_up(30, LEFT + 30 * columns.start)
        layouts.hls(
            tile,
            day(1),
            reflectance(scene, 1)[..., columns],
            CLEAR[:, columns],
            grid=grid,
            tile=tile,
        )
        with tarfile.open(f"fine/{tile}.tar.gz", "w:gz") as archive:
            archive.add(tile)
    season(*folders, end="2023-06-02")
    assert_same(result(1), truth(scene, 1), 1e-4)
    assert season(*folders, end="2023-06-02")[0]["DATES_KEPT"] == 2
    assert not list(Path().rglob(".mmt-*"))


def test_gaps_are_filled_and_fields_are_followed(scene, folders):
    fields = write_boxes("fields.gpkg", [("=wheat", 64, 80, 74, 94), ("rye", 2, 12, 2, 12)])
    season(*folders, fill_gaps=True, fields=fields, fields_field="kind", report="report.html")
    for number in range(1, 10):
        assert (
            rmse(result(number), truth(scene, number)) < 0.003 and np.isfinite(result(number)).all()
        )
    sources, errors = result(3, "source")[0], result(3, "uncertainty")[0]
    assert (sources[72, 84], sources[5, 5], result(9, "source")[0, 36, 46]) == (4, 1, 2)
    assert (result(1, "source") == 1).all() and (result(1, "uncertainty") == 0).all()
    assert (result(4, "source") == 4).all() and errors[72, 84] > 0
    with open("out/fields.csv", encoding="utf-8-sig") as file:
        rows = {(row["field"], row["date"], row["band"]): row for row in csv.DictReader(file)}
    row = rows["'=wheat", "2023-06-03", "near infrared"]
    assert float(row["mean"]) == pytest.approx(result(3)[1, 64:80, 74:94].mean(), 1e-5)
    assert (row["clear_share"], rows["rye", "2023-06-03", "near infrared"]["clear_share"]) == (
        "0",
        "1",
    )
    assert len(rows) == 2 * 9 * 6 and "rye" in Path("report.html").read_text()
    view = gdal.Open("out/series.vrt")
    assert_same(view.GetRasterBand(14).ReadAsArray(), result(3)[1], 0)
    assert view.GetRasterBand(14).GetDescription() == "2023-06-03 near infrared"


@pytest.mark.parametrize("study", ["temperature", "reflectance"])
def test_temperature_through_qgis(scene, profile, study):
    own = scene.truth[0] if study == "temperature" else None
    layouts.hls("fine", day(1), scene.fine * 25, CLEAR, kelvin=own)
    product = ("VNP21A1D.002", "LST_1KM") if own is not None else ("ECO_L2_LSTE.002", "LST")
    for number in (1, 4):
        layouts.temperature(
            "coarse", day(number), scene.coarse[0] + number - 1, CLEAR[::4, ::4], *product
        )
    layouts.temperature("coarse", day(4), scene.coarse[0] - 15, CLEAR[::4, ::4], "VNP21A1N.002")
    given = [
        f"{key}={Path(name).resolve()}"
        for key, name in (("PRODUCTS", "coarse"), ("FINE_PRODUCTS", "fine"), ("OUTPUT", "out"))
    ]
    dem = [f"DEM={write('dem.tif', scene.fine[0])}"] * (own is None)
    done = qgis_process(["run", "mmt:season", "--", *given, *dem], profile)
    assert done.returncode == 0, done.stderr
    assert rmse(result(4), scene.truth + 3) < scene.cubic_error / 4
    assert ("so the change is fused" in done.stdout) == (own is not None)


def test_a_series_uses_swaths_where_they_were_measured(scene):
    places = new_layouts.degrees((24, 28), 120)

    def swath(number, part):
        values = np.concatenate([scene.coarse + number, places])[part]
        return write(
            f"swath_{day(number)}.tif",
            values,
            None,
            dtype=float,
            edit=lambda d: d.SetMetadata({"MMT_SWATH": "1"}),
        )

    ci, mi = (
        write(f"fine_{day(1)}.tif", scene.fine),
        [swath(1, np.s_[:]), swath(2, np.s_[:, ::-1, 4:])],
    )
    mmt.timeseries(ci, mi, "out")
    assert_same(result(1), fuse(ci, mi[0]), 0.01)
    # This swath covers less, so that on its own it gets other classes.
    seen, warmer = np.arange(112) >= 16, scene.truth + 2
    assert rmse(result(2), warmer, seen) < 1.1 * rmse(fuse(ci, mi[1]), warmer, seen)


def test_workers_write_whole_dates(folders, python_environment, monkeypatch):
    mmt.season(*folders, "alone")
    monkeypatch.setenv("PYTHONPATH", python_environment["PYTHONPATH"])
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        found, log = season(*folders, scheduler=cluster.scheduler_address)
    assert found["DATES_FUSED"] == 5 and "Done by a worker" in log.text
    assert_same(result(5), result(5, folder="alone"), 1e-6)


def test_fuse_fills_both_images_gaps(scene):
    fine, coarse = np.where(CLOUD, np.nan, scene.fine), scene.coarse.copy()
    fine[2, 80:84], coarse[:, 2:7, 20:26] = np.nan, np.nan
    ci, mi = write("ci.tif", fine), write("mi.tif", coarse, 120)
    plain = fuse(ci, mi)
    filled = fuse(ci, mi, fill_gaps=True, sources="sources.tif", uncertainty="errors.tif")
    assert_same(np.where(np.isnan(plain), np.nan, filled), plain, 0)
    sources, misses = read("sources.tif"), filled - scene.truth
    assert [sources[0][place] for place in ((5, 5), (81, 9), (36, 46), (16, 92))] == [1, 2, 3, 4]
    for code, most in ((2, 1), (3, 1.3 * scene.cubic_error), (4, 1.5)):
        assert rmse(misses[sources == code], 0) < most
        assert (np.abs(misses) < 2 * read("errors.tif"))[sources == code].mean() > 0.8
