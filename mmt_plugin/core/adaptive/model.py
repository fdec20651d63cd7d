"""Adaptive unmixing: window signals drawn toward a scene-wide fit.

F counts the CI's features (soft classes, then components), Q the MI's components, B its bands.
All fits use high-passed data, since only detail is to be carried to the fine grid.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, NamedTuple

import numpy as np

from ..constants import (
    ANOMALY_FOOT,
    BOLD_SHARE,
    CONTRADICTED,
    COVERAGE_POWER,
    HIDDEN_VARIANCE,
    HIGH_PASS,
    INTERACTING_COMPONENTS,
    INTERACTION_SCALE,
    RESIDUAL_FLOOR,
    RESIDUAL_SIGMA,
    STEP_DAMPING,
    WINDOW_STEPS,
)
from ..filters import blur, local_mean, planes, reach
from ..gaps import zero_filled
from ..regions import Regions
from ..spectral.spectra import Spectra, mix
from ..window import Array, Window
from .anomalies import BASE_SIGMA, ODD_SIGMA, PEAK_REACH, above_calm_ground, oddness
from .noise import Noise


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
    context = 2 * INTERACTION_SCALE * np.tanh(level[:INTERACTING_COMPONENTS] / 2)
    context = np.concatenate([np.ones_like(context[:1]), context])
    return Passed(contributions, features, targets, context, weight)


def local_misfit(
    residuals: Array, weight: Array, typical: float, sigma: float = RESIDUAL_SIGMA
) -> Array:
    """The (h, w) local variance of (Q, h, w) residuals, in units of the typical one."""
    return local_mean((residuals**2).sum(axis=0), weight, sigma) / np.float32(typical)


def misfit_weights(misfit: Array, weight: Array) -> Array:
    """Less weight where the CI explains the MI badly, as under a cloud that has moved."""
    return weight * (1 + RESIDUAL_FLOOR) / (misfit + RESIDUAL_FLOOR)


class LocalSteps:
    """A ridge fit per window, replaced by one preconditioned step toward it at each scale.

    That is as accurate, and needs no solve.
    """

    def __init__(
        self, features: Array, weight: Array, preconditioner: Array, window: int, alpha: float
    ) -> None:
        self._features, self._directions = features, mix(preconditioner, features)
        self._directions *= weight
        leverage = applied(self._directions, features)
        self._steps = [
            (sigma, 1 / (STEP_DAMPING * blur(leverage, sigma) + np.float32(ridge * alpha + 1e-3)))
            for sigma, ridge in ((share * window, ridge) for share, ridge in WINDOW_STEPS)
        ]

    def take(self, signals: Array, target: Array, share: float = 1) -> None:
        """Move (F, h, w) signals, in place, a `share` of the way to fitting an (h, w) target."""
        for sigma, size in self._steps:
            residual = (target - applied(signals, self._features)) * np.float32(share)
            for group in planes(signals):
                step = blur(self._directions[group] * residual, sigma)
                step *= size
                signals[group] += step


def applied(signals: Array, features: Array) -> Array:
    """The (h, w) sum of (F, h, w) features, each times its own signal."""
    return np.einsum("fhw,fhw->hw", signals, features)


@dataclass(frozen=True)
class SceneSignals:
    """Signals that vary slowly: with the MI's local level, and from region to region."""

    coefficients: Array
    """(G, F, Q), for each term of the context."""
    regional: Array
    """(Q, F, nodes) differences from those."""
    regions: Regions

    def of(self, component: int, passed: Passed, area: Window) -> Array:
        """One component's (F, h, w) signals on a window of the MI."""
        signals = mix(self.coefficients[..., component].T, passed.context)
        if self.regional[component].any():
            signals += self.regions.field(self.regional[component], area)
        return signals

    def explain(self, passed: Passed, area: Window, leading: Array | None = None) -> Array:
        """The (Q, h, w) detail that they predict. `leading` is the first's signals, if known."""
        signals = (
            self.of(q, passed, area) if q or leading is None else leading
            for q in range(self.coefficients.shape[2])
        )
        return np.array([applied(own, passed.features) for own in signals])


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
    used: Array
    """The indices of the features that explain something. All else is in terms of these."""
    scene: SceneSignals
    gram: Array
    """The covariance of all the high-passed features, used or not."""
    preconditioner: Array
    typical_misfit: float
    explained: Array
    """(Q,) shares of high-passed variance that held-out blocks confirm."""
    gains: Array
    step_shares: Array
    """(Q,) factors that held-out blocks confirm: for all the detail, and for the local steps."""
    noise: Noise
    misfit: Array
    """(B,) standard deviations of what is left of the high-passed bands."""
    window: int
    alpha: float
    doubt: float = HIDDEN_VARIANCE

    @property
    def halo(self) -> int:
        """How many MI pixels round a window `unmix` needs."""
        steps = sum(reach(sigma * self.window) for sigma, _ in WINDOW_STEPS)
        anomalies = PEAK_REACH + reach(BASE_SIGMA)
        # The noise is taken from what the anomalies leave, through one more high-pass.
        return 2 * reach(HIGH_PASS) + reach(RESIDUAL_SIGMA) + max(steps, anomalies)

    @property
    def active(self) -> Array:
        """The components that get any detail; at least the first."""
        return np.flatnonzero(self.gains > 0) if self.gains.any() else np.zeros(1, int)

    def unmix(
        self,
        contributions: Array,
        coverage: Array,
        values: Array,
        area: Window,
        checkpoint: Callable[[], None] = lambda: None,
    ) -> Array:
        """Unmix the window `area` of the MI, whose outer `halo` will not be valid.

        For each active component F signals; then their baselines; then the B bands less their
        noise; their local misfits; and their anomalous parts.
        """
        count, active = len(contributions), self.active
        if len(self.used) < count:
            contributions = contributions[self.used]
        passed = high_pass(contributions, coverage, values, self.spectra)
        leading = self.scene.of(0, passed, area)
        explained = self.scene.explain(passed, area, leading)
        misfit = local_misfit(passed.targets - explained, passed.weight, self.typical_misfit)
        weight = misfit_weights(misfit, passed.weight)
        steps = LocalSteps(passed.features, weight, self.preconditioner, self.window, self.alpha)
        seen, predicted = (
            local_misfit(part, passed.weight, self.typical_misfit)
            for part in (passed.targets, explained)
        )
        floor = 2 * ANOMALY_FOOT
        believed = np.minimum(CONTRADICTED * (seen + floor) / (predicted + floor), 1) ** 2

        sizes = np.cumsum([len(active) * count, len(active), *[len(values)] * 3])
        result = np.zeros((sizes[-1], *area.shape), np.float32)
        stored, baselines, denoised, deviation, anomaly = np.split(result, sizes[:-1])
        detail = np.zeros_like(passed.targets)
        for place, component in enumerate(active):
            checkpoint()
            signals = self.scene.of(component, passed, area) if component else leading
            steps.take(signals, passed.targets[component], self.step_shares[component])
            signals *= believed * np.float32(self.gains[component])
            stored[place * count + self.used] = signals
            baselines[place] = applied(signals, contributions)
            detail[component] = applied(signals, passed.features)

        explained *= believed
        residuals, known = band_residuals(values, explained, self.spectra)
        variance = local_mean(residuals**2, known, RESIDUAL_SIGMA)
        np.sqrt(np.where(known > 0, variance, np.nan), out=deviation)
        misfit = local_misfit(
            passed.targets - explained, passed.weight, self.typical_misfit, ODD_SIGMA
        )
        odd = oddness(misfit / (1 + BOLD_SHARE * np.minimum(seen, predicted)))
        if odd.any():
            signals = stored.reshape(len(active), count, *area.shape)[:, self.used]
            anomaly[...] = odd * self._excess(values, signals, passed, odd)
            residuals = band_residuals(values - anomaly, explained, self.spectra)[0]
        np.subtract(values, self.noise.within(residuals, variance), out=denoised)
        if passed.weight.min() < 0.999:
            denoised -= anomaly
            self._mend_near_gaps(denoised, coverage, passed.weight, detail)
            denoised += anomaly
        return result

    def _excess(self, values: Array, signals: Array, passed: Passed, odd: Array) -> Array:
        """How far the MI stands above the calm ground, beyond what the signals explain."""
        features = above_calm_ground(passed.contributions, odd, passed.weight)
        explained = np.array([applied(own, features) for own in signals])
        filled, known = zero_filled(values)
        excess = above_calm_ground(filled, odd, known * passed.weight)
        return known * (excess - mix(self.spectra.loadings[:, self.active], explained))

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
