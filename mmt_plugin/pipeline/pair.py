"""The two images that the stages work on."""

from __future__ import annotations

from dataclasses import dataclass

from ..core.nesting import Nesting
from ..image.grid import Grid, nesting_of
from ..image.image import Image
from ..image.regrid import degraded

# A coarse pixel with more than this share under the mask is taken to have measured cloud.
MASKED_SHARE = 0.05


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
    def nesting(self) -> Nesting:
        """How the MI's pixels lie on the CI's."""
        return nesting_of(self.ci.grid, self.mi.grid)


def without_clouded(coarse: Image, mask: Image | None) -> Image:
    """Less the coarse pixels that the mask, drawn on the fine grid, reaches into."""
    if not mask:
        return coarse
    share = degraded(mask, coarse.grid)
    return coarse.masked(lambda window: share.read(window) > MASKED_SHARE)
