"""What the dates of a series share, fitted once: the sensors' relation, the classes and the PSF."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from ...core.constants import WIDE_HIGH_PASS
from ...core.filters import local_mean
from ...core.gaps import with_gaps_of, with_whole_pixels, zero_filled
from ...core.psf.model import BOX_SIGMA, Psf
from ...core.series import smoothing
from ...core.series.regression import variances
from ...core.units import Comparison, Conversion, could_be_kelvin, pooled_gain
from ...core.window import Array, Window
from ...image.image import Image, stacked
from ...image.regrid import degraded
from ...image.sample import (
    band_means,
    detail_of,
    flattened,
    mean_square,
    sample_patches,
    valid_count,
)
from ..classify import Survey, classify
from ..ranges import Range, natural_ranges
from ..records import ClassifierModel, PsfFit
from ..samples import no_data_error, survey
from ..settings import FusionSettings, PsfSettings
from ..steps.sensor import find_psfs, pair_patches
from ..workspace import Workspace
from .dates import Series, days_apart
from .relation import (
    NEAR_DAYS,
    common_conversion,
    conversion_of,
    converted,
    find_partner,
    is_discordant,
)

Item = TypeVar("Item")
MOST_FITTED, CLASSES = 6, 6  # fine dates; classes, of which each fine date has its own memberships
SIDE, PIXELS = 40, 4 * 40**2  # of the sample of the MI
SHOWN = 0.9  # the share of an MI pixel that a fine date must show, to be compared with it
BIAS_SIGMA = 3.0  # MI pixels; the sensors' difference is a bias above this scale
# Bandwidths in time, in usual steps between coarse dates; and the widest in days.
WIDTHS, WIDEST = (1.0, 2.0, 3.0), 8.0
RUN, FEWEST_SMOOTHED = 24, 8  # consecutive coarse dates
SMOOTHING_GAIN = 0.9  # of the error of the line between a date's two neighbours
# What the coarse image cannot show drifts from the fine date by this much: a share of the fine
# detail's variance, and a share of the level (or some kelvin) for the sensors' calibration.
DRIFTING_DETAIL, DRIFTING_LEVEL, DRIFTING_KELVIN = 0.3, 0.08, 1.0
UNCOMPARED = 0.5  # of the variance of two sensors that have agreed on no day


@dataclass(frozen=True)
class Relation:
    """How a fine sensor that measures the coarse one's B bands relates to it."""

    conversion: Conversion
    classes: ClassifierModel
    """Of one fine date, after its conversion."""
    psf: Psf
    gain: Array
    offset: Array
    """(B,): coarse = gain x converted fine + offset."""
    noise: Array | None
    """As `regression.variances`, of the two sensors' difference. None if it was never seen."""
    explained: float
    """The share of a coarse image's detail that the fine one of its day usually explains."""
    drifting: Array
    steady: Array
    """(B,) variances: that a fine date has lost after a long time, and that holds on any day."""
    smoothing: float = 0.0
    """The bandwidth in days with which the coarse series is smoothed."""


@dataclass(frozen=True)
class SeriesFit:
    """Once it is known, a date's result depends only on the dates near it."""

    is_temperature: bool
    ranges: list[Range] | None
    daily: Array
    """(B,) variances of a coarse date about the line between its neighbours."""
    step: float
    """The usual days between coarse dates."""
    counts: tuple[int, int]
    """The fine and the coarse dates that there were."""
    relation: Relation | None
    """None if the two sensors measure different things."""


class Match(NamedTuple):
    """A fine date beside the coarse image of about its day, on the sample's windows."""

    time: datetime
    psf: PsfFit
    seen: list[Array]
    measured: list[Array]


