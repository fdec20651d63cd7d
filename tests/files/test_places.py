"""Where a layer lies, in the conventions that files have for it."""

import numpy as np
import pytest
import xarray
from helpers import (
    CRS,
    LEFT,
    TOP,
    Log,
    assert_same,
    degrade,
    fuse,
    fused_once,
    north_up,
    read,
    reference,
    rmse,
    write,
)
from osgeo import gdal, osr
from scene_forms import named, with_rpc


def netcdf(values, order, **attrs):
    coords = {
        "time": ("time", [3.0], {"units": "days since 2020-01-01"}),
        "y": TOP - 120 * (np.arange(24) + 0.5),
        "x": LEFT + 120 * (np.arange(28) + 0.5),
    }
    array = xarray.DataArray(values, coords, ("time", "y", "x"), "lst", {"crs": CRS, **attrs})
    array["x"].attrs["axis"], array["y"].attrs["axis"] = "XY"
    array.transpose(*order).to_netcdf("mi.nc", engine="scipy")
    return "mi.nc"


@pytest.mark.parametrize("order", ["time x y", "y x time", "x time y"])
def test_netcdf_in_any_order_of_axes(scene, order):
    stored = np.round(scene.coarse * 64).astype(np.int16)
    assert_same(fuse(scene.ci, netcdf(stored, order.split(), scale_factor=1 / 64)), scene.fused)
    assert gdal.Open("fused.tif").GetMetadataItem("ACQUISITION_DATE") in (None, "2020-01-04")


def test_a_valid_range_in_unpacked_units(scene):
    stored = np.round(scene.coarse * 64).astype(np.int16)
    mi = netcdf(stored, ["time", "y", "x"], scale_factor=1 / 64, valid_min=150.5, valid_max=400.0)
    assert_same(fuse(scene.ci, mi), scene.fused)


def test_a_swath_by_its_corners_or_its_centres(scene):
    to_degrees = osr.CoordinateTransformation(reference(CRS), reference("EPSG:4326"))

    def swath(name, shift, **stated):
        rows, columns = np.mgrid[:24, :28] + shift
        points = np.column_stack([LEFT + 120 * columns.ravel(), TOP - 120 * rows.ravel()])
        places = np.array(to_degrees.TransformPoints(points.tolist())).T[:2].reshape(2, 24, 28)
        path = write(f"{name}_places.tif", places, None, dtype=float)
        described = {"X_DATASET": path, "X_BAND": "1", "Y_DATASET": path, "Y_BAND": "2", **stated}
        return write(
            f"{name}.tif",
            scene.coarse,
            None,
            edit=lambda d: d.SetMetadata(described, "GEOLOCATION"),
        )

    centres = fuse(scene.ci, swath("a", 0.5, GEOREFERENCING_CONVENTION="PIXEL_CENTER"), psf="box")
    assert rmse(centres, scene.truth) < 0.7 * scene.cubic_error
    for stated in ({"GEOREFERENCING_CONVENTION": "TOP_LEFT_CORNER"}, {}):
        assert rmse(fuse(scene.ci, swath("b", 0, **stated), psf="box"), centres) < 0.02


def test_both_images_are_put_on_the_modis_sphere(scene):
    size, crs = 926.625433055 / 4, "+proj=sinu +datum=WGS84 +units=m"
    ci, mi = (
        write(name, values, north_up(size * step, 2000 * size, 9600 * size), crs)
        for name, values, step in (("ci.tif", scene.fine, 1), ("mi.tif", scene.coarse, 4))
    )
    assert_same(fuse(ci, mi), scene.fused)
    assert gdal.Open("fused.tif").GetSpatialRef().GetInvFlattening() == 0


def test_a_bundle_keeps_its_rows_and_its_rpcs(scene):
    pan, log = with_rpc("pan.tif", scene.fine), Log()
    expected = fuse(scene.ci, write("mi.tif", scene.coarse[:, 2:], north_up(120, top=TOP - 240)))
    assert_same(fuse(pan, with_rpc("ms.tif", scene.coarse[:, 2:], 8, 4), feedback=log), expected)
    assert gdal.Open("fused.tif").GetMetadata("RPC") == gdal.Open(pan).GetMetadata("RPC")
    assert not log.warnings


def test_beside_a_mapped_image_rpcs_are_taken_at_the_scenes_height(scene):
    mi = write(
        "mi.tif", scene.coarse, (10 - 0.0214, 0.0214 / 14, 0, 45.013, 0, -0.013 / 12), "EPSG:4326"
    )
    fuse(with_rpc("pan.tif", scene.fine), mi)
    described = gdal.Info("fused.tif", format="json")
    assert described["cornerCoordinates"]["center"] == pytest.approx([10, 45], abs=3e-4)
    assert gdal.Open("fused.tif").GetSpatialRef().IsGeographic()


def test_the_suns_azimuth_counts_from_true_north(scene):
    height = 40 * np.sin(np.arange(112) / 3) + 40 * np.cos(np.arange(96) / 4)[:, None]
    north, east = np.gradient(height, -30, 30)
    lit = scene.coarse + 9 * degrade(
        np.cos(np.radians(160)) * north + np.sin(np.radians(160)) * east, 4, 0.45
    )
    results = []
    # North is up on the projection's own meridian, and to the left a quarter turn east of it.
    for left, top, azimuth in ((-1680, -1_300_000, 160), (1_300_000, 1440, 250)):
        ci, dem, mi = (
            write(f"{name}.tif", values, north_up(pixel, left, top), "EPSG:3413")
            for name, values, pixel in (
                ("ci", scene.fine, 30),
                ("dem", height, 30),
                ("mi", lit, 120),
            )
        )
        results.append(fuse(ci, mi, dem=dem, sun=f"30,{azimuth}"))
    assert rmse(*results) < 0.1 * rmse(results[1], fuse(ci, mi, dem=dem, sun="30,160"))


def test_colour_roles_are_kept(scene):
    rgb = write("rgb.tif", scene.fine[:3, ::4, ::4], 120, dtype=np.uint8)
    fuse(scene.ci, rgb, mi_bands="3,1")
    roles = [band["colorInterpretation"] for band in gdal.Info("fused.tif", format="json")["bands"]]
    assert roles == ["Blue", "Red"]


@pytest.mark.parametrize("code", [-0.9999, -2.8672, 3.2767, 6.5535])
def test_a_lone_unpacked_fill_is_fill(scene, code):
    values, log = (scene.coarse - 270) / 150, Log()
    values[0, 9, 9] = np.nan
    expected = fused_once(scene.ci, write("gap.tif", values, 120))
    assert_same(
        fuse(scene.ci, write("mi.tif", np.nan_to_num(values, nan=code), 120), feedback=log),
        expected,
        1e-5,
    )
    assert "impossible value" in log.warnings


def test_kelvin_near_15000_is_named(scene):
    log = Log()
    fuse(scene.ci, write("mi.tif", scene.coarse * 50, 120, edit=named(unit="K")), feedback=log)
    assert "is said to be in K, but its values lie near 1." in log.warnings
    assert read("fused.tif").mean() > 14000
