"""The filters that a small network predicts for an optical pair."""

import json
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import assert_same, degrade, fuse, read, rmse, write
from mmt_fusion.mmt_plugin.core.adaptive.optical import five_taps
from mmt_fusion.mmt_plugin.sensors.sentinel2 import ROWS
from scene_forms import named
from scipy.ndimage import gaussian_filter


def fitted(ci, mi, **options):
    fuse(ci, mi, output_fit="fit.json", **options)
    return json.loads(Path("fit.json").read_text())["levels"][0]["groups"][0]


@pytest.mark.parametrize("variance, tail", [(0.4, 0.01), (-0.3, 0.0), (0.1, -0.02)])
def test_five_taps_keep_the_mean_and_have_the_variance(variance, tail):
    taps = np.array(five_taps(variance, tail))
    assert (taps.sum(), taps @ np.arange(-2, 3) ** 2, taps[0]) == pytest.approx((1, variance, tail))


@pytest.mark.parametrize(
    "values, edit, options, is_filtered",
    [
        (lambda v: v, None, {}, True),
        (lambda v: v[:1], named("red"), {}, True),
        (lambda v: v[:1], None, {}, False),
        (lambda v: v, named(unit="°C"), {}, False),
        (lambda v: 290 + v / 20, None, {}, False),
        (lambda v: v, None, {"smoothing": 0.3}, False),
    ],
    ids=["several bands", "red", "one unknown band", "Celsius", "kelvin", "SMOOTHING"],
)
def test_only_optical_pairs_get_them(scene, values, edit, options, is_filtered):
    mi = write("mi.tif", degrade(values(scene.fine[2:4]), 4, 0.48), 120, edit=edit)
    assert bool(fitted(scene.ci, mi, **options)["tails"]) == is_filtered


def test_a_blurry_guide_is_sharpened_and_a_noisy_one_is_smoothed(scene):
    truth = gaussian_filter(scene.fine[:4], (0, 0.5, 0.5))
    mi = write("mi.tif", degrade(truth, 2, 0.5), 60)
    blurry = write("blurry.tif", gaussian_filter(truth, (0, 0.6, 0.6)))
    noise = np.random.default_rng(0).normal(0, 0.1 * truth.std(), truth.shape)
    noisy = write("noisy.tif", truth + noise)
    assert fitted(blurry, mi)["smoothing"][0] < 0 < fitted(noisy, mi)["smoothing"][0]
    assert rmse(fuse(noisy, mi), truth) < rmse(fuse(noisy, mi, smoothing=0), truth)


def test_the_stages_and_a_saved_fit_carry_them(scene):
    mi = write("mi.tif", degrade(scene.fine[4:], 4, 0.48), 120)
    ci = write("ci.tif", scene.fine[:4])
    assert fitted(ci, mi)["tails"]
    whole = fuse(ci, mi)
    assert_same(fuse(ci, mi, fit="fit.json"), whole, 1e-3)
    mmt.classify(ci, "classes.tif", class_type="features")
    mmt.contributions("classes.tif", mi, "shares.tif")
    mmt.unmix("shares.tif", mi, "signals.tif")
    mmt.reconstruct("classes.tif", "signals.tif", "chain.tif")
    assert_same(read("chain.tif"), whole, 1e-3)


def test_sentinel_2s_shortwave_infrared_is_known_to_be_blurrier():
    widths = {row.name: row.band.psf_width for row in ROWS}
    assert (widths["B05"], widths["B11"]) == (0.89, 1.11)
