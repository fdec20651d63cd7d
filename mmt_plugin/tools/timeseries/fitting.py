"""A series' model, on the fit that its folder holds, or else on a new one."""

from __future__ import annotations

from ...files.series_fit_file import series_fit_from, series_fit_json
from ...i18n import tr
from ...pipeline.series.fit import SeriesFit, fit_series
from ...pipeline.series.model import SeriesModel
from ...runtime.run import Run
from ..inputs.training import read_training
from ..options.settings import fusion_settings
from ..options.shared import OUTPUT
from .folder import FIT_FILE, our_text
from .options import REFIT, TRANSFER
from .reading.inputs import Inputs
from .signatures import fit_key

OUTGROWN, ENOUGH = 3, (6, 24)  # times as many dates; and the fine and coarse ones that a fit uses


def shared_fit(run: Run, inputs: Inputs) -> str:
    """As the text that the folder keeps."""
    series, key, text = inputs.series, fit_key(run, inputs), our_text(run[OUTPUT] / FIT_FILE) or ""
    stored, own_key = series_fit_from(text, FIT_FILE) or (None, "")
    stored = stored if own_key == key and not run[REFIT] else None
    counts = len(series.fine), len(series.coarse)
    if not stored or (series.bands and _knowledge(stored) < 2 and stored.counts != counts):
        fit = fit_series(run.quietly(), series, fusion_settings(run), run[TRANSFER])
        if not stored or _knowledge(fit) > _knowledge(stored):
            return series_fit_json(fit, key)
    if any(
        then < least and now >= OUTGROWN * then
        for then, now, least in zip(stored.counts, counts, ENOUGH)
    ):
        run.feedback.warn(
            tr(
                "The folder's fit rests on {0} fine and {1} coarse dates, and there are now {2} "
                "and {3}. REFIT fits it to all of them, and makes every date again."
            ).format(*stored.counts, *counts)
        )
    return text


def _knowledge(fit: SeriesFit) -> int:
    """Whether the sensors were found to measure the same, and were then compared on some day."""
    return 1 + (fit.relation.noise is not None) if fit.relation else 0


def model_of(run: Run, inputs: Inputs, text: str) -> SeriesModel:
    """From the text, so that a first run and a later one use the very same numbers."""
    found, (ci, mi) = series_fit_from(text, FIT_FILE), (inputs.template.ci, inputs.template.mi)
    if not found:
        raise ValueError("the shared fit cannot be read back")
    fit, settings = found[0], fusion_settings(run, read_training(run))
    if relation := fit.relation:
        message = tr(
            "The two sensors have the same bands (coarse = fine x {scale:.6g} {offset:+.6g}), so "
            "the change is fused."
        )
        scale, offset = (own[0] for own in relation.conversion)
        run.feedback.info(message.format(scale=scale, offset=offset))
        if relation.smoothing:
            message = tr(
                "The coarse images vary at random from day to day, so they are smoothed in time, "
                "with a sigma of {days:g} days."
            )
            run.feedback.info(message.format(days=relation.smoothing))
    elif run[TRANSFER] == "change":
        raise TRANSFER.error(
            tr(
                "change needs the same bands in the same order in “{ci}” and “{mi}”; select "
                "them, or choose direct"
            ).format(ci=ci.name, mi=mi.name)
        )
    elif run[TRANSFER] == "auto":
        run.feedback.info(
            tr("The two sensors' bands differ, so each coarse date is fused directly.")
        )
    return SeriesModel(run.quietly(), inputs.series, fit, settings, run[TRANSFER])
