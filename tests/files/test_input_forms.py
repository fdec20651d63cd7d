"""Each form that a user's raster can take gives the clean result."""

import zipfile
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import (
    CRS,
    LEFT,
    TOP,
    Log,
    assert_same,
    cubic,
    degrade,
    fuse,
    fused_once,
    north_up,
    read,
    reference,
    rmse,
    write,
    write_boxes,
)
from osgeo import gdal

SINUSOIDAL = "+proj=sinu +R=6371007.181 +units=m"


def turned(pixel, degrees=25):
    cosine, sine = pixel * np.cos(np.radians(degrees)), pixel * np.sin(np.radians(degrees))
    return (LEFT, cosine, sine, TOP, sine, -cosine)


def with_control_points(path, values, pixel, bend=0.0):
    height, width = values.shape[1:]
    points = [
        gdal.GCP(LEFT + pixel * x + bend * (y - height / 2) ** 2, TOP - pixel * y, 0, x, y)
        for x in np.linspace(0, width, 4)
        for y in np.linspace(0, height, 4)
    ]
    return write(path, values, None, edit=lambda d: d.SetGCPs(points, reference(CRS).ExportToWkt()))


GEOMETRIES = {
    "south-up": lambda path, v, p: write(
        path, v[:, ::-1], (LEFT, p, 0, TOP - p * v.shape[1], 0, p)
    ),
    "mirrored": lambda path, v, p: write(
        path, v[..., ::-1], (LEFT + p * v.shape[2], -p, 0, TOP, 0, -p)
    ),
    "transposed": lambda path, v, p: write(path, v.transpose(0, 2, 1), (LEFT, 0, p, TOP, -p, 0)),
    "control points": with_control_points,
    "no CRS": lambda path, v, p: write(path, v, p, crs=None),
    "assigned CRS": lambda path, v, p: mmt.Layer(write(path, v, p, crs="EPSG:32719"), crs=CRS),
    "padded with no data": lambda path, v, p: write(
        path,
        np.pad(v, ((0, 0), (3, 2), (5, 1)), constant_values=np.nan),
        north_up(p, LEFT - 5 * p, TOP + 3 * p),
    ),
}


@pytest.mark.parametrize("form", GEOMETRIES)
def test_lossless_geometries(scene, form):
    assert_same(fuse(scene.ci, GEOMETRIES[form]("mi.tif", scene.coarse, 120)), scene.fused)
    fused = fuse(GEOMETRIES[form]("ci.tif", scene.fine, 30), scene.mi)
    assert_same(fused[:, 3:-2, 5:-1] if form.startswith("padded") else fused, scene.fused)


@pytest.mark.parametrize(
    "transform, crs",
    [
        (turned, CRS),
        (lambda p: None, None),
        (lambda p: (LEFT, p, 0, TOP, 0, -1.3 * p), CRS),
        (lambda p: north_up(p / 1e5, 14, 46), "EPSG:4326"),
    ],
    ids=["rotated", "plain pictures", "oblong pixels", "degrees"],
)
def test_both_on_an_unusual_grid(scene, transform, crs):
    ci, mi = (
        write("ci.tif", scene.fine, transform(30), crs),
        write("mi.tif", scene.coarse, transform(120), crs),
    )
    assert_same(fuse(ci, mi), scene.fused)
    assert gdal.Open("fused.tif").GetGeoTransform() == pytest.approx(
        gdal.Open(ci).GetGeoTransform()
    )
    mmt.classify(ci, "classes.tif", class_type="features")
    mmt.contributions("classes.tif", mi, "shares.tif")
    mmt.unmix("shares.tif", mi, "signals.tif")
    assert_same(
        read(mmt.reconstruct("classes.tif", "signals.tif", "out.tif")["OUTPUT"]), scene.fused
    )


def test_a_ratio_that_differs_by_axis(scene):
    coarse = scene.truth.reshape(1, 16, 6, 56, 2).mean(axis=(2, 4))
    mi = write("mi.tif", coarse, (LEFT, 60, 0, TOP, 0, -180))
    assert rmse(fuse(scene.ci, mi), scene.truth) < 0.3 * rmse(cubic(mi, scene.ci), scene.truth)


