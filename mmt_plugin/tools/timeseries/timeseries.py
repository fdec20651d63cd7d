"""A fine image for every coarse date. Each date is put in place as soon as it is done."""

from __future__ import annotations

import json
from collections.abc import Mapping
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from ...errors import cannot_write
from ...feedback import Silent
from ...files.raster.writer import Product
from ...files.text.dates import has_clock
from ...files.text.tables import csv_text
from ...i18n import tr
from ...image.image import Image
from ...image.scope import tile_scope
from ...pipeline.gaps import bands_filled
from ...pipeline.records import fingerprint
from ...pipeline.series.everywhere import predict_everywhere
from ...pipeline.series.model import Prediction, SeriesModel
from ...pipeline.sharpening.units import Conversion, conversions
from ...pipeline.unmix import check_bounds
from ...runtime.job import Job
from ...runtime.machine import SCHEDULER, THREADS
from ...runtime.run import Run, perform
from ...scenes.scene import DATE_KEY, SENSOR_KEY
from ..inputs.terrain import terrain_bands
from ..inputs.training import read_training
from ..options.settings import fusion_settings, warn_of_idle_options
from ..options.shared import FILL_GAPS, OUTPUT, REPORT
from ..options.sharpening import CELSIUS
from ..results.clipping import around_clip, check_clip, clipped
from ..results.rasters import fused_products, stored_like
from ..results.stated_errors import with_stated_errors
from .bands import fine_partners
from .fields import TABLE, field_curves, fields_table, read_fields
from .ground import check_series, read_dated_ground
from .inputs import Inputs
from .moment import Moment
from .options import LEAST_CLEAR, SUMMARY, TRANSFER, WITH_ERRORS
from .report import report_series
from .resume import FOUND_KEY, RESUME_KEY, settings_state, stack_state, stored_result
from .verdict import left_out, series_verdict
from .view import VIEW, series_view

STEMS = {"image": "fused", "errors": "uncertainty", "sources": "source"}  # of each layer's files
BATCHES = 2  # for each of a cluster's threads


def execute(run: Run) -> Mapping[str, object]:
    run = around_clip(run)
    return fuse_dates(run, Inputs(run))


def fuse_dates(run: Run, inputs: Inputs, whole_dates: bool = False) -> Mapping[str, object]:
    """With `whole_dates`, a cluster's workers each compute and write some of them."""
    warn_of_idle_options(run, fusion_settings(run))
    check_clip(run, inputs.template.output_grid)
    folder, fields = run[OUTPUT], read_fields(run)
    run = run.using(UNCERTAINTY=run[WITH_ERRORS] or bool(fields))
    on_cluster = run.using()
    if whole_dates:
        # All else is done here: the verdict's samples would bring pixels back over the network.
        run.cluster = None
    dates = dates_of(run, inputs)
    if not inputs.usable:
        raise LEAST_CLEAR.error(tr("no coarse date is that clear; lower it, or add dates"))
    cloudy = [moment for moment in inputs.coarse if moment not in dates]
    for skipped, message in (
        (cloudy, tr("Too cloudy, and skipped: {dates}.")),
        (
            inputs.fine_stacks.keys() - inputs.fine,
            tr("Fine dates with no clear ground, skipped: {dates}."),
        ),
    ):
        if skipped:
            run.feedback.warn(message.format(dates=", ".join(m.label for m in sorted(skipped))))
    check_bounds(run, inputs.coarse[inputs.usable[0]], fusion_settings(run).unmix)
    points, units = read_dated_ground(run, inputs), _units(run, inputs)
    with run.portion(0.02):
        model = _model(run, inputs)
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise cannot_write(folder, error) from error
    for name in (SUMMARY, VIEW, *([TABLE] if fields else [])):
        run.outputs.reserve(folder / name)

    signatures = _signatures(run, inputs, model)
    found = _found(run, signatures)
    due = {moment: own for moment, own in signatures.items() if moment not in found}
    if found:
        run.feedback.info(
            tr("{count} dates are already done, and are kept.").format(count=len(found))
        )
    with run.portion(0.85 if run[REPORT] else 0.95):
        if whole_dates and on_cluster.cluster and due:
            _on_workers(on_cluster, due, on_cluster.cluster.threads)
        else:
            _write_all(run, inputs, model, due)
    found.update(_found(run, due))

    bad = [moment.label for moment in inputs.usable if found[moment].get("bad")]
    if bad:
        run.feedback.warn(
            tr(
                "The coarse images of these dates bear little likeness to the fine ones, so they "
                "are not used to compare the sensors: {dates}. Look for cloud, a seam or a wide "
                "view angle."
            ).format(dates=", ".join(bad))
        )
    run.outputs.write_text(folder / SUMMARY, _summary(run, inputs, found))
    results = {moment: _paths(run, moment) for moment in dates}
    fused = {moment: paths["fused"] for moment, paths in results.items()}
    run.outputs.write_text(folder / VIEW, series_view(fused))
    curves = field_curves(run, fields, results) if fields else []
    if curves:
        run.outputs.write_text(folder / TABLE, fields_table(curves))
    figures, ground = check_series(run, points, inputs, fused, units)
    tests = left_out(run, inputs, model)
    verdict = series_verdict(run, inputs, model, tests)
    if path := run[REPORT]:
        report_series(run, path, inputs, model, fused, found, curves, verdict, tests, units, ground)
    return {
        **figures,
        **verdict.announce(run.feedback),
        "DATES_FUSED": len(due),
        "DATES_KEPT": len(found) - len(due),
        "DATES_CLOUDY": len(cloudy),
    }


