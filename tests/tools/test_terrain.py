"""Height and sunlight from a DEM."""

import re
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import Log, assert_same, degrade, fuse, fused_once, matching, read, rmse, write
from mmt_fusion.mmt_plugin.core.earth.sun import sun_position
from mmt_fusion.mmt_plugin.scenes.sources.containers.landsat import acquired_at, sun_of
from mmt_fusion.mmt_plugin.scenes.sources.containers.mtl import Mtl
from osgeo import gdal
from scipy import ndimage

SUN = (30, 150)


def hills(seed, shape=(96, 112)):
    return 500 + 900 * ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=shape), 3)


@pytest.fixture
def sunlit(scene):
    """The scene on hills, lit as GDAL's hillshade has it."""
    dem = write("dem.tif", hills(1))
    gdal.DEMProcessing(
        "shade.tif",
        dem,
        "hillshade",
        altitude=SUN[0],
        azimuth=SUN[1],
        computeEdges=True,
        alg="ZevenbergenThorne",
    )
    truth = scene.truth + read("shade.tif") / 20 - 0.0065 * hills(1)
    return write("mi.tif", degrade(truth, 4, 0.45), 120), truth


@pytest.mark.parametrize("sun", [SUN, None, (-10, 0)])
def test_terrain_explains_what_the_bands_cannot(scene, sunlit, sun):
    mi, truth = sunlit
    log = Log()
    error = rmse(fuse(scene.ci, mi, dem="dem.tif", sun=sun, feedback=log), truth)
    assert error < 0.6 * rmse(fused_once(scene.ci, mi), truth)
    assert ("slope and aspect" in log.text) == (sun != SUN)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857"])
def test_a_dem_in_any_crs(scene, sunlit, crs):
    mi, truth = sunlit
    gdal.Warp("other.tif", "dem.tif", dstSRS=crs, resampleAlg="lanczos", dstNodata=-9999)
    assert rmse(fuse(scene.ci, mi, dem="other.tif", sun=SUN), truth) < 0.7 * rmse(
        fused_once(scene.ci, mi), truth
    )


@pytest.mark.parametrize(
    "height", [np.full((96, 112), 200), np.zeros((96, 112)), hills(2), hills(3)[:50]]
)
def test_a_useless_dem_does_no_harm(scene, height):
    fused = fuse(scene.ci, scene.mi, dem=write("dem.tif", height), sun=SUN)
    assert np.isfinite(fused).all()
    assert rmse(fused, scene.truth) < 1.02 * rmse(scene.fused, scene.truth)


def test_the_sun_follows_from_the_time_and_place(scene, sunlit):
    def at_noon(dataset):
        dataset.SetMetadata(
            {"ACQUISITION_DATE": "2021-06-21", "ACQUISITION_TIME": "2021-06-21T11:07Z"}
        )

    log = Log()
    fuse(
        scene.ci, write("noon.tif", read(sunlit[0]), 120, edit=at_noon), dem="dem.tif", feedback=log
    )
    elevation, azimuth = map(float, re.search(r"from (\S+)° up .* of (\S+)°", log.text).groups())
    assert elevation == pytest.approx(90 - 46.03 + 23.44, abs=0.1)
    assert azimuth == pytest.approx(180, abs=0.5)


def test_the_stages_with_terrain_equal_fuse(scene, sunlit):
    mi, terrain = sunlit[0], {"dem": "dem.tif", "sun": SUN}
    mmt.classify(scene.ci, "classes.tif", class_type="features", **terrain)
    mmt.contributions("classes.tif", mi, "shares.tif")
    mmt.unmix("shares.tif", mi, "signals.tif")
    mmt.reconstruct("classes.tif", "signals.tif", "chain.tif")
    assert_same(read("chain.tif"), fuse(scene.ci, mi, **terrain), 0.01)


@pytest.mark.parametrize("sun", ["30", "120,10", "30,150,2"])
def test_a_sun_that_cannot_be(scene, sun):
    with pytest.raises(mmt.InputError, match="SUN"):
        fuse(scene.ci, scene.mi, dem=scene.ci, sun=sun)


def test_pennsylvania(data):
    case = data / "more-cases/terrain-pennsylvania"
    fused = fuse(case / "ci.tif", case / "mi.tif", dem=case / "dem.tif", sun="26.2,159.5")
    assert rmse(fused, read(case / "truth.tif")) < 0.5


def test_the_sun_agrees_with_real_mtls(data):
    paths = matching(data, "products/**/*MTL.txt", 6) + matching(data, "real/*/*MTL.txt", 2)
    for mtl in map(Mtl, map(str, paths)):
        text = Path(mtl.folder, mtl.name).read_text()
        place = [
            np.mean(
                [
                    float(v)
                    for v in re.findall(
                        rf"(?:CORNER_.._{axis}_PRODUCT|PRODUCT_.._CORNER_{axis}) = (\S+)", text
                    )
                ]
            )
            for axis in ("LON", "LAT")
        ]
        assert sun_position(acquired_at(mtl), *place) == pytest.approx(sun_of(mtl), abs=0.5), (
            mtl.name
        )
