"""SFIM and SSCN (Yokoya et al. 2013, equations 5 and 7): each MI band times a ratio image."""

from __future__ import annotations

from typing import cast

import numpy as np

from ...core.gaps import with_gaps_of
from ...core.psf.model import Psf
from ...core.spectral.spectra import mix
from ...core.window import Array, Window
from ...i18n import tr
from ...image.image import Image
from ...image.regrid import degraded, enlarged, replicated
from ...image.sample import flattened, mean_square
from ..methods import Modulation
from ..pair import Pair, on_shown_ground, shown_share
from ..samples import survey
from ..settings import FusionSettings
from ..workspace import Workspace
from .response import Response

LEAST_CORRELATION = 0.5
# A ratio to a denominator near 0, as over clear water, is noise. It is held above this share of
# its band's typical value.
LEAST_DENOMINATOR = 0.04


def partners(response: Response, borrow: bool) -> Array:
    """For each MI band, the CI band that sharpens it, or -1 for none."""
    matrix = response.matrix
    own = (matrix / np.maximum(matrix.max(axis=1, keepdims=True), 1e-300)).argmax(axis=0)
    correlations = np.where(matrix.any(axis=1)[:, None], response.correlations, 0)
    borrowed = np.where(
        borrow & (correlations.max(axis=0) > LEAST_CORRELATION), correlations.argmax(axis=0), -1
    )
    return np.where(matrix.any(axis=0), own, borrowed)


def modulated(
    work: Workspace, pair: Pair, psf: Psf, response: Response, settings: FusionSettings
) -> tuple[Image, str]:
    """The result, and what became of the MI bands that no CI band covers."""
    spectral = cast(Modulation, settings.method.solver).simulated
    partner = partners(response, settings.spectral.uncovered == "sharpen")
    ci, matrix = pair.ci.remembered(), response.matrix
    # With a box, whole pixels keep SFIM's promise that it averages back to the MI.
    enlarge = replicated if psf.shape == "box" and not psf.sigma else enlarged
    mi, seen = (pair.mi, None) if spectral else _on_the_same_ground(ci, pair.mi, psf, response)
    coarse, smooth = enlarge(mi, ci.grid), seen and enlarge(seen, ci.grid)
    used = np.flatnonzero(matrix.any(axis=0))
    inverse = np.linalg.pinv(matrix[:, used], 1e-6)
    level = np.sqrt(mean_square(flattened(survey(work, ci))))[:, None, None]
    floor = np.maximum(LEAST_DENOMINATOR * level, 1e-30).astype(np.float32)

    def compute(window: Window) -> Array:
        result = np.array(coarse.read(window))
        below = smooth.read(window) if smooth else mix(matrix[:, used], result[used])
        sharp = ci.read(window)
        unchanged = with_gaps_of(np.ones_like(sharp), sharp)
        ratios = unchanged + np.nan_to_num((sharp - below) / np.maximum(below, floor))
        for band, own in zip(result, partner):
            band *= ratios[own] if own >= 0 else unchanged[0]
        if spectral:
            # Equation 7 gives back the CI only if its bands share no MI band. This makes up the
            # rest.
            result[used] += mix(inverse, np.nan_to_num(sharp - mix(matrix[:, used], result[used])))
        return result

    fate = tr(
        "{count} of them borrow the detail of the fine band most like them; the rest are only "
        "resampled."
    ).format(count=(partner[response.uncovered] >= 0).sum())
    return Image(ci.grid, pair.mi.bands, compute), fate


def _on_the_same_ground(ci: Image, mi: Image, psf: Psf, response: Response) -> tuple[Image, Image]:
    """The MI and the PSF-degraded CI. Their ratio holds beside a gap only if both have it."""
    both = degraded(ci, mi.grid, psf, shared_gaps=True, whole=True).remembered()
    present = mi.select([int(response.usable.argmax())])
    seen = both.select(range(ci.count)).masked(lambda window: np.isnan(present.read(window)))
    coverage = shown_share(ci, mi.grid, psf).remembered()
    return on_shown_ground(mi, coverage), on_shown_ground(seen, coverage)
