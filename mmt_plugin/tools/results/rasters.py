"""A fused image as rasters that say how they were made, and the figures beside them."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ...core.psf.model import Psf
from ...files.raster.appearance import RAMP_KEY, STRETCH_KEY
from ...files.raster.declared import StoredBand
from ...files.raster.writer import Product
from ...image.band import CELSIUS
from ...image.display import SHOWN_ANOMALY
from ...pipeline.gaps import origin_names
from ...pipeline.records import Fused
from ...pipeline.sharpening.units import Conversion


def fused_products(
    fused: Fused,
    paths: Mapping[str, Path | None],
    shared: Mapping[str, str],
    result: Product,
) -> dict[Path, Product]:
    """Each of its layers that has a path, by the layer's name. All get the `shared` metadata.

    `result` says how to store the fused image itself.
    """
    stretch = json.dumps([[-SHOWN_ANOMALY, SHOWN_ANOMALY]] * fused.image.count)
    forms = {
        "image": result,
        "errors": Product(fused.image, {RAMP_KEY: "errors"}),
        "anomalies": Product(fused.image, {STRETCH_KEY: stretch, RAMP_KEY: "diverging"}),
        "sources": Product(fused.image, classes=origin_names()),
    }
    return {
        path: replace(forms[name], image=image, metadata={**shared, **forms[name].metadata})
        for name, image in fused.layers.items()
        if (path := paths.get(name))
    }


def stored_like(stored: Sequence[StoredBand], conversion: Conversion) -> list[StoredBand]:
    """The input's bands, as they would be stored in the result's units."""
    return [
        replace(
            own,
            encoding=own.encoding.followed_by(*line, CELSIUS),
            band=replace(own.band, unit=CELSIUS),
        )
        if line and not own.encoding.planck
        else own
        for own, line in zip(stored, conversion.lines)
    ]


def psf_results(psf: Psf) -> dict[str, object]:
    return {
        "PSF_SHAPE": psf.shape,
        "FOUND_PSF_WIDTH": round(2 * psf.spread, 4),
        "SHIFT_EAST": psf.east_north[0],
        "SHIFT_NORTH": psf.east_north[1],
    }
