"""Stage 4: the fused image."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..core.spectral import planck
from ..errors import InputError
from ..files.crs import same_pixels
from ..files.raster.appearance import STRETCH_KEY
from ..files.raster.writer import Product
from ..i18n import tr
from ..image.band import Band
from ..image.grid import Grid, nesting_of
from ..image.image import Image, interleaved
from ..image.regrid import with_gaps_of
from ..runtime.run import Run
from ..tools.common.method_options import UNCERTAINTY
from ..tools.common.options import OUTPUT
from ..tools.stages.class_map import Classes, read_classes
from ..tools.stages.options import CLASS_MAP, SIGNALS
from ..tools.stages.stage_file import Record, Stage, grid_from, psf_from, read_stage
from .steps import balance, reconstruct_adaptive
from .steps.reconstruct_classes import assigned


@dataclass(frozen=True)
class Fused:
    image: Image
    errors: Image | None
    pixel_bytes: float
    """The memory that a tile needs for each of its pixels."""

    def products(self, run: Run, metadata: Record) -> dict[Path, Product]:
        products = {run[OUTPUT]: Product(self.image, metadata)}
        if run[UNCERTAINTY]:
            if self.errors is None:
                raise UNCERTAINTY.error(
                    tr("the signals hold no errors; unmix with STORE_ERRORS on")
                )
            products[run[UNCERTAINTY]] = Product(
                self.errors, {"MMT_METHOD": metadata["MMT_METHOD"]}
            )
        return products


def execute(run: Run) -> None:
    signals = read_stage(run, run[SIGNALS], "signals")
    classes = read_classes(run.using(NODATA=signals.record["class_nodata"]), run[CLASS_MAP])
    grid = classes.image.grid
    if classes.record["identity"] != signals.record["classes"]["identity"] or not same_pixels(
        grid, grid_from(signals.record["fine"])
    ):
        raise InputError(
            tr(
                "“{signals}” was unmixed with other classes than “{classes}”. Give the classes "
                "that its contributions were made from."
            ).format(signals=signals.parts[0].name, classes=classes.image.name)
        )
    shared = replace(classes, image=classes.image.framed(classes.window))
    fused = reconstruct(run, shared, signals, grid)
    run.write(fused.products(run, describe(signals)), fused.pixel_bytes)


def describe(signals: Stage, with_stretch: bool = True) -> Record:
    """Metadata that says what was chosen from the data."""
    kept = ("bands", "psf", "sensor", "window", "alpha", "smoothing", "noise", "explained")
    groups = [
        {key: group[key] for key in kept if key in group} for group in signals.record["groups"]
    ]
    ratio = nesting_of(grid_from(signals.record["fine"]), signals.grid).ratio
    return {
        "MMT_METHOD": signals.record["method"],
        "MMT_FITTED": json.dumps(groups),
        "MMT_RATIO": f"{ratio:.6g}",
        **({STRETCH_KEY: json.dumps(signals.record["stretch"])} if with_stretch else {}),
    }


def reconstruct(run: Run, classes: Classes, signals: Stage, output_grid: Grid) -> Fused:
    record = signals.record
    bands = [Band(*described) for described in record["bands"]]
    results = [
        _group(run, classes, part, group, record, [bands[index] for index in group["bands"]])
        for part, group in zip(signals.parts, record["groups"])
    ]
    places = [group["bands"] for group in record["groups"]]
    image = replace(interleaved([fused for fused, _ in results], places), bands=bands)
    errors = [found for _, found in results if found]
    error_image = interleaved(errors, places) if errors else None
    if record["wavelengths"]:
        image, error_image = _in_kelvin(image, error_image, record["wavelengths"])
    image = balance.clipped(image, *record["bounds"]).placed_on(output_grid)
    if error_image:
        named = [replace(band, name=f"{band.name} (standard error)") for band in bands]
        error_image = replace(error_image, bands=named).placed_on(output_grid)

    ratio = nesting_of(classes.image.grid, signals.grid).ratio
    coarse_bands = sum(part.count for part in signals.parts) + 2 * len(record["classes"]["names"])
    fine_copies = 4 + 3 * bool(run[UNCERTAINTY]) + 6 * (record["balance"] == "exact")
    return Fused(
        image, error_image, 4 * (fine_copies * len(bands) + 8 + 3 * coarse_bands / ratio**2)
    )


def _group(
    run: Run, classes: Classes, signals: Image, group: Record, record: Record, bands: list[Band]
) -> tuple[Image, Image | None]:
    adaptive, exact = record["method"] == "adaptive", record["balance"] == "exact"
    signals = signals.remembered(reconstruct_adaptive.SIGNAL_MARGIN if adaptive else 2)
    sections = {name: signals.select(range(*span)) for name, span in group["layout"].items()}
    errors: Image | None
    if adaptive:
        shares = classes.shares()
        features = shares.mapped(lambda values: values.astype(np.float32, copy=False))
        fused, errors = reconstruct_adaptive.reconstruct(run, features, sections, group)
        sections["measured"] = with_gaps_of(sections["measured"], sections["misfit"])
    else:
        psf = psf_from(group["psf"])
        fused = assigned(classes, sections["signals"], bands, psf)
        errors = assigned(classes, sections["errors"], bands, psf) if "errors" in sections else None
        if record["balance"] == "lowpass":
            fused = balance.low_pass_corrected(run, fused, sections["measured"], psf)
    return balance.conserving(run, fused, sections["measured"]) if exact else fused, errors


def _in_kelvin(
    radiance: Image, errors: Image | None, wavelengths: list[float]
) -> tuple[Image, Image | None]:
    micrometres = np.array(wavelengths)[:, None, None]
    kelvin = radiance.mapped(
        lambda v: planck.temperature(v, micrometres).astype(np.float32)
    ).remembered()
    if errors is None:
        return kelvin, None
    return kelvin, errors.derived(
        lambda w: (errors.read(w) / planck.radiance_per_kelvin(kelvin.read(w), micrometres)).astype(
            np.float32
        )
    )
