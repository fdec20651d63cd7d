"""Find the fill values that a file uses without declaring them, such as Landsat's collar of 0."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import binary_dilation

from ..core.window import Array, Window
from ..i18n import tr
from .image import Image
from .sample import PATIENCE, flattened, one_by_one, sample_arrays

USUAL_FILLS = (0, -9999, -999, -99, -3000, -28672, -32767, -32768, 32767, 65535)
LARGEST_VALUE = 1e30  # beyond it lie only infinities and fill values such as -3.4e38
EDGE_PATCH, INNER_PATCH, INNER_PIXELS = 64, 32, 16 * 32**2
SHORTEST_RUN = 3  # pixels along the image's edge
FEWEST_INSIDE = 8  # pixels; fewer are left to the screening of single values
FEWEST_LEVELS = 24  # an image of fewer values is a map of classes, where 0 is as good as any
MOST_TRIED = 3
COINCIDING = 0.5
SATURATED, GLINT_SHARE = 255, 0.01


def undeclared_fills(image: Image) -> list[list[float]]:
    """For each band, the values that repeat in it and are unlike its data.

    A value that the data run down or up to, like bare ground in a leaf-area map, is no fill; unless
    it lies just where another band has it as one.
    """
    area = image.grid.window
    windows = [
        Window(top, top + EDGE_PATCH, left, left + EDGE_PATCH).clipped(area)
        for top in _spots(area.bottom)
        for left in _spots(area.right)
    ]
    patches = list(one_by_one(image.read, windows))
    edges = [
        edge
        for window, patch in zip(windows, patches)
        for side, limit, edge in zip(
            window, area, (patch[:, 0], patch[:, -1], patch[..., 0], patch[..., -1])
        )
        if side == limit
    ]
    if max(area.shape) > 3 * EDGE_PATCH:
        patches += sample_arrays(image, INNER_PATCH, INNER_PIXELS, patience=PATIENCE)
    else:
        patches = [image.read(area)]
    pixels = flattened(patches)
    fills = [
        _fills_of([patch[band] for patch in patches], [edge[band] for edge in edges], pixels[band])
        for band in range(image.count)
    ]
    for value in {value for own in fills for value in own}:
        marked = (pixels[[value in own for own in fills]] == value).any(axis=0)
        for own, band in zip(fills, pixels == value):
            if value not in own and band.any() and marked[band].mean() >= COINCIDING:
                own.append(value)
    return fills


def report_fills(name: str, fills: Sequence[Sequence[float]], say: Callable[[str], None]) -> None:
    if any(fills):
        values = ", ".join(f"{value:g}" for value in sorted({v for own in fills for v in own}))
        say(
            tr(
                "“{layer}” has an undeclared fill of {values}, which is treated as no-data. If it "
                "is real data, turn DETECT_FILL off."
            ).format(layer=name, values=values)
        )


def _spots(length: int) -> list[int]:
    last = max(length - EDGE_PATCH, 0)
    return sorted({0, last // 2, last})


def _fills_of(planes: Sequence[Array], edges: Sequence[Array], pixels: Array) -> list[float]:
    levels, counts = np.unique(pixels[~np.isnan(pixels)], return_counts=True)
    if not len(levels):
        return []
    on_edge = {v for edge in edges for v in _runs(edge)}
    commonest = np.argsort(-counts, kind="stable")[:MOST_TRIED].tolist()
    places = {
        0,
        len(levels) - 1,
        *commonest,
        *np.flatnonzero(np.isin(levels, USUAL_FILLS)).tolist(),
    }
    tried = [float(levels[p]) for p in places if levels[p] in on_edge or counts[p] >= FEWEST_INSIDE]
    # The farthest first, so that a nearer one is judged against the data alone.
    middle = float(np.median(levels))
    found: list[float] = []
    for value in sorted(tried, key=lambda value: -abs(value - middle)):
        others = [v for v in tried if v != value and v in USUAL_FILLS and v]
        data = pixels[~np.isnan(pixels) & ~np.isin(pixels, [value, *found, *others])]
        if _is_foreign(value, data, planes, value in on_edge):
            found.append(value)
    return found


def _runs(edge: Array) -> list[float]:
    if len(edge) < SHORTEST_RUN:
        return []
    runs = sliding_window_view(edge, SHORTEST_RUN)
    return list(runs[(runs == runs[:, :1]).all(axis=1), 0])


def _is_foreign(value: float, data: Array, planes: Sequence[Array], on_edge: bool) -> bool:
    usual = value in USUAL_FILLS
    if not len(data):
        return usual and bool(value)
    if (value == 0 or not usual) and len(np.unique(data)) < FEWEST_LEVELS:
        return False
    low, middle, high = np.percentile(data, [0.5, 50, 99.5])
    gap = max(low - value, value - high)
    if usual and gap > 0.15 * abs(middle - value) and (on_edge or value):
        return True
    bordering = np.concatenate([p[binary_dilation(p == value) & (p != value)] for p in planes])
    steps = np.abs(bordering[~np.isnan(bordering)] - value)
    # Real plateaus, such as a saturated fire or a ratio of exactly 0, have slopes.
    abrupt = not len(steps) or np.median(steps) > 0.7 * np.median(np.abs(data - value))
    if gap < 0:
        return bool(usual and abrupt and (data % 1 != 0).mean() > 0.5)
    if value < low:
        return bool(abrupt and gap > 0.5 * (high - low))
    # Above the data may lie glint or a saturated roof, unless there is much of it.
    share = sum((plane == value).sum() for plane in planes) / len(data)
    return bool(abrupt and gap > 1.5 * (high - low) and value != SATURATED and share > GLINT_SHARE)
