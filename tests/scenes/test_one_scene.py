"""What every job makes of the same scenes: their bands, their parts and their flags."""

import json
import shutil
from datetime import date
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import product_layouts as products
import pytest
import season_layouts as layouts
from helpers import LEFT, Log, assert_same, bands, degrade, fuse, north_up, read, reference, write
from mmt_fusion.mmt_plugin.image.band import Band
from mmt_fusion.mmt_plugin.scenes.bands import matched
from mmt_fusion.mmt_plugin.scenes.identify import flags_of, row_of, sensor_in
from osgeo import gdal
from scene_forms import cloud_over, labelled

CLOUD = cloud_over()
CLEAR = CLOUD & False
DAYS = [date(2023, 6, day) for day in (1, 5)]
LANDSAT = "LC08_L2SP_029032_20230712_20230718_02_T1"


def downloads(scene, places=range(6)):
    values = scene.fine * 25
    layouts.hls("all/fine", DAYS[0], values[list(places)], CLEAR, places=places)
    for growth, day in enumerate(DAYS):
        coarse = degrade(values * (1 + growth / 10), 4)
        layouts.modis_reflectance("all/coarse", day, coarse, CLEAR[:24, :28])


def test_a_season_and_a_series_match_the_same_bands_one_to_one(scene):
    downloads(scene, (1, 3))
    mmt.season("all/coarse", "all/fine", "season")
    mmt.timeseries("all/fine", "all/coarse", "series")
    result = read(f"season/fused_{DAYS[1]}.tif")
    assert [own[2]["wavelength"] for own in bands(f"season/fused_{DAYS[1]}.tif")] == [
        "858.5",
        "555",
    ]
    assert_same(result, 1.1 * 25e-4 * scene.fine[[3, 1]], 0.02)
    assert_same(read(f"series/fused_{DAYS[1]}.tif"), result)


def test_one_folder_or_table_for_both_sides_is_parted_by_sensor(scene):
    downloads(scene, (2, 3))
    mmt.season("all/coarse", "all/fine", "apart")
    mmt.inspect("all", "all.csv")
    for number, (job, given) in enumerate(
        [(mmt.season, "all"), (mmt.timeseries, "all"), (mmt.season, "all.csv")]
    ):
        job(given, given, f"out{number}")
        assert_same(read(f"out{number}/fused_{DAYS[1]}.tif"), read(f"apart/fused_{DAYS[1]}.tif"))


@pytest.mark.parametrize("seed", range(20))
def test_bands_are_matched_one_to_one_whatever_their_order(seed):
    rng = np.random.default_rng(seed)
    centres = rng.permutation([480, 560, 660, 850, 1240, 1620, 2200])
    wanted, offered = centres[:5], rng.permutation(centres[2:])
    shifted = offered * rng.uniform(0.96, 1.04, 5)
    found = matched(
        *(
            [Band.spectral(f"B{i}", "", own, 20) for i, own in enumerate(side)]
            for side in (wanted, shifted)
        )
    )
    assert {wanted[a]: offered[b] for a, b in found.items()} == {own: own for own in centres[2:5]}


def test_two_products_of_one_pass_are_joined(scene):
    values, north = scene.fine[2:4] * 25, np.arange(96)[:, None] < 50
    for name, part in (("a", north), ("b", ~north)):
        layouts.hls(f"fine/{name}", DAYS[0], np.where(part, values, np.nan), CLEAR, places=(2, 3))
    layouts.modis_reflectance("coarse", DAYS[0], degrade(values, 4), CLEAR[:24, :28], (2, 3))
    for path in Path("fine/b").rglob("*.tif"):
        shutil.copy(path, path.with_name(path.name.replace("v2.0", "v2.1")))
        path.unlink()
    files = sorted(Path("fine").rglob("*.B0*.tif"))
    mmt.season("coarse", "fine", "season")
    mmt.timeseries(files, "coarse", "series", mi_bands=[1, 2])
    for folder in ("season", "series"):
        assert_same(read(f"{folder}/fused_{DAYS[0]}.tif"), values * 1e-4)


@pytest.mark.parametrize("cut", [20, 4])
def test_tiles_that_overlap_by_over_half_are_joined(scene, cut):
    west = write("west.tif", scene.fine[..., :-cut])
    east = write("east.tif", scene.fine[..., cut:], north_up(30, LEFT + 30 * cut))
    assert_same(fuse([west, east], scene.mi), scene.fused)


def test_other_bands_over_nearly_the_same_ground_stay_bands(scene):
    log, moved = Log(), write("b.tif", scene.fine[3, :, 20:], north_up(30, LEFT + 600))
    fuse([write("a.tif", scene.fine[2, :, :-20]), moved], scene.mi, feedback=log)
    assert "joined as tiles" not in log.text and "PSF" in log.text


