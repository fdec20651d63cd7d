"""Matching patches of the contributions and the MI, for scene-wide fits."""

from __future__ import annotations

import numpy as np

from ..core.window import Array, Window
from ..image.image import Image
from ..image.sample import sample_patches, valid_count
from ..runtime.run import Run

PATCH_SIDE = 32
SAMPLE_PIXELS = 16 * PATCH_SIDE**2


def coarse_patches(
    run: Run, contributions: Image, mi: Image, pixels: int = SAMPLE_PIXELS
) -> list[tuple[Array, Array]]:
    """Empty if the two have no valid pixel in common."""

    def read(window: Window) -> tuple[int, tuple[Array, Array] | None]:
        values = mi.read(window)
        if np.isnan(values).all():
            return 0, None
        shares = contributions.read(window)
        values = np.where(np.isnan(shares[0]), np.float32("nan"), values)
        return valid_count(values), (shares, values)

    return sample_patches(mi.grid.window, PATCH_SIDE, pixels, read, run.map)
