"""The standard error of a predicted date."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.window import Array
from ...image.image import Image
from ...image.sample import detail_of, flattened, mean_square
from ..records import Fused
from ..samples import survey
from ..workspace import Workspace
from .sensors import is_temperature

# Of the variance that fusing the change states. A change is smoother than the scenes that it was
# calibrated on.
FUSED_SHARE = 0.4
# What the coarse image cannot show drifts from the fine date at this pace: a share of the fine
# detail's variance, and a share of the level (or some kelvin) for the sensors' calibration.
DRIFT_DAYS = 40.0
DRIFTING_DETAIL, DRIFTING_LEVEL, DRIFTING_KELVIN = 0.3, 0.08, 1.0
UNCOMPARED = 0.5  # of the variance between sensors that have agreed on no day


def drifting_variance(work: Workspace, fine: Image, ratio: float) -> Array:
    """The (B,) variance that a fine date, in the MI's units, has lost after a long time."""
    patches = survey(work, fine)
    level = np.sqrt(mean_square(flattened(patches)))
    calibration = DRIFTING_KELVIN if is_temperature(fine.bands, level) else DRIFTING_LEVEL * level
    return DRIFTING_DETAIL * mean_square(detail_of(patches, min(ratio / 2, 12))) + calibration**2


def with_drift(
    fused: Fused, share: float, drifting: Array, days: float, steady: Array | float = 0
) -> Fused:
    """With a `share` of its own variance, a `steady` one, and what has drifted in so many days."""
    if not fused.errors:
        return fused
    added = (steady + drifting * days / (days + DRIFT_DAYS)).astype(np.float32)[:, None, None]
    errors = fused.errors.mapped(lambda error: np.sqrt(np.float32(share) * error**2 + added))
    return replace(fused, errors=errors)