def dates_of(run: Run, inputs: Inputs) -> dict[Moment, Image]:
    """Those that get a result, with their coarse images."""
    if run[FILL_GAPS]:
        return inputs.with_missing_days()
    return {moment: inputs.coarse[moment] for moment in inputs.usable}


def _units(run: Run, inputs: Inputs) -> Conversion:
    return conversions(run, [inputs.coarse[inputs.usable[0]]], run[CELSIUS])[0]


def _write_all(
    run: Run, inputs: Inputs, model: SeriesModel, signatures: Mapping[Moment, str]
) -> None:
    due, units = list(signatures), _units(run, inputs)
    for start in range(0, len(due), run.parallel_jobs):
        moments = due[start : start + run.parallel_jobs]
        with run.portion(len(moments) / (len(due) - start)), tile_scope():
            _write(run, inputs, model, units, {moment: signatures[moment] for moment in moments})


def _found(run: Run, signatures: Mapping[Moment, str]) -> dict[Moment, dict[str, Any]]:
    """Of the dates whose results are there, and are still those of their inputs."""
    found = {}
    for moment, signature in signatures.items():
        stored = [stored_result(path) for path in _paths(run, moment).values()]
        if all(own == signature for own, _ in stored) and stored[0][1]:
            found[moment] = stored[0][1]
    return found


