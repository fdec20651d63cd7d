"""`mmt_fusion.stages`, against the algorithms on the same pixels."""

import re
import subprocess
import sys
from dataclasses import replace

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import LEFT, TOP, assert_same, degrade, north_up, read, rmse, write
from mmt_fusion import stages
from qgis_runner import ROOT
from scene_forms import cloud_over, labelled


def chain(fine, coarse, first=None, second=None, third=None, **last):
    classes = stages.classify(fine, **(first or {}))
    shares = stages.contributions(classes, coarse, **(second or {}))
    signals = stages.unmix(shares, coarse, **(third or {}))
    return classes, shares, signals, stages.reconstruct(classes, signals, **last)


def chain_of_files(ci, mi, first, second, third, **last):
    mmt.classify(ci, "classes.tif", **first)
    mmt.contributions("classes.tif", mi, "shares.tif", **second)
    mmt.unmix("shares.tif", mi, "signals.tif", **third)
    return mmt.reconstruct("classes.tif", "signals.tif", "out.tif", uncertainty="se.tif", **last)


def planes(values):
    return np.asarray(values).reshape(-1, *values.shape[-2:])


def assert_equal_the_files(made, found):
    classes, shares, signals, result = made
    assert_same(np.nan_to_num(planes(classes.values)), read("classes.tif"), 1e-5)  # codes' gap is 0
    assert_same(planes(shares.values), read("shares.tif")[: len(shares.values)], 1e-5)
    assert_same(planes(signals.values), read("signals.tif")[: len(planes(signals.values))])
    assert_same(planes(result.values), read("out.tif"))
    assert_same(planes(result.uncertainty), read("se.tif"))
    assert result.verdict == found["VERDICT"]
    assert shares.found["psf_width"] == found["FOUND_PSF_WIDTH"]


@pytest.mark.parametrize(
    "options",
    [
        ({}, {}, {}),
        ({"class_type": "features", "classes": 4}, {}, {"gain": 0.8}),
        ({"class_type": "memberships", "classes": 5}, {"psf": "box"}, {"method": "soft"}),
        ({"classes": 5}, {"psf_width": 0.9}, {"method": "constrained", "balance": "exact"}),
        ({"classes": 5}, {}, {"mixing": "radiance", "upper": 305}),
    ],
    ids=["defaults", "features", "soft", "constrained", "radiance"],
)
def test_they_equal_the_stages_on_files(scene, options):
    made = chain(scene.fine, scene.coarse, *options, uncertainty=True)
    assert_equal_the_files(made, chain_of_files(scene.ci, scene.mi, *options))


def test_data_arrays_equal_files_with_gaps_a_mask_and_an_offset(scene):
    fine, coarse = np.where(cloud_over(), np.nan, scene.fine), scene.coarse.copy()
    coarse[:, 15:18, 3:9], hidden = -1, np.zeros((96, 112), np.uint8)
    hidden[70:80, 80:100], place = 1, (LEFT + 257, TOP + 41)
    files = write("ci.tif", fine), write("mi.tif", coarse, north_up(120, *place))
    found = chain_of_files(*files, {"mask": write("m.tif", hidden)}, {"nodata": -1}, {})
    ci, mi = labelled(fine, 30), labelled(coarse, 120)
    mi = mi.assign_coords(x=mi.x + 257, y=mi.y + 41)
    made = chain(ci, mi, {"mask": hidden}, {"nodata": -1}, uncertainty=True)
    assert_equal_the_files(made, found)
    assert made[2].values.dims == ("class", "band", "y", "x")
    assert (made[2].values.x == mi.x[:26]).all() and (made[3].values.y == ci.y).all()


def test_south_up_data_arrays_come_back_so(scene):
    ci, mi = labelled(scene.fine, 30), labelled(scene.coarse, 120)
    for upright, flipped in zip(chain(ci, mi), chain(ci[:, ::-1], mi[:, ::-1])):
        assert_same(flipped.values.values[..., ::-1, :], upright.values.values)


def test_bands_with_their_own_psfs_keep_their_order(scene):
    coarse = np.concatenate([scene.coarse, degrade(scene.truth, 4, 0.7) / 10, scene.coarse - 200])
    options = {"classes": 4}, {"psf_width": [0.9, 1.4, 0.9]}, {"errors": True}
    _, shares, signals, result = chain(scene.fine, coarse, *options)
    assert shares.values.shape == (8, 24, 28)
    assert signals.values.shape == signals.errors.shape == (4, 3, 24, 28)
    assert_same(np.nanmean(signals.values, axis=(0, 2, 3)), coarse.mean(axis=(1, 2)), 3)
    chain_of_files(scene.ci, write("mi.tif", coarse, 120), *options[:2], {})
    assert_same(result.values, read("out.tif"))


