"""Keep scene-wide fits to the ground that has something to teach, such as an island in a sea."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable

import numpy as np
from scipy.ndimage import maximum_filter

from ...core.adaptive import uniform
from ...core.window import Array, Window
from ...image.image import Image
from ...image.sample import flattened, sample_arrays, valid_count
from ..samples import SURVEY_PIXELS, SURVEY_SIDE, placed_patches
from ..workspace import Workspace

WIDER = 8  # times the usual sample, where that may have missed the land
FEWEST_FINE, STRIP = 5000, 4  # CI pixels
COARSE_SIDE, COARSE_PIXELS = 16, 256 * 16**2
# Unless the MI's local variance is under this share of that elsewhere, the ground is not uniform.
CONFIRMED = 0.2
# MI pixels. A coast's contrast would outweigh the land's, so it is left out if enough remains.
COAST, FEWEST = 8, 600


def varied_fine(work: Workspace, ci: Image, patches: Sequence[Array]) -> list[Array]:
    """A survey that is half varied ground, if `patches` show that most of the CI is so."""
    if len(patches) > 1 and uniform.is_mostly_noise(patches):
        patches = sample_arrays(ci, SURVEY_SIDE // 2, WIDER * SURVEY_PIXELS // 4, work.map, 1)
    limits = uniform.uniform_limits(flattened([uniform.local_variance(own) for own in patches]))
    if limits is None:
        return []
    varied = ci.masked(_uniform(ci, uniform.local_variance, limits))
    total = sum(map(valid_count, patches))
    found = sample_arrays(varied, SURVEY_SIDE, total // 2, work.map)
    count = sum(map(valid_count, found))
    if count < FEWEST_FINE:
        return []
    # The varied ground may be only glint or cloud, so as much of the rest goes with it.
    step = max(round(total / count), 1)
    return [*found, *(_every_nth_strip(patch, step, place) for place, patch in enumerate(patches))]


def _every_nth_strip(patch: Array, step: int, first: int) -> Array:
    kept = (np.arange(patch.shape[1]) // STRIP + first) % step == 0
    return np.where(kept[:, None], patch, np.nan)


def varied_coarse(work: Workspace, contributions: Image, mi: Image) -> Image:
    """The MI with gaps on uniform ground, if that is most of it and both images show it so."""
    patches = placed_patches(work, contributions, mi, COARSE_PIXELS, COARSE_SIDE)
    if not patches:
        return mi
    fine = flattened([_total_variance(shares) for shares, _, _ in patches])
    coarse = flattened([_total_variance(values) for _, values, _ in patches])[0]
    limits = uniform.uniform_limits(fine)
    if limits is None:
        return mi
    flat = uniform.is_uniform(fine, limits)
    low, high = (np.nanmedian(coarse[where & ~np.isnan(fine[0])]) for where in (flat, ~flat))
    for margin in (COAST, 0) if low < CONFIRMED * high else ():
        varied = mi.masked(_uniform(contributions, _total_variance, limits, margin))
        if sum(map(valid_count, sample_arrays(varied, COARSE_SIDE, FEWEST, work.map))) > FEWEST / 2:
            return varied
    return mi


def _total_variance(values: Array) -> Array:
    variances = uniform.local_variance(values)
    return np.where(np.isnan(variances).all(axis=0), np.nan, np.nansum(variances, axis=0))[None]


def _uniform(
    image: Image, variance_of: Callable[[Array], Array], limits: Array, margin: int = 0
) -> Callable[[Window], Array]:
    def where(window: Window) -> Array:
        outer = window.grown(uniform.HALO + margin).clipped(image.grid.window).joined(window)
        variances = variance_of(image.read(outer))
        flat = uniform.is_uniform(variances, limits) & ~np.isnan(variances[0])
        return maximum_filter(flat, 2 * margin + 1)[window.within(outer)]

    return where
