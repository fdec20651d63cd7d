"""Stage 2, from file to file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from ...files.records import contributions_json
from ...image.image import stacked
from ...pipeline.contributions import contribute, coverage
from ...runtime.run import Run
from ..inputs.masking import read_mask, without_masked
from ..inputs.reading import is_bundle, paired, read_levels
from ..options.settings import psf_settings
from ..options.shared import DETECT_FILL, MASK_CLOUDS, MI_BANDS, MI_RESOLUTION, NODATA, OUTPUT
from ..results.rasters import psf_results
from .class_map import read_classes
from .options import CLASS_MAP
from .packed import packed_coverage, unpacked_mask
from .stage_file import stage_product

# Stored with the contributions, so that Unmix reads the same MI without being told.
READING = (MI_BANDS, MI_RESOLUTION, NODATA, DETECT_FILL)


def execute(run: Run) -> Mapping[str, object]:
    classes = read_classes(run, run[CLASS_MAP], partial(is_bundle, run))
    mi = read_levels(run, classes.image)[0]
    stored, mask = classes.record.mask, read_mask(run, classes.image)
    if stored:
        masks = [unpacked_mask(stored, classes.image.grid), *([mask] if mask else [])]
        mask = stacked(masks).mapped(lambda v: v.max(axis=0, keepdims=True), masks[0].bands)
    pair = paired(run, without_masked(run, classes.image), mi, classes.window, mask)
    classes = replace(classes, image=pair.ci, record=replace(classes.record, mask=None))
    contributions = contribute(classes, pair, psf_settings(run), run)
    unmasked = {} if run[MASK_CLOUDS] else {MASK_CLOUDS.id: False}
    record = {
        **contributions_json(contributions.record),
        "reading": {option.id: run[option] for option in READING} | unmasked,
    }
    parts = contributions.parts
    if not classes.record.has_components:
        # The bands of classes sum to 1, and programs rely on that.
        parts, groups = contributions.shares, contributions.record.groups
        record["coverage"] = [packed_coverage(run, coverage(pair, own.fit.psf)) for own in groups]
    product = stage_product("contributions", parts, record)
    run.write({run[OUTPUT]: product}, 16 * product.image.count * pair.ratio**2)
    return psf_results(contributions.psf)
