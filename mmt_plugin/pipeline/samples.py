"""Patches spread over a scene, which scene-wide fits are made on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..core.gaps import with_gaps_of, with_whole_pixels
from ..core.window import Array, Window
from ..errors import InputError
from ..i18n import tr
from ..image.image import Image
from ..image.sample import flattened, sample_arrays, sample_patches, valid_count
from .pair import Pair
from .workspace import Workspace

PATCH_SIDE = 32
SAMPLE_PIXELS = 16 * PATCH_SIDE**2


def placed_patches(
    work: Workspace, contributions: Image, mi: Image, pixels: int, side: int
) -> list[tuple[Array, Array, Window]]:
    """Matching (K, h, w) and (B, h, w) patches of two images on the MI's grid, and their windows.

    They hold about `pixels` valid pixels together; there are none if the two have none in common.
    """

    def read(window: Window) -> tuple[int, tuple[Array, Array, Window] | None]:
        values = mi.read(window)
        if np.isnan(values).all():
            return 0, None
        shares = contributions.read(window)
        values = with_gaps_of(values, shares[0])
        return valid_count(values), (shares, values, window)

    return sample_patches(mi.grid.window, side, pixels, read, work.map)


def coarse_patches(
    work: Workspace, contributions: Image, mi: Image, pixels: int = SAMPLE_PIXELS
) -> list[tuple[Array, Array]]:
    """Likewise, for a fit that does not ask where they lie."""
    return [patch[:2] for patch in placed_patches(work, contributions, mi, pixels, PATCH_SIDE)]


SURVEY_SIDE, SURVEY_PIXELS = 48, 64 * 48**2


def survey(work: Workspace, image: Image, seed: int = 0) -> list[Array]:
    """(B, h, w) patches spread over an image. An image with no data at all is refused."""
    pixels = max(min(SURVEY_PIXELS, 4_000_000 // image.count), 4 * SURVEY_SIDE**2)
    patches = sample_arrays(image, SURVEY_SIDE, pixels, work.map, seed)
    if not patches:
        raise no_data_error(image.name)
    return patches


def no_data_error(name: str) -> InputError:
    """The error for an image that is empty where it is needed."""
    return InputError(
        tr(
            "“{layer}” has no valid pixels in the area being worked on. Check its no-data value, "
            "NODATA, the mask and the extent."
        ).format(layer=name)
    )


def nothing_in_common(first: str, second: str) -> InputError:
    """The error for two images that never have data in the same place."""
    return InputError(
        tr(
            "“{first}” and “{second}” have no valid pixels in common. Check their no-data values, "
            "NODATA, the mask and the extent."
        ).format(first=first, second=second)
    )


def usable_bands(work: Workspace, image: Image, patches: Sequence[Array]) -> list[int]:
    """The bands to use where a pixel needs them all: one that is mostly empty would blank it."""
    counts = (~np.isnan(flattened(patches))).sum(axis=1)
    usable = counts > 0.25 * counts.max()
    if not usable.all():
        names = [band.name for band, kept in zip(image.bands, usable) if not kept]
        work.feedback.warn(
            tr(
                "These bands of “{layer}” are empty or nearly so, and are not used: {names}."
            ).format(layer=image.name, names=", ".join(names))
        )
    return np.flatnonzero(usable).tolist()  # type: ignore[no-any-return]


def complete_pair(work: Workspace, pair: Pair) -> Pair:
    """Without the CI's empty bands, and with no data wherever one of the others has none."""
    ci = pair.ci.select(usable_bands(work, pair.ci, survey(work, pair.ci)))
    return replace(pair, ci=ci.mapped(with_whole_pixels))
