"""Adaptive unmixing: window signals drawn toward a scene-wide fit.

F counts the CI's features (soft classes, then components), Q the MI's components, B its bands.
All fits use high-passed data, since only detail is to be carried to the fine grid.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, NamedTuple

import numpy as np

from ..filters import TINY, blur, local_mean, planes, reach
from ..gaps import zero_filled
from ..psf.estimate import COVERAGE_POWER, HIGH_PASS
from ..spectral.spectra import Spectra, mix
from ..window import Array

CONTEXT_COMPONENTS = 3
CONTEXT_STRENGTH = 0.8
MISFIT_SIGMA = 1.2
MISFIT_FLOOR = 1.5
# For each step: its Gaussian window's sigma per unit of WINDOW, and its ridge per unit of ALPHA.
STEPS = ((0.4, 0.2), (0.2, 2.0))
DAMPING = 0.6
HIDDEN_VARIANCE = 2.0  # of ground that the CI does not show, in units of high-passed variance
NOISE_SHARE = 0.6  # of the noise's variance, which a high-passed residual can give back


class Passed(NamedTuple):
    """One area's data, ready for a fit. Gaps hold finite numbers and have no weight."""

    contributions: Array
    features: Array
    targets: Array
    context: Array
    """1, then the local level of the MI's leading components: signals may depend on them."""
    weight: Array


def high_pass(contributions: Array, coverage: Array, values: Array, spectra: Spectra) -> Passed:
    """Take the local means out of (F, h, w) contributions and (B, h, w) MI values.

    `coverage` is the (h, w) share of each MI pixel that the CI shows.
    """
    scores, measured = spectra.scores(values)
    gaps = np.isnan(contributions[0])
    if gaps.any():
        contributions = np.where(gaps, 0, contributions)
    weight = np.where(measured & ~gaps, coverage, 0) ** COVERAGE_POWER
    level = local_mean(scores, weight, HIGH_PASS)
    features = local_mean(contributions, weight, HIGH_PASS)
    np.subtract(contributions, features, out=features)
    targets = scores - level
    if not weight.all():
        reached = ~gaps & (blur(weight, HIGH_PASS) > 1e-6)
        features *= reached
        targets *= weight > 0
    context = 2 * CONTEXT_STRENGTH * np.tanh(level[:CONTEXT_COMPONENTS] / 2)
    context = np.concatenate([np.ones_like(context[:1]), context])
    return Passed(contributions, features, targets, context, weight)


def misfit_weights(residuals: Array, weight: Array, typical: float) -> Array:
    """Less weight where the CI explains the MI badly, as under a cloud that has moved."""
    misfit = local_mean((residuals**2).sum(axis=0), weight, MISFIT_SIGMA) / np.float32(typical)
    return weight * (1 + MISFIT_FLOOR) / (misfit + MISFIT_FLOOR)


def band_residuals(values: Array, explained: Array, spectra: Spectra) -> tuple[Array, Array]:
    """What the CI leaves of each high-passed band, and where the band is known."""
    centred, known = zero_filled(values - spectra.mean.astype(np.float32)[:, None, None])
    known = known[:1] if (known == known[:1]).all() else known
    residuals = centred - local_mean(centred, known, HIGH_PASS)
    residuals -= mix(spectra.loadings, explained)
    return residuals * known, known


