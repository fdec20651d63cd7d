"""Estimate the PSF, shift included, from the pair itself.

The right PSF makes some mix of the degraded CI features match some mix of the MI's bands, local
means aside. The cost is the log of what the canonical correlations leave unexplained, so the
best-matched direction leads, and MI bands that the CI knows nothing about do no harm.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Callable, NamedTuple

import numpy as np
from scipy.ndimage import sobel
from scipy.optimize import minimize, minimize_scalar

from ..blas import matmul
from ..constants import (
    CLEARLY_LESS,
    COVERAGE_POWER,
    HIGH_PASS,
    HOPELESS,
    LARGEST_SHIFT,
    SAFE_SIGMA,
    SIGMA_RANGE,
    TRUSTED,
)
from ..filters import TINY, fill_gaps, local_mean
from ..gaps import zero_filled
from ..nesting import Nesting
from ..robust import outliers, related_bands
from ..spectral.spectra import Spectra, mix
from ..window import Array, Window
from .model import BOX_SIGMA, Psf

INDEPENDENT_SHARE = 0.6  # of high-passed pixels
TIE = 0.02  # in cost; at a low ratio a narrow Gaussian is a plain box by another name


class Patch(NamedTuple):
    """One piece of ground in both images. `values` are the MI's, as (B, h, w)."""

    features: Array
    """(F, H, W) on the fine grid, with a margin round the MI's pixels."""
    values: Array
    nesting: Nesting


class Estimate(NamedTuple):
    """A PSF, and how well the pair agrees through it."""

    psf: Psf
    unexplained: float
    """The share of the best-matched direction's variance that the CI leaves, allowing for chance.
    """

    @property
    def trust(self) -> float:
        """From 0 where the match is too weak to say anything of the PSF, to 1."""
        return float(np.clip((HOPELESS - self.unexplained) / (HOPELESS - TRUSTED), 0, 1))


def ordinary_patches(patches: Sequence[Patch]) -> list[Patch]:
    """With gaps in the MI wherever it disagrees with the CI far more than elsewhere."""
    coarse = []
    for patch in patches:
        features, known = zero_filled(patch.features)
        fine, shape = np.concatenate([known[:1], features]), patch.values.shape[1:]
        seen = _degrade(Psf("gaussian", SAFE_SIGMA), patch.nesting, fine, shape)
        coarse.append((seen[1:] / (seen[0] + TINY), seen[0] ** COVERAGE_POWER, patch.values))
    related = related_bands(coarse)
    coarse = [(features, weight, values[related]) for features, weight, values in coarse]
    return [
        patch._replace(values=np.where(mask, np.nan, patch.values))
        for patch, mask in zip(patches, outliers(coarse))
    ]


