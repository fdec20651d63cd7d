"""The cross-validated fits, against one plain solve for each fold and region."""

import numpy as np
import pytest
from helpers import assert_same
from mmt_fusion.mmt_plugin.core.adaptive import regression
from mmt_fusion.mmt_plugin.core.adaptive.regression import folds_and_blocks
from mmt_fusion.mmt_plugin.core.regions import Regions
from mmt_fusion.mmt_plugin.core.window import Window
from scipy.ndimage import map_coordinates

AREA = Window(0, 30, 0, 41)


@pytest.fixture
def problem():
    rng = np.random.default_rng(0)
    features, weight = rng.normal(size=(3, AREA.size)), np.full(AREA.size, 1 / AREA.size)
    eastward = np.indices(AREA.shape)[1].ravel() / 20
    targets = (features[0] * eastward - features[1] + rng.normal(0, 0.3, AREA.size))[None]
    robust = weight * rng.uniform(0.5, 1.5, AREA.size)
    return features, regression.Sample(targets, weight, robust, *folds_and_blocks([AREA.shape]))


def solved(features, targets, weights, penalty):
    return np.linalg.solve(features * weights @ features.T + penalty, features * weights @ targets)


def test_the_ridge_fit_and_its_held_out_predictions(problem):
    features, sample = problem
    trials = []
    for ridge in regression.RIDGES:
        predicted = np.zeros(AREA.size)
        for fold in range(regression.FOLDS):
            out = sample.folds == fold
            fit = solved(features, sample.targets[0], sample.robust * ~out, ridge * np.eye(3))
            predicted[out] = fit @ features[:, out]
        trials.append((((sample.targets - predicted) ** 2).mean(), ridge, predicted))
    _, ridge, predicted = min(trials)
    coefficients, held_out = regression.ridge_fit(sample, features, np.eye(3))
    assert_same(held_out[0], predicted, 1e-9)
    whole = solved(features, sample.targets[0], sample.robust, ridge * np.eye(3))
    assert_same(coefficients[:, 0], whole, 1e-9)


def test_the_regional_fit_is_a_weighted_ridge_at_each_node(problem, monkeypatch):
    monkeypatch.setattr(regression, "REGIONAL_RIDGES", (30.0,))
    (features, sample), regions, penalty = problem, Regions.over(AREA), 0.5 * np.eye(3)
    nodes, near = regions.nearest(AREA).ravel(), regions.neighbourhood()
    before = regression.ridge_fit(sample, features, penalty)[1]
    found, after = regression.regional_fit(sample, features, penalty, before, nodes, near)
    for node in range(regions.count):
        weights = near[node, nodes] * sample.robust * AREA.size
        expected = solved(features, (sample.targets - before)[0], weights, 30 * penalty)
        assert_same(found[0, :, node], expected, 1e-9)
    assert sample.errors(after) < 0.5 * sample.errors(before)


def test_a_regional_field_is_bilinear_in_any_window():
    regions = Regions.over(AREA)
    values, window = np.random.default_rng(0).normal(size=(1, regions.count)), Window(7, 30, 20, 41)
    places = np.mgrid[7:30, 20:41] / regions.spacing
    expected = map_coordinates(values.reshape(regions.shape), places, order=1, mode="nearest")
    assert_same(regions.field(values, window)[0], expected, 1e-6)
