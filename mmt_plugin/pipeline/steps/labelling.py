"""Stage 1: prepare the CI's bands for a classifier, and apply it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core.blas import spaced_rows
from ...core.filters import local_mean, reach
from ...core.gaps import zero_filled
from ...core.window import Array, Window
from ...image.band import numbered
from ...image.codes import with_indicators
from ...image.image import Image
from ..records import ClassifierModel

TEXTURE_SIGMA = 1.2
FARTHEST_COMPONENT = 15.0  # the scene's standard deviations; further out lies only glint
CHUNK = 12_000  # pixels; their memberships stay in the processor's cache


def _points(model: ClassifierModel, pixels: Array) -> tuple[Array, Array]:
    """Projected pixels, with zeros for those that lack a band, and which those are."""
    points = model.projection(pixels)
    gaps = np.isnan(points[0])
    if gaps.any():
        np.copyto(points, 0, where=gaps)
    return points, gaps


def hard_codes(model: ClassifierModel, values: Array) -> Array:
    """The (1, h, w) codes, from 1, of (B, h, w) prepared values."""
    pixels = values.reshape(len(values), -1)
    codes = np.empty(pixels.shape[1], np.float32)
    for chunk in (slice(start, start + CHUNK) for start in range(0, len(codes), CHUNK)):
        # Doubles, so that a near tie does not fall differently from tile to tile.
        points, gaps = _points(model, pixels[:, chunk].astype(float))
        codes[chunk] = np.where(gaps, np.nan, model.classifier.labels(points) + 1)
    return codes.reshape(1, *values.shape[1:])


def memberships(model: ClassifierModel, values: Array, components: int) -> Array:
    """The K memberships of (B, h, w) prepared values, then this many of their components."""
    points, gaps = _points(model, values.reshape(len(values), -1))
    count = len(model.names)
    result = spaced_rows(count + components, points.shape[1], points.dtype)
    result[count:] = points[:components]
    if components and max(points.max(), -points.min()) > FARTHEST_COMPONENT:
        np.clip(result[count:], -FARTHEST_COMPONENT, FARTHEST_COMPONENT, out=result[count:])
    model.classifier.memberships(points, result[:count])
    if gaps.any():
        np.copyto(result, np.nan, where=gaps)
    return result.reshape(-1, *values.shape[1:])


def _textured(image: Image) -> Image:
    def compute(window: Window) -> Array:
        outer = window.grown(reach(TEXTURE_SIGMA))
        values = image.read(outer)
        filled, known = zero_filled(values.astype(float))
        mean, square = (local_mean(power, known, TEXTURE_SIGMA) for power in (filled, filled**2))
        deviation = np.where(known, np.sqrt(np.maximum(square - mean**2, 0)), np.nan)
        return np.concatenate([values, deviation.astype(np.float32)])[window.within(outer)]

    return image.derived(compute, [*image.bands, *numbered("texture", image.count)])


def prepared(
    ci: Image, bands: Sequence[int], codes: Sequence[Sequence[int]], texture: bool
) -> Image:
    """The bands in use, with class codes as indicators, and then their texture if it is wanted."""
    source = with_indicators(ci.select(bands), codes)
    return _textured(source) if texture else source
