"""How the caller's arrays lie on each other, and results in the form that those had."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.nesting import Axis, Nesting
from ..core.window import Array
from ..errors import InputError
from ..i18n import tr
from ..inputs import Extent
from .labelled import check_same_crs
from .plain import as_planes, check_bands_first, same_ground, two_numbers
from .raster import ArrayRaster


@dataclass(frozen=True)
class Placed:
    ci: ArrayRaster
    mi: ArrayRaster
    flat: bool
    """The MI was given as (rows, columns)."""

    def as_result(self, values: Array, bands: Sequence[int]) -> Any:
        """(bands, rows, columns) on the fine grid, with these of the MI's bands."""
        if self.ci.label and self.mi.label:
            return self.ci.label.holding(values, self.mi.label, bands)
        return values[0] if self.flat else values


def place(fine: ArrayRaster, mi: ArrayLike, name: str, ratio: object, offset: object) -> Placed:
    return placed_on(fine, ArrayRaster.of(mi, name), np.ndim(mi) == 2, ratio, offset)


def placed_on(
    fine: ArrayRaster, coarse: ArrayRaster, flat: bool, ratio: object, offset: object
) -> Placed:
    """By their coordinates, or else by the ratio and the offset."""
    names, corner = (fine.name, coarse.name), two_numbers(offset, "offset")
    if fine.label and coarse.label:
        if ratio is not None or any(corner):
            raise InputError(tr("The coordinates give the ratio and the offset. Leave both out."))
        check_same_crs(fine.label, coarse.label)
        return Placed(fine, coarse, flat)
    if fine.label or coarse.label:
        raise InputError(
            tr(
                "Only one of “{0}” and “{1}” has x and y coordinates. Give them to both, or pass "
                "plain arrays (.values)."
            ).format(*names)
        )
    if ratio is None and any(corner):
        raise InputError(tr("With an offset, give the ratio too."))
    ratios = None if ratio is None else two_numbers(ratio, "ratio")
    if ratios and min(ratios) <= 0:
        raise InputError(tr("“ratio” must be positive: the CI pixels along one MI pixel."))
    check_bands_first(fine.planes, coarse.planes, ratios, names)
    nesting = Nesting(*map(Axis, corner, ratios or same_ground(fine.planes, coarse.planes, names)))
    grid = fine.grid.coarsened(nesting, *coarse.grid.window.shape)
    return Placed(fine, replace(coarse, grid=grid), flat)


def on_pixels_of(
    fine: ArrayRaster, given: ArrayLike, name: str, extent: Extent | None = None
) -> ArrayRaster:
    """One band, such as a mask, that has a value for each of the fine image's pixels."""
    own = ArrayRaster.of(given, name)
    apart = fine.label and own.label and fine.grid.window_of(own.grid) != fine.grid.window
    if apart or own.planes.shape != (1, *fine.grid.window.shape):
        raise InputError(
            tr(
                "“{name}” must have one value for each pixel of “{fine}”, in the shape {shape}."
            ).format(name=name, fine=fine.name, shape=fine.grid.window.shape)
        )
    if fine.label and not own.label:
        given = fine.label.like(fine.label.upright(as_planes(given, name)[0]), (), {})
    return ArrayRaster.of(given, name, extent)
