"""The scene-wide part of the adaptive method, fitted on sample patches."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Callable, NamedTuple

import numpy as np

from ..blas import matmul
from ..constants import COVERAGE_POWER, MOST_COMPONENTS, RIDGES, ROUGHNESS_SHARE, SIGNIFICANT
from ..filters import TINY
from ..psf.model import Psf
from ..regions import Regions
from ..robust import outliers, related_bands
from ..spectral.spectra import Spectra
from ..window import Array, Window
from .model import (
    AdaptiveModel,
    LocalSteps,
    Passed,
    SceneSignals,
    applied,
    band_residuals,
    high_pass,
    local_misfit,
    misfit_weights,
)
from .noise import Noise
from .regression import Sample, folds_and_blocks, regional_fit, ridge_fit, useful_families

ROUNDING = 1e-11  # variance of a high-passed feature, under which it is constant
STEP_BLOCK = 2  # MI pixels


class CoarsePatch(NamedTuple):
    """A window of the MI, with its (F, h, w) contributions, coverage and (B, h, w) values."""

    contributions: Array
    coverage: Array
    values: Array
    area: Window

    @classmethod
    def of(cls, shares: Array, values: Array, area: Window) -> CoarsePatch:
        """From contributions whose last band is their coverage."""
        return cls(shares[:-1], np.nan_to_num(shares[-1]), values, area)


class Features(NamedTuple):
    """What stage 1 says of the F features."""

    families: Sequence[Array]
    """The indices of those that come from each group of related CI layers."""
    roughness: Array | None
    """The (F, F) covariance of their finest detail."""


def fit_adaptive(
    patches: Sequence[CoarsePatch],
    described: Features,
    regions: Regions,
    sensor: tuple[Psf, float],
    window: int,
    alpha: float,
) -> AdaptiveModel:
    """Fit all that is scene-wide, leaving out the places that would steer it.

    `sensor` is the PSF that the contributions were made with, and the ratio of the pixel sizes.
    """
    weighted = [(p.contributions, p.coverage**COVERAGE_POWER, p.values) for p in patches]
    related = related_bands(weighted)
    masks = outliers([(*own[:2], own[2][related]) for own in weighted])
    patches = [p._replace(values=np.where(m, np.nan, p.values)) for p, m in zip(patches, masks)]
    pixels = np.hstack([patch.values.reshape(len(patch.values), -1) for patch in patches])
    spectra = Spectra.fit(pixels, MOST_COMPONENTS, related)
    passed = [high_pass(*patch[:3], spectra) for patch in patches]
    features, context, sample = _as_sample(passed)
    targets, weight = sample.targets, sample.weight
    features[features**2 @ weight < ROUNDING] = 0
    gram = whole_gram = matmul(features * weight, features.T)
    penalty = _penalty(gram, described)

    useful = useful_families(sample, features, penalty, described.families)
    used = np.concatenate([described.families[family] for family in useful])
    features, gram, penalty = features[used], gram[np.ix_(used, used)], penalty[np.ix_(used, used)]
    passed = [p._replace(features=p.features[used]) for p in passed]
    first = np.linalg.solve(gram + RIDGES[1] * penalty, matmul(features * weight, targets.T))
    robust = _robust_weights(passed, sample, matmul(first.T, features))
    sample = replace(
        sample, robust=_flat(robust)[0] / max(_flat([p.weight for p in passed]).sum(), 1e-30)
    )

    design = (context[:, None] * features).reshape(-1, features.shape[1])
    coefficients, held_out = ridge_fit(sample, design, np.kron(np.eye(len(context)), penalty))
    nodes = np.concatenate([regions.nearest(patch.area).ravel() for patch in patches])
    regional, held_out = regional_fit(
        sample, features, penalty, held_out, nodes, regions.neighbourhood()
    )
    scene = SceneSignals(coefficients.reshape(len(context), len(used), -1), regional, regions)

    energy = sample.errors(np.zeros(1))
    explained = np.where(energy > 1e-11, 1 - sample.errors(held_out) / (energy + 1e-30), 0)
    certainty = np.clip(sample.significance(targets * held_out) / SIGNIFICANT - 1, 0, 1)
    gains = np.where(explained > 0, certainty * np.clip(sample.slope(held_out), 0, 1), 0)
    preconditioner = np.linalg.inv(penalty + 0.3 * gram)
    steps = partial(LocalSteps, preconditioner=preconditioner, window=window, alpha=alpha)

    predicted = [scene.explain(p, patch.area) for p, patch in zip(passed, patches)]
    residuals = [band_residuals(p.values, e, spectra) for p, e in zip(patches, predicted)]
    squares = sum((residual**2).sum(axis=(1, 2), dtype=float) for residual, _ in residuals)
    counts = sum(known.sum(axis=(1, 2)) for _, known in residuals)
    return AdaptiveModel(
        spectra,
        used,
        scene,
        whole_gram,
        preconditioner,
        float(sample.errors(_flat(predicted)).sum() + 1e-12),
        np.clip(explained, 0, 1),
        gains,
        _step_shares(passed, robust, sample, held_out, steps),
        Noise.fit(residuals, *sensor),
        np.sqrt(squares / np.maximum(counts, 1)),
        window,
        alpha,
    )


def explained_by(model: AdaptiveModel, patches: Sequence[CoarsePatch]) -> float:
    """The share of the leading component's detail that a fitted model predicts in these patches."""
    left = total = 1e-30
    for patch in patches:
        passed = high_pass(patch.contributions[model.used], *patch[1:3], model.spectra)
        predicted = applied(model.scene.of(0, passed, patch.area), passed.features)
        left += float((passed.weight * (passed.targets[0] - predicted) ** 2).sum())
        total += float((passed.weight * passed.targets[0] ** 2).sum())
    return 1 - left / total


