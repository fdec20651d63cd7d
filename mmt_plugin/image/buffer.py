"""A buffer round clouds."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from ..core.window import Array, Window
from .image import Image

LONGEST_REACH = 1000  # pixels


def buffered(hidden: Image, cloud: Image, distance: float, pixel: Sequence[float]) -> Image:
    """1 where `hidden` is above 0, and within `distance` of where `cloud` is, in whole pixels.

    `pixel` is their height and width, in the same unit.
    """
    reach = np.ceil(distance / np.array(pixel) - 1e-3).clip(1, LONGEST_REACH)

    def compute(window: Window) -> Array:
        outer = window.grown(int(reach.max())).clipped(hidden.grid.window)
        clear, found = ~(cloud.read(outer)[0] > 0), hidden.read(window) > 0
        if not clear.all():
            distances = ndimage.distance_transform_edt(clear, 1 / reach)
            found |= distances[window.within(outer)[1:]] < 1 + 1e-6
        return found.astype(np.float32)

    return hidden.derived(compute)