@dataclass(frozen=True)
class AdaptiveModel:
    """The scene-wide fit, and all else that unmixing any window needs."""

    spectra: Spectra
    coefficients: Array
    """(G, F, Q): scene-wide signals for each term of the context."""
    preconditioner: Array
    typical_misfit: float
    explained: Array
    """(Q,) shares of high-passed variance that held-out blocks confirm."""
    gains: Array
    noise: Array
    misfit: Array
    """(B,) standard deviations: of the noise, and of what is left of the high-passed bands."""
    window: int
    alpha: float
    doubt: float = HIDDEN_VARIANCE

    @property
    def halo(self) -> int:
        """How many MI pixels round a window `unmix` needs."""
        steps = sum(reach(sigma * self.window) for sigma, _ in STEPS)
        return reach(HIGH_PASS) + reach(MISFIT_SIGMA) + steps

    @property
    def active(self) -> Array:
        """The components that get any detail; at least the first."""
        return np.flatnonzero(self.gains > 0) if self.gains.any() else np.zeros(1, int)

    def unmix(
        self,
        contributions: Array,
        coverage: Array,
        values: Array,
        checkpoint: Callable[[], None] = lambda: None,
    ) -> Array:
        """For each active component F signals; then their baselines; then for each band the
        MI less its noise; then each band's local misfit. The outer `halo` is not valid.
        """
        passed = high_pass(contributions, coverage, values, self.spectra)
        features, shape, active = passed.features, values.shape[1:], self.active
        explained = explain(self.coefficients, passed)
        weight = misfit_weights(passed.targets - explained, passed.weight, self.typical_misfit)

        # A ridge fit per window is replaced by one preconditioned step toward it at each scale.
        # That is as accurate, and needs no solve.
        directions = mix(self.preconditioner, features)
        directions *= weight
        leverage = np.einsum("fhw,fhw->hw", directions, features)
        steps = [
            (sigma, 1 / (DAMPING * blur(leverage, sigma) + np.float32(ridge * self.alpha + 1e-3)))
            for sigma, ridge in ((share * self.window, ridge) for share, ridge in STEPS)
        ]
        count = len(active) * len(features)
        result = np.empty((count + len(active) + 2 * len(values), *shape), np.float32)
        detail = np.zeros_like(passed.targets)
        for place, component in enumerate(active):
            signals = result[place * len(features) : (place + 1) * len(features)]
            signals[...] = mix(self.coefficients[..., component].T, passed.context)
            for sigma, size in steps:
                checkpoint()
                residual = passed.targets[component] - np.einsum("fhw,fhw->hw", signals, features)
                for group in planes(signals):
                    step = blur(directions[group] * residual, sigma)
                    step *= size
                    signals[group] += step
            signals *= np.float32(self.gains[component])
            result[count + place] = np.einsum("fhw,fhw->hw", signals, contributions)
            detail[component] = np.einsum("fhw,fhw->hw", signals, features)

        residuals, known = band_residuals(values, explained, self.spectra)
        variance = local_mean(residuals**2, known, MISFIT_SIGMA)
        noise = (NOISE_SHARE * self.noise**2).astype(np.float32)[:, None, None]
        denoised, misfit = np.split(result[count + len(active) :], 2)
        np.subtract(
            values, residuals * (noise / (np.maximum(variance, noise) + TINY)), out=denoised
        )
        if passed.weight.min() < 0.999:
            self._mend_near_gaps(denoised, coverage, passed.weight, detail)
        np.sqrt(np.where(known > 0, variance, np.nan), out=misfit)
        return result

    def _mend_near_gaps(self, values: Array, coverage: Array, weight: Array, detail: Array) -> None:
        """Predict, in place, what the MI would have measured of the ground that the CI shows.

        Beside a gap in the CI, an MI pixel also saw what is hidden. In a gap of the MI's own, the
        prediction keeps the balance from bending the pixels round it.
        """
        filled, known = zero_filled(values)
        shared = known[:1] if (known == known[:1]).all() else known
        support = shared * weight
        predicted = local_mean(filled, support, HIGH_PASS) + mix(self.spectra.loadings, detail)
        unexplained = max(1 - float(self.explained[0]), 0.02)
        trust = known * unexplained / (unexplained + self.doubt * (1 - coverage) ** 2)
        usable = (blur(support, HIGH_PASS) > 1e-6) & (coverage > 0) & (trust < 1)
        np.copyto(values, trust * filled + (1 - trust) * predicted, "same_kind", usable)


def explain(coefficients: Array, passed: Passed) -> Array:
    """The (Q, h, w) detail that the scene-wide signals predict."""
    terms, features, components = coefficients.shape
    parts = mix(coefficients.transpose(0, 2, 1).reshape(-1, features), passed.features)
    return np.einsum(
        "gqhw,ghw->qhw", parts.reshape(terms, components, *parts.shape[1:]), passed.context
    )
