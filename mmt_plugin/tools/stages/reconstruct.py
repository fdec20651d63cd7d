"""Stage 4, from file to file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ...errors import InputError
from ...files.crs import in_terms_of, same_pixels
from ...files.records import signals_from
from ...i18n import tr
from ...pipeline.cleaning.masking import without_masked
from ...pipeline.pair import Pair
from ...pipeline.records import Signals
from ...pipeline.sharpening.sharpen import from_signals
from ...runtime.run import Run
from ...scenes.reading.recorded import Origin, origin_of
from ..options.settings import fusion_settings
from ..results.clipping import check_clip
from ..results.finish import Level, finish, share_before_review
from ..results.ground import read_ground
from ..results.naming import Origins
from .class_map import read_classes
from .options import CLASS_MAP, SIGNALS
from .packed import unpacked_mask
from .stage_file import read_stage


def execute(run: Run) -> Mapping[str, object]:
    parts, made, stored = read_stage(run, run[SIGNALS], "signals", signals_from)
    count = len(made.groups)
    signals = Signals(parts[:count], made, next(iter(parts[count:]), None))
    reading = run.using(NODATA=stored["class_nodata"])
    classes = read_classes(reading, run[CLASS_MAP], lambda: not made.fine.referenced)
    grid = in_terms_of(made.fine, classes.image.grid)
    if not classes.record.same_as(made.classes) or not same_pixels(grid, made.fine):
        raise InputError(
            tr(
                "“{signals}” was unmixed with other classes than “{classes}”. Give the classes "
                "that its contributions were made from."
            ).format(signals=parts[0].name, classes=classes.image.name)
        )
    mask = unpacked_mask(stored["mask"], grid) if stored.get("mask") else None
    image = without_masked(run.quietly(), replace(classes.image, grid=grid), mask, "")
    shared = replace(classes, image=image.framed(classes.window))
    check_clip(run, grid)
    points, named = read_ground(run, grid), origin_of(run[SIGNALS])
    origin = Origin.from_json(stored["origin"]) if "origin" in stored else named
    pair = Pair(shared.image, parts[0], grid)
    with run.portion(share_before_review(run, pair)):
        done = from_signals(shared, signals, grid, fusion_settings(run), run)
        level = Level(done, range(len(made.bands)))
        review = finish(run, [level], Origins(origin, origin_of(run[CLASS_MAP])), points)
    return review.conclude()
