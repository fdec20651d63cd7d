"""No small part of a scene may steer the rest, and more input never hurts."""

import copy
import json
import re
from functools import cache

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import Log, assert_same, cubic, degrade, fuse, fused_once, read, rmse, write
from mmt_fusion.mmt_plugin.core.landscape import landscape
from osgeo import gdal
from scipy.ndimage import distance_transform_edt, gaussian_filter

SIZE, RATIO = 160, 4
SEEDS = range(4)


class Valley:
    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.fine, self.truth = landscape(SIZE, seed)
        self.coarse = seen(self.truth) + self.rng.normal(0, 0.1, (1, *[SIZE // RATIO] * 2))
        self.clean = sharp(self.fine, self.coarse)

    def disc(self, low, high):
        row, column = self.rng.uniform(25, SIZE - 25, 2)
        rows, columns = np.indices((SIZE, SIZE))
        return np.hypot(rows - row, columns - column) < self.rng.uniform(low, high)

    def rise(self, fused, disturbed=None):
        far = np.s_[:] if disturbed is None else distance_transform_edt(~disturbed) > 20
        return rmse(fused[0][far], self.truth[0][far]) / rmse(
            self.clean[0][far], self.truth[0][far]
        )


def seen(values):
    return degrade(values, RATIO, 0.5)


def sharp(fine, coarse, **options):
    return mmt.fuse_arrays(fine, coarse, **options).values


untouched_valley = cache(Valley)


@pytest.fixture(params=SEEDS)
def valley(request):
    """A copy, so that each test draws the same random numbers whichever ran before it."""
    return copy.deepcopy(untouched_valley(request.param))


def test_a_fire_keeps_its_energy_and_place_and_has_no_ring(valley):
    place = valley.disc(1.2, 3)
    fire = place * valley.rng.uniform(200, 700)
    result = mmt.fuse_arrays(valley.fine, valley.coarse + seen(fire), anomalies=True)
    added = (result.values - valley.clean)[0]
    assert valley.rise(result.values, place) < 1.05
    assert added[distance_transform_edt(~place) < 12].sum() == pytest.approx(fire.sum(), rel=0.05)
    assert added.min() > -0.04 * added.max()
    centre = np.average(np.indices(added.shape).reshape(2, -1), 1, added.clip(3).ravel() - 3)
    assert np.hypot(*(centre - np.argwhere(place).mean(axis=0))) < 1
    assert result.anomalies[0][place].min() > 10


def test_a_missed_cloud_is_confined_and_shows_whole(valley):
    place = valley.disc(12, 20)
    coarse = valley.coarse - seen(place * valley.rng.uniform(15, 45))
    result = mmt.fuse_arrays(valley.fine, coarse, anomalies=True)
    assert valley.rise(result.values, place) < 1.05
    assert result.anomalies[0][place].max() < -4
    assert 0.5 < result.anomalies[0][distance_transform_edt(~place) > 12].std() < 1.4


def test_a_doubtful_pixel_is_kept_and_confined(valley):
    place, coarse = np.zeros((SIZE, SIZE), bool), valley.coarse.copy()
    row, column = valley.rng.integers(0, SIZE // RATIO, 2)
    coarse[0, row, column], place[row * RATIO, column * RATIO] = valley.rng.choice([150, 900]), True
    fused = sharp(valley.fine, coarse)
    assert np.isfinite(fused).all() and valley.rise(fused, place) < 1.05


def test_glint_in_the_ci_steers_nothing_and_is_not_copied(valley):
    place, fine = valley.disc(1, 2.5) | valley.disc(1, 2.5), valley.fine.copy()
    fine[:, place] = valley.rng.choice([3, 30, 300])
    fused = sharp(fine, valley.coarse)
    # Any change to the CI draws other classes, which alone moves this clean scene's error.
    assert valley.rise(fused, place) < 1.2
    assert np.abs(fused - valley.truth).max() < 25


def test_useless_layers_get_no_weight_and_are_named(valley):
    noise = [gaussian_filter(valley.rng.normal(size=(SIZE, SIZE)), s) for s in (0, 3, 10)]
    log = Log()
    fused = sharp(np.concatenate([noise[:1], valley.fine, noise[1:]]), valley.coarse, feedback=log)
    assert valley.rise(fused) < 1.02
    assert "no weight (0%): band 1, band 8, band 9." in log.text
    shares = re.findall(r"band \d (\d+)%", log.text)
    assert len(shares) == 6 and sum(map(int, shares)) == pytest.approx(100, abs=3)


def test_an_unrelated_layer_that_explains_something_is_used(valley):
    layer, log = gaussian_filter(valley.rng.normal(size=(1, SIZE, SIZE)), (0, 1, 1)), Log()
    truth = valley.truth + 30 * layer
    fused = sharp(np.concatenate([valley.fine, layer]), seen(truth), feedback=log)
    assert rmse(fused, truth) < 0.4 * rmse(sharp(valley.fine, seen(truth)), truth)
    assert "detail: band 7" in log.text


def test_a_landscape_where_the_relation_is_reversed_is_fitted_as_its_own(valley):
    fine, truth = landscape(SIZE, 99)
    fused = sharp(
        np.concatenate([valley.fine, fine], axis=2),
        np.concatenate([valley.coarse, seen(2 * truth.mean() - truth)], axis=2),
    )
    assert rmse(fused[..., :100], valley.truth[..., :100]) < 0.65 * rmse(
        sharp(valley.fine, valley.coarse, gain=0)[..., :100], valley.truth[..., :100]
    )


def test_a_psf_that_is_too_wide_is_overruled_with_both_figures(valley):
    log, stated = Log(), valley.rng.uniform(1.25, 1.8)
    assert valley.rise(sharp(valley.fine, valley.coarse, psf_width=stated, feedback=log)) < 1.05
    assert re.search(rf"is {stated:.2f}, but the pair shows a width of (0.9|1.0)", log.warnings)


def test_a_published_method_keeps_a_stated_psf_but_is_warned(scene):
    log = Log()
    result = mmt.fuse_arrays(scene.fine, scene.coarse, psf_width=1.4, method="soft", feedback=log)
    assert result.found["psf_width"] == 1.4 and "Check it" in log.warnings
    log = Log()
    mmt.fuse_arrays(scene.fine, scene.coarse, psf_width=0.9, feedback=log)
    assert not log.warnings


def test_each_band_gets_its_own_psf_where_they_differ(scene):
    sigmas, truth = (0.4, 0.62, 0.4), scene.fine[[3, 4, 2]]
    coarse = np.array([degrade(band, 2, sigma) for band, sigma in zip(truth, sigmas)])
    ci, mi = write("ci.tif", scene.fine[:4]), write("mi.tif", coarse, 60)
    fused = fuse(ci, mi)
    groups = json.loads(gdal.Open("fused.tif").GetMetadataItem("MMT_FITTED"))
    assert [group["bands"] for group in groups] == [[0, 2], [1]]
    assert [group["psf"]["sigma"] for group in groups] == pytest.approx([0.4, 0.62], rel=0.08)
    assert rmse(fused, truth) < 0.8 * rmse(fuse(ci, mi, psf_width=0.8), truth)


def test_the_jitter_of_gridded_pixels_is_taken_for_noise(valley):
    rows, columns = np.indices(valley.coarse.shape[1:]) * RATIO + 2
    steps = valley.rng.integers(-2, 3, (2, *rows.shape))
    blurred = gaussian_filter(valley.truth[0], 2)
    coarse = blurred[(rows + steps[0]).clip(0, SIZE - 1), (columns + steps[1]).clip(0, SIZE - 1)]
    error = rmse(sharp(valley.fine, coarse), valley.truth[0])
    assert error < 0.85 * rmse(sharp(valley.fine, coarse, noise=0), valley.truth[0])


@pytest.mark.parametrize("method", ["adaptive", "constrained"])
@pytest.mark.parametrize(
    "bad, count", [(0, 1), (0, 40), (-9999, 3), (-50, 2), (65535, 1), (1e12, 1)]
)
def test_impossible_values_become_counted_gaps(scene, method, bad, count):
    coarse, log = scene.coarse.copy(), Log()
    inner = np.random.default_rng(count).choice(20 * 24, count, replace=False)
    coarse[0, 2 + inner // 24, 2 + inner % 24] = np.nan
    expected = fused_once(scene.ci, write("gaps.tif", coarse, 120), method=method)
    mi = write("mi.tif", np.nan_to_num(coarse, nan=bad), 120)
    assert_same(fuse(scene.ci, mi, method=method, feedback=log), expected)
    assert (f"such as {bad:g}: {count}." if count < 8 else f"fill of {bad:g},") in log.warnings
    assert np.isfinite(fuse(scene.ci, mi, method=method, detect_fill=False)).all()


def test_true_zeros_and_negative_values_stay(scene):
    for values in (np.maximum(scene.coarse - 297, 0), scene.coarse - 300):
        values[0, 5, 5] = 0
        assert np.isfinite(sharp(scene.fine, values)).all()


def test_a_bad_pixel_is_caught_before_it_is_averaged(scene):
    delivered = cubic(scene.mi, scene.ci)
    delivered[0, 40, 50] = 0
    fused = fuse(scene.ci, write("mi.tif", delivered), mi_resolution=120)
    assert np.isnan(fused).sum() == 1 and np.nanmin(fused) > 280


@pytest.mark.fresh_fits
def test_tiles_threads_and_stages_agree_on_a_troubled_scene():
    valley = copy.deepcopy(untouched_valley(0))
    noise = gaussian_filter(valley.rng.normal(size=(1, SIZE, SIZE)), 3)
    codes = np.digitize(valley.fine[3:4], [0.2, 0.3, 0.4]) * 7 % 11
    coarse = valley.coarse + seen(400.0 * valley.disc(2, 3) - 30.0 * valley.disc(12, 15))
    coarse[0, 3, 30] = 0
    ci, mi = (
        write("ci.tif", np.concatenate([valley.fine, noise, codes])),
        write("mi.tif", coarse, 120),
    )
    whole = fuse(ci, mi, anomalies="whole.tif", uncertainty="errors.tif", threads=1)
    assert_same(fuse(ci, mi, anomalies="tiled.tif", tile_size=24, threads=2), whole, 5e-3)
    assert_same(read("tiled.tif"), read("whole.tif"), 5e-3)
    assert (np.isnan(read("whole.tif")) == np.isnan(whole)).all()

    mmt.classify(ci, "first.tif", class_type="features", output_model="model.json")
    mmt.classify(ci, "classes.tif", class_type="features", model="model.json")
    assert_same(read("classes.tif"), read("first.tif"), 1e-5)
    mmt.contributions("classes.tif", mi, "shares.tif")
    mmt.unmix("shares.tif", mi, "signals.tif")
    mmt.reconstruct("classes.tif", "signals.tif", "out.tif", uncertainty="chained.tif")
    assert_same(read("out.tif"), whole, 5e-3)
    assert_same(read("chained.tif"), read("errors.tif"), 5e-3)


def test_a_band_of_noise_costs_the_others_nothing(valley):
    noise = valley.rng.normal(300, 5, valley.coarse.shape)
    assert valley.rise(sharp(valley.fine, np.concatenate([valley.coarse, noise]))) < 1.03


@pytest.mark.parametrize("shape", [(154, 54), (160, 160), (96, 132)])
def test_a_constant_fine_image_adds_nothing(shape):
    coarse = degrade(landscape(160, 1)[1][:, : shape[0], : shape[1]], 2, 0.5)
    found = mmt.fuse_arrays(np.full((2, *shape), 7.3), coarse)
    assert found.found["gain"] == 0
    assert coarse.min() - 2 < found.values.min() < found.values.max() < coarse.max() + 2


def test_an_island_is_sharpened_as_if_there_were_no_sea():
    valley, side = untouched_valley(0), 920
    rng, island = np.random.default_rng(0), np.s_[:, 300 : 300 + SIZE, 500 : 500 + SIZE]
    fine = rng.normal(0.02, 0.001, (len(valley.fine), side, side))
    truth = np.full((1, side, side), valley.truth.min())
    fine[island], truth[island] = valley.fine, valley.truth
    coarse = seen(truth) + rng.normal(0, 0.1, (1, side // RATIO, side // RATIO))
    found = mmt.fuse_arrays(fine, coarse, uncertainty=True, verdict=False)
    inland = np.s_[:, 12:-12, 12:-12]
    error = (found.values[island] - valley.truth)[inland]
    assert rmse(error, 0 * error) < 1.1 * rmse(valley.clean[inland], valley.truth[inland])
    assert (np.abs(error) < 2 * found.uncertainty[island][inland]).mean() > 0.85


def test_the_verdict_blames_the_fine_image_last():
    valley = untouched_valley(0)

    def verdict(coarse, **options):
        found = mmt.fuse_arrays(valley.fine, coarse, **options)
        assert not found.helps
        return found.verdict

    assert "about 5 of its pixels out of place" in verdict(np.roll(valley.coarse, (3, 4), (1, 2)))
    assert "the default ones would help" in verdict(valley.coarse, gain=0)
    assert not re.search("place|enlarged|default", verdict(seen(landscape(SIZE, 9)[1])))


@pytest.mark.parametrize("blur", [0, 0.6])
def test_true_widths_cost_pansharpening_nothing(blur):
    truth, widths = landscape(120, 2)[0][:4], [0.94, 0.98, 1.02, 1.06]
    pan = gaussian_filter(truth.mean(axis=0), blur)
    coarse = np.array([degrade(band, 2, width / 2) for band, width in zip(truth, widths)])
    blind, told = (rmse(sharp(pan, coarse, **own), truth) for own in ({}, {"psf_width": widths}))
    assert told < 1.01 * blind
