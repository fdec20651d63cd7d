"""`fuse_arrays`, against `fuse` on the same pixels."""

import re
import subprocess
import sys

import mmt_fusion as mmt
import numpy as np
import pytest
import xarray as xr
from helpers import (
    CRS,
    LEFT,
    TOP,
    Log,
    assert_same,
    degrade,
    fuse,
    north_up,
    read,
    reference,
    write,
)
from qgis_runner import ROOT


def labelled(values, pixel, left=LEFT, top=TOP, crs=CRS, **attrs):
    height, width = values.shape[1:]
    coords = {
        "band": np.arange(len(values)) + 1,
        "y": top - pixel * (np.arange(height) + 0.5),
        "x": left + pixel * (np.arange(width) + 0.5),
        "spatial_ref": ((), 0, {"crs_wkt": reference(crs).ExportToWkt(), "pixel": pixel}),
    }
    return xr.DataArray(values, coords, ("band", "y", "x"), "heat", attrs)


@pytest.mark.parametrize("method", ["adaptive", "constrained"])
def test_it_equals_fuse(scene, method):
    result = mmt.fuse_arrays(scene.fine, scene.coarse, method=method, uncertainty=True)
    found = mmt.fuse(scene.ci, scene.mi, "out.tif", method=method, uncertainty="errors.tif")
    assert_same(result.values, read("out.tif"), 1e-4)
    assert_same(result.uncertainty, read("errors.tif"), 1e-4)
    assert result.found["psf_width"] == found["FOUND_PSF_WIDTH"]
    assert result.found["shift"] == (found["SHIFT_EAST"], found["SHIFT_NORTH"])


def test_one_band_stays_flat_and_says_what_was_found(scene):
    result = mmt.fuse_arrays(scene.fine.astype(np.uint8), scene.coarse[0], threads=1, tile_size=32)
    assert_same(result.values, scene.fused[0])
    assert result.uncertainty is None and result.values.dtype == np.float32
    assert 0.8 < result.found["gain"] <= 1 and 0 < result.found["noise"][0] < 0.2


def test_ratio_and_offset(scene):
    coarse = degrade(scene.truth[:, :-6, :-9], 3.5, 0.45, (2.5, 5))
    expected = fuse(scene.ci, write("mi.tif", coarse, north_up(105, LEFT + 150, TOP - 75)))
    log = Log()
    result = mmt.fuse_arrays(scene.fine, coarse, ratio=3.5, offset=(2.5, 5), feedback=log)
    assert_same(result.values, expected)
    assert "lie on each other" in log.warnings
    placed = labelled(coarse, 105, LEFT + 150, TOP - 75)
    assert_same(mmt.fuse_arrays(labelled(scene.fine, 30), placed).values, expected)


def test_every_form_of_no_data(scene):
    fine, coarse = scene.fine.copy(), scene.coarse.copy()
    fine[:, :20, :9] = coarse[:, 5:8, 9:12] = np.nan
    expected = fuse(write("ci.tif", fine), write("mi.tif", coarse, 120))
    hidden = np.ma.array(np.nan_to_num(fine).astype(int), mask=np.isnan(fine))
    for ci, mi, options in (
        (hidden, np.nan_to_num(coarse, nan=-3.4e38), {}),
        (np.nan_to_num(fine), np.nan_to_num(coarse, nan=np.inf), {}),
        (fine, np.nan_to_num(coarse, nan=-7), {"nodata": -7}),
    ):
        before = np.array(mi)
        assert_same(mmt.fuse_arrays(ci, mi, **options).values, expected)
        assert (mi == before).all()


def test_a_mask_hides_both_images(scene):
    mask = np.zeros(scene.fine.shape[1:], bool)
    mask[10:31, 40:70] = True
    expected = fuse(scene.ci, scene.mi, mask=write("mask.tif", mask))
    assert_same(mmt.fuse_arrays(scene.fine, scene.coarse, mask=mask).values, expected)
    ci, mi = labelled(scene.fine, 30)[:, ::-1], labelled(scene.coarse, 120)
    assert_same(mmt.fuse_arrays(ci, mi, mask=mask[::-1]).values[:, ::-1], expected)


def test_an_mi_enlarged_by_nearest_neighbour(scene):
    enlarged = np.kron(scene.coarse, np.ones((4, 4)))
    assert_same(mmt.fuse_arrays(scene.fine, enlarged).values, scene.fused)


