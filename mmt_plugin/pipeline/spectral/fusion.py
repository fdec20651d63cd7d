"""What SFIM, SSCN and CNMF share: the PSF, the response and the CI's calibration."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Callable

import numpy as np

from ...core.psf.model import Psf
from ...i18n import tr
from ...image.image import Image
from ..pair import Pair
from ..records import Fit, Fused
from ..settings import FusionSettings
from ..steps.balance import balanced, clipped
from ..steps.sensor import single_psf
from ..workspace import Workspace
from .response import Response, find_response

HARMFUL_SHIFT = 0.2  # MI pixels
Solve = Callable[[Workspace, Pair, Psf, Response, FusionSettings], tuple[Image, str]]


def fuse_by_response(
    solve: Solve, pair: Pair, settings: FusionSettings, work: Workspace
) -> tuple[Fused, Fit]:
    """The grids must be parallel, and the CI's bands must share their gaps."""
    fit = single_psf(work, pair, settings.psf)
    psf, response = fit.psf, find_response(work, pair, fit.psf, settings.spectral)
    if not settings.psf.shift:
        if math.hypot(*psf.shift) > HARMFUL_SHIFT:
            work.feedback.warn(
                tr("These methods do not correct that shift. Co-register the images first.")
            )
        psf = replace(psf, shift=(0.0, 0.0))
    gain, offset = response.calibration.astype(np.float32)[..., None, None]
    if (gain != 1).any():
        work.feedback.info(
            tr("The fine image is brought to the coarse one's units by a gain and an offset.")
        )
    calibrated = replace(pair, ci=pair.ci.mapped(lambda values: values * gain + offset))
    (image, fate), outside = solve(work, calibrated, psf, response, settings), response.uncovered
    if settings.spectral.uncovered == "nodata":
        image = image.masked(lambda _: outside[:, None, None])
        fate = tr("They are left as no-data.")
    if outside.any():
        work.feedback.info(
            tr("No fine band covers {count} of the coarse bands. {fate}").format(
                count=outside.sum(), fate=fate
            )
        )

    unmix = settings.unmix
    image = clipped(balanced(work, image, pair.mi, psf, unmix.balance), unmix.lower, unmix.upper)
    image = replace(image, bands=[band.resampled() for band in pair.mi.bands])
    copies = 5 if unmix.balance == "auto" else 11
    fused = Fused(image.placed_on(pair.output_grid), None, 4 * copies * image.count + 800)
    parameters = {"calibration": response.calibration.tolist()}
    return fused, Fit(list(range(image.count)), replace(fit, psf=psf), psf, parameters)
