"""A saved classifier, as JSON."""

from __future__ import annotations

import json
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from ..core.classes.classifier import FuzzyCentres, GaussianMixture, NearestCentre
from ..core.components import Projection
from ..errors import InputError, newer_format_error
from ..i18n import tr
from ..pipeline.records import ClassifierModel
from .text.decoding import read_text

FORMAT = "mmt-fusion-classifier"
FORMAT_VERSION = 2
RULES: dict[str, Any] = {
    "nearest": NearestCentre,
    "fuzzy": FuzzyCentres,
    "mixture": GaussianMixture,
}


def model_json(model: ClassifierModel) -> str:
    return json.dumps(
        {"format": FORMAT, "version": FORMAT_VERSION, **model_document(model)}, indent=1
    )


def model_document(model: ClassifierModel, option: str = "OUTPUT_MODEL") -> dict[str, Any]:
    rule = next((name for name, kind in RULES.items() if isinstance(model.classifier, kind)), None)
    if rule is None:
        raise InputError(
            tr(
                "A random forest cannot be saved. Leave {option} empty, and keep the polygons."
            ).format(option=option)
        )
    return {
        "band_count": model.band_count,
        "bands": model.bands,
        "codes": model.codes,
        "texture": model.texture,
        "names": model.names,
        "projection": _as_lists(model.projection),
        "rule": rule,
        "classifier": _as_lists(model.classifier),
        "others": [model_document(other) for other in model.others],
    }


def read_model(path: Path) -> ClassifierModel:
    try:
        document = json.loads(read_text(path))
        if document["format"] != FORMAT:
            raise ValueError(document["format"])
        if document["version"] > FORMAT_VERSION:
            raise newer_format_error(path.name)
        return model_from(document, int(document["band_count"]))
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError):
        raise InputError(
            tr(
                "“{file}” is not a saved classifier, or is damaged. Save it again with "
                "mmt:classify."
            ).format(file=path.name)
        ) from None


def model_from(document: dict[str, Any], band_count: int) -> ClassifierModel:
    bands = [range(band_count)[index] for index in document["bands"]]
    codes = [[int(code) for code in own] for own in document.get("codes") or [[]] * len(bands)]
    model = ClassifierModel(
        band_count,
        bands,
        bool(document["texture"]),
        _from_lists(Projection, document["projection"]),
        _from_lists(RULES[document["rule"]], document["classifier"]),
        [str(name) for name in document["names"]],
        codes,
        [model_from(other, band_count) for other in document.get("others", ())],
    )
    trial = np.zeros((sum(len(own) or 1 for own in codes) * (2 if model.texture else 1), 1))
    shares = model.classifier.memberships(model.projection(trial), np.empty((len(model.names), 1)))
    sizes = len(model.classifier.centres), len(model.projection.mean), len(codes)
    if sizes != (len(shares), len(trial), len(bands)) or not np.isfinite(shares).all():
        raise ValueError("its parts do not fit each other")
    return model


def _as_lists(instance: Any) -> dict[str, Any]:
    return {
        field.name: np.asarray(getattr(instance, field.name)).tolist() for field in fields(instance)
    }


def _from_lists(kind: Any, stored: dict[str, Any]) -> Any:
    return kind(
        **{k: np.array(v, float) if isinstance(v, list) else float(v) for k, v in stored.items()}
    )
