"""Fusion in one step, with no files between the stages."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ...files.raster.writer import Product
from ...image.image import interleaved
from ...image.stretch import stretch_of
from ...pipeline.fusion import fuse_pair
from ...pipeline.records import Fused
from ...runtime.run import Run
from ..common.options import CI, CI_BANDS, REPORT
from ..common.reading import read_image, read_levels, sharp_pair
from ..common.results import describe, fused_products, psf_results
from ..common.settings import fusion_settings, warn_of_idle_options
from ..common.training import read_training
from .hybrid import hybrid
from .options import DROP_COVERED, HYBRID
from .report import report_fusion


def execute(run: Run) -> Mapping[str, object]:
    ci, settings = read_image(run, CI, CI_BANDS), fusion_settings(run, read_training(run))
    warn_of_idle_options(run)
    # Layers of each pixel size are fused on their own, so that each is used as measured.
    mi, levels = read_levels(run, ci)
    pairs, results = [sharp_pair(run, ci, stack) for stack, _ in levels], []
    told = [settings.for_bands(places, mi.count) for _, places in levels]
    for pair, own in zip(pairs, told):
        with run.portion(0.3 / len(levels)):
            results.append(fuse_pair(pair, own, run))
    fused = _merged([part for part, _ in results], [places for _, places in levels])
    first, signals = results[0]

    if run[HYBRID]:
        extra_bytes = 16 * (ci.count + fused.image.count)
        fused = replace(
            fused, image=fused.image.remembered(), pixel_bytes=fused.pixel_bytes + extra_bytes
        )
    stretch = stretch_of(pairs[0].mi, run.map) if len(levels) == 1 else None
    products = fused_products(
        run, fused, describe([own for _, own in results], stretch, [places for _, places in levels])
    )
    if path := run[HYBRID]:
        products[path] = Product(hybrid(ci, fused.image, run[DROP_COVERED], run.feedback))
    run.write(products, fused.pixel_bytes, 0.8 if run[REPORT] else 1)
    group = signals.record.groups[0]
    if path := run[REPORT]:
        report_fusion(run, path, pairs[0], told[0], first.image, group)
    return psf_results(group.fit.psf)


def _merged(parts: list[Fused], places: list[list[int]]) -> Fused:
    errors = [part.errors for part in parts if part.errors]
    anomalies = [part.anomalies for part in parts if part.anomalies]
    return Fused(
        interleaved([part.image for part in parts], places),
        interleaved(errors, places) if errors else None,
        sum(part.pixel_bytes for part in parts),
        interleaved(anomalies, places) if anomalies else None,
    )
