"""Every format and option gives back what was written, or is refused before the work."""

import os
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import LEFT, TOP, Log, assert_same, bands, fuse, fused_once, read, write
from mmt_fusion.mmt_plugin.files.formats import FORMATS
from osgeo import gdal

NAMES, UNITS = ["red, {near} edge", "<b>ñ</b> & co"], ["K", "W/m2"]


def described(dataset):
    for number, (name, unit) in enumerate(zip(NAMES, UNITS), 1):
        dataset.GetRasterBand(number).SetDescription(name)
        dataset.GetRasterBand(number).SetUnitType(unit)


def structure(path):
    return gdal.Open(path).GetMetadata("IMAGE_STRUCTURE")


@pytest.mark.parametrize("extension", FORMATS)
def test_a_format_keeps_the_bands(scene, extension):
    values = np.concatenate([scene.coarse, scene.coarse[:, ::-1] / 3])
    values[:, 3, 4] = np.nan
    mi = write("mi.tif", values, 120, wavelengths=[(10900, 590), (12000, 1010)], edit=described)
    expected = fused_once(scene.ci, mi)
    path = mmt.fuse(scene.ci, mi, f"o.{extension}")["OUTPUT"]
    assert_same(read(path), expected, 0)
    assert gdal.Open(path).GetGeoTransform() == pytest.approx(gdal.Open(scene.ci).GetGeoTransform())
    assert gdal.Open(path).GetSpatialRef().IsSame(gdal.Open(scene.ci).GetSpatialRef())
    names, units, metadata = zip(*bands(path))
    units = [m["units"] for m in metadata] if extension == "nc" else units
    assert (list(names), list(units)) == (NAMES, UNITS)
    assert [(float(m["wavelength"]), float(m["fwhm"])) for m in metadata] == [
        (10900, 590),
        (12000, 1010),
    ]
    assert not [file for file in Path().glob("o.*") if b"partial" in file.read_bytes()]
    if Path("o.hdr").exists():
        assert "fwhm = {590, 1010}" in Path("o.hdr").read_text()


@pytest.mark.parametrize("extension", ["nc", "dat", "img"])
@pytest.mark.parametrize("kind", ["hard", "features"])
def test_stages_chain_through_a_format(scene, extension, kind):
    classes, shares, signals = (f"{name}.{extension}" for name in ("c", "s", "g"))
    mmt.classify(scene.ci, classes, class_type=kind)
    mmt.contributions(classes, scene.mi, shares)
    mmt.unmix(shares, scene.mi, signals)
    mmt.reconstruct(classes, signals, "o.tif")
    assert_same(read("o.tif"), fuse(scene.ci, scene.mi, class_type=kind))
    dataset = gdal.Open(classes)
    if kind == "hard":
        assert dataset.GetRasterBand(1).GetColorTable().GetColorEntry(1)[:3] == (230, 57, 57)


@pytest.mark.parametrize("extension", ["nc", "dat", "img"])
@pytest.mark.parametrize("shear", [0, 3])
def test_a_rotated_grid_is_kept_or_refused_at_once(scene, extension, shear):
    turned = np.array([24, 18 + shear, 18, -24])
    ci, mi = (
        write(f"{n}.tif", values, (LEFT, *n * turned[:2], TOP, *n * turned[2:]))
        for n, values in ((1, scene.fine), (4, scene.coarse))
    )
    try:
        path = mmt.fuse(ci, mi, f"o.{extension}", feedback=(log := Log()))["OUTPUT"]
    except mmt.OutputError as error:
        assert "rotated" in str(error) and not log.fractions and extension != "img"
    else:
        assert gdal.Open(path).GetGeoTransform() == pytest.approx(gdal.Open(ci).GetGeoTransform())


def test_creation_options_and_cloud_optimised_files(scene):
    for options in ("COMPRESS=LZW|PREDICTOR=3", "compress=lzw PREDICTOR=3"):
        assert_same(fuse(scene.ci, scene.mi, creation_options=options), scene.fused, 0)
        assert structure("fused.tif")["COMPRESSION"] == "LZW"
    assert_same(fuse(scene.ci, scene.mi, cog=True), scene.fused, 0)
    assert (structure("fused.tif")["LAYOUT"], structure("fused.tif")["COMPRESSION"]) == (
        "COG",
        "DEFLATE",
    )
    mmt.classify(scene.ci, "c.tif", cog=True, creation_options="COMPRESS=LZW")
    assert structure("c.tif")["COMPRESSION"] == "LZW"
    assert sorted(os.listdir()) == ["c.tif", "fused.tif"]


@pytest.mark.parametrize(
    "name, options",
    [
        ("o.tif", {"creation_options": "COMPRES=LZW"}),
        ("o.tif", {"creation_options": "COMPRESS=SQUEEZE"}),
        ("o.tif", {"creation_options": "COMPRESS=JPEG"}),
        ("o.tif", {"creation_options": "LZW"}),
        ("o.nc", {"cog": True}),
    ],
)
def test_bad_options_are_refused_before_the_work(scene, name, options):
    with pytest.raises(mmt.OutputError, match=name):
        mmt.fuse(scene.ci, scene.mi, name, feedback=(log := Log()), **options)
    assert not log.fractions and not os.listdir()


@pytest.mark.parametrize("options", [{}, {"creation_options": "COMPRESS=DEFLATE"}])
def test_a_large_result_has_overviews_that_are_means(scene, options):
    coarse = np.tile(scene.coarse, (1, 19))
    coarse[:, :8, :128] = np.nan
    fused = fuse(
        write("ci.tif", np.tile(scene.fine, (1, 19))), write("mi.tif", coarse, 120), **options
    )
    dataset = gdal.Open("fused.tif")
    overview = dataset.GetRasterBand(1).GetOverview(0)
    assert_same(overview.ReadAsArray(), fused.reshape(24, 4, -1, 4).mean(axis=(1, 3)))
    assert np.isnan(overview.GetNoDataValue())


def test_overviews_of_classes_and_of_ragged_edges(scene):
    ci = write("ci.tif", np.tile(scene.fine, (1, 19))[:, :90, :2101])
    codes = read(mmt.classify(ci, "c.tif", tile_size=512)["OUTPUT"])[0]
    values = fuse(ci, write("mi.tif", np.tile(scene.coarse, (1, 19)), 120), tile_size=512)[0]
    classes, fused = gdal.Open("c.tif"), gdal.Open("fused.tif")
    assert_same(classes.GetRasterBand(1).GetOverview(1).ReadAsArray(), codes[::16, ::16], 0)
    assert_same(
        fused.GetRasterBand(1).GetOverview(2).ReadAsArray()[-1, -1], values[64:, 2048:].mean()
    )
