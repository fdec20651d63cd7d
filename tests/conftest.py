import gc
import os
import shutil
import sys
import tempfile
from pathlib import Path

import fits
import pytest
from qgis_runner import link_checkout, private_profile

_links = tempfile.TemporaryDirectory()
PLUGINS = link_checkout(Path(_links.name))
sys.path.insert(0, str(PLUGINS))


def pytest_collection_finish():
    """Or every full collection of garbage walks through all of QGIS's and scipy's objects."""
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session")
def scene(tmp_path_factory):
    from helpers import Scene

    return Scene(tmp_path_factory.mktemp("scene"))


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("MMT_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not (folder / "cases").is_dir():
        pytest.skip(f"no real imagery in {folder}; set MMT_TEST_DATA")
    return folder


@pytest.fixture(scope="session")
def small_landsat_8(data, tmp_path_factory):
    """The middle 7.2 km of a real download, each band on its own grid."""
    from helpers import matching
    from osgeo import gdal

    source, folder = data / "real/landsat8-flathead", tmp_path_factory.mktemp("landsat8")
    shutil.copy(*matching(source, "*MTL.txt", 1), folder)
    for path in matching(source, "*.TIF", 10):
        window = [384, 384, 479, 479] if path.stem.endswith("B8") else [192, 192, 240, 240]
        gdal.Translate(str(folder / path.name), str(path), srcWin=window)
    return folder


@pytest.fixture(scope="session")
def profile(tmp_path_factory):
    return private_profile(tmp_path_factory.mktemp("profile"), PLUGINS)


@pytest.fixture(scope="session")
def python_environment():
    return {**os.environ, "PYTHONPATH": str(PLUGINS)}


@pytest.fixture(scope="session", autouse=True)
def datasets_closed_before_gdal_ends(qgis_app):
    """A traceback may hold one, and QGIS ends GDAL when it exits."""
    yield
    gc.collect()


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def fits_computed_once(request, monkeypatch):
    """Not for the tests of the core, which are about the fits themselves."""
    if not (request.path.parent.name == "core" or request.node.get_closest_marker("fresh_fits")):
        fits.remember(monkeypatch)


@pytest.fixture
def provider(qgis_app):
    import mmt_fusion

    plugin = mmt_fusion.classFactory(None)
    plugin.initProcessing()
    yield qgis_app.processingRegistry().providerById("mmt")
    plugin.unload()
