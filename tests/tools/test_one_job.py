"""Every sharpening job offers the shared options, and they do the same in each."""

from dataclasses import replace
from datetime import date
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
import season_layouts as layouts
from helpers import LEFT, TOP, assert_same, bands, read, rmse, write, write_boxes
from mmt_fusion.mmt_plugin.arrays import fusion
from mmt_fusion.mmt_plugin.runtime.option import Kind
from mmt_fusion.mmt_plugin.tools.catalogue import JOBS
from mmt_fusion.mmt_plugin.tools.options.sharpening import FINISHING, SHARPENING
from osgeo import gdal

PRESETS = ("fuse", "cascade", "hyperfuse", "sharpenproduct", "timeseries", "season")
EVERYWHERE = ("CLIP", "CELSIUS", "MASK", "UNCERTAINTY", "POINTS", "REPORT")
DAY, CLEAR = date(2023, 6, 9), np.zeros((96, 112), bool)


def table_of(jobs):
    """For each shared option and job: True if it is offered, or else the stated reason, if any."""
    return {
        option.id: {
            job.id: any(own.id == option.id for own in job.options) or job.lacks.get(option.id)
            for job in jobs
        }
        for option in (*SHARPENING, *FINISHING)
    }


def unexplained(table):
    return [(id, job) for id, row in table.items() for job, cell in row.items() if not cell]


def test_a_job_lacks_a_shared_option_only_for_a_stated_reason():
    jobs = [*(JOBS[id] for id in PRESETS), fusion.JOB]
    table = table_of(jobs)
    assert len(table) > 55 and not unexplained(table)
    assert all(table[id][job] is True for id in EVERYWHERE for job in PRESETS)
    for job in jobs:
        assert {"VERDICT", "HELPS"} <= {result.id for result in job.results}
        assert not set(job.lacks) & {option.id for option in job.options}
        assert set(job.lacks) <= set(table), "a reason for an option that no longer exists"


def test_that_table_shows_an_option_that_was_dropped():
    job = JOBS["cascade"]
    poorer = replace(job, options=tuple(own for own in job.options if own.id != "CLIP"))
    assert unexplained(table_of([poorer])) == [("CLIP", "cascade")]


def test_every_job_with_a_verdict_is_accounted_for():
    sharpening = {id for id, job in JOBS.items() if any(r.id == "HELPS" for r in job.results)}
    assert sharpening == {*PRESETS, "reconstruct", "compare"}


def test_arrays_lack_no_setting_that_shapes_the_result():
    settings = (Kind.NUMBER, Kind.NUMBERS, Kind.INTEGER, Kind.BANDS, Kind.CHOICE, Kind.FLAG)
    lacking = {o.id for o in JOBS["fuse"].options if o.kind in settings} & set(fusion.JOB.lacks)
    assert lacking == {"NUMBER_TYPE", "COG", "NIGHT", "FETCH_ASSETS"}


def as_layers(scene):
    def edit(dataset):
        dataset.SetMetadata({"MMT_SENSOR": "VIIRS", "ACQUISITION_DATE": f"{DAY}T10:30:00"})

    return write(f"fine_{DAY}.tif", scene.fine), write("coarse.tif", scene.coarse, 120, edit=edit)


def as_downloads(scene):
    layouts.hls("fine", DAY, scene.fine * 25, CLEAR)
    layouts.temperature("coarse", DAY, scene.coarse, CLEAR[:24, :28], "ECO_L2T_LSTE.002", "LST")
    return "coarse", "fine"


def of_layers(job, **own):
    return lambda scene, **options: job(*as_layers(scene), "out.tif", **own, **options)


def product(scene, **options):
    coarse, fine = as_downloads(scene)
    return mmt.sharpenproduct(coarse, "out.tif", fine_product=f"{fine}/{DAY}", **options)


