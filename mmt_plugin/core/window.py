"""Rectangles of pixels."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


class Window(NamedTuple):
    """Rows `top:bottom` and columns `left:right`. It may reach outside its image."""

    top: int
    bottom: int
    left: int
    right: int

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns; 0 for an empty window."""
        return max(self.bottom - self.top, 0), max(self.right - self.left, 0)

    @property
    def size(self) -> int:
        """The number of pixels."""
        return self.shape[0] * self.shape[1]

    def grown(self, margin: int) -> Window:
        """With `margin` more pixels on every side."""
        return Window(
            self.top - margin, self.bottom + margin, self.left - margin, self.right + margin
        )

    def moved(self, rows: int, columns: int) -> Window:
        """Shifted down and right by these numbers of pixels."""
        return Window(
            self.top + rows, self.bottom + rows, self.left + columns, self.right + columns
        )

    def clipped(self, other: Window) -> Window:
        """The part that lies in `other`."""
        return Window(
            max(self.top, other.top),
            min(self.bottom, other.bottom),
            max(self.left, other.left),
            min(self.right, other.right),
        )

    def joined(self, other: Window) -> Window:
        """The smallest window that holds both."""
        return Window(
            min(self.top, other.top),
            max(self.bottom, other.bottom),
            min(self.left, other.left),
            max(self.right, other.right),
        )

    def holds(self, other: Window) -> bool:
        """Whether `other` lies wholly inside."""
        return other.clipped(self) == other

    def within(self, outer: Window) -> tuple[Any, slice, slice]:
        """The index of this window in an array that covers `outer`."""
        top, bottom, left, right = self.moved(-outer.top, -outer.left)
        return np.s_[..., top:bottom, left:right]

    def tiles(self, height: int, width: int) -> Iterator[Window]:
        """Windows of at most this size that cover this one, row by row."""
        for top in range(self.top, self.bottom, height):
            for left in range(self.left, self.right, width):
                yield Window(top, top + height, left, left + width).clipped(self)

    def strips(self, pixels: int) -> Iterator[Window]:
        """Runs of whole rows, of about this many pixels each."""
        width = max(self.shape[1], 1)
        return self.tiles(max(pixels // width, 1), width)
