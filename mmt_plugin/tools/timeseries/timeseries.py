"""A fine image for every coarse date, in a folder that a later run continues."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from ...errors import cannot_write
from ...files.text.tables import csv_text
from ...files.writing.lock import locked
from ...i18n import tr
from ...pipeline.unmix import check_bounds
from ...runtime.run import Run
from ..options.settings import fusion_settings, warn_of_idle_options
from ..options.shared import FILL_GAPS, OUTPUT, REPORT
from ..results.clipping import around_clip, check_clip
from ..results.zones import read_zones
from . import folder as files
from .fields import write_fields
from .fitting import model_of, shared_fit
from .folder import StoredDate
from .ground import check_series, read_dated_ground
from .moment import Moment
from .options import FIELDS, FIELDS_FIELD, LEAST_CLEAR, LIST_ONLY, START, SUMMARY, WITH_ERRORS
from .plan import Plan, announce, plan_of, stems_of
from .quantity import check_quantity, check_unit, quantity_of
from .reading.inputs import Inputs
from .report import report_series
from .signatures import signatures_of
from .verdict import left_out, series_verdict
from .view import series_view
from .writing import Due, units_of, write_dates, write_on_workers

TABLES = (SUMMARY, files.VIEW, files.FIELDS_TABLE)


def execute(run: Run) -> Mapping[str, object]:
    run = around_clip(run)
    return fuse_dates(run, Inputs(run))


def fuse_dates(run: Run, inputs: Inputs, whole_dates: bool = False) -> Mapping[str, object]:
    """With `whole_dates`, a cluster's workers each compute and write some of them."""
    with ExitStack() as stack:
        if run[OUTPUT].is_dir() and not run[LIST_ONLY]:
            stack.enter_context(locked(run[OUTPUT], run.outputs.token))
        return _fuse_dates(run, inputs, whole_dates, stack)


def _fuse_dates(
    run: Run, inputs: Inputs, whole_dates: bool, stack: ExitStack
) -> Mapping[str, object]:
    folder, fields = run[OUTPUT], read_zones(run, FIELDS, FIELDS_FIELD)
    is_new = not folder.is_dir()
    run = run.using(UNCERTAINTY=run[WITH_ERRORS] or bool(fields))
    on_cluster = run.using()
    if whole_dates:
        # All else is done here: the verdict's samples would bring pixels back over the network.
        run.cluster = None
    dates = _dates(run, inputs)
    points, units = read_dated_ground(run, inputs), units_of(run, inputs)
    stored, record, quantity = (
        files.stored_dates(folder),
        files.read_record(folder),
        quantity_of(run, inputs),
    )
    wanted = units.image(inputs.template.mi).bands
    if bands := next((own.bands for own in stored.values() if own.bands), None):
        check_quantity(folder, (bands, record.get("quantity", {})), (wanted, quantity))
    with run.portion(0.02):
        fit = shared_fit(run, inputs)
        model = model_of(run, inputs, fit)
        signatures = signatures_of(run, inputs, model, fit, dates)
    plan = plan_of(run, inputs, signatures, stored)
    check_unit(folder, plan.others, wanted)
    texts = [folder / name for name in (files.RECORD, *TABLES[: 2 + bool(fields)])]
    rasters = [files.path_of(folder, stem, own) for own in plan.due for stem in stems_of(run)]
    files.refuse_foreign([*rasters, *texts, folder / files.FIT_FILE], stored)
    announce(run, inputs, plan)
    if not fields and (plan.due or plan.removed) and files.our_text(folder / files.FIELDS_TABLE):
        run.feedback.warn(
            tr("fields.csv will no longer describe the dates, so it goes. FIELDS makes a new one.")
        )
    if run[LIST_ONLY]:
        return {result.id: "" if result.is_text else 0 for result in run.job.results}

    if is_new:
        try:
            folder.mkdir(exist_ok=True)
        except OSError as error:
            raise cannot_write(folder, error) from error
        stack.enter_context(locked(folder, run.outputs.token))
    _begin(
        run,
        fit,
        quantity,
        record,
        [o for o in stored.values() if o.found and o.moment not in plan.due],
    )
    for path in texts:
        run.outputs.reserve(path)
    due = _due(run, plan, stored, {moment: str(own) for moment, own in signatures.items()})
    with run.portion(0.8 if run[REPORT] or fields else 0.93):
        if whole_dates and on_cluster.cluster and due:
            write_on_workers(on_cluster, fit, due, on_cluster.cluster.threads)
        else:
            write_dates(run, inputs, model, due)

    results = _results(run, inputs, plan)
    fused = {moment: own.paths["fused"] for moment, own in results.items()}
    found = {moment: own.found for moment, own in results.items()}
    run.outputs.write_text(folder / SUMMARY, _summary(inputs, results))
    run.outputs.write_text(folder / files.VIEW, series_view(fused))
    with run.portion(0.5):
        layers = {moment: own.valid for moment, own in results.items()}
        curves = write_fields(run, folder / files.FIELDS_TABLE, fields, layers) if fields else []
    figures, ground = check_series(run, points, inputs, fused, units)
    tests = left_out(run, inputs, model)
    verdict = series_verdict(run, inputs, model, tests)
    if report := run[REPORT]:
        report_series(
            run, report, inputs, model, fused, found, curves, verdict, tests, units, ground
        )
    _end(run, plan, quantity, record, list(results.values()))
    return {
        **figures,
        **verdict.announce(run.feedback),
        "DATES_FUSED": len(plan.due),
        "DATES_KEPT": len(plan.kept),
        "DATES_CLOUDY": sum(moment not in dates for moment in inputs.in_season(inputs.coarse)),
    }


