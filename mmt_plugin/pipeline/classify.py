"""Stage 1: classify the CI."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..core.adaptive.fit import fine_roughness
from ..core.classes.isodata import remove_isolated
from ..core.components import principal_components
from ..core.filters import local_mean, reach
from ..core.gaps import zero_filled
from ..core.window import Array, Window
from ..errors import InputError, SettingError
from ..i18n import tr
from ..image.band import Band, numbered
from ..image.image import Image
from ..image.sample import complete_pixels
from .records import Classes, ClassesRecord, ClassifierModel, fingerprint
from .samples import no_data_error, survey, usable_bands
from .settings import ClassifySettings
from .steps.classifiers import fit_clusters, fit_forest
from .workspace import SERIAL, Workspace

FIT_PIXELS = 20_000
MOST_COMPONENTS = {"hard": 24, "memberships": 24, "features": 10}
# Half-whitening lets the minor components count without letting their noise lead.
WHITENING = {"hard": 0.0, "memberships": 0.0, "features": 0.5}
TEXTURE_SIGMA = 1.2
CHUNK = 8192  # pixels; their memberships stay in the processor's cache
FOREIGN_DISTANCE = 25.0  # mean squared, where the scene that was fitted has 1


def classify(ci: Image, settings: ClassifySettings, work: Workspace = SERIAL) -> Classes:
    """Divide the CI into K spectral classes: k(m, n) in Zhukov's equation 1.

    The classifier is fitted now, on a seeded sample. The classes lie on the CI's grid: one band of
    codes from 1 if they are hard, or else K memberships that sum to 1, which features follow with
    the CI's leading components.
    """
    kind = "hard" if settings.type == "auto" else settings.type
    saved, patches = settings.model, survey(work, ci, settings.seed)
    if saved and saved.band_count != ci.count:
        raise SettingError(
            "MODEL",
            tr(
                "it was fitted to {saved} bands, but “{layer}” has {count}; select the same bands"
            ).format(saved=saved.band_count, layer=ci.name, count=ci.count),
        )
    bands = saved.bands if saved else usable_bands(work, ci, patches)
    texture = saved.texture if saved else settings.texture
    source = _textured(ci.select(bands)) if texture else ci.select(bands)
    patches = survey(work, source, settings.seed) if texture else [p[bands] for p in patches]
    pixels = complete_pixels(patches, FIT_PIXELS, settings.seed)
    if not pixels.size:
        raise no_data_error(ci.name)

    if saved:
        model = saved
        _check_familiar(model, pixels, ci.name)
    else:
        projection = principal_components(pixels, MOST_COMPONENTS[kind], WHITENING[kind])
        if settings.training:
            classifier, names = fit_forest(
                work, source, projection, settings.training, settings.seed
            )
        else:
            classifier = fit_clusters(work, projection(pixels), settings)
            names = [band.name for band in numbered("class", len(classifier.centres))]
        model = ClassifierModel(ci.count, bands, texture, projection, classifier, names)
    classes = _applied(model, source, kind, patches)
    if classes.hard and settings.clean:
        return replace(classes, image=_cleaned(classes.image))
    return classes


def _applied(model: ClassifierModel, source: Image, kind: str, patches: list[Array]) -> Classes:
    centres = model.classifier.centres
    record = ClassesRecord(
        kind,
        model.names,
        fingerprint(kind, centres.round(6).tolist(), model.projection.mean.tolist()),
        codes=list(range(1, len(centres) + 1)),
        centres=centres.tolist(),
    )
    if kind == "hard":
        return Classes(source.mapped(lambda v: _labels(model, v), [Band("class")]), record, model)
    components = len(model.projection.matrix) if kind == "features" else 0
    described = [*map(Band, model.names), *numbered("component", components)]
    record = replace(record, names=[band.name for band in described])
    if components:
        samples = [_memberships(model, patch, components) for patch in patches]
        record = replace(record, roughness=fine_roughness(samples).tolist())
    image = source.mapped(lambda values: _memberships(model, values, components), described)
    return Classes(image, record, model)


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