def test_with_the_coarse_image_in_stage_1_they_equal_fuse_arrays(scene):
    coarse, where = scene.coarse[0, 4:, :20], {"ratio": 4, "offset": (16, 0)}
    result = chain(scene.fine, coarse, {"coarse": coarse, **where}, where, celsius=True)[3]
    fused = mmt.fuse_arrays(scene.fine, coarse, class_type="hard", celsius=True, **where)
    assert result.values.shape == (96, 112) and 15 < np.nanmean(result.values) < 40
    assert_same(result.values, fused.values)


@pytest.fixture(scope="module")
def exact():
    """Three codes with known signals in two bands, under a box PSF."""
    places = np.kron(np.random.default_rng(0).integers(0, 3, (32, 32)), np.ones((3, 3), int))
    signals = np.array([[280.0, 30], [295, 10], [310, 25]])
    truth = signals.T[:, places]
    shares = degrade((places == np.arange(3)[:, None, None]).astype(float), 4)
    return np.array([10, 20, 50])[places], shares, signals, truth


def test_each_stage_takes_an_array_of_the_users_own(exact):
    cover, shares, signals, truth = exact
    coarse = degrade(truth, 4)
    assert_same(stages.contributions(cover, coarse, psf="box").values, shares, 1e-6)
    solved = stages.unmix(shares, coarse, alpha=0)
    assert_same(np.median(solved.values, axis=(2, 3)), signals, 0.01)
    result = stages.reconstruct(cover, solved, uncertainty=True)
    assert rmse(result.values, truth) < 0.01 and result.verdict and result.uncertainty.mean() > 0
    table = np.broadcast_to(signals[..., None, None], (3, 2, 24, 24))
    assert_same(stages.reconstruct(cover, table).values, truth)
    assert_same(stages.reconstruct(cover, table[:, 0], ratio=4).values, truth[0])


def test_the_next_stage_reads_changed_values(scene):
    classes, shares, signals, before = chain(scene.fine, scene.coarse[0], {"classes": 4})
    signals.values[1] += 5
    after = stages.reconstruct(classes, signals).values
    assert_same(after - before.values, 5.0 * (classes.values == 2))

    order = [1, 0, 2, 3]
    swapped = stages.unmix(
        replace(shares, values=shares.values[order]), scene.coarse, method="median"
    )
    assert_same(swapped.values[order], stages.unmix(shares, scene.coarse, method="median").values)

    classes.values[classes.values == 4] = 3
    assert np.nanmax(stages.contributions(classes, scene.coarse).values[3]) == 0


def test_contributions_serve_another_date_on_the_same_pixels(scene):
    classes, shares, _, first = chain(scene.fine, scene.coarse)
    second = stages.reconstruct(classes, stages.unmix(shares, scene.coarse + 7))
    assert_same(second.values, first.values + 7, 0.02)


def test_what_does_not_belong_together_is_refused(scene, exact):
    classes, shares, signals, _ = chain(scene.fine, scene.coarse, {"classes": 4})
    other = stages.classify(scene.fine, classes=5)
    refusals = {
        "other classes than": lambda: stages.reconstruct(other, signals),
        "know their ratio": lambda: stages.reconstruct(classes, signals, ratio=4),
        "has 4 classes.*It has 5": lambda: stages.reconstruct(other, signals.values),
        "another coarse image": lambda: stages.unmix(shares, scene.coarse[:, 1:]),
        r"shape \(4, 24, 28\)": lambda: stages.unmix(replace(shares, values=[1]), scene.coarse),
        "sum to 1": lambda: stages.unmix(2 * shares.values, scene.coarse),
        "METHOD.*replace": lambda: stages.unmix(shares.values, scene.coarse, method="adaptive"),
        "not a map of classes": lambda: stages.contributions(scene.truth, scene.coarse),
        r"\[UNCERTAINTY\]": lambda: stages.reconstruct(classes, signals.values, uncertainty=True),
        "no option REPORT: it names a file": lambda: stages.reconstruct(classes, signals, report=1),
    }
    for message, call in refusals.items():
        with pytest.raises(mmt.InputError, match=message):
            call()


def test_the_manuals_example_runs_without_gdal(python_environment):
    page = (ROOT / "docs/stages.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```python\n(.*?)```", page, re.S)
    script = "\n".join(["import sys\nsys.modules['osgeo'] = sys.modules['qgis'] = None", *blocks])
    done = subprocess.run(
        [sys.executable, "-c", script], env=python_environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert len(blocks) > 3 and "Sharpening helps" in done.stdout
