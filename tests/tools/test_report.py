"""A fusion's report, and the check at ground points."""

import html
import re
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import (
    CRS,
    LEFT,
    TOP,
    Log,
    cubic,
    fuse,
    matching,
    modis_and_aster,
    reference,
    rmse,
    write,
)
from osgeo import gdal, osr


def report(ci, mi, **options):
    fused = fuse(ci, mi, report="report.html", **options)
    return fused, html.unescape(re.sub("<[^>]+>", " ", Path("report.html").read_text()))


def stated_ranges(text):
    return [tuple(map(int, pair)) for pair in re.findall(r"probably (-?\d+) to (\d+) %", text)]


def test_the_stated_gain_is_near_the_true_one_on_real_modis(data):
    held = []
    # The whole half that no constant was fitted on: a few scenes' mean is too unsure.
    for case in matching(data, "modis-aster/*/truth.tif", 42)[1::2]:
        ci, mi, truth, known = modis_and_aster(case)
        plain = fuse(ci, mi, gain=0)
        fused, text = report(ci, mi)
        gain = 100 - 100 * (fused - truth)[known].std() / (plain - truth)[known].std()
        held.append(abs(np.mean(stated_ranges(text)[0]) - gain))
    assert len(held) == 21 and np.mean(held) < 5


def test_too_much_detail_or_too_few_pixels_are_not_called_a_help(scene):
    assert "helps here" not in report(scene.ci, scene.mi, gain=2)[1]
    assert "cannot tell" in report(scene.ci, write("few.tif", scene.coarse[:, :10, :10], 120))[1]


def test_a_client_can_place_it(scene, tmp_path):
    def describe(dataset):
        dataset.SetMetadata({"MMT_SENSOR": "TIRS", "ACQUISITION_DATE": "2021-06-21"})
        dataset.GetRasterBand(1).SetUnitType("K")
        dataset.GetRasterBand(1).SetMetadata({"quantity": "brightness temperature"})

    coarse = scene.coarse.copy()
    coarse[:, :, :7] = -9999
    _, text = report(scene.ci, write("mi.tif", coarse, 120, edit=describe), uncertainty="e.tif")
    for fact in (
        "TIRS, 2021-06-21: brightness temperature, 30 m",
        "EPSG:32633",
        "46.034° N",
        "120 m",
        "25% of the area",
        "1 km",
        "Zhukov et al., 1999",
        "Consistency, not accuracy",
        "Left: cubic",
    ):
        assert fact in text
    assert str(tmp_path.parent) not in text and "leading detail" not in text
    page = Path("report.html").read_text()
    assert "-9999" not in re.search('<div class="verdict good">.*?</div>', page)[0]
    assert "-9999" in re.search('<div class="warnings">.*?</div>', page)[0]


@pytest.fixture
def places():
    return np.random.default_rng(0).integers(4, 90, (2, 40))


def check(scene, places, points, **options):
    found = mmt.fuse(scene.ci, scene.mi, "out.tif", points=points, tile_size=48, **options)
    assert found["POINTS_USED"] == 40
    for when, image in (("BEFORE", cubic(scene.mi, scene.ci)), ("AFTER", scene.fused)):
        errors = (image - scene.truth)[0][tuple(places)]
        assert found[f"RMSE_{when}"] == pytest.approx(rmse(errors, 0), abs=0.03)
        assert found[f"BIAS_{when}"] == pytest.approx(errors.mean(), abs=0.03)


def rows_of(scene, places):
    return [
        (LEFT + 30 * c + 15, TOP - 30 * r - 15, float(scene.truth[0, r, c])) for r, c in places.T
    ]


def test_points_in_a_csv_of_map_units(scene, places):
    lines = [
        f"{i};{x};{y};{v}".replace(".", ",") for i, (x, y, v) in enumerate(rows_of(scene, places))
    ]
    Path("p.csv").write_text(
        "\n".join(["Field day", "id;X;Y;<i>T", *lines, "98;0;0;300", "99;1;1;"])
    )
    log = Log()
    check(scene, places, "p.csv", report="report.html", feedback=log)
    assert "1 of the points lie outside" in log.warnings
    assert "At 40 points of “p.csv” (&lt;i&gt;T)" in Path("report.html").read_text()


@pytest.mark.parametrize("as_layer", [False, True])
def test_points_in_degrees_and_celsius(scene, places, as_layer):
    to_degrees = osr.CoordinateTransformation(reference(CRS), reference("EPSG:4326"))
    lines = [
        "{1},{0},{3},4".format(*to_degrees.TransformPoint(x, y), v - 273.15)
        for x, y, v in rows_of(scene, places)
    ]
    points = "p.csv"
    Path(points).write_text("\n".join(["Latitude,Longitude,temp,wind", *lines]))
    if as_layer:
        table = gdal.OpenEx(
            points, gdal.OF_VECTOR, open_options=["X_POSSIBLE_NAMES=Lon*", "Y_POSSIBLE_NAMES=Lat*"]
        )
        gdal.VectorTranslate(points := "p.gpkg", table, dstSRS="EPSG:4326", reproject=False)
    with pytest.raises(mmt.InputError, match="POINTS_FIELD.*temp, wind"):
        check(scene, places, points)
    log = Log()
    check(scene, places, points, points_field="temp", feedback=log)
    assert "°C" in log.warnings


@pytest.mark.parametrize(
    "text, message",
    [
        ("x,y,t\n1,2,3", "lies on the images"),
        ("a,b,t\n1,2,3", "no columns named"),
        ("x,y,t\n1,2,3\n1,2,warm", "line 3"),
    ],
)
def test_points_that_cannot_be_used(scene, text, message):
    Path("p.csv").write_text(text)
    with pytest.raises(mmt.InputError, match=message):
        fuse(scene.ci, scene.mi, points="p.csv")
