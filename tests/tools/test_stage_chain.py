"""The four stages with their defaults, and any classes with any solver."""

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import LEFT, TOP, Log, assert_same, bands, degrade, fuse, north_up, read, rmse, write
from osgeo import gdal
from scene_forms import cloud_over, with_rpc


def chain(ci, mi, classing=None, **unmixing):
    """Returns stage 4's results. It always writes errors.tif."""
    mmt.classify(ci, "classes.tif", **(classing or {}))
    return chain_from("classes.tif", mi, **unmixing)


def chain_from(classes, mi, **unmixing):
    mmt.contributions(classes, mi, "shares.tif")
    mmt.unmix("shares.tif", mi, "signals.tif", **unmixing)
    return mmt.reconstruct(classes, "signals.tif", "out.tif", uncertainty="errors.tif")


def covered(truth):
    return (np.abs(read("out.tif") - truth) < 2 * read("errors.tif")).mean()


def assert_equals_fuse(ci, mi, **options):
    assert_same(read("out.tif"), fuse(ci, mi, uncertainty="fused_errors.tif", **options))
    assert_same(read("errors.tif"), read("fused_errors.tif"))


def test_with_no_option_they_beat_resampling_and_say_so(scene):
    found = chain(scene.ci, scene.mi)
    assert read("classes.tif").shape == (1, 96, 112)
    assert rmse(read("out.tif"), scene.truth) < 0.5 * scene.cubic_error
    assert 0.85 < covered(scene.truth) < 0.995
    assert found["HELPS"] == 1
    assert found["VERDICT"] == mmt.fuse(scene.ci, scene.mi, "o.tif", class_type="hard")["VERDICT"]


@pytest.mark.parametrize("method", ["adaptive", "constrained", "weighted"])
@pytest.mark.parametrize("kind", ["hard", "memberships", "features"])
def test_any_classes_suit_any_solver(scene, kind, method):
    classing = {"class_type": kind, "classifier": "fuzzy", "classes": 6}
    chain(scene.ci, scene.mi, classing, method=method)
    assert_equals_fuse(scene.ci, scene.mi, method=method, **classing)
    assert rmse(read("out.tif"), scene.truth) < scene.cubic_error
    assert 0.85 < covered(scene.truth) < 0.999


def test_a_users_land_cover_gets_the_default_solver(scene):
    cover = np.array([10, 20, 40, 80])[np.digitize(scene.truth, [293, 301, 308])]
    land_cover = write("cover.tif", cover, dtype=np.uint8)
    chain_from(land_cover, scene.mi, method="median")
    published = rmse(read("out.tif"), scene.truth)
    assert covered(scene.truth) > 0.88
    chain_from(land_cover, scene.mi)
    assert gdal.Open("out.tif").GetMetadataItem("MMT_METHOD") == "adaptive"
    assert rmse(read("out.tif"), scene.truth) < 0.8 * published


def test_the_signals_begin_with_each_classs_value_in_each_band():
    labels = np.kron(np.random.default_rng(0).integers(0, 3, (32, 32)), np.ones((3, 3), int))
    values = np.array([[280.0, 295, 310], [30, 10, 25]])
    mi = write("mi.tif", degrade(values[:, labels], 4), 120)
    chain_from(write("cover.tif", labels + 1, dtype=np.uint8), mi, errors="class_errors.tif")
    names = [f"class {k}: {name}" for k in (1, 2, 3) for name, *_ in bands("out.tif")]
    assert [name for name, *_ in bands("signals.tif")[:6]] == names
    signals = read("signals.tif")[:6].reshape(3, 2, 24, 24)
    assert_same(np.median(signals, axis=(2, 3)), values.T, 0.3)
    assert_same(np.einsum("khw,kbhw->bhw", read("shares.tif"), signals), read(mi), 0.3)
    errors = read("class_errors.tif").reshape(signals.shape)
    assert (np.abs(signals - values.T[..., None, None]) < 2 * errors).mean() > 0.85
    assert errors.mean() < 1


def test_a_change_to_a_class_signal_reaches_that_classs_pixels(scene):
    chain(scene.ci, scene.mi, {"classes": 4})
    before, dataset = read("out.tif"), gdal.Open("signals.tif", gdal.GA_Update)
    dataset.GetRasterBand(2).WriteArray(dataset.GetRasterBand(2).ReadAsArray() + 5)
    del dataset
    mmt.reconstruct("classes.tif", "signals.tif", "out.tif")
    assert_same(read("out.tif") - before, 5.0 * (read("classes.tif") == 2))