@pytest.mark.parametrize(
    "crs", [SINUSOIDAL, "EPSG:4326", "EPSG:32632", "rotated", "bent control points"]
)
def test_a_reprojected_mi_beats_its_own_cubic_resampling(scene, crs):
    if crs == "rotated":
        grid = write(
            "grid.tif",
            np.zeros((44, 44)),
            (LEFT - 1400, *turned(120)[1:3], TOP - 200, *turned(120)[4:]),
        )
        mi = write("mi.tif", cubic(scene.mi, grid), gdal.Open(grid).GetGeoTransform())
    elif crs == "bent control points":
        mi = with_control_points("mi.tif", scene.coarse, 120, bend=0.25)
    else:
        gdal.Warp(mi := "mi.tif", scene.mi, dstSRS=crs, resampleAlg="cubic", dstNodata=np.nan)
    fused, plain = fuse(scene.ci, mi), cubic(mi, scene.ci)
    assert np.isfinite(fused).mean() > 0.93
    both = np.isfinite(fused + plain)
    assert both.mean() > 0.7
    assert rmse(fused, scene.truth, both) < 0.5 * rmse(plain, scene.truth, both)
    assert_same(fuse(scene.ci, mi, tile_size=32, memory=1), fused)


def test_partial_overlap_equals_the_clipped_pair(scene):
    mi = write("mi.tif", scene.coarse[:, 4:], north_up(120, top=TOP - 480))
    fused = fuse(write("ci.tif", scene.fine[..., :80]), mi)
    ci = write("ci_part.tif", scene.fine[:, 16:, :80], north_up(30, top=TOP - 480))
    clipped = fuse(ci, write("mi_part.tif", scene.coarse[:, 4:, :20], north_up(120, top=TOP - 480)))
    assert np.isnan(fused[:, :16]).all()
    assert_same(fused[:, 16:], clipped)
    assert_same(
        fuse(scene.ci, scene.mi, extent=f"{LEFT},{LEFT + 2400},{TOP - 2880},{TOP - 480} [{CRS}]"),
        clipped,
    )


def test_band_files_and_band_selection(scene):
    files = [write(f"b{index}.tif", band) for index, band in enumerate(scene.fine)]
    assert_same(fuse(files, scene.mi), scene.fused)
    mi = write("mi.tif", np.concatenate([scene.coarse * 0, scene.coarse]), 120)
    ci = [write("extra.tif", scene.truth), scene.ci]
    assert_same(fuse(ci, mi, ci_bands="2-6,7", mi_bands=[2]), scene.fused)


def test_layers_of_different_resolution_in_one_picker(scene):
    ci = [write("a.tif", degrade(scene.fine[4:], 2), 60), write("b.tif", scene.fine[:4])]
    assert rmse(fuse(ci, scene.mi), scene.truth) < 0.35 * scene.cubic_error
    coarser = write("coarser.tif", degrade(scene.truth, 8), 240)
    fused = fuse(scene.ci, [coarser, scene.mi])
    assert_same(fused[1:], scene.fused)
    assert_same(fused[:1], fuse(scene.ci, coarser))


@pytest.mark.parametrize(
    "dtype", ["uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64", "float64"]
)
def test_number_types_with_scale_and_offset(scene, dtype):
    def scaled(dataset):
        dataset.GetRasterBand(1).SetScale(1 / 64)
        dataset.GetRasterBand(1).SetOffset(200)

    mi = write(
        "mi.tif", (scene.coarse - 200) * 64, 120, dtype=dtype.replace("8", "16"), edit=scaled
    )
    assert_same(fuse(write("ci.tif", scene.fine, dtype=dtype), mi), scene.fused)


def test_signed_bytes(scene):
    options = ["PIXELTYPE=SIGNEDBYTE"] if not hasattr(gdal, "GDT_Int8") else []
    stored = (scene.fine - 60).astype(np.int8)
    gdal.Translate(
        "ci.tif",
        write("raw.tif", stored, dtype=np.uint8 if options else np.int8),
        creationOptions=options,
    )
    assert_same(fuse("ci.tif", scene.mi), scene.fused)


def with_mask_band(path, values, hole, pixel):
    def mask(dataset):
        dataset.CreateMaskBand(gdal.GMF_PER_DATASET)
        dataset.GetRasterBand(1).GetMaskBand().WriteArray(255 * ~hole)

    return write(path, np.where(hole, 77, values), pixel, edit=mask)


