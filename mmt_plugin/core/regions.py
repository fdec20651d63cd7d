"""A sparse lattice over the MI, on which scene-wide estimates vary smoothly by region."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .blas import matmul
from .window import Array, Window

LEAST_SPACING = 12  # MI pixels
MOST_STEPS = 6


@dataclass(frozen=True)
class Regions:
    """Node (i, j) lies on MI pixel (i, j) times the spacing, from the `origin`."""

    shape: tuple[int, int]
    spacing: float
    origin: tuple[float, float] = (0, 0)

    @classmethod
    def over(cls, area: Window) -> Regions:
        """For an MI of this size. It depends on nothing else, so not on the tiles."""
        spacing = max(LEAST_SPACING, max(area.shape) / MOST_STEPS)
        rows, columns = (round(length / spacing) + 1 for length in area.shape)
        return cls((rows, columns), spacing)

    @property
    def count(self) -> int:
        """The number of nodes."""
        return self.shape[0] * self.shape[1]

    def nearest(self, window: Window) -> Array:
        """The (h, w) index of each pixel's nearest node."""
        rows, columns = (weights.argmax(axis=1) for weights in self._weights(window))
        return rows[:, None] * self.shape[1] + columns

    def neighbourhood(self, sigma: float = 0.8) -> Array:
        """The (nodes, nodes) weight of one node's pixels in another's estimate.

        `sigma` is in spacings.
        """
        places = np.indices(self.shape).reshape(2, -1)
        return np.exp(-((places[:, :, None] - places[:, None]) ** 2).sum(axis=0) / (2 * sigma**2))

    def field(self, values: Array, window: Window) -> Array:
        """(N, nodes) values, interpolated to (N, h, w) float32 on a window of the MI."""
        down, across = self._weights(window)
        rows = down @ values.reshape(-1, *self.shape).astype(np.float32)
        return matmul(rows.reshape(-1, self.shape[1]), across.T).reshape(-1, *window.shape)

    def _weights(self, window: Window) -> list[Array]:
        weights = []
        for count, start, span in zip(self.shape, self.origin, (window[:2], window[2:])):
            unclipped = (np.arange(*span) - start) / self.spacing
            places = np.clip(unclipped, 0, count - 1)
            # A saved fit may be applied beyond its lattice, where the field fades out.
            fading = np.clip(2 - np.abs(unclipped - places), 0, 1)[:, None]
            weights.append(fading * np.maximum(1 - np.abs(places[:, None] - np.arange(count)), 0))
        return [part.astype(np.float32) for part in weights]