def test_a_data_array_has_the_cis_coordinates_and_the_mis_attributes(scene):
    ci = (
        labelled(scene.fine, 30, units="1")
        .isel(y=slice(None, None, -1))
        .transpose("y", "x", "band")
    )
    packed = np.round(np.concatenate([scene.coarse * 0, scene.coarse]) * 64).astype(np.uint16)
    mi = labelled(packed, 120, units="K", scale_factor=1 / 64, _FillValue=0)
    result = mmt.fuse_arrays(ci, mi.rename(x="lon", y="lat"), mi_bands=2, uncertainty=True)
    for found in (result.values, result.uncertainty):
        assert (found.dims, found.name, found.attrs) == (("band", "y", "x"), "heat", {"units": "K"})
        assert found.x.equals(ci.x) and found.y.equals(ci.y) and found.band.values.tolist() == [2]
        assert found.spatial_ref.attrs["pixel"] == 30
    assert_same(result.values[:, ::-1], scene.fused)
    assert mmt.fuse_arrays(ci, mi[1]).values.dims == ("y", "x")


def last(values):
    return np.moveaxis(values, 0, -1)


@pytest.mark.parametrize(
    "change, options, message",
    [
        (lambda ci, mi: (last(ci), mi), {}, "bands come last"),
        (lambda ci, mi: (last(ci), mi[0]), {"ratio": 4}, "bands come last"),
        (lambda ci, mi: (ci, last(mi)), {}, "bands come last"),
        (lambda ci, mi: (last(ci), last(np.repeat(mi, 200, 0))), {}, "bands come last"),
        (lambda ci, mi: (ci, mi[:, :12]), {}, "cannot cover the same ground"),
        (lambda ci, mi: (mi, ci), {}, "seem swapped"),
        (lambda ci, mi: (ci, ci[0]), {}, "true pixel size"),
        (lambda ci, mi: (ci, mi[0, 0]), {}, "has the shape"),
        (lambda ci, mi: (ci * 1j, mi), {}, "real numbers"),
        (lambda ci, mi: ("ci.tif", mi), {}, "is a path"),
        (lambda ci, mi: (ci, mi * np.nan), {}, "no valid pixels"),
        (lambda ci, mi: (ci, mi), {"ratio": 4, "offset": (500, 0)}, "too few"),
        (lambda ci, mi: (ci, mi), {"ratio": "four"}, "must be a number"),
        (lambda ci, mi: (ci, mi), {"ratio": -4}, "must be positive"),
        (lambda ci, mi: (ci, mi), {"offset": (1, 0)}, "give the ratio"),
        (lambda ci, mi: (ci, mi), {"windows": 5}, "no option WINDOWS"),
        (lambda ci, mi: (ci, mi), {"mi_bands": 2}, "from 1 to 1"),
        (lambda ci, mi: (ci, mi), {"mask": np.zeros((3, 3))}, "each pixel"),
        (lambda ci, mi: (ci, mi), {"report": "r.html"}, "no option REPORT: it names a file"),
        (lambda ci, mi: (labelled(ci, 30), mi), {}, "Only one"),
        (lambda ci, mi: (labelled(ci, 30), labelled(mi, 120)), {"ratio": 4}, "Leave both out"),
        (lambda ci, mi: (labelled(ci, 30), labelled(mi, 120).to_dataset()), {}, "Dataset"),
        (lambda ci, mi: (labelled(ci, 30), labelled(mi, 120).drop_isel(x=5)), {}, "evenly"),
        (lambda ci, mi: (labelled(ci, 30), labelled(mi, 120, crs="EPSG:32634")), {}, "Reproject"),
    ],
)
def test_what_does_not_fit_is_refused(scene, change, options, message):
    with pytest.raises(mmt.InputError, match=message):
        mmt.fuse_arrays(*change(scene.fine, scene.coarse), **options)


def test_the_readme_example_runs_without_gdal_and_files_say_how_to_get_it(python_environment):
    example = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)[1]
    script = f"import sys\nsys.modules['osgeo'] = sys.modules['qgis'] = None\n{example}"
    script += "assert np.abs(result.values - truth).mean() < 0.05 * truth.std()\nprint('fused')\n"
    script += "mmt_fusion.fuse('a.tif', 'b.tif', 'c.tif')"
    done = subprocess.run(
        [sys.executable, "-c", script], env=python_environment, capture_output=True, text=True
    )
    assert done.stdout.endswith("fused\n")
    assert "conda install -c conda-forge gdal" in done.stderr.splitlines()[-1]
