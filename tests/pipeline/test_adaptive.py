import json
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import plain_kriging
import pytest
from helpers import LEFT, TOP, Log, assert_same, cubic, degrade, fuse, north_up, read, rmse, write
from mmt_fusion.mmt_plugin.core import interpolation
from mmt_fusion.mmt_plugin.core.landscape import landscape
from mmt_fusion.mmt_plugin.core.spectral import planck
from mmt_fusion.mmt_plugin.pipeline import class_count
from osgeo import gdal
from scene_forms import named


def fitted():
    return json.loads(gdal.Open("fused.tif").GetMetadataItem("MMT_FITTED"))[0]


def test_it_beats_resampling_and_the_published_method(scene):
    error = rmse(scene.fused, scene.truth)
    assert error < 0.3 * scene.cubic_error
    assert error < 0.7 * rmse(fuse(scene.ci, scene.mi, method="constrained"), scene.truth)


@pytest.mark.parametrize(
    "sigma, east, north", [(0, 0, 0), (0, 0.25, -0.5), (0.35, -0.3, 0.1), (0.65, 0.8, 0.3)]
)
def test_shape_width_and_shift_of_the_psf_are_found(scene, sigma, east, north):
    log = Log()
    mi = write("mi.tif", degrade(scene.truth, 4, sigma, (-4 * north, 4 * east)), 120)
    found = mmt.fuse(scene.ci, mi, "fused.tif", feedback=log)
    assert found["FOUND_PSF_WIDTH"] == pytest.approx(2 * (sigma or 12**-0.5), rel=0.06)
    assert (found["SHIFT_EAST"], found["SHIFT_NORTH"]) == pytest.approx((east, north), abs=0.02)
    assert sigma or found["PSF_SHAPE"] == "box"
    assert "PSF: " in log.text
    assert rmse(read("fused.tif"), scene.truth) < 0.35 * scene.cubic_error


def test_a_ci_of_noise_falls_back_to_interpolation_and_says_so(scene):
    log = Log()
    ci = write("ci.tif", np.random.default_rng(0).normal(size=scene.fine.shape))
    assert rmse(fuse(ci, scene.mi, feedback=log), scene.truth) < scene.cubic_error
    assert "Safe values" in log.warnings and "explains none" in log.warnings


def test_noise_is_estimated_and_held_back(scene):
    mi = write(
        "mi.tif", scene.coarse + np.random.default_rng(0).normal(0, 0.8, scene.coarse.shape), 120
    )
    aware = rmse(fuse(scene.ci, mi), scene.truth)
    assert fitted()["noise"][0] == pytest.approx(0.8, rel=0.3)
    assert aware < 0.9 * rmse(fuse(scene.ci, mi, noise=0), scene.truth)


@pytest.mark.parametrize("method", ["adaptive", "unconstrained"])
def test_the_exact_balance_conserves_every_pixel_also_beside_gaps(scene, method):
    fine, coarse = scene.fine.copy(), scene.coarse.copy()
    fine[:, 9:11, 5:90] = coarse[:, 12:15, 10:14] = np.nan
    fused = fuse(
        write("ci.tif", fine), write("mi.tif", coarse, 120), balance="exact", method=method
    )
    means = np.ma.masked_invalid(fused).reshape(1, 24, 4, 28, 4).mean(axis=(2, 4))
    assert_same(means.filled(np.nan), coarse, 2e-4)


def test_the_exact_balance_holds_where_pixels_straddle(scene):
    coarse = degrade(scene.truth, 3.2, 0.45)
    fused = fuse(scene.ci, write("mi.tif", coarse, 96), balance="exact")
    assert np.abs(degrade(fused, 3.2) - coarse).max() < 1e-3 * np.ptp(coarse)


