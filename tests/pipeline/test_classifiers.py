import json
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
from helpers import assert_same, bands, fuse, read, rmse, write, write_boxes
from mmt_fusion.mmt_plugin.core.classes.clustering import fuzzy_c_means, self_organising_map

CLUSTERERS = ["isodata", "kmeans", "gmm", "fuzzy", "som"]
LABELS = np.kron([[0, 1], [2, 3]], np.ones((20, 20), int))


def quadrants(seed=0):
    spectra = np.array([[1, 9, 1, 9], [2, 2, 8, 8], [5, 4, 6, 5]], float)
    return spectra[:, LABELS] + np.random.default_rng(seed).normal(0, 0.3, (3, 40, 40))


def classified(ci, **options):
    return read(mmt.classify(ci, "classes.tif", **options)["OUTPUT"])


def same_partition(first, second):
    return (
        len(set(zip(first.ravel(), second.ravel())))
        == len(np.unique(first))
        == len(np.unique(second))
    )


@pytest.mark.parametrize("classifier", CLUSTERERS)
def test_clusters_are_found_saved_and_reused(classifier):
    ci, options = write("ci.tif", quadrants()), {"classifier": classifier, "classes": 4}
    hard = classified(ci, output_model="model.json", **options)[0]
    assert same_partition(hard, LABELS)
    soft = classified(ci, class_type="memberships", **options)
    assert soft.min() >= 0 and (soft.argmax(axis=0) + 1 == hard).all()
    assert_same(soft.sum(axis=0), 1, 1e-5)
    assert_same(classified(ci, class_type="memberships", model="model.json"), soft, 1e-6)
    assert (
        classified(write("other.tif", quadrants(1)[:, ::-1]), model="model.json")[0] == hard[::-1]
    ).all()


def test_a_saved_classifier_refuses_what_it_cannot_serve():
    ci = write("ci.tif", quadrants())
    classified(ci, classes=4, output_model="model.json")
    saved = json.loads(Path("model.json").read_text())
    Path("newer.json").write_text(json.dumps({**saved, "version": 99}))
    Path("damaged.json").write_text(json.dumps({**saved, "bands": [0]}))
    for image, model, message in [
        (write("two.tif", quadrants()[:2]), "model.json", "fitted to 3 bands"),
        (write("scaled.tif", 1e4 * quadrants()), "model.json", "same units"),
        (ci, "newer.json", "newer MMT Fusion"),
        (ci, "damaged.json", "damaged"),
        (ci, ci, "not a saved classifier"),
    ]:
        with pytest.raises(mmt.InputError, match=message):
            classified(image, model=model)


def test_fuzzy_c_means_ends_at_bezdeks_fixed_point():
    points = quadrants().reshape(3, -1)
    centres = fuzzy_c_means(points, points[:, [0, 39, -40, -1]].T + 1, 2.5).centres
    distances = np.linalg.norm(points.T[:, None] - centres, axis=2)
    shares = 1 / ((distances[:, :, None] / distances[:, None]) ** (2 / 1.5)).sum(axis=2)
    assert_same(shares.T**2.5 @ points.T / (shares**2.5).sum(axis=0)[:, None], centres)


def test_the_maps_memberships_are_mahalanobis_and_its_units_ordered():
    points = np.random.default_rng(0).normal(size=(2, 3000)) * [[3], [1]]
    som = self_organising_map(points, 9, 3)
    covariance = np.cov(
        points - som.centres[np.linalg.norm(points.T[:, None] - som.centres, axis=2).argmin(1)].T
    )
    apart = points.T[:50, None] - som.centres
    weights = np.einsum("nki,ij,nkj->kn", apart, np.linalg.inv(covariance), apart) ** -0.5
    assert_same(som.memberships(points[:, :50], np.empty((9, 50))), weights / weights.sum(axis=0))
    assert (np.diff(som.centres[:, 0].reshape(3, 3)) > 0).all()


def test_texture_separates_what_the_spectrum_cannot():
    rough = np.indices((60, 60))[1] >= 30
    ci = write(
        "ci.tif", 10 + np.random.default_rng(0).normal(size=(2, 60, 60)) * np.where(rough, 2, 0.1)
    )
    found = classified(ci, classes=2, texture=True)[0] == 1
    assert abs((found == rough).mean() - 0.5) > 0.42


def test_a_forest_learns_from_polygons():
    boxes = [
        ("water", 2, 8, 2, 8),
        ("crop", 2, 8, 30, 36),
        ("crop", 30, 36, 2, 8),
        ("=soil", 30, 36, 30, 36),
    ]
    options = {"training": write_boxes("fields.gpkg", boxes, "EPSG:4326"), "training_field": "kind"}
    ci = write("ci.tif", quadrants())
    assert (classified(ci, **options)[0] == np.array([3, 2, 2, 1])[LABELS]).mean() > 0.97
    classified(ci, class_type="memberships", **options)
    assert [name for name, *_ in bands("classes.tif")] == ["=soil", "crop", "water"]
    for change, message in [
        ({"training_field": "x"}, "choose one of kind"),
        ({"output_model": "m.json"}, "cannot be saved"),
    ]:
        with pytest.raises(mmt.InputError, match=message):
            classified(ci, **{**options, **change})


@pytest.mark.parametrize("classifier", CLUSTERERS)
@pytest.mark.parametrize("method", ["adaptive", "soft"])
def test_any_classifier_serves_any_method(scene, classifier, method):
    assert (
        rmse(fuse(scene.ci, scene.mi, method=method, classifier=classifier, classes=8), scene.truth)
        < 0.7 * scene.cubic_error
    )
