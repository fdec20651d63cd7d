"""Stage 4 for the adaptive method: blend the window signals into detail, then balance it."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from itertools import zip_longest
from typing import Callable, cast

import numpy as np

from ...core import interpolation
from ...core.adaptive import blur
from ...core.adaptive.anomalies import SHARPENING_HALO, sharpened
from ...core.banded import Operator
from ...core.nesting import Nesting
from ...core.psf.model import Psf
from ...core.spectral.spectra import mix
from ...core.window import Array, Window
from ...image.band import numbered
from ...image.grid import Grid, nesting_of, slanted
from ...image.image import Image, strip_pixels, summed
from ...image.places import Bilinear, held_round, places_of
from ...image.regrid import degraded, linear_blocks, spread, under_gaps_of
from ...image.slant import BLOCK
from ...image.smoothing import filtered
from ..ranges import within_ranges
from ..records import Blend, Classes, Section, SignalGroup
from ..workspace import Workspace
from .balance import conserving, spread_residual
from .class_signals import changes_to_signals
from .errors_adaptive import blended_errors
from .reconstruct_classes import assigned

# MI pixels round the signals that are read first, to serve the baselines, which are read next.
SIGNAL_MARGIN = 2 * interpolation.KRIGING_RADIUS


def blended_signals(
    work: Workspace, classes: Classes, signals: Image, group: SignalGroup, balance: str
) -> tuple[Image, Image]:
    """The fused bands and their standard errors, on the classes' grid and in the MI's units."""
    signals, blend = signals.remembered(SIGNAL_MARGIN), cast(Blend, group.solution.blend)
    sections = group.sections(signals)
    features = classes.shares().mapped(lambda values: values.astype(np.float32, copy=False))
    fused, errors = _regression_kriged(work, features, sections, group.fit.psf, blend)
    if "signals" in sections:
        changes = changes_to_signals(signals, group.solution).remembered(2)
        fused = summed([fused, assigned(classes, changes, fused.bands, group.fit.psf)])
    measured = under_gaps_of(sections["measured"], sections["misfit"])
    if balance == "exact":
        fused = conserving(work, fused, measured)
    sensor = None if balance == "exact" else blend.sensor
    return within_ranges(fused, measured, blend.ranges, sensor), errors


def _regression_kriged(
    work: Workspace, features: Image, sections: Mapping[Section, Image], seen: Psf, blend: Blend
) -> tuple[Image, Image]:
    """The detail is the F features times their coefficients, interpolated between windows.

    What the MI has beyond that detail, seen through the sensor's PSF, is spread by area-to-point
    kriging. `seen` is the PSF that the contributions were made with.
    """
    measured, anomaly, grid = sections["measured"], sections.get("anomaly"), features.grid
    loadings, sensor = np.array(blend.loadings), blend.sensor
    baselines = spread(sections["baselines"], grid, _kriging(seen, blend.nugget))
    if slanted(grid, measured.grid):
        raw = _blended_on_a_slant(features, sections["coefficients"], baselines, seen)
        detail = work.kept(_smoothed(raw, blend, [0, 0]), 1, 0.6)
    else:
        nesting = nesting_of(grid, measured.grid)
        raw = _blended(features, sections["coefficients"], baselines, nesting.shifted(seen.shift))
        offset = [(a - b) * axis.ratio for a, b, axis in zip(seen.shift, sensor.shift, nesting)]
        detail = _smoothed(raw, blend, offset).remembered()
    degraded_detail = degraded(detail, measured.grid, sensor, shared_gaps=True, whole=True)

    def unbalanced(window: Window) -> Array:
        found = np.nan_to_num(degraded_detail.read(window)[:-1])
        rest = measured.read(window) - mix(loadings, found)
        return rest - anomaly.read(window) if anomaly else rest

    residual = measured.derived(unbalanced)
    background = spread_residual(work, residual, grid, _kriging(sensor, blend.nugget))

    def fused(window: Window) -> Array:
        result = background(window)
        result += mix(loadings, detail.read(window))
        if anomaly:
            _add_anomalies(result, anomaly, grid, sensor, window)
        return result

    errors = blended_errors(detail, sections["misfit"], blend)
    return (
        under_gaps_of(Image(grid, measured.bands, fused), sections["misfit"]),
        under_gaps_of(Image(grid, measured.bands, errors), sections["misfit"]),
    )


def _kriging(psf: Psf, nugget: float) -> Callable[[Nesting, Window], Operator]:
    return partial(interpolation.kriging, psf=psf, nugget=nugget)


def _add_anomalies(result: Array, anomaly: Image, fine: Grid, sensor: Psf, window: Window) -> None:
    for block, near, operator in linear_blocks(
        anomaly, fine, window, sensor.shift, SHARPENING_HALO
    ):
        outer = operator.source.grown(SHARPENING_HALO)
        values = near.read_mirrored(outer)
        for band in np.flatnonzero(values.any(axis=(1, 2))):
            sharp = sharpened(values[band], sensor.spread)[operator.source.within(outer)]
            result[band][block.within(window)] += operator(sharp)


def _blended(
    features: Image, signals: Image, baselines: Callable[[Window], Array], looking: Nesting
) -> Image:
    """Features times interpolated signals, less what the MI's pixels already hold of that."""
    count = signals.count // features.count

    def compute(window: Window) -> Array:
        blend = interpolation.linear(looking, window)
        coarse = signals.read_mirrored(blend.source)
        result = baselines(window)
        for strip in window.strips(strip_pixels(features.count)):
            values = features.read(strip)
            rows = interpolation.linear_along(looking.rows, strip.top, strip.bottom)
            near = coarse[:, rows.start - blend.source.top : rows.stop - blend.source.top]
            for own, plane in zip(np.split(near, count), result[strip.within(window)]):
                np.subtract(rows.down_times(blend.columns.across(own), values), plane, out=plane)
        return result

    return Image(features.grid, numbered("detail", count), compute)


def _blended_on_a_slant(
    features: Image, signals: Image, baselines: Callable[[Window], Array], seen: Psf
) -> Image:
    count = signals.count // features.count

    def compute(window: Window) -> Array:
        result = -baselines(window)
        near = held_round(signals, features.grid, window, 4)
        for block in window.tiles(BLOCK // 2, BLOCK):
            places = places_of(features.grid, signals.grid, block, shift=seen.shift)
            bilinear = Bilinear.of(places, signals.grid.window)
            table = near.read_mirrored(bilinear.source).reshape(count, features.count, -1)
            values = np.ascontiguousarray(features.read(block).transpose(1, 2, 0))
            for own, plane in zip(table, result[block.within(window)]):
                rows = np.ascontiguousarray(own.T)
                plane += bilinear.blend(partial(_weighed, values, rows, bilinear.corner))
        return result

    return Image(features.grid, numbered("detail", count), compute)


def _weighed(features: Array, signals: Array, corner: Array, step: int) -> Array:
    return np.einsum("hwf,hwf->hw", signals[step:].take(corner, axis=0), features)


def _smoothed(detail: Image, blend: Blend, offset: list[float]) -> Image:
    kernels = [
        [blur.smoothing_kernel(sigma, step, tail) for step in offset]
        for sigma, tail in zip_longest(blend.smoothing, blend.tails or ())
    ]
    return filtered(detail, kernels)