def test_radiance_mixing_suits_a_sensor_that_adds_radiance(scene):
    truth, band = 300 + 12 * (scene.truth - 295), np.array(4.0)
    coarse = planck.temperature(degrade(planck.radiance(truth, band), 4), band)
    mi = write("mi.tif", coarse, 120, wavelengths=[(4000, 200)])
    fused = fuse(scene.ci, mi, mixing="radiance", balance="exact", lower=200)
    assert abs(np.mean(fused - truth)) < 0.5 * abs(np.mean(fuse(scene.ci, mi) - truth))
    mild = write("mild.tif", scene.coarse, 120)
    fused = fuse(scene.ci, mild, mixing="radiance", balance="exact", uncertainty="errors.tif")
    assert_same(
        planck.temperature(degrade(planck.radiance(fused, np.array(11.0)), 4), np.array(11.0)),
        scene.coarse,
    )
    assert 0.05 < np.median(read("errors.tif")) < 1
    with pytest.raises(mmt.InputError, match="not kelvin"):
        fuse(scene.ci, write("celsius.tif", scene.coarse - 273, 120), mixing="radiance")


def test_bounds_clip_the_result(scene):
    assert_same(fuse(scene.ci, scene.mi, lower=296, upper=310), scene.fused.clip(296, 310))


def test_settings_can_be_overridden(scene):
    assert rmse(fuse(scene.ci, scene.mi, gain=0), scene.truth) > 0.7 * scene.cubic_error
    fuse(
        scene.ci,
        scene.mi,
        psf="gaussian",
        psf_width=0.9,
        shift="0.1,-0.2",
        smoothing=1.5,
        noise=0.25,
    )
    assert fitted()["sensor"] == {"shape": "gaussian", "sigma": 0.45, "shift": [0.2, 0.1]}
    assert (fitted()["smoothing"], fitted()["noise"]) == ([1.5], [0.25])


def test_standard_errors_cover_the_true_ones_and_share_the_gaps(scene):
    fine = scene.fine.copy()
    fine[:, :9, :30] = np.nan
    error = np.abs(fuse(write("ci.tif", fine), scene.mi, uncertainty="errors.tif") - scene.truth)
    stated = read("errors.tif")
    assert (np.isnan(stated) == np.isnan(error)).all()
    error, stated = error[np.isfinite(error)], stated[np.isfinite(error)]
    assert 0.88 < (error < 2 * stated).mean() < 0.999
    assert error[stated > np.median(stated)].mean() > error[stated < np.median(stated)].mean()


@pytest.mark.parametrize("ratio, size", [(1.5, 90), (2, 90), (7.3, 219), (30, 450), (100, 1000)])
def test_any_ratio(ratio, size):
    reflectance, truth = landscape(size)
    ci, mi = write("ci.tif", reflectance), write("mi.tif", degrade(truth, ratio, 0.45), 30 * ratio)
    fused = fuse(ci, mi)
    assert np.isfinite(fused).all()
    assert rmse(fused, truth) < 0.8 * rmse(cubic(mi, ci), truth)


@pytest.mark.parametrize("fine_bands, coarse_bands", [(1, 1), (1, 250), (250, 1), (250, 250)])
def test_any_number_of_bands(scene, fine_bands, coarse_bands):
    rng = np.random.default_rng(0)
    fine, truth = (
        np.tensordot(rng.random((n, 6)), scene.fine[:, :64, :64], 1)
        for n in (fine_bands, coarse_bands)
    )
    ci, mi = write("ci.tif", fine), write("mi.tif", degrade(truth, 4, 0.45), 120)
    assert rmse(fuse(ci, mi), truth) < 0.9 * rmse(cubic(mi, ci), truth)


@pytest.mark.parametrize("method", ["adaptive", "constrained", "soft", "weighted"])
def test_constant_and_duplicate_bands(scene, method):
    flat = np.full_like(scene.fine[:1], 7)
    ci = write("ci.tif", np.concatenate([scene.fine, flat, scene.fine[3:4]]))
    mi = write(
        "mi.tif", np.concatenate([scene.coarse, np.full_like(scene.coarse, 5), scene.coarse]), 120
    )
    fused = fuse(ci, mi, method=method)
    assert_same(fused[1], 5)
    assert_same(fused[0], fused[2])
    assert rmse(fused[:1], scene.truth) < 0.8 * scene.cubic_error
    assert_same(fuse(write("flat.tif", flat), mi, method=method)[1], 5)
    assert_same(
        fuse(ci, write("flat_mi.tif", np.full_like(scene.coarse, 5), 120), method=method), 5
    )