class Agreement:
    """How well the CI, seen through a trial PSF, explains the MI."""

    def __init__(
        self,
        patches: Sequence[Patch],
        checkpoint: Callable[[], None] = lambda: None,
        high_pass: float = HIGH_PASS,
    ) -> None:
        self._high_pass = high_pass
        self._checkpoint, self._nestings = checkpoint, [patch.nesting for patch in patches]
        pixels = np.hstack([patch.values.reshape(len(patch.values), -1) for patch in patches])
        spectra = Spectra.fit(pixels, int(np.clip(pixels.shape[1] // 50, 1, 6)))
        self._fine, self._weights, targets = [], [], []
        for patch in patches:
            features, known = zero_filled(patch.features)
            self._fine.append(np.concatenate([known[:1], features]))
            scores, measured = spectra.scores(patch.values)
            seen = _degrade(Psf("gaussian", SAFE_SIGMA), patch.nesting, known[:1], scores.shape[1:])
            self._weights.append(seen[0] ** COVERAGE_POWER * measured)
            targets.append(self._high_passed(scores, self._weights[-1]))
        weights = np.concatenate([weight.ravel() for weight in self._weights]).astype(float)
        self.samples = INDEPENDENT_SHARE * weights.sum() ** 2 / ((weights**2).sum() + TINY)
        self._targets = matmul(
            _principal_axes(np.hstack(targets), 6, whiten=True), np.hstack(targets)
        )

        # Few samples can match any PSF given enough features, so keep only the leading ones.
        axes = _principal_axes(self._seen(Psf("gaussian", SAFE_SIGMA)), int(self.samples // 6))
        self._directions = len(axes)
        if len(axes):
            self._fine = [np.concatenate([f[:1], mix(axes, f[1:])]) for f in self._fine]

        # Landscapes with unlike relations would cancel in one fit, so each may get its own.
        self._regions: list[Array | slice] = [slice(None)]
        together = self.left(Psf("gaussian", SAFE_SIGMA))
        self._regions = list(_regions([weight.shape for weight in self._weights]))
        if self.chance > 0.4 or self.left(Psf("gaussian", SAFE_SIGMA)) > CLEARLY_LESS * together:
            self._regions = [slice(None)]

    @property
    def chance(self) -> float:
        """The share that unrelated images would seem to explain."""
        if not self._directions or not len(self._targets):
            return 1.0
        directions = self._directions * len(self._regions)
        return float((directions**0.5 + len(self._targets) ** 0.5) ** 2 / self.samples)

    def left(self, psf: Psf) -> float:
        """The share of the best-matched direction that is unexplained, allowing for chance."""
        if self.chance > 0.9:
            return 1.0
        return min(float(self.unexplained(psf)[0]) / (1 - self.chance), 1)

    def unexplained(self, psf: Psf) -> Array:
        """One share for each canonical direction, least first."""
        cross, fit = self._regression(psf, self._targets)
        return np.clip(1 - np.linalg.eigvalsh(cross.T @ fit)[::-1], 1e-6, 1)

    def _regression(self, psf: Psf, targets: Array) -> tuple[Array, Array]:
        """The features' products with the targets, and their coefficients, region after region."""
        self._checkpoint()
        seen, crosses, fits = self._seen(psf), [], []
        for region in self._regions:
            own = seen[:, region]
            gram = matmul(own, own.T)
            gram += (1e-4 * np.trace(gram) / len(gram) + 1e-30) * np.eye(len(gram))
            crosses.append(matmul(own, targets[:, region].T))
            fits.append(np.linalg.solve(gram, crosses[-1]))
        return np.vstack(crosses), np.vstack(fits)

    def unexplained_bands(self, psf: Psf, bands: Array) -> Array:
        """The (B,) shares that are left of (B, n) bands, as `passed` makes them."""
        cross, fit = self._regression(psf, bands)
        return np.clip(1 - (cross * fit).sum(axis=0) / ((bands**2).sum(axis=1) + 1e-300), 1e-6, 1)

    def passed(self, patches: Sequence[Patch]) -> Array:
        """The (B, n) high-passed bands of the patches that this was made from."""
        filled = (fill_gaps(patch.values.astype(float), 3) for patch in patches)
        return np.hstack([self._high_passed(*part) for part in zip(filled, self._weights)])

    def cost(self, psf: Psf) -> float:
        """What the search minimises: the summed logarithms of the unexplained shares."""
        return float(np.log(self.unexplained(psf)).sum())

    def _high_passed(self, image: Array, weight: Array) -> Array:
        passed = (image - local_mean(image, weight, self._high_pass)) * np.sqrt(weight)
        return passed.reshape(len(image), -1).astype(float)

    def _seen(self, psf: Psf) -> Array:
        parts = []
        for fine, nesting, weight in zip(self._fine, self._nestings, self._weights):
            coarse = _degrade(psf, nesting, fine, weight.shape)
            parts.append(self._high_passed(coarse[1:] / (coarse[0] + TINY), weight))
        return np.hstack(parts)


def estimate_psf(
    agreement: Agreement, start: Psf, fit_width: bool, fit_shift: bool, try_box: bool
) -> Estimate:
    """Refine what is asked of `start`, and fall back to it as far as the match is weak."""
    if agreement.chance > 0.9:
        return Estimate(start, 1.0)
    best = start
    if fit_shift:
        trials = (replace(start, shift=(y, x)) for y, x in product((0, -0.7, 0.7), repeat=2))
        best = min(trials, key=agreement.cost)
    free = np.flatnonzero([fit_width, fit_shift, fit_shift])
    if len(free):
        best = _refined(agreement, best, free)
    if try_box and best.sigma < 2 * BOX_SIGMA:
        box = _best_box(agreement, best)
        allowance = 0 if box.sigma else TIE
        best = box if agreement.cost(box) < agreement.cost(best) + allowance else best

    unexplained = round(agreement.left(best), 4)
    trust = Estimate(best, unexplained).trust
    if trust < 1:
        down, right = (round(a + trust * (b - a), 3) for a, b in zip(start.shift, best.shift))
        sigma = start.sigma + trust * (best.spread - start.sigma) if fit_width else start.sigma
        best = Psf(start.shape, round(sigma, 3), (down, right))
    return Estimate(best, unexplained)


def _refined(agreement: Agreement, start: Psf, free: Array) -> Psf:
    numbers = np.array([start.sigma, *start.shift], float)
    limits = np.array([SIGMA_RANGE, *[(-LARGEST_SHIFT, LARGEST_SHIFT)] * 2])[free]

    def psf_at(trial: Array) -> Psf:
        numbers[free] = np.clip(trial, *limits.T)
        return Psf(start.shape, float(numbers[0]), (float(numbers[1]), float(numbers[2])))

    simplex = numbers[free] + 0.1 * np.eye(len(free) + 1, len(free), -1)
    options = {"initial_simplex": simplex, "xatol": 0.004, "fatol": 1.0, "maxfev": 120}
    found = minimize(
        lambda trial: agreement.cost(psf_at(trial)),
        simplex[0],
        method="Nelder-Mead",
        options=options,
    )
    return psf_at(found.x.round(3))


def _best_box(agreement: Agreement, gaussian: Psf) -> Psf:
    def box(variance: float) -> Psf:
        return Psf("box", round(math.sqrt(variance), 3), gaussian.shift)

    found = minimize_scalar(
        lambda variance: agreement.cost(box(variance)),
        bounds=(0, gaussian.sigma**2),
        method="bounded",
        options={"xatol": 0.002},
    )
    return min(box(0), box(found.x), key=agreement.cost)


def _regions(shapes: Sequence[tuple[int, ...]]) -> list[Array]:
    """The indices of each patch's pixels, or of each quarter of a single one."""
    if len(shapes) > 1:
        labels = np.repeat(np.arange(len(shapes)), [math.prod(shape) for shape in shapes])
    else:
        lower, right = (2 * index >= size for index, size in zip(np.indices(shapes[0]), shapes[0]))
        labels = np.where(lower, 2, 0) + np.where(right, 1, 0)
    return [np.flatnonzero(labels == label) for label in np.unique(labels)]


def _degrade(psf: Psf, nesting: Nesting, fine: Array, shape: tuple[int, ...]) -> Array:
    operator = psf.degrade(nesting, Window(0, shape[0], 0, shape[1]))
    return operator.limited(Window(0, fine.shape[1], 0, fine.shape[2]))(fine)


def _principal_axes(samples: Array, most: int, whiten: bool = False) -> Array:
    energies, vectors = np.linalg.eigh(matmul(samples, samples.T))
    floor = max(1e-7 * energies[-1], 1e-11 * samples.shape[1])
    kept = np.flatnonzero(energies > floor)[::-1][:most]
    return (vectors[:, kept] / (np.sqrt(energies[kept]) if whiten else 1)).T


def gradient_sigma(
    patches: Sequence[Patch], psf: Psf, checkpoint: Callable[[], None]
) -> tuple[float, float]:
    """Yokoya's estimate from one band of each image: the sigma that makes their Sobel images
    correlate best, and that correlation.
    """

    def edges(plane: Array) -> Array:
        return np.hypot(sobel(plane, 0), sobel(plane, 1))[1:-1, 1:-1].ravel()

    def misfit(sigma: float) -> float:
        checkpoint()
        seen = []
        for patch in patches:
            features, known = zero_filled(patch.features.astype(float))
            total, weight = _degrade(
                replace(psf, sigma=sigma),
                patch.nesting,
                np.concatenate([features, known]),
                patch.values.shape[1:],
            )
            seen.append(edges(total / np.where(weight > 0.4, weight, np.nan)))
        both = np.array([np.concatenate(seen), measured])
        both = both[:, np.isfinite(both).all(axis=0)]
        return -float(np.corrcoef(both)[0, 1]) if both.size and both.std(axis=1).all() else 0.0

    measured = np.concatenate([edges(patch.values[0].astype(float)) for patch in patches])
    found = minimize_scalar(misfit, bounds=SIGMA_RANGE, method="bounded", options={"xatol": 0.002})
    return round(float(found.x), 3), -float(found.fun)
