"""Bad input gets a clear error, and no fault harms an existing file."""

import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from collections import namedtuple
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import LEFT, Log, cubic, fuse, north_up, write
from osgeo import gdal

PRECIOUS = b"an earlier result"


@pytest.fixture
def output():
    Path("out").mkdir()
    (path := Path("out/fused.tif")).write_bytes(PRECIOUS)
    yield path
    assert path.read_bytes() == PRECIOUS
    assert [file.name for file in path.parent.iterdir()] == ["fused.tif"]


def truncated(path, driver="GTiff", name="short.tif"):
    gdal.Translate(name, path, format=driver)
    os.truncate(name, os.path.getsize(name) * 2 // 3)
    return name


BAD_PAIRS = {
    "do not overlap": lambda s: (s.ci, write("far.tif", s.coarse, north_up(120, LEFT + 9e4))),
    "do not overlap.*right CRS": lambda s: (s.ci, write("zone.tif", s.coarse, 120, "EPSG:32719")),
    "seem swapped": lambda s: (s.mi, s.ci),
    "2 x 2 pixels of “tiny.tif”.*too few": lambda s: (
        s.ci,
        write("tiny.tif", s.coarse[:, :2, :2], 1500),
    ),
    "“same.tif”.*MI_RESOLUTION.*120 for Landsat": lambda s: (
        s.ci,
        write("same.tif", cubic(s.mi, s.ci)),
    ),
    "over 200 times": lambda s: (write("ci.tif", s.fine, 0.1), s.mi),
    "“plain.tif” has no georeference": lambda s: (s.ci, write("plain.tif", s.coarse, None)),
    "differ in shape": lambda s: (
        write("a.tif", s.fine, None),
        write("b.tif", s.coarse[:, :12], None),
    ),
    "“absent.tif” cannot be opened": lambda s: ("absent.tif", s.mi),
    "“short.tif” cannot be (read|opened)": lambda s: (truncated(s.ci), s.mi),
    "“short.dat” is cut short": lambda s: (truncated(s.ci, "ENVI", "short.dat"), s.mi),
    "“empty.tif” has no valid pixels": lambda s: (write("empty.tif", s.fine * np.nan), s.mi),
    "“void.tif” have no valid pixels in common": lambda s: (
        s.ci,
        write("void.tif", s.coarse * np.nan, 120),
    ),
    "complex numbers": lambda s: (s.ci, write("radar.tif", s.coarse, 120, dtype=np.complex64)),
    "web map": lambda s: ("type=xyz&url=http://localhost/{z}/{x}/{y}.png", s.mi),
    "limit is 1000": lambda s: (s.ci, write("many.tif", np.ones((1001, 4, 4)), 120)),
    "200000 pixels a side": lambda s: (write("long.tif", np.ones((1, 200_001))), s.mi),
}


@pytest.mark.parametrize("message", BAD_PAIRS)
def test_unusable_inputs(scene, output, message):
    with pytest.raises(mmt.InputError, match=message):
        mmt.fuse(*BAD_PAIRS[message](scene), output)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"classes": 256}, "CLASSES.*2 to 255"),
        ({"window": 4}, "WINDOW.*odd"),
        ({"window": 33}, "WINDOW.*3 to 31"),
        ({"alpha": "nan"}, "ALPHA"),
        ({"method": "best"}, "METHOD.*adaptive, constrained"),
        ({"ci_bands": "9"}, "no band 9"),
        ({"ci_bands": "3-1"}, "CI_BANDS"),
        ({"psf_width": "1,2"}, "has 1 bands"),
        ({"psf": "box", "psf_width": 1}, "no width"),
        ({"lower": 3, "upper": 2}, "greater than"),
        ({"mi_resolution": 60}, "already 120 m"),
        ({"extent": "0,1,0,1"}, "extent lies outside"),
        ({"mask": "absent.gpkg"}, "absent.gpkg"),
    ],
)
def test_unusable_settings(scene, output, options, message):
    with pytest.raises(mmt.InputError, match=message):
        mmt.fuse(scene.ci, scene.mi, output, **options)


