"""Fuse level after level, each result joining the CI for the next (Zhukov, section V.B)."""

from __future__ import annotations

from ...files.raster.writer import Product
from ...i18n import tr
from ...image.image import Image, interleaved, stacked
from ...pipeline.fusion import fuse_pair
from ...runtime.run import Run
from ..common.options import CI, CI_BANDS, OUTPUT
from ..common.reading import read_image, read_levels, sharp_pair
from ..common.results import describe
from ..common.settings import fusion_settings, warn_of_idle_options
from ..common.training import read_training
from .hybrid import hybrid
from .options import DROP_COVERED, HYBRID


def execute(run: Run) -> None:
    ci = read_image(run, CI, CI_BANDS)
    (mi, levels), settings = read_levels(run, ci), fusion_settings(run, read_training(run))
    warn_of_idle_options(run)
    signals = []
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
            results.append(run.stored(fused.image, fused.pixel_bytes))
    image = interleaved(results, [places for _, places in levels])
    products = {
        run[OUTPUT]: Product(image, describe(signals, None, [places for _, places in levels]))
    }
    if path := run[HYBRID]:
        products[path] = Product(hybrid(ci, image, run[DROP_COVERED], run.feedback))
    run.write(products)
