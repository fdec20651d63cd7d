"""Results stored as whole numbers."""

import os
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import Log, assert_same, bands, degrade, fused_once, read, write
from mmt_fusion.mmt_plugin.files.raster.compact import Coding, Spans, codings_for
from mmt_fusion.mmt_plugin.files.raster.source import open_source
from mmt_fusion.mmt_plugin.image.band import Band
from osgeo import gdal
from qgis.core import QgsPointXY, QgsRasterLayer


def physical(path):
    """As any GDAL program reads it."""
    options = {"format": "MEM", "unscale": True, "outputType": gdal.GDT_Float64}
    values, dataset = gdal.Translate("", str(path), **options).ReadAsArray(), gdal.Open(str(path))
    values = values.reshape(-1, *values.shape[-2:])
    values[read(path) == dataset.GetRasterBand(1).GetNoDataValue()] = np.nan
    return values


def packed(scale=1, offset=0, unit=""):
    def edit(dataset):
        for number in range(dataset.RasterCount):
            band = dataset.GetRasterBand(number + 1)
            band.SetScale(scale), band.SetOffset(offset), band.SetUnitType(unit)

    return edit


def kind_of(path):
    dataset = gdal.Open(str(path))
    return gdal.GetDataTypeName(dataset.GetRasterBand(1).DataType)


@pytest.mark.parametrize("seed", range(30))
def test_any_range_comes_back_within_half_a_step(seed):
    rng = np.random.default_rng(seed)
    level, spread = rng.normal() * 10 ** rng.uniform(-6, 9), 10 ** rng.uniform(-6, 9) * (seed > 1)
    values = (level + spread * rng.standard_cauchy((1, 9, 50))).astype(np.float32)
    values[0, 0] = np.nan
    spans = Spans(1)
    spans.watch(values)
    (coding,) = codings_for([Band("", ["", "K", "reflectance"][seed % 3])], spans, ())
    stored, error = coding.encoded(values[0])
    assert ((stored == coding.nodata) == np.isnan(values[0])).all()
    worst = np.abs(stored[1:] * coding.scale + coding.offset - values[0, 1:]).max()
    assert worst <= 1.001 * error + 1e-15 * abs(level) and error <= 0.5001 * coding.scale


@pytest.mark.parametrize(
    "kind, nodata, expected",
    [
        ("uint8", 0, [1, 1, 255, 255, 0]),
        ("uint8", 255, [0, 0, 254, 254, 255]),
        ("int16", 0, [-9, 1, 255, 32767, 0]),
    ],
)
def test_nothing_wraps_round_or_becomes_no_data(kind, nodata, expected):
    stored, error = Coding(kind, 1, 0, nodata).encoded(np.array([-9, 0.2, 255, 7e4, np.nan]))
    assert stored.tolist() == expected and error == 7e4 - expected[3]


@pytest.mark.parametrize("more", [{}, {"cog": True}, {"creation_options": "BLOCKXSIZE=64"}])
def test_int16_reads_back_within_its_stated_error(qgis_app, scene, more):
    coarse, log = scene.coarse + 30, Log()
    coarse[:, 4:9, 4:9] = np.nan
    mi = write("mi.tif", coarse, 120, edit=packed(unit="K"))
    expected = fused_once(scene.ci, mi)
    mmt.fuse(scene.ci, mi, "out.tif", number_type="int16", feedback=log, **more)
    stated = float(bands("out.tif")[0][2]["MMT_ROUNDING_ERROR"])
    assert kind_of("out.tif") == "Int16" and 0.004 < stated <= 0.005
    assert gdal.Open("out.tif").GetMetadataItem("COMPRESSION", "IMAGE_STRUCTURE") == "DEFLATE"
    assert_same(physical("out.tif"), expected, stated + 1e-9)
    assert "steps of 0.01 K. Rounding costs at most 0.005 K" in log.text
    layer = QgsRasterLayer(os.path.abspath("out.tif"))
    corner = QgsPointXY(layer.extent().xMinimum() + 1, layer.extent().yMaximum() - 1)
    assert layer.dataProvider().sample(corner, 1)[0] == pytest.approx(expected[0, 0, 0], abs=0.006)
    ours = open_source(mmt.Layer("out.tif"), log).image()
    assert_same(ours.read(ours.grid.window), expected, 0.0051)
    assert {file.name for file in Path().iterdir()} <= {"mi.tif", "fused.tif", "out.tif"}


def test_the_inputs_own_type_scale_and_no_data(scene):
    stored = np.round((scene.coarse - 149) / 0.004)
    stored[:, :3] = 0
    mi = write("mi.tif", stored, 120, nodata=0, dtype=np.uint16, edit=packed(0.004, 149))
    expected = fused_once(scene.ci, mi)
    mmt.fuse(scene.ci, mi, "out.tif", number_type="input")
    assert kind_of("out.tif") == "UInt16" and not read("out.tif")[:, :8].any()
    assert_same(read("out.tif")[:, 16:], (expected[:, 16:] - 149) / 0.004, 0.501)
    mmt.fuse(scene.ci, scene.mi, "real.tif", number_type="input")
    assert kind_of("real.tif") == "Float32"


def test_values_beyond_the_inputs_type_are_held_and_named(scene):
    stored = (scene.coarse - scene.coarse.max()) * 1000 + 32760
    mi, log = write("mi.tif", stored, 120, dtype=np.int16), Log()
    expected = fused_once(scene.ci, mi)
    mmt.fuse(scene.ci, mi, "out.tif", number_type="input", feedback=log)
    assert_same(read("out.tif"), expected.clip(max=32767), 0.501)
    assert f"off by up to {expected.max() - 32767:.3g}" in log.warnings


def test_only_a_geotiff_is_packed(scene):
    with pytest.raises(mmt.OutputError, match="must end in .tif"):
        mmt.fuse(scene.ci, scene.mi, "out.nc", number_type="int16")


def test_a_compact_series_is_physical_in_its_view(scene):
    days = [scene.coarse, scene.coarse + 40]
    days[1][:, :4] = np.nan
    mi = [write(f"c_2020060{i + 1}.tif", v, 120, edit=packed(unit="K")) for i, v in enumerate(days)]
    ci = write("f_20200601.tif", scene.fine)
    mmt.timeseries(ci, mi, "real")
    mmt.timeseries(ci, mi, "small", number_type="int16")
    assert kind_of("small/fused_2020-06-02.tif") == "Int16"
    assert_same(read("small/series.vrt"), read("real/series.vrt"), 0.0051)


def test_overviews_are_packed_too(scene, monkeypatch):
    monkeypatch.setattr("mmt_fusion.mmt_plugin.files.raster.overviews.LEAST_SIDE", 64)
    mmt.fuse(scene.ci, scene.mi, "out.tif", number_type="int16")
    dataset = gdal.Open("out.tif")
    small = dataset.GetRasterBand(1).GetOverview(0).ReadAsArray()
    assert_same(small, degrade(read("out.tif"), 4)[0], 1)
