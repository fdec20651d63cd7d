"""Fill is found from the data, and what a file declares is honoured."""

from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import Log, assert_same, fuse, read, write
from mmt_fusion.mmt_plugin.core.window import Window
from mmt_fusion.mmt_plugin.files.raster.source import open_source
from mmt_fusion.mmt_plugin.image.sample import spread_windows
from mmt_fusion.mmt_plugin.image.scope import tile_scope
from osgeo import gdal
from scipy.ndimage import gaussian_filter


def read_as(path):
    """The physical values and the bands, as every algorithm gets them."""
    with tile_scope():
        image = open_source(mmt.Layer(str(path)), Log()).image()
        return image.read(image.grid.window), image.bands


def declaring(band=(), dataset=()):
    def edit(opened):
        opened.SetMetadata(dict(dataset))
        opened.GetRasterBand(1).SetMetadata(dict(band))

    return edit


@pytest.mark.parametrize("seed", range(12))
def test_any_fill_in_any_shape(scene, seed):
    rng = np.random.default_rng(seed)
    coarse = np.concatenate([scene.coarse, scene.coarse + 2]) - rng.choice([0, 273.15])
    rows, columns = np.indices(coarse.shape[1:])
    shapes = (
        rows + rng.uniform(0.1, 2) * columns < rng.uniform(5, 20),
        np.hypot(rows - 12, columns - 14) < rng.uniform(2, 7),
        gaussian_filter(rng.normal(size=rows.shape), 2) > 0.1,
    )
    coarse[rng.integers(2) :, shapes[seed % 3]] = np.nan
    fill = rng.choice([-80, -273.15, -1e4, 32000, 999.9, -rng.uniform(100, 1e5)])
    expected = fuse(scene.ci, write("gaps.tif", coarse, 120))
    assert_same(fuse(scene.ci, write("mi.tif", np.nan_to_num(coarse, nan=fill), 120)), expected)


def test_one_layers_collar_leaves_anothers_true_zeros(scene):
    cover, collared = np.maximum(scene.fine[3] - 70, 0), scene.fine[:3].copy() + 100
    collared[:, :6] = 0
    fused = fuse([write("a.tif", collared), write("cover.tif", cover)], scene.mi)
    assert (cover == 0).mean() > 0.3 and (np.isnan(fused[0]) == (collared[0] == 0)).all()


def test_a_saturated_fire_and_a_ratio_of_zero_are_no_fill(scene):
    rows, columns = np.indices(scene.coarse.shape[1:])
    fire = np.minimum(scene.coarse + 400 * np.exp(-((rows - 9) ** 2 + (columns - 9) ** 2) / 4), 367)
    index = np.round(gaussian_filter(scene.fine[3] - 70, 3) / 4) / 13
    assert np.isfinite(fuse(write("index.tif", index), write("fire.tif", fire, 120))).all()


NAN = np.nan


@pytest.mark.parametrize(
    "band, dataset, expected",
    [
        ({"valid_range": "{0,100}"}, {}, [NAN, 0, 100, NAN]),
        ({"valid_min": "1"}, {}, [NAN, NAN, 100, 250]),
        ({"_FillValue": "-1", "missing_value": "{250,100}"}, {}, [NAN, 0, NAN, NAN]),
        ({}, {"scale_factor": "0.02", "add_offset": "1"}, [0.98, 1, 3, 6]),
        ({"scale_factor": "0.1", "valid_range": "0.5, 20.5"}, {}, [NAN, NAN, 10, NAN]),
        ({}, {"scale_factor": "10000", "HDFEOSVersion": "2"}, [-1e-4, 0, 0.01, 0.025]),
        ({}, {"scale_factor": "100"}, [-100, 0, 1e4, 2.5e4]),
        ({}, {"NODATA_VALUES": "100"}, [-1, 0, NAN, 250]),
    ],
)
def test_declared_values(band, dataset, expected):
    path = write("a.tif", [[-1, 0, 100, 250]], dtype=np.int16, edit=declaring(band, dataset))
    assert_same(read_as(path)[0][0, 0], expected, 1e-5)


def test_attributes_left_behind_by_unpacking_are_not_applied_again():
    stale = {"scale_factor": "0.02", "valid_range": "7500, 65535", "units": "K"}
    values, (band,) = read_as(write("a.tif", [[284.6, 290]], edit=declaring(dataset=stale)))
    assert_same(values[0, 0], [284.6, 290])
    assert band.unit == "K"


def test_the_sentinel_2_drivers_wavelengths():
    described = {"WAVELENGTH": "665", "BANDWIDTH": "30", "WAVELENGTH_UNIT": "nm"}
    (band,) = read_as(write("a.tif", [[1, 2]], edit=declaring(described)))[1]
    assert (band.wavelength, band.fwhm) == (665, 30)


@pytest.mark.parametrize(
    "units, centre, width",
    [("Micrometers", 1e6, 2e4), ("Wavenumber", 1e4, 200), ("Index", None, None), ("nm", 1e3, 20)],
)
def test_an_envi_header(units, centre, width):
    gdal.Translate("a.dat", write("a.tif", np.full((2, 2, 2), 2500)), format="ENVI")
    Path("a.dat.aux.xml").unlink(missing_ok=True)
    with open("a.hdr", "a") as header:
        header.write("wavelength = {1000, 1100}\nfwhm = {20, 30}\nbbl = {1, 0}\n")
        header.write(f"wavelength units = {units}\nreflectance scale factor = 10000\n")
    values, described = read_as("a.dat")
    assert (values[0] == 0.25).all() and np.isnan(values[1]).all()
    assert (described[0].wavelength, described[0].fwhm) == (centre, width)


@pytest.mark.parametrize(
    "unit, value",
    [("degC", 9.85), ("degrees_Celsius", 9.85), ("°C", 9.85), ("Kelvin", 283), ("deg F", 49.73)],
)
def test_emissivity_takes_any_unit_of_temperature(unit, value):
    def with_unit(dataset):
        for number in (1, 2):
            dataset.GetRasterBand(number).SetUnitType(unit)

    image = write(
        "a.tif", np.full((2, 4, 4), value), wavelengths=[(9000, 300), (11000, 500)], edit=with_unit
    )
    mmt.emissivity(image, "out.tif", temperature="kelvin.tif", reference_emissivity=1)
    assert_same(read("kelvin.tif"), 283, 0.01)


def test_a_librarys_band_numbers_may_skip(scene):
    results = []
    for numbers in ((1, 2, 3, 4, 5, 6), (1, 2, 3, 4, 5, 7)):
        rows = zip(numbers, scene.fine[:, 0, 0], scene.fine[:, 50, 60])
        Path("library.csv").write_text(
            "band,a,b\n" + "".join("{},{},{}\n".format(*row) for row in rows)
        )
        results.append(read(mmt.fractions(scene.ci, "out.tif", library="library.csv")["OUTPUT"]))
    assert_same(*results)


def test_a_sample_of_a_huge_scene_lists_few_windows():
    assert len(spread_windows(Window(0, 200_000, 0, 200_000), 24, 16, 0)) <= 1 << 17
