"""Whether a time series is better than what it was made from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from ...core.window import Window
from ...i18n import tr
from ...image.regrid import enlarged
from ...image.scope import tile_scope
from ...pipeline.series.model import SeriesModel
from ...pipeline.series.relation import days_apart
from ...pipeline.sharpening.verdict import Verdict, judge_method
from ...runtime.run import Run
from ..inputs.training import read_training
from ..options.settings import fusion_settings
from ..options.shared import REPORT
from .inputs import Inputs

# Each test takes about as long as a small date.
TESTS, REPORTED_TESTS, TEST_SIDE = 2, 6, 768


class Test(NamedTuple):
    """RMSEs on a fine date that was left out."""

    label: str
    predicted: float
    nearest_fine: float
    resampled: float


def series_verdict(run: Run, inputs: Inputs, model: SeriesModel, tests: Sequence[Test]) -> Verdict:
    if not model.conversions:
        return _on_nearest_dates(run, inputs)
    if not tests:
        line = tr(
            "This series cannot tell whether sharpening helps. That needs two fine dates, one of "
            "them with a coarse image of the same day."
        )
        return Verdict([line], None)
    errors = np.sqrt(np.mean(np.square([test[1:] for test in tests]), axis=0))
    helps, unit = bool(errors[0] < errors[1:].min()), inputs.template.mi.bands[0].unit
    line = tr(
        "{answer}: with a fine date left out, the RMSE is {0}. The nearest other fine image gives "
        "{1}, and the resampled coarse image {2}."
    ).format(
        *(f"{error:.3g} {unit}".strip() for error in errors),
        answer=tr("Sharpening helps here") if helps else tr("Sharpening does not help here"),
    )
    return Verdict([line], helps)


def _on_nearest_dates(run: Run, inputs: Inputs) -> Verdict:
    """No fine date measures the coarse quantity, so one pair is judged as `fuse` judges it."""
    fine, coarse = min(
        product(inputs.fine, inputs.usable),
        key=lambda two: (
            days_apart(two[0].time, two[1].time),
            -inputs.fine_clear[two[0]] * inputs.clear[two[1]],
        ),
    )
    pair = replace(inputs.template, ci=inputs.fine[fine], mi=inputs.coarse[coarse])
    with tile_scope():
        (headline, *others), helps = judge_method(
            pair, fusion_settings(run, read_training(run)), run
        )
    when = tr("This was judged on {date}, the day nearest a fine image.").format(date=coarse.label)
    return Verdict([f"{headline} {when}", *others], helps)


def middle(area: Window, side: int) -> Window:
    top, left = (max((length - side) // 2, 0) for length in area.shape)
    return Window(top, top + side, left, left + side).moved(area.top, area.left).clipped(area)


def left_out(run: Run, inputs: Inputs, model: SeriesModel) -> list[Test]:
    if not model.conversions or len(inputs.fine) < 2:
        return []
    most = REPORTED_TESTS if run[REPORT] else TESTS
    coarse = {moment.time: image for moment, image in inputs.coarse.items()}
    shared = [
        m
        for m in inputs.fine
        if m.time in model.partners and not days_apart(m.time, model.partners[m.time])
    ]
    grid, tests = inputs.template.ci.grid, []
    shared, area = shared[:: len(shared) // (most + 1) + 1], middle(grid.window, TEST_SIDE)
    for done, moment in enumerate(shared):
        with run.portion(0.9 / (len(shared) - done)), tile_scope():
            time = model.partners[moment.time]
            guesses = (
                model.predict(time, without=moment.time).fused.image.placed_on(grid),
                model.converted(model.candidates(time, moment.time)[0]),
                enlarged(coarse[time], grid),
            )
            errors = np.array([g.read(area) for g in guesses]) - model.converted(moment.time).read(
                area
            )
        known = np.isfinite(errors).all(axis=0)
        if known.any():
            tests.append(
                Test(moment.label, *np.sqrt((errors[:, known] ** 2).mean(axis=1)).tolist())
            )
    return tests
