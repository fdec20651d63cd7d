"""Coarse pixels that lie beside a masked cloud, but see it through a wide PSF."""

from __future__ import annotations

import numpy as np

from ...core.filters import local_mean
from ...core.gaps import zero_filled
from ...core.psf.model import Psf
from ...core.window import Array, Window
from ...i18n import tr
from ...image.image import Image
from ...image.regrid import degraded
from ...image.sample import PATIENCE, sample_patches
from ..pair import MASKED_SHARE, Pair
from ..workspace import Workspace

PATCH_SIDE, SAMPLE_PIXELS, FEWEST_PIXELS = 32, 600, 12
UNTOUCHED_SHARE = 0.01
NEIGHBOUR_SIGMA = 1.5  # MI pixels
LEAST_SIGNIFICANCE, LEAST_DEPARTURE = 4, 0.4  # in standard errors, and in standard deviations


def without_cloud_edges(work: Workspace, coarse: Image, pair: Pair, psf: Psf) -> Image:
    """Less the pixels whose PSF reaches the mask, if the MI shows that they saw something there.

    A mask with a margin, or over ordinary ground, costs no further pixel.
    """
    if not (pair.mask and psf.sigma):
        return coarse
    share = degraded(pair.mask, pair.mi.grid, psf)

    def departures(window: Window) -> tuple[int, Array]:
        seen, values = share.read(window)[0], pair.mi.read(window)
        filled, known = zero_filled(np.where(seen < UNTOUCHED_SHARE, values, np.nan))
        near = local_mean(filled, known, NEIGHBOUR_SIGMA)
        edge = (seen > MASKED_SHARE) & ~np.isnan(values).all(axis=0) & near.any(axis=0)
        return int(edge.sum()), (values - near)[:, edge]

    area = pair.mi.grid.window
    found = sample_patches(area, PATCH_SIDE, SAMPLE_PIXELS, departures, work.map, patience=PATIENCE)
    if not (found and any(map(_is_shifted, np.hstack(found)))):
        return coarse
    work.feedback.info(
        tr(
            "The coarse pixels beside the mask see what it hides through the sensor's blur, so "
            "they are left out too."
        )
    )
    return coarse.masked(lambda window: share.read(window) > MASKED_SHARE)


def _is_shifted(departures: Array) -> bool:
    known = departures[~np.isnan(departures)]
    if len(known) < FEWEST_PIXELS:
        return False
    least = max(LEAST_DEPARTURE, LEAST_SIGNIFICANCE / np.sqrt(len(known)))
    return bool(abs(known.mean()) > least * known.std())
