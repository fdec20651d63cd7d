import json

import mmt_fusion as mmt
import numpy as np
import plain_unmixing
import pytest
from helpers import (
    LEFT,
    TOP,
    Log,
    assert_same,
    bands,
    degrade,
    fuse,
    north_up,
    psf_matrix,
    read,
    rmse,
    write,
)
from osgeo import gdal

CLASS_TYPES = {
    "adaptive": {"class_type": "features"},
    "soft": {"class_type": "memberships", "classifier": "som"},
    "weighted": {"class_type": "memberships", "classifier": "fuzzy"},
}
METHODS = ["adaptive", "constrained", "unconstrained", "median", "soft", "weighted", "nonnegative"]


def chain(ci, mi, method="constrained", sensor=None, **unmixing):
    mmt.classify(ci, "classes.tif", mi=mi, **CLASS_TYPES.get(method, {}))
    mmt.contributions("classes.tif", mi, "shares.tif", **(sensor or {}))
    mmt.unmix("shares.tif", mi, "signals.tif", method=method, **unmixing)
    return read(mmt.reconstruct("classes.tif", "signals.tif", "chained.tif")["OUTPUT"])


@pytest.mark.parametrize("method", METHODS)
def test_the_stages_equal_fuse(scene, method):
    assert_same(chain(scene.ci, scene.mi, method), fuse(scene.ci, scene.mi, method=method))


@pytest.mark.parametrize("method", ["constrained", "unconstrained", "median"])
def test_fuse_equals_equations_1_to_4(scene, method):
    labels = read(mmt.classify(scene.ci, "classes.tif")["OUTPUT"])[0].astype(int) - 1
    contributions = degrade((labels == np.arange(16)[:, None, None]) * 1.0, 4)
    expected = plain_unmixing.reconstruct(
        labels, plain_unmixing.unmix(contributions, scene.coarse, method), 4
    )
    assert_same(fuse(scene.ci, scene.mi, method=method, psf="box"), expected, 1e-4)


@pytest.mark.parametrize("method", ["constrained", "unconstrained"])
@pytest.mark.parametrize("sigma", [0, 0.5])
def test_pure_class_signals_are_recovered(method, sigma):
    labels = np.kron(np.random.default_rng(0).integers(0, 4, (20, 20)), np.ones((3, 3), int))
    truth = np.array([280.0, 290, 305, 320])[labels][None]
    ci, mi = (
        write("ci.tif", np.array([[1, 5, 9, 2], [7, 1, 4, 3]])[:, labels]),
        write("mi.tif", degrade(truth, 4, sigma), 120),
    )
    psf = {"psf": "gaussian", "psf_width": 2 * sigma} if sigma else {"psf": "box"}
    assert_same(
        fuse(ci, mi, method=method, alpha=0, classes=4, **psf), truth, 0.1 if sigma else 1e-3
    )


def test_constrained_with_a_box_averages_back_to_the_mi(scene):
    fused = fuse(scene.ci, scene.mi, method="constrained", psf="box")
    assert np.abs(degrade(fused, 4) - scene.coarse).max() < 1e-4 * np.ptp(scene.coarse)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("memory", [1, 768])
def test_tiles_and_threads_leave_no_trace(scene, method, memory):
    fine, coarse = scene.fine.copy(), scene.coarse.copy()
    fine[:, 30:41, 20:70] = coarse[:, 15:18, 3:9] = np.nan
    ci, mi = write("ci.tif", fine), write("mi.tif", coarse, north_up(120, LEFT + 17, TOP - 41))
    options = {"method": method, "clean": True, "balance": "exact" if memory == 1 else "auto"}
    whole = fuse(ci, mi, threads=1, **options)
    assert_same(fuse(ci, mi, threads=3, tile_size=40, memory=memory, **options), whole)


