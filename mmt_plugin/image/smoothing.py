"""Filter each band of an image with a kernel of its own, across its gaps."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..core.filters import Kernel, correlate, inside_mean
from ..core.gaps import with_gaps_of
from ..core.window import Array, Window
from .image import Image


def filtered(image: Image, kernels: Sequence[Sequence[Kernel]]) -> Image:
    """For each band a kernel down and one across, which sum to 1. All bands share their gaps."""
    margin = max(len(down) for down, _ in kernels) // 2

    def compute(window: Window) -> Array:
        outer = window.grown(margin).clipped(image.grid.window)
        values = image.read(outer)
        gaps = np.isnan(values[0])
        if not gaps.any():
            smooth = [inside_mean(plane, *kernel) for plane, kernel in zip(values, kernels)]
        else:
            known = (~gaps).astype(np.float32)
            smooth = [
                with_gaps_of(
                    correlate(np.where(gaps, 0, plane), *kernel)
                    / np.maximum(correlate(known, *kernel), 0.2),
                    plane,
                )
                for plane, kernel in zip(values, kernels)
            ]
        return np.stack([plane[window.within(outer)] for plane in smooth])

    return image.derived(compute)
