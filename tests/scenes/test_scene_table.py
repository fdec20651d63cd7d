"""`mmt:inspect`, and its table in place of the files."""

import csv
import shutil
import tarfile
import zipfile
from datetime import date
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import product_layouts as products
import pytest
import season_layouts as layouts
from helpers import Log, assert_same, bands, degrade, fuse, matching, north_up, read, write
from osgeo import gdal
from qgis_runner import ROOT
from scene_forms import cloud_over
from serving import serving

CLOUD = cloud_over()
HEADER = "path,band,time,name,role,wavelength,scale,offset,nodata,unit"


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def save(rows, path="scenes.csv", **form):
    with open(path, "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), **form)
        writer.writeheader(), writer.writerows(rows)
    return path


def table(*lines, header=HEADER, path="scenes.csv"):
    Path(path).write_text("\n".join([header, *lines]) + "\n", encoding="utf-8")
    return path


def imported(product, role="mi", **options):
    mmt.importproduct(product, **{f"output_{role}": "out.tif"}, **options)
    dataset = gdal.Open("out.tif")
    items = {
        key: text
        for key, text in dataset.GetMetadata().items()
        if key not in ("MMT_SETTINGS", "MMT_INPUTS")
    }
    return (
        np.nan_to_num(read("out.tif"), nan=-1e9).tobytes(),
        dataset.GetGeoTransform(),
        items,
        bands("out.tif"),
    )


@pytest.fixture
def renamed(scene):
    """Two bands, a temperature in hundredths of a degree, and flags, with no telling name."""
    Path("data").mkdir()
    write("data/a.tif", scene.fine[2:4] * 25 + 3000 * CLOUD, dtype=np.int16)
    heat = np.round(100 * (scene.coarse - 273.15))
    heat[0, 20, 5] = -999
    write("data/b.tif", heat, 120, dtype=np.int16)
    write("data/c.tif", 64 + 2 * CLOUD, dtype=np.uint8)
    kelvin = np.where(heat == -999, np.nan, heat / 100 + 273.15)
    ci = write("ci.tif", np.where(CLOUD, np.nan, scene.fine[2:4] * 25e-4))
    clouded = CLOUD.reshape(24, 4, 28, 4).any(axis=(1, 3))
    return fuse(ci, write("mi.tif", np.where(clouded, np.nan, kelvin), 120))


LINES = [
    "data/a.tif,1,2023-07-13T10:30,red,,660,0.0001,,,reflectance",
    "data/a.tif,2,2023-07-13T10:30,nir,,860,0.0001,,,reflectance",
    "data/b.tif,,2023-07-13T10:30,lst,data,,0.01,273.15,-999,K",
    "data/c.tif,,2023-07-13T10:30,,Fmask,,,,,",
]


def test_a_renamed_folder_is_refused_described_and_sharpened(renamed):
    with pytest.raises(mmt.InputError, match="it has a.tif, b.tif, c.tif.*mmt:inspect"):
        mmt.sharpenproduct("data", "out.tif")
    Path("data/notes.txt").write_text("mine")
    found = mmt.inspect("data", "scenes.csv")
    rows = rows_of("scenes.csv")
    assert (found["BANDS"], found["SKIPPED"], rows[-1]["why"]) == (4, 1, "it is no raster")
    assert [(row["path"], row["band"], row["resolution"]) for row in rows[:3]] == [
        ("data/a.tif", "1", "30"),
        ("data/a.tif", "2", "30"),
        ("data/b.tif", "1", "120"),
    ]
    for row in rows[:2]:
        row.update(scale="0.0001", unit="reflectance")
    rows[2].update(scale="0.01", offset="273.15", nodata="-999", unit="K", name="lst")
    rows[3].update(role="fmask")
    mmt.sharpenproduct(save(rows), "out.tif")
    assert_same(read("out.tif"), renamed)
    assert bands("out.tif")[0][:2] == ("lst", "K")
    assert_same(fuse("scenes.csv", "scenes.csv"), renamed)


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace(",", ";").replace("0.0", "0,0").replace("273.15", "273,15"),
        lambda text: "\ufeff" + text.replace("\n", "\r\n").replace(",", "\t"),
        lambda text: (
            "My scenes\n\n"
            + text.upper()
            .replace("DATA/", "data\\")
            .replace(".TIF", ".tif")
            .replace("\\A", "\\a")
            .replace("\\B", "\\b")
            .replace("\\C", "\\c")
        ),
        lambda text: text.replace("2023-07-13T10:30", "13/07/2023 10:30").replace(
            "0.0001", "1E-04"
        ),
        lambda text: text.replace("T10:30", " 12:30:00+02:00").replace(",660,", ",0.66,"),
    ],
    ids=["semicolons", "tabs", "capitals", "local dates", "zone"],
)
def test_a_spreadsheets_forms_mean_the_same(renamed, resave):
    Path("scenes.csv").write_bytes(resave("\n".join([HEADER, *LINES])).encode())
    mmt.sharpenproduct("scenes.csv", "out.tif", hybrid="both.tif")
    assert_same(read("out.tif"), renamed)
    assert gdal.Open("out.tif").GetMetadataItem("ACQUISITION_TIME") == "2023-07-13T10:30Z"
    assert bands("both.tif")[0][2]["wavelength"] == "660"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("data/b.tif,,01/02/2024,,,,,,,", "row 3, column time.*a clear order"),
        ("data/b.tif,,45120,,,,,,,", "row 3, column time"),
        ("data/b.tif,2,,,,,,,,", "row 3, column band: choose from 1 to 1"),
        ("data/b.tif,1.5,,,,,,,,", "row 3, column band"),
        ("data/a.tif,,,red,,,,,,", "row 3, column band: the file has 2 bands"),
        ("data/b.tif,,,,clouds,,,,,", "row 3, column role.*Fmask"),
        ("data/b.tif,,,,,-5,,,,", "row 3, column wavelength"),
        ("data/b.tif,,,,,,a tenth,,,", "row 3, column scale"),
        ("data/b.tif,,,,,,0,,,", "row 3, column scale"),
        ("data/b.tif,,,,,,,,low,", "row 3, column nodata"),
        ("data/d.tif,,,,,,,,,", "row 3, column path.*does not exist"),
        (",1,,,,,,,,", "row 3, column path"),
    ],
)
def test_a_bad_cell_is_named(renamed, line, message):
    with pytest.raises(mmt.InputError, match=message):
        mmt.importproduct(table("data/a.tif,1,,,,,,,,", line), "out.tif")
    assert not Path("out.tif").exists()


