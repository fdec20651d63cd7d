"""Saved fits, as JSON. docs/formats.md describes them."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..about import version
from ..core.adaptive.model import AdaptiveModel, SceneSignals
from ..core.adaptive.noise import Noise
from ..core.components import Projection
from ..core.regions import Regions
from ..core.spectral.spectra import Spectra
from ..errors import InputError, newer_format_error
from ..i18n import tr
from ..image.band import Band
from ..image.grid import Grid
from ..pipeline.methods import METHODS
from ..pipeline.records import SignalGroup
from ..pipeline.saved_fit import SavedFit
from .classifier_file import model_document, model_from
from .group_records import Json, signal_group_from, signal_group_json
from .text.decoding import read_text

FORMAT = "mmt-fusion-fit"
FORMAT_VERSION = 1
LONGEST = 10  # no option allows a PSF, a shift or a gain beyond it
WAVELENGTH_ITEMS = ("wavelength", "wavelength_units")


def fit_json(fits: Sequence[SavedFit]) -> str:
    """One fit for each pixel size of the MI, finest first."""
    levels = [_level(fit) for fit in fits]
    document = {"format": FORMAT, "version": FORMAT_VERSION, "made_by": version(), "levels": levels}
    return json.dumps(document, default=lambda array: array.tolist())


def _level(fit: SavedFit) -> Json:
    def bands(listed: Sequence[Band]) -> list[object]:
        return [
            [
                own.name,
                own.unit,
                {k: own.metadata[k] for k in WAVELENGTH_ITEMS if k in own.metadata},
            ]
            for own in listed
        ]

    def group(own: SignalGroup) -> Json:
        model, prototypes = own.solution.model, own.solution.prototypes
        known = None if prototypes is None else np.where(np.isnan(prototypes), None, prototypes)  # type: ignore[call-overload]
        return {**signal_group_json(own), "model": model and asdict(model), "prototypes": known}

    return {
        "method": fit.method.name,
        "fine_bands": bands(fit.fine_bands),
        "coarse_bands": bands(fit.coarse_bands),
        "ratio": fit.ratio,
        "class_type": fit.class_type,
        "clean": fit.clean,
        "classifier": model_document(fit.classifier, "OUTPUT_FIT"),
        "mixing": fit.mixing,
        "grid": {key: getattr(fit.grid, key) for key in ("height", "width", "transform", "crs")},
        "groups": [group(own) for own in fit.groups],
    }


def read_fits(path: Path) -> list[SavedFit]:
    try:
        document = json.loads(read_text(path), parse_constant=_refused)
        if document["format"] != FORMAT or not document["levels"]:
            raise ValueError(document["format"])
        if document["version"] > FORMAT_VERSION:
            raise newer_format_error(path.name)
        return [_fit(level) for level in document["levels"]]
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError):
        raise InputError(
            tr("“{file}” is not a saved fit, or is damaged. Save it again with OUTPUT_FIT.").format(
                file=path.name
            )
        ) from None


def _refused(constant: str) -> None:
    raise ValueError(constant)


def _fit(level: Json) -> SavedFit:
    fine, coarse = ([Band(*own) for own in level[key]] for key in ("fine_bands", "coarse_bands"))
    fit = SavedFit(
        METHODS[level["method"]],
        fine,
        coarse,
        float(level["ratio"]),
        {kind: kind for kind in ("hard", "memberships", "features")}[level["class_type"]],
        bool(level["clean"]),
        model_from(level["classifier"], len(fine)),
        str(level["mixing"]),
        [_group(own) for own in level["groups"]],
        Grid(**{**level["grid"], "transform": tuple(level["grid"]["transform"])}),
    )
    if sorted(band for own in fit.groups for band in own.bands) != list(range(len(coarse))):
        raise ValueError("its groups are not of its bands")
    features = len(fit.classifier.names)
    if fit.class_type == "features":
        families = (fit.classifier, *fit.classifier.others)
        features = sum(len(own.names) + len(own.projection.matrix) for own in families)
    for group in fit.groups:
        _check(group, features)
    return fit


def _check(group: SignalGroup, features: int) -> None:
    """An edited file must not end in a traceback, or in a raster of nonsense."""
    model, blend, count = group.solution.model, group.solution.blend, len(group.bands)
    psfs = [group.fit.psf, *([blend.sensor] if blend else [])]
    sound = [0 <= own.sigma <= LONGEST and np.abs(own.shift).max() <= LONGEST for own in psfs]
    if model and blend:
        scene, components, used = model.scene, len(model.gains), len(model.used)
        active = len(model.active)
        shapes = (
            (model.gram, (features, features)),
            (model.spectra.loadings, (count, components)),
            (model.preconditioner, (used, used)),
            (scene.coefficients[0], (used, components)),
            (scene.regional, (components, used, scene.regions.count)),
            (blend.loadings, (count, active)),
            *((own, (active,)) for own in (blend.smoothing, blend.explained)),
            (blend.tails or blend.smoothing, (active,)),
            *((own, (count,)) for own in (blend.noise, blend.misfit, model.noise.steady)),
        )
        sound += [np.array(values, float).shape == shape for values, shape in shapes]
        sound += [scene.regions.spacing > 0, np.abs(model.gains).max() <= LONGEST]
    if not all(sound) or bool(model) != bool(blend):
        raise ValueError("its parts do not fit each other")


def _group(stored: Json) -> SignalGroup:
    group = signal_group_from(stored)
    model, blend = stored["model"] and _model(stored["model"]), group.solution.blend
    if model and blend:
        blend = replace(blend, gains=model.gains[model.active].tolist())
    prototypes = stored["prototypes"] and np.array(stored["prototypes"], float)
    solution = replace(group.solution, blend=blend, model=model, prototypes=prototypes)
    return replace(group, solution=solution)


def _model(stored: Json) -> AdaptiveModel:
    def arrays(items: Json) -> dict[str, Any]:
        return {
            key: np.array(own, int if key in ("used", "bands") else float)
            if isinstance(own, list)
            else own
            for key, own in items.items()
        }

    projection = Projection(**arrays(stored["spectra"]["projection"]))
    spectra = Spectra(**{**arrays(stored["spectra"]), "projection": projection})
    noise = Noise(**arrays(stored["noise"]))
    lattice = stored["scene"]["regions"]
    regions = Regions(tuple(lattice["shape"]), lattice["spacing"], tuple(lattice["origin"]))
    scene = SceneSignals(**{**arrays(stored["scene"]), "regions": regions})
    return AdaptiveModel(**{**arrays(stored), "scene": scene, "spectra": spectra, "noise": noise})
