"""Stage 4 for the adaptive method: blend the window signals into detail, then balance it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Callable

import numpy as np

from ...core import interpolation
from ...core.adaptive import sharpness
from ...core.adaptive.anomalies import SHARPENING_HALO, sharpened
from ...core.filters import blur, correlate, reach
from ...core.gaps import with_gaps_of
from ...core.nesting import Nesting
from ...core.psf.model import Psf
from ...core.spectral.spectra import mix
from ...core.window import Array, Window
from ...image.band import numbered
from ...image.grid import nesting_of
from ...image.image import Image, strip_pixels
from ...image.regrid import degraded, under_gaps_of
from ..records import Blend, Section
from ..workspace import Workspace
from .balance import spread_residual

# MI pixels round the signals that are read first, to serve the baselines, which are read next.
SIGNAL_MARGIN = 2 * interpolation.KRIGING_RADIUS
# Shares of the misfit and of the added detail that stay as error. Set so that two standard
# errors cover about 95 % of true errors across thermal, reflective and hyperspectral pairs.
MISFIT_ERROR = 0.7
DETAIL_ERROR = 0.7
POOLING = 0.4  # a local misfit rests on few pixels, so it is drawn toward the scene's
DETAIL_SIGMA = 1.0
NEGLIGIBLE_SLIP = 0.05  # CI pixels


def blended_signals(
    work: Workspace, features: Image, sections: Mapping[Section, Image], seen: Psf, blend: Blend
) -> tuple[Image, Image]:
    """The fused bands and their standard errors, on the features' grid and in the MI's units.

    The detail is the F features times their signals, interpolated between windows. What the MI has
    beyond that detail, seen through the sensor's PSF, is spread by area-to-point kriging. `seen` is
    the PSF that the contributions were made with.
    """
    measured, loadings = sections["measured"], np.array(blend.loadings)
    nesting = nesting_of(features.grid, measured.grid)
    sensor = blend.sensor
    raw = _blended(
        features, sections["signals"], sections["baselines"], nesting, seen, blend.nugget
    )
    offset = [(a - b) * axis.ratio for a, b, axis in zip(seen.shift, sensor.shift, nesting)]
    detail = _smoothed(raw, blend.smoothing, offset).remembered()
    degraded_detail = degraded(detail, measured.grid, sensor, shared_gaps=True, whole=True)

    anomaly = sections.get("anomaly")

    def unbalanced(window: Window) -> Array:
        found = np.nan_to_num(degraded_detail.read(window)[:-1])
        rest = measured.read(window) - mix(loadings, found)
        return rest - anomaly.read(window) if anomaly else rest

    background = spread_residual(
        work,
        measured.derived(unbalanced),
        nesting,
        lambda window: interpolation.kriging(nesting, window, sensor, blend.nugget),
    )

    def fused(window: Window) -> Array:
        result = background(window)
        result += mix(loadings, detail.read(window))
        if anomaly:
            _add_anomalies(result, anomaly, nesting, sensor, window)
        return result

    errors = _errors(detail, sections["misfit"], nesting, blend)
    return (
        under_gaps_of(Image(features.grid, measured.bands, fused), sections["misfit"]),
        under_gaps_of(Image(features.grid, measured.bands, errors), sections["misfit"]),
    )


def _errors(
    detail: Image, misfit: Image, nesting: Nesting, blend: Blend
) -> Callable[[Window], Array]:
    """Adds the variances of what is unresolved, of the detail and its place, and of the noise."""
    squares, explained = np.array(blend.loadings) ** 2, np.array(blend.explained)
    scene = np.array(blend.scene_share or [1.0] * len(squares))[:, None]
    unresolved = MISFIT_ERROR * sharpness.unresolved_share(blend.sensor, nesting.ratio) * scene
    typical, noise = (np.array(v, np.float32)[:, None, None] for v in (blend.misfit, blend.noise))
    misfit_variance = misfit.mapped(lambda own: own ** (2 - 2 * POOLING) * typical ** (2 * POOLING))
    explained = explained / (explained + (1 - explained) * scene)
    doubt = DETAIL_ERROR * squares * (1 - explained) / np.maximum(explained, 0.2) ** 2
    looking = nesting.shifted(blend.sensor.shift)

    def errors(window: Window) -> Array:
        outer = window.grown(reach(DETAIL_SIGMA) + 1)
        added, inner = detail.read(outer), window.within(outer)
        filled = np.nan_to_num(added)
        variance = misfit_variance.interpolate(interpolation.linear(looking, window))
        variance *= unresolved.astype(np.float32)[..., None]
        variance += mix(doubt, with_gaps_of(blur(filled**2, DETAIL_SIGMA), added)[inner]) + noise**2
        if blend.slip > NEGLIGIBLE_SLIP:
            down, across = np.gradient(filled, axis=(1, 2))
            variance += mix(blend.slip**2 * squares, blur(down**2 + across**2, DETAIL_SIGMA)[inner])
        return np.sqrt(variance)

    return errors


def _add_anomalies(
    result: Array, anomaly: Image, nesting: Nesting, sensor: Psf, window: Window
) -> None:
    operator = interpolation.linear(nesting.shifted(sensor.shift), window)
    outer = operator.source.grown(SHARPENING_HALO)
    values = anomaly.read_mirrored(outer)
    for band in np.flatnonzero(values.any(axis=(1, 2))):
        result[band] += operator(
            sharpened(values[band], sensor.spread)[operator.source.within(outer)]
        )


def _blended(
    features: Image, signals: Image, baselines: Image, nesting: Nesting, seen: Psf, nugget: float
) -> Image:
    """Features times interpolated signals, less what the MI's pixels already hold of that."""
    looking = nesting.shifted(seen.shift)

    def compute(window: Window) -> Array:
        blend = interpolation.linear(looking, window)
        coarse = signals.read_mirrored(blend.source)
        result = baselines.interpolate(interpolation.kriging(nesting, window, seen, nugget))
        for strip in window.strips(strip_pixels(features.count)):
            values = features.read(strip)
            rows = interpolation.linear_along(looking.rows, strip.top, strip.bottom)
            near = coarse[:, rows.start - blend.source.top : rows.stop - blend.source.top]
            for own, plane in zip(np.split(near, baselines.count), result[strip.within(window)]):
                blended = rows.down(blend.columns.across(own))
                np.subtract(np.einsum("fhw,fhw->hw", blended, values), plane, out=plane)
        return result

    return Image(features.grid, numbered("detail", baselines.count), compute)


def _smoothed(detail: Image, sigmas: list[float], offset: list[float]) -> Image:
    kernels = [[sharpness.smoothing_kernel(sigma, step) for step in offset] for sigma in sigmas]
    margin = max(len(down) for down, _ in kernels) // 2

    def compute(window: Window) -> Array:
        outer = window.grown(margin)
        values = detail.read(outer)
        gaps = np.isnan(values[0])
        if not gaps.any():
            smooth = [correlate(plane, *kernel) for plane, kernel in zip(values, kernels)]
        else:
            known = (~gaps).astype(np.float32)
            smooth = [
                with_gaps_of(
                    correlate(np.where(gaps, 0, plane), *kernel)
                    / np.maximum(correlate(known, *kernel), 0.2),
                    plane,
                )
                for plane, kernel in zip(values, kernels)
            ]
        return np.stack([plane[window.within(outer)] for plane in smooth])

    return detail.derived(compute)
