"""Ridge fits of the MI's detail to the CI's, judged on blocks of pixels that they have not seen."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..blas import matmul
from ..constants import FOLD_BLOCK, FOLDS, REGIONAL_RIDGES, RIDGES, SIGNIFICANT
from ..window import Array


@dataclass(frozen=True)
class Sample:
    """n high-passed MI pixels."""

    targets: Array
    """(Q, n)"""
    weight: Array
    """(n,) summing to 1."""
    robust: Array
    """The same, less where the misfit is large."""
    folds: Array
    blocks: Array
    """(n,) numbers of each pixel's fold, and of its block."""

    def errors(self, predicted: Array) -> Array:
        """The (Q,) mean squared errors of (Q, n) predictions."""
        return (self.targets - predicted) ** 2 @ self.weight

    def significance(self, terms: Array) -> Array:
        """How many standard errors above 0 each row of (Q, n) terms lies, block by block."""
        sums = np.array([np.bincount(self.blocks, row * self.weight) for row in terms])
        sums = np.sign(sums) * np.sqrt(np.abs(sums))  # so that no few bold blocks decide
        return sums.sum(axis=1) / (sums.std(axis=1) * math.sqrt(sums.shape[1]) + 1e-30)

    def slope(self, predicted: Array, base: Array | float = 0) -> Array:
        """The (Q,) factors that fit held-out predictions best to the targets less `base`."""
        products = (self.targets - base) * predicted
        return products @ self.weight / (predicted**2 @ self.weight + 1e-30)


def folds_and_blocks(shapes: Sequence[tuple[int, ...]]) -> tuple[Array, Array]:
    """For each pixel of patches of these shapes, the number of its fold and of its block."""
    folds, blocks, first = [], [], 0
    for shape in shapes:
        row, column = np.indices(shape).reshape(2, -1) // FOLD_BLOCK
        folds.append((row + 2 * column) % FOLDS)
        blocks.append(first + row * (column.max() + 1) + column)
        first = blocks[-1].max() + 1
    return np.concatenate(folds), np.concatenate(blocks)


def ridge_fit(sample: Sample, design: Array, penalty: Array) -> tuple[Array, Array]:
    """(D, Q) coefficients of a (D, n) design, and (Q, n) predictions of held-out blocks.

    Each component gets the strength of the (D, D) penalty that predicts those blocks best.
    """
    held_out = [np.flatnonzero(sample.folds == fold) for fold in range(FOLDS)]
    parts = [design[:, out] for out in held_out]
    grams = np.array([matmul(x * sample.robust[out], x.T) for x, out in zip(parts, held_out)])
    weighed = sample.targets * sample.robust
    rights = np.array([matmul(x, weighed[:, out].T) for x, out in zip(parts, held_out)])
    fits, predictions = [], np.zeros((len(RIDGES), *sample.targets.shape))
    for ridge, predicted in zip(RIDGES, predictions):
        whole, right = grams.sum(axis=0) + ridge * penalty, rights.sum(axis=0)
        fits.append(np.linalg.solve(whole, right))
        for x, out, gram, own in zip(parts, held_out, grams, rights):
            predicted[:, out] = matmul(np.linalg.solve(whole - gram, right - own).T, x)
    best = np.argmin([sample.errors(predicted) for predicted in predictions], axis=0)
    each = np.arange(len(best))
    return np.array(fits)[best, :, each].T, predictions[best, each]


def useful_families(
    sample: Sample, features: Array, penalty: Array, families: Sequence[Array]
) -> list[int]:
    """The best family of (F, n) features, and those that then predict significantly more."""

    def predicted(chosen: Sequence[int]) -> Array:
        index = np.concatenate([families[family] for family in chosen])
        return ridge_fit(sample, features[index], penalty[np.ix_(index, index)])[1]

    if len(families) == 1:
        return [0]
    alone = [predicted([family]) for family in range(len(families))]
    first, *others = np.argsort([sample.errors(found).sum() for found in alone]).tolist()
    kept, before = [first], alone[first]
    for family in others:
        after = predicted([*kept, family])
        gained = (sample.targets - before) ** 2 - (sample.targets - after) ** 2
        if sample.significance(gained).max() > SIGNIFICANT:
            kept, before = [*kept, family], after
    return sorted(kept)


def regional_fit(
    sample: Sample,
    features: Array,
    penalty: Array,
    predicted: Array,
    nodes: Array,
    neighbourhood: Array,
) -> tuple[Array, Array]:
    """How each region's signals differ from the scene's, as far as held-out blocks confirm it.

    `predicted` is the scene-wide fit's (Q, n) held-out prediction, and `nodes` each pixel's region.
    Returns the (Q, F, regions) differences, and the held-out prediction with them.
    """
    count, size = len(neighbourhood), len(features)
    pixels = sample.robust / sample.weight.max()
    rest = (sample.targets - predicted) * pixels
    cells = nodes * FOLDS + sample.folds
    members = {divmod(cell, FOLDS): np.flatnonzero(cells == cell) for cell in np.unique(cells)}
    sums = np.zeros((count, FOLDS, size, size + len(rest)))
    for cell, index in members.items():
        x = features[:, index]
        sums[cell] = matmul(x, np.vstack([x * pixels[index], rest[:, index]]).T)
    sums = np.tensordot(neighbourhood, sums, 1)
    whole = sums.sum(axis=1, keepdims=True)
    sums = np.concatenate([whole - sums, whole], axis=1)

    # A region of little contrast, beside one of much, is not held back the more for it.
    counts = neighbourhood @ np.bincount(nodes, pixels, count)
    contrast = np.einsum("nff->n", whole[:, 0, :, :size]) / (counts * np.trace(penalty) + 1e-30)
    penalties = np.clip(contrast, 1e-6, 1)[:, None, None, None] * penalty

    best, differences = predicted.copy(), np.zeros((len(rest), size, count))
    for ridge in REGIONAL_RIDGES:
        solved = np.linalg.solve(sums[..., :size] + ridge * penalties, sums[..., size:])
        trial = predicted.copy()
        for cell, index in members.items():
            trial[:, index] += matmul(solved[cell].T, features[:, index])
        better = sample.errors(trial) < sample.errors(best)
        if not better.any():
            break
        best[better], differences[better] = trial[better], solved[:, -1].T[better]
    return differences, best
