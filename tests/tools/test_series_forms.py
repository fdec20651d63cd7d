"""Series as people have them."""

import os
import zipfile
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import LEFT, Log, assert_same, degrade, north_up, read, write
from osgeo import gdal

DAYS = ("2020-06-01", "2020-06-03", "2020-06-08")


@pytest.fixture
def ci(scene):
    return write("fine_20200601.tif", scene.truth)


@pytest.fixture
def cube(scene):
    return degrade(scene.truth, 4) + np.array([0, 2, 5])[:, None, None]


def check(scene, warming, labels=DAYS):
    assert sorted(path.stem[6:] for path in Path("out").glob("*.tif")) == sorted(labels)
    for label, added in zip(labels, warming):
        assert_same(read(f"out/fused_{label}.tif"), scene.truth + added, 0.05)


def write_netcdf(cube):
    def time_axis(dataset):
        dataset.SetMetadata(
            {
                "NETCDF_DIM_EXTRA": "{time}",
                "NETCDF_DIM_time_DEF": "{3,6}",
                "NETCDF_DIM_time_VALUES": "{152,154,159}",
                "time#units": "days since 2020-01-01",
                "NC_GLOBAL#time_coverage_start": "2020-01-01",
            }
        )
        for number in (1, 2, 3):
            dataset.GetRasterBand(number).SetMetadata({"NETCDF_VARNAME": "lst"})

    gdal.Translate("cube.nc", write("cube.tif", cube, 120, edit=time_axis), format="netCDF")
    return "cube.nc"


def test_a_netcdf_with_a_time_axis(scene, ci, cube):
    mmt.timeseries(ci, write_netcdf(cube), "out")
    check(scene, (0, 2, 5))


def test_slices_of_a_netcdf(scene, ci, cube):
    write_netcdf(cube)
    for band in (1, 2, 3):
        gdal.Translate(f"slice{band}.tif", "cube.nc", bandList=[band])
    mmt.timeseries(ci, sorted(Path().glob("slice?.tif")), "out")
    check(scene, (0, 2, 5))


def test_a_stack_with_a_date_for_each_band(scene, ci, cube):
    def described(dataset):
        for number, day in enumerate(DAYS, 1):
            dataset.GetRasterBand(number).SetDescription(f"{day.replace('-', '_')}_LST_Day_1km")

    mmt.timeseries(ci, write("stack.tif", cube, 120, edit=described), "out")
    check(scene, (0, 2, 5))
    mmt.timeseries(ci, write("bare.tif", cube[::-1], 120), "out", mi_dates=",".join(DAYS[::-1]))
    check(scene, (0, 2, 5))


@pytest.mark.parametrize(
    "names, labels",
    [
        (("MOD11A1.A2020155", "MYD11A1.A2020155"), ("_terra", "_aqua")),
        (("LST_Day_doy2020155", "LST_Night_doy2020155"), ("_day", "_night")),
        (("lst_20200603T1030", "lst_20200603T1040"), ("T1030", "T1040")),
    ],
)
def test_two_images_of_one_day_are_two_times(scene, ci, cube, names, labels):
    mi = [write(f"{name}.tif", plane, 120) for name, plane in zip(("x_20200601", *names), cube)]
    mmt.timeseries(ci, mi, "out")
    check(scene, (0, 2, 5), (DAYS[0], *(DAYS[1] + label for label in labels)))


def test_tiles_of_one_day_are_joined(scene, ci, cube):
    mi = [
        write(f"{side}_{day}.tif", plane[:, left:right], north_up(120, LEFT + 120 * left))
        for day, plane in zip(DAYS, cube)
        for side, left, right in (("east", 11, 28), ("west", 0, 12))
    ]
    mmt.timeseries(ci, mi, "out")
    check(scene, (0, 2, 5))


def test_band_files_of_one_day_are_bands(scene, cube):
    ci = write("fine_20200601.tif", [scene.truth[0], scene.truth[0] + 9])
    mi = [write(f"{d}_b{b}.tif", plane + b, 120) for d, plane in zip(DAYS, cube) for b in (0, 9)]
    mmt.timeseries(ci, mi, "out")
    assert_same(read("out/fused_2020-06-08.tif"), scene.truth + [[[5]], [[14]]], 0.05)


def test_a_disagreement_of_name_and_metadata_is_said(scene, ci, cube):
    def composite(dataset):
        dataset.SetMetadataItem("RANGEBEGINNINGDATE", "2020-05-24")

    log = Log()
    mmt.timeseries(
        ci, write("MCD43A4.A2020153.tif", cube[0], 120, edit=composite), "out", feedback=log
    )
    check(scene, (0,), DAYS[:1])
    assert "is dated 2020-06-01, not 2020-05-24" in log.warnings


@pytest.mark.parametrize("form", ["vrt of a vrt", "zip", "envi"])
def test_resume_notices_any_file_behind_an_input(scene, ci, cube, form):
    first = write("c_20200601.tif", cube[0], 120)

    def second(warming):
        write("plain.tif", cube[0] + warming, 120)
        if form == "zip":
            with zipfile.ZipFile("c_20200603.zip", "w") as archive:
                archive.write("plain.tif", "c_20200603.tif")
            return os.path.abspath("c_20200603.zip/c_20200603.tif")
        if form == "envi":
            if not Path("c_20200603.dat").exists():
                gdal.Translate("c_20200603.dat", first, format="ENVI")
                Path("c_20200603.dat.aux.xml").unlink(missing_ok=True)
            header = Path("c_20200603.hdr").read_text().partition("data offset")[0]
            Path("c_20200603.hdr").write_text(f"{header}data offset values = {{{warming}}}\n")
            return "c_20200603.dat"
        if not Path("inner.vrt").exists():
            gdal.BuildVRT("inner.vrt", ["plain.tif"]).FlushCache()
            gdal.BuildVRT("c_20200603.vrt", ["inner.vrt"]).FlushCache()
        return "c_20200603.vrt"

    mi = [first, second(2)]
    mmt.timeseries(ci, mi, "out")
    assert mmt.timeseries(ci, mi, "out")["DATES_FUSED"] == 0
    assert mmt.timeseries(ci, [first, second(7)], "out")["DATES_FUSED"] == 1
    check(scene, (0, 7), DAYS[:2])
