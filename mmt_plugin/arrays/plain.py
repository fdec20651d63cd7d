"""Arrays as images, and how two of them lie on each other."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.window import Array, Window
from ..errors import InputError
from ..feedback import Feedback
from ..i18n import tr
from ..image.image import Image
from ..pipeline.pair import FEWEST_PIXELS_A_SIDE
from .chunked import is_chunked

LEAST_COVER = 0.9


def as_planes(given: ArrayLike, name: str) -> Array:
    """(bands, rows, columns) numbers, with NaN under a mask. The caller's array is not changed."""
    if isinstance(given, (str, os.PathLike)):
        raise InputError(
            tr("“{name}” is a path. Give an array, or call fuse for files.").format(name=name)
        )
    try:
        data = getattr(given, "data", None) if hasattr(given, "dims") else given
        values: Any = data if is_chunked(data) else np.ma.asarray(given)
    except ValueError:
        values = np.ma.asarray(None)
    if values.dtype.kind not in "biuf" or values.ndim not in (2, 3) or not values.size:
        raise InputError(
            tr(
                "“{name}” has the shape {shape} and the type {kind}. Give real numbers as (bands, "
                "rows, columns) or (rows, columns)."
            ).format(name=name, shape=values.shape, kind=values.dtype)
        )
    if is_chunked(values):
        return values[None] if values.ndim == 2 else values
    if np.ma.is_masked(values):
        values = values.astype(np.result_type(values, np.float32)).filled(np.nan)
    return np.asarray(values).reshape(-1, *values.shape[-2:])


def check_bands_first(
    ci: Array, mi: Array, ratio: tuple[float, float] | None, names: Sequence[str]
) -> None:
    """Refuse (rows, columns, bands), as picture libraries have it, where that fits much better."""

    def misfit(fine: Sequence[int], coarse: Sequence[int]) -> float:
        steps = np.log(np.divide(fine, coarse))
        if min(*fine, *coarse) < FEWEST_PIXELS_A_SIDE:
            return np.inf
        if ratio:
            return float(np.abs(steps - np.log(ratio)).sum())
        return float(abs(steps[0] - steps[1])) if steps.min() > 0 else np.inf

    def last(planes: Array) -> Sequence[int]:
        return planes.shape[:2] if planes.shape[2] < len(planes) else planes.shape[1:]

    as_given = misfit(ci.shape[1:], mi.shape[1:])
    others = [(last(ci), mi.shape[1:]), (ci.shape[1:], last(mi)), (last(ci), last(mi))]
    others += [(last(ci), mi.shape[:2])]
    if min(misfit(*shapes) for shapes in others) + 0.1 < as_given:
        raise InputError(
            tr(
                "The shapes {ci} of “{0}” and {mi} of “{1}” suggest that the bands come last. Put "
                "them first, with numpy.moveaxis(array, -1, 0)."
            ).format(*names, ci=ci.shape, mi=mi.shape)
        )


def two_numbers(given: object, name: str) -> tuple[float, float]:
    """For rows and for columns; one number serves both."""
    try:
        down, across = np.broadcast_to(np.asarray(given, float), 2).tolist()
    except (TypeError, ValueError):
        down = across = math.nan
    if not math.isfinite(down + across):
        raise InputError(
            tr("“{name}” must be a number, or two: for rows and columns.").format(name=name)
        )
    return down, across


def same_ground(ci: Array, mi: Array, names: Sequence[str]) -> tuple[float, float]:
    """The ratios of two arrays that cover the same ground with pixels of one shape."""
    down, across = np.divide(ci.shape[1:], mi.shape[1:]).tolist()
    # One coarse pixel of slack: sizes are rounded when an image is reduced.
    if abs(down / across - 1) > 1 / min(*ci.shape[1:], *mi.shape[1:]):
        raise InputError(
            tr(
                "The shapes {ci} of “{0}” and {mi} of “{1}” cannot cover the same ground. Crop "
                "them alike, or give “ratio” and “offset”."
            ).format(*names, ci=ci.shape, mi=mi.shape)
        )
    return down, across


def warn_if_apart(ci: Image, mi: Image, fine: Window, coarse: Window, feedback: Feedback) -> None:
    """The windows are their shared parts. Nothing else would show a wrong ratio or offset."""
    shares = fine.size / ci.grid.window.size, coarse.size / mi.grid.window.size
    if min(shares) < LEAST_COVER:
        feedback.warn(
            tr(
                "With this ratio and offset, only {ci:.0%} of “{0}” and {mi:.0%} of “{1}” lie on "
                "each other."
            ).format(ci.name, mi.name, ci=shares[0], mi=shares[1])
        )
