"""A layer of class codes is used as classes."""

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import Log, assert_same, degrade, fuse, rmse, write
from osgeo import gdal
from scipy.ndimage import gaussian_filter


def cover(codes, seed=0):
    fields = gaussian_filter(
        np.random.default_rng(seed).normal(size=(len(codes), 96, 112)), (0, 3, 3)
    )
    return np.array(codes)[fields.argmax(axis=0)], fields.argmax(axis=0)


def palette(dataset):
    table = gdal.ColorTable()
    table.SetColorEntry(1, (255, 0, 0))
    dataset.GetRasterBand(1).SetColorTable(table)


@pytest.mark.parametrize("method", ["adaptive", "constrained"])
def test_the_codes_themselves_do_not_matter(scene, method):
    warmth = np.array([0, 9, -6, 4, -9, 7, 2])[cover(range(7))[1]]
    mi, results = write("mi.tif", degrade(scene.truth + warmth, 4, 0.45), 120), []
    for codes in ([1, 2, 3, 4, 5, 6, 7], [10, 11, 12, 40, 41, 90, 250]):
        log = Log()
        layer = write("cover.tif", cover(codes)[0], dtype=np.uint8)
        results.append(fuse([scene.ci, layer], mi, method=method, feedback=log))
        assert "“cover” is used as 7 classes" in log.text
    assert_same(*results)
    as_number = fuse([scene.ci, layer], mi, method=method, detect_classes=False)
    if method == "adaptive":
        assert rmse(results[1], scene.truth + warmth) < 0.7 * rmse(as_number, scene.truth + warmth)


def test_a_coarser_map_is_never_interpolated(scene):
    coarse = cover([10, 50, 20, 80])[0][::2, ::2]
    layer = write("coarse.tif", coarse, 60, dtype=np.uint8)
    enlarged = write("fine.tif", np.kron(coarse, np.ones((2, 2))), dtype=np.uint8)
    mi = write("mi.tif", scene.coarse + degrade((coarse == 50) * 8.0, 2, 0.45), 120)
    assert_same(fuse([scene.ci, layer], mi), fuse([scene.ci, enlarged], mi))


def test_numbers_in_few_steps_stay_numbers_unless_marked_or_named(scene):
    steps = np.digitize(gaussian_filter(scene.fine[3], 2), np.linspace(20, 100, 15)) + 1

    def log_of(edit=None, **options):
        log = Log()
        layer = write("steps.tif", steps, dtype=np.uint8, edit=edit)
        fuse([scene.ci, layer], scene.mi, feedback=log, **options)
        return log.text

    assert "classes, not" not in log_of() + log_of(palette, detect_classes=False)
    for text in (log_of(palette), log_of(class_bands=7), log_of(class_bands=7, ci_bands="2,7")):
        assert "“steps” is used as" in text
    with pytest.raises(mmt.InputError, match="among the fine bands"):
        log_of(class_bands=9)
    with pytest.raises(mmt.InputError, match="whole numbers"):
        fuse(write("ci.tif", scene.fine / 7), scene.mi, class_bands=1)
