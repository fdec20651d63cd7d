"""Stage 3 for the adaptive method."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...core.adaptive import sharpness
from ...core.adaptive.fit import fit_adaptive
from ...core.adaptive.model import AdaptiveModel
from ...core.gaps import with_gaps_of
from ...core.nesting import Nesting
from ...core.window import Array, Window
from ...feedback import Feedback
from ...i18n import tr
from ...image.band import Band
from ...image.grid import nesting_of
from ...image.image import Image
from ...image.scope import checkpoint
from ..records import Blend, ContributionsRecord, PsfFit, Solution, laid_out
from ..samples import coarse_patches, no_data_error
from ..settings import UnmixSettings
from ..workspace import Workspace
from .measured import Measured


def unmix_by_steps(
    work: Workspace,
    contributions: Image,
    measured: Measured,
    made: ContributionsRecord,
    fit: PsfFit,
    settings: UnmixSettings,
) -> tuple[Image, Solution]:
    """Fit the scene-wide signals now, and step toward each window's own as the image is read.

    The image has F signals for each of the MI's Q components that get detail; Q baselines; the B
    bands less their noise; and their B local misfits.
    """
    mi, names, roughness = measured.image, made.classes.names, made.classes.roughness

    def split(shares: Array) -> tuple[Array, Array]:
        known = len(shares) > len(names)
        return shares[: len(names)], np.nan_to_num(shares[-1]) if known else np.ones_like(shares[0])

    patches = [
        (*split(shares), values) for shares, values in coarse_patches(work, contributions, mi)
    ]
    if not patches:
        raise no_data_error(mi.name)
    model = fit_adaptive(
        patches, np.array(roughness) if roughness else None, settings.window, settings.alpha
    )
    model = replace(model, noise=np.where(np.isnan(measured.noise), model.noise, measured.noise))
    if settings.gain is not None:
        model = replace(model, gains=np.full_like(model.gains, settings.gain))
    blend = _blend(model, fit, nesting_of(made.fine, mi.grid), made.interpolated, settings)
    _report(work.feedback, model, blend, mi.name, settings)
    if settings.balance != "auto":
        model = replace(model, noise=np.zeros_like(model.noise), doubt=0.0)

    def compute(window: Window) -> Array:
        outer = window.grown(model.halo).clipped(mi.grid.window)
        shares = contributions.read(outer)
        values = with_gaps_of(mi.read(outer), shares[0])
        return model.unmix(*split(shares), values, checkpoint)[window.within(outer)]

    components = [f"component {index + 1}" for index in model.active]
    bands, layout = laid_out(
        {
            "signals": [Band(f"{name}: MI {own}") for own in components for name in names],
            "baselines": [Band(f"baseline: MI {own}") for own in components],
            "measured": mi.bands,
            "misfit": [Band(f"misfit: {band.name}", band.unit) for band in mi.bands],
        }
    )
    return mi.derived(compute, bands), Solution(layout, model.window, model.alpha, blend)


def _blend(
    model: AdaptiveModel, fit: PsfFit, nesting: Nesting, interpolated: bool, settings: UnmixSettings
) -> Blend:
    seen, unexplained, active = fit.psf, fit.unexplained, model.active
    blur = sharpness.detail_blur(seen, nesting.ratio, unexplained)
    weak = sharpness.WEAK_COMPONENT_BLUR * np.maximum(1 - model.explained[active] - unexplained, 0)
    smoothing = np.hypot(blur, weak)
    if settings.smoothing is not None:
        blur = min(settings.smoothing, seen.spread * nesting.ratio / 2)
        smoothing = np.full_like(weak, settings.smoothing)
    sensor = seen
    if fit.fitted_width:
        sensor = sharpness.sensor_psf(seen, nesting.ratio, blur, unexplained)
    if fit.fitted_shift:
        sensor = replace(sensor, shift=sharpness.applied_shift(seen.shift, nesting))
    return Blend(
        sensor,
        smoothing.tolist(),
        model.spectra.loadings[:, active].tolist(),
        model.explained[active].tolist(),
        model.noise.tolist(),
        model.misfit.tolist(),
        sharpness.nugget(unexplained, interpolated),
        model.gains[active].tolist(),
    )


def _report(
    feedback: Feedback, model: AdaptiveModel, blend: Blend, name: str, settings: UnmixSettings
) -> None:
    if not model.gains.any() and settings.gain is None:
        feedback.warn(
            tr(
                "The fine image explains none of the detail in “{layer}”, so the result is a "
                "smooth interpolation. Check that the images show the same place and are aligned."
            ).format(layer=name)
        )
        return
    noise = model.noise[model.noise > 0]
    feedback.info(
        tr(
            "The fine image explains {share:.0%} of the coarse image's leading detail. Noise: "
            "{noise:.3g}. Smoothing: {smoothing:.2f} fine pixels. Gain: {gain:.2f}."
        ).format(
            share=model.explained[0],
            noise=math.sqrt((noise**2).mean()) if len(noise) else 0,
            smoothing=blend.smoothing[0],
            gain=model.gains[0],
        )
    )