@pytest.mark.parametrize("sigma", [0, 0.5])
def test_contributions_of_a_land_cover_map_at_any_ratio_and_offset(sigma):
    codes = np.array([-7, 111, 312, 2**24 + 1])
    cover = codes[np.random.default_rng(0).integers(0, 4, (50, 60))]
    mi = write(
        "mi.tif", np.random.default_rng(1).random((14, 17)), north_up(100, LEFT + 20, TOP - 45)
    )
    psf = {"psf": "gaussian", "psf_width": 1} if sigma else {"psf": "box"}
    mmt.contributions(write("cover.tif", cover, dtype=np.int32), mi, "shares.tif", **psf)
    down, across = psf_matrix(50, 14, 10 / 3, sigma, 1.5), psf_matrix(60, 17, 10 / 3, sigma, 2 / 3)
    assert_same(
        read("shares.tif"),
        down @ (cover == codes[:, None, None]) @ across.T,
        1e-3 if sigma else 1e-6,
    )
    assert [name for name, *_ in bands("shares.tif")] == [f"class {code}" for code in codes]
    mmt.unmix("shares.tif", mi, "signals.tif")
    assert np.isfinite(
        read(mmt.reconstruct("cover.tif", "signals.tif", "out.tif")["OUTPUT"])[:, 2:48, 1:57]
    ).all()


@pytest.mark.parametrize("method", ["adaptive", "constrained"])
def test_each_band_can_have_its_own_psf_width(scene, method):
    sharp, blurred = (degrade(scene.truth, 4, sigma) for sigma in (0.35, 0.7))
    mi = write("mi.tif", np.concatenate([sharp, blurred, sharp]), 120)
    sensor = {"psf": "gaussian", "psf_width": "0.7,1.4,0.7"}
    fused = fuse(scene.ci, mi, method=method, **sensor)
    assert_same(chain(scene.ci, mi, method, sensor), fused)
    assert_same(fused[0], fused[2])
    assert_same(
        fused[1:2],
        fuse(
            scene.ci, write("one.tif", blurred, 120), method=method, psf="gaussian", psf_width=1.4
        ),
    )


@pytest.mark.fresh_fits
def test_classes_are_seeded_and_have_a_colour_table(scene):
    first, again, other = (
        read(mmt.classify(scene.ci, "c.tif", classes=7, seed=seed)["OUTPUT"]) for seed in (1, 1, 2)
    )
    assert (first == again).all() and (first != other).any()
    assert np.unique(first).tolist() == list(range(1, 8))
    dataset = gdal.Open("c.tif")
    palette = dataset.GetRasterBand(1).GetColorTable()
    assert len({palette.GetColorEntry(code) for code in range(1, 8)}) == 7


def test_the_output_describes_itself(scene):
    def label(dataset):
        dataset.GetRasterBand(1).SetDescription("TIR <1>")
        dataset.GetRasterBand(1).SetUnitType("K")

    log = Log()
    fuse(
        scene.ci,
        write("mi.tif", scene.coarse, 120, wavelengths=[(11450, 2100)], edit=label),
        window=7,
        feedback=log,
    )
    assert bands("fused.tif") == [
        ("TIR <1>", "K", {"wavelength": "11450", "fwhm": "2100", "wavelength_units": "Nanometers"})
    ]
    result, ci = gdal.Open("fused.tif"), gdal.Open(scene.ci)
    assert (result.GetGeoTransform(), result.GetProjection()) == (
        ci.GetGeoTransform(),
        ci.GetProjection(),
    )
    assert result.GetRasterBand(1).DataType == gdal.GDT_Float32
    assert result.GetRasterBand(1).GetBlockSize() == [112, 112]
    settings = json.loads(result.GetMetadataItem("MMT_SETTINGS"))
    assert (settings["WINDOW"], settings["METHOD"], settings["CI"]) == (7, "adaptive", ["ci.tif"])
    assert log.fractions == sorted(log.fractions) and log.fractions[-1] == 1


