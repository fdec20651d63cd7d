"""Where the MI's pixels really look, fitted to tie points of which some are wrong."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..window import Array

LEAST_CORRELATION = 0.4
# In MI pixels.
CONSENSUS = 0.75
LEAST_TOLERANCE = 0.15
CONSENSUS_TRIALS = 200
# The weight of the affine fit at any place, against 1 for a typical tie point there.
AFFINE_WEIGHT = 0.1
LOCAL_SIGMA = 0.8  # tie-point spacings


class Matches(NamedTuple):
    """Tie points: where they lie, their (n, 2) shifts in MI pixels, and how good they are."""

    places: Array
    """(n, 2) rows and columns."""
    shifts: Array
    correlations: Array
    weights: Array


@dataclass(frozen=True)
class Displacement:
    """A smooth field of shifts, in MI pixels."""

    affine: Array
    """(2, 3): the shift is `affine @ (row, column, 1)`."""
    local: Matches | None = None
    """What the tie points leave of the affine fit. It fades out away from them."""
    sigma: float = 1.0

    def moved(self, places: Array) -> Array:
        """Where the MI pixels at (2, ...) rows and columns really look."""
        flat = places.reshape(2, -1).astype(float)
        shift = self.affine[:, :2] @ flat + self.affine[:, 2:]
        if self.local:
            for part in (slice(start, start + 2048) for start in range(0, flat.shape[1], 2048)):
                near = self.nearness(self.local, flat[:, part])
                shift[:, part] += self.local.shifts.T @ near / (near.sum(axis=0) + AFFINE_WEIGHT)
        return (flat + shift).reshape(places.shape)

    def nearness(self, ties: Matches, places: Array) -> Array:
        """The (ties, n) weight of each tie point at (2, n) places."""
        squares = ((ties.places[:, :, None] - places) ** 2).sum(axis=1)
        return ties.weights[:, None] * np.exp(-np.minimum(squares / (2 * self.sigma**2), 50))

    def sources(self, places: Array) -> Array:
        """The pixels that look at these places."""
        found = places.astype(float)
        for _ in range(5):
            found = found + places - self.moved(found)
        return found

    def residuals(self, matches: Matches) -> Array:
        """The (n, 2) shifts that this field leaves at the tie points."""
        return matches.places + matches.shifts - self.moved(matches.places.T).T


def fit_displacement(matches: Matches, model: str, spacing: float) -> tuple[Displacement, Array]:
    """A shift, affine or local model, and which tie points it rests on."""
    good = (matches.correlations >= LEAST_CORRELATION) & (matches.weights > 0)
    displacement = Displacement(np.zeros((2, 3)))
    if not good.any():
        return displacement, good
    used = _consensus(matches, good, model != "shift")
    for _ in range(4):
        chosen = Matches(*(part[used] for part in matches))
        displacement = _affine(chosen, model != "shift")
        if model == "local":
            weights = np.minimum(chosen.weights / np.median(chosen.weights), 3)
            rest = chosen._replace(shifts=displacement.residuals(chosen), weights=weights)
            displacement = Displacement(displacement.affine, rest, LOCAL_SIGMA * spacing)
        misses = np.nan_to_num(np.hypot(*displacement.residuals(matches).T), nan=np.inf)
        least = CONSENSUS if model == "local" else LEAST_TOLERANCE
        fitted, used = used, good & (misses <= max(3 * np.median(misses[used]), least))
    return displacement, fitted


def _affine(matches: Matches, with_slopes: bool) -> Displacement:
    weights = matches.weights / matches.weights.sum()
    centre, shift = weights @ matches.places, weights @ matches.shifts
    slopes = np.zeros((2, 2))
    if with_slopes:
        roots = np.sqrt(weights)[:, None]
        slopes = np.linalg.lstsq(
            roots * (matches.places - centre), roots * (matches.shifts - shift), rcond=1e-3
        )[0].T
    return Displacement(np.column_stack([slopes, shift - slopes @ centre]))


def _consensus(matches: Matches, good: Array, with_slopes: bool) -> Array:
    """The largest set that agrees with a model through a few of them (RANSAC, seeded)."""
    rng, candidates, best = np.random.default_rng(0), np.flatnonzero(good), np.zeros_like(good)
    for trial in range(CONSENSUS_TRIALS):
        chosen = rng.choice(candidates, 3 if with_slopes and trial % 2 else 1)
        guess = _affine(Matches(*(part[chosen] for part in matches)), with_slopes)
        agreeing = good & (
            np.nan_to_num(np.hypot(*guess.residuals(matches).T), nan=np.inf) < CONSENSUS
        )
        best = max(best, agreeing, key=np.sum)
    return best
