"""Stage 2, from file to file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from ...files.records import contributions_json
from ...pipeline.cleaning.cloud_edges import without_cloud_edges
from ...pipeline.cleaning.masking import either
from ...pipeline.contributions import contribute, coverage
from ...runtime.run import Run
from ..inputs.masking import read_mask, without_masked
from ..inputs.reading import is_bundle, paired, read_levels
from ..options.settings import psf_settings
from ..options.shared import MASK, OUTPUT
from ..results.rasters import psf_results
from .class_map import read_classes
from .options import CLASS_MAP, READING
from .packed import packed_coverage, packed_mask, unpacked_mask
from .stage_file import stage_product


def execute(run: Run) -> Mapping[str, object]:
    classes = read_classes(run, run[CLASS_MAP], partial(is_bundle, run))
    mi = read_levels(run, classes.image)[0]
    stored, mask = classes.record.mask, read_mask(run, classes.image)
    mask = either(unpacked_mask(stored, classes.image.grid) if stored else None, mask)
    pair = paired(run, without_masked(run, classes.image), mi, classes.window, mask)
    classes = replace(classes, image=pair.ci, record=replace(classes.record, mask=None))
    contributions = contribute(classes, pair, psf_settings(run), run)
    record = {
        **contributions_json(contributions.record),
        "reading": {option.id: run[option] for option in READING},
    }
    if mask and run[MASK]:
        record["mask"] = packed_mask(run, mask)
    parts = contributions.parts
    if not classes.record.has_components:
        # The bands of classes sum to 1, and programs rely on that.
        parts, groups = contributions.shares, contributions.record.groups
        shown = (
            without_cloud_edges(run, coverage(pair, own.fit.psf), pair, own.fit.psf)
            for own in groups
        )
        record["coverage"] = [packed_coverage(run, own) for own in shown]
    product = stage_product("contributions", parts, record)
    run.write({run[OUTPUT]: product}, 16 * product.image.count * pair.ratio**2)
    return psf_results(contributions.psf)
