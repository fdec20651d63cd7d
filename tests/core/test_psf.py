import numpy as np
import pytest
from helpers import psf_matrix
from mmt_fusion.mmt_plugin.core import filters, interpolation, resample
from mmt_fusion.mmt_plugin.core.nesting import Axis, Nesting
from mmt_fusion.mmt_plugin.core.psf.model import Psf
from mmt_fusion.mmt_plugin.core.spectral import planck
from mmt_fusion.mmt_plugin.core.window import Window


@pytest.mark.parametrize("seed", range(12))
def test_degrading_equals_dense_weights_at_any_ratio_and_offset(seed):
    rng = np.random.default_rng(seed)
    ratios, offsets = rng.uniform(1.5, 9, 2), rng.uniform(-3, 3, 2)
    psf = Psf("gaussian", rng.uniform(0.3, 0.8)) if seed % 2 else Psf()
    operator = psf.degrade(Nesting(*map(Axis, offsets, ratios)), Window(0, 19, 0, 23))
    source = operator.source
    fine = rng.random((2, *source.shape))
    down = psf_matrix(source.shape[0], 19, ratios[0], psf.sigma, offsets[0] - source.top)
    across = psf_matrix(source.shape[1], 23, ratios[1], psf.sigma, offsets[1] - source.left)
    np.testing.assert_allclose(
        operator(fine), down @ fine @ across.T, atol=1.5e-3 if seed % 2 else 1e-6
    )


def test_a_blurred_box_has_the_spread_of_both():
    psf = Psf("box", 0.3)
    first, weights = psf.taps(Axis(0, 50), 0, 1)
    distances = (first[0] + np.arange(weights.shape[1]) + 0.5) / 50 - 0.5
    assert np.sqrt(weights[0] @ distances**2) == pytest.approx(np.hypot(0.3, 12**-0.5), rel=2e-3)


@pytest.mark.parametrize("ratio", [2, 3.33, 4, 46.33])
@pytest.mark.parametrize("psf", [Psf(), Psf("gaussian", 0.4, (0.3, -0.2))])
def test_the_psf_undoes_kriging(ratio, psf):
    nesting, coarse = Nesting(Axis(0.4, ratio), Axis(0, ratio)), Window(0, 8, 0, 8)
    down = psf.degrade(nesting, coarse)
    up = interpolation.kriging(nesting, down.source, psf, nugget=1e-5)
    values = np.random.default_rng(0).normal(size=up.source.shape)
    np.testing.assert_allclose(down(up(values)), values[coarse.within(up.source)], atol=0.08)


@pytest.mark.parametrize("make", [interpolation.linear, interpolation.cubic, interpolation.kriging])
def test_interpolation_keeps_a_ramp(make):
    nesting = Nesting(Axis(1.3, 3.7), Axis(0, 4))
    operator = make(nesting, Window(0, 30, 0, 30))
    rows, columns = np.mgrid[slice(*operator.source[:2]), slice(*operator.source[2:])]
    expected = nesting.rows.positions(0, 30)[:, None] + 2 * nesting.columns.positions(0, 30)
    np.testing.assert_allclose(operator(rows + 2.0 * columns), expected, atol=1e-9)


def test_gaps_are_filled_from_their_rim_and_data_is_kept():
    values = np.full((1, 20, 20), 300, np.float32)
    values[0, 5:15, 5:15] = np.nan
    values[0, 0, 0] = 280
    filled = filters.fill_gaps(values, 5)
    np.testing.assert_allclose(filled[0, 5:15, 5:15], 300, atol=1e-3)
    assert filled[0, 0, 0] == 280


def test_lanczos_returns_the_pixels_at_their_centres():
    values = np.random.default_rng(0).random((2, 9, 9))
    values[0, 4, 4] = np.nan
    np.testing.assert_allclose(resample.lanczos(values, *np.indices((9, 9)).astype(float)), values)


def test_planck_matches_a_tabulated_value_and_inverts():
    assert planck.radiance(np.array(300.0), np.array(10.0)) == pytest.approx(9.924, abs=1e-3)
    kelvin, band = np.linspace(200, 900, 8), np.array(11.0)
    np.testing.assert_allclose(planck.temperature(planck.radiance(kelvin, band), band), kelvin)
    slope = (planck.radiance(kelvin + 1e-3, band) - planck.radiance(kelvin, band)) / 1e-3
    np.testing.assert_allclose(planck.radiance_per_kelvin(kelvin, band), slope, rtol=1e-4)
