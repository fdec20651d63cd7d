"""Stage 1, from file to file."""

from __future__ import annotations

from dataclasses import asdict, replace

from ...files.classifier_file import model_json
from ...pipeline.class_count import classify_for
from ...pipeline.classify import classify
from ...runtime.run import Run
from ..inputs.masking import read_mask
from ..inputs.reading import read_image, read_pair
from ..inputs.training import read_training
from ..options.settings import classify_settings
from ..options.shared import CI, CI_BANDS, MI, OUTPUT
from .options import OUTPUT_MODEL
from .packed import packed_mask
from .stage_file import stage_product


def execute(run: Run) -> None:
    pair = read_pair(run) if run[MI] else None
    ci = pair.ci if pair else read_image(run, CI, CI_BANDS)
    grid, settings = (
        pair.output_grid if pair else ci.grid,
        classify_settings(run, read_training(run)),
    )
    classes = classify_for(pair, settings, run) if pair else classify(ci, settings, run)
    if (path := run[OUTPUT_MODEL]) and classes.model:
        run.outputs.write_text(path, model_json(classes.model))
    mask = read_mask(run, replace(ci, grid=grid))
    record = replace(
        classes.record,
        window=grid.window_of(ci.grid),
        mask=packed_mask(run, mask) if mask else None,
    )
    product = stage_product("classes", [classes.image.placed_on(grid).in_strips()], asdict(record))
    if classes.hard:
        product = replace(product, classes=dict(zip(record.codes or (), record.names)))
    run.write({run[OUTPUT]: product}, 16 * (product.image.count + ci.count))