@pytest.mark.parametrize("listed_with", [0, 1])
def test_a_scenes_flags_reach_both_sides(scene, listed_with):
    heat = np.kron(scene.coarse[0], np.ones((4, 4))) - 20 * CLOUD
    flags = np.where(CLOUD, 22280, 21824)
    sides = [[write(f"{LANDSAT}_SR_B{n}.TIF", scene.fine[n - 2]) for n in (4, 5)]]
    sides.append([write(f"{LANDSAT}_ST_B10.TIF", heat)])
    quality = write(f"{LANDSAT}_QA_PIXEL.TIF", flags, dtype=np.uint16)
    expected = fuse(*([*side, quality] for side in sides))
    one_side = [[*side, quality] if n == listed_with else side for n, side in enumerate(sides)]
    assert_same(fuse(*one_side), expected)

    arrays = [(scene.fine[2:4], ["red", "nir08"]), (heat[None], ["lwir11"])]
    values, names = arrays[listed_with]
    arrays[listed_with] = [*values, flags], [*names, "qa_pixel"]
    if listed_with:
        arrays[0] = arrays[0][0], ["SR_B4", "SR_B6"]
    found = mmt.fuse_arrays(*(labelled(values, 30, names) for values, names in arrays))
    assert_same(found.values.values, expected)


def test_another_days_flags_stay_on_their_side(scene):
    heat = write(f"{LANDSAT.replace('0712', '0728')}_ST_B10.TIF", scene.coarse, 120)
    ci = [write(f"{LANDSAT}_SR_B4.TIF", scene.fine[2])]
    ci.append(write(f"{LANDSAT}_QA_PIXEL.TIF", np.where(CLOUD, 22280, 21824), dtype=np.uint16))
    mmt.fuse(ci, heat, "out.tif", output_coarse="coarse.tif")
    assert_same(read("coarse.tif"), scene.coarse)


def test_sentinel_3s_flags_work_in_a_stack_and_as_a_mask(scene):
    cloud = CLOUD[::4, ::4]
    expected = fuse(scene.ci, write("clear.tif", np.where(cloud, np.nan, scene.coarse), 120))
    flags = np.where(cloud, 1 << 14, 0) + 8 + 1024

    def edit(dataset):
        for number, name in enumerate(["LST", "confidence_in", "viewZenithAngles"], 1):
            dataset.GetRasterBand(number).SetDescription(name)

    stack = write(
        "openEO.tif", [scene.coarse[0] - 25 * cloud, flags, flags * 0 + 20.5], 120, edit=edit
    )
    assert_same(fuse(scene.ci, stack, psf="box"), fuse(scene.ci, "clear.tif", psf="box"))
    masked = fuse(scene.ci, scene.mi, mask=write("confidence_in.tif", flags, 120))
    assert (np.isnan(masked) == np.isnan(expected)).all()


@pytest.mark.parametrize(
    ("name", "band"),
    [
        (f"clip_{LANDSAT}_SR_B4.TIF", "B4 red"),
        (f"Green_Bay_{LANDSAT}_ST_B10_utm_aoi.tif", "B10 thermal 1"),
        (f"{LANDSAT}_swir16.tif", "B6 SWIR 1"),
        ("LC08_029032_20230712.SR_B5.tif", "B5 near infrared"),
        ("HLS.L30.T14TPL.2023193T171204.v2.0.TIR1.subset.tif", "B10 thermal 1"),
        ("HLS.S30.T14TPL.2023193T171204.v2.0.NIR1.subset.tif", "B8A"),
        ("HLS.S30.T14TPL.2023193T171204.v2.0.Red_Edge2.subset.tif", "B06"),
        ("MOD13Q1_NDVI_2023_144.tif", "NDVI"),
        ("NDVI_MOD13Q1_2023_144.tif", "NDVI"),
        ("MOD09GA_b2_NIR_2023_144.tif", "B2"),
        ("MYD11A1_LST_Night_1km_2023_144.tif", "surface temperature, night"),
        ("20240612_101530_12_24a1_3B_udm2_reproject_clip.tif", "udm2"),
        ("VNP09A1.A2022145.h11v05.001.2022154194417_SurfReflect_State.tif", "MODIS state"),
        (f"{LANDSAT}_QA_PIXEL_masked.tif", "QA_PIXEL"),
        (f"{LANDSAT}_SR_B4_SR_B5_ndvi.tif", None),
        (f"{LANDSAT}_SR_B4_B5_stack.tif", None),
        (f"{LANDSAT}_ST_B10_anomaly.tif", None),
        (f"Green_Bay_{LANDSAT}_ST_EMIS.tif", None),
        ("ECOv002_L2T_LSTE_1_11SKA_20230712T171204_LST_err.tif", None),
    ],
)
def test_a_band_is_known_by_its_words(name, band):
    known = sensor_in(name)
    flags, row = flags_of(known, [name]), row_of(known, [name])
    assert (flags[0].kind if flags else row and row.name) == band


