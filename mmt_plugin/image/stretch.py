"""The range in which to show an image's bands."""

from __future__ import annotations

import numpy as np

from .image import Image
from .sample import Mapper, flattened, one_by_one, sample_arrays

SAMPLE_SIDE, SAMPLE_PIXELS = 24, 16 * 24**2


def stretch_of(image: Image, mapper: Mapper = one_by_one) -> list[list[float] | None]:
    """For each band, the range to show it in; None for an empty one."""
    patches = sample_arrays(image, SAMPLE_SIDE, SAMPLE_PIXELS, mapper)
    known = (
        band[~np.isnan(band)]
        for band in (flattened(patches) if patches else np.empty((image.count, 0)))
    )
    return [
        [float(f"{v:.6g}") for v in np.percentile(band, [2, 98])] if len(band) else None
        for band in known
    ]
