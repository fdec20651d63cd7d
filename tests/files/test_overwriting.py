"""No run harms a file that is not its own, and an overwrite leaves nothing of the old dataset."""

import errno
import os
import shutil
import sqlite3
from contextlib import contextmanager
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import Log, assert_same, read, write, write_boxes
from mmt_fusion.mmt_plugin.files.writing import geopackage
from osgeo import gdal, ogr

QUICK = {"method": "median", "psf": "box", "classes": 3}


@pytest.fixture(scope="module")
def pair(scene):
    return write(scene.folder / "small_ci.tif", scene.fine[:2, :24, :32]), write(
        scene.folder / "small_mi.tif", scene.coarse[:, :6, :8], 120
    )


@pytest.fixture(scope="module")
def expected(pair, scene):
    return read(mmt.fuse(*pair, scene.folder / "small.tif", **QUICK)["OUTPUT"])


def files():
    return {str(path): path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@contextmanager
def refused(message):
    """Before the work, and without a trace."""
    before, log = files(), Log()
    with pytest.raises(mmt.OutputError, match=message):
        yield log
    assert files() == before and not log.fractions


def old_raster(name, source, *options):
    driver = {"tif": "GTiff", "nc": "netCDF", "img": "HFA"}.get(name.rpartition(".")[2], "ENVI")
    gdal.Translate(name, source, format=driver, creationOptions=list(options))


def with_overviews(name, **settings):
    dataset = gdal.Open(name)
    for key, value in settings.items():
        gdal.SetConfigOption(key, value)
    dataset.BuildOverviews("NEAREST", [2])
    for key in settings:
        gdal.SetConfigOption(key, None)
    dataset.GetRasterBand(1).ComputeStatistics(False)


def layers(path):
    store = ogr.Open(path)
    return {layer.GetName(): layer.GetFeatureCount() for layer in store}


def tie_points(scene, path, **options):
    return mmt.coregister(scene.ci, scene.mi, "lined.tif", tie_points=path, tie_count=16, **options)


def test_a_geopackage_keeps_its_other_layers_while_it_is_open(scene):
    write_boxes("project.gpkg", [("a", 0, 5, 0, 5), ("b", 5, 9, 0, 5)])
    other = sqlite3.connect("project.gpkg")
    other.execute("pragma journal_mode=wal")
    other.execute("create table notes as select 'not yet in the main file' as text")
    other.commit()
    tie_points(scene, "alone.gpkg")
    for _ in range(2):
        tie_points(scene, "project.gpkg")
    assert other.execute("select count(*) from tie_points").fetchone()[0] > 0
    other.close()
    assert layers("project.gpkg") == {"boxes": 2, "notes": 1, **layers("alone.gpkg")}


def test_a_layer_that_fails_half_way_takes_the_other_outputs_back(scene, monkeypatch):
    write_boxes("project.gpkg", [("a", 0, 5, 0, 5)])
    tie_points(scene, "project.gpkg")
    Path("lined.tif").write_text("old")
    before, copy = layers("project.gpkg"), geopackage._copy

    def failing(source, store):
        source.SetAttributeFilter("fid = 1")
        copy(source, store)
        raise RuntimeError("disk full")

    monkeypatch.setattr(geopackage, "_copy", failing)
    with pytest.raises(mmt.OutputError, match="disk full"):
        tie_points(scene, "project.gpkg")
    assert layers("project.gpkg") == before and before["tie_points"] > 1
    assert Path("lined.tif").read_text() == "old"


def test_a_damaged_geopackage_is_left_alone(scene):
    Path("project.gpkg").write_text("perhaps it can be mended")
    with refused("project.gpkg") as log:
        tie_points(scene, "project.gpkg", feedback=log)


def behind_two_views(pair):
    gdal.Translate("inner.vrt", shutil.copy(pair[1], "o.tif"))
    gdal.Warp("outer.vrt", "inner.vrt", format="VRT")
    return "o.tif", {"mi": "outer.vrt"}


def behind_a_subdataset(pair):
    old_raster("o.nc", pair[1])
    gdal.Translate("view.vrt", 'NETCDF:"o.nc":Band1')
    return "o.nc", {"mi": "view.vrt"}


def left_out(pair):
    return "o.tif", {"ci": [pair[0], shutil.copy(pair[0], "o.tif")], "ci_bands": "1-2"}


def mask_with_a_companions_name(pair):
    return "o.tif", {"mask": write("o.tif.msk", np.zeros((24, 32)), dtype=np.uint8)}


def header_in_capitals(pair):
    gdal.Translate("a.img", pair[1], format="ENVI")
    os.rename("a.hdr", "a.HDR")
    return "a.dat", {"mi": "a.img"}


def table_of_a_shapefile(pair):
    gdal.VectorTranslate("m.shp", write_boxes("m.gpkg", [("a", 0, 2, 0, 2)]))
    return "o.tif", {"mask": "m.shp", "report": "m.dbf"}


@pytest.mark.parametrize(
    "case",
    [
        behind_two_views,
        behind_a_subdataset,
        left_out,
        mask_with_a_companions_name,
        header_in_capitals,
        table_of_a_shapefile,
    ],
)
def test_an_input_is_never_replaced(pair, case):
    output, given = case(pair)
    with refused("also an input") as log:
        mmt.fuse(**{"ci": pair[0], "mi": pair[1], **given}, output=output, feedback=log)


@pytest.mark.parametrize("orphaned", [False, True])
def test_an_old_rasters_companions_go(pair, expected, orphaned):
    old_raster("o.tif", pair[1], *["TFW=YES"] * (not orphaned))
    with_overviews("o.tif")
    shutil.copy("o.tif.ovr", "o.tif.OVR")
    old_raster("p.tif", pair[0])
    with_overviews("p.tif", USE_RRD="YES")
    old_raster("q.dat", pair[0], "SUFFIX=ADD")
    assert {"p.aux", "q.dat.hdr", "o.tif.aux.xml"} <= set(os.listdir())
    for name in ("o.tif", "p.tif", "q.dat"):
        if orphaned:
            os.remove(name)
        assert_same(read(mmt.fuse(*pair, name, **QUICK)["OUTPUT"]), expected, 0)
        dataset = gdal.Open(name)
        assert dataset.GetRasterBand(1).GetOverviewCount() == 0
    kept = {"p.aux"} if orphaned else set()
    assert set(os.listdir()) - kept == {"o.tif", "p.tif", "q.dat", "q.hdr", "q.dat.aux.xml"}


def test_an_old_shapefiles_index_goes(scene):
    gdal.VectorTranslate(
        "p.shp",
        write_boxes("m.gpkg", [("a", 0, 2, 0, 2)]),
        layerCreationOptions=["SPATIAL_INDEX=YES"],
    )
    assert Path("p.qix").exists()
    tie_points(scene, "p.shp")
    assert not Path("p.qix").exists() and layers("p.shp")["p"] > 1


@pytest.mark.parametrize("header", ["a.hdr", "a.HDR"])
@pytest.mark.parametrize("taken", [False, True])
def test_another_datasets_header_is_not_taken(pair, header, taken):
    gdal.Translate("a.img", pair[1], format="ENVI")
    os.rename("a.hdr", header)
    if taken:
        Path("a.dat").write_bytes(b"x" * 1000)
    with refused("belongs to another file") as log:
        mmt.fuse(*pair, "a.dat", feedback=log)


def test_two_outputs_do_not_share_a_header_but_a_report_may_share_the_stem(pair):
    with refused("two outputs") as log:
        mmt.fuse(*pair, "o.dat", uncertainty="o.bil", feedback=log)
    for _ in range(2):
        mmt.fuse(*pair, "o.dat", report="o.html", **QUICK)


@pytest.mark.parametrize("extension", ["tif", "dat"])
def test_permissions_and_links_are_kept(pair, expected, extension):
    real, link = Path(f"store/real.{extension}"), Path(f"link.{extension}")
    real.parent.mkdir()
    old_raster(str(real), pair[1])
    with_overviews(str(real))
    real.chmod(0o640)
    link.symlink_to(real)
    for _ in range(2):
        mmt.fuse(*pair, link, **QUICK)
    assert link.is_symlink() and real.stat().st_mode & 0o777 == 0o640
    for name in (real, link):
        assert_same(read(name), expected, 0)
    assert not list(Path().rglob("*.ovr"))


def test_drafts_are_not_made_in_a_private_folder(pair):
    Path("plain").mkdir()

    class Looking(Log):
        def progress(self, fraction):
            self.fractions += [folder.stat().st_mode for folder in Path().glob(".mmt-*")]

    mmt.fuse(*pair, "o.tif", feedback=(log := Looking()), **QUICK)
    assert set(log.fractions) == {Path("plain").stat().st_mode}


@pytest.mark.parametrize("fault", [OSError(errno.EIO, "failing"), KeyboardInterrupt()])
@pytest.mark.parametrize("call", ["replace", "link", "mkdir", "chmod"])
def test_a_fault_at_any_step_leaves_all_old_or_all_new(pair, expected, monkeypatch, call, fault):
    real, armed, outcomes = getattr(os, call), [], []

    def failing(*arguments, **keywords):
        if armed and not armed.pop():
            raise fault
        return real(*arguments, **keywords)

    monkeypatch.setattr(os, call, failing)
    for step in range(100):
        for name in ("o.dat", "h.tif"):
            old_raster(name, pair[1])
            with_overviews(name)
        before, armed[:] = files(), [False] + [True] * step
        try:
            mmt.fuse(*pair, "o.dat", hybrid="h.tif", **QUICK)
        except (mmt.OutputError, KeyboardInterrupt):
            assert files() == before
            outcomes.append("old")
        else:
            assert_same(read("o.dat"), expected, 0)
            assert len(read("h.tif")) == 3
            assert set(os.listdir()) == {"o.dat", "o.hdr", "o.dat.aux.xml", "h.tif"}
            outcomes.append("new")
        if armed:
            break
    armed.clear()
    assert len(outcomes) > 2 and outcomes[-1] == "new"


@pytest.fixture
def held(monkeypatch):
    """Simulates Windows, where a file that is open can be neither moved nor replaced."""
    names, real = set(), os.replace

    def replace(*paths):
        if names & {Path(path).name for path in paths}:
            raise PermissionError(errno.EACCES, "used by another process")
        real(*paths)

    monkeypatch.setattr(os, "replace", replace)
    return names


def test_a_simulated_lock_is_found_before_the_work(pair, held):
    held.add(shutil.copy(pair[1], "o.tif"))
    with refused("in use.*Remove its layer") as log:
        mmt.fuse(*pair, "o.tif", feedback=log)


def test_a_simulated_lock_during_the_work_keeps_the_results(pair, expected, held):
    class Opening(Log):
        def progress(self, fraction):
            held.add("h.tif")

    for name in ("o.tif", "h.tif", "o_1.tif"):
        shutil.copy(pair[1], name)
    before = files()
    with pytest.raises(mmt.OutputError, match="kept as.*o_2.tif.*h_2.tif"):
        mmt.fuse(*pair, "o.tif", hybrid="h.tif", feedback=Opening(), **QUICK)
    assert before.items() <= files().items() and len(files()) == 5
    assert_same(read("o_2.tif"), expected, 0)


@pytest.mark.parametrize("seed", range(120))
def test_neighbours_survive_any_run(pair, expected, seed):
    rng, stems = np.random.default_rng(seed), ["o", "o", "O", "o.v2", "o [1]", "año"]
    endings = ["tif", "dat", "bil", "img", "nc"]
    stem = rng.choice(stems)
    output, owned = f"{stem}.{rng.choice(endings)}", {}
    for _ in range(4):
        name, before = (
            f"{rng.choice([stem, stem, *stems])}.{rng.choice([*endings, 'txt', 'shp'])}",
            files(),
        )
        envi = name.endswith(("dat", "bil"))
        added = envi and (
            rng.random() < 0.3 or any(n.lower() == f"{name[:-4]}.hdr".lower() for n in before)
        )
        if name.lower() in map(str.lower, before):
            continue
        if name.endswith("txt"):
            Path(name).write_text("notes " * 500)
        elif name.endswith("shp"):
            gdal.VectorTranslate(name, write_boxes("boxes.gpkg", [("a", 0, 2, 0, 2)]))
            os.remove("boxes.gpkg")
        else:
            old_raster(
                name, pair[1], *["SUFFIX=ADD"] * bool(added), *["TFW=YES"] * name.endswith("tif")
            )
            if rng.random() < 0.5:
                with_overviews(name)
        owned[name] = files().keys() - before.keys()
    foreign = {name: data for name, data in files().items() if name not in owned.get(output, ())}
    rasters = {name: read(name) for name in owned if name != output and name[-3:] in endings}
    before, cancel = files(), rng.random() < 0.2

    class Cancelling(Log):
        def cancelled(self):
            return cancel and max(self.fractions, default=0) > 0.5

    try:
        mmt.fuse(*pair, output, feedback=Cancelling(), **QUICK)
    except (mmt.OutputError, mmt.Cancelled):
        twin = output.lower() in (name.lower() for name in foreign)
        assert files() == before and (cancel or twin or output.endswith(("dat", "bil")))
    else:
        assert foreign.items() <= files().items()
        assert_same(read(output), expected, 0)
        dataset = gdal.Open(output)
        assert not dataset.GetRasterBand(1).GetOverviewCount()
    for name, values in rasters.items():
        assert_same(read(name), values, 0)


@pytest.mark.parametrize(
    "first, second", [("a.tif", "A.tif"), ("a.dat", "A.bil"), ("\u00e9.tif", "e\u0301.TIF")]
)
def test_new_outputs_that_are_one_file_on_windows_or_macos_are_refused(scene, first, second):
    with pytest.raises(mmt.OutputError, match="more than case"):
        mmt.fuse(scene.ci, scene.mi, first, uncertainty=second)
    assert not os.listdir()
