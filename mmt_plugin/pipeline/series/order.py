"""Whether the data bear out the order of two images' bands."""

from __future__ import annotations

import numpy as np
from scipy.optimize import linear_sum_assignment

from ...core.units import ENOUGH_PIXELS
from ...image.image import Image
from ...image.sample import flattened
from ..workspace import Workspace
from .relation import sampled

MOST_COMPARED = 16
CLEAR_MATCH, CLEAR_GAIN = 0.7, 0.05  # correlations


def better_order(work: Workspace, image: Image, model: Image) -> list[int] | None:
    """The order in which the bands of `image` clearly correlate better with those of `model`."""
    if not 1 < image.count <= MOST_COMPARED:
        return None
    parts = sampled(work, model, image)
    pixels = np.concatenate([flattened(part) for part in parts]) if parts[0] else np.empty((1, 0))
    pixels = pixels[:, ~np.isnan(pixels).any(axis=0)].astype(float)
    if pixels.shape[1] < ENOUGH_PIXELS or not np.ptp(pixels, axis=1).all():
        return None
    alike = np.corrcoef(pixels)[: model.count, model.count :]
    order = linear_sum_assignment(alike, maximize=True)[1]
    moved = np.flatnonzero(order != np.arange(len(order)))
    if not len(moved):
        return None
    given, best = alike[moved, moved].mean(), alike[moved, order[moved]].mean()
    clear = best > max(CLEAR_MATCH, given + CLEAR_GAIN) and 1 - best < (1 - given) / 2
    return order.tolist() if clear else None
