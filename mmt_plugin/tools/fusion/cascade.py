"""Fuse level after level, each result joining the CI for the next (Zhukov, section V.B)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ...files.raster.writer import Product
from ...i18n import tr
from ...image.band import errors_named
from ...image.image import Image, stacked
from ...pipeline.records import Fused
from ...pipeline.sharpening.hybrid import hybrid
from ...products.recorded import origin_of
from ...runtime.run import Run
from ..inputs.reading import read_image, read_levels, sharp_pair
from ..inputs.training import read_training
from ..options.method import METHOD
from ..options.settings import fusion_settings, warn_of_idle_options
from ..options.shared import CI, CI_BANDS, MI, OUTPUT, REPORT
from ..results.clipping import clipped
from ..results.ground import read_ground
from ..results.naming import result_title
from ..results.rasters import describe, fused_products
from ..results.review import Level, Review
from ..results.stated_errors import with_stated_errors
from .fuse import fuse_level, merged
from .options import DROP_COVERED, HYBRID


def execute(run: Run, with_fine: bool = False) -> Mapping[str, object]:
    """`with_fine` puts the fine image's own bands into the output too."""
    ci = read_image(run, CI, CI_BANDS)
    (mi, levels), settings = read_levels(run, ci), fusion_settings(run, read_training(run))
    warn_of_idle_options(run, settings)
    points, places = read_ground(run, ci.grid), [own for _, own in levels]
    done: list[Level] = []
    results: list[Fused] = []
    for stack, own in levels:
        run.feedback.info(
            tr("Level {number} of {count}: “{layer}”.").format(
                number=len(done) + 1, count=len(levels), layer=stack.label
            )
        )
        with run.portion(0.8 / (len(levels) - len(done))):
            pair = sharp_pair(run, stacked([ci, *(result.image for result in results)]), stack)
            fused, level = fuse_level(run, pair, settings.for_bands(own, mi.count), own)
            done.append(level)
            results.append(_stored(run, with_stated_errors(fused, stack, run.feedback)))
    output = whole = merged(results, places)
    metadata = describe([level.done for level in done], None, places)
    if with_fine:
        output, metadata = _with_fine(run, ci, whole), {"MMT_METHOD": run[METHOD]}
        moved = [output.image.bands.index(band) for band in whole.image.bands]
        done = [level._replace(places=[moved[i] for i in level.places]) for level in done]
    review = Review(run, done, points)
    metadata.update(origin_of(run[MI][0]).metadata)
    products = fused_products(run, output, metadata)
    products[run[OUTPUT]] = replace(products[run[OUTPUT]], watch=review.watch, like=mi.stored)
    if path := run[HYBRID]:
        products[path] = Product(hybrid(ci, whole.image, run[DROP_COVERED], run.feedback))
    run.write(clipped(run, products), share=0.3 if run[REPORT] else 0.7)
    return review.finish(result_title(run, output.image))


def _stored(run: Run, fused: Fused) -> Fused:
    if not fused.errors:
        return replace(fused, image=run.stored(fused.image, fused.pixel_bytes))
    both, count = (
        run.stored(stacked([fused.image, fused.errors]), fused.pixel_bytes),
        fused.image.count,
    )
    both = both.remembered()
    return replace(
        fused, image=both.select(range(count)), errors=both.select(range(count, 2 * count))
    )


def _with_fine(run: Run, ci: Image, fused: Fused) -> Fused:
    """The fine bands are as they were measured, so sharpening adds no error to them."""
    exact = ci.mapped(lambda values: values * 0, errors_named(ci.bands))
    return replace(
        fused,
        image=hybrid(ci, fused.image, False, run.feedback),
        errors=fused.errors and hybrid(exact, fused.errors, False, run.feedback),
    )
