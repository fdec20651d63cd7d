"""Height and sunlight from a DEM, as more bands of the fine image."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core.earth.sun import illumination, normals
from ...core.window import Array, Window
from ...i18n import tr
from ...image.band import TERRAIN_KEY, Band
from ...image.image import Image
from ...image.sample import flattened
from ..samples import survey
from ..workspace import Workspace


def terrain(
    work: Workspace,
    height: Image,
    pixel: Sequence[float],
    sun: Sequence[float] | None,
    north: float = 0.0,
) -> Image:
    """The height, and then the sunlight on each slope or, with no sun, the slope's normal.

    Parameters
    ----------
    pixel : the height and width of the DEM's pixels, in the unit of its heights
    sun : elevation and azimuth, in degrees
    north : the bearing of true north on the map, in degrees
    """
    typical = float(np.nanmedian(flattened(survey(work, height))))
    sun = sun if sun and sun[0] > 0 else None
    if sun:
        work.feedback.info(
            tr("Terrain: height, and sunlight from {0:.1f}° up at an azimuth of {1:.1f}°.").format(
                *sun
            )
        )
    else:
        work.feedback.info(
            tr("Terrain: height, slope and aspect, since the sun is down or its place is unknown.")
        )
    names = ["height", *(["sunlight"] if sun else ["facing east", "facing north", "flatness"])]
    bands = [Band(f"terrain: {name}", metadata={TERRAIN_KEY: "1"}) for name in names]
    axes = height.grid.matrix[:2, :2]
    (x_column, x_row), (y_column, y_row) = axes / np.hypot(*axes)

    def compute(window: Window) -> Array:
        metres = height.read(window.grown(1))[0]
        by_row, by_column = (
            np.nan_to_num(part[1:-1, 1:-1]) for part in np.gradient(metres, *pixel)
        )
        normal = normals(
            x_column * by_column + x_row * by_row, y_column * by_column + y_row * by_row
        )
        light = illumination(normal, sun[0], sun[1] + north)[None] if sun else normal
        # Where the DEM ends the ground is taken to be level, so that no result is lost.
        level = np.nan_to_num(metres[None, 1:-1, 1:-1], nan=typical)
        return np.concatenate([level, light]).astype(np.float32)

    return height.derived(compute, bands)
