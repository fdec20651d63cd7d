"""VIIRS, MOD21, HLS, the hyperspectral products, and Sentinel-2 and PlanetScope as exported."""

import os
from pathlib import Path

import mmt_fusion as mmt
import new_layouts as layouts
import numpy as np
import pytest
from helpers import Log, assert_same, bands, degrade, fuse, read, rmse, write
from mmt_fusion.mmt_plugin.files.raster.source import open_source
from mmt_fusion.mmt_plugin.inputs import Layer
from mmt_fusion.mmt_plugin.scenes.sources.downloads import scenes_in
from mmt_fusion.mmt_plugin.scenes.sources.reader import ReadOptions
from osgeo import gdal
from scene_forms import cloud_over, flag_file, named
from scipy.ndimage import gaussian_filter

CLOUD = cloud_over()[::4, ::4]
CENTRES = [485.0, 560.0, 960.0, 940.0, 1650.0, 2215.0]
WAVELENGTHS = [(centre, 10) for centre in sorted(CENTRES)]


def imported(product, role="mi", **options):
    mmt.importproduct(product, **{f"output_{role}": "out.tif"}, **options)
    return read("out.tif")


def item(key):
    return gdal.Open("out.tif").GetMetadataItem(key)


def centres(path):
    return [float(metadata["wavelength"]) for _, _, metadata in bands(path)]


def daily_lst(scene, name="VJ121A1N.A2025017.h08v05.002.2025022014218.h5"):
    layers = {
        "LST_1KM": (np.uint16(scene.coarse[0] * 50), {"scale_factor": 0.02, "_Fillvalue": 0}),
        "QC": (np.uint16(0b100001 * CLOUD), {}),
    }
    return layouts.viirs(name, {"VIIRS_Grid_Daily_1km_LST21": layers})


def test_viirs_temperature_is_placed_and_masked(scene):
    product = daily_lst(scene)
    assert_same(imported(product)[0], np.where(CLOUD, np.nan, scene.coarse[0]), 0.02)
    assert (item("MMT_SOLAR_TIME"), bands("out.tif")[0][0]) == ("1.5", "surface temperature, night")
    ci = write("ci.tif", scene.fine, crs=layouts.SINUSOIDAL)
    mmt.sharpenproduct(product, "sharp.tif", fine_product=ci, mask_clouds=False)
    layer = f'HDF5:"{product}"://HDFEOS/GRIDS/VIIRS_Grid_Daily_1km_LST21/Data_Fields/LST_1KM'
    assert_same(fuse(ci, layer), read("sharp.tif"))
    assert rmse(read("sharp.tif"), scene.truth) < scene.cubic_error / 4


def test_viirs_reflectance_and_indices(scene):
    fine, coarse = np.int16(degrade(scene.fine, 2) * 20), np.int16(degrade(scene.fine, 4) * 20)
    packing = {"scale_factor": 1e-4, "_FillValue": -28672}
    grids = {
        "VIIRS_Grid_500m_2D": {"SurfReflect_I2_1": (fine[3], packing)},
        "VIIRS_Grid_1km_2D": {
            "SurfReflect_M11_1": (coarse[5], packing),
            "SurfReflect_M1_1": (coarse[0], packing),
            "SurfReflect_QF1_1": (np.uint8(3 + 12 * CLOUD), {}),
        },
    }
    product = layouts.viirs("VNP09GA.A2024100.h18v04.002.2024101000000.h5", grids)
    assert np.isnan(imported(product)).mean() == CLOUD.mean() and centres("out.tif") == [865]
    assert_same(imported(product, "1km"), np.where(CLOUD, np.nan, coarse[[0, 5]] / 1e4), 1e-6)
    layers = {
        "500 m 16 days NDVI": (coarse[3], {"scale_factor": 10000.0}),
        "500 m 16 days pixel reliability": (np.int8(3 + 6 * CLOUD), {}),
    }
    product = layouts.viirs(
        "VJ213A1.A2024097.h18v04.002.2024120000000.h5", {"VIIRS_Grid_16Day_VI_500m": layers}
    )
    assert_same(imported(product)[0], np.where(CLOUD, np.nan, coarse[3] / 1e4), 1e-6)


