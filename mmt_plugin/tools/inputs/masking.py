"""The run's MASK, and what is said of how much a mask or a scene's own flags hide."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...files.geometry.overlap import sharing_ground
from ...files.geometry.warp import picked
from ...files.raster.source import open_source
from ...files.raster.stack import Stack
from ...files.vector import burned, read_vector
from ...image.band import Band
from ...image.image import Image, stacked
from ...image.sample import masked_share
from ...inputs import Layer, Shapes
from ...pipeline.cleaning import masking
from ...runtime.run import Run
from ...scenes.reading.opening import mask_of
from ...scenes.scene import Role
from ...scenes.sources.layers import layer_scene
from ..options.shared import MASK


def read_shapes(given: Layer | Shapes) -> Shapes | None:
    return given if isinstance(given, Shapes) else read_vector(given.source, given.label)


def read_mask(run: Run, image: Image) -> Image | None:
    """1 where the mask hides the image, and 0 elsewhere. A quality layer keeps its own meaning."""
    given = run[MASK]
    if not given:
        return None
    shapes = read_shapes(given) or given
    if isinstance(shapes, Shapes):
        mask = burned(shapes, image.grid)
    else:
        source = open_source(shapes, run.feedback)
        mask = sharing_ground(image, source.only([0]).image())
        found = (
            mask_of(own, run.feedback, image.grid) for own in layer_scene(source).having(Role.FLAGS)
        )
        flags = [own.on(image.grid) for own in found if own and image.grid.referenced]
        mask = stacked(flags) if flags else picked(mask, image.grid)
    return mask.mapped(
        lambda values: (np.nan_to_num(values) != 0).any(axis=0, keepdims=True).astype(np.float32),
        [Band("mask")],
    )


def without_masked(run: Run, image: Image) -> Image:
    given = run[MASK]
    return masking.without_masked(run, image, read_mask(run, image), given.label if given else "")


def report_own_flags(run: Run, stack: Stack) -> None:
    """Judged on the first band that has any."""
    place = next((place for place, band in enumerate(stack.stored) if band.masks), None)
    if place is None:
        return
    source = stack.only([place]).sources[0]
    bare = source.changed(lambda band: replace(band, masks=()))
    share = masked_share(bare.sampled(), source.sampled(), run.map)
    masking.report_flags(run.feedback, stack.label, share)