def fit_series(
    work: Workspace, series: Series, settings: FusionSettings, transfer: str
) -> SeriesFit:
    """`transfer` is auto, change or direct."""
    mi, times, bounds = series.template.mi, list(series.coarse), settings.unmix
    clearest = max(series.coarse.values(), key=lambda own: own.clear.pixels).image
    windows = _windows(work, clearest)
    patches = [
        own for t in _spread(times, 12) for own in _read(work, series.coarse[t].image, windows)
    ]
    patches += _read(work, clearest, windows)
    level = np.sqrt(mean_square(flattened(patches)))
    is_temperature = bool(mi.bands[0].to_kelvin) if mi.bands[0].unit else could_be_kelvin(level)
    ranges = natural_ranges(patches, mi.bands, bounds.lower is None, bounds.upper is None)
    step = max(float(np.median(np.diff(_days(times)))), 1) if len(times) > 1 else 1.0

    middle = max((len(times) - RUN) // 2, 0)
    run = times[middle : middle + RUN]
    values = np.array([flattened(_read(work, series.coarse[t].image, windows[:2])) for t in run])
    rest = np.diff(values, axis=0)
    if len(run) > 2:
        rest = values[1:-1] - smoothing.between_neighbours(values, _days(run))
    daily = _typical(rest) if len(rest) else np.zeros(mi.count)
    fit = SeriesFit(is_temperature, ranges, daily, step, (len(series.fine), len(times)), None)
    if transfer == "direct" or not series.bands or not settings.method.solver.allows_negative:
        return fit
    widths = _widths(fit, values, _days(run)) if transfer == "auto" else []
    return replace(fit, relation=fit_relation(work, series, settings, fit, transfer, widths))


def fit_relation(
    work: Workspace,
    series: Series,
    settings: FusionSettings,
    fit: SeriesFit,
    transfer: str,
    widths: Sequence[float] = (),
) -> Relation | None:
    """`widths` are the bandwidths that the coarse series itself speaks for, best first."""
    best = max(own.clear.pixels for own in series.fine.values())
    clear = [time for time, own in series.fine.items() if 2 * own.clear.pixels >= best]
    near = [t for t in clear if any(days_apart(t, c) <= NEAR_DAYS for c in series.coarse)]
    partners = {t: find_partner(work, series, t) for t in _spread(near or clear, MOST_FITTED)}
    pairs = [(time, own) for time, own in partners.items() if own]
    common = common_conversion(pairs, forced=transfer == "change")
    if not common:
        return None
    images = {
        time: converted(series.fine[time].image, series, conversion_of(own, common), common)
        for time, own in partners.items()
    }
    count, ratio = series.template.mi.count, series.template.ratio
    terrain = [series.terrain] if series.terrain else []
    guides = [stacked([image, *terrain]) for image in images.values()]
    patches = [patch for guide in guides for patch in survey(work, guide)[:: len(guides)]]
    usual = FusionSettings().classing
    classing = replace(
        usual, classes=settings.classify.classes or CLASSES, seed=settings.classify.seed
    )
    classes = classify(guides[0], classing, work, Survey(patches, False)).model
    if not classes:
        raise ValueError("unsupervised classes have a model")

    alike = [
        pair for pair in pairs if transfer == "change" or not is_discordant(pair[1].comparison)
    ]
    fine = {time: image.select(range(count)) for time, image in images.items()}
    windows = _windows(work, degraded(fine[(alike or pairs)[0][0]], series.template.mi.grid))
    matches = {
        time: _match(work, fine[time], series, own.time, settings.psf, windows)
        for time, own in alike or pairs[:1]
    }
    close = [m for time, m in matches.items() if alike and days_apart(time, m.time) <= NEAR_DAYS]
    close = [own for own in close if valid_count(flattened(own.measured))]
    gain = np.ones(count)
    if close and transfer == "auto":
        gain = pooled_gain([_at_middle_scales(own) for own in close])
    width, differences = _confirmed(work, series, close, windows, gain, fit, widths)
    # Between two days, a temperature's level is the weather's.
    same_day = {own.time for time, own in matches.items() if not days_apart(time, own.time)}
    levels = [
        band_means(own)
        if match.time in same_day or not fit.is_temperature
        else band_means(match.seen) * (1 - gain)
        for match, own in zip(close, differences)
    ]
    noise = [np.log(variances(own) / gain**2 + 1e-30) for own in differences]
    level = np.sqrt(mean_square(flattened(patches)[:count]))
    calibration = DRIFTING_KELVIN if fit.is_temperature else DRIFTING_LEVEL * level
    detail = mean_square(detail_of([own[:count] for own in patches], min(ratio / 2, 12)))
    unseen = np.sum(np.square(pairs[0][1].comparison.spreads), axis=0)
    return Relation(
        common,
        classes,
        _usual_psf([own.psf for own in matches.values()]),
        gain,
        np.median(levels, axis=0) if levels else np.zeros(count),
        np.exp(np.mean(noise, axis=0)) if noise else None,
        float(np.median([1 - own.psf.unexplained for own in close])) if close else 0.0,
        DRIFTING_DETAIL * detail + calibration**2,
        np.zeros(count) + (0 if alike else UNCOMPARED * unseen),
        width,
    )


def noise_of(fit: SeriesFit) -> Array:
    """(B,) standard deviations of a coarse date's own noise, if that is all of `daily`."""
    return np.sqrt(fit.daily / 1.5)


def within_reach(time: datetime, times: Sequence[datetime], width: float) -> dict[datetime, float]:
    """The coarse dates that a smoothed one draws on, and their days from it."""
    days = {own: (own - time) / timedelta(1) for own in times}
    return {own: apart for own, apart in days.items() if abs(apart) <= smoothing.REACH * width}


def _spread(items: Sequence[Item], most: int) -> list[Item]:
    return [items[i] for i in np.unique(np.linspace(0, len(items) - 1, most).round().astype(int))]


def _days(times: Sequence[datetime]) -> Array:
    return np.array([(time - times[0]) / timedelta(1) for time in times])


def _typical(misses: Array) -> Array:
    """The (B,) mean squares of (T, B, n) misses, less the few dates beside a sudden change."""
    squares = np.sort(
        [mean_square(own) for own in misses if valid_count(own)] or [misses[0, :, 0] * 0], axis=0
    )
    return np.nan_to_num(squares[: len(squares) - len(squares) // 6].mean(axis=0))


def _windows(work: Workspace, image: Image) -> list[Window]:
    def read(window: Window) -> tuple[int, Window]:
        return valid_count(image.read(window)), window

    windows = sample_patches(image.grid.window, SIDE, PIXELS, read, work.map)
    if not windows:
        raise no_data_error(image.name)
    return windows


def _read(work: Workspace, image: Image, windows: Sequence[Window]) -> list[Array]:
    return list(work.map(image.read, windows))


def _match(
    work: Workspace,
    fine: Image,
    series: Series,
    partner: datetime,
    settings: PsfSettings,
    windows: Sequence[Window],
) -> Match:
    coarse, fine = series.coarse[partner].image, fine.mapped(with_whole_pixels)
    widths = settings.widths and [float(np.mean(settings.widths))]
    settings = replace(settings, widths=widths, high_pass=WIDE_HIGH_PASS)
    psf = find_psfs(work, pair_patches(work, fine, coarse), coarse, settings, False)[0].fit
    seen = _read(work, degraded(fine, coarse.grid, psf.psf, shared_gaps=True), windows)
    seen = [np.where(own[-1] > SHOWN, own[:-1], np.float32("nan")) for own in seen]
    measured = [with_gaps_of(*both) for both in zip(_read(work, coarse, windows), seen)]
    return Match(partner, psf, seen, measured)


def _usual_psf(fits: Sequence[PsfFit]) -> Psf:
    """One that was fitted is a blurred box, which spans from a plain mean to a Gaussian."""
    down, right = np.median([own.psf.shift for own in fits], axis=0).round(3).tolist()
    if not fits[0].fitted_width:
        return replace(fits[0].psf, shift=(down, right))
    variance = np.median([own.psf.spread for own in fits]) ** 2 - BOX_SIGMA**2
    return Psf("box", round(max(float(variance), 0) ** 0.5, 3), (down, right))


def _at_middle_scales(match: Match) -> Comparison:
    """Those between the coarse sensor's noise and its bias."""

    def middle(patches: Sequence[Array]) -> Array:
        smooth = [with_gaps_of(local_mean(*zero_filled(patch), 1.0), patch) for patch in patches]
        return detail_of(smooth, 2 * BIAS_SIGMA)

    return Comparison.of(middle(match.seen), middle(match.measured))


def _widths(fit: SeriesFit, values: Array, days: Array) -> list[float]:
    """A wider fit predicts a left-out date better than its neighbours only if they are noisy."""
    if fit.is_temperature or len(days) < FEWEST_SMOOTHED:
        return []

    def error(width: float) -> float:
        rest = values[1:-1] - smoothing.left_out(values, days, width, noise_of(fit))
        return float(np.mean(_typical(rest) / (fit.daily + 1e-30)))

    errors = {own * fit.step: error(own * fit.step) for own in WIDTHS if own * fit.step <= WIDEST}
    best = min(errors, key=errors.__getitem__, default=0)
    return sorted((w for w in errors if w <= best and 0 < errors[w] < SMOOTHING_GAIN), reverse=True)


def _confirmed(
    work: Workspace,
    series: Series,
    matches: Sequence[Match],
    windows: Sequence[Window],
    gain: Array,
    fit: SeriesFit,
    widths: Sequence[float],
) -> tuple[float, list[list[Array]]]:
    """The first bandwidth that left-out fine dates bear out, and the sensors' differences with it.

    A fine date is predicted from its smoothed coarse image and the other dates' difference.
    """
    times, widest = list(series.coarse), max(widths, default=0)
    near = {time for own in matches for time in within_reach(own.time, times, widest)}
    patches = {time: _read(work, series.coarse[time].image, windows) for time in near}

    def differences(width: float) -> list[list[Array]]:
        smoothed = partial(_smoothed, patches, width, noise_of(fit))
        return [
            [c - gain[:, None, None] * f for c, f in zip(smoothed(own), own.seen)]
            for own in matches
        ]

    def error(found: Sequence[Sequence[Array]]) -> Array:
        flat = [flattened(own) for own in found]
        return mean_square(np.hstack([a - b for a, b in zip(flat, flat[1:])])) / 2

    plain = differences(0)
    for width in widths:
        found = differences(width)
        # A few dates tell the noise only roughly, so they must speak clearly against it.
        if len(matches) < 2 or np.mean((error(found) - error(plain)) / (fit.daily + 1e-30)) < 0.2:
            return width, found
    return 0.0, plain


def _smoothed(
    patches: Mapping[datetime, Sequence[Array]], width: float, noise: Array, match: Match
) -> list[Array]:
    if not width:
        return match.measured
    near = within_reach(match.time, sorted(patches), width)
    return [
        smoothing.local_line([patches[t][place] for t in near], [*near.values()], width, own, noise)
        for place, own in enumerate(match.measured)
    ]
