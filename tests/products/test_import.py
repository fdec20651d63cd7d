import shutil
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import product_layouts as products
import pytest
from helpers import LEFT, TOP, Log, bands, read
from osgeo import gdal


def imported(product, **options):
    mmt.importproduct(product, "ci.tif", output_mi="mi.tif", **options)
    return read("ci.tif"), read("mi.tif")


def only_values(image):
    return [np.unique(band[np.isfinite(band)]).item() for band in image]


def gaps(band):
    return [tuple(place) for place in np.argwhere(np.isnan(band)).tolist()]


def test_the_old_layout_uses_tabulated_constants():
    ci, mi = imported(products.landsat7_before_2012())
    assert only_values(ci) == pytest.approx([np.pi * 73.95 * 1.0167**2 / (1533 * 0.5)], rel=1e-4)
    assert only_values(mi) == pytest.approx([1282.71 / np.log(666.09 / 8.52 + 1)])
    assert gaps(ci[0]) == gaps(mi[0]) == [(0, 0)]


@pytest.mark.parametrize(
    "key, clear, cloudy, collection",
    [
        ("FILE_NAME_BAND_QUALITY", 20480, [53248, 28672, 1], None),
        ("FILE_NAME_BAND_QUALITY", 2720, [2800, 2976, 6816], "01"),
        ("FILE_NAME_QUALITY_L1_PIXEL", 21824, [22280, 23888, 21762], "02"),
    ],
)
def test_level_1_of_every_collection(key, clear, cloudy, collection):
    log, product = Log(), products.landsat8_level1(key, clear, cloudy, collection)
    ci, mi = imported(product, output_pan="pan.tif", feedback=log)
    assert only_values(ci) + only_values(read("pan.tif")) == pytest.approx([0.2, 0.3])
    assert only_values(mi) == pytest.approx([303.655], abs=1e-3)
    assert gaps(ci[0]) == gaps(mi[0]) == [(0, 0), (2, 0), (2, 1), (2, 2)]
    assert "B2" in log.warnings
    assert gdal.Open("pan.tif").GetGeoTransform()[::3] == (LEFT + 7.5, TOP - 7.5)
    assert gdal.Open("mi.tif").GetMetadataItem("MMT_RESOLUTION") == "100"
    name, unit, metadata = bands("mi.tif")[0]
    assert (name, unit, metadata["wavelength"], metadata["psf_width"]) == (
        "B10 thermal 1",
        "K",
        "10895",
        "1",
    )
    assert gaps(imported(product, mask_clouds=False)[0][0]) == [(0, 0)]


def test_collection_1_level_2():
    product = products.landsat8_level1("FILE_NAME_BAND_QUALITY", 2720, [], "01")
    products.band_file("LC08_scene_sr_band4.tif", 1234, dtype=np.int16, fill=-9999)
    products.band_file("LC08_scene_bt_band10.tif", 2995, dtype=np.int16, fill=-9999)
    products.flags("LC08_scene_pixel_qa.tif", 322, [480, 328])
    ci, mi = imported(product)
    assert only_values(ci) + only_values(mi) == pytest.approx([0.1234, 299.5])
    assert gaps(ci[0]) == [(0, 0), (2, 0), (2, 1)]


def test_collection_2_level_2_ignores_its_level_1_record():
    ci, mi = imported(products.landsat9_level2())
    assert only_values(ci) + only_values(mi) == pytest.approx([0.075, 299.39288])
    with pytest.raises(mmt.InputError, match="OUTPUT_PAN.*no such bands"):
        imported("LC09_MTL.txt", output_pan="pan.tif")


@pytest.mark.parametrize(
    "encoding, newline", [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-le", "\r")]
)
def test_an_mtl_saved_by_an_editor(encoding, newline):
    path = Path(products.landsat9_level2())
    path.write_bytes(path.read_text().replace("\n", newline).encode(encoding))
    assert only_values(imported(path)[1]) == pytest.approx([299.39288])


def test_a_product_in_its_archive_or_folder(tmp_path_factory):
    products.landsat9_level2()
    archive = shutil.make_archive(
        str(tmp_path_factory.mktemp("download") / "scene"), "tar", base_dir="."
    )
    for product in (archive, "."):
        assert only_values(imported(product)[0]) == pytest.approx([0.075])


@pytest.mark.parametrize(
    "change, message",
    [
        (lambda text: text[: text.index("149.0") + 2], "ends inside"),
        (lambda text: text.replace("149.0", "149,0"), "not a number"),
        (lambda text: text.replace("TEMPERATURE_ADD", "OTHER"), "no TEMPERATURE_ADD_BAND_ST_B10"),
        (lambda text: text.replace("LANDSAT_9", "LANDSAT_2"), "Landsat 4"),
        (lambda text: "hello", "LC09_MTL.txt"),
    ],
)
def test_a_damaged_mtl(change, message):
    path = Path(products.landsat9_level2())
    path.write_text(change(path.read_text()))
    with pytest.raises(mmt.InputError, match=message):
        imported(path)


@pytest.mark.parametrize("level, offset", [("1C", 0), ("1C", -1000), ("2A", 0), ("2A", -1000)])
def test_sentinel_2(level, offset):
    metadata = products.sentinel2(level, offset)
    for product in (metadata, "S2.SAFE", shutil.make_archive("S2", "zip", base_dir="S2.SAFE")):
        ci, mi = imported(product, output_60m="coarsest.tif")
        values = only_values(ci) + only_values(mi) + only_values(read("coarsest.tif"))
        assert values == pytest.approx((np.array([1500, 4000, 4200, 3000, 1300]) + offset) / 1e4)
        assert gaps(read("coarsest.tif")[0]) == [(0, 0), (0, 1), (1, 1)]
        assert np.isnan(ci[:, 6:12, 6:12]).all() and np.isnan(ci[0]).sum() == 38
    assert [(name, found["wavelength"]) for name, _, found in bands("mi.tif")] == [
        ("B8A", "865"),
        ("B11", "1610.4"),
    ]
    assert gdal.Open("ci.tif").GetMetadataItem("ACQUISITION_DATE") == "2023-05-06"
