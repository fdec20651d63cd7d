"""Whether a time series is better than what it was made from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from ...core.filters import blur
from ...core.window import Array, Window
from ...files.vector import burned
from ...i18n import tr
from ...image.image import Image
from ...image.regrid import enlarged
from ...image.sample import sample_patches
from ...image.scope import tile_scope
from ...image.slant import ground_of
from ...pipeline.series.dates import days_apart
from ...pipeline.series.model import SeriesModel
from ...pipeline.sharpening.verdict import Verdict, judge_method
from ...runtime.run import Run
from ..inputs.training import read_training
from ..options.settings import fusion_settings
from ..options.shared import REPORT
from ..results.clipping import read_clip
from .moment import Moment
from .reading.inputs import Inputs

# Each test takes about as long as a small date.
TESTS, REPORTED_TESTS = 2, 6
TEST_SIDE, TEST_PIXELS = 192, 9 * 192**2


class Test(NamedTuple):
    """RMSEs on a fine date that was left out."""

    label: str
    predicted: float
    nearest_fine: float
    resampled: float


def series_verdict(run: Run, inputs: Inputs, model: SeriesModel, tests: Sequence[Test]) -> Verdict:
    if not model.fit.relation:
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


def richest(inputs: Inputs, frame: Window, side: int) -> Window:
    """Of the output grid, the square within `frame` round the middle of the study area's ground."""
    template, ground = inputs.template, inputs.ground
    patches = sample_patches(ground.grid.window, 8, 64 * 8**2, partial(_ground_in, ground))
    _, found = max(patches, key=lambda own: own[0], default=(0, ground.grid.window))
    centre = ground_of(template.output_grid, ground.grid, found)
    middle = frame if inputs.ground_share > 0.9 else centre
    top, left = (
        int(np.clip((first + last - side) // 2, low, max(high - side, low)))
        for first, last, low, high in (middle[:2] + frame[:2], middle[2:] + frame[2:])
    )
    return Window(top, top + side, left, left + side).clipped(frame)


def _ground_in(ground: Image, window: Window) -> tuple[int, tuple[float, Window]]:
    shares = ground.read(window)[0]
    row, column = np.unravel_index(np.argmax(blur(shares, 2.0)), shares.shape)
    place = Window(int(row), int(row) + 1, int(column), int(column) + 1).moved(
        window.top, window.left
    )
    return int(np.count_nonzero(shares)), (float(shares.mean()), place)


def left_out(run: Run, inputs: Inputs, model: SeriesModel) -> list[Test]:
    """On patches spread over the study area, of the clearest fine dates that have a coarse one."""
    if not model.fit.relation or len(inputs.fine) < 2:
        return []
    days = {time.date() for time in model.series.coarse}
    shared = [own for own in inputs.fine if own.time.date() in days]
    least = max((inputs.fine_clear[own] for own in shared), default=0) / 2
    shared = [own for own in shared if inputs.fine_clear[own] >= least]
    most = REPORTED_TESTS if run[REPORT] else TESTS
    chosen, tests = np.unique((np.arange(most) + 0.5) * len(shared) // most).astype(int), []
    for done, place in enumerate(chosen if shared else ()):
        with run.portion(0.9 / (len(chosen) - done)), tile_scope():
            tests += _test(run, inputs, model, shared[place])
    return tests


def _test(run: Run, inputs: Inputs, model: SeriesModel, moment: Moment) -> list[Test]:
    partner, grid = model.fine.partner(moment.time), inputs.template.ci.grid
    if not partner or days_apart(partner.time, moment.time):
        return []
    other, truth = model.without(moment.time), model.measured(moment.time)
    nearest = min(other.series.fine, key=lambda own: abs(own - moment.time))
    if shapes := read_clip(run):
        inside = burned(shapes, grid, touched=True)
        truth = truth.masked(lambda window: np.isnan(inside.read(window)))
    guesses = (
        other.predict(partner.time).fused.image.placed_on(grid),
        other.fine.image(nearest).select(range(truth.count)),
        enlarged(model.series.coarse[partner.time].image, grid),
    )

    def read(window: Window) -> tuple[int, Array | None]:
        if np.isnan(values := truth.read(window)).all():
            return 0, None
        squares = (np.array([own.read(window) for own in guesses]) - values) ** 2
        known = np.isfinite(squares).all(axis=0)
        return int(known.any(axis=0).sum()), np.append(squares[:, known].sum(1, float), known.sum())

    sums = sample_patches(grid.window, TEST_SIDE, TEST_PIXELS, read, run.map)
    total = np.sum(sums, axis=0)
    return [Test(moment.label, *np.sqrt(total[:-1] / total[-1]).tolist())] if sums else []
