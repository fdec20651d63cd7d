"""Arrays as the images that the stages work on."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..core.window import Array, Window
from ..feedback import Feedback
from ..i18n import tr
from ..image.codes import coded_bands
from ..image.grid import Grid, nesting_of
from ..image.image import Image, stacked
from ..image.regrid import replicated
from ..pipeline.cleaning.blurry import without_blurry_bands
from ..pipeline.cleaning.masking import without_masked
from ..pipeline.cleaning.terrain import terrain
from ..pipeline.pair import Pair
from ..pipeline.settings import MOST_CLASSES, Training
from ..runtime.engine import Engine
from ..scenes.pairing import align, lay_parallel
from ..tools.options.method import MODEL, TRAINING
from ..tools.options.settings import class_bands
from ..tools.options.shared import CI_BANDS, DEM, DETECT_FILL, MASK, MI_RESOLUTION, SUN
from ..tools.options.sharpening import FIT
from .placing import Placed
from .plain import warn_if_apart
from .raster import ArrayRaster, chosen_bands, read_mask, read_raster, true_size

Layers = Mapping[str, ArrayRaster]


@dataclass(frozen=True)
class Parallel:
    """The geometry of arrays."""

    fine: ArrayRaster

    def pixel(self, grid: Grid) -> tuple[float, float]:
        return self.fine.pixel_metres(grid)

    def over(self, fine: Image, mi: Image) -> tuple[Image, Window]:
        cover = nesting_of(fine.grid, mi.grid).coarse_window(fine.grid.window)
        return mi, cover.clipped(mi.grid.window)

    def sampled(self, fine: Grid, mi: Grid) -> None:
        return None

    def picked(self, image: Image, grid: Grid) -> Image:
        return replicated(image, grid)

    def lay(self, fine: Image, mi: Image, feedback: Feedback) -> tuple[Window, Image]:
        size = math.sqrt(math.prod(self.pixel(fine.grid))) if self.fine.label else 0
        window, over = lay_parallel(fine, mi, size, feedback)
        if not self.fine.label:
            warn_if_apart(fine, mi, window, over.grid.window, feedback)
        return window, over


def mask_among(layers: Layers) -> Image | None:
    return read_mask(layers[MASK.id]) if MASK.id in layers else None


def read_fine(
    engine: Engine, scene: ArrayRaster, layers: Layers, coarse: ArrayRaster | None = None
) -> Image:
    """The chosen bands outside the mask, and then the terrain's."""
    ci = read_raster(engine, scene, chosen_bands(engine, scene, CI_BANDS), coarse)
    stated = class_bands(engine, ci.count)
    ci = replace(ci, bands=coded_bands(ci, [False] * ci.count, stated, engine.feedback))
    ci = without_masked(engine, ci, mask_among(layers), "mask")
    if DEM.id not in layers:
        return ci
    height = read_raster(engine.using(NODATA=None), layers[DEM.id], [0])
    return stacked([ci, terrain(engine, height, scene.pixel_metres(scene.grid), engine[SUN])])


def read_training(layers: Layers) -> Training | None:
    """From an array of class codes, which is 0 or NaN where there is no example."""
    if TRAINING.id not in layers:
        return None
    labels = layers[TRAINING.id].raw([0])
    values = labels.read(labels.grid.window)
    codes = np.unique(values[np.nan_to_num(values) != 0])
    if len(codes) > MOST_CLASSES or (codes % 1).any():
        problem = tr("give whole-number codes of at most {limit} classes, and 0 elsewhere")
        raise TRAINING.error(problem.format(limit=MOST_CLASSES))

    def examples(code: Array, grid: Grid) -> Image:
        return labels.mapped(lambda own: np.where(own == code, 1, np.nan)).placed_on(grid)

    return Training(labels.name, {f"{code:.0f}": partial(examples, code) for code in codes})


def paired(
    engine: Engine,
    ci: Image,
    inputs: Placed,
    bands: Sequence[int],
    mask: Image | None,
    window: Window | None = None,
) -> Pair:
    """An image on the fine pixels is cut to `window`, or else to what the MI's bands cover."""
    mi, geometry = read_raster(engine, inputs.mi, bands, inputs.ci), Parallel(inputs.ci)
    resolution = engine[MI_RESOLUTION] or true_size(inputs.mi, bands)
    alignment = align(engine, ci, mi, geometry, resolution, engine[DETECT_FILL])
    return alignment.pair(ci, mask, window)


def sharp_pair(
    engine: Engine, ci: Image, inputs: Placed, bands: Sequence[int], mask: Image | None
) -> Pair:
    """For fusion: without the fine bands that are as blurry as the MI."""
    pair = paired(engine, ci, inputs, bands, mask)
    return pair if engine[MODEL] or engine[FIT] else without_blurry_bands(engine, pair)
