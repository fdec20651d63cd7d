"""Dates are the acquisition's."""

from datetime import date, datetime

import pytest
from mmt_fusion.mmt_plugin.files.text.dates import acquisition, acquisition_date, axis_time, time_in


@pytest.mark.parametrize(
    "name",
    [
        "2020068_191-28_kranj.tif",
        "MOD09GA.A2020068.h18v04.061.2021001120000.hdf",
        "LC08_L1TP_191028_20200308_20200822_02_T1.tif",
        "LC81910282020068LGN00_B4.TIF",
        "S2A_MSIL2A_20200308T101021_N0214.tif",
        "lst 2020-03-08.tif",
        "lst_2020_068.tif",
        "AST_L1T_00303082020012132_20210522121457_113468.hdf",
        "OR_ABI-L2-LSTC-M6_G16_s20200682356176_e20200690001549_c20200690003312.nc",
        "ECO_L2_LSTE.002_LST_doy2020068183849_aid0001.tif",
        "MOD11A1.061_LST_Day_1km_doy2020068_aid0001.tif",
        "L5090081_08120200308_B10.TIF",
        "L71090081_08120200308_B61.TIF",
        "20200308101500-JPL-L2P.nc",
    ],
)
def test_dates_in_names(name):
    assert acquisition_date({"TIFFTAG_DATETIME": "2024:01:01"}, name) == date(2020, 3, 8)
    assert acquisition_date({"DATE_ACQUIRED": "2019-05-06"}, name) == date(2019, 5, 6)


@pytest.mark.parametrize("name", ["08-03-2020.tif", "2021366.tif", "tile_123456789.tif"])
def test_names_without_a_sure_date(name):
    assert acquisition_date({}, name) is None


@pytest.mark.parametrize(
    "name, metadata",
    [
        ("MCD43A4.A2017006.h21v11.006.2017018074804_B01.TIF", {"RANGEBEGINNINGDATE": "2016-12-29"}),
        ("lst_2017-01-06.tif", {"NC_GLOBAL#time_coverage_start": "2016-12-29T00:00:00Z"}),
    ],
)
def test_a_name_overrules_the_start_of_a_period(name, metadata):
    assert acquisition(metadata, name) == (datetime(2017, 1, 6), date(2016, 12, 29))


@pytest.mark.parametrize(
    "name, clock",
    [
        ("MOD11_L2.A2020068.1035.061.hdf", (10, 35)),
        ("ECOv002_L2T_LSTE_34961_004_11SMT_20200308T052621_0712_01_LST.tif", (5, 26)),
        ("lst_20200308_2215.tif", (22, 15)),
        ("2020-03-08T13:30:10Z", (13, 30)),
        ("LC08_L1TP_191028_20200308_20200822_02_T1.tif", (0, 0)),
    ],
)
def test_times_of_day(name, clock):
    assert time_in(name) == datetime(2020, 3, 8, *clock)


@pytest.mark.parametrize(
    "units, calendar, amount, expected",
    [
        ("days since 2020-01-01", "", 67.5, (2020, 3, 8, 12)),
        ("seconds since 1970-1-1 00:00:00", "standard", 1583625600, (2020, 3, 8)),
        ("hours since 1-1-1 00:00:0.0", "", 17067072, (1948, 1, 1)),
        ("days since 2019-01-01", "noleap", 365 + 59, (2020, 3, 1)),
        ("months since 2019-11-01", "", 4, (2020, 3, 1)),
    ],
)
def test_time_axes(units, calendar, amount, expected):
    described = {"t#units": units, "t#calendar": calendar}
    assert axis_time(described, {"NETCDF_DIM_t": str(amount)}) == datetime(*expected)
