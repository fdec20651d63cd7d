"""Beside the stages: where the MI departs from what the CI explains."""

from __future__ import annotations

import numpy as np

from ...core.adaptive.departure import NEAR_SIGMA, fit_expectation
from ...core.filters import reach
from ...core.gaps import with_gaps_of
from ...core.regions import Regions
from ...core.window import Array, Window
from ...image.band import Band
from ...image.grid import ratio_of, slanted
from ...image.image import Image, interleaved
from ...image.regrid import linear_from, spread
from ..records import Contributions
from ..samples import placed_patches
from ..workspace import Workspace

PATCH_SIDE = 24
SAMPLE_PIXELS = 36 * PATCH_SIDE**2


def anomaly_scores(work: Workspace, contributions: Contributions, mi: Image, fused: Image) -> Image:
    """For each MI band, the departure in standard errors, on the fused image's grid and gaps."""
    places = [group.bands or list(range(mi.count)) for group in contributions.record.groups]
    parts = [
        _scores(work, part, mi.select(bands)) for part, bands in zip(contributions.shares, places)
    ]
    scores = interleaved(parts, places)
    if slanted(fused.grid, mi.grid):
        scores = work.kept(scores, ratio_of(fused.grid, mi.grid), 0.4)
    enlarge = spread(scores, fused.grid, linear_from(contributions.psf.shift))

    def compute(window: Window) -> Array:
        model = fused.read(window)
        if np.isnan(model).all():
            return model
        return with_gaps_of(enlarge(window), model)

    return fused.derived(compute, [Band(f"{band.name} (anomaly)") for band in mi.bands])


def _scores(work: Workspace, contributions: Image, mi: Image) -> Image:
    patches = placed_patches(work, contributions, mi, SAMPLE_PIXELS, PATCH_SIDE)
    if not patches:
        return mi
    expectation = fit_expectation(patches, Regions.over(mi.grid.window))

    def compute(window: Window) -> Array:
        outer = window.grown(reach(NEAR_SIGMA)).clipped(mi.grid.window)
        scores = expectation.scores(contributions.read(outer), mi.read(outer), outer)
        return scores[window.within(outer)].astype(np.float32)

    return mi.derived(compute)
