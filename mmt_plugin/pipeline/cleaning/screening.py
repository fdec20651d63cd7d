"""Before the stages: values of the MI that cannot be measurements become gaps.

A value that is merely far from the rest may be a fire, so it stays.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...core.units import EARTHLY_KELVIN, could_be_kelvin
from ...core.window import Array, Window
from ...i18n import tr
from ...image.band import Band
from ...image.fill import FEWEST_LEVELS, USUAL_FILLS
from ...image.image import Image
from ...image.sample import flattened, sample_arrays, spread_windows
from ..workspace import Workspace

SAMPLE_SIDE, SAMPLE_PIXELS = 32, 16 * 32**2
USUAL_SCALES = (1e-4, 1e-3, 0.01, 0.02, 0.1)
COUNTED_VALUES = 1 << 22  # in one tile
# A fill stays one when a tool has unpacked it. The last two are Landsat's 0.
SCALED_FILLS = [fill * scale for fill in USUAL_FILLS if abs(fill) > 999 for scale in USUAL_SCALES]
CODES = np.array([*USUAL_FILLS, -273.15, 9999, -99999, *SCALED_FILLS, 149, -0.2], np.float32)
# In spans of the band's central 96 %.
FOREIGN, FOREIGN_KELVIN, ABSURD = 4, 2, 1e6


@dataclass(frozen=True)
class Limits:
    """For each band, as (2, B, 1, 1) lows and highs."""

    ordinary: Array
    """Outside these, a code for no data is one."""
    possible: Array

    @classmethod
    def of(cls, pixels: Array, bands: Sequence[Band]) -> Limits:
        """From a (B, n) sample."""
        limits = np.array([_band_limits(values, band) for values, band in zip(pixels, bands)])
        ordinary, possible = np.clip(limits, -3e38, 3e38).astype(np.float32).transpose(1, 2, 0)
        return cls(ordinary[..., None, None], possible[..., None, None])

    def impossible(self, values: Array) -> Array:
        """Which of (B, h, w) values are."""
        found = (values < self.ordinary[0]) | (values > self.ordinary[1])
        if found.any():
            beyond = (values <= self.possible[0]) | (values >= self.possible[1])
            found[found] = beyond[found] | _is_code(values[found])
        return found


def screened(work: Workspace, mi: Image, area: Window) -> Image:
    """The MI with gaps for its impossible values. Those in `area` are counted in the log."""
    patches = sample_arrays(mi.framed(area), SAMPLE_SIDE, SAMPLE_PIXELS, work.map)
    if not patches:
        return mi
    limits = Limits.of(flattened(patches), mi.bands)

    def count(window: Window) -> tuple[int, list[float]]:
        values = mi.read(window)
        found = limits.impossible(values)
        return int(found.any(axis=0).sum()), values[found][:1].tolist()

    side = 256 * max(int(math.sqrt(COUNTED_VALUES / mi.count) / 256), 1)
    windows = (
        list(area.tiles(side, side))
        if work.reads_through
        else spread_windows(area, SAMPLE_SIDE, 16, 0)[:16]
    )
    counts, examples = zip(*work.map(count, windows))
    if any(counts):
        work.feedback.warn(
            tr(
                "Pixels of “{layer}” with an impossible value, such as {value:g}: {count}. They "
                "are treated as no-data. If they are real, turn DETECT_FILL off."
            ).format(layer=mi.name, count=sum(counts), value=next(filter(None, examples))[0])
        )
    return mi.mapped(lambda values: _blanked(values, limits.impossible(values)))


def _is_code(values: Array) -> Array:
    """To within the rounding of a product of two float32."""
    codes = np.sort(CODES)
    above = np.clip(np.searchsorted(codes, values), 1, len(codes) - 1)
    return np.isclose(values, codes[[above - 1, above]], rtol=3e-7, atol=0).any(axis=0)


def _blanked(values: Array, gaps: Array) -> Array:
    return np.where(gaps, np.float32("nan"), values) if gaps.any() else values


def _band_limits(values: Array, band: Band) -> tuple[tuple[float, float], tuple[float, float]]:
    data = values[~np.isnan(values) & ~_is_code(values)]
    if len(np.unique(data)) < FEWEST_LEVELS:
        return (-math.inf, math.inf), (-math.inf, math.inf)
    low, high = np.percentile(data, [2, 98]).tolist()
    span = max(high - low, 1e-3 * abs(high))
    far, possible = FOREIGN * span, (low - ABSURD * span, high + ABSURD * span)
    if band.to_kelvin == (1, 0) and EARTHLY_KELVIN[0] < low < high < 1000:
        return (
            max(low - far, EARTHLY_KELVIN[0]),
            min(high + far, EARTHLY_KELVIN[1]),
        ), EARTHLY_KELVIN
    if not band.unit and could_be_kelvin(low, high):
        far, possible = FOREIGN_KELVIN * span, (0, possible[1])
    # Below a quantity that is never much under zero, a negative code needs no wider gap.
    return (max(low - far, -span / 2) if low > -span / 10 else low - far, high + far), possible
