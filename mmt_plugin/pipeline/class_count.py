"""How many classes a large pair needs. The default solver's time grows with them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..core.adaptive.fit import CoarsePatch, held_out_errors
from ..core.constants import SAFE_SIGMA
from ..core.psf.model import Psf
from ..i18n import tr
from ..image.regrid import degraded
from .classify import classify, fine_survey
from .pair import Pair
from .records import Classes
from .samples import placed_patches
from .settings import USUAL_CLASSES, ClassifySettings
from .workspace import Workspace

# The held-out RMSE that each number may have, over the usual one's. Coarse pixels hide much of
# what four classes lose on the fine ones.
FEWER = {4: 1.005, 8: 1.025}
LARGE = 4e6  # CI pixels; on fewer, choosing takes longer than it saves
PATCH_SIDE, SAMPLE_PIXELS, MOST_FINE_PIXELS = 24, 12 * 24**2, 4e5


def classify_for(pair: Pair, settings: ClassifySettings, work: Workspace) -> Classes:
    """Stage 1. Unless their number is stated, the features of a large pair get the fewest classes
    that predict held-out blocks of the MI about as well as the usual number does.
    """
    is_open = not (settings.classes or settings.model or settings.training)
    pixels = int(min(SAMPLE_PIXELS, MOST_FINE_PIXELS / pair.ratio**2))
    worthwhile = pair.ci.grid.window.size > LARGE and pixels > 2 * PATCH_SIDE**2
    if not (is_open and settings.type == "features" and worthwhile):
        return classify(pair.ci, settings, work)
    surveyed = fine_survey(work, pair.ci, settings)
    usual = classify(pair.ci, settings, work, surveyed)
    if usual.record.mostly_uniform or not (best := _error(work, usual, pair, pixels)):
        return usual
    for count, tolerated in FEWER.items():
        classes = classify(pair.ci, replace(settings, classes=count), work.quietly(), surveyed)
        if _error(work, classes, pair, pixels) < tolerated * best:
            message = tr(
                "{count} classes predict this pair about as well as {usual}, and are used."
            )
            work.feedback.info(message.format(count=count, usual=USUAL_CLASSES))
            return classes
    return usual


def _error(work: Workspace, classes: Classes, pair: Pair, pixels: int) -> float:
    seen = degraded(classes.image, pair.mi.grid, Psf("gaussian", SAFE_SIGMA), shared_gaps=True)
    patches = [
        CoarsePatch.of(*own) for own in placed_patches(work, seen, pair.mi, pixels, PATCH_SIDE)
    ]
    return float(np.sqrt(held_out_errors(patches, classes.record.spans).sum())) if patches else 0.0
