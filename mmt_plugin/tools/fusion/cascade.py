"""Fuse level after level, each result joining the CI for the next (Zhukov, section V.B)."""

from __future__ import annotations

from ...files.raster.writer import Product
from ...i18n import tr
from ...image.image import Image, interleaved, stacked
from ...pipeline.fusion import fuse_pair
from ...runtime.run import Run
from ..common.method_options import METHOD
from ..common.options import CI, CI_BANDS, OUTPUT, REPORT
from ..common.reading import read_image, read_levels, sharp_pair
from ..common.results import describe
from ..common.settings import fusion_settings, warn_of_idle_options
from ..common.training import read_training
from .hybrid import hybrid
from .options import DROP_COVERED, HYBRID
from .report import report_fusion


def execute(run: Run, with_fine: bool = False) -> None:
    """`with_fine` puts the fine image's own bands into the output too."""
    ci = read_image(run, CI, CI_BANDS)
    (mi, levels), settings = read_levels(run, ci), fusion_settings(run, read_training(run))
    warn_of_idle_options(run)
    signals, pairs = [], []
    results: list[Image] = []
    for done, (stack, places) in enumerate(levels):
        run.feedback.info(
            tr("Level {number} of {count}: “{layer}”.").format(
                number=done + 1, count=len(levels), layer=stack.label
            )
        )
        with run.portion(0.9 / (len(levels) - done)):
            pair = sharp_pair(run, stacked([ci, *results]), stack)
            fused, own = fuse_pair(pair, settings.for_bands(places, mi.count), run)
            signals.append(own)
            pairs.append(pair)
            results.append(run.stored(fused.image, fused.pixel_bytes))
    image = interleaved(results, [places for _, places in levels])
    products = {
        run[OUTPUT]: Product(image, describe(signals, None, [places for _, places in levels]))
    }
    if with_fine:
        products = {
            run[OUTPUT]: Product(
                hybrid(ci, image, False, run.feedback), {"MMT_METHOD": run[METHOD]}
            )
        }
    if path := run[HYBRID]:
        products[path] = Product(hybrid(ci, image, run[DROP_COVERED], run.feedback))
    run.write(products, share=0.3 if run[REPORT] else 1)
    if path := run[REPORT]:
        # Of the temperature if there is one, and else of the finest level.
        level = -1 if pairs[-1].mi.bands[0].to_kelvin else 0
        told = settings.for_bands(levels[level][1], mi.count)
        report_fusion(
            run, path, pairs[level], told, results[level], signals[level].record.groups[0]
        )