def with_alpha(path, values, hole, pixel):
    stack = np.concatenate([np.where(hole, 77, values), 255 * ~hole[None]])
    return write(
        path,
        stack,
        pixel,
        edit=lambda d: d.GetRasterBand(len(stack)).SetColorInterpretation(gdal.GCI_AlphaBand),
    )


def filled(value, **options):
    return lambda path, values, hole, pixel: write(
        path, np.where(hole, value, values), pixel, **options
    )


GAPS = {
    "declared": filled(-1, nodata=-1),
    "declared in float32": filled(-9999.9, nodata=-9999.9),
    "infinity": filled(np.inf),
    "-3.4e38": filled(-3.4e38),
    "undeclared 0": filled(0),
    "undeclared -9999": filled(-9999),
    "mask band": with_mask_band,
    "alpha band": with_alpha,
    "layer setting": lambda *a: mmt.Layer(filled(-4)(*a), nodata_ranges=(((-5, -3),),) * 6),
}


@pytest.mark.parametrize("form", GAPS)
def test_kinds_of_no_data(scene, form):
    hole = np.add(*np.indices((24, 28))) < 9
    fine_hole = np.add(*np.indices((96, 112))) < 30

    def pair(make):
        return make("ci.tif", scene.fine, fine_hole, 30), make("mi.tif", scene.coarse, hole, 120)

    expected, log = fused_once(*pair(filled(np.nan))), Log()
    assert_same(fuse(*pair(GAPS[form]), feedback=log), expected)
    assert log.warnings.count("undeclared fill") == 2 * form.startswith("undeclared")


def test_real_zeros_and_saturation_at_the_edge_are_not_fill(scene):
    leaf_area = np.maximum(scene.fine[3:4] - scene.fine[2:3] - 30, 0)
    leaf_area[:, :20, :20] = 0
    saturated = scene.fine.copy()
    saturated[:, :20, :20] = 255
    for values in (leaf_area, saturated):
        assert np.isfinite(fuse(write("ci.tif", values), scene.mi)).all()
    assert np.isfinite(fuse(write("ci.tif", saturated % 255), scene.mi, detect_fill=False)).all()


def test_a_fourth_band_that_gdal_calls_alpha_is_data(scene):
    ci = write("ci.tif", scene.fine[:4], dtype=np.uint8)
    dataset = gdal.Open(ci)
    assert dataset.GetRasterBand(4).GetColorInterpretation() == gdal.GCI_AlphaBand
    assert_same(fuse(ci, scene.mi), fuse(scene.ci, scene.mi, ci_bands="1-4"))


@pytest.mark.parametrize("method", ["adaptive", "constrained"])
def test_gaps_that_differ_by_band_and_empty_bands(scene, method):
    coarse = np.concatenate([scene.coarse, scene.coarse * np.nan, scene.coarse + 10, scene.coarse])
    coarse[2, 3:8, 3:9] = coarse[3, :, 8:] = np.nan
    ci = write("ci.tif", np.insert(scene.fine, 2, np.nan, axis=0))
    fused = fuse(ci, write("mi.tif", coarse, 120), method=method)
    measured = np.isfinite(np.kron(coarse, np.ones((4, 4))))
    assert (np.isnan(fused) == ~measured).all()
    for band, offset in ((0, 0), (2, 10), (3, 0)):
        assert (
            rmse(fused[band] - offset, scene.truth[0], measured[band])
            < (0.3 if method == "adaptive" else 0.6) * scene.cubic_error
        )


@pytest.mark.parametrize("form", ["raster", "coarse raster", "polygons", "polygons in degrees"])
def test_a_mask_hides_both_images(scene, form):
    cloud = np.zeros((24, 28))
    cloud[5:10, 6:14] = 1
    hidden = np.kron(cloud, np.ones((4, 4))) > 0
    expected = fused_once(
        write("ci.tif", np.where(hidden, np.nan, scene.fine)),
        write("mi.tif", np.where(cloud, np.nan, scene.coarse), 120),
    )
    if "raster" in form:
        mask = (
            write("mask.tif", cloud, 120, nodata=0)
            if "coarse" in form
            else write("mask.tif", hidden)
        )
    else:
        mask = write_boxes(
            "mask.gpkg", [("cloud", 20, 40, 24, 56)], "EPSG:4326" if "degrees" in form else CRS
        )
    ci, mi = (
        write("ci.tif", scene.fine + 90 * hidden),
        write("mi.tif", scene.coarse - 40 * cloud, 120),
    )
    assert_same(fuse(ci, mi, mask=mask), expected)


