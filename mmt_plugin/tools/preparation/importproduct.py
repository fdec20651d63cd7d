"""A product as ready CI and MI layers."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from ...i18n import tr
from ...runtime.run import Run
from .calibrated import calibrated, open_product, within_extent
from .options import IMPORT_OUTPUTS, PRODUCT


def execute(run: Run) -> Mapping[str, object]:
    skipped: dict[str, None] = {}
    product, layers = open_product(run, run[PRODUCT]), {}
    for role, option in IMPORT_OUTPUTS.items():
        if path := run[option]:
            files = product.files(role)
            if not files and role == "ci" and run[IMPORT_OUTPUTS["mi"]] and not product.missing:
                # The dialog asks for both unless it is told otherwise.
                run.feedback.warn(
                    tr("This product has no fine bands, so OUTPUT_CI is not written.")
                )
                skipped[option.id] = None
                continue
            if not files:
                raise option.error(
                    tr(
                        "“{file}” has no such bands, or their files are not beside it; leave this "
                        "output empty"
                    ).format(file=run[PRODUCT].name)
                )
            layers[path] = calibrated(run, product, files, partial(within_extent, run))
    for done, (path, layer) in enumerate(layers.items()):
        run.write({path: layer}, share=1 / (len(layers) - done))
    return skipped
