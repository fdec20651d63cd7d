"""Fusion in one step, with no files between the stages."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ...files.raster.writer import Product
from ...image.image import interleaved
from ...pipeline.fusion import for_bands, fuse_pair
from ...pipeline.reconstruct import Fused, describe
from ...pipeline.steps.sensor import psf_results
from ...runtime.run import Run
from ..common.options import CI, CI_BANDS, MI, MI_BANDS, REPORT
from ..common.reading import paired, read_image, read_stack
from ..stages.stage_file import psf_from, sensor_psf_of
from .hybrid import hybrid
from .options import DROP_COVERED, HYBRID
from .report import report_fusion


def execute(run: Run) -> Mapping[str, object]:
    ci = read_image(run, CI, CI_BANDS)
    # Layers of each pixel size are fused on their own, so that each is used as measured.
    levels = read_stack(run, run[MI], run[MI_BANDS]).by_resolution()
    runs = [for_bands(run, places, levels) for _, places in levels]
    pairs, results = [paired(run, ci, stack) for stack, _ in levels], []
    for own, pair in zip(runs, pairs):
        with run.portion(0.3 / len(levels)):
            results.append(fuse_pair(own, pair))
    fused = _merged([part for part, _ in results], [places for _, places in levels])
    first, signals = results[0]

    if run[HYBRID]:
        extra_bytes = 16 * (ci.count + fused.image.count)
        fused = replace(
            fused, image=fused.image.remembered(), pixel_bytes=fused.pixel_bytes + extra_bytes
        )
    products = fused.products(run, describe(signals, with_stretch=len(levels) == 1))
    if run[HYBRID]:
        products[run[HYBRID]] = Product(hybrid(ci, fused.image, run[DROP_COVERED], run.feedback))
    run.write(products, fused.pixel_bytes, 0.8 if run[REPORT] else 1)
    group = signals.record["groups"][0]
    if run[REPORT]:
        report_fusion(runs[0], pairs[0], first.image, psf_from(group["psf"]), sensor_psf_of(group))
    return psf_results(psf_from(group["psf"]))


def _merged(parts: list[Fused], places: list[list[int]]) -> Fused:
    errors = [part.errors for part in parts if part.errors]
    return Fused(
        interleaved([part.image for part in parts], places),
        interleaved(errors, places) if errors else None,
        sum(part.pixel_bytes for part in parts),
    )
