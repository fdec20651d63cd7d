"""Stage 4 for the adaptive method: the standard error."""

from __future__ import annotations

from typing import Callable, NamedTuple

import numpy as np

from ...core.adaptive.kriging import unresolved_share
from ...core.constants import DETAIL_ERROR, POOLING, RESIDUAL_ERROR
from ...core.filters import blur, reach
from ...core.gaps import with_gaps_of
from ...core.spectral.spectra import mix
from ...core.window import Array, Window
from ...image.grid import ratio_of
from ...image.image import Image
from ...image.regrid import linear_from, spread
from ..records import Blend

DETAIL_SIGMA = 1.0
NEGLIGIBLE_SLIP = 0.05  # CI pixels


class ErrorModel(NamedTuple):
    """The terms of a fine pixel's variance, for B bands and Q components."""

    unresolved: Array
    """(B, 1, 1) shares of the local misfit's variance that interpolation cannot recover."""
    typical: Array
    noise: Array
    """(B, 1, 1) standard deviations of the scene's misfit, and of the MI's noise."""
    detail: Array
    """(B, Q) variances for each unit of squared detail."""

    @classmethod
    def of(cls, blend: Blend, ratio: float) -> ErrorModel:
        """For a fit at this ratio of pixel sizes."""
        squares, explained = np.array(blend.loadings) ** 2, np.array(blend.explained)
        scene = np.array(blend.scene_share or [1.0] * len(squares))[:, None]
        unresolved = RESIDUAL_ERROR * unresolved_share(blend.sensor, ratio, blend.slope) * scene
        explained = explained / (explained + (1 - explained) * scene)
        planes = (unresolved, blend.misfit, blend.noise)
        unresolved, typical, noise = (np.array(v, np.float32).reshape(-1, 1, 1) for v in planes)
        detail = DETAIL_ERROR * squares * (1 - explained) / np.maximum(explained, 0.2) ** 2
        return cls(unresolved, typical, noise, detail)

    def pooled(self, misfit: Array) -> Array:
        """The variances of (B, h, w) local misfits, drawn toward the scene's."""
        return misfit ** (2 - 2 * POOLING) * self.typical ** (2 * POOLING)

    def variance(self, pooled: Array, squared_detail: Array) -> Array:
        """(B, h, w), from `pooled` misfits and the (Q, h, w) squares of the added detail."""
        return pooled * self.unresolved + mix(self.detail, squared_detail) + self.noise**2


def blended_errors(detail: Image, misfit: Image, blend: Blend) -> Callable[[Window], Array]:
    """Adds the variances of what is unresolved, of the detail and its place, and of the noise."""
    model = ErrorModel.of(blend, ratio_of(detail.grid, misfit.grid))
    squares = np.array(blend.loadings) ** 2
    pooled = spread(misfit.mapped(model.pooled), detail.grid, linear_from(blend.sensor.shift))

    def errors(window: Window) -> Array:
        outer = window.grown(reach(DETAIL_SIGMA) + 1)
        added, inner = detail.read(outer), window.within(outer)
        filled = np.nan_to_num(added)
        squared = with_gaps_of(blur(filled**2, DETAIL_SIGMA), added)[inner]
        variance = model.variance(pooled(window), squared)
        if blend.slip > NEGLIGIBLE_SLIP:
            down, across = np.gradient(filled, axis=(1, 2))
            variance += mix(blend.slip**2 * squares, blur(down**2 + across**2, DETAIL_SIGMA)[inner])
        return np.sqrt(variance)

    return errors
