from itertools import product
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import Log, assert_same, bands, degrade, read, write
from mmt_fusion.mmt_plugin.core.spectral.candidates import best_mixture, validation_scores
from mmt_fusion.mmt_plugin.core.spectral.endmembers import fully_constrained
from mmt_fusion.mmt_plugin.files.libraries import read_library
from scipy.optimize import lsq_linear

CENTRES = np.linspace(500, 2300, 10)
BANDS = [(centre, 20) for centre in CENTRES]


def materials(nanometres):
    x = np.asarray(nanometres) / 1000
    return np.array([0.3 + 0.1 * x, 0.3 + 0.2 * np.sin(2 * x), 0.25 - 0.1 * x])


@pytest.fixture
def mixture():
    shares = np.random.default_rng(0).dirichlet([0.7] * 3, (30, 30)).transpose(2, 0, 1)
    shares[:, 7, 3:6] = np.eye(3)
    grid = np.arange(400, 2500, 5)
    np.savetxt(
        "library.csv",
        np.vstack([grid / 1000, materials(grid)]).T,
        delimiter=",",
        header="um,soil,grass,water",
        comments="",
    )
    return write(
        "cube.tif", np.tensordot(materials(CENTRES).T, shares, 1), wavelengths=BANDS
    ), shares


def spectra(path):
    return np.array([spectrum.values for spectrum in read_library(Path(path)).spectra])


@pytest.mark.parametrize("seed", range(4))
def test_fractions_equal_a_plain_constrained_fit(seed):
    rng = np.random.default_rng(seed)
    endmembers, pixels = rng.random((5, 8)), rng.normal(0.5, 0.4, (8, 40))
    matrix = np.vstack([endmembers.T, np.full(5, 1e4)])
    expected = [
        lsq_linear(matrix, [*pixel, 1e4], (0, np.inf), method="bvls", tol=1e-14).x
        for pixel in pixels.T
    ]
    assert_same(fully_constrained(endmembers, pixels)[0].T, expected, 1e-5)


def test_endmembers_are_the_pure_pixels_or_the_resampled_library(mixture):
    mmt.endmembers(mixture[0], "found.csv")
    assert_same(spectra("found.csv"), materials(CENTRES), 1e-6)
    mmt.endmembers(mixture[0], "resampled.csv", library="library.csv")
    assert_same(spectra("resampled.csv"), materials(CENTRES), 1e-4)
    with pytest.raises(mmt.InputError, match="at most 3 apart"):
        mmt.endmembers(mixture[0], "found.csv", count=5)


@pytest.mark.parametrize("library", [None, "library.csv"])
def test_known_fractions_are_recovered(mixture, library):
    cube, shares = mixture
    found = read(mmt.fractions(cube, "fractions.tif", library=library, tile_size=16)["OUTPUT"])
    assert_same(found[:3], shares, 1e-3)
    assert found[3].max() < 1e-4


def test_the_mask_leaves_one_material_for_the_next_step(mixture):
    cube, shares = mixture
    mmt.fractions(
        cube,
        "a.tif",
        library="library.csv",
        material="Grass",
        threshold=0.6,
        output_mask="mask.tif",
    )
    assert [name for name, *_ in bands("a.tif")] == ["soil", "grass", "water", "RMS error"]
    refined = read(mmt.fractions(cube, "b.tif", library="library.csv", mask="mask.tif")["OUTPUT"])
    assert (np.isfinite(refined[0]) == (read("a.tif")[1] >= 0.6)).all()


def test_a_library_in_other_units_or_without_wavelengths_is_refused(mixture):
    scaled = write("scaled.tif", read(mixture[0]) * 1e4, wavelengths=BANDS)
    with pytest.raises(mmt.InputError, match="LIBRARY_SCALE.*units differ"):
        mmt.fractions(scaled, "out.tif", library="library.csv")
    assert_same(
        read(mmt.fractions(scaled, "out.tif", library="library.csv", library_scale=1e4)["OUTPUT"])[
            :3
        ],
        mixture[1],
    )
    with pytest.raises(mmt.InputError, match="cannot be matched"):
        mmt.fractions(write("bare.tif", read(mixture[0])), "out.tif", library="library.csv")


