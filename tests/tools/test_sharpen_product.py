"""From a download to a sharp image."""

from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import product_layouts as products
import pytest
from helpers import (
    CRS,
    LEFT,
    TOP,
    Log,
    assert_same,
    bands,
    cubic,
    degrade,
    read,
    rmse,
    write,
    write_boxes,
)
from osgeo import gdal
from qgis_runner import qgis_process


@pytest.fixture
def landsat(scene):
    """The scene as a Level-2 download in a folder."""
    products.landsat9_level2()
    write("LC09_SR_B4.TIF", (scene.fine[3] / 250 + 0.2) / 2.75e-5, dtype=np.uint16)
    write("LC09_ST_B10.TIF", (cubic(scene.mi, scene.ci) - 149) / 0.00341802, dtype=np.uint16)
    write("LC09_QA_PIXEL.TIF", np.full(scene.fine.shape[1:], 21824), dtype=np.uint16)
    Path("scene").mkdir()
    for file in Path().glob("LC09*"):
        file.rename("scene" / file)
    return "scene"


def modis(scene, day="2024010"):
    return write(f"MOD11A1.061_LST_Day_1km_doy{day}_aid0001.tif", scene.coarse, 120)


def test_it_equals_import_and_fuse(landsat):
    log = Log()
    found = mmt.sharpenproduct(landsat, "sharp.tif", report="report.html", feedback=log)
    mmt.importproduct(landsat, "ci.tif", output_mi="mi.tif")
    assert_same(read("sharp.tif"), read(mmt.fuse("ci.tif", "mi.tif", "fused.tif")["OUTPUT"]))
    assert found["TITLE"] == "Landsat 9 OLI/TIRS, Level 2, 2024-01-10: surface temperature, 30 m"
    assert "TASK=thermal" in log.text
    assert bands("sharp.tif")[0][1] == "K" and Path("report.html").exists()
    assert not list(Path().glob(".*"))


def test_a_folder_in_qgis_process(landsat, profile):
    given = [f"PRODUCT={Path(landsat).resolve()}", f"OUTPUT={Path('o.tif').resolve()}"]
    done = qgis_process(["run", "mmt:sharpenproduct", "--", *given], profile)
    assert done.returncode == 0, done.stderr
    assert 280 < read("o.tif").mean() < 320


def test_an_extent(landsat):
    mmt.sharpenproduct(landsat, "sharp.tif", extent=f"{LEFT},{LEFT + 2400},{TOP - 2100},{TOP}")
    assert read("sharp.tif").shape == (1, 70, 80)


@pytest.mark.parametrize("day, warns", [("2024012", False), ("2024200", True)])
def test_a_second_product_and_its_date(scene, landsat, day, warns):
    log = Log()
    mmt.sharpenproduct(modis(scene, day), "sharp.tif", fine_product=landsat, feedback=log)
    assert rmse(read("sharp.tif"), scene.truth) < scene.cubic_error
    assert ("days apart" in log.warnings) == warns


def test_any_raster_can_be_the_fine_image(scene):
    mmt.sharpenproduct(modis(scene), "sharp.tif", fine_product=scene.ci)
    assert rmse(read("sharp.tif"), scene.truth) < 1.05 * rmse(scene.fused, scene.truth)


def test_what_a_product_cannot_do(scene, landsat):
    with pytest.raises(mmt.InputError, match="FINE_PRODUCT.*no fine bands"):
        mmt.sharpenproduct(modis(scene), "sharp.tif")
    with pytest.raises(mmt.InputError, match="TASK.*choose thermal"):
        mmt.sharpenproduct(landsat, "sharp.tif", task="reflective")


def test_landsat_8_in_kelvin_or_at_15_m(small_landsat_8):
    folder, log = small_landsat_8, Log()
    mmt.sharpenproduct(folder, "kelvin.tif", feedback=log)
    assert 280 < np.nanmedian(read("kelvin.tif")) < 310
    assert gdal.Open("kelvin.tif").GetGeoTransform()[1] == 30 and "reflective" in log.text
    mmt.sharpenproduct(folder, "pan.tif", task="reflective")
    assert gdal.Open("pan.tif").GetGeoTransform()[1] == 15
    assert {unit for _, unit, _ in bands("pan.tif")} == {"reflectance"}


def test_sentinel_2_gives_all_its_bands(data):
    mmt.sharpenproduct(data / "products/sentinel2-cogs", "all.tif")
    names = [name for name, _, _ in bands("all.tif")]
    assert len(names) == 12 and read("all.tif").shape[1:] == (360, 360)
    assert read("all.tif")[names.index("B04"), 208, 230] == pytest.approx(0.3576)


@pytest.mark.parametrize("way", ["download", "layers", "import"])
def test_a_buffer_grows_round_clouds_but_not_round_fill(scene, landsat, way):
    flags = np.full(scene.fine.shape[1:], 21824)
    flags[40, 50], flags[:, :2] = 22280, 1
    write("scene/LC09_QA_PIXEL.TIF", flags, dtype=np.uint16)
    options = {"cloud_buffer": 290, "tile_size": 48}
    if way == "download":
        mmt.sharpenproduct(landsat, "out.tif", **options)
    elif way == "layers":
        fine = ["scene/LC09_SR_B4.TIF", "scene/LC09_QA_PIXEL.TIF"]
        mmt.fuse(fine, scene.mi, "out.tif", **options)
    else:
        mmt.importproduct(landsat, "out.tif", **options)
    hidden, distance = np.isnan(read("out.tif")[0]), np.hypot(*np.ogrid[-40:56, -50:62])
    # The coarse pixels that the buffer reaches into go with it.
    slack = 5 if way == "download" else 0
    assert hidden[distance <= 10].all()
    assert not hidden[:, 2 + slack :][distance[:, 2 + slack :] > 10 + slack].any()


