import numpy as np
import plain_unmixing
import pytest
from helpers import degrade
from mmt_fusion.mmt_plugin.core.classes.isodata import isodata, remove_isolated
from mmt_fusion.mmt_plugin.core.unmixing import cholesky
from mmt_fusion.mmt_plugin.core.unmixing.bounded import solve_bounded
from mmt_fusion.mmt_plugin.core.unmixing.priors import median_signals, purest_signals
from mmt_fusion.mmt_plugin.core.unmixing.variant import Unmixer
from mmt_fusion.mmt_plugin.core.unmixing.windows import unmix
from scipy.optimize import lsq_linear


def padded(array, window):
    return np.pad(array, ((0, 0), *[(window // 2,) * 2] * 2), constant_values=np.nan)


def fast(contributions, values, unmixer, **options):
    return unmix(
        padded(contributions, unmixer.window), padded(values, unmixer.window), unmixer, **options
    )


def problem(seed, sigma=0.0, noise=0.3, size=8):
    rng = np.random.default_rng(seed)
    labels = np.kron(
        rng.choice(6, (3 * size // 2,) * 2, p=[0.4, 0.3, 0.15, 0.1, 0.04, 0.01]), np.ones((2, 2))
    )
    contributions = degrade((labels == np.arange(6)[:, None, None]) * 1.0, 3, sigma)
    contributions[contributions < 1e-4] = 0
    contributions /= contributions.sum(axis=0)
    signals = rng.uniform(1, 5, (6, 2))
    values = np.einsum("kb,khw->bhw", signals, contributions) + rng.normal(
        0, noise, (2, size, size)
    )
    return contributions, np.abs(values), signals


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    "method", ["constrained", "unconstrained", "median", "soft", "weighted", "nonnegative"]
)
def test_batches_equal_the_plain_equations(method, seed):
    contributions, values, signals = problem(seed, sigma=0.5 * (seed % 2))
    values[:, seed, 2:5] = contributions[:, 6, seed] = np.nan
    window, alpha = (5, 3, 7, 5)[seed], (0.5, 2, 0.5, 0.01)[seed]
    prototypes = signals + 0.3 if method == "soft" else None
    bounds = {"weighted": (2, 3.5), "nonnegative": (2.5, np.inf)}.get(method)
    unmixer = Unmixer(
        window,
        alpha,
        method == "constrained",
        method == "median",
        method == "weighted",
        prototypes,
        np.array([bounds] * 2).T if bounds else None,
    )
    expected = plain_unmixing.unmix(
        contributions, values, method, window, alpha, prototypes, bounds or (-np.inf, np.inf)
    )
    assert np.isfinite(expected).mean() > 0.5
    np.testing.assert_allclose(fast(contributions, values, unmixer), expected, atol=2e-6)


def test_a_gap_in_one_band_leaves_the_other_alone():
    contributions, values, _ = problem(0)
    whole = fast(contributions, values, Unmixer())
    assert np.isfinite(whole).any()
    values[0, 3, 3] = np.nan
    holed = fast(contributions, values, Unmixer())
    np.testing.assert_array_equal(holed[:, 1], whole[:, 1])
    np.testing.assert_allclose(
        holed[:, :1], plain_unmixing.unmix(contributions, values[:1], "unconstrained"), atol=2e-6
    )


def test_the_median_predictor_is_the_median_over_the_class_area():
    rng = np.random.default_rng(0)
    counts, values = rng.multinomial(9, [1 / 3] * 3, (40, 9)), rng.random((40, 9, 1))
    expected = [
        [np.median(np.repeat(v[:, 0], c[:, k])) for k in range(3)] for c, v in zip(counts, values)
    ]
    np.testing.assert_allclose(median_signals(counts / 9, values)[..., 0], expected)


def test_prototypes_come_from_the_purest_pixels_that_have_data():
    shares = np.array([[1, 0.9, 0.8, 0.7, 0.2, 0.1, 0]])
    values = np.array([[np.nan, 1, 2, 3, 7, 8, 9]])
    np.testing.assert_allclose(purest_signals(np.vstack([shares, 1 - shares]), values), [[2], [8]])


@pytest.mark.parametrize("constrained", [False, True])
def test_inseparable_classes_merge_smallest_into_closest(constrained):
    contributions = np.zeros((3, 5, 5))
    contributions[1:, 2, 2] = 0.3, 0.1
    contributions[0] = 1 - contributions.sum(axis=0)
    values = np.einsum("k,khw->hw", [10, 20, 40], contributions)[None]

    def signals(*centres):
        unmixer = Unmixer(5, 0, constrained, centres=np.array(centres, float)[:, None])
        return fast(contributions, values, unmixer)[:, 0, 2, 2]

    np.testing.assert_allclose(signals(0, 5, 6), [10, 25, 25], rtol=1e-6)
    np.testing.assert_allclose(signals(0, 5, 1), [10, 30, 10], rtol=1e-6)


def test_more_classes_than_pixels_still_reproduce_the_centre():
    rng = np.random.default_rng(0)
    contributions, values = (
        rng.dirichlet(np.ones(20), (4, 4)).transpose(2, 0, 1),
        rng.random((1, 4, 4)),
    )
    signals = fast(contributions, values, Unmixer(3, 0, True))
    np.testing.assert_allclose((signals[:, 0] * contributions).sum(axis=0), values[0], atol=1e-3)


def test_standard_errors_are_those_of_least_squares():
    contributions, values, _ = problem(1, size=6)
    contributions = np.concatenate(
        [contributions[:2], contributions[2:].sum(axis=0, keepdims=True)]
    )
    errors = fast(contributions, values, Unmixer(5, 0), with_errors=True)[3:, 0, 2, 2]
    design, signal = contributions[:, :5, :5].reshape(3, -1).T, values[0, :5, :5].ravel()
    squares = np.linalg.lstsq(design, signal, rcond=None)[1]
    np.testing.assert_allclose(
        errors, np.sqrt(squares / 22 * np.diag(np.linalg.inv(design.T @ design))), rtol=1e-5
    )


@pytest.mark.parametrize("seed", range(5))
def test_bounded_solver_equals_scipy(seed):
    rng = np.random.default_rng(seed)
    designs, wanted = rng.random((60, 14, 12)) ** 3, rng.normal(1, 2, (60, 14))
    hessians, right = (
        np.einsum("nik,nil->kln", designs, designs),
        np.einsum("nik,ni->kn", designs, wanted),
    )
    free = cholesky.solve(cholesky.factorise(hessians)[0], right[:, None])[:, 0]
    expected = [
        lsq_linear(a, b, (0, 1), method="bvls", tol=1e-13).x for a, b in zip(designs, wanted)
    ]
    np.testing.assert_allclose(solve_bounded(hessians, right, 0, 1, free).T, expected, atol=1e-7)


def test_isodata_refills_an_empty_class_by_splitting():
    points = np.concatenate([np.linspace(-0.1, 0.1, 50) + centre for centre in (0, 1, 5)])[None]
    np.testing.assert_allclose(
        isodata(points, np.array([[0.5], [5], [99]]))[:, 0], [0, 1, 5], atol=1e-9
    )


def test_clean_up_changes_only_isolated_pixels():
    labels = np.ones((7, 7))
    labels[2, 2], labels[4, 3:5], labels[5, 1] = 2, 3, np.nan
    expected = labels.copy()
    expected[2, 2] = 1
    np.testing.assert_array_equal(remove_isolated(labels), expected[1:-1, 1:-1])


@pytest.mark.parametrize("seed", range(24))
def test_windows_that_share_their_work_equal_those_solved_alone(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    classes, bands, side = rng.integers(2, 20), rng.integers(1, 9), (3, 5, 7, 11)[seed % 4]
    shares = rng.multinomial(16, rng.dirichlet([0.4] * classes), (24, 150)).transpose(2, 0, 1) / 16
    values = rng.normal(300 * (seed % 2), 5, (bands, 24, 150)).round(seed % 3).astype(np.float32)
    values[0, rng.random((24, 150)) < 0.2] = shares[:, 5:9, 30:50] = np.nan
    variant = [
        {"constrained": True},
        {},
        {"preset_only": True},
        {"weighted": True},
        {"prototypes": rng.normal(size=(classes, bands))},
        {"bounds": np.nanpercentile(values, [5, 95], axis=(1, 2))},
    ][seed // 4]
    shared = unmix(shares, values, Unmixer(side, **variant))
    assert np.isfinite(shared).any()
    monkeypatch.setattr("mmt_fusion.mmt_plugin.core.unmixing.sliding.suits", lambda _: False)
    np.testing.assert_allclose(shared, unmix(shares, values, Unmixer(side, **variant)), atol=3e-3)
