"""Window unmixing for the usual, well-conditioned case, with the work that windows share done once.

A block of the MI is flattened, so that a window's N pixels lie at fixed offsets from its first one,
and every step is a long vector operation over n windows. K counts classes and B bands.
"""

from __future__ import annotations

from functools import reduce

import numpy as np
from numpy.lib.stride_tricks import as_strided

from ..window import Array
from . import cholesky
from .medians import WindowMedians
from .priors import similarity_weights
from .variant import Unmixer

# Below this alpha, float32 would not do; above this side, a block would hold few windows.
LEAST_ALPHA, LARGEST_WINDOW = 0.05, 11
VALUES_AT_ONCE = 32_000
SAMPLE_STEP = 17
NO_DENORMALS = np.float32(1e-12)


def suits(unmixer: Unmixer) -> bool:
    """Whether a `Block` can solve this variant, apart from its bounds."""
    return unmixer.window <= LARGEST_WINDOW and (
        unmixer.preset_only or unmixer.alpha >= LEAST_ALPHA
    )


class Block:
    """(K, H, W) contributions that sum to 1, with zeros where the (H, W) `valid` is false."""

    def __init__(self, shares: Array, valid: Array, window: int) -> None:
        self._width, self._side = valid.shape[1], window
        self._shape = valid.shape[0] - window + 1, self._width - window + 1
        self._shares = shares.reshape(len(shares), -1).astype(np.float32, copy=False)
        self._valid = valid.ravel().astype(np.float32)
        self._totals = self._sums(self._shares)

    def solve(self, values: Array, unmixer: Unmixer) -> Array:
        """The (K, B, h, w) signals of the inner pixels, from finite (B, H, W) values."""
        values = values.reshape(len(values), -1).astype(np.float32)
        present, middle = self._totals > 0, self._side // 2
        weights = self._weights(self._windows(values)) if unmixer.weighted else None
        if not unmixer.preset_only:
            ridge = self._ridge(unmixer, present)
            lower = cholesky.factorise(self._normal_matrices(weights, ridge), 0)[0]
        if unmixer.constrained:
            centre = self._windows(self._shares)[:, middle, middle]
            pull = cholesky.solve(lower, centre[:, None])[:, 0]
            pull /= np.einsum("kn,kn->n", centre, pull) + NO_DENORMALS
        if unmixer.prototypes is None:
            medians = WindowMedians(self._shares, self._totals)

        result = np.empty((len(present), *values.shape), np.float32)
        absent = np.where(present, np.float32(0), np.float32("nan"))
        # Relative to a typical value, so that float32 keeps the digits that matter.
        levels = np.median(values[:, np.flatnonzero(self._valid)[::SAMPLE_STEP]], axis=1)[:, None]
        step = max(VALUES_AT_ONCE // values.shape[1], 1)
        for bands in (slice(first, first + step) for first in range(0, len(values), step)):
            centred = values[bands] - levels[bands]
            if unmixer.prototypes is None:
                signals = medians(values[bands], self._windows)
            else:
                preset = unmixer.prototypes[:, bands, None].astype(np.float32)
                signals = np.repeat(preset, present.shape[1], axis=2)
            signals -= levels[bands]
            if not unmixer.preset_only:
                signals *= ridge[:, None]
                signals += self._products(self._shares[:, None], centred, weights)
                signals = cholesky.solve(lower, signals)
            if unmixer.constrained:
                wanted = self._windows(centred)[:, middle, middle]
                signals += pull[:, None] * (wanted - np.einsum("kn,kbn->bn", centre, signals))
            signals += absent[:, None]
            np.add(signals, levels[bands], out=result[:, bands, : signals.shape[2]])
        planes = result.reshape(*result.shape[:2], -1, self._width)
        return planes[..., : self._shape[0], : self._shape[1]]

    def _ridge(self, unmixer: Unmixer, present: Array) -> Array:
        equations = self._sums(self._valid) - np.float32(unmixer.constrained)
        classes = np.maximum(present.sum(axis=0, dtype=np.float32), 1)
        strength = np.float32(unmixer.alpha) * equations / classes
        # The weight of a class that is absent, or of a lone pixel's, does not matter.
        return np.where(present & (strength > 0), strength, np.float32(1))

    def _products(self, planes: Array, other: Array, weights: Array | None) -> Array:
        """Each window's weighted sum of two (..., H W) arrays' product."""
        if weights is None:
            return self._sums(planes * other)
        design, own = self._windows(planes), self._windows(other) * weights
        columns = (
            np.einsum("...in,...in->...n", design[..., j, :], own[..., j, :])
            for j in range(self._side)
        )
        return reduce(np.add, columns)

    def _windows(self, flat: Array) -> Array:
        """A view of (..., H W) as (..., side, side, n). Windows that wrap round are never used."""
        count, step = flat.shape[-1] - (self._side - 1) * (self._width + 1), flat.itemsize
        shape = (*flat.shape[:-1], self._side, self._side, count)
        return as_strided(flat, shape, (*flat.strides[:-1], self._width * step, step, step))

    def _sums(self, flat: Array) -> Array:
        """Over each window: down the columns, which neighbours share, and then across."""
        for step in (self._width, 1):
            count = flat.shape[-1] - (self._side - 1) * step
            total = flat[..., :count] + flat[..., step : step + count]
            for start in range(2 * step, self._side * step, step):
                total += flat[..., start : start + count]
            flat = total
        return flat

    def _weights(self, windows: Array) -> Array:
        def by_window(view: Array) -> Array:
            return view.reshape(*view.shape[:-3], self._side**2, -1).T.astype(float)

        valid = self._windows(self._valid).copy()
        valid[self._side // 2, self._side // 2] = 1  # so that a window on a gap still has weights
        weights = similarity_weights(by_window(windows), by_window(valid))
        return weights.T.reshape(valid.shape).astype(np.float32)

    def _normal_matrices(self, weights: Array | None, ridge: Array) -> Array:
        """Only the lower triangles of the (K, K, n) are filled."""
        matrices = np.empty((len(ridge), *ridge.shape), np.float32)
        for k, own in enumerate(self._shares):
            np.add(
                self._products(self._shares[k:], own, weights), NO_DENORMALS, out=matrices[k:, k]
            )
            matrices[k, k] += ridge[k]
        return matrices
