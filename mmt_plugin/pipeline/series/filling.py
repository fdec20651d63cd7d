"""Cloud in one fine date, filled from the others."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core.gaps import with_whole_pixels
from ...core.robust import within_bulk
from ...core.spectral.spectra import mix
from ...core.window import Array, Window
from ...image.image import Image, stacked
from ...image.sample import complete_pixels, sample_arrays
from ..workspace import Workspace

SAMPLE_SIDE, SAMPLE_PIXELS = 32, 16 * 32**2


def filled(work: Workspace, image: Image, others: Sequence[Image]) -> Image:
    """Each gap takes the first of `others` that has data, mapped to this date by regression."""
    stand_ins = [_mapped_to(work, image, other) for other in others]

    def compute(window: Window) -> Array:
        values = image.read(window)
        for stand_in in stand_ins:
            gaps = np.isnan(values)
            if not gaps.any():
                break
            values = np.where(gaps, stand_in.read(window), values)
        return values

    return image.derived(compute)


def _mapped_to(work: Workspace, image: Image, other: Image) -> Image:
    both = stacked([image, other]).mapped(with_whole_pixels)
    patches = sample_arrays(both, SAMPLE_SIDE, SAMPLE_PIXELS, work.map)
    pixels = complete_pixels(patches, SAMPLE_PIXELS) if patches else np.empty((0, 0))
    if pixels.shape[1] < 20 * image.count or any(band.codes for band in image.bands):
        return other
    pixels = pixels[:, within_bulk(pixels)]
    (wanted, given), means = np.split(pixels, 2), np.split(pixels.mean(axis=1)[:, None], 2)
    slopes = np.linalg.lstsq((given - means[1]).T, (wanted - means[0]).T, rcond=1e-4)[0].T
    level, centre = (mean.astype(np.float32)[..., None] for mean in means)
    return other.mapped(lambda values: level + mix(slopes, values - centre))