@pytest.mark.parametrize("units", ["radiance", "kelvin"])
def test_known_emissivities_are_recovered(units):
    rng = np.random.default_rng(0)
    kelvin, emissivity = rng.uniform(280, 320, (9, 9)), rng.uniform(0.7, 1, (3, 9, 9))
    emissivity[1] = 0.985
    metres = np.array([8.6, 11.3, 10.6])[:, None, None] * 1e-6
    h, c, k = 6.62607015e-34, 299792458, 1.380649e-23
    radiance = emissivity * 2 * h * c**2 / metres**5 / (np.exp(h * c / (metres * k * kelvin)) - 1)
    values = (
        radiance * 1e-6
        if units == "radiance"
        else h * c / (metres * k * np.log(2 * h * c**2 / metres**5 / radiance + 1))
    )
    mmt.emissivity(
        write("tir.tif", values), "out.tif", wavelengths="8.6,11.3,10.6", temperature="kelvin.tif"
    )
    assert_same(read("out.tif"), emissivity, 1e-5)
    assert_same(read("kelvin.tif")[0], kelvin)
    with pytest.raises(mmt.InputError, match="neither kelvin nor radiance"):
        mmt.emissivity(write("dn.tif", values * 100), "out.tif", wavelengths="8.6,11.3,10.6")


def test_the_search_finds_the_best_combination_and_stays_bounded():
    rng = np.random.default_rng(0)
    candidates, shares, spectrum = rng.random((4, 3, 6)), rng.dirichlet([1] * 4), rng.random(6)
    mixtures = [shares @ np.array(chosen) for chosen in product(*candidates)]
    assert_same(
        best_mixture(candidates, shares, spectrum),
        min(mixtures, key=lambda m: np.linalg.norm(m - spectrum)),
        1e-12,
    )
    many, shares = rng.random((40, 30, 6)), rng.dirichlet([1] * 40)
    target = shares @ many[:, 7]
    assert np.linalg.norm(best_mixture(many, shares, target) - target) < 0.1 * np.linalg.norm(
        shares @ many[:, 0] - target
    )


def test_validation_scores_of_a_worked_example():
    assert_same(
        validation_scores(np.array([[2.0, 4, 9]]), np.array([[1.0, 4, 7]])),
        [[2.5**0.5, 25, 21 / (26 * 18) ** 0.5]],
        1e-9,
    )


def test_class_spectra_hold_each_variety_of_a_class():
    labels = np.kron(np.random.default_rng(0).integers(0, 3, (40, 40)), np.ones((3, 3), int))
    pure = np.vstack([materials(CENTRES), 1.5 * materials(CENTRES)[0]])
    truth = pure.T[:, np.where((labels == 0) & (np.indices(labels.shape)[1] >= 60), 3, labels)]
    ci, mi = (
        write("ci.tif", np.eye(3)[:, labels] + 1),
        write("mi.tif", degrade(truth, 4), 120, wavelengths=BANDS),
    )
    options = {"classes": 3, "psf": "box", "alpha": 0}
    found = mmt.classspectra(
        ci, mi, "a.csv", candidates=3, output_envi="a.sli", validation="scores.csv", **options
    )
    assert np.abs(spectra("a.csv")[:, None] - pure).max(axis=2).min(axis=0).max() < 0.01
    assert_same(spectra("a.sli"), spectra("a.csv"), 1e-6)
    assert found["NCC"] > 0.999 and found["RELATIVE_ERROR"] < 0.5
    assert found["RMSE"] < 0.1 * mmt.classspectra(ci, mi, "b.csv", candidates=1, **options)["RMSE"]
    assert len(Path("scores.csv").read_text().splitlines()) == pytest.approx(0.2 * 900, rel=0.2)


def test_red_and_infrared_are_found_by_name_or_guessed_aloud(scene):
    def name_bands(dataset):
        for number, name in enumerate(["near infrared", "red edge", "B4 red", "blue"], 1):
            dataset.GetRasterBand(number).SetDescription(name)

    named = write("named.tif", scene.fine[:4], edit=name_bands)
    assert mmt.findbands(named) == {"RED_BAND": 3, "NIR_BAND": 1}
    log = Log()
    assert mmt.findbands(scene.ci, feedback=log) == {"RED_BAND": 3, "NIR_BAND": 4}
    assert "This is a guess" in log.warnings
    visible = write("rgb.tif", scene.fine[:3], wavelengths=[(w, 60) for w in (480, 560, 660)])
    with pytest.raises(mmt.InputError, match="NIR.*no band from 760"):
        mmt.findbands(visible)
