"""The two arrays as the pipeline wants them, and its result as the caller does."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.nesting import Axis, Nesting
from ..core.window import Array
from ..errors import InputError
from ..i18n import tr
from ..image.grid import Grid
from ..image.image import Image
from .labelled import Labelled, check_same_crs
from .plain import as_image, as_planes, check_bands_first, same_ground, two_numbers


@dataclass(frozen=True)
class Placed:
    """Both as (bands, rows, columns), north up, with their grids."""

    ci: Array
    mi: Array
    fine: Grid
    coarse: Grid
    flat: bool = False
    """The MI was given as (rows, columns)."""
    labels: tuple[Labelled, Labelled] | None = None

    def as_result(self, values: Array, bands: Sequence[int]) -> Any:
        """(bands, rows, columns) on the fine grid, in the form that the inputs had."""
        if self.labels:
            return self.labels[0].holding(values, self.labels[1], bands)
        return values[0] if self.flat else values

    def as_mask(self, given: ArrayLike) -> Image:
        """1 on the CI's pixels that are to be left out."""
        own = Labelled.of(given, "mask") if self.labels else None
        planes = own.planes() if own else as_planes(given, "mask")
        if self.labels and not own:
            planes = self.labels[0].upright(planes)
        apart = own and self.fine.window_of(own.grid()) != self.fine.window
        if apart or planes.shape != (1, *self.fine.window.shape):
            raise InputError(
                tr(
                    "“mask” must have one value for each pixel of “ci”, in the shape {shape}."
                ).format(shape=self.fine.window.shape)
            )
        mask = as_image(planes, self.fine, "mask")
        return mask.mapped(lambda values: (np.nan_to_num(values) != 0).astype(np.float32))


def place(ci: ArrayLike, mi: ArrayLike, ratio: object, offset: object) -> Placed:
    fine, coarse = Labelled.of(ci, "ci"), Labelled.of(mi, "mi")
    corner = two_numbers(offset, "offset")
    if fine and coarse:
        if ratio is not None or any(corner):
            raise InputError(tr("The coordinates give the ratio and the offset. Leave both out."))
        check_same_crs(fine, coarse)
        return Placed(
            fine.planes(), coarse.planes(), fine.grid(), coarse.grid(), labels=(fine, coarse)
        )
    if fine or coarse:
        raise InputError(
            tr(
                "Only one of “ci” and “mi” has x and y coordinates. Give them to both, or pass "
                "plain arrays (.values)."
            )
        )
    if ratio is None and any(corner):
        raise InputError(tr("With an offset, give the ratio too."))
    ratios = None if ratio is None else two_numbers(ratio, "ratio")
    if ratios and min(ratios) <= 0:
        raise InputError(tr("“ratio” must be positive: the CI pixels along one MI pixel."))
    planes = as_planes(ci, "ci"), as_planes(mi, "mi")
    check_bands_first(*planes, ratios)
    nesting = Nesting(*map(Axis, corner, ratios or same_ground(*planes)))
    grid = Grid(planes[0].shape[1], planes[0].shape[2], referenced=False)
    return Placed(*planes, grid, grid.coarsened(nesting, *planes[1].shape[1:]), np.ndim(mi) == 2)
