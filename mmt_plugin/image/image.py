"""A raster that is read or computed one window at a time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Callable

import numpy as np

from ..core.banded import Operator
from ..core.filters import fill_gaps
from ..core.window import Array, Window
from .band import Band
from .grid import Grid
from .scope import checkpoint, held

STRIP_VALUES = 1 << 21


def strip_pixels(bands: int) -> int:
    """Few enough for a strip to stay in cache, and enough that Python's own share is small."""
    return max(STRIP_VALUES // max(bands, 8), 1 << 14)


@dataclass(frozen=True, eq=False)
class Image:
    """`compute` gives (bands, rows, columns) floats, NaN for no data, for windows inside the grid.

    A pixel's value must not depend on the window it is asked for in: that is what leaves no
    seams. Arrays that `read` returns may be shared, so they are never changed in place.
    """

    grid: Grid
    bands: Sequence[Band]
    compute: Callable[[Window], Array]
    name: str = ""

    @classmethod
    def of(cls, array: Array, grid: Grid, bands: Sequence[Band], name: str = "") -> Image:
        return cls(grid, bands, lambda window: array[window.within(grid.window)], name)

    @property
    def count(self) -> int:
        return len(self.bands)

    def read(self, window: Window) -> Array:
        """Any window; it is NaN outside the grid."""
        checkpoint()
        inside = window.clipped(self.grid.window)
        if not inside.size:
            return np.full((self.count, *window.shape), np.nan, np.float32)
        values = self.compute(inside)
        if inside == window:
            return values
        padded = np.full((self.count, *window.shape), np.nan, values.dtype)
        padded[inside.within(window)] = values
        return padded

    def read_mirrored(self, window: Window) -> Array:
        """Any window, with the image reflected at its edges."""
        if self.grid.window.holds(window):
            return self.read(window)
        inside = window.clipped(self.grid.window)
        before, after = (
            np.subtract(inside[::2], window[::2]),
            np.subtract(window[1::2], inside[1::2]),
        )
        if (np.maximum(before, after) <= inside.shape).all():
            return np.pad(self.read(inside), [(0, 0), *zip(before, after)], "symmetric")
        rows = _reflected(np.arange(*window[:2]), self.grid.height)
        return self.read_pixels(rows, _reflected(np.arange(*window[2:]), self.grid.width))

    def read_pixels(self, rows: Array, columns: Array) -> Array:
        """The pixels where these rows and columns cross."""
        top, left = int(rows.min()), int(columns.min())
        values = self.read(Window(top, int(rows.max()) + 1, left, int(columns.max()) + 1))
        return values.take(columns - left, axis=2).take(rows - top, axis=1)

    def interpolate(self, operator: Operator) -> Array:
        """Apply an interpolating operator, first continuing the data into gaps: no fringe."""
        source, radius = operator.source, operator.rows.taps // 2
        values = self.read_mirrored(source.grown(radius))
        return operator(fill_gaps(values, radius)[source.within(source.grown(radius))])

    def derived(self, compute: Callable[[Window], Array], bands: Sequence[Band] = ()) -> Image:
        return replace(self, compute=compute, bands=bands or self.bands)

    def mapped(self, function: Callable[[Array], Array], bands: Sequence[Band] = ()) -> Image:
        """Apply a function that treats each pixel on its own."""
        return self.derived(lambda window: function(self.read(window)), bands)

    def select(self, indices: Sequence[int]) -> Image:
        chosen = list(indices)
        if chosen == list(range(self.count)):
            return self
        run = chosen == list(range(chosen[0], chosen[-1] + 1))
        index = slice(chosen[0], chosen[-1] + 1) if run else chosen
        return self.mapped(lambda values: values[index], [self.bands[i] for i in chosen])

    def framed(self, frame: Window) -> Image:
        """Cropped to a window, and padded with no data where that reaches outside."""
        if frame == self.grid.window:
            return self
        return replace(
            self,
            grid=self.grid.part(frame),
            compute=lambda window: self.read(window.moved(frame.top, frame.left)),
        )

    def placed_on(self, grid: Grid) -> Image:
        """Cropped or padded to a grid that has the same pixels."""
        frame = self.grid.window_of(grid)
        if frame is None:
            raise ValueError("the grids do not share their pixels")
        return replace(self.framed(frame), grid=grid)

    def masked(self, hidden: Callable[[Window], Array]) -> Image:
        """No data wherever `hidden` is true."""

        def compute(window: Window) -> Array:
            values, hide = self.read(window), hidden(window)
            return np.where(hide, values.dtype.type("nan"), values) if hide.any() else values

        return self.derived(compute)

    def remembered(self, margin: int = 0) -> Image:
        """Keeps the last window, grown by `margin`, for the readers that follow in this tile."""

        def compute(window: Window) -> Array:
            kept = held()
            if compute not in kept or not kept[compute][0].holds(window):
                kept.pop(compute, None)
                outer = window.grown(margin).clipped(self.grid.window)
                kept[compute] = outer, self.compute(outer)
            outer, values = kept[compute]
            return values[window.within(outer)]

        return self.derived(compute)

    def in_strips(self, source_bands: int = 0) -> Image:
        """Computes a window a few rows at a time, which keeps the temporaries small."""

        def compute(window: Window) -> Array:
            result = np.empty((self.count, *window.shape), np.float32)
            for strip in window.strips(strip_pixels(self.count + source_bands)):
                result[strip.within(window)] = self.read(strip)
            return result

        return self.derived(compute)


def _reflected(indices: Array, length: int) -> Array:
    folded = indices % (2 * length)
    return np.minimum(folded, 2 * length - 1 - folded)


def stacked(images: Sequence[Image]) -> Image:
    """The bands of images on one grid, one after another."""
    if len(images) == 1:
        return images[0]
    return images[0].derived(
        lambda window: np.concatenate([image.read(window) for image in images]),
        [band for image in images for band in image.bands],
    )


def summed(images: Sequence[Image]) -> Image:
    """The sum of images that have the same grid and bands."""
    return images[0].derived(lambda window: reduce(np.add, (own.read(window) for own in images)))


def interleaved(images: Sequence[Image], places: Sequence[Sequence[int]]) -> Image:
    """Stacked so that each image's bands get the given indices."""
    return stacked(images).select(np.argsort(np.concatenate(places)).tolist())


def blended(images: Sequence[Image], weights: Sequence[float]) -> Image:
    """The weighted mean of whichever images have data."""

    def compute(window: Window) -> Array:
        total = weight = np.float32(0)
        for image, own in zip(images, np.array(weights, np.float32)):
            values = image.read(window)
            total, weight = total + own * np.nan_to_num(values), weight + own * ~np.isnan(values)
        return total / np.where(weight > 0, weight, np.float32("nan"))

    return images[0] if len(images) == 1 else images[0].derived(compute)
