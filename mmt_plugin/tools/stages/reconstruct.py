"""Stage 4, from file to file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ...errors import InputError
from ...files.crs import in_terms_of, same_pixels
from ...files.records import signals_from
from ...i18n import tr
from ...pipeline.records import Signals
from ...pipeline.sharpening.sharpen import from_signals
from ...pipeline.sharpening.verdict import judge
from ...runtime.run import Run
from ..options.settings import fusion_settings
from ..results.rasters import describe, fused_products
from .class_map import read_classes
from .options import CLASS_MAP, SIGNALS
from .stage_file import read_stage


def execute(run: Run) -> Mapping[str, object]:
    parts, made, stored = read_stage(run, run[SIGNALS], "signals", signals_from)
    count = len(made.groups)
    signals = Signals(parts[:count], made, next(iter(parts[count:]), None))
    reading = run.using(NODATA=stored["class_nodata"])
    classes = read_classes(reading, run[CLASS_MAP], lambda: not made.fine.referenced)
    grid = in_terms_of(made.fine, classes.image.grid)
    if classes.record.identity != made.classes.identity or not same_pixels(grid, made.fine):
        raise InputError(
            tr(
                "“{signals}” was unmixed with other classes than “{classes}”. Give the classes "
                "that its contributions were made from."
            ).format(signals=parts[0].name, classes=classes.image.name)
        )
    shared = replace(classes, image=replace(classes.image, grid=grid).framed(classes.window))
    done = from_signals(shared, signals, grid, fusion_settings(run), run)
    products = fused_products(run, done.fused, describe([done], stored.get("stretch")))
    run.write(products, done.fused.pixel_bytes, 0.8)
    return judge(done, run).announce(run.feedback)
