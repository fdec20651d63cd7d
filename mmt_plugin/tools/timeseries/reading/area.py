"""The study area of a series: the ground that has data, or CLIP, and not the box round it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

import numpy as np

from ....core.window import Array, Window
from ....files.vector import burned
from ....image.grid import Grid
from ....image.image import Image
from ....image.regrid import degraded
from ....image.sample import spread_strips
from ....inputs import ClipExtent
from ....pipeline.series.dates import Clear
from ....runtime.run import Run
from ...options.shared import EXTENT
from ...results.clipping import LEAST_SIDE, MARGIN, blocks_round, only_within, read_clip

CLEAREST = 6  # fine dates, whose ground together stands for that of all
SAMPLE_BLOCKS = 256


class StudyArea:
    """With CLIP, only the ground round each polygon is read."""

    def __init__(self, run: Run, grid: Grid, ratio: float) -> None:
        self._shapes = read_clip(run)
        self._blocks: list[Window] = []
        if self._shapes and isinstance(run[EXTENT], ClipExtent):
            self._blocks = blocks_round(self._shapes, grid, LEAST_SIDE * ratio, MARGIN * ratio)
        self.samples = spread_strips(grid.window)
        """The windows of the fine grid in which gaps are looked for."""
        if self._blocks and sum(own.size for own in self.samples) < grid.window.size:
            squares = [tile for own in self._blocks for tile in own.tiles(32, 32)]
            chosen = np.random.default_rng(0).permutation(len(squares))[:SAMPLE_BLOCKS]
            self.samples = [squares[place] for place in sorted(chosen)]

    def cut(self, fine: Image) -> Image:
        return only_within(fine, self._blocks) if self._blocks else fine

    def ground(self, fine: Sequence[tuple[Image, Clear]], grid: Grid) -> Image:
        """On the MI's grid, the share of each pixel that is the study's."""
        clearest = sorted(fine, key=lambda own: -own[1].pixels)[:CLEAREST]
        images, like = [image.select([0]) for image, _ in clearest], fine[0][0]
        inside = burned(self._shapes, like.grid, touched=True) if self._shapes else None

        def compute(window: Window) -> Array:
            wanted = inside.read(window) > 0 if inside else np.ones((1, *window.shape), bool)
            missing = wanted.copy()
            for image in images:
                if missing.any():
                    missing &= np.isnan(image.read(window))
            return (wanted & ~missing).astype(np.float32)

        share = degraded(images[0].derived(compute), grid, shared_gaps=True)
        return share.mapped(lambda own: np.nan_to_num(own[:1] * own[1:]), like.bands[:1])


def clear_shares(samples: Sequence[Clear], weights: Array | None = None) -> list[float]:
    """Of each date, over the pixels of the sample that any date has, with their weights."""
    ever = np.unpackbits(reduce(np.bitwise_or, (own.bits for own in samples)))
    weights = ever if weights is None else weights * ever[: len(weights)]
    total = float(weights.sum(dtype=float)) or 1.0
    clear = (np.unpackbits(own.bits)[: len(weights)].view(bool) for own in samples)
    return [float(weights[own].sum(dtype=float)) / total for own in clear]
