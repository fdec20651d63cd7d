"""Stage 1: classify the CI."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from ..core.adaptive.fit import fine_roughness
from ..core.adaptive.optical import spectral_slopes
from ..core.classes.families import related_bands
from ..core.classes.isodata import remove_isolated
from ..core.components import FOREIGN_DISTANCE, principal_components
from ..core.filters import reach
from ..core.gaps import with_whole_pixels
from ..core.robust import within_bulk
from ..core.window import Array
from ..errors import InputError, SettingError
from ..i18n import tr
from ..image.band import Band, numbered
from ..image.codes import MOST_USED, indicators
from ..image.image import Image, stacked
from ..image.sample import complete_pixels
from .cleaning.varied_ground import varied_fine
from .records import Classes, ClassesRecord, ClassifierModel, Family, fingerprint
from .samples import no_data_error, survey, usable_bands
from .settings import USUAL_CLASSES, ClassifySettings
from .steps.classifiers import fit_clusters, fit_forest
from .steps.labelling import TEXTURE_SIGMA, hard_codes, memberships, prepared
from .workspace import SERIAL, Workspace

FIT_PIXELS = 20_000
CLASSES_A_BAND = 4  # in a family other than the first
MOST_COMPONENTS = {"hard": 24, "memberships": 24, "features": 10}
# Half-whitening lets the minor components count without letting their noise lead.
WHITENING = {"hard": 0.0, "memberships": 0.0, "features": 0.5}


class Fitted(NamedTuple):
    """A classifier of one family of bands, with its input and a sample of that."""

    model: ClassifierModel
    source: Image
    patches: list[Array]


class Survey(NamedTuple):
    """The patches of the CI that classes are fitted to."""

    patches: list[Array]
    mostly_uniform: bool


def fine_survey(work: Workspace, ci: Image, settings: ClassifySettings) -> Survey:
    """For features, varied ground gets its share even if it is a small part of the CI."""
    patches = survey(work, ci, settings.seed)
    varied = varied_fine(work, ci, patches) if settings.type == "features" else []
    return Survey(varied or patches, bool(varied))


def classify(
    ci: Image, settings: ClassifySettings, work: Workspace = SERIAL, surveyed: Survey | None = None
) -> Classes:
    """Divide the CI into K spectral classes: k(m, n) in Zhukov's equation 1.

    The classifier is fitted now, on a seeded sample. The classes lie on the CI's grid: one band of
    codes from 1 if they are hard, or else K memberships that sum to 1. Features follow those with
    the CI's leading components, and then likewise for each family of unrelated layers.
    """
    kind = "hard" if settings.type == "auto" else settings.type
    saved, count = settings.model, settings.classes or USUAL_CLASSES
    patches, mostly_uniform = surveyed or fine_survey(work, ci, settings)
    if saved and saved.band_count != ci.count:
        raise SettingError(
            "MODEL",
            tr(
                "it was fitted to {saved} bands, but “{layer}” has {count}; select the same bands"
            ).format(saved=saved.band_count, layer=ci.name, count=ci.count),
        )
    if saved:
        models = [saved, *saved.others] if kind == "features" else [saved]
        families = [model.bands for model in models]
    else:
        families = [usable_bands(work, ci, patches)]
        if kind == "features" and not settings.training:
            families = _families(ci, families[0], patches)
    shared = ci.remembered(reach(TEXTURE_SIGMA)) if len(families) > 1 else ci
    fitted = []
    for place, bands in enumerate(families):
        own = replace(settings, classes=count, type=kind, model=models[place] if saved else None)
        if kind == "features" and ci.bands[bands[0]].codes and len(bands) == 1:
            own = replace(own, classes=1)
        elif place:
            own = replace(own, classes=min(count, CLASSES_A_BAND * len(bands)))
        fitted.append(_fitted(work, shared, bands, patches, own))
    if kind == "features":
        found = _features(ci, fitted)
        return replace(found, record=replace(found.record, mostly_uniform=mostly_uniform))
    classes = _plain_classes(fitted[0], kind)
    if classes.hard and settings.clean:
        return replace(classes, image=_cleaned(classes.image))
    return classes


def features_of(ci: Image, model: ClassifierModel) -> Image:
    """The features of a classifier that is known to suit the CI. Nothing is sampled."""
    images = []
    for own in (model, *model.others):
        source, components = prepared(ci, own.bands, own.codes, own.texture), own.projection.matrix
        bands = numbered("feature", len(own.names) + len(components))
        images.append(source.mapped(partial(memberships, own, components=len(components)), bands))
    return stacked(images).mapped(with_whole_pixels) if model.others else images[0]


def _families(ci: Image, bands: list[int], patches: list[Array]) -> list[list[int]]:
    numbers = [band for band in bands if not ci.bands[band].codes]
    groups = related_bands([patch[numbers] for patch in patches]) if numbers else []
    coded = [[band] for band in bands if band not in numbers]
    return [[numbers[place] for place in group] for group in groups] + coded


def _fitted(
    work: Workspace, ci: Image, bands: list[int], patches: list[Array], settings: ClassifySettings
) -> Fitted:
    saved, kind = settings.model, settings.type
    codes = saved.codes if saved else [list(ci.bands[band].codes) for band in bands]
    texture = saved.texture if saved else settings.texture
    source = prepared(ci, bands, codes, texture)
    if texture:
        patches = survey(work, source, settings.seed)
    else:
        patches = [indicators(patch[bands], codes) for patch in patches]
    pixels = complete_pixels(patches, FIT_PIXELS, settings.seed)
    if not pixels.size:
        raise no_data_error(ci.name)
    if kind == "features":
        pixels = pixels[:, within_bulk(pixels)]
    if saved:
        _check_familiar(saved, pixels, ci.name)
        return Fitted(saved, source, patches)

    most = MOST_USED if any(codes) else MOST_COMPONENTS[kind]
    projection = principal_components(pixels, most, WHITENING[kind])
    if settings.training:
        classifier, names = fit_forest(work, source, projection, settings.training, settings.seed)
    else:
        classifier = fit_clusters(work, projection(pixels), settings)
        names = [band.name for band in numbered("class", len(classifier.centres))]
    model = ClassifierModel(ci.count, bands, texture, projection, classifier, names, codes)
    return Fitted(model, source, patches)


def _record(model: ClassifierModel, kind: str) -> ClassesRecord:
    centres = model.classifier.centres
    facts = [
        fact
        for own in (model, *(model.others if kind == "features" else ()))
        for fact in (own.classifier.centres.round(6).tolist(), own.projection.mean.tolist())
    ]
    codes = list(range(1, len(centres) + 1))
    return ClassesRecord(kind, model.names, fingerprint(kind, *facts), codes, centres.tolist())


def _plain_classes(fitted: Fitted, kind: str) -> Classes:
    model, source, _ = fitted
    if kind == "hard":
        image = source.mapped(partial(hard_codes, model), [Band("class")])
        image = image.in_strips(4 * source.count).remembered()
    else:
        image = source.mapped(partial(memberships, model, components=0), [*map(Band, model.names)])
    return Classes(image, _record(model, kind), model)


def _features(ci: Image, fitted: Sequence[Fitted]) -> Classes:
    images: list[Image] = []
    families, roughness, slopes = [], [], []
    for model, source, patches in fitted:
        layers, components = [ci.bands[b].name for b in model.bands], len(model.projection.matrix)
        names = [*model.names, *(band.name for band in numbered("component", components))]
        if images:
            names = [f"{layers[0]}: {name}" for name in names]
        function = partial(memberships, model, components=components)
        images.append(source.mapped(function, [*map(Band, names)]))
        features = [function(patch) for patch in patches]
        roughness.append(fine_roughness(features))
        slopes.append(spectral_slopes([own[-components:][:4] for own in features]))
        # Each layer's place among the prepared bands; a layer of codes has several.
        sizes = [len(own) or 1 for own in model.codes] or [1] * len(layers)
        mixes = np.linalg.pinv(model.projection.matrix)[np.cumsum([0, *sizes[:-1]])]
        mixes = np.pad(mixes, ((0, 0), (len(model.names), 0)))
        families.append(Family(len(names), layers, mixes.tolist()))
    image = stacked(images).mapped(with_whole_pixels) if len(images) > 1 else images[0]
    model = replace(fitted[0].model, others=[other.model for other in fitted[1:]])
    record = replace(
        _record(model, "features"),
        names=[band.name for band in image.bands],
        roughness=block_diag(*roughness).tolist(),
        families=families,
        slopes=slopes[0].round(6).tolist(),
    )
    return Classes(image, record, model)


def _cleaned(labels: Image) -> Image:
    return labels.derived(lambda window: remove_isolated(labels.read(window.grown(1))[0])[None])


def _check_familiar(model: ClassifierModel, pixels: Array, name: str) -> None:
    """In other units every pixel would fall into one class, and nothing would be sharpened."""
    points = model.projection(pixels)
    spread = points.var(axis=1).sum()
    # A lake has as little spread, but keeps its level.
    level = np.linalg.norm(pixels.mean(axis=1)) / (np.linalg.norm(model.projection.mean) + 1e-30)
    shrunk = 0 < spread < FOREIGN_DISTANCE**-2 and level < 1 / FOREIGN_DISTANCE
    if (points**2).sum(axis=0).mean() > FOREIGN_DISTANCE**2 or shrunk:
        raise InputError(
            tr(
                "The values of “{layer}” are far from those that the saved classifier was fitted "
                "to. Give an image in the same units, or fit a new classifier."
            ).format(layer=name)
        )
