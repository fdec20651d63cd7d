"""Stage 1: fit the classifier that the settings name."""

from __future__ import annotations

import warnings

import numpy as np

from ...core.classes.classifier import Classifier, Forest, GaussianMixture, NearestCentre
from ...core.classes.clustering import fuzzy_c_means, self_organising_map
from ...core.classes.isodata import isodata, seed_centres
from ...core.components import Projection
from ...core.gaps import with_gaps_of
from ...core.window import Array, Window
from ...errors import InputError
from ...i18n import tr
from ...image.image import Image
from ...image.sample import complete_pixels, sample_arrays
from ...packages import optional_import
from ..settings import USUAL_CLASSES, ClassifySettings, Training
from ..workspace import Workspace

FOREST_TREES = 60
TRAINING_PIXELS = 3000  # for each class


def fit_clusters(work: Workspace, points: Array, settings: ClassifySettings) -> Classifier:
    """An unsupervised classifier of (D, n) principal components of the CI."""
    name = "isodata" if settings.classifier == "auto" else settings.classifier
    count = settings.classes or USUAL_CLASSES
    seeds = seed_centres(points, count, np.random.default_rng(settings.seed))
    if len(seeds) < count:
        work.feedback.warn(
            tr(
                "The fine image has only {count} distinct values, so it gets that many classes."
            ).format(count=len(seeds))
        )
    if name == "isodata" or len(seeds) == 1:
        return NearestCentre.around(isodata(points, seeds), points)
    if name == "fuzzy":
        return fuzzy_c_means(points, isodata(points, seeds), settings.fuzziness)
    if name == "som":
        return self_organising_map(points, len(seeds), settings.fuzziness)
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
            random_state=settings.seed,
        )
        mixture.fit(points.T)
    return GaussianMixture(
        mixture.means_, mixture.precisions_cholesky_.transpose(0, 2, 1), mixture.weights_
    )


def fit_forest(
    work: Workspace, image: Image, projection: Projection, training: Training, seed: int
) -> tuple[Classifier, list[str]]:
    """A random forest of the image's projected pixels in the training areas, and its classes."""
    ensemble = optional_import("sklearn.ensemble")
    examples = {}
    for label, area in training.areas.items():
        inside = _only_where(image, area(image.grid))
        patches = sample_arrays(inside, 128, 4 * TRAINING_PIXELS, work.map, seed)
        pixels = complete_pixels(patches, TRAINING_PIXELS, seed) if patches else np.empty((0, 0))
        if pixels.size:
            examples[label] = projection(pixels)
        else:
            work.feedback.warn(
                tr("Class “{name}” covers no valid pixel, and is left out.").format(name=label)
            )
    if len(examples) < 2:
        raise InputError(
            tr(
                "“{layer}” has fewer than two classes over the fine image. Check its CRS and the "
                "class field, or draw more polygons."
            ).format(layer=training.name)
        )
    targets = np.repeat(np.arange(len(examples)), [points.shape[1] for points in examples.values()])
    forest = ensemble.RandomForestClassifier(FOREST_TREES, min_samples_leaf=2, random_state=seed)
    forest.fit(np.hstack(list(examples.values())).T, targets)
    return Forest(np.array([points.mean(axis=1) for points in examples.values()]), forest), list(
        examples
    )


def _only_where(image: Image, inside: Image) -> Image:
    """Does not read the image where nothing is inside."""

    def compute(window: Window) -> Array:
        marks = inside.read(window)
        return marks if np.isnan(marks).all() else with_gaps_of(image.read(window), marks)

    return image.derived(compute)
