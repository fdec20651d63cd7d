"""Stage 4 for the adaptive method: the standard error."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ...core.adaptive import sharpness
from ...core.filters import blur, reach
from ...core.gaps import with_gaps_of
from ...core.spectral.spectra import mix
from ...core.window import Array, Window
from ...image.grid import ratio_of
from ...image.image import Image
from ...image.regrid import linear_from, spread
from ..records import Blend

# Shares of the misfit and of the added detail that stay as error. Set so that two standard
# errors cover about 95 % of true errors across thermal, reflective and hyperspectral pairs.
MISFIT_ERROR = 0.7
DETAIL_ERROR = 0.7
POOLING = 0.4  # a local misfit rests on few pixels, so it is drawn toward the scene's
DETAIL_SIGMA = 1.0
NEGLIGIBLE_SLIP = 0.05  # CI pixels


def blended_errors(detail: Image, misfit: Image, blend: Blend) -> Callable[[Window], Array]:
    """Adds the variances of what is unresolved, of the detail and its place, and of the noise."""
    ratio = ratio_of(detail.grid, misfit.grid)
    squares, explained = np.array(blend.loadings) ** 2, np.array(blend.explained)
    scene = np.array(blend.scene_share or [1.0] * len(squares))[:, None]
    unresolved = MISFIT_ERROR * sharpness.unresolved_share(blend.sensor, ratio) * scene
    typical, noise = (np.array(v, np.float32)[:, None, None] for v in (blend.misfit, blend.noise))
    misfit_variance = misfit.mapped(lambda own: own ** (2 - 2 * POOLING) * typical ** (2 * POOLING))
    explained = explained / (explained + (1 - explained) * scene)
    doubt = DETAIL_ERROR * squares * (1 - explained) / np.maximum(explained, 0.2) ** 2
    local_variance = spread(misfit_variance, detail.grid, linear_from(blend.sensor.shift))

    def errors(window: Window) -> Array:
        outer = window.grown(reach(DETAIL_SIGMA) + 1)
        added, inner = detail.read(outer), window.within(outer)
        filled = np.nan_to_num(added)
        variance = local_variance(window)
        variance *= unresolved.astype(np.float32)[..., None]
        variance += mix(doubt, with_gaps_of(blur(filled**2, DETAIL_SIGMA), added)[inner]) + noise**2
        if blend.slip > NEGLIGIBLE_SLIP:
            down, across = np.gradient(filled, axis=(1, 2))
            variance += mix(blend.slip**2 * squares, blur(down**2 + across**2, DETAIL_SIGMA)[inner])
        return np.sqrt(variance)

    return errors
