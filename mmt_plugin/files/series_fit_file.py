"""A series' shared fit, as JSON. docs/formats.md describes it."""

from __future__ import annotations

import json
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from ..core.units import Conversion
from ..errors import newer_format_error
from ..pipeline.ranges import Limit
from ..pipeline.series.fit import Relation, SeriesFit
from .classifier_file import model_document, model_from
from .group_records import psf_from

FORMAT, FORMAT_VERSION = "mmt-fusion-series-fit", 1
ARRAYS = ("gain", "offset", "drifting", "steady")


def series_fit_json(fit: SeriesFit, key: str) -> str:
    """`key` stands for the bands and settings that it was made for."""
    stored = {own.name: getattr(fit, own.name) for own in fields(fit)}
    if own := fit.relation:
        stored["relation"] = {
            **vars(own),
            "psf": asdict(own.psf),
            "classes": model_document(own.classes),
        }
    document = {"format": FORMAT, "version": FORMAT_VERSION, "key": key, **stored}
    return json.dumps(document, indent=1, default=lambda values: values.tolist())


def series_fit_from(text: str, name: str) -> tuple[SeriesFit, str] | None:
    """The fit and its key; None if the text is no such fit, or is damaged."""
    try:
        stored = json.loads(text)
        if stored["format"] != FORMAT:
            return None
        if stored["version"] > FORMAT_VERSION:
            raise newer_format_error(name)
        daily, (fine, coarse) = np.array(stored["daily"], float), stored["counts"]
        ranges = [
            (low and Limit(*low), high and Limit(*high)) for low, high in stored["ranges"] or ()
        ]
        fit = SeriesFit(
            bool(stored["is_temperature"]),
            ranges or None,
            daily,
            float(stored["step"]),
            (int(fine), int(coarse)),
            stored["relation"] and _relation(stored["relation"], len(daily)),
        )
        return fit, str(stored["key"])
    except (ValueError, LookupError, TypeError, AttributeError):
        return None


def _relation(stored: dict[str, Any], bands: int) -> Relation:
    def array(values: Any) -> Any:
        return np.array(values, float).reshape(*np.shape(values)[:-1], bands)

    return Relation(
        conversion=Conversion(*array(stored["conversion"])),
        classes=model_from(stored["classes"], int(stored["classes"]["band_count"])),
        psf=psf_from(stored["psf"]),
        noise=stored["noise"] and array(stored["noise"]),
        explained=float(stored["explained"]),
        smoothing=float(stored["smoothing"]),
        **{name: array(stored[name]) for name in ARRAYS},
    )
