"""The two images that the stages work on."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..core.filters import local_mean, reach
from ..core.gaps import zero_filled
from ..core.nesting import Nesting
from ..core.psf.model import Psf
from ..core.window import Array, Window
from ..errors import InputError
from ..i18n import tr
from ..image.grid import Grid, nesting_of, ratio_of
from ..image.image import Image
from ..image.regrid import degraded

# A coarse pixel with more than this share under the mask is taken to have measured cloud.
MASKED_SHARE = 0.05
NEIGHBOUR_SIGMA = 1.0  # MI pixels
SMALLEST_RATIO = 1.2
LARGEST_RATIO = 200
FEWEST_PIXELS_A_SIDE = 3


@dataclass(frozen=True)
class Pair:
    """A CI and an MI, cut to the ground that they share."""

    ci: Image
    mi: Image
    output_grid: Grid
    interpolated: bool = False
    """The MI's true pixels were averaged back from an interpolated image."""
    mask: Image | None = None
    """On the CI's pixels, 1 where the user has hidden the ground and 0 elsewhere."""

    @property
    def ratio(self) -> float:
        """CI pixels to an MI pixel's side."""
        return ratio_of(self.ci.grid, self.mi.grid)

    @property
    def nesting(self) -> Nesting:
        """How the MI's pixels lie on the CI's, if the two are parallel."""
        return nesting_of(self.ci.grid, self.mi.grid)


def without_clouded(coarse: Image, mask: Image | None) -> Image:
    """Less the coarse pixels that the mask, drawn on the fine grid, reaches into."""
    if not mask:
        return coarse
    share = degraded(mask, coarse.grid)
    return coarse.masked(lambda window: share.read(window) > MASKED_SHARE)


def shown_share(fine: Image, grid: Grid, psf: Psf) -> Image:
    """Of each coarse pixel's PSF inside the CI, the share that fell on data."""
    present = fine.mapped(lambda values: np.isfinite(values[:1]).astype(np.float32), fine.bands[:1])
    return degraded(present, grid, psf)


def on_shown_ground(coarse: Image, coverage: Image) -> Image:
    """Each pixel is drawn toward its neighbours as far as it measured ground that the CI hides.

    A lake under the CI's cloud would otherwise darken the clear land beside it. `coverage` is from
    `shown_share`.
    """

    def compute(window: Window) -> Array:
        outer = window.grown(reach(NEIGHBOUR_SIGMA))
        values, hidden = coarse.read(outer), 1 - np.nan_to_num(coverage.read(outer))
        weight, inner = 1 / (1 + (hidden / MASKED_SHARE) ** 2), window.within(outer)
        if weight[inner].min() == 1:
            return values[inner]
        filled, known = zero_filled(values)
        near = local_mean(filled, known * weight, NEIGHBOUR_SIGMA)
        return (near + weight * (values - near))[inner]

    return coarse.derived(compute)


def shared_part(fine: Image, mi: Image) -> tuple[Window, Image]:
    """The window of the CI that a parallel MI covers, and the MI's pixels over it."""
    nesting = nesting_of(fine.grid, mi.grid)
    window = nesting.fine_window(mi.grid.window).clipped(fine.grid.window)
    cover = nesting.coarse_window(window).clipped(mi.grid.window) if window.size else window
    if min(cover.shape) < FEWEST_PIXELS_A_SIDE:
        raise too_few_error(cover, fine, mi)
    window = nesting.fine_window(mi.grid.window, touching=True).clipped(fine.grid.window)
    return window, mi.framed(cover)


def too_few_error(cover: Window, fine: Image, mi: Image) -> InputError:
    """The error for an MI of which only `cover` lies over the CI."""
    return InputError(
        tr(
            "Only {columns} x {rows} pixels of “{mi}” lie over “{ci}”: too few to unmix. Use "
            "a larger area, at least {least} coarse pixels a side and better 20."
        ).format(
            columns=cover.shape[1],
            rows=cover.shape[0],
            mi=mi.name,
            ci=fine.name,
            least=FEWEST_PIXELS_A_SIDE,
        )
    )
