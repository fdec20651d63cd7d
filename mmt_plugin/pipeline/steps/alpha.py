"""Stage 3: choose the published methods' alpha from the data.

Generalised cross-validation within a window chooses one near 0, since it scores the wrong thing.
Coarse pixels are predicted best by the full contrast between classes. Fine pixels are not: most
lie near their class's edge, and keep only a part of that contrast. Besides, it takes residuals to
be independent, but the variation inside a class is smooth and neighbouring PSFs overlap.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.gaps import with_gaps_of
from ...core.unmixing import windows
from ...core.unmixing.variant import Unmixer
from ...core.window import Array, Window
from ...image.sample import sample_patches, valid_count
from ...image.scope import checkpoint
from ..settings import UnmixSettings
from ..workspace import Workspace
from .measured import Problem
from .unmix_adaptive import unmix_by_steps

ALPHAS = (0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1.0, 1.5, 2.0, 3.0, 5.0, 10.0)
PATCH_SIDE, SAMPLE_PIXELS = 24, 6 * 24**2
MOST_BANDS = 8
# Of a class's contrast with its MI pixel, the share that its fine pixels show. Chosen on the nine
# cases; benchmarks/stages.py reports it on others.
KEPT_CONTRAST = 0.65
CLEAR_GAIN = 0.03  # in distance; for less, the given alpha stands


def best_alpha(work: Workspace, problem: Problem, unmixer: Unmixer) -> float:
    """The alpha whose result lies nearest to that of the default solver, on the fine grid.

    That solver is cross-validated on blocks of pixels across the scene, and so stands in for the
    truth. The distance is the sum over classes of c(k) (S(k) - reference(k))^2, and each band
    counts alike. The problem's contributions must be those of classes alone.
    """
    count, rim = problem.measured.image.count, unmixer.window // 2
    bands = np.unique(np.linspace(0, count - 1, MOST_BANDS).round()).astype(int)
    measured, classes = problem.measured.select(bands.tolist()), problem.made.classes.count
    usual = replace(problem, measured=measured, settings=UnmixSettings(with_class_signals=True))
    reference = unmix_by_steps(work.for_samples(), usual)[0]
    unmixer = unmixer.part(np.arange(classes), bands)
    alphas = (unmixer.alpha, *ALPHAS)

    def distances(window: Window) -> tuple[int, Array | None]:
        outer = window.grown(rim)
        shares = problem.contributions.read(outer)[:classes]
        values = with_gaps_of(measured.image.read(outer), shares[0])
        if not (valid := valid_count(values[window.within(outer)])):
            return 0, None
        best = reference.read(window)[: classes * len(bands)].reshape(classes, -1, *window.shape)
        weights = shares[window.within(outer)][:, None]
        mean = (weights * best).sum(axis=0)
        best = mean + KEPT_CONTRAST * (best - mean)
        trials = (
            windows.unmix(shares, values, replace(unmixer, alpha=alpha), checkpoint=checkpoint)
            for alpha in alphas
        )
        sums = [np.nansum(weights * (own - best) ** 2, (0, 2, 3), float) for own in trials]
        return valid, np.array(sums)

    area = measured.image.grid.window
    found = np.sum(sample_patches(area, PATCH_SIDE, SAMPLE_PIXELS, distances, work.map), axis=0)
    if not found.ndim or not found.min(axis=0).any():
        return unmixer.alpha
    scores = np.log(found[:, found.min(axis=0) > 0]).mean(axis=1) / 2
    scores[0] -= CLEAR_GAIN
    return alphas[int(scores.argmin())]
