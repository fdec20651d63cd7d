"""Finding the product in what was downloaded, and layouts of which there is no real sample."""

import io
import json
import os
import subprocess
import sys
import tarfile
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import product_layouts as products
import pytest
from helpers import Log, read, write
from mmt_fusion.mmt_plugin.files.reading.archive import parse_xml
from osgeo import gdal


def test_only_what_is_asked_for_is_written():
    mtl, before = products.landsat9_level2(), set(os.listdir())
    assert list(mmt.importproduct(mtl, output_mi="mi.tif")) == ["OUTPUT_MI"]
    assert set(os.listdir()) - before == {"mi.tif"}
    with pytest.raises(mmt.InputError, match="give this output, or one of the others"):
        mmt.importproduct(mtl)


def test_any_file_of_a_product_stands_for_it():
    products.landsat9_level2()
    products.sentinel2("2A", 0)
    for file, value in (("LC09_QA_PIXEL.TIF", 0.075), (next(Path().rglob("*B11*.jp2")), 0.15)):
        mmt.importproduct(file, "ci.tif")
        assert read("ci.tif")[0, -1, -1] == pytest.approx(value)


def test_a_missing_file_and_an_unknown_product(scene):
    with pytest.raises(mmt.InputError, match="absent.zip.*not exist"):
        mmt.importproduct("absent.zip", "ci.tif")
    with pytest.raises(mmt.InputError, match="ci.tif.*not a known product"):
        mmt.importproduct(scene.ci, "out.tif")
    mtl = products.landsat9_level2()
    os.remove("LC09_ST_B10.TIF")
    with pytest.raises(mmt.InputError, match="OUTPUT_MI.*not beside it"):
        mmt.importproduct(mtl, output_mi="mi.tif")


def test_an_archive_writes_nothing_outside_the_scratch_folder(tmp_path):
    products.landsat9_level2()
    with tarfile.open("scene.tar.gz", "w:gz") as archive:
        link = tarfile.TarInfo("link")
        link.type, link.linkname = tarfile.SYMTYPE, str(tmp_path)
        archive.addfile(link)
        for name in ("../a", "../../b", f"{tmp_path}/c", "link/d"):
            member = tarfile.TarInfo(name)
            member.size = 1
            archive.addfile(member, io.BytesIO(b"x"))
        for file in Path().glob("LC09*"):
            archive.add(file)
    Path("deep/down").mkdir(parents=True)
    before = set(tmp_path.rglob("*"))
    mmt.importproduct("scene.tar.gz", "deep/down/ci.tif")
    assert set(tmp_path.rglob("*")) - before == {tmp_path / "deep/down/ci.tif"}


def test_a_modis_product_is_read_by_what_it_declares():
    def declare(dataset):
        dataset.SetMetadata({"scale_factor": "0.01", "add_offset": "0", "_FillValue": "7"})

    name = "MYD21A2.061_{}_doy2022185_aid0001.tif".format
    write(name("LST_Night_1KM"), [[28000, 7, 29000]], 1000, dtype=np.uint16, edit=declare)
    write(name("QC_Night"), [[0, 0, 2]], 1000, dtype=np.uint8, nodata=0)
    mmt.importproduct(".", output_mi="mi.tif", night=True)
    np.testing.assert_allclose(read("mi.tif").ravel(), [280, np.nan, np.nan])
    assert gdal.Open("mi.tif").GetMetadataItem("ACQUISITION_DATE") == "2022-07-04"


def test_an_ecostress_tile_with_its_cloud_layer():
    name = "ECOv002_L2T_LSTE_34961_004_11SMT_20240905T052621_0712_01_{}.tif".format
    write(name("LST"), [[300, 280, 301, 302]], 70)
    write(name("cloud"), [[0, 1, 0, 0]], 70, dtype=np.uint8)
    write(name("QC"), [[0, 0, 1, 3]], 70, dtype=np.uint16)
    log = Log()
    mmt.importproduct(name("cloud"), output_mi="mi.tif", feedback=log)
    assert mmt.importproduct(".", "ci.tif", output_mi="mi.tif")["OUTPUT_CI"] is None
    np.testing.assert_allclose(read("mi.tif").ravel(), [300, np.nan, 301, np.nan])
    assert "50% of" in log.text and not log.warnings


@pytest.mark.parametrize(
    "facts, stated, value",
    [
        ({"s2:processing_baseline": "02.14"}, {}, 0.3),
        ({"s2:processing_baseline": "05.00"}, {}, 0.2),
        ({}, {"raster:bands": [{"scale": 1e-4, "offset": -0.1}]}, 0.2),
        ({"earthsearch:boa_offset_applied": True}, {"raster:bands": [{"offset": -0.1}]}, 0.3),
    ],
)
def test_the_offset_of_a_stac_item(facts, stated, value):
    write("B04.tif", np.full((4, 4), 3000), 10, dtype=np.uint16)
    item = {
        "properties": {"platform": "sentinel-2b", "datetime": "2023-05-06T10:00:00Z", **facts},
        "assets": {"red": {"href": "./B04.tif", **stated}},
    }
    Path("item.json").write_text(json.dumps(item))
    assert read(mmt.importproduct("B04.tif", "ci.tif")["OUTPUT_CI"]) == pytest.approx(value)


def test_without_hdf4_the_error_says_what_to_download(python_environment):
    Path("MOD11A1.A2021227.h11v05.061.hdf").write_bytes(b"\x0e\x03\x13\x01")
    done = subprocess.run(
        [
            sys.executable,
            "-m",
            "mmt_fusion",
            "importproduct",
            "--product",
            ".",
            "--output-mi",
            "o.tif",
        ],
        env={**python_environment, "GDAL_SKIP": "HDF4 HDF4Image"},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 1 and "AppEEARS" in done.stderr


def test_raw_bands_are_called_digital_numbers(scene):
    name = "LC08_L1TP_041027_20150604_20170226_01_T1_B10.TIF"
    log = Log()
    mmt.fuse(scene.ci, write(name, scene.coarse * 90, 120, dtype=np.uint16), "o.tif", feedback=log)
    assert "digital numbers" in log.text


@pytest.mark.parametrize(
    "text, cause",
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entities"),
        ('<!DOCTYPE a SYSTEM "other.dtd"><a/>', "document type"),
        ("<a>" + " " * 11 * 2**20 + "</a>", "too large"),
    ],
    ids=["entity", "external", "large"],
)
def test_unsafe_xml_is_refused(text, cause):
    with pytest.raises(mmt.InputError, match=cause):
        parse_xml(text, "MTD.xml")
