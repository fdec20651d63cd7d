"""Which features can tell the PSF, and which of the MI's bands share one."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..constants import CLEARLY_LESS, MOST_GROUPS, SAFE_SIGMA, WELL_EXPLAINED, WORTHWHILE
from ..window import Array
from .estimate import Agreement, Patch
from .model import Psf

TRIAL_WIDTHS = np.geomspace(0.6, 1.7, 12)  # times the common one


def telling_features(patches: Sequence[Patch], families: Sequence[range]) -> Sequence[Patch]:
    """With only the first family of features, and others that explain much more where they lie.

    A smooth layer must not be free to move: shifted elevation passes for sunlit slopes.
    """

    def only(chosen: Sequence[int]) -> list[Patch]:
        index = [feature for family in chosen for feature in families[family]]
        return [patch._replace(features=patch.features[index]) for patch in patches]

    def left(chosen: Sequence[int]) -> float:
        return Agreement(only(chosen)).left(Psf("gaussian", SAFE_SIGMA))

    if len(families) < 2:
        return patches
    alone = [left([family]) for family in range(len(families))]
    kept = [int(np.argmin(alone)) if min(alone) < CLEARLY_LESS * alone[0] else 0]
    least = alone[kept[0]]
    for family in np.argsort(alone).tolist():
        if family not in kept and (found := left([*kept, family])) < CLEARLY_LESS * least:
            kept, least = [*kept, family], found
    return only(kept)


def bands_by_width(agreement: Agreement, patches: Sequence[Patch], psf: Psf) -> list[list[int]]:
    """The MI's bands in groups, each of which is matched clearly better by a width of its own."""
    bands = agreement.passed(patches)
    trials = (Psf("gaussian", psf.spread * factor, psf.shift) for factor in TRIAL_WIDTHS)
    costs = np.log([agreement.unexplained_bands(trial, bands) for trial in trials])
    telling = np.flatnonzero(costs.min(axis=0) < math.log(WELL_EXPLAINED * (1 - agreement.chance)))
    groups = [telling[np.argsort(costs[:, telling].argmin(axis=0), kind="stable")]]

    def cost(group: Array) -> float:
        return float(costs[:, group].sum(axis=1).min())

    while len(groups) < MOST_GROUPS:
        cuts = [
            (cost(group) - cost(group[:cut]) - cost(group[cut:]), place, cut)
            for place, group in enumerate(groups)
            for cut in range(1, len(group))
        ]
        gain, place, cut = max(cuts, default=(0, 0, 0))
        if gain <= WORTHWHILE * len(bands):
            break
        groups[place : place + 1] = np.split(groups[place], [cut])
    if len(groups) == 1:
        return [list(range(len(bands)))]
    # A band that cannot tell goes with the nearest that can.
    nearest = telling[np.abs(np.arange(len(bands))[:, None] - telling).argmin(axis=1)]
    return sorted(np.flatnonzero(np.isin(nearest, group)).tolist() for group in groups)
