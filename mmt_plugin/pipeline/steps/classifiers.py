"""Fit the classifier that a run asks for."""

from __future__ import annotations

import warnings

import numpy as np

from ...core.classes.classifier import Classifier, Forest, GaussianMixture, NearestCentre
from ...core.classes.clustering import fuzzy_c_means, self_organising_map
from ...core.classes.isodata import isodata, seed_centres
from ...core.components import Projection
from ...core.window import Array, Window
from ...errors import InputError
from ...files.vector import burned
from ...i18n import tr
from ...image.image import Image
from ...image.sample import complete_pixels, sample_arrays
from ...packages import optional_import
from ...runtime.run import Run
from ...tools.common.method_options import (
    CLASSES,
    FUZZINESS,
    MOST_CLASSES,
    TRAINING,
    TRAINING_FIELD,
)
from ...tools.common.options import SEED
from ...tools.common.reading import read_shapes

FOREST_TREES = 60
TRAINING_PIXELS = 3000  # for each class


def fit_clusters(run: Run, name: str, points: Array) -> Classifier:
    seeds = seed_centres(points, run[CLASSES], np.random.default_rng(run[SEED]))
    if len(seeds) < run[CLASSES]:
        run.feedback.warn(
            tr(
                "The fine image has only {count} distinct values, so it gets that many classes."
            ).format(count=len(seeds))
        )
    if name == "isodata" or len(seeds) == 1:
        return NearestCentre.around(isodata(points, seeds), points)
    if name == "fuzzy":
        return fuzzy_c_means(points, isodata(points, seeds), run[FUZZINESS])
    if name == "som":
        return self_organising_map(points, len(seeds), run[FUZZINESS])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # an unconverged clustering still serves
        if name == "kmeans":
            means = optional_import("sklearn.cluster").KMeans(len(seeds), init=seeds, n_init=1)
            # Rounded, because its threads add up in no fixed order.
            return NearestCentre.around(means.fit(points.T).cluster_centers_.round(8), points)
        mixture = optional_import("sklearn.mixture").GaussianMixture(
            len(seeds),
            means_init=isodata(points, seeds),
            init_params="random",
            reg_covar=1e-4,
            max_iter=50,
            random_state=run[SEED],
        )
        mixture.fit(points.T)
    return GaussianMixture(
        mixture.means_, mixture.precisions_cholesky_.transpose(0, 2, 1), mixture.weights_
    )


def fit_forest(run: Run, image: Image, projection: Projection) -> tuple[Classifier, list[str]]:
    """The forest, and its classes' names."""
    ensemble = optional_import("sklearn.ensemble")
    polygons, field = read_shapes(run, run[TRAINING]), run[TRAINING_FIELD]
    if polygons is None or not polygons.shapes:
        raise TRAINING.error(tr("“{layer}” holds no polygons").format(layer=run[TRAINING].label))
    if field not in polygons.attributes[0]:
        raise TRAINING_FIELD.error(
            tr("“{layer}” has no field “{field}”; choose one of {fields}").format(
                layer=polygons.label, field=field, fields=", ".join(polygons.attributes[0])
            )
        )
    labels = [attributes[field] for attributes in polygons.attributes]
    distinct = sorted(
        {label for label in labels if label is not None},
        key=lambda v: (len(str(v)) * isinstance(v, int), str(v)),
    )
    if len(distinct) > MOST_CLASSES:
        raise TRAINING_FIELD.error(tr("it names over {limit} classes").format(limit=MOST_CLASSES))
    examples = {}
    for label in distinct:
        inside = burned(polygons.only([own == label for own in labels]), image.grid)
        patches = sample_arrays(
            _only_where(image, inside), 128, 4 * TRAINING_PIXELS, run.map, run[SEED]
        )
        pixels = (
            complete_pixels(patches, TRAINING_PIXELS, run[SEED]) if patches else np.empty((0, 0))
        )
        if pixels.size:
            examples[str(label)] = projection(pixels)
        else:
            run.feedback.warn(
                tr("Class “{name}” covers no valid pixel, and is left out.").format(name=label)
            )
    if len(examples) < 2:
        raise InputError(
            tr(
                "“{layer}” has fewer than two classes over the fine image. Check its CRS and the "
                "class field, or draw more polygons."
            ).format(layer=polygons.label)
        )
    targets = np.repeat(np.arange(len(examples)), [points.shape[1] for points in examples.values()])
    forest = ensemble.RandomForestClassifier(
        FOREST_TREES, min_samples_leaf=2, random_state=run[SEED]
    )
    forest.fit(np.hstack(list(examples.values())).T, targets)
    return Forest(np.array([points.mean(axis=1) for points in examples.values()]), forest), list(
        examples
    )


def _only_where(image: Image, inside: Image) -> Image:
    """Does not read the image where nothing is inside."""

    def compute(window: Window) -> Array:
        marks = inside.read(window)
        return marks if np.isnan(marks).all() else image.read(window) * marks

    return image.derived(compute)