def test_a_path_is_enough_and_a_misspelt_column_is_named(scene):
    layouts.hls("hls", date(2023, 6, 1), scene.fine * 25, CLOUD, kelvin=scene.truth[0])
    paths = sorted(Path("hls").rglob("*.tif"))
    assert imported(table(*map(str, paths), header="Path")) == imported("hls")
    log = Log()
    imported(table(*(f"{path},1" for path in paths), header="path,wavelenght"), feedback=log)
    assert "ignored: wavelenght" in log.warnings


def test_a_sensor_and_a_name_bring_the_rest(scene):
    write("x.tif", np.round((scene.truth - 149) / 0.00341802), dtype=np.uint16)
    imported(table("x.tif,Landsat 9,lwir11", header="path,sensor,name"))
    assert_same(read("out.tif"), scene.truth)
    assert gdal.Open("out.tif").GetMetadataItem("MMT_RESOLUTION") == "100"


def test_a_filled_cell_wins_over_the_product(scene):
    layouts.hls("hls", date(2023, 6, 1), scene.fine * 25, CLOUD, kelvin=scene.truth[0])
    mmt.inspect("hls", "scenes.csv")
    rows = rows_of("scenes.csv")
    (heat,) = (row for row in rows if row["unit"] == "K")
    assert (heat["scale"], heat["offset"], heat["masked_by"]) == ("0.01", "273.15", "Fmask")
    heat.update(offset="0", unit="°C", resolution="200", name="mine")
    for row in rows:
        row.update(time="2020-01-02", role="skip" if row["role"] == "Fmask" else row["role"])
    _, _, items, described = imported(save(rows))
    assert_same(read("out.tif"), scene.truth - 273.15 - 20 * CLOUD, 0.01)
    assert (items["ACQUISITION_DATE"], items["MMT_RESOLUTION"]) == ("2020-01-02", "200")
    assert described[0][:2] == ("mine", "°C")


@pytest.mark.parametrize("packing", ["folder", "zip", "tar.gz"])
def test_a_products_own_table_equals_it_wherever_it_is_moved(packing, monkeypatch):
    Path("home/scene").mkdir(parents=True), monkeypatch.chdir("home/scene")
    products.landsat7_before_2012()
    monkeypatch.chdir("..")
    files, product = sorted(Path("scene").iterdir()), "scene"
    if packing != "folder":
        product = f"scene.{packing}"
        with (
            zipfile.ZipFile(product, "w")
            if packing == "zip"
            else tarfile.open(product, "w:gz") as archive
        ):
            [(archive.write if packing == "zip" else archive.add)(file) for file in files]
        shutil.rmtree("scene")
    expected = [imported(product, role) for role in ("ci", "mi")]
    mmt.inspect(product, "scenes.csv")
    monkeypatch.chdir("..")
    Path("home").rename("moved")
    assert [imported("moved/scenes.csv", role) for role in ("ci", "mi")] == expected


