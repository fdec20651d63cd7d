"""A fused image as rasters that say how they were made, and the figures beside them."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Optional

from ...core.psf.model import Psf
from ...files.raster.appearance import RAMP_KEY, STRETCH_KEY
from ...files.raster.writer import Product
from ...image.display import SHOWN_ANOMALY
from ...pipeline.records import Fused
from ...pipeline.sharpening.sharpen import Sharpened
from ...runtime.run import Run
from ..options.method import ANOMALIES, UNCERTAINTY
from ..options.shared import OUTPUT

Stretch = Sequence[Optional[Sequence[float]]]


def fused_products(run: Run, fused: Fused, metadata: Mapping[str, str]) -> dict[Path, Product]:
    products = {run[OUTPUT]: Product(fused.image, metadata)}
    if (path := run[UNCERTAINTY]) and fused.errors:
        products[path] = Product(
            fused.errors, {"MMT_METHOD": metadata["MMT_METHOD"], RAMP_KEY: "errors"}
        )
    if (path := run[ANOMALIES]) and fused.anomalies:
        stretch = json.dumps([[-SHOWN_ANOMALY, SHOWN_ANOMALY]] * fused.anomalies.count)
        products[path] = Product(fused.anomalies, {STRETCH_KEY: stretch, RAMP_KEY: "diverging"})
    return products


def describe(
    levels: Sequence[Sharpened], stretch: Stretch | None, places: Sequence[Sequence[int]] = ()
) -> dict[str, str]:
    """Metadata that says what was chosen from the data. `places` are each level's bands."""
    fitted = [
        {"bands": [own[band] for band in fit.bands], "psf": asdict(fit.psf.psf), **fit.parameters}
        for done, own in zip(levels, places or [range(levels[0].pair.mi.count)])
        for fit in done.fits
    ]
    return result_metadata(levels[0].settings.method.name, fitted, levels[0].pair.ratio, stretch)


def result_metadata(
    method: str, fitted: Sequence[Mapping[str, object]], ratio: float, stretch: Stretch | None
) -> dict[str, str]:
    metadata = {"MMT_METHOD": method, "MMT_FITTED": json.dumps(fitted), "MMT_RATIO": f"{ratio:.6g}"}
    return {**metadata, STRETCH_KEY: json.dumps(stretch)} if stretch else metadata


def psf_results(psf: Psf) -> dict[str, object]:
    return {
        "PSF_SHAPE": psf.shape,
        "FOUND_PSF_WIDTH": round(2 * psf.spread, 4),
        "SHIFT_EAST": psf.east_north[0],
        "SHIFT_NORTH": psf.east_north[1],
    }