def stages(scene, mask, **options):
    ci, mi = as_layers(scene)
    mmt.classify(ci, "classes.tif", mask=mask)
    mmt.contributions("classes.tif", mi, "shares.tif")
    mmt.unmix("shares.tif", mi, "signals.tif")
    return mmt.reconstruct("classes.tif", "signals.tif", "out.tif", **options)


def of_dates(job, inputs):
    def run(scene, uncertainty, **options):
        found = job(*inputs(scene), "out", uncertainty=True, **options)
        (fused,), (errors,) = (Path("out").glob(f"{s}_*.tif") for s in ("fused", "uncertainty"))
        fused.rename("out.tif"), errors.rename(uncertainty)
        return found

    return run


RUNS = {
    "fuse": of_layers(mmt.fuse),
    "cascade": of_layers(mmt.cascade),
    "hyperfuse": of_layers(mmt.hyperfuse, method="sfim"),
    "sharpenproduct": product,
    "stages": stages,
    "timeseries": of_dates(mmt.timeseries, as_layers),
    "season": of_dates(mmt.season, as_downloads),
}


@pytest.mark.parametrize("job", RUNS)
def test_the_shared_options_do_the_same_in_every_job(scene, job):
    truth, hidden = scene.truth[0] - 273.15, CLEAR.copy()
    hidden[40:48, 60:72] = True
    places = [(row, column) for row in (14, 25, 66) for column in (25, 40, 85)]
    lines = [
        f"{LEFT + 30 * c + 15},{TOP - 30 * r - 15},{DAY}T10:40,{truth[r, c]}" for r, c in places
    ]
    Path("points.csv").write_text("\n".join(["x,y,date,heat", *lines]))
    found = RUNS[job](
        scene,
        clip=write_boxes("field.gpkg", [("a", 10, 80, 20, 100)]),
        celsius=True,
        mask=write("mask.tif", hidden, dtype=np.uint8),
        uncertainty="errors.tif",
        points="points.csv",
        report="report.html",
    )
    (result,), (errors,) = read("out.tif"), read("errors.tif")
    truth, hidden, shown = truth[10:80, 20:100], hidden[10:80, 20:100], ~np.isnan(result)
    assert gdal.Open("out.tif").GetGeoTransform()[::3] == (LEFT + 600, TOP - 300)
    assert not shown[hidden].any() and shown.mean() > 0.85
    assert rmse(result, truth, shown) < 1.5 * scene.cubic_error
    assert (np.abs(result - truth) < 2 * errors)[shown].mean() > 0.85 and np.nanmean(errors) < 4
    assert bands("out.tif")[0][1] == bands("errors.tif")[0][1] == "°C"

    at_points = np.array([(result - truth)[r - 10, c - 20] for r, c in places])
    assert found["POINTS_USED"] == 9
    assert_same(found["RMSE_AFTER"], np.sqrt(np.mean(at_points**2)))
    report = Path("report.html").read_text(encoding="utf-8")
    assert "harpening" in found["VERDICT"] and found["VERDICT"] in report and "°C" in report
    for name in ("out.tif", "errors.tif"):
        metadata = gdal.Open(name).GetMetadata()
        assert metadata["MMT_SENSOR"].startswith(("VIIRS", "ECOSTRESS"))
        assert metadata["ACQUISITION_DATE"].startswith(str(DAY))
        assert "10:30" in metadata["ACQUISITION_DATE"] + metadata.get("ACQUISITION_TIME", "")


@pytest.mark.parametrize("job", RUNS)
def test_every_job_names_the_true_cause_of_a_refusal(scene, job):
    usual = {"mask": None, "uncertainty": "errors.tif"}
    with pytest.raises(mmt.InputError, match="CLIP"):
        RUNS[job](scene, clip=write_boxes("far.gpkg", [("a", 900, 950, 900, 950)]), **usual)
    if job != "stages":
        with pytest.raises(mmt.InputError, match=r"\[UPPER\].*clip all"):
            RUNS[job](scene, celsius=True, lower=0, upper=45, **usual)