@pytest.mark.parametrize("scale, offset", [(1e-6, 0), (1e6, 0), (1, -300)])
def test_units_do_not_matter(scene, scale, offset):
    fused = fuse(
        write("ci.tif", scene.fine * 2.0**-20),
        write("mi.tif", (scene.coarse + offset) * scale, 120),
    )
    assert_same(fused / scale - offset, scene.fused, 0.02)


def test_gaps_come_out_as_gaps_and_leave_no_fringe(scene):
    fine, coarse = scene.fine.copy(), scene.coarse.copy()
    rows, columns = np.indices(fine.shape[1:])
    fine[2, (rows + columns // 5) % 24 < 6] = coarse[:, 5:18, 8:20] = np.nan
    fused = fuse(write("ci.tif", fine), write("mi.tif", coarse, 120))
    measured = np.isfinite(fine[2] + np.kron(coarse, np.ones((4, 4))))
    assert (np.isnan(fused) == ~measured).all()
    assert np.abs(fused - scene.truth)[measured].max() < 3 * np.abs(scene.fused - scene.truth).max()
    assert rmse(fused, scene.truth, measured) < 0.35 * scene.cubic_error


def test_a_half_pixel_offset_between_the_grids_is_no_shift(scene):
    mi = write(
        "mi.tif",
        degrade(scene.truth[:, :-2, :-2], 2, 0, (0.5, 0.5)),
        north_up(60, LEFT + 15, TOP - 15),
    )
    found = mmt.fuse(scene.ci, mi, "fused.tif")
    assert abs(found["SHIFT_EAST"]) + abs(found["SHIFT_NORTH"]) < 0.02


def test_a_band_that_is_flat_but_for_a_few_pixels_spoils_no_other(scene):
    random = np.random.default_rng(0)
    flat = random.normal(0, 1e-9, scene.coarse.shape) + (random.random(scene.coarse.shape) < 0.04)
    fused = fuse(
        scene.ci, write("mi.tif", np.concatenate([scene.coarse, flat]), 120), detect_fill=False
    )
    assert rmse(fused[:1], scene.truth) < 0.8 * scene.cubic_error
    assert np.abs(fused[1]).max() < 3


def test_a_large_pair_gets_no_more_classes_than_it_needs(monkeypatch):
    monkeypatch.setattr(class_count, "LARGE", 0)
    fine = landscape(160, 1)[0][2:4]
    noise = np.random.default_rng(0).normal(0, 0.002, (1, 40, 40))
    ci = write("ci.tif", fine)

    def classes(truth, **options):
        fuse(
            ci, write("mi.tif", degrade(truth, 4, 0.4) + noise, 120), output_fit="f.json", **options
        )
        return len(json.loads(Path("f.json").read_text())["levels"][0]["classifier"]["names"])

    linear = fine[1:] - fine[:1]
    assert classes(np.sin(60 * linear)) == 16
    assert classes(linear, classes=16) == 16
    assert (fewer := classes(linear)) < 16
    mmt.classify(ci, "classes.tif", mi="mi.tif", class_type="features")
    assert len(read("classes.tif")) == fewer + 2


@pytest.mark.parametrize("seed, ratio, optical", [(0, 3, False), (1, 4, False), (2, 3, True)])
def test_it_is_the_manuals_equations(seed, ratio, optical, monkeypatch):
    # The product cuts the kriging weights off, and the equations do not.
    monkeypatch.setattr(interpolation, "KRIGING_RADIUS", 12)
    fine, truth = landscape(32 * ratio, seed)
    coarse = degrade(truth, ratio, 0.5) + np.random.default_rng(seed).normal(0, 0.1, (1, 32, 32))
    ci, mi = write("ci.tif", fine), write("mi.tif", coarse, 30 * ratio, edit=named("red"))
    blur = {} if optical else {"smoothing": 0.5}
    fused = fuse(ci, mi, psf="gaussian", noise=0, output_fit="fit.json", **blur)[0]
    (level,) = json.loads(Path("fit.json").read_text())["levels"]
    assert bool(level["groups"][0]["tails"]) == optical
    plain = plain_kriging.sharpened(fine, coarse[0], level)
    inside = np.s_[8 * ratio : -8 * ratio, 8 * ratio : -8 * ratio]
    assert rmse(fused[inside], plain[inside]) < 0.03 * rmse(fused[inside], truth[0][inside])