def _dates(run: Run, inputs: Inputs) -> list[Moment]:
    """Those that get a result. What would spoil them all is refused."""
    warn_of_idle_options(run, fusion_settings(run))
    check_clip(run, inputs.template.output_grid)
    dates = inputs.in_season(inputs.with_missing_days() if run[FILL_GAPS] else inputs.usable)
    if not (dates or inputs.in_season(inputs.coarse)):
        raise START.error(tr("no usable download is of these days; check START and END"))
    if not (dates and inputs.usable):
        raise LEAST_CLEAR.error(tr("no coarse date is that clear; lower it, or add dates"))
    for skipped, message in (
        (
            set(inputs.in_season(inputs.coarse)) - set(dates),
            tr("Too cloudy, and skipped: {dates}."),
        ),
        (
            inputs.fine_stacks.keys() - inputs.fine,
            tr("Fine dates with no clear ground, skipped: {dates}."),
        ),
    ):
        if skipped:
            run.feedback.warn(message.format(dates=", ".join(m.label for m in sorted(skipped))))
    check_bounds(run, inputs.coarse[inputs.usable[0]], fusion_settings(run).unmix)
    return dates


def _begin(
    run: Run,
    fit: str,
    quantity: Mapping[str, Any],
    record: Mapping[str, Any],
    kept: Sequence[StoredDate],
) -> None:
    """What a later run needs if this one is killed."""
    texts = {
        files.FIT_FILE: fit,
        files.RECORD: files.record_json(quantity, kept, record.get("tables", {})),
    }
    for name, text in texts.items():
        run.outputs.reserve(run[OUTPUT] / name)
        run.outputs.write_text(run[OUTPUT] / name, text)
    run.outputs.commit(run[OUTPUT] / name for name in texts)


def _due(
    run: Run, plan: Plan, stored: Mapping[str, StoredDate], signatures: Mapping[Moment, str]
) -> Due:
    """With a date that is replaced go its other layers, and the tables that described it."""
    tables = [path for name in TABLES if files.our_text(path := run[OUTPUT] / name)]

    def outdated(moment: Moment) -> list[Path]:
        own = stored.get(moment.label)
        stale = (
            [s for s, signature in own.signatures.items() if signature != signatures[moment]]
            if own
            else []
        )
        layers = [own.paths[stem] for stem in stale if own and stem not in stems_of(run)]
        return [*layers, *tables] if "fused" in stale else layers

    return {moment: (signatures[moment], outdated(moment)) for moment in plan.due}


def _results(run: Run, inputs: Inputs, plan: Plan) -> dict[Moment, StoredDate]:
    """This run's dates, and the folder's others that have their grid and bands, by time."""
    stored = files.stored_dates(run[OUTPUT])
    results = {moment: stored[moment.label] for moment in (*plan.due, *plan.kept)}
    like = next(iter(results.values()))

    def shape(own: StoredDate) -> object:
        return own.grid, [(band.unit, band.wavelength) for band in own.bands]

    results.update({own.moment: own for own in plan.others if shape(own) == shape(like)})
    for labels, message in (
        (
            [own.moment.label for own in plan.others if own.moment not in results],
            tr(
                "These dates of an earlier run have another grid or other bands, so they are left "
                "out of the folder's tables: {dates}."
            ),
        ),
        (
            [own.label for own in inputs.in_season(inputs.usable) if results[own].found.get("bad")],
            tr(
                "The coarse images of these dates bear little likeness to the fine ones, so they "
                "are not used to compare the sensors: {dates}. Look for cloud, a seam or a wide "
                "view angle."
            ),
        ),
    ):
        if labels:
            run.feedback.warn(message.format(dates=", ".join(labels)))
    return dict(sorted(results.items(), key=lambda pair: pair[0]))


def _end(
    run: Run,
    plan: Plan,
    quantity: Mapping[str, Any],
    record: Mapping[str, Any],
    results: Sequence[StoredDate],
) -> None:
    """Put the tables in place while the folder is still locked, and take out what is outdated."""
    folder, state = run[OUTPUT], files.state_of(results)
    outdated = [path for own in plan.removed for path in own.paths.values()]
    outdated += [p for own in results for p in own.paths.values() if p not in own.valid.values()]
    tables, curves = (
        dict.fromkeys(TABLES[: 2 + bool(run[FIELDS])], state),
        folder / files.FIELDS_TABLE,
    )
    if not run[FIELDS] and files.our_text(curves):
        if record.get("tables", {}).get(curves.name) == state:
            tables[curves.name] = state
        else:
            outdated.append(curves)
    run.outputs.write_text(folder / files.RECORD, files.record_json(quantity, results, tables))
    run.outputs.commit(None, outdated)


def _summary(inputs: Inputs, results: Mapping[Moment, StoredDate]) -> str:
    more = ["time", "explained", "bad", "psf_width", "shift_east", "shift_north"]
    rows: list[list[Any]] = [[*files.HEADERS[SUMMARY].split(","), *more]]
    for moment in sorted({*inputs.in_season(inputs.coarse), *results}):
        own, stack = results.get(moment), inputs.coarse_stacks.get(moment)
        facts: Mapping[str, Any] = own.found if own else {}
        row = [str(moment.time.date()), stack.label if stack else facts.get("coarse", "")]
        row += [round(1 - inputs.clear[moment], 3) if stack else facts.get("cloud_share", "")]
        row += [own.paths["fused"].name if own else "", " ".join(facts.get("weights", ()))]
        row += [moment.time.isoformat(timespec="minutes"), facts.get("quality", "")]
        row += [int(facts.get("bad", 0)) if own else "", facts.get("psf_width", "")]
        rows.append([*row, *facts.get("shift", ("", ""))])
    return csv_text(rows)
