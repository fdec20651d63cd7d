"""Stage 3 for the adaptive method."""

from __future__ import annotations

import math
from dataclasses import asdict, replace

import numpy as np

from ...core.adaptive import sharpness
from ...core.adaptive.fit import fit_adaptive
from ...core.adaptive.model import AdaptiveModel
from ...core.nesting import Nesting
from ...core.window import Array, Window
from ...i18n import tr
from ...image.band import Band
from ...image.grid import nesting_of
from ...image.image import Image
from ...image.scope import checkpoint
from ...runtime.run import Run
from ...tools.common.method_options import ALPHA, BALANCE, GAIN, SMOOTHING, WINDOW
from ...tools.stages.stage_file import Record, grid_from, psf_from
from ..samples import coarse_patches, no_data_error


def unmix(
    run: Run, contributions: Image, mi: Image, record: Record, group: Record, noise: Array
) -> tuple[Image, Record]:
    """`noise` is NaN for the bands where it is to be estimated."""
    names, roughness = record["classes"]["names"], record["classes"]["roughness"]

    def split(shares: Array) -> tuple[Array, Array]:
        known = len(shares) > len(names)
        return shares[: len(names)], np.nan_to_num(shares[-1]) if known else np.ones_like(shares[0])

    patches = [
        (*split(shares), values) for shares, values in coarse_patches(run, contributions, mi)
    ]
    if not patches:
        raise no_data_error(mi.name)
    model = fit_adaptive(
        patches, np.array(roughness) if roughness else None, run[WINDOW], run[ALPHA]
    )
    model = replace(model, noise=np.where(np.isnan(noise), model.noise, noise))
    if run[GAIN] is not None:
        model = replace(model, gains=np.full_like(model.gains, run[GAIN]))
    recipe = _recipe(run, model, group, nesting_of(grid_from(record["fine"]), mi.grid))
    recipe["nugget"] = sharpness.nugget(group["unexplained"], record["interpolated"])
    _report(run, model, recipe, mi)
    if run[BALANCE] != "auto":
        model = replace(model, noise=np.zeros_like(model.noise), doubt=0.0)

    def compute(window: Window) -> Array:
        outer = window.grown(model.halo).clipped(mi.grid.window)
        shares = contributions.read(outer)
        values = np.where(np.isnan(shares[0]), np.float32("nan"), mi.read(outer))
        return model.unmix(*split(shares), values, checkpoint)[window.within(outer)]

    components = [f"component {index + 1}" for index in model.active]
    sections = {
        "signals": [Band(f"{name}: MI {component}") for component in components for name in names],
        "baselines": [Band(f"baseline: MI {component}") for component in components],
        "measured": list(mi.bands),
        "misfit": [Band(f"misfit: {band.name}", band.unit) for band in mi.bands],
    }
    bands: list[Band] = []
    recipe["layout"] = {}
    for section, described in sections.items():
        recipe["layout"][section] = [len(bands), len(bands) + len(described)]
        bands += described
    return mi.derived(compute, bands), recipe


def _recipe(run: Run, model: AdaptiveModel, group: Record, nesting: Nesting) -> Record:
    """What reconstruction needs besides the signals."""
    seen, unexplained = psf_from(group["psf"]), group["unexplained"]
    blur = sharpness.detail_blur(seen, nesting.ratio, unexplained)
    weak = sharpness.WEAK_COMPONENT_BLUR * np.maximum(
        1 - model.explained[model.active] - unexplained, 0
    )
    smoothing = np.hypot(blur, weak)
    if run[SMOOTHING] is not None:
        blur, smoothing = (
            min(run[SMOOTHING], seen.spread * nesting.ratio / 2),
            np.full_like(weak, run[SMOOTHING]),
        )
    sensor = (
        sharpness.sensor_psf(seen, nesting.ratio, blur, unexplained)
        if group["fitted_width"]
        else seen
    )
    if group["fitted_shift"]:
        sensor = replace(sensor, shift=sharpness.applied_shift(seen.shift, nesting))
    return {
        "sensor": asdict(sensor),
        "smoothing": smoothing.tolist(),
        "loadings": model.spectra.loadings[:, model.active].tolist(),
        "explained": model.explained[model.active].tolist(),
        "noise": model.noise.tolist(),
        "misfit": model.misfit.tolist(),
        "window": model.window,
        "alpha": model.alpha,
    }


def _report(run: Run, model: AdaptiveModel, recipe: Record, mi: Image) -> None:
    if not model.gains.any() and run[GAIN] is None:
        run.feedback.warn(
            tr(
                "The fine image explains none of the detail in “{layer}”, so the result is a "
                "smooth interpolation. Check that the images show the same place and are aligned."
            ).format(layer=mi.name)
        )
        return
    noise = model.noise[model.noise > 0]
    run.feedback.info(
        tr(
            "The fine image explains {share:.0%} of the coarse image's leading detail. Noise: "
            "{noise:.3g}. Smoothing: {smoothing:.2f} fine pixels. Gain: {gain:.2f}."
        ).format(
            share=model.explained[0],
            noise=math.sqrt((noise**2).mean()) if len(noise) else 0,
            smoothing=recipe["smoothing"][0],
            gain=model.gains[0],
        )
    )