@pytest.mark.parametrize("told", [None, 120])
def test_replicated_pixels_give_the_true_grid(scene, told):
    delivered = np.kron(scene.coarse, np.ones((4, 4)))
    assert_same(fuse(scene.ci, write("mi.tif", delivered), mi_resolution=told), scene.fused)
    part = north_up(30, LEFT + 90, TOP - 30)
    ci = write("ci.tif", scene.fine[:, 1:, 3:], part)
    assert_same(
        fuse(ci, write("mi.tif", delivered[:, 1:, 3:], part), mi_resolution=told),
        fuse(ci, scene.mi),
    )


def test_replication_at_a_fractional_period(scene):
    native = write("native.tif", degrade(scene.truth, 10 / 3, 0.45), 100)
    gdal.Warp("mi.tif", native, xRes=30, yRes=30, resampleAlg="near")
    log = Log()
    fused, covered = fuse(scene.ci, "mi.tif", feedback=log), np.s_[:, :93, :110]
    assert rmse(fused[covered], scene.truth[covered]) < 0.3 * scene.cubic_error
    assert float(log.text.split("size is ")[1].split()[0]) == pytest.approx(100, rel=0.005)


def converted(driver, name, *options):
    def convert(path, role):
        gdal.Translate(target := role + name, path, format=driver, creationOptions=list(options))
        return target

    return convert


def zipped(path, role):
    with zipfile.ZipFile(f"{role}.zip", "w") as archive:
        archive.write(path, "in/a.tif")
    return f"/vsizip/{role}.zip/in/a.tif" if role == "ci" else f"{role}.zip/in/a.tif"


@pytest.mark.parametrize(
    "convert",
    [
        converted("COG", ".tif"),
        converted("VRT", ".vrt"),
        converted("ENVI", ".bil", "INTERLEAVE=BIL"),
        converted("GTiff", " снимок 影像.tif"),
        zipped,
    ],
    ids=["COG", "VRT", "ENVI", "non-Latin", "ZIP"],
)
def test_sources(scene, convert):
    assert_same(fuse(convert(scene.ci, "ci"), convert(scene.mi, "mi")), scene.fused)


def test_jpeg_2000(scene):
    ci = converted("JP2OpenJPEG", ".jp2", "REVERSIBLE=YES", "QUALITY=100")(
        write("raw.tif", scene.fine, dtype="uint16"), "ci"
    )
    assert_same(fuse(ci, scene.mi), scene.fused)


def test_subdatasets(scene):
    gdal.Translate("ci.nc", scene.ci, creationOptions=["FORMAT=NC4"])
    assert_same(
        fuse([f'NETCDF:"ci.nc":Band{number}' for number in range(1, 7)], scene.mi), scene.fused
    )
    with pytest.raises(mmt.InputError, match="container.*:Band1"):
        fuse("ci.nc", scene.mi)
    plain = [
        write(f"{role}.tif", values, None)
        for role, values in (("ci", scene.fine), ("mi", scene.coarse))
    ]
    gdal.Translate(
        "mi.h5", plain[1], format="netCDF", creationOptions=["FORMAT=NC4", "WRITE_BOTTOMUP=NO"]
    )
    assert_same(fuse(plain[0], 'HDF5:"mi.h5"://Band1'), scene.fused)


@pytest.mark.parametrize(
    "name, driver",
    [("a b é.TIF", "GTiff"), ("a.img", "HFA"), ("a.dat", "ENVI"), ("a.nc", "netCDF")],
)
def test_the_output_format_follows_the_extension(scene, name, driver):
    for _ in range(2):
        mmt.fuse(scene.ci, scene.mi, name)
    result = gdal.Open(name)
    assert result.GetDriver().ShortName == driver
    assert result.GetGeoTransform() == pytest.approx(north_up(30))
    assert result.GetSpatialRef().GetUTMZone() == 33
    assert_same(read(name), scene.fused)
    assert all(path.name.startswith("a") for path in Path().iterdir())
