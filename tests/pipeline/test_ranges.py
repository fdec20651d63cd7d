"""A result stays in its quantity's range, and is as sharp as the pair shows that it should be."""

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import CRS, LEFT, TOP, assert_same, degrade, fuse, read, reference, rmse, write
from mmt_fusion.mmt_plugin.core.landscape import landscape
from scene_forms import named
from scipy.ndimage import gaussian_filter


@pytest.fixture(scope="module")
def shore(scene):
    """Black water beside bright land, where the fine image does not show the shore."""
    rows, columns = np.indices((96, 112))
    water = np.hypot(rows - 40, columns - 50) < 23
    return np.where(water, 0.004, 0.15 + scene.fine[3] / 400)[None]


def coarse(values, **options):
    return write("mi.tif", degrade(values, 4, 0.45), 120, **options)


def test_dark_water_stays_above_zero_and_the_balance_holds(scene, shore):
    mi = coarse(shore)
    free, held = fuse(scene.ci, mi, lower=-9), fuse(scene.ci, mi)
    assert free.min() < -0.01 and held.min() > 0
    assert rmse(held, shore) < rmse(free, shore)
    misfits = [rmse(degrade(result, 4, 0.45), read(mi)) for result in (held, np.maximum(free, 0))]
    assert misfits[0] < misfits[1]
    assert_same(fuse(scene.ci, mi, tile_size=40), held, 1e-5)
    assert_same(mmt.fuse_arrays(scene.fine, read(mi)).values, held, 1e-5)


def test_an_exact_balance_stays_exact(scene, shore):
    mi = write("mi.tif", degrade(shore, 4), 120)
    held = fuse(scene.ci, mi, balance="exact")
    assert held.min() >= 0
    assert_same(degrade(held, 4), read(mi), 1e-5)


@pytest.mark.parametrize(
    ("form", "options", "low", "high"),
    [
        (lambda v: 0.995 - 3 * v, {"edit": named("NDVI")}, -1, 1),
        (lambda v: 254 - 400 * v, {"dtype": np.uint8}, 0, 255),
        (lambda v: 1e4 * v, {"dtype": np.uint16}, 0, np.inf),
    ],
    ids=["index", "byte", "counts"],
)
def test_other_quantities(scene, shore, form, options, low, high):
    mi = coarse(form(shore), **options)
    free, held = fuse(scene.ci, mi, lower=-1e9, upper=1e9), fuse(scene.ci, mi)
    assert (
        low <= held.min() and held.max() <= high and not (low <= free.min() and free.max() <= high)
    )


@pytest.mark.parametrize(
    ("form", "edit"),
    [
        (lambda v: 40 * v, named(unit="°C")),
        (lambda v: 9 * v, named("anomaly")),
        (lambda v: 40 * v - 5, None),
    ],
    ids=["Celsius", "anomaly", "signed"],
)
def test_some_have_no_floor(scene, shore, form, edit):
    mi = coarse(form(shore), edit=edit)
    assert_same(fuse(scene.ci, mi), fuse(scene.ci, mi, lower=-1e9, upper=1e9), 0)


def test_the_stages_and_a_series_keep_the_range(scene, shore):
    mi = coarse(shore)
    mmt.classify(scene.ci, "classes.tif", class_type="features")
    mmt.contributions("classes.tif", mi, "shares.tif")
    mmt.unmix("shares.tif", mi, "signals.tif")
    mmt.reconstruct("classes.tif", "signals.tif", "out.tif")
    assert_same(read("out.tif"), fuse(scene.ci, mi), 1e-5)
    dry = 0.15 + scene.fine[3:4] / 400
    dates = [
        write(f"coarse_2020-06-0{day}.tif", degrade(own, 4, 0.45), 120)
        for day, own in ((1, dry), (9, shore))
    ]
    mmt.timeseries(write("fine_2020-06-01.tif", dry), dates, "flood")
    assert read("flood/fused_2020-06-09.tif").min() >= 0


def test_a_blurry_fine_image_is_sharpened(scene):
    truth = gaussian_filter(scene.fine[:4], (0, 0.5, 0.5))
    ci, mi = (
        write("ci.tif", gaussian_filter(truth, (0, 0.55, 0.55))),
        write("mi.tif", degrade(truth, 2, 0.48), 60),
    )
    assert rmse(fuse(ci, mi), truth) < 0.8 * rmse(fuse(ci, mi, smoothing=0), truth)


def test_a_grid_in_feet_is_as_good_as_one_in_metres(scene):
    feet = reference(reference(CRS).ExportToProj4().replace("+units=m", "+units=ft"))
    grid = np.array([LEFT, 120, 0, TOP, 0, -120]) / 0.3048
    assert_same(
        fuse(scene.ci, write("mi.tif", scene.coarse, tuple(grid), feet.ExportToWkt())), scene.fused
    )


@pytest.mark.parametrize("seed", range(4))
def test_taking_noise_off_a_dark_image_leaves_nothing_below_zero(seed):
    rng, truth = np.random.default_rng(seed), landscape(96, seed)[0][:4]
    truth = np.maximum(truth - np.percentile(truth, 15, axis=(1, 2), keepdims=True), 0) * 2000 + 1
    pan, coarse = truth.mean(axis=0), degrade(truth, 2 + seed, 0.45)
    coarse = np.maximum(coarse + rng.normal(0, 0.05 * coarse.std(), coarse.shape), 1)
    coarse[:, 5:9, 5:12] = pan[60:70, 20:50] = np.nan
    assert np.nanmin(mmt.fuse_arrays(pan, coarse, ratio=2 + seed, verdict=False).values) >= 0


def test_a_band_known_by_its_name_keeps_its_floor_though_water_is_just_below_zero(scene, shore):
    measured = degrade(shore, 4, 0.45)
    measured -= np.percentile(measured, 2) + 1e-4
    fused = fuse(scene.ci, write("mi.tif", measured, 120, edit=named("swir2")))
    assert fused.min() >= measured.min() - 1e-5
