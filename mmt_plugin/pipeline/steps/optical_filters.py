"""Stage 3: whether a pair is one that the optical filters were trained for, and its filters."""

from __future__ import annotations

import numpy as np

from ...core.adaptive import optical
from ...core.adaptive.model import AdaptiveModel
from ...core.units import could_be_kelvin
from ...image.band import SHORTEST_THERMAL_NM, Band
from .measured import Problem


def optical_filters(problem: Problem, model: AdaptiveModel, ratio: float) -> optical.Filters | None:
    """None for any other pair, whose blur is set by rule."""
    made, fit, settings = problem.made, problem.fit, problem.settings
    bands, classes = problem.measured.image.bands, made.classes
    if (
        not classes.slopes
        or settings.smoothing is not None
        or made.interpolated
        or ratio > optical.LARGEST_RATIO
        or fit.unexplained > optical.MOST_UNEXPLAINED
        or not _is_optical(problem, model)
    ):
        return None
    widths = [band.psf_width for band in bands if band.psf_width]
    nominal = fit.stated_sigma or (float(np.mean(widths)) / 2 if widths else None)
    psfs = [(own.psf, own.unexplained) for own in (fit, *(group.fit for group in made.groups))]
    return optical.predicted_filters(
        optical.statistics(model, psfs, nominal, ratio, classes.slopes)
    )


def _is_optical(problem: Problem, model: AdaptiveModel) -> bool:
    """Bands that do not say what they are count if there are several, and they are not kelvin."""
    bands, related = problem.measured.image.bands, model.spectra.bands
    if problem.settings.mixing == "radiance" or any(map(_is_thermal, bands)):
        return False
    if all(band.place_in_spectrum or "reflect" in band.unit.lower() for band in bands):
        return True
    is_several = len(related) > 1 or len(problem.made.groups) > 1
    return is_several and not could_be_kelvin(model.spectra.mean[related])


def _is_thermal(band: Band) -> bool:
    return bool(band.to_kelvin or band.temperature or (band.wavelength or 0) > SHORTEST_THERMAL_NM)
