"""OUTPUT_FIT and FIT."""

import json
import re
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import LEFT, TOP, Log, assert_same, degrade, fuse, north_up, read, rmse, write
from mmt_fusion.mmt_plugin.core.landscape import landscape
from osgeo import gdal


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"mixing": "radiance", "class_type": "hard", "clean": True, "window": 7},
        {"method": "soft", "gcv": True},
        {"method": "constrained", "psf_width": 0.9},
    ],
)
def test_a_fit_makes_the_result_again(scene, options):
    first = fuse(scene.ci, scene.mi, output_fit="fit.json", seed=5, **options)
    assert_same(fuse(scene.ci, scene.mi, fit="fit.json", output_fit="again.json"), first, 1e-4)
    assert Path("again.json").read_text() == Path("fit.json").read_text()
    assert_same(mmt.fuse_arrays(scene.fine, scene.coarse, fit="fit.json").values, first, 1e-4)


def test_overlapping_tiles_agree_under_one_fit():
    fine, truth = landscape(320, 4)
    fine, truth = fine[:, :160], truth[:, :160]
    truth[..., 160:] = 2 * truth.mean() - truth[..., 160:]  # so that the regions differ
    coarse = degrade(truth, 4, 0.5) + np.random.default_rng(0).normal(0, 0.1, (1, 40, 80))

    def tile(x):
        def placed(name, values, size):
            return write(f"{name}{x}.tif", values, north_up(size, LEFT + 30 * x, TOP))

        part = coarse[..., x // 4 : x // 4 + 60]
        return placed("ci", fine[..., x : x + 240], 30), placed("mi", part, 120)

    west, east = tile(0), tile(80)
    first = fuse(*west, output_fit="fit.json")[..., 120:200]
    error = rmse(first, truth[..., 120:200])
    assert rmse(fuse(*east, fit="fit.json")[..., 40:120], first) < 0.01 * error
    assert rmse(fuse(*east)[..., 40:120], first) > 0.05 * error


def test_each_level_of_a_cascade_has_its_fit(scene):
    layers = [scene.mi, write("swir.tif", degrade(scene.fine[4:5], 2, 0.45), 60)]
    ci = write("few.tif", scene.fine[:4])
    mmt.cascade(ci, layers, "first.tif", output_fit="fit.json")
    mmt.cascade(ci, layers, "again.tif", fit="fit.json", classes=3, feedback=(log := Log()))
    assert_same(read("again.tif"), read("first.tif"), 1e-4)
    assert "no effect: CLASSES" in log.warnings
    with pytest.raises(mmt.InputError, match="2 pixel sizes, but these have 1"):
        fuse(ci, scene.mi, fit="fit.json")


def test_a_fit_for_other_images_is_refused(scene):
    fuse(scene.ci, scene.mi, output_fit="fit.json")
    for ci, mi, problem in (
        (write("few.tif", scene.fine[:3]), scene.mi, "made for the bands.*“few.tif” has"),
        (scene.ci, write("two.tif", [scene.coarse[0]] * 2, 120), "“two.tif” has"),
        (scene.ci, write("big.tif", degrade(scene.truth, 8), 240), "4 fine pixels.*has 8"),
        (scene.ci, write("celsius.tif", scene.coarse - 273.15, 120), "“celsius.tif” are far from"),
        (write("large.tif", scene.fine * 100), scene.mi, "“large.tif” are far from"),
    ):
        with pytest.raises(mmt.InputError, match=problem):
            mmt.fuse(ci, mi, "refused.tif", fit="fit.json")
    assert not Path("refused.tif").exists()


def test_a_fit_that_does_not_carry_over_is_not_said_to_help(scene):
    mmt.fuse(scene.ci, scene.mi, "out.tif", output_fit="fit.json")
    for fine, helps in ((scene.fine, True), (scene.fine[:, ::-1], False)):
        found = mmt.fuse(
            write("own.tif", fine), scene.mi, "out.tif", fit="fit.json", feedback=(log := Log())
        )
        assert found["HELPS"] == helps == ("The saved fit explains" not in log.warnings)


def test_a_uniform_tile_is_accepted_and_shrunk_values_are_not(scene):
    fuse(scene.ci, scene.mi, output_fit="fit.json")
    lake = scene.fine.min(axis=(1, 2), keepdims=True) + 0.01 * (scene.fine % 2)
    mi = write("water.tif", np.full_like(scene.coarse, scene.coarse.min()), 120)
    assert (
        np.abs(fuse(write("lake.tif", lake), mi, fit="fit.json") - scene.coarse.min()).max() < 0.1
    )
    with pytest.raises(mmt.InputError, match="far from"):
        fuse(write("small.tif", scene.fine / 1e4), scene.mi, fit="fit.json")


def test_a_damaged_or_newer_fit_is_refused(scene):
    fuse(scene.ci, scene.mi, output_fit="fit.json")
    text = Path("fit.json").read_text()
    short = json.loads(text)
    short["levels"][0]["groups"][0]["model"]["preconditioner"].pop()
    for changed, problem in (
        (text[:500], "damaged"),
        (json.dumps(short), "damaged"),
        (text.replace('"features"', '"hard"'), "damaged"),
        (re.sub(r'"smoothing": [^]]*', '"smoothing": [', text), "damaged"),
        (re.sub(r'"spacing": [^,]*', '"spacing": 0', text), "damaged"),
        (text.replace('"version": 1', '"version": 2'), "newer"),
    ):
        Path("bad.json").write_text(changed)
        with pytest.raises(mmt.InputError, match=problem):
            fuse(scene.ci, scene.mi, fit="bad.json")


def test_a_result_records_its_inputs_and_what_made_them(scene):
    mmt.simulate(write("truth.tif", scene.truth), "coarse.tif", ratio=4)
    fuse(scene.ci, "coarse.tif")
    items = gdal.Open("fused.tif").GetMetadata()
    ci, mi = json.loads(items["MMT_INPUTS"])
    assert (ci["option"], ci["name"], ci["bytes"]) == (
        "CI",
        "ci.tif",
        Path(scene.ci).stat().st_size,
    )
    assert "made_by" not in ci and mi["made_by"]["algorithm"] == "mmt:simulate"
    assert mi["made_by"]["inputs"][0]["name"] == "truth.tif"
    assert json.loads(items["MMT_LIBRARIES"])["numpy"] == np.__version__
    fuse(write("ci.tif", scene.fine + 1), "coarse.tif")
    changed, same = json.loads(gdal.Open("fused.tif").GetMetadataItem("MMT_INPUTS"))
    assert changed["fingerprint"] != ci["fingerprint"] and same == mi


def test_options_that_a_fit_overrules_leave_the_verdict_alone(scene):
    fuse(scene.ci, scene.mi, output_fit="fit.json")
    plain, shifted = (
        mmt.fuse(scene.ci, scene.mi, "out.tif", fit="fit.json", **own)["VERDICT"]
        for own in ({}, {"shift": (0.7, 0), "psf": "box"})
    )
    assert plain == shifted and "helps here" in plain


def test_an_empty_band_is_named_and_not_taken_for_other_ground(scene):
    coarse, log = np.concatenate([scene.coarse, 600 - scene.coarse]), Log()
    fuse(scene.ci, write("both.tif", coarse, 120), output_fit="fit.json")
    coarse[1] = np.nan
    fuse(scene.ci, write("both.tif", coarse, 120), fit="fit.json", feedback=log)
    assert "lacks some" in log.warnings and "explains 0%" not in log.warnings
