import json
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import LEFT, TOP, Log, assert_same, cubic, degrade, fuse, north_up, read, rmse, write
from mmt_fusion.mmt_plugin.core.landscape import landscape
from mmt_fusion.mmt_plugin.files.libraries import read_library
from osgeo import gdal, ogr
from scipy.ndimage import gaussian_filter, map_coordinates

CENTRES = np.arange(420, 1420, 20)
BROAD = [(490, 80), (570, 60), (660, 80), (840, 120)]


def looking(truth, shift):
    """The MI, with the pixel at (row, column) looking `shift(row, column)` away."""
    places = np.indices([length // 4 for length in truth.shape[1:]])
    fine = (places + shift(*places) + 0.5) * 4 - 0.5
    return write("mi.tif", map_coordinates(gaussian_filter(truth[0], 1.8), fine, cval=np.nan), 120)


def tie_points(path):
    store = ogr.Open(path)
    ties = [
        {**tie.items(), "place": tie.GetGeometryRef().GetPoint_2D()} for tie in store.GetLayer(0)
    ]
    found = {key: np.array([tie[key] for tie in ties], float) for key in ties[0]}
    found["row"], found["column"] = (
        (TOP - found["place"][:, 1]) / 120 - 0.5,
        (found["place"][:, 0] - LEFT) / 120 - 0.5,
    )
    return found


@pytest.mark.parametrize("east, north", [(0.3, -0.45), (-3, 2.5)])
def test_a_shift_changes_only_the_georeference(scene, east, north):
    mi = write("mi.tif", scene.coarse, north_up(120, LEFT - 120 * east, TOP - 120 * north))
    found = mmt.coregister(scene.ci, mi, "moved.tif")
    assert (found["SHIFT_EAST"], found["SHIFT_NORTH"]) == pytest.approx((east, north), abs=0.03)
    assert gdal.Open("moved.tif").GetGeoTransform() == pytest.approx(north_up(120), abs=3.6)
    assert (read("moved.tif") == scene.coarse).all()
    assert rmse(fuse(scene.ci, "moved.tif"), scene.truth) < 1.1 * rmse(scene.fused, scene.truth)


@pytest.mark.parametrize(
    "transform, shift, tolerance",
    [
        (
            "affine",
            lambda r, c: np.array([0.5 + 0.02 * (c - 30), -1 - 0.02 * (r - 30) + 0.01 * c]),
            0.04,
        ),
        ("local", lambda r, c: np.array([0.5 * np.sin(c / 12), 0.5 * np.cos(r / 12)]), 0.12),
    ],
    ids=["affine", "local"],
)
def test_a_warp_is_recovered_despite_a_featureless_lake(transform, shift, tolerance):
    reflectance, truth = landscape(240)
    reflectance[:, 90:160, 90:160], truth[:, 90:160, 90:160] = 0.03, 290
    ci, mi = write("ci.tif", reflectance), looking(truth, shift)
    found = mmt.coregister(
        ci, mi, "moved.tif", transform=transform, template=9, tie_count=120, tie_points="ties.gpkg"
    )
    ties = tie_points("ties.gpkg")
    error = np.array([-ties["fit_north"], ties["fit_east"]]) - shift(ties["row"], ties["column"])
    assert np.sqrt((error**2).sum(axis=0).mean()) < tolerance
    assert found["POINTS_USED"] == ties["used"].sum() < len(ties["used"])
    clean = degrade(truth, 4, 0.45)
    moved, given = read("moved.tif"), read(mi)
    assert np.isfinite(moved[:, 2:-2, 2:-2]).all()  # the rim looked beyond the scene
    assert rmse(moved, clean, np.isfinite(moved)) < 0.35 * rmse(given, clean, np.isfinite(given))


@pytest.mark.parametrize("job", ["coregister", "estimatepsf"])
@pytest.mark.parametrize("other", ["noise", "another place"])
def test_unrelated_images_are_refused(scene, job, other):
    fine = (
        np.random.default_rng(0).normal(size=scene.fine.shape)
        if other == "noise"
        else scene.fine[:, ::-1, ::-1]
    )
    with pytest.raises(mmt.InputError, match="too poorly|too little"):
        getattr(mmt, job)(write("ci.tif", fine), scene.mi, output="out.tif")
    assert not Path("out.tif").exists()


class Spectral:
    """A cube of 50 narrow bands, and four broad bands that share none of them."""

    def __init__(self, scene, sigma=0.0, wobble=0.0, wavelengths=True):
        knots = [480, 560, 660, 830, 1100, 1400]
        self.truth = np.tensordot(
            [[np.interp(w, knots, row) for row in np.eye(6)] for w in CENTRES], scene.fine, 1
        )
        self.nominal = np.array(
            [np.abs(CENTRES - centre) < width / 2 for centre, width in BROAD], float
        )
        self.nominal[1, CENTRES == 600] = 0
        self.nominal /= self.nominal.sum(axis=1, keepdims=True)
        self.matrix = self.nominal * (
            1 + wobble * np.random.default_rng(0).uniform(-1, 1, self.nominal.shape)
        )
        self.fine, self.coarse = (
            np.tensordot(self.matrix, self.truth, 1),
            degrade(self.truth, 4, sigma),
        )
        self.ci = write("ci.tif", self.fine, wavelengths=BROAD * wavelengths)
        self.mi = write(
            "mi.tif", self.coarse, 120, wavelengths=[(c, 10) for c in CENTRES] * wavelengths
        )
        np.savetxt(
            "nominal.csv",
            np.vstack([CENTRES, self.nominal]).T,
            delimiter=",",
            header="nm,a,b,c,d",
            comments="",
        )


def matrix(path):
    return np.array([spectrum.values for spectrum in read_library(Path(path)).spectra])


@pytest.mark.parametrize("method", ["gradient", "model"])
@pytest.mark.parametrize("sigma", [0.35, 0.6])
def test_the_psf_width_is_found(scene, method, sigma):
    pair = Spectral(scene, sigma)
    assert mmt.estimatepsf(pair.ci, pair.mi, method=method)["PSF_WIDTH"] == pytest.approx(
        2 * sigma, rel=0.03
    )


def test_each_band_gets_its_own_width(scene):
    mi = write(
        "mi.tif", np.concatenate([degrade(scene.truth, 4, sigma) for sigma in (0.4, 0.7)]), 120
    )
    widths = mmt.estimatepsf(scene.ci, mi, output="widths.csv")["PSF_WIDTHS"]
    assert [float(width) for width in widths.split(",")] == pytest.approx([0.8, 1.4], rel=0.05)
    assert len(Path("widths.csv").read_text().splitlines()) == 3


def test_a_perturbed_response_is_refitted_inside_its_bounds(scene):
    pair = Spectral(scene, wobble=0.15)
    found = mmt.estimateresponse(
        pair.ci, pair.mi, "fitted.csv", response="nominal.csv", psf="box", plot="plot.html"
    )
    assert found["FITTED_COST"] < 0.9 * found["NOMINAL_COST"]
    assert (np.abs(matrix("fitted.csv") - pair.nominal) <= 0.2 * pair.nominal + 1e-7).all()
    assert "<svg" in Path("plot.html").read_text()


def test_the_overlap_comes_from_wavelengths_or_curves(scene):
    pair = Spectral(scene)
    rows = [
        f"band {c},{w},{int(abs(w - c) <= width / 2)}"
        for c, width in [(1650, 90), *BROAD]
        for w in range(c - 70, c + 70)
    ]
    Path("curves.csv").write_text("\n".join(["band,wavelength_nm,response", *rows]))
    for response in (None, "curves.csv"):
        mmt.estimateresponse(pair.ci, pair.mi, "overlap.csv", response=response, epsilon=0)
        assert_same(matrix("overlap.csv").sum(axis=1), 1, 1e-6)
        assert_same(matrix("overlap.csv") @ CENTRES, [centre for centre, _ in BROAD], 1)
        assert_same(matrix("overlap.csv")[0], pair.nominal[0], 0.02)


def test_a_blind_response_is_non_negative_and_explains_the_ci(scene):
    pair, log = Spectral(scene, wavelengths=False), Log()
    mmt.estimateresponse(pair.ci, pair.mi, "blind.csv", psf="box", feedback=log)
    assert matrix("blind.csv").min() >= 0 and "data alone" in log.warnings
    assert_same(np.tensordot(matrix("blind.csv"), pair.truth, 1), pair.fine, 0.01)


def hyperfuse(pair, method, **options):
    return read(mmt.hyperfuse(pair.ci, pair.mi, "fused.tif", method=method, **options)["OUTPUT"])


def test_sfim_is_equation_5_and_averages_back(scene):
    pair = Spectral(scene)
    fused = hyperfuse(pair, "sfim", psf="box")
    assert_same(degrade(fused, 4), pair.coarse, 1e-4)
    assert_same(
        fused[3],
        pair.fine[0] * np.kron(pair.coarse[3] / degrade(pair.fine[0], 4), np.ones((4, 4))),
        1e-4,
    )


@pytest.mark.parametrize("response", ["nominal.csv", None])
def test_sscn_gives_back_the_ci(scene, response):
    pair = Spectral(scene)
    options = {"psf": "box", "response": response, "epsilon": 0}
    fused = hyperfuse(pair, "sscn", **options)
    mmt.estimateresponse(pair.ci, pair.mi, "used.csv", **options)
    (fitted,) = json.loads(gdal.Open("fused.tif").GetMetadataItem("MMT_FITTED"))
    gain, offset = np.array(fitted["calibration"])[..., None, None]
    assert_same(np.tensordot(matrix("used.csv"), fused, 1), pair.fine * gain + offset, 1e-3)
    if response:
        assert (gain == 1).all() and not offset.any()
        below = np.tensordot(pair.nominal[0], pair.coarse, 1)
        assert_same(fused[3], pair.fine[0] * np.kron(pair.coarse[3] / below, np.ones((4, 4))), 1e-3)


@pytest.mark.parametrize("method", ["sfim", "sscn", "cnmf"])
def test_each_method_beats_resampling_whatever_the_tiles_units_and_gaps(scene, method):
    pair, log = Spectral(scene, 0.45), Log()
    pair.fine[:, 20:30, 20:50] = pair.coarse[:, 15:18, 5:9] = pair.coarse[-1] = np.nan
    write(pair.ci, 1e4 * pair.fine + 500, wavelengths=BROAD)
    write(pair.mi, pair.coarse, 120, wavelengths=[(c, 10) for c in CENTRES])
    fused = hyperfuse(pair, method, feedback=log)
    measured = np.isfinite(pair.fine[0] + np.kron(pair.coarse, np.ones((4, 4))))
    assert (np.isnan(fused) == ~measured).all()
    plain = cubic(pair.mi, pair.ci)
    assert rmse(fused, pair.truth, measured) < 0.7 * rmse(plain, pair.truth, np.isfinite(plain))
    assert "No fine band covers" in log.text
    assert_same(hyperfuse(pair, method, tile_size=40, memory=1), fused, 0.02)
    assert np.isnan(hyperfuse(pair, method, uncovered="nodata")[CENTRES > 950]).all()


def test_bands_that_do_not_overlap_are_sent_to_fuse(scene):
    ci, mi = (
        write("ci.tif", scene.fine[:4], wavelengths=BROAD),
        write("mi.tif", scene.coarse, 120, wavelengths=[(11000, 1000)]),
    )
    with pytest.raises(mmt.InputError, match="Use mmt:fuse"):
        mmt.hyperfuse(ci, mi, "out.tif")