@pytest.mark.parametrize("form", ["clip_{}.TIF", "{}_study area.tif"])
def test_clipped_bands_are_calibrated_by_their_mtl(form):
    mtl = products.landsat7_before_2012()
    mmt.importproduct(mtl, output_mi="../whole.tif")
    expected, originals = read("../whole.tif"), sorted(Path().glob("*.TIF"))
    for path in originals:
        gdal.Translate(form.format(path.stem), str(path), srcWin=[0, 0, 4, 4])
    mmt.importproduct(form.format(originals[0].stem), output_mi="../out.tif")
    assert_same(read("../out.tif"), expected[:, :4, :4])
    mmt.importproduct(".", output_mi="../out.tif")
    assert_same(read("../out.tif"), expected)
    [path.unlink() for path in originals]
    mmt.importproduct(".", output_mi="../out.tif")
    assert_same(read("../out.tif"), expected[:, :4, :4])


def test_modistsp_keeps_a_products_layers_in_folders(scene):
    for layer, values in (("LST_Day_1km", scene.coarse * 50), ("QC_Day", 2 * CLOUD[::4, ::4])):
        Path("modis", layer).mkdir(parents=True)
        write(f"modis/{layer}/MOD11A1_{layer}_2023_144.tif", np.round(values), 120, dtype=np.uint16)
    for given in ("modis", "modis/LST_Day_1km/MOD11A1_LST_Day_1km_2023_144.tif"):
        mmt.importproduct(given, output_mi="out.tif")
        assert_same(read("out.tif"), np.where(CLOUD[::4, ::4], np.nan, scene.coarse), 0.011)


def test_a_gribs_times_and_unit(scene):
    for day in (1, 2):
        source = write("t.tif", scene.coarse + day, (10, 0.01, 0, 45, 0, -0.01), "EPSG:4326")
        options = [
            "PDS_PDTN=0",
            "DISCIPLINE=0",
            f"IDS=REF_TIME=2023-07-0{day}T12:00:00Z",
            "INPUT_UNIT=K",
        ]
        options += ["PDS_TEMPLATE_ASSEMBLED_VALUES=0 0 0 255 255 0 0 1 0 103 0 2 255 0 0"]
        options += ["APPEND_SUBDATASET=YES"] * (day > 1)
        gdal.Translate("era5.grib", source, format="GRIB", creationOptions=options)
    ci = write("ci_2023-07-01.tif", scene.fine, (10, 0.0025, 0, 45, 0, -0.0025), "EPSG:4326")
    mmt.timeseries(ci, "era5.grib", "out")
    assert read("out/fused_2023-07-02.tif").mean() == pytest.approx(
        scene.coarse.mean() - 271.15, abs=0.1
    )
    assert bands("out/fused_2023-07-02.tif")[0][1] == "°C"


def test_a_stac_item_keeps_each_of_its_flags_and_its_day(scene):
    name, cloud = "MYD11A1.A2025068.h35v10.061.2025070002721", CLOUD[::4, ::4]
    layers = {"LST_Day_1km": scene.coarse * 50, "LST_Night_1km": scene.coarse * 49}
    layers.update(QC_Day=2 * cloud, QC_Night=2 * ~cloud)
    for key, values in layers.items():
        write(f"{key}.tif", np.round(values), 120, dtype=np.uint16)
    facts = {"datetime": None, "start_datetime": "2025-03-09T00:00:00Z", "platform": ""}
    assets = {key: {"href": f"{key}.tif"} for key in layers}
    Path("item.json").write_text(
        json.dumps({"stac_version": "1.0.0", "id": name, "properties": facts, "assets": assets})
    )
    for night, hidden, factor in ((False, cloud, 1), (True, ~cloud, 0.98)):
        mmt.importproduct("item.json", output_mi="out.tif", night=night)
        assert_same(read("out.tif"), np.where(hidden, np.nan, factor * scene.coarse), 0.011)
        assert gdal.Open("out.tif").GetMetadataItem("ACQUISITION_DATE") == "2025-03-09"


def test_arrays_heed_bad_bands_and_the_reflectance_scale(scene):
    cube = np.concatenate([scene.coarse * 10, scene.coarse * 0 + 7])
    mi = labelled(cube, 120, bbl="{1, 0}", reflectance_scale_factor="10")
    result = mmt.fuse_arrays(labelled(scene.fine, 30), mi).values
    assert np.isnan(result[1]).all() and "reflectance_scale_factor" not in result.attrs
    assert_same(result.values[:1], scene.fused)


@pytest.mark.parametrize(
    ("other", "same"),
    [
        ("+proj=sinu +R=6371007.181 +units=m", False),
        ("+proj=utm +zone=32 +datum=WGS84", False),
        ("+proj=utm +zone=33 +datum=WGS84", True),
    ],
)
@pytest.mark.parametrize("form", ["WKT1", "WKT2", "PROJ"])
def test_arrays_tell_crss_apart_without_their_codes(scene, other, same, form):
    text = other if form == "PROJ" else reference(other).ExportToWkt([f"FORMAT={form}"])
    arrays = labelled(scene.fine, 30, crs="EPSG:32633"), labelled(scene.coarse, 120, crs=text)
    if same:
        assert_same(mmt.fuse_arrays(*arrays).values.values, scene.fused)
    else:
        with pytest.raises(mmt.InputError, match="EPSG:32633.*(sinusoidal|9°).*another CRS"):
            mmt.fuse_arrays(*arrays)
