"""Write the dates of a series. Each is put in place as soon as it is done."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ...feedback import Silent
from ...files.raster.writer import Product
from ...files.text.dates import has_clock
from ...i18n import tr
from ...image.scope import tile_scope
from ...pipeline.series.model import Prediction, SeriesModel
from ...pipeline.sharpening.units import Conversion, conversions
from ...runtime.job import Job
from ...runtime.machine import SCHEDULER, THREADS
from ...runtime.run import Run, perform
from ...scenes.scene import DATE_KEY, SENSOR_KEY
from ..options.shared import OUTPUT, REPORT
from ..options.sharpening import CELSIUS
from ..results.clipping import clipped
from ..results.rasters import fused_products, stored_like
from ..results.stated_errors import with_stated_errors
from .fitting import model_of
from .folder import FOUND_KEY, SIGNATURE_KEY, STEMS, path_of, stored_dates
from .moment import Moment
from .plan import stems_of
from .reading.inputs import Inputs

BATCHES = 2  # for each of a cluster's threads
# For each date to make: its signature, and the files that go when it is put in place.
Due = Mapping[Moment, tuple[str, Sequence[Path]]]


def units_of(run: Run, inputs: Inputs) -> Conversion:
    return conversions(run, [inputs.coarse[inputs.usable[0]]], run[CELSIUS])[0]


def write_dates(run: Run, inputs: Inputs, model: SeriesModel, due: Due) -> None:
    moments, units = list(due), units_of(run, inputs)
    for start in range(0, len(due), run.parallel_jobs):
        own = moments[start : start + run.parallel_jobs]
        with run.portion(len(own) / (len(due) - start)), tile_scope():
            _write(run, inputs, model, units, {moment: due[moment] for moment in own})


def write_on_workers(run: Run, fit: str, due: Due, threads: int) -> None:
    """Each task opens the series once, so it takes a run of dates. One that is redone resumes."""
    moments, size = list(due), -(-len(due) // (BATCHES * threads))
    batches = [{m: due[m] for m in moments[at : at + size]} for at in range(0, len(due), size)]
    values = {**run.values, SCHEDULER.id: None, REPORT.id: None, THREADS.id: 1}
    work = partial(_work_on, run.job, values, fit, run.outputs.token)
    for batch, _ in zip(batches, run.map(work, batches, 1, remote=True)):
        run.feedback.info(
            tr("Done by a worker: {dates}.").format(dates=", ".join(m.label for m in batch))
        )


def _work_on(job: Job, values: Mapping[str, Any], fit: str, token: str, due: Due) -> None:
    def work(run: Run) -> None:
        run.outputs.token = token
        inputs, stored = Inputs(run), stored_dates(run[OUTPUT])
        done = {label: own.signatures for label, own in stored.items()}
        left = {
            moment: own
            for moment, own in due.items()
            if any(done.get(moment.label, {}).get(stem) != own[0] for stem in stems_of(run))
        }
        write_dates(run, inputs, model_of(run, inputs, fit), left)

    perform(job, work, values, Silent())


def _write(run: Run, inputs: Inputs, model: SeriesModel, units: Conversion, due: Due) -> None:
    first = inputs.coarse_stacks[inputs.usable[0]]
    groups, needs, like = [], [], stored_like(first.stored, units)
    found: dict[Moment, dict[str, Any]] = {}
    for moment, (signature, _) in due.items():
        paths = {stem: path_of(run[OUTPUT], stem, moment) for stem in stems_of(run)}
        for path in paths.values():
            run.outputs.reserve(path)
        with run.portion(0.3 / len(due)):
            prediction = model.predict(moment.time)
        found[moment], fused = _facts(inputs, moment, prediction), prediction.fused
        time = moment.time.isoformat() if has_clock(moment.time) else moment.label[:10]
        metadata = {DATE_KEY: time, SIGNATURE_KEY: signature}
        if stack := inputs.coarse_stacks.get(moment):
            fused = with_stated_errors(fused, stack, run.feedback)
        if sensor := (stack or first).sources[0].item(SENSOR_KEY):
            metadata[SENSOR_KEY] = sensor
        fused = units.fused(fused)
        result = Product(fused.image, {FOUND_KEY: json.dumps(found[moment])}, like=like)
        layers = {name: paths.get(stem) for name, stem in STEMS.items()}
        products = fused_products(fused, layers, metadata, result)
        wanted = {
            path: replace(own, wanted_share=inputs.ground_share) for path, own in products.items()
        }
        groups.append(clipped(run, wanted))
        needs.append(fused.pixel_bytes)
    run.write_all(groups, max(needs))
    outdated = [path for _, paths in due.values() for path in paths]
    run.outputs.commit((path for group in groups for path in group), outdated)
    for moment, facts in found.items():
        run.feedback.info(
            tr(
                "{date}: done; {share:.0%} cloud or gap. From {fine}, which explain {quality:.0%} "
                "of its detail."
            ).format(
                date=moment.label,
                share=facts["cloud_share"],
                fine=", ".join(facts["weights"]),
                quality=facts["quality"],
            )
        )


def _facts(inputs: Inputs, moment: Moment, prediction: Prediction) -> dict[str, Any]:
    labels, stack = {own.time: own.label for own in inputs.fine}, inputs.coarse_stacks.get(moment)
    return {
        "input": stack.sources[0].layer.label if stack else "",
        "coarse": stack.label if stack else "",
        "cloud_share": round(1 - inputs.clear.get(moment, 0), 3),
        "weights": {
            labels[time]: round(own, 3) for time, own in sorted(prediction.weights.items())
        },
        "quality": round(prediction.explained, 3),
        "bad": bool(prediction.bad),
        "psf_width": round(2 * prediction.psf.spread, 3),
        "shift": [round(own, 3) + 0.0 for own in prediction.psf.east_north],
    }