@pytest.mark.parametrize(
    ("product", "layer", "flags", "hidden", "hour"),
    [
        ("MOD21A1D.061_{}_doy2019153", "LST_1KM", "QC", True, 10.5),
        ("MOD21A1D.061_{}_doy2026001", "LST_1KM", "QC", True, 9.0),
        ("MYD21A2.061_{}_doy2026220", "LST_Day_1KM", "QC_Day", False, 15.83),
        ("VNP21A2.002_{}_doy2026220", "LST_Day_1KM", "QC_Day", False, 13.5),
    ],
)
def test_bits_4_and_5_are_cloud_only_in_the_daily_products(
    scene, product, layer, flags, hidden, hour
):
    flag_file(product.format(flags) + "_aid0001.tif", CLOUD, 0, 0b110000, pixel=120)
    values = imported(
        write(product.format(layer) + "_aid0001.tif", scene.coarse * 50, 120, dtype=np.uint16)
    )
    assert_same(values, np.where(CLOUD & hidden, np.nan, scene.coarse), 0.02)
    assert float(item("MMT_SOLAR_TIME")) == pytest.approx(hour, abs=0.02)


def landsat_like(scene, form, names, reflectance, thermal, flags):
    for name, plane in zip(names.split(), [*reflectance, thermal]):
        path = write(form.format(name), np.round(plane), dtype=np.int32)
    flag_file(form.format(flags[0]), cloud_over(), *flags[1:])
    return path


@pytest.mark.parametrize(
    "form",
    [
        "HLS.L30.T33TWK.2023144T094501.v2.0.{}.tif",
        "HLSL30.020_{}_doy2023144_aid0001_33N.tif",
        "LC08_CU_003009_20230524_20230604_02_{}.TIF",
    ],
)
def test_hls_and_ard_to_kelvin(scene, form):
    seen = gaussian_filter(scene.truth[0], 1.4)
    if "HLS" in form:
        landsat_like(
            scene,
            form,
            "B02 B03 B04 B05 B06 B07 B10",
            scene.fine * 25,
            (seen - 273.15) * 100,
            ("Fmask", 64, 66),
        )
    else:
        names, stored = (
            "SR_B2 SR_B3 SR_B4 SR_B5 SR_B6 SR_B7 ST_B10",
            (scene.fine / 400 + 0.2) / 2.75e-5,
        )
        landsat_like(
            scene, form, names, stored, (seen - 149) / 0.00341802, ("QA_PIXEL", 21824, 22280)
        )
    assert_same(imported(".", "ci"), np.where(cloud_over(), np.nan, scene.fine / 400), 1e-4)
    log = Log()
    mmt.sharpenproduct(".", "sharp.tif", feedback=log)
    assert (
        rmse(read("sharp.tif"), scene.truth, ~cloud_over()) < scene.cubic_error / 2
        and bands("sharp.tif")[0][1] == "K"
    )
    assert "size of 100 m" in log.text


@pytest.mark.parametrize("service", ["Earth Engine", "Browser"])
def test_sentinel2_with_all_bands_at_10_m(scene, service):
    truth, names = scene.fine / 400, ["B2", "B3", "B4", "B8", "B11", "B12"]
    delivered = np.concatenate([truth[:4], np.kron(degrade(truth[4:], 2), np.ones((2, 2)))])
    if service == "Earth Engine":
        product = write(
            "export.tif", np.round(delivered * 1e4), 10, dtype=np.uint16, edit=named(*names)
        )
    else:
        for name, plane in zip(names, delivered):
            product = write(
                f"2023-08-20-00_00_2023-08-20-23_59_Sentinel-2_L2A_B{name[1:]:0>2}_(Raw).tiff",
                plane,
                10,
            )
    log = Log()
    mmt.sharpenproduct(product, "sharp.tif", feedback=log)
    assert "true pixel size is 20 m" in log.text and "1000" not in log.warnings
    assert rmse(read("sharp.tif"), truth) < rmse(delivered, truth) / 2
    assert centres("sharp.tif") == [492, 560, 665, 833, 1614, 2202]


