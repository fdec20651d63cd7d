"""An index of an image's bands."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core.spectral.indices import INDICES
from ...image.band import Band
from ...image.image import Image
from ...image.sample import flattened, sample_arrays

BRIGHTEST = 2.0  # reflectance; more is in per cent, or in ten-thousandths


def derived(index: str, image: Image, places: Sequence[int]) -> Image:
    """The index of an image whose bands at `places` are those that it needs."""
    bands, formula, scale = image.select(places), INDICES[index], np.float32(1)
    if not formula.is_ratio and (patches := sample_arrays(bands, 32, 4 * 32**2)):
        level = float(np.nanmedian(flattened(patches)[0]))
        scale = np.float32(1 if level < BRIGHTEST else 1e-2 if level < 100 * BRIGHTEST else 1e-4)
    return bands.mapped(lambda values: formula(values * scale)[None], [Band(index.upper())])
