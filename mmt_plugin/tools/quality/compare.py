"""Rank methods and settings on the user's own pair, by Wald's protocol."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

from ...core.psf.model import Psf
from ...errors import InputError
from ...files.text.tables import csv_text
from ...i18n import tr
from ...pipeline.fusion import prepare
from ...pipeline.methods import METHODS
from ...pipeline.settings import PsfSettings
from ...pipeline.sharpening.verdict import judge_method
from ...report.charts import Series, chart
from ...report.markup import Content, figure, table, tag
from ...report.views import Side, views
from ...runtime.option import Option
from ...runtime.run import Run
from ..inputs.reading import read_pair
from ..options.settings import fusion_settings
from ..options.shared import REPORT
from ..results.reporting import write_report
from .options import (
    ALPHAS,
    CLASS_COUNTS,
    COMPARED,
    NOISE_LEVELS,
    PSF_ERRORS,
    SHIFTS,
    TABLE,
    WINDOWS,
)
from .wald import Reduced, Trial

RANGES: dict[str, Option[Sequence[float]]] = {
    "CLASSES": CLASS_COUNTS,
    "WINDOW": WINDOWS,
    "ALPHA": ALPHAS,
}
DISTURBANCES = {"noise": NOISE_LEVELS, "shift": SHIFTS, "psf_error": PSF_ERRORS}
MEASURES = ("RMSE", "BIAS", "CORRELATION", "SAM", "ERGAS")
SHOWN_ROWS = 30


class Entry(NamedTuple):
    method: str
    settings: dict[str, Any]
    scores: dict[str, float]
    disturbance: str = ""
    amount: float | None = None

    @property
    def error(self) -> float:
        return self.scores["RMSE"]

    def row(self) -> list[Any]:
        return [
            self.method,
            *(self.settings.get(key) for key in RANGES),
            *(self.scores[name] for name in MEASURES),
        ]


def execute(run: Run) -> Mapping[str, object]:
    pair = read_pair(run)
    with run.portion(0.05):
        psf = prepare(pair, fusion_settings(run), run, keep=False).contributions.psf
        reduced = Reduced(run, pair, psf)
    if not reduced.possible:
        raise InputError(
            tr(
                "“{layer}” has too few valid pixels to be made coarser still. Use an area of at "
                "least 16 a side."
            ).format(layer=pair.mi.name)
        )
    cubic = reduced.resampled()
    baselines = [
        Entry("cubic", {}, cubic.scores),
        Entry("interpolation", {}, reduced.interpolated(fusion_settings(run)).scores),
    ]
    plans: list[dict[str, Any]] = [
        {"METHOD": method, **dict(zip(RANGES, values))}
        for method in dict.fromkeys(run[COMPARED])
        for values in product(*(sorted(set(run[option])) for option in RANGES.values()))
    ]
    entries: list[Entry] = []
    with run.portion(0.5):
        for done, settings in enumerate(plans):
            with run.portion(1 / (len(plans) - done)):
                trial = reduced.fused(fusion_settings(run.using(**settings)))
            if not entries or trial.scores["RMSE"] < min(entry.error for entry in entries):
                best_trial = trial
            entries.append(Entry(settings["METHOD"], settings, trial.scores))
    ranked = sorted([*entries, *baselines], key=lambda entry: entry.error)
    best = min(entries, key=lambda entry: entry.error)
    disturbed = _sensitivity(run, reduced, [entry for entry in ranked if entry.settings])

    lines, helps = judge_method(pair, fusion_settings(run.using(**best.settings)), run)
    ranking = tr(
        "{name} ranks first, with both images made {ratio} times coarser and the coarse image as "
        "the truth. Gains at that scale flatter, so do not quote them."
    ).format(name=best.method, ratio=reduced.ratio)
    run.feedback.info(f"{lines[0]} {ranking}")
    header = ["method", *map(str.lower, [*RANGES, *MEASURES])]
    if path := run[TABLE]:
        rows = [[rank, *entry.row(), "", None] for rank, entry in enumerate(ranked, 1)]
        rows += [[None, *entry.row(), entry.disturbance, entry.amount] for entry in disturbed]
        run.outputs.write_text(path, csv_text([["rank", *header, "disturbance", "amount"], *rows]))
    if path := run[REPORT]:
        truth, result = (
            Side(tr("coarse image"), reduced.first_truth),
            Side(best.method, best_trial.first_area),
        )
        sections = [
            tag("h2", tr("Ranking")),
            tag("p", ranking),
            table(
                header,
                (
                    entry.row()
                    for place, entry in enumerate(ranked)
                    if place < SHOWN_ROWS or not entry.settings
                ),
            ),
            _curves(run, entries, best, cubic, disturbed),
            views(
                pair.mi.bands, Side(tr("cubic resampling"), cubic.first_area), result, result, truth
            ),
        ]
        write_report(run, path, lines, helps, sections, [METHODS[name] for name in run[COMPARED]])
    return {
        "BEST_METHOD": best.method,
        **{f"BEST_{key}": best.settings[key] for key in RANGES},
        "BEST_RMSE": best.error,
        "CUBIC_RMSE": cubic.scores["RMSE"],
        "HELPS": int(bool(helps)),
        "VERDICT": lines[0],
    }


def _told(psf: Psf, error: float = 0) -> PsfSettings:
    if psf.shape == "box" and not psf.sigma and not error:
        return PsfSettings("box")
    return PsfSettings("gaussian", [2 * psf.spread * (1 + error)])


def _sensitivity(run: Run, reduced: Reduced, ranked: list[Entry]) -> list[Entry]:
    """Each method at its best settings, with one disturbance at a time.

    As in Zhukov's figure 4, the published methods are told the PSF and know of no shift. The
    adaptive one estimates both, unless it is told a wrong width.
    """
    leaders = {entry.method: entry.settings for entry in reversed(ranked)}
    plans = [
        (name, amount)
        for name, option in DISTURBANCES.items()
        if (amounts := run[option])
        for amount in sorted({0.0, *amounts})
    ]
    entries = []
    for done, (name, amount) in enumerate(plans):
        with run.portion(0.9 / (len(plans) - done)):
            sensor = {} if name == "psf_error" else {name: amount}
            entries.append(Entry("cubic", {}, reduced.resampled(**sensor).scores, name, amount))
            for method, settings in leaders.items():
                told = fusion_settings(run.using(**settings))
                if name == "psf_error":
                    told = replace(told, psf=_told(reduced.psf, amount))
                elif told.method.paper:
                    told = replace(told, psf=_told(reduced.psf))
                scores = reduced.fused(told, **sensor).scores
                entries.append(Entry(method, settings, scores, name, amount))
    return entries


def _curves(
    run: Run, entries: list[Entry], best: Entry, cubic: Trial, disturbed: list[Entry]
) -> Content:
    methods, figures = list(dict.fromkeys(run[COMPARED])), []

    def draw(points: Mapping[str, list[tuple[float, float]]], label: str, caption: str) -> None:
        lines = [
            Series(
                name,
                [x for x, _ in own],
                [y for _, y in own],
                "dashed" if name == "cubic" else "line",
            )
            for name, own in points.items()
        ]
        figures.append(figure(chart(lines, label, "RMSE"), caption))

    for key, option in RANGES.items():
        if len(set(run[option])) > 1:
            along = [
                e
                for e in entries
                if all(e.settings[k] == best.settings[k] for k in RANGES if k != key)
            ]
            points = {
                method: [(e.settings[key], e.error) for e in along if e.method == method]
                for method in methods
            }
            points["cubic"] = [(value, cubic.scores["RMSE"]) for value in sorted(run[option])]
            draw(points, option.label, tr("The other settings are the best trial's."))
    for name, amounts in DISTURBANCES.items():
        if run[amounts]:
            own = [entry for entry in disturbed if entry.disturbance == name]
            points = {
                method: [(e.amount or 0, e.error) for e in own if e.method == method]
                for method in [*methods, "cubic"]
            }
            draw(points, amounts.label, tr("Each method at its best settings."))
    return [tag("h2", tr("Sensitivity")), figures] if figures else None