def test_class_errors_are_refused_where_there_are_none(scene):
    for classing, method in [({"class_type": "features"}, "auto"), ({}, "median")]:
        with pytest.raises(mmt.InputError, match=r"\[ERRORS\].*from stage 4"):
            chain(scene.ci, scene.mi, classing, method=method, errors="class_errors.tif")


def test_a_published_method_names_the_layers_that_features_hide_from_it(scene):
    noise, log = write("noise.tif", np.random.default_rng(0).random((96, 112))), Log()
    fuse([scene.ci, noise], scene.mi, method="soft", class_type="features", feedback=log)
    assert "leaves out these layers: noise" in log.warnings


def gappy(scene):
    fine, coarse = np.where(cloud_over(), np.nan, scene.fine), scene.coarse.copy()
    coarse[:, 15:18, 3:9] = np.nan
    return write("ci.tif", fine), write("mi.tif", coarse, north_up(120, LEFT + 17, TOP - 41))


def sinusoidal(scene):
    crs = "+proj=sinu +R=6371007.181 +units=m"
    gdal.Warp("mi.tif", scene.mi, dstSRS=crs, xRes=120, yRes=120, dstNodata=np.nan)
    return scene.ci, "mi.tif"


def bundle(scene):
    return with_rpc("pan.tif", scene.fine), with_rpc("ms.tif", scene.coarse[:, 2:], 8, 4)


def rpcs_over_a_map(scene):
    degrees = (10 - 0.0214, 0.0214 / 14, 0, 45.013, 0, -0.013 / 12)
    return with_rpc("pan.tif", scene.fine), write("mi.tif", scene.coarse, degrees, "EPSG:4326")


def plain_pictures(scene):
    return write("ci.tif", scene.fine, None), write("mi.tif", scene.coarse, None)


@pytest.mark.parametrize("method", ["adaptive", "constrained"])
@pytest.mark.parametrize("pair", [gappy, sinusoidal, bundle, rpcs_over_a_map, plain_pictures])
def test_the_chain_equals_fuse_on_every_geometry(scene, pair, method):
    ci, mi = pair(scene)
    chain(ci, mi, {"mi": mi, "classes": 6}, method=method)
    assert_equals_fuse(ci, mi, method=method, class_type="hard", classes=6)
    chained, fused = gdal.Open("out.tif"), gdal.Open("fused.tif")
    assert chained.GetGeoTransform() == fused.GetGeoTransform()
    assert chained.GetMetadata("RPC") == fused.GetMetadata("RPC")


def test_the_chain_equals_fuse_under_a_mask(scene):
    mi = write("mi.tif", 0.01 * (scene.coarse - 285), north_up(120, LEFT + 17, TOP - 41))
    mask = write("mask.tif", cloud_over(), dtype=np.uint8)
    chain(scene.ci, mi, {"mask": mask, "mi": mi})
    assert_equals_fuse(scene.ci, mi, class_type="hard", mask=mask)


@pytest.mark.parametrize("pair", [bundle, rpcs_over_a_map])
def test_classes_with_rpcs_serve_either_kind_of_coarse_image(scene, pair):
    ci, mi = pair(scene)
    chain(ci, mi)
    result, expected = read("out.tif"), fuse(ci, mi, class_type="hard")
    both = np.isfinite(result + expected)
    assert both.mean() > 0.85 and np.median(np.abs(result - expected)[both]) < 0.7


def test_a_map_with_the_same_shares_in_other_places_is_refused(scene):
    cover = np.digitize(scene.truth, [293, 301, 308]) + 1
    chain_from(write("cover.tif", cover, dtype=np.uint8), scene.mi)
    with pytest.raises(mmt.InputError, match="other classes"):
        mmt.reconstruct(
            write("moved.tif", np.roll(cover, 1), dtype=np.uint8), "signals.tif", "o.tif"
        )


def test_a_mask_in_stage_2_hides_its_fine_pixels_too(scene):
    cover, specks = np.digitize(scene.truth[0], [293, 301, 308]) + 1, np.zeros((96, 112))
    specks[7::20, 5::24] = 1
    coarse = degrade(scene.truth, 8)
    files = write("cover.tif", cover, dtype=np.uint8), write("mi.tif", coarse, 240)
    mmt.contributions(*files, "shares.tif", mask=write("mask.tif", specks))
    mmt.unmix("shares.tif", files[1], "signals.tif")
    mmt.reconstruct(files[0], "signals.tif", "out.tif")
    assert (np.isnan(read("out.tif")[0]) == specks).all()
    signals = mmt.stages.unmix(mmt.stages.contributions(cover, coarse, mask=specks), coarse)
    assert_same(mmt.stages.reconstruct(cover, signals).values, read("out.tif"))
