"""Find places on the Earth among the pixels of a swath."""

from __future__ import annotations

import math

import numpy as np
from scipy.spatial import cKDTree

from ..window import Array

MOST_SEARCHED = 200_000  # points in the tree; the rest is found by stepping
STEPS = 4
EARTH_RADIUS = 6_371_000.0


def on_sphere(longitudes: Array, latitudes: Array) -> Array:
    """Unit vectors (..., 3), from degrees. They have no seam and no pole."""
    east, north = np.radians(longitudes), np.radians(latitudes)
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], -1)


class Swath:
    """From the (h, w) degrees of the pixels' centres, with NaN where they are unknown."""

    def __init__(self, longitudes: Array, latitudes: Array) -> None:
        self.longitudes, self.latitudes = longitudes, latitudes
        known = ~np.isnan(longitudes + latitudes)
        # Pixels from which there is a step down and a step right.
        self._usable = known[:-1, :-1] & known[1:, :-1] & known[:-1, 1:]
        stride = max(int(math.sqrt(self._usable.sum() / MOST_SEARCHED)), 1)
        self._searched = stride * np.argwhere(self._usable[::stride, ::stride])
        if not len(self._searched):
            raise ValueError("no pixel has coordinates")
        self._tree = cKDTree(self._points(*self._searched.T))

    @property
    def pixel_size(self) -> float:
        """The side of a square of a typical pixel's area, in metres."""
        _, down, across = self._frames(*self._searched[:: len(self._searched) // 2000 + 1].T)
        return EARTH_RADIUS * math.sqrt(np.median(np.linalg.norm(np.cross(down, across), axis=1)))

    def locate(self, longitudes: Array, latitudes: Array) -> Array:
        """The (2, ...) rows and columns, counted from the corner. They run on past the edges."""
        wanted = on_sphere(np.ravel(longitudes), np.ravel(latitudes))
        known = ~np.isnan(wanted).any(axis=1)
        wanted = wanted[known]
        pixels = self._searched[self._tree.query(wanted)[1]]
        for _ in range(STEPS):
            centre, down, across = self._frames(*pixels.T)
            axes = np.stack([down, across], axis=1)
            gram = axes @ axes.swapaxes(1, 2) + 1e-24 * np.eye(2)
            found = pixels + np.linalg.solve(gram, axes @ (wanted - centre)[..., None])[..., 0]
            nearer = np.clip(np.floor(found), 0, np.subtract(self._usable.shape, 1)).astype(int)
            pixels = np.where(self._usable[tuple(nearer.T)][:, None], nearer, pixels)
        # Far from the swath, a step along its edge says nothing.
        found[np.linalg.norm(wanted - centre, axis=1) > 0.5] = np.nan
        places = np.full((len(known), 2), np.nan)
        places[known] = found + 0.5
        return places.T.reshape(2, *np.shape(longitudes))

    def _points(self, rows: Array, columns: Array) -> Array:
        return on_sphere(
            *(part[rows, columns].astype(float) for part in (self.longitudes, self.latitudes))
        )

    def _frames(self, rows: Array, columns: Array) -> tuple[Array, Array, Array]:
        centre = self._points(rows, columns)
        return (
            centre,
            self._points(rows + 1, columns) - centre,
            self._points(rows, columns + 1) - centre,
        )
