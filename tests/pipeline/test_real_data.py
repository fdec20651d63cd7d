"""Real imagery, where MMT_TEST_DATA has it."""

import csv
import json
from functools import cache

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import Log, cubic, fuse, matching, modis_and_aster, read, rmse
from osgeo import gdal
from scipy.ndimage import binary_erosion


def files(data, pattern, count):
    return matching(data / "real", pattern, count)


@cache
def by_default(case):
    """The result with no options, and the warnings."""
    log = Log()
    return fuse(case / "ci.tif", case / "mi.tif", feedback=log), log.warnings


def scores(data, fusion):
    with open(data / "peers.csv") as file:
        peers = list(csv.DictReader(file))
    for case in matching(data, "cases/*", 9):
        best = min(float(row["rmse"]) for row in peers if row["case"] == case.name)
        fused = fusion(case)
        assert np.isfinite(fused).all()
        yield rmse(fused, read(case / "truth.tif")) / best


def test_the_default_beats_every_peer(data):
    found = list(scores(data, lambda case: by_default(case)[0]))
    assert max(found) < 1
    assert np.exp(np.log(found).mean()) < 0.71


def test_the_published_method_scores_as_expected(data):
    def told(case):
        sigma = json.loads((case / "case.json").read_text())["psf"].get("sigma_in_mi_pixels")
        psf = {"psf": "gaussian" if sigma else "box", "psf_width": sigma and 2 * sigma}
        return fuse(case / "ci.tif", case / "mi.tif", method="constrained", **psf)

    assert np.exp(np.log(list(scores(data, told))).mean()) == pytest.approx(1.2, abs=0.05)


@pytest.mark.parametrize("method", ["adaptive", "constrained"])
@pytest.mark.parametrize(
    "folder, options", [("landsat5-flathead", {}), ("landsat7-stripes", {"mi_resolution": 60})]
)
def test_raw_landsat_has_no_fringe(data, folder, options, method):
    ci, mi = files(data, f"{folder}/*B[1-57].TIF", 6), files(data, f"{folder}/*B6*.TIF", 1)
    fused, thermal = fuse(ci, mi, method=method, **options)[0], read(mi[0])[0]
    valid = np.all([read(file)[0] > 0 for file in ci + mi], axis=0)
    assert (np.isfinite(fused) == valid).all()
    rim, change = valid & ~binary_erosion(valid, border_value=1), fused - thermal
    assert abs(change[rim].mean()) < 0.3
    assert change[rim].std() < 1.5 * change[valid].std()


@pytest.mark.parametrize("folder", ["landsat5-flathead", "landsat8-flathead"])
def test_import_then_fuse_gives_kelvin_at_30_m(data, folder):
    mmt.importproduct(files(data, f"{folder}/*MTL.txt", 1)[0], "ci.tif", output_mi="mi.tif")
    fused = fuse("ci.tif", "mi.tif")
    assert gdal.Open("fused.tif").GetGeoTransform()[1] == 30
    assert 230 < np.nanmin(fused) < np.nanmax(fused) < 325
    assert np.nanmean(fused) == pytest.approx(np.nanmean(read("mi.tif")), abs=0.05)


def test_oli_at_15_m_has_no_half_pixel_shift(small_landsat_8):
    mmt.importproduct(small_landsat_8, "oli.tif", output_pan="pan.tif")
    found = mmt.fuse("pan.tif", "oli.tif", "fused.tif", mi_bands="2,3")
    assert abs(found["SHIFT_EAST"]) + abs(found["SHIFT_NORTH"]) < 0.05
    assert gdal.Open("fused.tif").GetGeoTransform() == gdal.Open("pan.tif").GetGeoTransform()


def test_karoo_agrees_with_landsat_better_than_resampling(data):
    landsat, modis, sentinel = files(data, "karoo/*.tif", 3)
    fuse(sentinel, modis, mi_bands="1-7")
    fused, plain, check = cubic("fused.tif", landsat), cubic(modis, landsat), read(landsat)
    for own, theirs in ((0, 3), (1, 4)):
        both = np.isfinite(fused[own] + plain[own]) & (check[theirs] > 0)
        assert both.sum() > 0.95 * (np.isfinite(plain[own]) & (check[theirs] > 0)).sum()
        ours, resampled = (
            np.corrcoef(image[own][both], check[theirs][both])[0, 1] for image in (fused, plain)
        )
        assert ours > resampled + 0.1


def test_kranj_asks_for_its_true_resolution(data):
    with pytest.raises(mmt.InputError, match="MI_RESOLUTION"):
        fuse(files(data, "kranj/landsat/*", 4)[0], files(data, "kranj/modis/*", 26)[0])


def test_enmap_keeps_its_empty_bands_in_place(data):
    (cube,) = files(data, "enmap/*.tif", 1)
    gdal.Warp("mi.tif", str(cube), xRes=60, yRes=60, resampleAlg="average")
    fused, truth = fuse(cube, "mi.tif", ci_bands="10,30,45,70,150"), read(cube)
    truth = np.where(truth == -32768, np.nan, truth / 1e4)
    assert (np.isnan(fused) == np.isnan(truth)).all()
    known = np.isfinite(truth)
    assert rmse(fused, truth, known) < 0.5 * rmse(cubic("mi.tif", cube) / 1e4, truth, known)


def test_real_modis_comes_closer_to_aster_than_cubic_resampling(data):
    for scene in matching(data, "modis-aster/*/truth.tif", 42)[1::8]:
        ci, mi, truth, known = modis_and_aster(scene)
        assert (fuse(ci, mi) - truth)[known].std() < 0.9 * (cubic(mi, ci) - truth)[known].std()


def test_clean_pairs_get_no_warning(data):
    for truth in matching(data, "*cases/*/truth.tif", 9 + 6):
        assert by_default(truth.parent)[1] == "", truth
