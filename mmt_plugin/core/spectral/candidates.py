"""Candidate spectra of each class, and their validation (Alidoost et al. 2013, 3.3 and 3.4)."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import numpy as np

from ..classes.isodata import isodata, nearest_centre, seed_centres
from ..window import Array

MOST_COMBINATIONS = 1024
SWEEPS = 3


def candidate_spectra(spectra: Array, count: int, rng: np.random.Generator) -> Array:
    """At most `count` cluster means of (B, n) spectra, the commonest first."""
    centre, scale = spectra.mean(axis=1), spectra.std() or 1.0
    points = (spectra - centre[:, None]) / scale
    means = isodata(points, seed_centres(points, count, rng))
    sizes = np.bincount(nearest_centre(means, points), minlength=len(means))
    return means[np.argsort(-sizes, kind="stable")] * scale + centre


def best_mixture(candidates: Sequence[Array], fractions: Array, spectrum: Array) -> Array:
    """The mixture, in these fractions and of one candidate a class, that is nearest the spectrum.

    All combinations are tried for as many of the largest classes as MOST_COMBINATIONS allows.
    Then each class in turn takes its best candidate, a few times over.
    """
    present = [k for k in np.argsort(-fractions, kind="stable") if fractions[k] > 0]
    terms = [fractions[k] * candidates[k] for k in present]
    searched = max(
        int((np.cumprod([float(len(term)) for term in terms]) <= MOST_COMBINATIONS).sum()), 1
    )
    combinations = np.array(list(product(*(range(len(term)) for term in terms[:searched]))))
    mixtures = np.sum([term[column] for term, column in zip(terms, combinations.T)], axis=0)
    mixtures = mixtures + sum(term[0] for term in terms[searched:])
    best = ((mixtures - spectrum) ** 2).sum(axis=1).argmin()
    chosen, mixture = [*combinations[best], *[0] * (len(terms) - searched)], mixtures[best]
    for _ in range(SWEEPS if searched < len(terms) else 0):
        for place, term in enumerate(terms):
            trials = mixture - term[chosen[place]] + term
            chosen[place] = ((trials - spectrum) ** 2).sum(axis=1).argmin()
            mixture = trials[chosen[place]]
    return mixture


def validation_scores(rebuilt: Array, original: Array) -> Array:
    """Equations 7 to 9 for (n, B) spectra: RMSE, relative error in percent, and NCC."""
    means = rebuilt.mean(axis=1), original.mean(axis=1)
    first, second = rebuilt - means[0][:, None], original - means[1][:, None]
    rmse = np.sqrt(((rebuilt - original) ** 2).sum(axis=1) / max(original.shape[1] - 1, 1))
    with np.errstate(divide="ignore", invalid="ignore"):
        relative = 100 * np.abs(1 - means[0] / means[1])
        ncc = (first * second).sum(axis=1) / np.sqrt(
            (first**2).sum(axis=1) * (second**2).sum(axis=1)
        )
    return np.column_stack([rmse, relative, ncc])
