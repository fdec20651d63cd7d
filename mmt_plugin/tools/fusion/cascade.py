"""Fuse level after level, each result joining the CI for the next (Zhukov, section V.B)."""

from __future__ import annotations

from ...files.raster.writer import Product
from ...i18n import tr
from ...image.image import Image, interleaved, stacked
from ...pipeline.fusion import fuse_pair
from ...runtime.run import Run
from ..common.method_options import METHOD
from ..common.options import CI, CI_BANDS, MI, MI_BANDS, OUTPUT
from ..common.reading import paired, read_image, read_stack
from ..common.settings import fusion_settings
from ..common.training import read_training
from .hybrid import hybrid
from .options import DROP_COVERED, HYBRID


def execute(run: Run) -> None:
    ci = read_image(run, CI, CI_BANDS)
    mi, settings = read_stack(run, run[MI], run[MI_BANDS]), fusion_settings(run, read_training(run))
    levels = mi.by_resolution()
    results: list[Image] = []
    for done, (stack, places) in enumerate(levels):
        run.feedback.info(
            tr("Level {number} of {count}: “{layer}”.").format(
                number=done + 1, count=len(levels), layer=stack.label
            )
        )
        with run.portion(0.9 / (len(levels) - done)):
            pair = paired(run, stacked([ci, *results]), stack)
            fused, _ = fuse_pair(pair, settings.for_bands(places, mi.count), run)
            results.append(run.stored(fused.image, fused.pixel_bytes))
    image = interleaved(results, [places for _, places in levels])
    products = {run[OUTPUT]: Product(image, {"MMT_METHOD": run[METHOD]})}
    if path := run[HYBRID]:
        products[path] = Product(hybrid(ci, image, run[DROP_COVERED], run.feedback))
    run.write(products)
