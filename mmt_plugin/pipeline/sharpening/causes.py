"""Why sharpening does not help, where the fine image is not to blame."""

from __future__ import annotations

import math

import numpy as np

from ...core.constants import LARGEST_SHIFT
from ...core.psf.registration import best_offset
from ...i18n import tr
from ...image.regrid import degraded
from ..samples import placed_patches
from ..workspace import Workspace
from .sharpen import Sharpened

ENLARGED_WIDTH = 1.7  # 2 sigma in its own pixels; sensors have up to about 1.3
SEARCH_SIDE, MOST_FINE_SIDE = 96, 1500  # MI and CI pixels
LEAST_MATCH = 0.15  # share of the MI's leading detail


def other_cause(done: Sharpened, work: Workspace) -> str:
    """A sentence with the remedy, if the MI is out of place or has been enlarged."""
    ci, mi = done.pair.ci, done.pair.mi
    side = int(min(SEARCH_SIDE, max(MOST_FINE_SIDE / done.pair.ratio, 24)))
    seen = degraded(ci.select(range(0, ci.count, ci.count // 8 + 1)), mi.grid)
    if patches := placed_patches(work, seen, mi, side**2, side):
        features, values, _ = max(patches, key=lambda own: np.isfinite(own[1]).sum())
        offset, there, here = best_offset(features, values)
        if math.hypot(*offset) >= LARGEST_SHIFT and there > max(LEAST_MATCH, 3 * here):
            return tr(
                "The coarse image lies about {distance:.0f} of its pixels out of place. Line it "
                "up with mmt:coregister, and sharpen that."
            ).format(distance=math.hypot(*offset))
    width = 2 * done.fits[0].psf.psf.spread
    if done.fits[0].psf.fitted_width and width > ENLARGED_WIDTH:
        return tr(
            "The coarse image is blurred over {width:.1f} of its pixels, so it was probably "
            "enlarged. Give the size that it was measured at as MI_RESOLUTION, such as 100 for "
            "Landsat 8's thermal bands."
        ).format(width=width)
    return ""
