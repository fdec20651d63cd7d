"""FILL_GAPS: predict what cloud hides from either image, and say where each pixel came from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ..core import interpolation
from ..core.filters import blur, reach
from ..core.gaps import with_whole_pixels, zero_filled
from ..core.window import Array, Window
from ..i18n import tr
from ..image.band import Band
from ..image.image import Image, stacked
from ..image.regrid import replicated, spread, under_gaps_of
from ..image.sample import complete_pixels, detail_of, flattened, mean_square, sample_arrays
from .records import Fused
from .workspace import Workspace

SAMPLE_SIDE, SAMPLE_PIXELS = 32, 16 * 32**2
PRIOR_PIXELS = 10  # that speak for the usual weights
# In MI pixels, how far the day's departure from the prediction reaches into a gap; and how much of
# that neighbourhood must be clear for half of it to count.
DEPARTURE_SIGMA, HALF_CLEAR = 2.0, 0.1
# The variance of the detail that no image shows, over that of the MI's own.
UNSEEN_DETAIL = 2.0
STAND_IN = 0.25  # of that, where other dates or bands stand in for the fine image


class Origin(IntEnum):
    """Where a pixel of a result came from."""

    FUSED = 1
    FINE_PREDICTED = 2
    COARSE_ALONE = 3
    COARSE_PREDICTED = 4


def origin_names() -> dict[int, str]:
    """For the legend of a map of them."""
    return {
        Origin.FUSED.value: tr("both images"),
        Origin.FINE_PREDICTED.value: tr("the fine image from other dates or bands"),
        Origin.COARSE_ALONE.value: tr("the coarse image alone"),
        Origin.COARSE_PREDICTED.value: tr("the coarse image predicted"),
    }


class Predicted(NamedTuple):
    """A coarse image without its gaps, and the (B,) variance of what stands in them."""

    image: Image
    variance: Array


def bands_filled(work: Workspace, ci: Image) -> Image:
    """A band that a pixel lacks is its regression on those that it has."""
    patches = sample_arrays(ci.mapped(with_whole_pixels), SAMPLE_SIDE, SAMPLE_PIXELS, work.map)
    pixels = complete_pixels(patches, SAMPLE_PIXELS) if patches else np.empty((1, 0))
    if ci.count == 1 or pixels.shape[1] < 20 * ci.count or any(band.codes for band in ci.bands):
        return ci
    mean, covariance = pixels.mean(axis=1)[:, None], np.cov(pixels)

    def fill(values: Array) -> Array:
        gaps = np.isnan(values)
        partial = gaps.any(axis=0) & ~gaps.all(axis=0)
        if not partial.any():
            return values
        values, own = values.copy(), values[:, partial]
        patterns, which = np.unique(gaps[:, partial], axis=1, return_inverse=True)
        for number, lacking in enumerate(patterns.T):
            has, these = ~lacking, np.flatnonzero(which.ravel() == number)
            slopes = covariance[np.ix_(lacking, has)] @ np.linalg.pinv(
                covariance[np.ix_(has, has)], 1e-6
            )
            own[np.ix_(lacking, these)] = mean[lacking] + slopes @ (
                own[np.ix_(has, these)] - mean[has]
            )
        values[:, partial] = own
        return values

    return ci.mapped(fill)


def coarse_filled(
    work: Workspace, mi: Image, guesses: Sequence[Image], others: Image | None = None
) -> Predicted:
    """Each band's clear part is regressed on that band of the `guesses`, and on all of `others`.

    The first guess is taken as it is, as far as the clear part is too small to say otherwise.
    """
    known = stacked([*guesses, *([others] if others else [])])
    count, extra = mi.count, range(len(guesses) * mi.count, known.count)
    patches = sample_arrays(stacked([mi, known]), SAMPLE_SIDE, SAMPLE_PIXELS, work.map)
    pixels = flattened(patches).astype(float) if patches else np.empty((count + known.count, 0))
    columns = [[*range(band, extra.start, count), *extra] for band in range(count)]
    fits = [
        _regression(pixels[band], pixels[count:][own], bool(guesses))
        for band, own in enumerate(columns)
    ]

    def compute(window: Window) -> Array:
        outer = window.grown(reach(DEPARTURE_SIGMA))
        values = mi.read(outer)
        if not np.isnan(values[window.within(outer)]).any():
            return values[window.within(outer)]
        given = known.read(outer)
        predicted = np.array(
            [
                level + np.tensordot(slopes, given[own], 1)
                for own, (slopes, level, _) in zip(columns, fits)
            ],
            np.float32,
        )
        rest, clear = zero_filled(values - predicted)
        predicted += blur(rest, DEPARTURE_SIGMA) / (
            blur(clear, DEPARTURE_SIGMA) + np.float32(HALF_CLEAR)
        )
        return np.where(np.isnan(values), predicted, values)[window.within(outer)]

    return Predicted(mi.derived(compute), np.array([variance for _, _, variance in fits]))


def _regression(wanted: Array, given: Array, guessed: bool) -> tuple[Array, float, float]:
    """The slopes, the level and the variance that is left, which is NaN without a clear part."""
    usual = np.eye(len(given))[0] * guessed
    known = ~np.isnan(wanted + given.sum(axis=0))
    wanted, given, everywhere = wanted[known], given[:, known], given
    if len(wanted) < 2:
        return usual, 0.0 if guessed else np.nan, np.nan
    centred = given - given.mean(axis=1, keepdims=True)
    rest = wanted - wanted.mean() - usual @ centred
    gram = centred @ centred.T
    # The prior counts for the share of the variance that the usual weights leave.
    left = min(rest.var() / (wanted.var() + 1e-30), 1) if guessed else 0.1
    # A predictor may be flat where the day is clear, and vary in its gaps. A guess has the units
    # of what it guesses, so its slope is held near the usual one even then.
    spread = np.nanmean((everywhere - given.mean(axis=1, keepdims=True)) ** 2, axis=1)
    spread = np.maximum(np.maximum(spread, centred.var(axis=1)), usual * wanted.var())
    ridge = np.diag(spread * left * PRIOR_PIXELS + 1e-30)
    slopes = usual + np.linalg.lstsq(gram + ridge, centred @ rest, rcond=None)[0]
    rest = wanted - slopes @ given
    return slopes, float(rest.mean()), float(rest.var() * (1 + PRIOR_PIXELS / len(wanted)))


def gaps_filled(
    work: Workspace,
    clear: Fused | None,
    filled: Fused,
    mi: Image,
    predicted: Predicted,
    fine: Image,
    own_day: bool = False,
) -> Fused:
    """The `clear` result where it has data, then the `filled` one, then the coarse image alone.

    `mi` is as measured, and `fine` is the fine image before its own gaps were filled. On its
    `own_day` it is the result, so there the MI's gaps do not count.
    """
    grid = filled.image.grid
    first, second = (own and own.image.remembered() for own in (clear, filled))
    smooth = Image(grid, filled.image.bands, spread(predicted.image, grid, interpolation.cubic))
    alone = under_gaps_of(smooth, predicted.image)
    fine, measured = fine.placed_on(grid), replicated(mi, grid)
    patches = sample_arrays(predicted.image, SAMPLE_SIDE, SAMPLE_PIXELS, work.map)
    unseen = UNSEEN_DETAIL * mean_square(detail_of(patches)) if patches else np.zeros(mi.count)
    unseen, guessed = (
        np.nan_to_num(own).astype(np.float32)[:, None, None] for own in (unseen, predicted.variance)
    )
    layers = [own for own in (first, second) if own]

    def values(window: Window) -> Array:
        return first_known([*layers, alone], window)

    def guessed_at(window: Window) -> Array:
        gaps = np.isnan(measured.read(window))
        return gaps & _lacks(fine, window) if own_day else gaps

    def errors(window: Window) -> Array:
        own = [fused.errors for fused in (clear, filled) if fused and fused.errors]
        variance = first_known(own, window) ** 2
        variance = np.where(
            np.isnan(variance), unseen, variance + STAND_IN * unseen * _lacks(fine, window)
        )
        variance += guessed * guessed_at(window)
        return np.where(np.isnan(image.read(window)), np.float32("nan"), np.sqrt(variance))

    def origins(window: Window) -> Array:
        codes = np.where(_lacks(fine, window), Origin.FINE_PREDICTED, Origin.FUSED).astype(
            np.float32
        )
        codes[np.isnan(first_known(layers, window)).any(axis=0, keepdims=True)] = (
            Origin.COARSE_ALONE
        )
        codes[guessed_at(window).any(axis=0, keepdims=True)] = Origin.COARSE_PREDICTED
        codes[np.isnan(image.read(window)).all(axis=0, keepdims=True)] = np.nan
        return codes

    image = filled.image.derived(values).remembered()
    return replace(
        clear or filled,
        image=image,
        errors=filled.errors and filled.errors.derived(errors),
        sources=image.derived(origins, [Band("source")]),
        pixel_bytes=filled.pixel_bytes + 24 * mi.count,
    )


def _lacks(image: Image, window: Window) -> Array:
    return np.isnan(image.read(window)).any(axis=0, keepdims=True)


def first_known(images: Sequence[Image], window: Window) -> Array:
    """Each value from the first image that has it."""
    values = images[0].read(window)
    for image in images[1:]:
        if (gaps := np.isnan(values)).any():
            values = np.where(gaps, image.read(window), values)
    return values