@pytest.mark.parametrize(
    "product",
    [
        "products/landsat-real/LE07_L1GT*.tar.gz",
        "products/landsat-real/LC08_L2SP*",
        "products/modis-mod11a1/*.hdf",
        "products/modis-mcd43a4-aws-tifs",
        "products/sentinel2-l1c/*.zip",
        "products/sentinel2-cogs/S2A*",
        "products/sentinel3-slstr-lst/S3A*",
        "products/viirs-vnp21a1d/*.h5",
        "products/ecostress-appeears-v2",
    ],
)
def test_a_real_products_table_equals_it(data, product):
    (path,) = matching(data, product, 1)
    mmt.inspect(path, "scenes.csv")
    assert imported("scenes.csv") == imported(path)


def test_wavelengths_can_be_assigned_to_a_cube(scene):
    write("cube.tif", np.concatenate([scene.coarse, scene.coarse - 5]), 120)
    given = table("cube.tif,2,8600,400", "cube.tif,1,11300,700", header="path,band,wavelength,fwhm")
    result = fuse(scene.ci, given)
    assert_same(result[1] - result[0], np.full((96, 112), 5.0), 0.05)
    assert [own[2]["wavelength"] for own in bands("fused.tif")] == ["8600", "11300"]


def test_rows_of_one_name_are_tiles_each_under_its_own_flags(scene):
    for name, part in (("west", np.s_[:, :70]), ("east", np.s_[:, 10:])):
        grid = north_up(30, north_up(30)[0] + 30 * (part[1].start or 0))
        write(f"{name}_x.tif", scene.fine[0][part] + 500 * (name == "west") * CLOUD[part], grid)
        write(f"{name}_q.tif", CLOUD[part] * (name == "west"), grid, dtype=np.uint8)
    lines = [f"{n}_{k}" for n in ("west", "east") for k in ("x.tif,red,", "q.tif,,mask")]
    imported(table(*lines, header="path,name,role"), "ci")
    assert_same(read("out.tif")[0], scene.fine[0])


def test_names_stay_text_in_a_spreadsheet_and_come_back(scene):
    names = ["=cmd|'/c calc'!A1", "007", "1-2", "MAR1", "'quoted", "+1"]

    def edit(dataset):
        for number, name in enumerate(names, 1):
            dataset.GetRasterBand(number).SetDescription(name)

    mmt.inspect(write("@a.tif", scene.fine, edit=edit), "scenes.csv")
    rows = rows_of("scenes.csv")
    assert [row["name"] for row in rows] == [f"'{name}" for name in names]
    assert rows[0]["path"] == "'@a.tif"
    assert [own[0] for own in imported("scenes.csv", "ci")[3]] == names


def test_no_input_is_written_over(renamed):
    table(*LINES)
    before = Path("data/b.tif").read_bytes()
    with pytest.raises(mmt.FusionError, match="input"):
        mmt.sharpenproduct("scenes.csv", "data/b.tif")
    assert Path("data/b.tif").read_bytes() == before


def test_addresses_follow_fetch_assets_and_keep_no_signature(renamed):
    with serving("data") as server:
        signed = f"{server.url}/b.tif?sig=secret"
        mmt.inspect(signed, "scenes.csv")
        assert rows_of("scenes.csv")[0]["path"] == f"{server.url}/b.tif"
        assert "secret" not in Path("scenes.csv").read_text(encoding="utf-8")
        table(*(line.replace("data/b.tif", signed) for line in LINES))
        with pytest.raises(mmt.InputError, match="FETCH_ASSETS.*127.0.0.1"):
            mmt.sharpenproduct("scenes.csv", "out.tif")
        mmt.sharpenproduct("scenes.csv", "out.tif", fetch_assets=True)
        assert_same(read("out.tif"), renamed)

        table(*(line.removeprefix("data/") for line in LINES), path="data/remote.csv")
        mmt.sharpenproduct(f"{server.url}/remote.csv", "out.tif")
        assert_same(read("out.tif"), renamed)
        for local in ("/vsizip/a.zip/b.tif", "file:///b.tif", 'NETCDF:"b.nc":lst'):
            table(local.replace('"', '""').join('""'), header="path", path="data/local.csv")
            with pytest.raises(mmt.InputError, match="local file|only addresses"):
                mmt.importproduct(f"{server.url}/local.csv", "out.tif")