def test_tiles_without_data_are_stored_like_any_other(scene):
    ci = write("ci.tif", np.tile(scene.fine, (1, 5)))
    fused = fuse(ci, scene.mi, tile_size=256)
    assert np.isfinite(fused[..., :112]).all() and np.isnan(fused[..., 112:]).all()
    dataset = gdal.Open("fused.tif")
    band = dataset.GetRasterBand(1)
    assert np.isnan(band.GetNoDataValue()) and band.GetMetadataItem("BLOCK_OFFSET_2_0", "TIFF")


def test_unmix_needs_no_setting_repeated(scene):
    delivered = np.kron(scene.coarse, np.ones((4, 4))) + np.random.default_rng(0).normal(
        0, 0.01, (96, 112)
    )
    delivered[:, 40:50, 40:60] = -5
    mi, reading = write("mi.tif", delivered), {"mi_resolution": 120, "nodata": -5}
    mmt.classify(scene.ci, "classes.tif", mi=mi, **reading)
    mmt.contributions("classes.tif", mi, "shares.tif", **reading)
    mmt.unmix("shares.tif", mi, "signals.tif")
    mmt.reconstruct("classes.tif", "signals.tif", "out.tif")
    assert_same(read("out.tif"), fuse(scene.ci, mi, class_type="hard", **reading))
    assert (np.isnan(read("out.tif")) == (delivered == -5)).all()


def test_classes_whose_crs_has_been_reworded(scene):
    chain(scene.ci, scene.mi)
    gdal.Translate("reworded.vrt", "classes.tif", outputSRS="+proj=utm +zone=33 +datum=WGS84")
    assert gdal.Open("reworded.vrt").GetProjection() != gdal.Open(scene.ci).GetProjection()
    mmt.reconstruct("reworded.vrt", "signals.tif", "out.tif")
    assert_same(read("out.tif"), fuse(scene.ci, scene.mi, method="constrained"))


def test_stages_refuse_mismatched_inputs(scene):
    chain(scene.ci, scene.mi)
    mmt.classify(scene.ci, "other.tif", seed=5)
    gdal.Translate("clipped.tif", "shares.tif", srcWin=[1, 1, 20, 20])
    record = json.loads(gdal.Open("shares.tif").GetMetadataItem("MMT_STAGE"))
    gdal.Translate(
        "newer.tif",
        "shares.tif",
        metadataOptions=["MMT_STAGE=" + json.dumps({**record, "version": 99})],
    )
    moved = write("moved.tif", scene.coarse, north_up(120, LEFT + 60))
    for job, first, second, message in [
        (mmt.reconstruct, "other.tif", "signals.tif", "other classes"),
        (mmt.reconstruct, "classes.tif", "shares.tif", "output of mmt:contributions"),
        (mmt.unmix, "shares.tif", moved, "another coarse image"),
        (mmt.unmix, scene.mi, scene.mi, "does not describe itself"),
        (mmt.unmix, "clipped.tif", scene.mi, "clipped or warped"),
        (mmt.unmix, "newer.tif", scene.mi, "newer MMT Fusion"),
        (mmt.contributions, scene.ci, scene.mi, "not a map of classes"),
        (mmt.contributions, write("real.tif", scene.truth), scene.mi, "not whole numbers"),
    ]:
        with pytest.raises(mmt.InputError, match=message):
            job(first, second, "out.tif")


def test_the_low_pass_correction_restores_what_unconstrained_unmixing_averages_away(scene):
    plain, corrected = (
        rmse(
            degrade(
                fuse(scene.ci, scene.mi, method="unconstrained", psf="box", balance=balance), 4
            ),
            scene.coarse,
        )
        for balance in ("auto", "lowpass")
    )
    assert corrected < 0.05 * plain


def test_class_errors_can_be_stored_and_written(scene):
    chain(scene.ci, scene.mi, errors="errors.tif")
    assert len(read("errors.tif")) == 16 and np.nanmin(read("errors.tif")) >= 0
    chain(scene.ci, scene.mi, store_errors=True)
    assert_same(read("signals.tif")[16:32], read("errors.tif"))
