"""Fusion in one step, with no files between the stages."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...files.raster.writer import Product
from ...i18n import tr
from ...image.grid import slanted
from ...image.image import interleaved
from ...image.stretch import stretch_of
from ...pipeline.gaps import origin_names
from ...pipeline.pair import Pair
from ...pipeline.records import Fused
from ...pipeline.settings import FusionSettings
from ...pipeline.sharpening.hybrid import hybrid
from ...pipeline.sharpening.sharpen import sharpen
from ...products.recorded import origin_of
from ...runtime.run import Run
from ..inputs.reading import read_image, read_levels, sharp_pair
from ..inputs.training import read_training
from ..options.settings import fusion_settings, warn_of_idle_options
from ..options.shared import CI, CI_BANDS, MI, OUTPUT, REPORT
from ..results.clipping import clipped
from ..results.ground import read_ground
from ..results.naming import result_title
from ..results.rasters import describe, fused_products, psf_results
from ..results.review import Level, Review
from ..results.stated_errors import with_stated_errors
from .options import DROP_COVERED, HYBRID, SOURCES

# These take about as long as fusing so many pixels.
FITS_PIXELS, VERDICT_PIXELS, REPORT_PIXELS = 9e6, 3e6, 7e6


def execute(run: Run) -> Mapping[str, object]:
    ci, settings = read_image(run, CI, CI_BANDS), fusion_settings(run, read_training(run))
    warn_of_idle_options(run, settings)
    # Layers of each pixel size are fused on their own, so that each is used as measured.
    mi, levels = read_levels(run, ci)
    points, parts, done = read_ground(run, ci.grid), [], []
    pairs, places = [sharp_pair(run, ci, s) for s, _ in levels], [own for _, own in levels]
    with run.portion(_share_before_review(run, pairs[0])):
        for pair, (stack, own) in zip(pairs, levels):
            part, level = fuse_level(run, pair, settings.for_bands(own, mi.count), own)
            parts.append(with_stated_errors(part, stack, run.feedback))
            done.append(level)
        fused, review = merged(parts, places), Review(run, done, points)

        if run[HYBRID]:
            extra_bytes = 16 * (ci.count + fused.image.count)
            fused = replace(
                fused, image=fused.image.remembered(), pixel_bytes=fused.pixel_bytes + extra_bytes
            )
        stretch = stretch_of(pairs[0].mi, run.map) if len(levels) == 1 else None
        metadata = describe([level.done for level in done], stretch, places)
        products = fused_products(run, fused, {**metadata, **origin_of(run[MI][0]).metadata})
        products[run[OUTPUT]] = replace(products[run[OUTPUT]], watch=review.watch, like=mi.stored)
        if path := run[SOURCES]:
            if not fused.sources:
                raise SOURCES.error(tr("it needs FILL_GAPS; turn that on, or leave this empty"))
            products[path] = Product(fused.sources, classes=origin_names())
        if path := run[HYBRID]:
            products[path] = Product(hybrid(ci, fused.image, run[DROP_COVERED], run.feedback))
        run.write(clipped(run, products), fused.pixel_bytes)
    found = psf_results(done[0].done.fits[0].psf.psf)
    return {**found, **review.finish(result_title(run, fused.image))}


def _share_before_review(run: Run, pair: Pair) -> float:
    """Of the progress bar. The halos of the verdict's samples grow with the ratio and a slant."""
    fusing = FITS_PIXELS + pair.output_grid.window.size
    halos = max(pair.ratio / 4, 1) * (4 if slanted(pair.ci.grid, pair.mi.grid) else 1)
    return fusing / (fusing + halos * VERDICT_PIXELS + REPORT_PIXELS * bool(run[REPORT]))


def fuse_level(
    run: Run, pair: Pair, settings: FusionSettings, places: Sequence[int]
) -> tuple[Fused, Level]:
    done = sharpen(pair, settings, run)
    return done.fused, Level(done, places)


def merged(parts: list[Fused], places: list[list[int]]) -> Fused:
    errors = [part.errors for part in parts if part.errors]
    anomalies = [part.anomalies for part in parts if part.anomalies]
    return Fused(
        interleaved([part.image for part in parts], places),
        interleaved(errors, places) if errors else None,
        sum(part.pixel_bytes for part in parts),
        interleaved(anomalies, places) if anomalies else None,
        parts[-1].sources,
    )
