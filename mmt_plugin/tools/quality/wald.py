"""Wald's protocol: fuse the pair one scale down, where the MI itself is the right answer."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...core.gaps import with_gaps_of
from ...core.metrics import array_scores
from ...core.nesting import Nesting
from ...core.psf.model import Psf
from ...core.window import Array, Window
from ...image.codes import with_indicators
from ...image.image import Image
from ...image.regrid import degraded, enlarged
from ...image.sample import flattened, sample_patches
from ...image.scope import tile_scope
from ...pipeline.fusion import fuse_pair
from ...pipeline.methods import DEFAULT_METHOD
from ...pipeline.pair import Pair
from ...pipeline.settings import FusionSettings
from ...runtime.run import Run
from ..options.method import MODEL
from ..options.shared import SEED
from .simulate import noisy

AREAS = 3
AREA_SIDE = 128  # MI pixels
MOST_FINE_SIDE = 4000
FEWEST_REDUCED_PIXELS = 8  # a side
LEAST_RATIO = 2


@dataclass(frozen=True)
class Trial:
    scores: dict[str, float]
    first_area: Array


class Reduced:
    """A few areas of bounded size, held in memory."""

    def __init__(self, run: Run, pair: Pair, psf: Psf) -> None:
        self._run, self.psf = run, replace(psf, shift=(0.0, 0.0))
        ci = pair.ci if run[MODEL] else with_indicators(pair.ci, [b.codes for b in pair.ci.bands])
        seen = degraded(ci, pair.mi.grid, psf)
        side = int(
            np.clip(
                MOST_FINE_SIDE / pair.ratio,
                48,
                AREA_SIDE / (2 if pair.mi.count > 32 else 1),
            )
        )

        def read(window: Window) -> tuple[int, tuple[Image, Image] | None]:
            values, grid = pair.mi.read(window), replace(pair.mi.grid.part(window), warp=None)
            count = int(np.isfinite(values).any(axis=0).sum())
            if count < (LEAST_RATIO * FEWEST_REDUCED_PIXELS) ** 2:
                return 0, None
            fine = seen.read(window)
            count = int((np.isfinite(values).any(axis=0) & np.isfinite(fine).any(axis=0)).sum())
            held = (
                Image.of(fine, grid, ci.bands, pair.ci.name),
                Image.of(np.array(values), grid, pair.mi.bands, pair.mi.name),
            )
            enough = count >= (LEAST_RATIO * FEWEST_REDUCED_PIXELS) ** 2 / 2
            return count if enough else 0, held

        self.areas = sample_patches(pair.mi.grid.window, side, AREAS * side**2, read, run.map)[
            : 2 * AREAS
        ]
        smallest = min((min(mi.grid.window.shape) for _, mi in self.areas), default=0)
        self.ratio = min(max(round(pair.ratio), LEAST_RATIO), smallest // FEWEST_REDUCED_PIXELS)

    @property
    def possible(self) -> bool:
        return self.ratio >= LEAST_RATIO

    @property
    def first_truth(self) -> Array:
        return self._read(self._whole_pixels(self.areas[0][1]))

    def resampled(self, noise: float = 0, shift: float = 0) -> Trial:
        return self._scored(
            [self._read(enlarged(pair.mi, pair.ci.grid)) for pair in self._pairs(noise, shift)]
        )

    def interpolated(self, settings: FusionSettings) -> Trial:
        """The best that can be done without the CI's detail."""
        plain = replace(settings, method=DEFAULT_METHOD, unmix=replace(settings.unmix, gain=0.0))
        return self.fused(plain)

    def fused(self, settings: FusionSettings, noise: float = 0, shift: float = 0) -> Trial:
        # These are in the full-scale pair's terms, or have been applied to it already.
        settings = replace(
            settings,
            psf=replace(settings.psf, shift=None),
            unmix=replace(settings.unmix, noise=None),
        )
        if settings.classify.training:
            classing = replace(settings.classify, training=None, classifier="auto")
            settings = replace(settings, classify=classing)
        run, results = self._run.quietly(), []
        for pair in self._pairs(noise, shift):
            with tile_scope(), run.portion(0):
                results.append(self._read(fuse_pair(pair, settings, run)[0].image))
        return self._scored(results)

    def _whole_pixels(self, image: Image) -> Image:
        height, width = (length // self.ratio * self.ratio for length in image.grid.window.shape)
        return image.framed(Window(0, height, 0, width))

    def _pairs(self, noise: float, shift: float) -> list[Pair]:
        pairs = []
        for ci, truth in (
            (self._whole_pixels(ci), self._whole_pixels(mi)) for ci, mi in self.areas
        ):
            grid = ci.grid.coarsened(
                Nesting.aligned(self.ratio), *(n // self.ratio for n in ci.grid.window.shape)
            )
            mi = degraded(truth, grid, replace(self.psf, shift=(shift, shift)))
            spread = np.ma.masked_invalid(self._read(mi)).std(axis=(1, 2)).filled(0)
            values = self._read(noisy(mi, noise * spread, self._run[SEED]))
            pairs.append(Pair(ci, Image.of(values, grid, mi.bands, mi.name), ci.grid))
        return pairs

    def _scored(self, results: Sequence[Array]) -> Trial:
        return Trial(array_scores(flattened(results)[:, None], self._truth, self.ratio), results[0])

    @cached_property
    def _truth(self) -> Array:
        """Only where the CI has data, so that resampling is judged on the same pixels."""
        truths = []
        for ci, mi in self.areas:
            fine = self._read(self._whole_pixels(ci))
            shares = np.isfinite(fine).mean(axis=(1, 2))
            shown = fine[shares > 0.25 * shares.max()].sum(axis=0)
            truths.append(with_gaps_of(self._read(self._whole_pixels(mi)), shown))
        return flattened(truths)[:, None]

    @staticmethod
    def _read(image: Image) -> Array:
        return image.read(image.grid.window)