def test_an_export_that_may_hold_the_offset_is_named(scene):
    names, log = named("B2", "B3", "B4", "B8", "B8A", "B11"), Log()
    imported(write("s2.tif", scene.fine * 25 + 1000, 10, dtype=np.uint16, edit=names), feedback=log)
    assert "may still hold the 1000" in log.warnings


def test_planetscope_as_the_fine_image(scene):
    form, cloud = "20230524_101530_12_2442_3B_{}_clip.tif", cloud_over()
    fine = write(form.format("AnalyticMS_SR"), scene.fine[:4] * 25, dtype=np.uint16)
    write(form.format("udm2"), [~cloud, *[0 * cloud] * 4, cloud, cloud, cloud], dtype=np.uint8)
    coarse = write("MOD11A1.061_LST_Day_1km_doy2023144_aid0001.tif", scene.coarse, 120)
    mmt.sharpenproduct(coarse, "sharp.tif", fine_product=fine)
    assert (np.isnan(read("sharp.tif")[0]) == cloud).all()
    assert imported(fine, "ci")[3, 0, 0] == pytest.approx(scene.fine[3, 0, 0] / 400)


def cube(scene):
    return degrade(scene.fine, 4, 0.45) / 400


@pytest.mark.parametrize("driver", ["GTiff", "ENVI"])
def test_enmap(scene, driver):
    stored = np.round(cube(scene) * 1e4)
    stored[2] = -32768
    layouts.enmap(stored, WAVELENGTHS, CLOUD, driver=driver)
    assert_same(imported("enmap"), np.where(CLOUD | (stored < 0), np.nan, stored / 1e4), 1e-6)
    assert centres("out.tif") == sorted(CENTRES) and item("ACQUISITION_TIME") == "2022-07-24T10:45Z"


def test_emit(scene):
    product = layouts.emit(cube(scene), WAVELENGTHS, [1, 1, 0, 1, 1, 1], CLOUD)
    expected = np.where(CLOUD, np.nan, cube(scene))
    expected[2] = np.nan
    assert_same(imported(product)[:6], expected, 1e-6)
    mmt.sharpenproduct(product, "sharp.tif", fine_product=scene.ci)
    sharp = read("sharp.tif")
    measured = np.isfinite(np.kron(expected, np.ones((4, 4))))
    assert rmse(sharp, scene.fine / 400, measured) < 0.005 and centres("sharp.tif") == sorted(
        CENTRES
    )
    assert_same(fuse(scene.ci, "out.tif"), sharp, 2e-3)


def prisma(scene, **options):
    truth = scene.fine[:, :, :108] / 400
    return truth, layouts.prisma(degrade(truth, 6), CENTRES, truth[:3].mean(axis=0), **options)


def test_prisma_on_its_own_pan_band(scene):
    truth, product = prisma(scene)
    truth = truth[np.argsort(CENTRES)]
    assert_same(imported(product), degrade(truth, 6), 1e-4)
    mmt.sharpenproduct(product, "sharp.tif")
    assert gdal.Open("sharp.tif").GetGeoTransform()[:2] == (400_000, 5)
    assert (
        rmse(read("sharp.tif")[:2], truth[:2])
        < rmse(np.kron(degrade(truth[:2], 6), np.ones((6, 6))), truth[:2]) / 2
    )
    assert centres("sharp.tif") == sorted(CENTRES)
    with pytest.raises(mmt.InputError, match="level L1. Download the L2D"):
        imported(prisma(scene, level="L1")[1])


def hls(scene):
    form = "HLS.L30.T33TWK.2023144T094501.v2.0.{}.tif"
    return landsat_like(
        scene,
        form,
        "B04 B10",
        scene.fine[2:3] * 25,
        scene.truth[0] * 100 - 27315,
        ("Fmask", 64, 66),
    )


