"""Stage 2: each class's contribution to each MI pixel (Zhukov's equation 1)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, replace

from ..image.band import Band
from ..image.regrid import degraded
from ..runtime.run import Run
from ..tools.common.options import DETECT_FILL, MI, MI_BANDS, MI_RESOLUTION, NODATA, OUTPUT
from ..tools.common.reading import paired, read_mask, read_stack, without_masked
from ..tools.stages.class_map import Classes, read_classes
from ..tools.stages.options import CLASS_MAP
from ..tools.stages.stage_file import Stage, psf_from
from .pair import Pair, without_clouded
from .steps.sensor import band_groups, find_psf, pair_patches, psf_results

READING = (MI_BANDS, MI_RESOLUTION, NODATA, DETECT_FILL)


def execute(run: Run) -> Mapping[str, object]:
    classes = read_classes(run, run[CLASS_MAP])
    pair = paired(
        run,
        without_masked(run, classes.image),
        read_stack(run, run[MI], run[MI_BANDS]),
        classes.window,
    )
    stage = contribute(run, replace(classes, image=pair.ci), pair)
    product = stage.product()
    run.write({run[OUTPUT]: product}, 16 * product.image.count * pair.nesting.ratio**2)
    return psf_results(psf_from(stage.record["groups"][0]["psf"]))


def contribute(run: Run, classes: Classes, pair: Pair) -> Stage:
    shares, mi = classes.shares(), pair.mi
    widths = band_groups(run, mi)
    patches = pair_patches(run, shares, mi)
    groups = [find_psf(run, patches, mi, width, bands) for width, bands in widths]
    parts, mask = [], read_mask(run, shares)
    for group in groups:
        part = degraded(
            shares, mi.grid, psf_from(group["psf"]), shared_gaps=True, precise=classes.hard
        )
        if classes.record["type"] != "features":
            part = part.select(range(shares.count))
        if len(groups) > 1:
            width = 2 * group["psf"]["sigma"]
            part = replace(part, bands=[Band(f"{b.name}, width {width:g}") for b in part.bands])
        parts.append(without_clouded(part, mask))
    record = {
        "classes": classes.record,
        "fine": asdict(pair.output_grid),
        "interpolated": pair.interpolated,
        "reading": {option.id: run[option] for option in READING},
        "groups": groups,
    }
    return Stage("contributions", parts, record)
