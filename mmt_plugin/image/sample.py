"""Seeded samples spread over a scene."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Callable

import numpy as np

from ..core.filters import local_mean
from ..core.gaps import zero_filled
from ..core.window import Array, Window
from .image import Image
from .scope import tile_scope

MOST_WINDOWS, PATIENCE = 1 << 17, 1024
Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]


def one_by_one(function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[Any]:
    for item in items:
        with tile_scope():
            result = function(item)
        yield result


def spread_windows(
    area: Window, side: int, count: int, seed: int, most: int = MOST_WINDOWS
) -> list[Window]:
    """Squares that cover `area`, ordered so that each run of about `count` is evenly spread."""
    rows, columns = (max(round(length / side), 1) for length in area.shape)
    # In a huge area, only every so many of them.
    stride = math.ceil(math.sqrt(rows * columns / most))
    row, column = (index.ravel() for index in np.mgrid[:rows:stride, :columns:stride])
    across = math.ceil(math.sqrt(count))
    stratum = row * across // rows * across + column * across // columns
    rng = np.random.default_rng(seed)
    shuffled = np.lexsort((rng.random(len(row)), stratum))
    rank = np.arange(len(row)) - np.searchsorted(stratum[shuffled], stratum[shuffled])
    order = shuffled[np.argsort(rank + rng.random(len(row)))]
    tops = np.linspace(area.top, area.bottom, rows + 1).astype(int).tolist()
    lefts = np.linspace(area.left, area.right, columns + 1).astype(int).tolist()
    return [
        Window(tops[i], tops[i + 1], lefts[j], lefts[j + 1])
        for i, j in zip(row[order].tolist(), column[order].tolist())
    ]


def sample_patches(
    area: Window,
    side: int,
    pixels: int,
    read: Callable[[Window], tuple[int, Any]],
    mapper: Mapper = one_by_one,
    seed: int = 0,
    patience: int = MOST_WINDOWS,
) -> list[Any]:
    """What `read` makes of windows, until their counts of valid pixels add up to `pixels`.

    A small area is one window. Empty windows are passed over, so data is found wherever it is.
    A guess that can do without data looks at no more than `patience` of them.
    """
    count = math.ceil(pixels / side**2)
    windows = (
        [area] if area.size <= 1.5 * pixels else spread_windows(area, side, count, seed, patience)
    )
    patches, found, begin = [], 0, 0
    while begin < len(windows) and found < 0.9 * pixels:
        end = begin + max(math.ceil((pixels - found) / side**2), begin // 4, 2)
        for valid, patch in mapper(read, windows[begin:end]):
            if valid and found < pixels:
                found += valid
                patches.append(patch)
        begin = end
    return patches


def sample_arrays(
    image: Image,
    side: int,
    pixels: int,
    mapper: Mapper = one_by_one,
    seed: int = 0,
    patience: int = MOST_WINDOWS,
) -> list[Array]:
    """Patches of an image in which some band has data."""

    def read(window: Window) -> tuple[int, Array]:
        values = image.read(window)
        return valid_count(values), np.array(values)

    return sample_patches(image.grid.window, side, pixels, read, mapper, seed, patience)


def flattened(patches: Sequence[Array]) -> Array:
    """The pixels of all patches, as (bands, n)."""
    return np.concatenate([patch.reshape(len(patch), -1) for patch in patches], axis=1)


def complete_pixels(patches: Sequence[Array], most: int, seed: int = 0) -> Array:
    """At most this many pixels that have every band, as float64 (bands, n)."""
    pixels = flattened(patches)
    complete = np.flatnonzero(~np.isnan(pixels).any(axis=0))
    if len(complete) > most:
        complete = np.sort(np.random.default_rng(seed).choice(complete, most, replace=False))
    return pixels[:, complete].astype(float)


def valid_count(values: Array) -> int:
    """How many pixels have data in some band."""
    return int((~np.isnan(values)).any(axis=0).sum())


def spread_strips(area: Window, count: int = 256) -> list[Window]:
    """All of a small area; of a large one, so many squares."""
    windows = [area] if area.size <= 1 << 21 else spread_windows(area, 32, count, 0)[:count]
    return [strip for window in windows for strip in window.strips(1 << 18)]


def masked_share(image: Image, masked: Image, mapper: Mapper = one_by_one) -> float:
    """The share of an image's data that its masked twin lacks."""

    def counts(window: Window) -> list[int]:
        return [valid_count(own.read(window)) for own in (image, masked)]

    present, left = np.sum(list(mapper(counts, spread_strips(image.grid.window))), axis=0)
    return float((present - left) / max(present, 1))


def bands_with_data(patches: Sequence[Array]) -> Array:
    return np.isfinite(flattened(patches)).any(axis=1)


def band_means(patches: Sequence[Array]) -> Array:
    """The (B,) means of the values that (B, h, w) patches have; 0 for a band without any."""
    values, known = zero_filled(flattened(patches).astype(float))
    return values.sum(axis=1) / np.maximum(known.sum(axis=1), 1)


def detail_of(patches: Sequence[Array], sigma: float = 2.0) -> Array:
    """(B, n) pixels of patches, less their local means."""
    return flattened([patch - local_mean(*zero_filled(patch), sigma) for patch in patches])


def mean_square(pixels: Array) -> Array:
    """The (B,) means over the (B, n) pixels that are known, with the largest held down."""
    squares, known = zero_filled(pixels.astype(float) ** 2)
    ceiling = 25 * squares.sum(axis=1) / (known.sum(axis=1) + 1e-30)
    return np.minimum(squares, ceiling[:, None]).sum(axis=1) / (known.sum(axis=1) + 1e-30)