MAKERS = {
    "VIIRS": daily_lst,
    "MOD21": lambda s: write("MOD21A1D.061_LST_1KM_doy2019153_aid0001.tif", s.truth),
    "HLS": hls,
    "ARD": lambda s: write("LC08_CU_003009_20230524_20230604_02_ST_B10.TIF", s.truth),
    "ASTER": lambda s: write("AST_L1T_00407152012184501_20250710093015_TIR_B13.tif", s.truth * 5),
    "ECOSTRESS": lambda s: write(
        "ECOv003_L2T_LSTE_34961_004_11SMT_20240905T052621_01_LST.tif", s.truth
    ),
    "Earth Engine": lambda s: write(
        "export.tif", s.fine, edit=named("B2", "B3", "B4", "B8", "B8A", "B11")
    ),
    "EnMAP": lambda s: layouts.enmap(cube(s) * 1e4, WAVELENGTHS, CLOUD),
    "EnMAP BSQ": lambda s: layouts.enmap(cube(s) * 1e4, WAVELENGTHS, CLOUD, driver="ENVI"),
    "EMIT": lambda s: layouts.emit(cube(s), WAVELENGTHS, [1] * 6, CLOUD),
    "PRISMA": lambda s: prisma(s)[1],
}


@pytest.mark.parametrize("sensor", MAKERS)
def test_a_truncated_file_is_named(scene, sensor):
    path = MAKERS[sensor](scene)
    os.truncate(path, os.path.getsize(path) // 2)
    with pytest.raises(mmt.InputError, match="amaged|whole|cut short") as raised:
        imported(path)
    assert Path(path).name in str(raised.value) and not Path("out.tif").exists()


@pytest.mark.parametrize(
    ("sensor", "removed", "given", "message"),
    [
        ("EnMAP", "enmap/*.XML", "enmap", "no METADATA.XML"),
        ("EnMAP", "enmap/*IMAGE.TIF", "enmap", "no SPECTRAL_IMAGE"),
        ("EnMAP BSQ", "enmap/*.hdr", "enmap", "SPECTRAL_IMAGE.BSQ.*cannot be opened"),
        ("EMIT", "*_RFL_*", ".", "no EMIT_L2A_RFL"),
        ("HLS", "*.B*.tif", ".", "HLS L30, but holds none of the layers"),
        ("HLS", "*.B10.tif", ".", "has only fine bands"),
    ],
)
def test_a_missing_companion_is_named(scene, sensor, removed, given, message):
    MAKERS[sensor](scene)
    paths = list(Path().glob(removed))
    assert paths
    for path in paths:
        path.unlink()
    with pytest.raises(mmt.InputError, match=message):
        mmt.sharpenproduct(
            given, "sharp.tif", **({} if sensor == "HLS" else {"fine_product": scene.ci})
        )


def test_the_true_values_of_the_real_files(data):
    folder = data / "products"
    may, january = (next(folder.glob(f"viirs*/{own}*.h5")) for own in ("", "cropped*/"))
    kelvin = imported(may, mask_clouds=False)[0]
    assert [kelvin[800, 900], kelvin[650, 950], np.nanmean(kelvin)] == pytest.approx(
        [320.06, 324.04, 320.61], abs=0.006
    )
    assert np.isnan(kelvin[700, 750]) and np.isfinite(kelvin).sum() == 878_909
    left, size, _, top, _, _ = gdal.Open("out.tif").GetGeoTransform()
    assert np.degrees((top - 800.5 * size) / 6371007.181) == pytest.approx(33.3292, abs=1e-4)
    assert left == pytest.approx(-11119505.196667) and float(
        item("MMT_SOLAR_TIME")
    ) == pytest.approx(13.2, abs=0.8)
    assert np.isfinite(imported(may)).sum() == 878_909 - 19_890 - 1_657 - 119_508
    kelvin = imported(january, mask_clouds=False)[0]
    assert [kelvin[100, 150], np.nanmean(kelvin)] == pytest.approx([297.62, 295.30], abs=0.006)

    s30 = imported(folder / "hls-s30-v2", "ci", mask_clouds=False)
    assert s30[:, 100, 100] == pytest.approx([0.0424, 0.0736, 0.0655, 0.3194, 0.2785, 0.1554])
    assert s30.mean(axis=(1, 2)) == pytest.approx(
        [0.0439, 0.0756, 0.0773, 0.3242, 0.2574, 0.1498], abs=6e-5
    )
    assert np.isnan(imported(folder / "hls-s30-v2", "ci")).mean() == pytest.approx(0.0794, abs=6e-5)
    assert item("ACQUISITION_TIME") == "2021-09-07T16:54Z"

    l30, place = next(folder.glob("hls-l30*/*.hdf")), "705000,709800,3890220,3911000"
    for role, true in (("ci", {3: 0.0420, 4: 0.2769}), ("mi", {0: 298.25, 1: 296.72})):
        values = imported(l30, role, extent=place, mask_clouds=False)
        left, _, _, top, _, _ = gdal.Open("out.tif").GetGeoTransform()
        row, column = round(3459 - (4000020 - top) / 30), round(3611 - (left - 600000) / 30)
        assert values[list(true), row, column] == pytest.approx(list(true.values()), abs=1e-4)
    assert np.nanmean(values[0]) == pytest.approx(273.15 + 23.06, abs=0.006)

    crop = open_source(Layer(str(next(folder.glob("emit*/*.nc")))), Log()).image()
    assert crop.read(crop.grid.window)[:, 10, 20] == pytest.approx(
        [0.03226, 0.14272, 0.18629], abs=1e-5
    )
    (enmap,) = scenes_in(Layer(str(next(folder.glob("enmap*/*.zip")))), ReadOptions(Path))
    rows = [asset.row for asset in enmap.data]
    assert (len(rows), rows[0].centre, rows[0].width, rows[-1].centre) == (
        218,
        423.03,
        6.93,
        2438.6,
    )
    assert (rows[9].encoding.scale, rows[9].encoding.gaps) == (1e-4, ((0, 0),))
    assert f"{enmap.time:%Y-%m-%d %H:%M}" == "2017-06-26 10:20"


def test_emits_masks_are_found_by_their_names(scene):
    none = 0.0 * CLOUD
    masks = {"Cloud Flag": none, "Water Flag": none + 1, "Dilated Cloud Flag": none}
    masks.update(
        {"SpecTf-Cloud Probability": none + 0.2, "Other": none + 3, "SpecTf-Cloud Flag": CLOUD}
    )
    values = imported(layouts.emit(cube(scene), WAVELENGTHS, [1] * 6, CLOUD, masks))
    assert np.isnan(values[0]).sum() == CLOUD.sum() > 0


def test_an_appeears_netcdf_is_a_scene_for_each_date(scene):
    name = "MOD11A1.061_1km_aid0001.nc"
    file = gdal.GetDriverByName("netCDF").CreateMultiDimensional(name)
    root, axes = file.GetRootGroup(), []
    steps = {
        "time": [8592, 8593],
        "lat": 45 - 0.01 * (np.arange(24) + 0.5),
        "lon": 10 + 0.01 * (np.arange(28) + 0.5),
    }
    units = ("days since 2000-01-01", "degrees_north", "degrees_east")
    for (axis, values), unit in zip(steps.items(), units):
        axes.append(root.CreateDimension(axis, None, None, len(values)))
        array = root.CreateMDArray(axis, axes[-1:], gdal.ExtendedDataType.Create(gdal.GDT_Float64))
        array.SetUnit(unit), array.Write(np.array(values, float))
    kelvin = np.concatenate([scene.coarse, scene.coarse + 2])
    for layer, values in (
        ("LST_Day_1km", np.round(kelvin * 50)),
        ("QC_Day", [0 * CLOUD, 2 * CLOUD]),
    ):
        array = root.CreateMDArray(layer, axes, gdal.ExtendedDataType.Create(gdal.GDT_Int32))
        array.Write(np.array(values, np.int32))
    del array, axes, root, file
    ci = write("ci_2023-07-11.tif", scene.fine, (10, 0.0025, 0, 45, 0, -0.0025), "EPSG:4326")
    mmt.timeseries(ci, name, "out")
    first, second = (read(f"out/fused_2023-07-{day}.tif") for day in (11, 12))
    assert rmse(first, scene.truth) < scene.cubic_error and np.isnan(second).mean() > 0.04
    assert np.nanmean(second - first) == pytest.approx(2, abs=0.1)
