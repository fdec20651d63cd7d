"""Stage 3 for the adaptive method."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.adaptive import blur
from ...core.adaptive.fit import CoarsePatch, Features, explained_by, fit_adaptive
from ...core.adaptive.kriging import nugget
from ...core.adaptive.model import AdaptiveModel
from ...core.adaptive.optical import Filters
from ...core.adaptive.shares import layer_shares
from ...core.components import FOREIGN_DISTANCE
from ...core.constants import SLOPE_INSIDE_CLASSES
from ...core.gaps import with_gaps_of
from ...core.nesting import Nesting
from ...core.regions import Regions
from ...core.window import Array, Window
from ...errors import SettingError
from ...feedback import Feedback
from ...i18n import tr
from ...image.band import Band, listed
from ...image.grid import nesting_of, ratio_of, slanted
from ...image.image import Image
from ...image.sample import flattened
from ...image.scope import checkpoint
from ..cleaning.varied_ground import varied_coarse
from ..ranges import keep_in_ranges, natural_ranges
from ..records import Blend, Family, Solution, laid_out
from ..samples import no_data_error, placed_patches
from ..settings import UnmixSettings
from ..workspace import Workspace
from .class_signals import with_class_signals
from .measured import Problem
from .optical_filters import optical_filters

MOST_LISTED = 16
PATCH_SIDE = 24
SAMPLE_PIXELS = 36 * PATCH_SIDE**2
CARRIED_OVER = 0.6  # of the share that a saved fit explained where it was made
MOST_VALUES = 1_500_000  # of all bands; the fit holds several copies in double precision


def unmix_by_steps(work: Workspace, problem: Problem) -> tuple[Image, Solution]:
    """Fit the scene-wide coefficients now, and step toward each window's own as the image is read.

    The image has F coefficients for each of the MI's Q components that get detail; Q baselines;
    the B bands less their noise; their B local misfits; and their B anomalous parts. If they are
    asked for, the class signals and their errors come before those.
    """
    contributions, made, settings = problem.contributions, problem.made, problem.settings
    mi, names, saved = problem.measured.image, made.classes.names, problem.saved
    if saved and saved.model and saved.blend:
        fitted, blend = saved.model, saved.blend
        _check_saved(work, fitted, problem)
    else:
        fitted, blend = _fitted(work, problem)
    model = fitted
    if settings.balance != "auto":
        model = replace(model, noise=model.noise.stated(np.zeros(mi.count)), doubt=0.0)

    def compute(window: Window) -> Array:
        outer = window.grown(model.halo).clipped(mi.grid.window)
        shares = contributions.read(outer)
        values = with_gaps_of(mi.read(outer), shares[0])
        found = model.unmix(*CoarsePatch.of(shares, values, outer), checkpoint)
        keep_in_ranges(found[slice(*layout["measured"])], values, blend.ranges)
        return found[window.within(outer)]

    components = [f"component {index + 1}" for index in model.active]
    bands, layout = laid_out(
        {
            "coefficients": [Band(f"{name}: MI {own}") for own in components for name in names],
            "baselines": [Band(f"baseline: MI {own}") for own in components],
            "measured": mi.bands,
            "misfit": [Band(f"misfit: {band.name}", band.unit) for band in mi.bands],
            "anomaly": [Band(f"anomaly: {band.name}", band.unit) for band in mi.bands],
        }
    )
    image = mi.derived(compute, bands)
    solution = Solution(layout, model.window, model.alpha, blend, fitted)
    # A component of the CI is no class, and has no signal.
    if settings.with_class_signals and not made.classes.has_components:
        ratio = ratio_of(made.fine, mi.grid)
        return with_class_signals(image, solution, names, ratio, settings.with_class_errors)
    return image, solution


def _check_saved(work: Workspace, model: AdaptiveModel, problem: Problem) -> None:
    """Refuse an MI in other units, and warn where the regression does not carry over."""
    mi = problem.measured.image
    placed = placed_patches(work, problem.contributions, mi, SAMPLE_PIXELS // 4, PATCH_SIDE)
    if not placed:
        raise no_data_error(mi.name)
    pixels = flattened([values for _, values, _ in placed])
    scores = model.spectra.projection(pixels[model.spectra.bands])
    if np.isnan(scores).all():
        lacking = [
            mi.bands[band].name for band in model.spectra.bands if np.isnan(pixels[band]).all()
        ]
        message = tr(
            "The saved fit needs all the coarse bands in a pixel, and “{layer}” lacks some: "
            "{names}. So its coefficients cannot be checked or refined here."
        )
        work.feedback.warn(message.format(layer=mi.name, names=listed(lacking)))
        return
    if np.nanmedian((scores**2).sum(axis=0)) > FOREIGN_DISTANCE**2:
        raise SettingError(
            "FIT",
            tr(
                "the values of “{layer}” are far from those that it was made for; give an image "
                "in the same units, or leave it empty"
            ).format(layer=mi.name),
        )
    patches = [CoarsePatch.of(*own) for own in placed]
    here, there = explained_by(model, patches), model.explained[0]
    if model.gains[0] and here < CARRIED_OVER * there:
        work.feedback.warn(
            tr(
                "The saved fit explains {here:.0%} of the local contrast in “{layer}”, against "
                "{there:.0%} where it was made. Check the bands' order and units and the "
                "alignment; on other ground, leave FIT empty."
            ).format(layer=mi.name, here=max(here, 0), there=there)
        )


def _fitted(work: Workspace, problem: Problem) -> tuple[AdaptiveModel, Blend]:
    contributions, measured, made = problem.contributions, problem.measured, problem.made
    fit, settings = problem.fit, problem.settings
    mi, names, roughness = measured.image, made.classes.names, made.classes.roughness

    varied, pixels = mi, min(SAMPLE_PIXELS, MOST_VALUES // mi.count)
    if made.classes.mostly_uniform:
        varied = varied_coarse(work, contributions.select(range(len(names))), mi)
    placed = placed_patches(work, contributions, varied, pixels, PATCH_SIDE)
    patches = [CoarsePatch.of(*own) for own in placed]
    if not patches:
        raise no_data_error(mi.name)
    # On a slant only the ratio is needed, and a shift is corrected as it is.
    slant = bool(slanted(made.fine, mi.grid))
    nesting = (
        Nesting.aligned(ratio_of(made.fine, mi.grid)) if slant else nesting_of(made.fine, mi.grid)
    )
    families = [np.array(span) for span in made.classes.spans]
    described = Features(families, np.array(roughness) if roughness else None)
    model = fit_adaptive(
        patches,
        described,
        Regions.over(mi.grid.window),
        (fit.psf, nesting.ratio),
        settings.window,
        settings.alpha,
    )
    model = replace(model, noise=model.noise.stated(measured.noise))
    if settings.gain is not None:
        model = replace(model, gains=np.full_like(model.gains, settings.gain))
    filters = None if slant else optical_filters(problem, model, nesting.ratio)
    if filters and settings.gain is None:
        factors = np.ones_like(model.gains)
        factors[model.active] = filters.gains
        model = replace(model, gains=model.gains * factors)
    blend = _blend(model, problem, nesting, slant, filters)
    if made.classes.type == "hard":
        blend = replace(blend, slope=SLOPE_INSIDE_CLASSES)
    if settings.natural_range and settings.mixing != "radiance":
        sampled = [patch.values for patch in patches]
        ranges = natural_ranges(sampled, mi.bands, settings.lower is None, settings.upper is None)
        blend = replace(blend, ranges=ranges)
    _report(work.feedback, model, blend, mi, settings)
    if made.classes.families and model.gains.any():
        _report_layers(work.feedback, model, made.classes.families, families)
    return model, blend


def _blend(
    model: AdaptiveModel, problem: Problem, nesting: Nesting, slant: bool, filters: Filters | None
) -> Blend:
    fit, settings = problem.fit, problem.settings
    seen, unexplained, active = fit.psf, fit.unexplained, model.active
    if filters:
        variance, each = filters.sensor_variance, filters.variances
    else:
        variance = blur.extra_blur(seen, nesting.ratio, unexplained, slant)
        each = np.full(len(active), variance)
    smoothing = np.sign(each) * np.sqrt(np.abs(each))
    if settings.smoothing is not None:
        variance = min(settings.smoothing, seen.spread * nesting.ratio / 2) ** 2
        smoothing = np.full_like(each, settings.smoothing)
    sensor, jitter = (
        seen,
        float(np.median(model.noise.share[model.spectra.bands]) * (1 - model.explained[0])),
    )
    if settings.gain is not None:
        # The MI can be trusted less only as far as the CI's detail stands in for it.
        jitter *= min(settings.gain, 1)
    if fit.fitted_width:
        sensor = blur.sensor_psf(seen, nesting.ratio, variance)
    if fit.fitted_shift and not slant:
        sensor = replace(sensor, shift=blur.applied_shift(seen.shift, nesting))
    return Blend(
        sensor,
        smoothing.tolist(),
        model.spectra.loadings[:, active].tolist(),
        model.explained[active].tolist(),
        model.noise.deviation(model.misfit).tolist(),
        model.misfit.tolist(),
        nugget(unexplained, problem.made.interpolated, jitter),
        model.gains[active].tolist(),
        model.noise.scene_share(model.misfit).tolist(),
        blur.slip(sensor.shift, nesting) if fit.fitted_shift else 0.0,
        tails=filters.tails.tolist() if filters else None,
    )


def _report(
    feedback: Feedback, model: AdaptiveModel, blend: Blend, mi: Image, settings: UnmixSettings
) -> None:
    if not model.gains.any() and settings.gain is None:
        feedback.warn(
            tr(
                "The fine image explains none of the detail in “{layer}”, so the result is a "
                "smooth interpolation. Check that the images show the same place and are aligned."
            ).format(layer=mi.name)
        )
        return
    levels = np.array([level for level in blend.noise if level > 0])
    noise = math.sqrt((levels**2).mean()) if len(levels) else 0
    feedback.info(
        tr(
            "The fine image explains {share:.0%} of the coarse image's local contrast. The coarse "
            "image's noise is about {noise}. {gain:.0%} of the predicted detail is added, "
            "{response} over {smoothing:.2f} fine pixels."
        ).format(
            response=tr("softened") if blend.smoothing[0] >= 0 else tr("sharpened"),
            share=model.explained[0],
            noise=f"{noise:.2g} {mi.bands[0].unit}".strip(),
            smoothing=abs(blend.smoothing[0]),
            gain=model.gains[0],
        )
    )


def _report_layers(
    feedback: Feedback, model: AdaptiveModel, families: Sequence[Family], spans: Sequence[Array]
) -> None:
    shares = layer_shares(model, spans, [np.array(family.mixes) for family in families])
    used, unused = [], []
    for family, span, own in zip(families, spans, shares):
        if span[0] in model.used:
            used += list(zip(own.tolist(), family.layers))
        else:
            unused += family.layers
    ranked = [f"{name} {share:.0%}" for share, name in sorted(used, key=lambda pair: -pair[0])]
    feedback.info(
        tr("Each fine layer's share of the detail: {shares}.").format(
            shares=listed(ranked, MOST_LISTED)
        )
    )
    if unused:
        feedback.info(
            tr("These fine layers add nothing, and get no weight (0%): {names}.").format(
                names=listed(unused, MOST_LISTED)
            )
        )
