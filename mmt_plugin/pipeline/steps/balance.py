"""Make a fine image agree with the MI."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ...core import interpolation
from ...core.banded import Operator
from ...core.nesting import Nesting
from ...core.psf.model import FOOTPRINT, Psf
from ...core.window import Array, Window
from ...image.grid import Grid, nesting_of, ratio_of, slanted
from ...image.image import Image
from ...image.regrid import degraded, spread
from ...image.slant import gathered
from ..workspace import Workspace

# From this ratio on, a tile's halo of MI pixels costs more than one more pass over the scene.
TWO_PASS_RATIO = 12
STRADDLING_ROUNDS = 2


def spread_residual(
    work: Workspace,
    residual: Image,
    fine: Grid,
    operator_for: Callable[[Nesting, Window], Operator],
) -> Callable[[Window], Array]:
    """The residual on the MI's grid, as a function of windows of the CI's."""
    ratio = ratio_of(fine, residual.grid)
    if slanted(fine, residual.grid):
        residual = work.kept(residual, ratio, 0.3)
        if operator_for is interpolation.by_area:
            return lambda window: np.nan_to_num(gathered(residual, fine, window))
    elif ratio >= TWO_PASS_RATIO:
        residual = work.kept_if_small(residual, ratio, 0.35)
    return spread(residual, fine, operator_for)


def _corrected(
    work: Workspace,
    fine: Image,
    measured: Image,
    psf: Psf,
    operator_for: Callable[[Nesting, Window], Operator],
) -> Image:
    fine = fine.remembered()
    seen = degraded(fine, measured.grid, psf, whole=True)
    residual = measured.derived(lambda window: -seen.read(window) + measured.read(window))
    correction = spread_residual(work, residual, fine.grid, operator_for)

    def compute(window: Window) -> Array:
        result = correction(window)
        result += fine.read(window)
        return result

    return fine.derived(compute)


def low_pass_corrected(work: Workspace, fine: Image, measured: Image, psf: Psf) -> Image:
    """Keeps the fine image's detail, and takes all that is coarser from the MI."""
    return _corrected(
        work, fine, measured, psf, lambda n, window: interpolation.kriging(n, window, psf)
    )


def conserving(work: Workspace, fine: Image, measured: Image) -> Image:
    """The mean of the valid fine pixels in each MI pixel becomes its value.

    Smooth corrections do nearly all of it, so that the last, flat one shows no blocks.
    """
    parallel = not slanted(fine.grid, measured.grid)
    nested = parallel and all(axis.nested for axis in nesting_of(fine.grid, measured.grid))
    for _ in range(1 if nested else STRADDLING_ROUNDS):
        fine = _corrected(
            work,
            fine,
            measured,
            FOOTPRINT,
            lambda n, window: interpolation.kriging(n, window, nugget=1e-6),
        )
    return _corrected(work, fine, measured, FOOTPRINT, interpolation.by_area)


def balanced(work: Workspace, fine: Image, measured: Image, psf: Psf, balance: str) -> Image:
    """As the option BALANCE says, for a result that has had no residual correction of its own."""
    if balance == "lowpass":
        return low_pass_corrected(work, fine, measured, psf)
    return conserving(work, fine, measured) if balance == "exact" else fine


def clipped(image: Image, lower: float | None, upper: float | None) -> Image:
    """The image within bounds in its own units; None is no bound."""
    if lower is None and upper is None:
        return image
    return image.mapped(lambda values: np.clip(values, lower, upper))
