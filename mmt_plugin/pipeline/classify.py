"""Stage 1: classify the CI."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..core.adaptive.fit import fine_roughness
from ..core.classes.isodata import remove_isolated
from ..core.components import principal_components
from ..core.filters import local_mean, reach, zero_filled
from ..core.window import Array, Window
from ..errors import InputError
from ..files.classifier_file import ClassifierModel, read_model
from ..i18n import tr
from ..image.band import Band, numbered
from ..image.image import Image
from ..image.sample import complete_pixels
from ..runtime.run import Run
from ..tools.common.method_options import CLASS_TYPE, CLASSIFIER, CLEAN, MODEL, TEXTURE, TRAINING
from ..tools.common.options import CI, CI_BANDS, MI, OUTPUT, SEED
from ..tools.common.reading import read_image, read_pair
from ..tools.stages.class_map import Classes, fingerprint
from ..tools.stages.options import OUTPUT_MODEL
from ..tools.stages.stage_file import Stage
from .samples import no_data_error, survey, usable_bands
from .steps.classifiers import fit_clusters, fit_forest

FIT_PIXELS = 20_000
MOST_COMPONENTS = {"hard": 24, "memberships": 24, "features": 10}
# Half-whitening lets the minor components count without letting their noise lead.
WHITENING = {"hard": 0.0, "memberships": 0.0, "features": 0.5}
TEXTURE_SIGMA = 1.2
CHUNK = 8192  # pixels; their memberships stay in the processor's cache
FOREIGN_DISTANCE = 25.0  # mean squared, where the scene that was fitted has 1


def execute(run: Run) -> None:
    if run[MI]:
        pair = read_pair(run)
        ci, grid = pair.ci, pair.output_grid
    else:
        ci = read_image(run, CI, CI_BANDS)
        grid = ci.grid
    classes = classify(run, ci, run[CLASS_TYPE])
    record = {**classes.record, "window": grid.window_of(ci.grid)}
    product = Stage("classes", [classes.image.placed_on(grid).in_strips()], record).product()
    if classes.hard:
        product = replace(
            product, classes=dict(zip(classes.record["codes"], classes.record["names"]))
        )
    run.write({run[OUTPUT]: product}, 16 * (product.image.count + ci.count))


def classify(run: Run, ci: Image, kind: str, usual_classifier: str = "isodata") -> Classes:
    patches = survey(run, ci, run[SEED])
    saved = read_model(run[MODEL]) if run[MODEL] else None
    if saved and saved.band_count != ci.count:
        raise MODEL.error(
            tr(
                "it was fitted to {saved} bands, but “{layer}” has {count}; select the same bands"
            ).format(saved=saved.band_count, layer=ci.name, count=ci.count)
        )
    bands = saved.bands if saved else usable_bands(run, ci, patches)
    texture = saved.texture if saved else run[TEXTURE]
    source = _textured(ci.select(bands)) if texture else ci.select(bands)
    patches = survey(run, source, run[SEED]) if texture else [patch[bands] for patch in patches]
    pixels = complete_pixels(patches, FIT_PIXELS, run[SEED])
    if not pixels.size:
        raise no_data_error(ci.name)

    if saved:
        model = saved
        _check_familiar(model, pixels, ci.name)
    else:
        projection = principal_components(pixels, MOST_COMPONENTS[kind], WHITENING[kind])
        if run[TRAINING]:
            classifier, names = fit_forest(run, source, projection)
        else:
            name = usual_classifier if run[CLASSIFIER] == "auto" else run[CLASSIFIER]
            classifier = fit_clusters(run, name, projection(pixels))
            names = [band.name for band in numbered("class", len(classifier.centres))]
        model = ClassifierModel(ci.count, bands, texture, projection, classifier, names)
    if run[OUTPUT_MODEL]:
        run.outputs.write_text(run[OUTPUT_MODEL], model.to_json())

    centres = model.classifier.centres
    record = {
        "type": kind,
        "names": model.names,
        "codes": list(range(1, len(centres) + 1)),
        "centres": centres.tolist(),
        "roughness": None,
        "identity": fingerprint(kind, centres.round(6).tolist(), model.projection.mean.tolist()),
    }
    if kind == "hard":
        image = source.mapped(lambda values: _labels(model, values), [Band("class")])
        return Classes(_cleaned(image) if run[CLEAN] else image, record)
    components = len(model.projection.matrix) if kind == "features" else 0
    described = [*map(Band, model.names), *numbered("component", components)]
    record["names"] = [band.name for band in described]
    if components:
        samples = [_memberships(model, patch, components) for patch in patches]
        record["roughness"] = fine_roughness(samples).tolist()
    return Classes(source.mapped(lambda v: _memberships(model, v, components), described), record)


def _points(model: ClassifierModel, pixels: Array) -> tuple[Array, Array]:
    """Projected pixels, with zeros for those that lack a band, and which those are."""
    points = model.projection(pixels)
    gaps = np.isnan(points[0])
    if gaps.any():
        points[:, gaps] = 0
    return points, gaps


def _labels(model: ClassifierModel, values: Array) -> Array:
    pixels = values.reshape(len(values), -1)
    codes = np.empty(pixels.shape[1], np.float32)
    for chunk in (slice(start, start + CHUNK) for start in range(0, len(codes), CHUNK)):
        # Doubles, so that a near tie does not fall differently from tile to tile.
        points, gaps = _points(model, pixels[:, chunk].astype(float))
        codes[chunk] = np.where(gaps, np.nan, model.classifier.labels(points) + 1)
    return codes.reshape(1, *values.shape[1:])


def _memberships(model: ClassifierModel, values: Array, components: int) -> Array:
    points, gaps = _points(model, values.reshape(len(values), -1))
    count = len(model.names)
    result = np.empty((count + components, points.shape[1]), points.dtype)
    result[count:] = points[:components]
    model.classifier.memberships(points, result[:count])
    if gaps.any():
        result[:, gaps] = np.nan
    return result.reshape(-1, *values.shape[1:])


def _cleaned(labels: Image) -> Image:
    return labels.derived(lambda window: remove_isolated(labels.read(window.grown(1))[0])[None])


def _textured(image: Image) -> Image:
    def compute(window: Window) -> Array:
        outer = window.grown(reach(TEXTURE_SIGMA))
        values = image.read(outer)
        filled, known = zero_filled(values.astype(float))
        mean, square = (local_mean(power, known, TEXTURE_SIGMA) for power in (filled, filled**2))
        deviation = np.where(known, np.sqrt(np.maximum(square - mean**2, 0)), np.nan)
        return np.concatenate([values, deviation.astype(np.float32)])[window.within(outer)]

    return image.derived(compute, [*image.bands, *numbered("texture", image.count)])


def _check_familiar(model: ClassifierModel, pixels: Array, name: str) -> None:
    """In other units every pixel would fall into one class, and nothing would be sharpened."""
    points = model.projection(pixels)
    spread = points.var(axis=1).sum()
    if (points**2).sum(axis=0).mean() > FOREIGN_DISTANCE**2 or 0 < spread < FOREIGN_DISTANCE**-2:
        raise InputError(
            tr(
                "The values of “{layer}” are far from those that the saved classifier was fitted "
                "to. Give an image in the same units, or fit a new classifier."
            ).format(layer=name)
        )