def _on_workers(run: Run, signatures: Mapping[Moment, str], threads: int) -> None:
    """Each task opens the series once, so it takes a run of dates. One that is redone resumes."""
    due, size = list(signatures), -(-len(signatures) // (BATCHES * threads))
    batches = [{m: signatures[m] for m in due[at : at + size]} for at in range(0, len(due), size)]
    values = {**run.values, SCHEDULER.id: None, REPORT.id: None, THREADS.id: 1}
    for batch, _ in zip(
        batches, run.map(partial(_work_on, run.job, values), batches, 1, remote=True)
    ):
        run.feedback.info(
            tr("Done by a worker: {dates}.").format(dates=", ".join(m.label for m in batch))
        )


def _work_on(job: Job, values: Mapping[str, Any], signatures: Mapping[Moment, str]) -> None:
    def work(run: Run) -> None:
        inputs, done = Inputs(run), _found(run, signatures)
        due = {moment: own for moment, own in signatures.items() if moment not in done}
        _write_all(run, inputs, _model(run, inputs), due)

    perform(job, work, values, Silent())


def _model(run: Run, inputs: Inputs) -> SeriesModel:
    ci, mi = inputs.template.ci, inputs.template.mi
    model = SeriesModel(
        run.quietly(),
        {
            moment.time: bands_filled(run, image) if run[FILL_GAPS] else image
            for moment, image in inputs.fine.items()
        },
        {moment.time: inputs.coarse[moment] for moment in inputs.usable},
        inputs.template,
        fusion_settings(run, read_training(run)),
        run[TRANSFER],
        fine_partners(run, ci, mi),
        terrain_bands(run, ci, daily=True),
        {moment.time: pair for moment, pair in inputs.as_measured.items()},
    )
    if run[TRANSFER] == "change" and not model.conversions:
        raise TRANSFER.error(
            tr(
                "change needs the same bands in the same order in “{ci}” and “{mi}”; select "
                "them, or choose direct"
            ).format(ci=ci.name, mi=mi.name)
        )
    for scale, offset in model.conversions.values():
        run.feedback.info(
            tr(
                "The two sensors have the same bands (coarse = fine x {scale:.6g} {offset:+.6g}), "
                "so the change is fused."
            ).format(scale=scale[0], offset=offset[0])
        )
    if not model.conversions and run[TRANSFER] == "auto":
        run.feedback.info(
            tr("The two sensors' bands differ, so each coarse date is fused directly.")
        )
    return model


def _paths(run: Run, moment: Moment) -> dict[str, Path]:
    wanted = {"fused": True, "uncertainty": run[WITH_ERRORS], "source": run[FILL_GAPS]}
    return {stem: run[OUTPUT] / f"{stem}_{moment.label}.tif" for stem in wanted if wanted[stem]}


def _signatures(run: Run, inputs: Inputs, model: SeriesModel) -> dict[Moment, str]:
    """Each changes with anything that its date's result depends on."""
    fine, coarse = (
        {moment.time: stack_state(stack) for moment, stack in stacks.items()}
        for stacks in (inputs.fine_stacks, inputs.coarse_stacks)
    )
    template = inputs.template
    shared = fingerprint(settings_state(run), repr((template.ci.grid, template.mi.grid)))

    def anchor(time: datetime) -> list[object]:
        partner = model.partners.get(time)
        state = coarse[partner] if partner else None
        return [str(time), fine[time], str(partner), state, repr(model.conversions.get(time))]

    return {
        moment: fingerprint(
            shared,
            coarse.get(moment.time),
            [*map(anchor, model.candidates(moment.time))],
            [coarse[time] for time in model.neighbours(moment.time) if run[FILL_GAPS]],
        )
        for moment in dates_of(run, inputs)
    }


def _write(
    run: Run,
    inputs: Inputs,
    model: SeriesModel,
    units: Conversion,
    signatures: Mapping[Moment, str],
) -> None:
    labels = {moment.time: moment.label for moment in inputs.fine}
    first = inputs.coarse_stacks[inputs.usable[0]]
    groups, needs, like = [], [], stored_like(first.stored, units)
    found: dict[Moment, dict[str, Any]] = {}
    for moment, signature in signatures.items():
        paths = _paths(run, moment)
        for path in paths.values():
            run.outputs.reserve(path)
        with run.portion(0.5 / len(signatures)):
            prediction = _prediction(run, inputs, model, moment)
        own = [time for time, partner in model.partners.items() if partner == moment.time]
        found[moment] = {
            "weights": {
                labels[t]: round(prediction.weights[t], 3) for t in sorted(prediction.weights)
            },
            "quality": round(prediction.quality, 3),
            "bad": prediction.bad or any(map(model.discordant, own)),
            "psf_width": round(2 * prediction.psf.spread, 3),
            "shift": prediction.psf.east_north,
        }
        metadata = {
            DATE_KEY: moment.time.isoformat() if has_clock(moment.time) else moment.label[:10]
        }
        metadata[RESUME_KEY] = signature
        fused = prediction.fused
        if stack := inputs.coarse_stacks.get(moment):
            fused = with_stated_errors(fused, stack, run.feedback)
        if sensor := (stack or first).sources[0].item(SENSOR_KEY):
            metadata[SENSOR_KEY] = sensor
        fused = units.fused(fused)
        result = Product(fused.image, {FOUND_KEY: json.dumps(found[moment])}, like=like)
        layers = {name: paths.get(stem) for name, stem in STEMS.items()}
        groups.append(clipped(run, fused_products(fused, layers, metadata, result)))
        needs.append(fused.pixel_bytes)
    run.write_all(groups, max(needs))
    run.outputs.commit(path for group in groups for path in group)
    for moment, facts in found.items():
        run.feedback.info(
            tr(
                "{date}: done; {share:.0%} cloud or gap. From {fine}, which explain {quality:.0%} "
                "of its detail."
            ).format(
                date=moment.label,
                share=1 - inputs.clear.get(moment, 0),
                fine=", ".join(facts["weights"]),
                quality=facts["quality"],
            )
        )


def _prediction(run: Run, inputs: Inputs, model: SeriesModel, moment: Moment) -> Prediction:
    if not run[FILL_GAPS]:
        return model.predict(moment.time)
    coarse = {own.time: inputs.coarse[own] for own in inputs.usable}
    fine = {own.time: image for own, image in inputs.fine.items()}
    mi = dates_of(run, inputs)[moment]
    return predict_everywhere(
        run.quietly(), model, moment.time, mi, coarse, fine, inputs.template.ratio
    )


def _summary(run: Run, inputs: Inputs, found: Mapping[Moment, Mapping[str, Any]]) -> str:
    rows: list[list[Any]] = [
        ["date", "coarse", "cloud_share", "output", "fine_dates", "time", "explained", "bad"]
        + ["psf_width", "shift_east", "shift_north"]
    ]
    for moment in sorted({*inputs.coarse, *found}):
        stack, clear = inputs.coarse_stacks.get(moment), inputs.clear.get(moment, 0)
        row = [str(moment.time.date()), stack.label if stack else "", round(1 - clear, 3)]
        time = moment.time.isoformat(timespec="minutes")
        if facts := found.get(moment):
            row += [
                _paths(run, moment)["fused"].name,
                " ".join(facts["weights"]),
                time,
                facts["quality"],
            ]
            rows.append([*row, int(facts["bad"]), facts["psf_width"], *facts["shift"]])
        else:
            rows.append([*row, "", "", time, *[""] * 5])
    return csv_text(rows)
