"""The scene-wide part of the adaptive method, fitted on sample patches."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..filters import correlate, local_mean
from ..spectral.spectra import Spectra
from ..window import Array
from .model import AdaptiveModel, Passed, band_residuals, explain, high_pass, misfit_weights

MOST_COMPONENTS = 12
RIDGES = (0.01, 0.03, 0.1, 0.3, 1.0, 3.0)
ROUGHNESS_SHARE = 0.85
FOLDS = 5
FOLD_BLOCK = 4  # MI pixels; neighbours share their errors, so they are held out together
GAIN_POWER = 0.4
CONVINCING = 0.1  # explained share below which the gain also falls linearly
SMALLEST_GAIN = 0.05


def fit_adaptive(
    patches: Sequence[tuple[Array, Array, Array]],
    roughness: Array | None,
    window: int,
    alpha: float,
) -> AdaptiveModel:
    """Fit the scene to patches of (F, h, w) contributions, (h, w) coverage and (B, h, w) values.

    `roughness` is the covariance of the features' finest detail. Penalising signals by it keeps
    the fit away from mixes of features that are mostly noise at the CI's scale.
    """
    pixels = np.hstack([values.reshape(len(values), -1) for _, _, values in patches])
    spectra = Spectra.fit(pixels, MOST_COMPONENTS)
    passed = [high_pass(*patch, spectra) for patch in patches]
    features, targets, context, weight = (
        np.hstack(
            [part.reshape(-1, part[0].size if part.ndim == 3 else part.size) for part in parts]
        )
        for parts in zip(*(p[1:] for p in passed))
    )
    features, targets, weight = (
        features.astype(float),
        targets.astype(float),
        weight[0].astype(float),
    )
    total = max(weight.sum(), 1e-30)
    gram = features * weight @ features.T / total
    penalty = _penalty(gram, roughness)

    def typical_misfit(predicted: Sequence[Array]) -> float:
        squares = sum((p.weight * (p.targets - e) ** 2).sum() for p, e in zip(passed, predicted))
        return float(squares / total + 1e-12)

    first = np.linalg.solve(gram + RIDGES[1] * penalty, features * weight @ targets.T / total)
    predicted = [explain(first[None], p._replace(context=p.context[:1])) for p in passed]
    typical = typical_misfit(predicted)
    robust = np.concatenate(
        [
            misfit_weights(p.targets - e, p.weight, typical).ravel()
            for p, e in zip(passed, predicted)
        ]
    )
    design = (context[:, None] * features).reshape(-1, features.shape[1])
    coefficients, explained = _cross_validated(
        design,
        targets,
        robust / total,
        weight,
        np.kron(np.eye(len(context)), penalty),
        _folds(passed),
    )
    coefficients = coefficients.reshape(len(context), len(features), -1)
    predicted = [explain(coefficients, p) for p in passed]
    residuals = [band_residuals(patch[2], e, spectra) for patch, e in zip(patches, predicted)]
    squares = sum((residual**2).sum(axis=(1, 2), dtype=float) for residual, _ in residuals)
    counts = sum(known.sum(axis=(1, 2)) for _, known in residuals)
    gains = explained**GAIN_POWER * np.minimum(explained / CONVINCING, 1)
    return AdaptiveModel(
        spectra,
        coefficients,
        np.linalg.inv(penalty + 0.3 * gram),
        typical_misfit(predicted),
        explained,
        np.where(gains < SMALLEST_GAIN, 0, gains),
        _noise(residuals),
        np.sqrt(squares / np.maximum(counts, 1)),
        window,
        alpha,
    )


def fine_roughness(patches: Sequence[Array]) -> Array:
    """From (F, h, w) patches, the (F, F) covariance of a pixel's difference from its neighbours."""
    total = np.zeros((len(patches[0]),) * 2)
    for p in patches:
        around = p[:, 2:, 1:-1] + p[:, :-2, 1:-1] + p[:, 1:-1, 2:] + p[:, 1:-1, :-2]
        rough = np.nan_to_num(p[:, 1:-1, 1:-1] - around / 4).reshape(len(p), -1)
        total += rough @ rough.T
    return total / (np.trace(total) or 1)


def _penalty(gram: Array, roughness: Array | None) -> Array:
    count = len(gram)
    shape = np.eye(count)
    if roughness is not None:
        shape = (1 - ROUGHNESS_SHARE) * shape + ROUGHNESS_SHARE * count * roughness
    # The floor keeps the rounding in a constant image from passing for detail.
    return shape * max(np.trace(gram) / count, 1e-9)


def _folds(passed: Sequence[Passed]) -> Array:
    blocks = (np.indices(p.weight.shape) // FOLD_BLOCK for p in passed)
    return np.concatenate([(row + 2 * column).ravel() % FOLDS for row, column in blocks])


def _cross_validated(
    design: Array, targets: Array, fit_weight: Array, weight: Array, penalty: Array, folds: Array
) -> tuple[Array, Array]:
    """For each component, the ridge fit that predicts held-out blocks best, and its skill."""
    held_out = [folds == fold for fold in range(FOLDS)]
    parts = [(design[:, out], targets[:, out], fit_weight[out], weight[out]) for out in held_out]
    grams = np.array([x * w @ x.T for x, _, w, _ in parts])
    rights = np.array([x * w @ y.T for x, y, w, _ in parts])
    errors, fits = np.zeros((len(RIDGES), len(targets))), []
    for error, ridge in zip(errors, RIDGES):
        whole = grams.sum(axis=0) + ridge * penalty
        fits.append(np.linalg.solve(whole, rights.sum(axis=0)))
        for (x, y, _, w), gram, right in zip(parts, grams, rights):
            error += (y - np.linalg.solve(whole - gram, rights.sum(axis=0) - right).T @ x) ** 2 @ w
    energy = targets**2 @ weight
    explained = np.where(
        energy > 1e-11 * weight.sum(), 1 - errors.min(axis=0) / (energy + 1e-30), 0
    )
    chosen = np.array(fits)[errors.argmin(axis=0), :, np.arange(len(targets))].T
    return chosen, np.clip(explained, 0, 1)


def _noise(residuals: Sequence[tuple[Array, Array]]) -> Array:
    """A PSF passes little of the scene at the highest frequency, and least in calm places, so
    what the residual has there is noise.
    """
    local = []
    for residual, known in residuals:
        whole = (correlate(known, (1, 1, 1)) > 8.5).astype(np.float32)
        finest = correlate(residual, (1, -2, 1)) / 6
        variance = np.where(whole > 0, local_mean(finest**2, whole, 1.5), np.nan)
        local.append(variance.reshape(len(variance), -1))
    bands = (band[~np.isnan(band)] for band in np.hstack(local))
    return np.sqrt([np.percentile(band, 25) if len(band) else 0.0 for band in bands])
