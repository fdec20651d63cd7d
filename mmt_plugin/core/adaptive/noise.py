"""The MI's own error, told from the scene by what a PSF cannot let through.

Little of a scene survives a PSF at the MI's highest frequency. What the CI leaves unexplained there
beyond that little is error: a sensor's steady noise, or the jitter of gridded pixels, which grows
with the local contrast.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from typing import NamedTuple

import numpy as np

from ..constants import HIGH_PASS, NOISE_SLOPES, NOISIEST
from ..filters import TINY, correlate, gaussian, local_mean
from ..psf.model import FOOTPRINT, Psf
from ..window import Array

STEPS = 16  # frequencies along an axis
LOCAL_SIGMA = 2.0


class Spectrum(NamedTuple):
    """Over the MI's frequencies; the first two also over the CI's that fold onto each."""

    scene: Array
    seen: Array
    high_pass: Array
    finest: Array
    """The gains of the two filters."""

    @classmethod
    def of(cls, psf: Psf, ratio: float, slope: float) -> Spectrum:
        """For a scene whose power falls as frequency to the power `slope`."""
        aliases = min(math.ceil(ratio / 2), 12)
        own = (np.arange(STEPS) + 0.5) / STEPS - 0.5
        index = np.add.outer(np.arange(-aliases, aliases + 1), own)
        transfer = np.exp(-2 * (np.pi * psf.sigma * index) ** 2)
        if psf.shape == "box":
            transfer *= np.sinc(index)

        def both(values: Array) -> Array:
            return values[:, None, :, None] * values[None, :, None, :]

        frequency = np.hypot(index[:, None, :, None], index[None, :, None, :])
        scene = np.where(both(np.abs(index) <= ratio / 2), (frequency + 0.05) ** -slope, 0)
        kernel = np.array(gaussian(HIGH_PASS))
        lags = np.arange(len(kernel)) - len(kernel) // 2
        low_pass = np.cos(2 * np.pi * np.outer(own, lags)) @ kernel
        second = 2 - 2 * np.cos(2 * np.pi * own)
        high_pass = 1 - np.outer(low_pass, low_pass)
        return cls(scene, scene * both(transfer**2), high_pass, np.outer(second, second) / 6)

    def finest_share(self, power: Array | float) -> float:
        """The variance of a high-passed field's finest detail, over that of the field."""
        passed = power * self.high_pass**2
        return float((passed * self.finest**2).sum() / passed.sum())


WHITE = Spectrum.of(FOOTPRINT, 1, 0)
PASSED_NOISE = float((WHITE.high_pass**2).mean())
# The multiple of its high-passed part that is the best guess of a white noise.
BEST_MULTIPLE = float(WHITE.high_pass.mean()) / PASSED_NOISE


@dataclass(frozen=True)
class Noise:
    """Of each band's high-passed residual: `steady` variance, and a `share` of the local one."""

    steady: Array
    share: Array

    @classmethod
    def fit(cls, residuals: Sequence[tuple[Array, Array]], psf: Psf, ratio: float) -> Noise:
        """From patches of (B, h, w) high-passed residuals, and where they are known."""
        spectra = (Spectrum.of(psf, ratio, slope) for slope in NOISE_SLOPES)
        of_scene = np.array([own.finest_share(own.seen.sum(axis=(0, 1))) for own in spectra])
        of_noise = np.maximum(WHITE.finest_share(1.0), of_scene + 0.3)
        tables = []
        for residual, known in residuals:
            whole = correlate(known, (1, 1, 1)) > 8.5
            local = np.where(whole, local_mean(residual**2, known, LOCAL_SIGMA), np.nan)
            table = np.array([local, residual**2, (correlate(residual, (1, -2, 1)) / 6) ** 2])
            tables.append(table.reshape(3, len(residual), -1))
        steady, share = np.zeros((2, len(tables[0][0])))
        for band, table in enumerate(np.concatenate(tables, axis=2).swapaxes(0, 1)):
            local, squares, finest = table[:, table[0] > 0].astype(float)
            if len(local) < 30:
                continue
            parts = local <= np.percentile(local, 33), local >= np.median(local)
            found = np.array(
                [finest[part].sum() / (squares[part].sum() + 1e-300) for part in parts]
            )
            calm, lively = (found - of_scene) / (of_noise - of_scene)
            share[band] = np.clip(lively, 0, NOISIEST)
            steady[band] = np.clip(calm - share[band], 0, 1) * squares[parts[0]].mean()
        return cls(steady, share)

    def stated(self, deviations: Array) -> Noise:
        """With these (B,) standard deviations in place of the estimate, where they are not NaN."""
        unknown = np.isnan(deviations)
        steady = np.where(unknown, self.steady, PASSED_NOISE * deviations**2)
        return Noise(steady, np.where(unknown, self.share, 0))

    def deviation(self, misfit: Array) -> Array:
        """The (B,) standard deviations of the noise, where the residual's are `misfit`."""
        return np.sqrt((self.steady + self.share * misfit**2) / PASSED_NOISE)

    def scene_share(self, misfit: Array) -> Array:
        """The (B,) shares of the residual's variance that are not noise, likewise."""
        return 1 - np.minimum(self.steady / (misfit**2 + 1e-300) + self.share, NOISIEST)

    def within(self, residuals: Array, variance: Array) -> Array:
        """The Wiener estimate of the noise in (B, h, w) residuals of this local variance."""
        steady, share = (part.astype(np.float32)[:, None, None] for part in astuple(self))
        part = np.minimum(steady / np.maximum(variance, steady + TINY) + share, NOISIEST)
        return residuals * part * np.float32(BEST_MULTIPLE)
