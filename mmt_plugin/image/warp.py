"""Where the ground lies among the rows and columns of a grid that is not parallel to it."""

from __future__ import annotations

import base64
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..core.nesting import Nesting
from ..core.window import Array


@dataclass(frozen=True)
class Warp:
    """A lattice over the fine image's map, whose nodes hold their places on a coarse grid.

    It is all plain values, so that it can be stored with a grid, and needs no GDAL to be used.
    """

    lattice: tuple[float, ...]
    """The six numbers that take (x, y, 1) to the lattice's column and row."""
    shape: tuple[int, int]
    nodes: str
    """(2, *shape) rows and columns counted from the corner, as float32 in base 64."""
    pixel_area: float
    """Of a coarse pixel, in the map's units."""
    origin: tuple[float, float] = (0.0, 0.0)
    step: tuple[float, float] = (1.0, 1.0)
    """The corner and the pixel size of the present grid, in the nodes' terms."""

    @classmethod
    def of(cls, to_map: Array, nodes: Array, pixel_area: float) -> Warp:
        """`to_map` is the (3, 3) matrix from a node's column and row to the map."""
        data = base64.b64encode(nodes.astype("<f4").tobytes()).decode()
        lattice = tuple(np.linalg.inv(to_map)[:2].ravel().tolist())
        return cls(lattice, (nodes.shape[1], nodes.shape[2]), data, pixel_area)

    def coarsened(self, nesting: Nesting) -> Warp:
        """For a grid that lies so on the present one."""
        (top, down), (left, across) = (
            (start + step * axis.offset, step * axis.ratio)
            for start, step, axis in zip(self.origin, self.step, nesting)
        )
        area = self.pixel_area * abs(nesting.rows.ratio * nesting.columns.ratio)
        return replace(self, origin=(top, left), step=(down, across), pixel_area=area)

    def places(
        self, to_map: Array, rows: Array, columns: Array, *, unknown: float = np.nan
    ) -> Array:
        """The (2, h, w) float32 coarse places where these rows and columns of a fine grid cross.

        `to_map` is that grid's matrix; it must be parallel to the lattice.
        """
        (across, _, left), (_, down, top) = np.reshape(self.lattice, (2, 3)) @ to_map
        above, down_share = _between(top + down * rows, self.shape[0])
        before, across_share = _between(left + across * columns, self.shape[1])
        nodes = _decoded(self.nodes).reshape(2, *self.shape)[:, above.min() : above.max() + 2]
        start = nodes.take(before, axis=2)
        lines = start + across_share * (nodes.take(before + 1, axis=2) - start)
        lines = (lines - np.reshape(self.origin, (2, 1, 1))) / np.reshape(self.step, (2, 1, 1))
        starts, slopes = lines[:, :-1].astype(np.float32), np.diff(lines, axis=1).astype(np.float32)
        gaps = np.isnan(slopes)
        starts[gaps], slopes[gaps] = unknown, 0
        places = slopes.take(above - above.min(), axis=1)
        places *= down_share.astype(np.float32)[:, None]
        places += starts.take(above - above.min(), axis=1)
        return places


def _between(index: Array, count: int) -> tuple[Array, Array]:
    """The node before each index, and how far it is from there to the next."""
    first = np.clip(np.floor(index).astype(int), 0, count - 2)
    return first, index - first


@lru_cache(maxsize=4)
def _decoded(nodes: str) -> Array:
    return np.frombuffer(base64.b64decode(nodes), "<f4").astype(float)
