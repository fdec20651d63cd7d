"""Each date of a series is a scene of its own: bands, flags, units and ground."""

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import LEFT, Log, assert_same, bands, degrade, north_up, read, rmse, write
from scene_forms import cloud_over, flag_file, named

DAYS = ("2021-06-01", "2021-06-21")


@pytest.fixture
def reflectance(scene):
    """Blue to the second shortwave band on two dates, in ten-thousandths."""
    first = scene.fine * 25
    return dict(zip(DAYS, (first, np.round(first * 1.1))))


def coarse_files(reflectance, **options):
    return [
        write(f"coarse_{day}.tif", degrade(values, 4) / 1e4, 120, **options)
        for day, values in reflectance.items()
    ]


def series(ci, mi, day=DAYS[1], **options):
    log = Log()
    mmt.timeseries(ci, mi, "out", feedback=log, **options)
    return read(f"out/fused_{day}.tif"), log


def band_files(form, names, values):
    return sorted(
        write(form.format(n), plane, dtype=np.int16) for n, plane in zip(names.split(), values)
    )


@pytest.mark.parametrize("coarse_names", [(), ("blue", "green", "red", "nir", "swir1", "swir2")])
@pytest.mark.parametrize("sentinel_first", [False, True])
def test_bands_are_matched_by_what_they_are(reflectance, coarse_names, sentinel_first):
    forms = [
        ("LC08_L2SP_190028_{day}_02_T1_SR_{{}}.TIF", "B2 B3 B4 B5 B6 B7"),
        ("T33TWK_{day}T100031_{{}}.tif", "B02 B03 B04 B8A B11 B12"),
    ][:: -1 if sentinel_first else 1]
    ci = [
        path
        for (form, names), (day, values) in zip(forms, reflectance.items())
        for path in band_files(form.format(day=day.replace("-", "")), names, values)
    ]
    fused, log = series(ci, coarse_files(reflectance, edit=named(*coarse_names)))
    assert_same(fused, reflectance[DAYS[1]] / 1e4, 1e-6)
    assert_same(read(f"out/fused_{DAYS[0]}.tif"), reflectance[DAYS[0]] / 1e4, 1e-6)
    assert not log.warnings


def test_unnamed_bands_in_another_order_are_named(reflectance):
    ci = [write(f"fine_{DAYS[0]}.tif", reflectance[DAYS[0]])]
    ci.append(write(f"fine_{DAYS[1]}.tif", reflectance[DAYS[1]][[0, 1, 3, 2, 4, 5]]))
    assert (
        f"better in another order: {DAYS[1]}." in series(ci, coarse_files(reflectance))[1].warnings
    )


@pytest.mark.parametrize("kind", ["Fmask", "udm2"])
def test_a_dates_cloud_is_not_copied(reflectance, kind):
    mi, cloud, ci = coarse_files(reflectance), cloud_over(), []
    for (day, values), own in zip(reflectance.items(), (cloud & False, cloud)):
        ci.append(write(f"{day}_scene.tif", np.where(own, values + 3000, values)))
        flags = f"{day}_{kind}.tif"
        ci.append(
            flag_file(flags, own, 64, 66)
            if kind == "Fmask"
            else write(flags, [~own, *[own] * 5, own, own])
        )
    fused, log = series(ci, mi)
    assert np.abs(fused - reflectance[DAYS[1]] / 1e4).max() < 0.02
    assert f"6% of “{DAYS[1]}_scene.tif” is masked" in log.text and not log.warnings


@pytest.mark.parametrize("shifted", DAYS)
def test_each_date_has_its_own_offset(reflectance, shifted):
    ci = [
        write(f"fine_{day}.tif", values + 1000 * (day == shifted))
        for day, values in reflectance.items()
    ]
    series(ci, coarse_files(reflectance))
    for day, values in reflectance.items():
        assert_same(read(f"out/fused_{day}.tif"), values / 1e4, 1e-6)


@pytest.mark.parametrize("cropped", ["fine", "coarse"])
def test_the_first_date_does_not_crop_the_series(reflectance, cropped):
    ci, mi = (
        [write(f"fine_{day}.tif", values) for day, values in reflectance.items()],
        coarse_files(reflectance),
    )
    first, pixel = (ci[0], 30) if cropped == "fine" else (mi[0], 120)
    write(first, read(first)[..., 1440 // pixel :], north_up(pixel, LEFT + 1440))
    assert_same(series(ci, mi)[0], reflectance[DAYS[1]] / 1e4, 1e-6)


def test_parts_in_one_box_are_known_by_their_data_alone(reflectance):
    values, rows = reflectance[DAYS[1]], np.arange(96)[:, None]
    ci = [
        write(f"{n}_{DAYS[1]}.tif", values * own) for n, own in (("a", rows < 60), ("b", rows > 35))
    ]
    assert_same(series(ci, coarse_files(reflectance))[0], values / 1e4, 1e-6)


def test_a_flattened_collection_keeps_its_names_and_its_flags(scene):
    qc = 2 * cloud_over()[::4, ::4]
    planes = [scene.coarse[0], 0 * qc, np.where(qc, 250, scene.coarse[0] + 1.5), qc]
    names = [f"2020_06_0{day}_{name}" for day in (1, 9) for name in ("LST_Day_1km", "QC_Day")]
    ci = write("fine_2020-06-01.tif", scene.truth)
    fused, _ = series(ci, write("modis.tif", planes, 120, edit=named(*names)), "2020-06-09")
    assert [name for name, _, _ in bands("out/fused_2020-06-09.tif")] == ["LST_Day_1km"]
    assert np.abs(fused - scene.truth - 1.5)[:, ~cloud_over()].max() < 0.5 and np.isnan(
        fused[0, 36, 46]
    )


@pytest.mark.parametrize("tile_size", [None, 48])
def test_a_growing_lake_has_a_sharp_shore_and_a_smooth_change_has_none(tile_size):
    distance = np.hypot(*(np.indices((192, 192)) - [[[91]], [[103]]]))
    noise = np.random.default_rng(0).normal(0, 0.002, (1, 192, 192))
    before, after = (np.where(distance < radius, 0.05, 0.3) + noise for radius in (25, 52))
    smooth = before + 0.2 * np.exp(-((np.hypot(*np.indices((192, 192))) / 50) ** 2))
    coarse = [
        write(f"coarse_2021-06-0{day}.tif", own.reshape(1, 24, 8, 24, 8).mean(axis=(2, 4)), 240)
        for day, own in enumerate((before, after, smooth), 1)
    ]
    fine = write("fine_2021-06-01.tif", before)
    mmt.timeseries(fine, coarse, "out", tile_size=tile_size)
    mmt.timeseries(fine, coarse, "plain", transfer="change")
    lake, plain = (read(f"{folder}/fused_2021-06-02.tif") for folder in ("out", "plain"))
    assert (abs(lake - 0.175) < 0.08).sum() < (abs(plain - 0.175) < 0.08).sum() / 3
    assert rmse(lake, after) < 0.8 * rmse(plain, after)
    assert rmse(read("out/fused_2021-06-03.tif"), smooth) < 0.002