def test_the_manuals_table_sharpens_a_colleagues_folder(scene):
    page = (ROOT / "docs/inputs.md").read_text(encoding="utf-8").partition("run is refused")[2]
    rows = [line.replace("*", "").strip("| ") for line in page.splitlines() if line[:2] == "| "]
    Path("scenes.csv").write_text("\n".join(rows), encoding="utf-8"), Path("colleague").mkdir()
    write("colleague/optical.tif", scene.fine[2:4] * 25, dtype=np.int16)
    write("colleague/heat.tif", 100 * (degrade(scene.truth, 1, 1.5) - 273.15), dtype=np.int16)
    write("colleague/clouds.tif", 64 + 2 * CLOUD, dtype=np.uint8)
    assert mmt.sharpenproduct("scenes.csv", "out.tif")["HELPS"]
    result = read("out.tif")
    assert np.isnan(result[0, CLOUD]).all() and np.nanmean(np.abs(result - scene.truth)) < 1.5


def test_flags_of_no_scene_and_no_time_mask_all_and_others_are_named(renamed):
    assert_same(fuse(*[table(*LINES[:3], "data/c.tif,,,,Fmask,,,,,")] * 2), renamed)
    log = Log()
    fuse(*[table(*LINES[:3], "data/c.tif,,2023-07-14,,Fmask,,,,,")] * 2, feedback=log)
    assert "belong to no scene that has data, and are not used: 5." in log.warnings


def test_a_row_for_one_band_wins_over_a_row_for_all(scene):
    write("a.tif", scene.fine[:3])
    lines = "a.tif,,,", "a.tif,1,skip,", "a.tif,3,,2"
    mmt.importproduct(table(*lines, header="path,band,role,scale"), output_ci="out.tif")
    assert_same(read("out.tif"), scene.fine[1:3] * np.array([1, 2])[:, None, None])


def test_one_table_may_hold_a_fine_and_a_coarse_image_of_one_day(scene):
    heat = scene.truth[:1]
    for side in ("fine", "coarse"):
        Path("all", side).mkdir(parents=True)
    for day, warming in ((1, 0), (5, 2), (9, 4)):
        if day != 5:
            write(f"all/fine/lst_2023-07-0{day}.tif", heat + warming)
        write(f"all/coarse/lst_2023-07-0{day}.tif", degrade(heat + warming + 5, 4), 120)
    mmt.inspect("all", "scenes.csv")
    mmt.timeseries("scenes.csv", "scenes.csv", "out")
    assert len(list(Path("out").glob("fused_*.tif"))) == 3
    assert np.abs(read("out/fused_2023-07-05.tif") - heat - 2).max() < 0.1


HLS = "HLS.S30.T33TUL.2023191T100031.v2.0"


def test_a_declared_scale_is_not_applied_to_what_is_reflectance_already(scene):
    red = scene.fine[2:3] / 400
    dataset = gdal.Open(str(write(f"{HLS}.B04.tif", red)), gdal.GA_Update)
    dataset.GetRasterBand(1).SetScale(1e-4)
    del dataset
    mmt.importproduct(f"{HLS}.B04.tif", output_ci="out.tif")
    assert_same(read("out.tif"), red)


def test_a_band_of_doubtful_name_or_scale_is_named(scene):
    write(f"{HLS}.B04.tif", scene.fine[2:3] * 25, dtype=np.int16)
    write(f"{HLS}.B8A_percent.tif", scene.fine[3:4] / scene.fine.max() * 60)
    mmt.importproduct(f"{HLS}.B04.tif", output_ci="out.tif", feedback=(log := Log()))
    assert f"added words: B8A: {HLS}.B8A_percent.tif." in log.warnings
    assert "If it is in percent" in log.warnings


def test_a_clip_of_a_product_does_not_stand_in_for_the_whole(scene):
    red = np.round(scene.fine[2:3] * 25)
    for folder, values in (("clip", red[:, :40, :40]), ("whole", red)):
        Path("all", folder).mkdir(parents=True)
        write(f"all/{folder}/{HLS}.B04.tif", values, dtype=np.int16)
    mmt.importproduct("all", output_ci="out.tif")
    assert_same(read("out.tif"), red * 1e-4)