def test_the_standard_error_includes_landsats_own(scene, landsat):
    mmt.sharpenproduct(landsat, "out.tif", uncertainty="ours.tif")
    stated, log = np.full(scene.fine.shape[1:], 150), Log()
    stated[:40], stated[:5] = 300, -9999
    write("scene/LC09_ST_QA.TIF", stated, dtype=np.int16)
    mmt.sharpenproduct(landsat, "out.tif", uncertainty="both.tif", feedback=log)
    assert_same(read("both.tif"), np.hypot(read("ours.tif"), stated.clip(0) / 100))
    assert "ST_QA" in log.text
    mmt.fuse(landsat, landsat, "out.tif", uncertainty="fused.tif")
    assert_same(read("fused.tif"), read("both.tif"))


@pytest.mark.parametrize("stored, dtype", [(1.2, np.float32), (30, np.uint8)])
def test_the_standard_error_includes_that_of_ecostress(scene, stored, dtype):
    name = "ECOv002_L2T_LSTE_1_1_33TUM_20240110T101010_0712_01_{}.tif".format
    warm = write(name("LST"), scene.coarse, 120)
    mmt.sharpenproduct(warm, "out.tif", fine_product=scene.ci, uncertainty="ours.tif")
    write(name("LST_err"), np.full_like(scene.coarse, stored), 120, dtype=dtype)
    mmt.sharpenproduct(warm, "out.tif", fine_product=scene.ci, uncertainty="both.tif")
    assert_same(read("both.tif"), np.hypot(read("ours.tif"), 1.2))


def test_a_cascade_has_the_errors_of_its_levels(scene):
    middle = write("middle.tif", degrade(scene.fine[4], 2), 60)
    mmt.cascade(scene.ci, [scene.mi, middle], "out.tif", uncertainty="both.tif")
    mmt.fuse(scene.ci, middle, "first.tif", uncertainty="own.tif")
    assert_same(read("both.tif")[1:], read("own.tif"))
    assert 0.3 < rmse(read("out.tif")[:1], scene.truth) / rmse(read("both.tif")[0], 0) < 3


def test_layers_as_the_fine_image(scene):
    files = [write(f"band{i}.tif", band) for i, band in enumerate(scene.fine)]
    mmt.sharpenproduct(modis(scene), "layers.tif", fine_layers=files)
    mmt.sharpenproduct(modis(scene), "file.tif", fine_product=scene.ci)
    assert_same(read("layers.tif"), read("file.tif"))
    with pytest.raises(mmt.InputError, match="FINE_LAYERS.*not both"):
        mmt.sharpenproduct(modis(scene), "out.tif", fine_layers=files, fine_product=scene.ci)


@pytest.mark.parametrize("level", [1, 2])
def test_celsius(request, level):
    if level == 1:
        product = request.getfixturevalue("data") / "real/landsat5-flathead"
    else:
        product = request.getfixturevalue("landsat")
    mmt.sharpenproduct(product, "k.tif", output_coarse="coarse_k.tif")
    mmt.sharpenproduct(product, "c.tif", output_coarse="coarse_c.tif", celsius=True)
    for name in ("{}.tif", "coarse_{}.tif"):
        assert_same(read(name.format("c")), read(name.format("k")) - 273.15, 0.02)
        assert bands(name.format("c"))[0][1] == "°C"


@pytest.mark.parametrize("crs", [CRS, "EPSG:4326"])
def test_clipping_to_small_fields(landsat, crs):
    fields = write_boxes("f.gpkg", [("a", 10.3, 14.7, 20.3, 24.7), ("b", 60, 62, 70, 73)], crs)
    log, whole = Log(), read(mmt.sharpenproduct(landsat, "whole.tif")["OUTPUT"])
    extras = {"uncertainty": "errors.tif", "output_coarse": "coarse.tif", "report": "r.html"}
    mmt.sharpenproduct(landsat, "out.tif", clip=fields, feedback=log, **extras)
    left, _, _, top, _, _ = gdal.Open("out.tif").GetGeoTransform()
    found = read("out.tif")[0]
    rows, columns = np.nonzero(~np.isnan(found))
    assert (left, top, len(rows)) == (LEFT + 600, TOP - 300, 5 * 5 + 2 * 3)
    assert rmse(found[rows, columns], whole[0, rows + 10, columns + 20]) < 0.2
    assert (np.isnan(read("errors.tif")[0]) == np.isnan(found)).all()
    assert not np.isnan(read("coarse.tif")[0, rows, columns]).any() and not log.warnings


def test_polygons_that_cannot_clip(landsat):
    for boxes, problem in (([("far", 900, 910, 0, 9)], "lies outside"), ([], "holds no polygons")):
        with pytest.raises(mmt.InputError, match=f"CLIP.*{problem}"):
            mmt.sharpenproduct(landsat, "out.tif", clip=write_boxes(f"{len(boxes)}.gpkg", boxes))
    assert not Path("out.tif").exists()