def test_an_output_may_not_be_an_input_or_behind_one(scene):
    mi = shutil.copy(scene.mi, "mi.tif")
    gdal.Translate("view.vrt", mi)
    os.symlink(mi, "link.tif")
    gdal.Translate("cube.bsq", mi, format="ENVI")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    for source, target in [(mi, mi), ("view.vrt", mi), (mi, "link.tif"), ("cube.bsq", "cube.dat")]:
        with pytest.raises(mmt.OutputError, match="also an input"):
            mmt.fuse(scene.ci, source, target)
    with pytest.raises(mmt.OutputError, match="belongs to another file"):
        mmt.fuse(scene.ci, mi, "cube.dat")
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_unusable_outputs(scene, output):
    for target, message in [
        ("missing/a.tif", "folder exists"),
        ("a.png", r"\.tif"),
        (output / "a.tif", "cannot be written"),
        (output, "two outputs"),
    ]:
        with pytest.raises(mmt.OutputError, match=message):
            mmt.fuse(scene.ci, scene.mi, output, uncertainty=target)


def test_a_disk_without_room_is_refused(scene, output, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: namedtuple("Usage", "free")(1000))
    with pytest.raises(mmt.OutputError, match="too full"):
        mmt.fuse(scene.ci, scene.mi, output)


def command(*arguments):
    return [sys.executable, "-B", "-m", "mmt_fusion", "fuse", *map(str, arguments)]


@pytest.mark.parametrize("room", [100, 20_000, 50_000])
def test_a_disk_that_fills_up(scene, output, python_environment, room):
    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    arguments = command("--ci", scene.ci, "--mi", scene.mi, "--output", output)
    done = subprocess.run(
        arguments, env=python_environment, preexec_fn=limit, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert "cannot be written" in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize("method", ["adaptive", "constrained"])
@pytest.mark.parametrize("after", [0, 0.2, 0.6, 0.999])
@pytest.mark.fresh_fits
def test_cancelling_at_any_time(scene, output, method, after):
    class Cancelling(Log):
        def cancelled(self):
            return max(self.fractions, default=0) >= after

    with pytest.raises(mmt.Cancelled):
        mmt.fuse(scene.ci, scene.mi, output, method=method, tile_size=48, feedback=Cancelling())


@pytest.mark.parametrize("stop", [signal.SIGKILL, signal.SIGTERM])
def test_a_killed_process(scene, output, python_environment, stop):
    ci, mi = (
        write("ci.tif", np.tile(scene.fine, (6, 6))),
        write("mi.tif", np.tile(scene.coarse, (6, 6)), 120),
    )
    process = subprocess.Popen(
        command("--ci", ci, "--mi", mi, "--output", output, "--tile-size", 16),
        env=python_environment,
    )
    while not list(output.parent.glob(".*/*")) and process.poll() is None:
        time.sleep(0.01)
    process.send_signal(stop)
    assert process.wait() == (130 if stop == signal.SIGTERM else -stop)
    assert stop == signal.SIGTERM or list(output.parent.glob(".*/*"))
    assert not any(output.name in path.name for path in output.parent.glob(".*/*"))
    for path in [*output.parent.glob(".*/*"), *output.parent.glob(".*")]:
        os.utime(path, (0, 0))
    with pytest.raises(mmt.InputError):
        mmt.fuse("absent.tif", mi, output)


def test_an_old_result_takes_its_statistics_and_overviews_with_it(scene):
    fuse(scene.ci, scene.mi)
    dataset = gdal.Open("fused.tif")
    dataset.BuildOverviews("AVERAGE", [2])
    dataset.GetRasterBand(1).ComputeStatistics(False)
    del dataset
    assert len(list(Path().iterdir())) == 3
    fuse(scene.ci, scene.mi)
    assert list(Path().iterdir()) == [Path("fused.tif")]


@pytest.mark.parametrize("exceptions", [True, False])
def test_gdal_keeps_the_hosts_settings(scene, output, exceptions):
    before = gdal.GetUseExceptions(), gdal.GetCacheMax()
    (gdal.UseExceptions if exceptions else gdal.DontUseExceptions)()
    try:
        fuse(scene.ci, scene.mi)
        with pytest.raises(mmt.InputError, match="short.tif"):
            mmt.fuse(truncated(scene.ci), scene.mi, output)
        assert (gdal.GetUseExceptions(), gdal.GetCacheMax()) == (exceptions, before[1])
    finally:
        (gdal.UseExceptions if before[0] else gdal.DontUseExceptions)()