def held_out_errors(patches: Sequence[CoarsePatch], families: Sequence[Sequence[int]]) -> Array:
    """A quick score of features: each MI component's mean squared error on held-out blocks."""
    pixels = np.hstack([patch.values.reshape(len(patch.values), -1) for patch in patches])
    spectra = Spectra.fit(pixels, MOST_COMPONENTS)
    passed = [high_pass(*patch[:3], spectra) for patch in patches]
    features, _, sample = _as_sample(passed)
    described = Features([np.array(own) for own in families], None)
    penalty = _penalty(matmul(features * sample.weight, features.T), described)
    return sample.errors(ridge_fit(sample, features, penalty)[1])


def fine_roughness(patches: Sequence[Array]) -> Array:
    """From (F, h, w) patches, the (F, F) covariance of a pixel's difference from its neighbours."""
    differences = []
    for p in patches:
        around = p[:, 2:, 1:-1] + p[:, :-2, 1:-1] + p[:, 1:-1, 2:] + p[:, 1:-1, :-2]
        differences.append(np.nan_to_num(p[:, 1:-1, 1:-1] - around / 4).reshape(len(p), -1))
    rough = np.hstack(differences)
    sizes = np.sqrt((rough**2).sum(axis=0))
    if sizes.any():
        rough *= np.minimum(3 * np.percentile(sizes[sizes > 0], 95) / (sizes + TINY), 1)
    total = (matmul(rough, rough.T)).astype(float)
    return total / (np.trace(total) or 1)


def _as_sample(passed: Sequence[Passed]) -> tuple[Array, Array, Sample]:
    """The (F, n) features and (G, n) context of all patches, and their targets in folds."""
    features, targets, context, weight = (_flat(parts) for parts in list(zip(*passed))[1:])
    weight = weight[0] / max(weight.sum(), 1e-30)
    blocks = folds_and_blocks([own.weight.shape for own in passed])
    return features, context, Sample(targets, weight, weight, *blocks)


def _flat(parts: Sequence[Array]) -> Array:
    return np.hstack([part.reshape(-1, math.prod(part.shape[-2:])) for part in parts]).astype(float)


def _by_patch(flat: Array, passed: Sequence[Passed]) -> list[Array]:
    parts = np.split(flat, np.cumsum([p.weight.size for p in passed])[:-1], axis=-1)
    return [part.reshape(*flat.shape[:-1], *p.weight.shape) for part, p in zip(parts, passed)]


def _penalty(gram: Array, described: Features) -> Array:
    """Penalising by roughness keeps the fit from mixes that are mostly noise at the CI's scale."""
    penalty = np.zeros_like(gram)
    for index in described.families:
        block, shape = np.ix_(index, index), np.eye(len(index))
        if described.roughness is not None:
            rough = described.roughness[block] / (np.trace(described.roughness[block]) or 1)
            shape = (1 - ROUGHNESS_SHARE) * shape + ROUGHNESS_SHARE * len(index) * rough
        # The floor keeps the rounding in a constant image from passing for detail.
        penalty[block] = shape * max(np.trace(gram[block]) / len(index), 1e-9)
    return penalty


def _robust_weights(passed: Sequence[Passed], sample: Sample, predicted: Array) -> list[Array]:
    typical = float(sample.errors(predicted).sum() + 1e-12)
    residuals = _by_patch((sample.targets - predicted).astype(np.float32), passed)
    return [
        misfit_weights(local_misfit(residual, p.weight, typical), p.weight)
        for p, residual in zip(passed, residuals)
    ]


def _step_shares(
    passed: Sequence[Passed],
    weights: Sequence[Array],
    sample: Sample,
    held_out: Array,
    steps: Callable[[Array, Array], LocalSteps],
) -> Array:
    """How much of each component's local steps is confirmed by pixels that they have not seen."""
    predicted = []
    rests = _by_patch((sample.targets - held_out).astype(np.float32), passed)
    for p, weight, rest in zip(passed, weights, rests):
        row, column = np.indices(weight.shape) // STEP_BLOCK
        hidden = (row % 2 == 0) & (column % 2 == 0)
        blind = steps(p.features, np.where(hidden, 0, weight))
        found = np.zeros_like(rest)
        for target, plane in zip(rest, found):
            signals = np.zeros_like(p.features)
            blind.take(signals, target)
            plane[hidden] = applied(signals, p.features)[hidden]
        predicted.append(found)
    return np.clip(sample.slope(_flat(predicted), held_out), 0, 1)
