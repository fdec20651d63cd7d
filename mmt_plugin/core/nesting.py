"""How the MI's pixels lie on the CI's."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .window import Array, Window


class Axis(NamedTuple):
    """Along one axis, the edge of MI pixel i lies at CI pixel `offset + ratio * i`."""

    offset: float
    ratio: float

    def shifted(self, mi_pixels: float) -> Axis:
        """With the MI's pixels moved along by this many of them."""
        return Axis(self.offset + mi_pixels * self.ratio, self.ratio)

    def positions(self, start: int, stop: int) -> Array:
        """Centres of CI pixels, on a scale where MI pixel i is centred on i."""
        return (np.arange(start, stop) + 0.5 - self.offset) / self.ratio - 0.5

    def owners(self, start: int, stop: int) -> Array:
        """The MI pixel that holds each CI pixel's centre."""
        return np.floor(self.positions(start, stop) + 0.5 + 1e-9).astype(int)

    @property
    def nested(self) -> bool:
        """Whether every MI pixel holds whole CI pixels."""
        return all(abs(value - round(value)) < 1e-6 for value in self)


class Nesting(NamedTuple):
    """Two parallel grids, at any ratio and offset."""

    rows: Axis
    columns: Axis

    @classmethod
    def aligned(cls, ratio: float) -> Nesting:
        """Grids that share their top left corner, with `ratio` CI pixels to an MI pixel's side."""
        return cls(Axis(0.0, ratio), Axis(0.0, ratio))

    @property
    def ratio(self) -> float:
        """CI pixels to an MI pixel's side: the geometric mean of the two axes."""
        return math.sqrt(self.rows.ratio * self.columns.ratio)

    def shifted(self, shift: tuple[float, float]) -> Nesting:
        """With the MI's pixels moved down and right by this many of them."""
        return Nesting(self.rows.shifted(shift[0]), self.columns.shifted(shift[1]))

    def owners(self, fine: Window) -> tuple[Array, Array]:
        """The MI row of each CI row in a window, and the MI column of each column."""
        return self.rows.owners(*fine[:2]), self.columns.owners(*fine[2:])

    def coarse_window(self, fine: Window) -> Window:
        """The MI pixels that hold the centres of these CI pixels."""
        rows, columns = self.owners(fine)
        return Window(int(rows[0]), int(rows[-1]) + 1, int(columns[0]), int(columns[-1]) + 1)

    def fine_window(self, coarse: Window, touching: bool = False) -> Window:
        """The CI pixels whose centres lie in these MI pixels, or that reach into them at all."""
        axes = (self.rows, self.rows, self.columns, self.columns)
        slack = (-0.499, 0.499) * 2 if touching else (0,) * 4
        edges = (axis.offset + axis.ratio * edge + s for axis, edge, s in zip(axes, coarse, slack))
        return Window(*(math.ceil(edge - 0.5 - 1e-7) for edge in edges))
