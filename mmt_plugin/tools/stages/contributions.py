"""Stage 2, from file to file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ...files.records import contributions_json
from ...pipeline.contributions import contribute
from ...runtime.run import Run
from ..common.options import DETECT_FILL, MI, MI_BANDS, MI_RESOLUTION, NODATA, OUTPUT
from ..common.reading import paired, read_stack, without_masked
from ..common.results import psf_results
from ..common.settings import psf_settings
from .class_map import read_classes
from .options import CLASS_MAP
from .stage_file import stage_product

# Stored with the contributions, so that Unmix reads the same MI without being told.
READING = (MI_BANDS, MI_RESOLUTION, NODATA, DETECT_FILL)


def execute(run: Run) -> Mapping[str, object]:
    classes = read_classes(run, run[CLASS_MAP])
    mi = read_stack(run, run[MI], run[MI_BANDS])
    pair = paired(run, without_masked(run, classes.image), mi, classes.window)
    contributions = contribute(replace(classes, image=pair.ci), pair, psf_settings(run), run)
    record = {
        **contributions_json(contributions.record),
        "reading": {option.id: run[option] for option in READING},
    }
    product = stage_product("contributions", contributions.parts, record)
    run.write({run[OUTPUT]: product}, 16 * product.image.count * pair.nesting.ratio**2)
    return psf_results(contributions.psf)
