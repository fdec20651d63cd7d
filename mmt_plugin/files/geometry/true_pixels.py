"""The pixels that an MI was measured in, where it is delivered in others."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import Callable

from ...core.nesting import Axis, Nesting
from ...errors import InputError
from ...feedback import Feedback
from ...i18n import tr
from ...image.grid import covering
from ...image.image import Image
from ...image.regrid import degraded
from ...image.replication import original_image, replicated_pixels, slanted_copies
from ...pipeline.pair import SMALLEST_RATIO
from ..crs import pixel_metres, pixel_size, spatial_reference

SAME_SIZE = 1.05
# A coarse-looking MI of a few flat values is a drawn pattern sooner than an enlarged image.
FEWEST_LEVELS_IF_COARSE = 24


def _as_delivered(mi: Image) -> Image:
    return mi


def true_pixels(
    fine: Image, mi: Image, resolution: float | None, feedback: Feedback
) -> tuple[Callable[[Image], Image], bool]:
    """What takes the MI to its true pixel size, and whether those pixels had been interpolated."""
    stated = pixel_size(mi.grid)
    if resolution and resolution < stated / SAME_SIZE**2:
        raise InputError(
            tr(
                "MI_RESOLUTION is {resolution:g} m, but the pixels of “{layer}” are already "
                "{stated:.4g} m. Enter the sensor's pixel size in metres, or leave it empty."
            ).format(resolution=resolution, layer=mi.name, stated=stated)
        )
    if resolution and resolution < stated * SAME_SIZE**2:
        return _as_delivered, False
    looks_coarse = stated >= SMALLEST_RATIO * pixel_size(fine.grid)
    copies = replicated_pixels(
        mi, FEWEST_LEVELS_IF_COARSE if looks_coarse and not resolution else 2
    )
    if copies and (
        not resolution or abs(math.log(copies.ratio * stated / resolution)) < math.log(SAME_SIZE)
    ):
        feedback.info(
            tr("“{layer}” repeats its pixels. Its true pixel size is {size:.4g} m.").format(
                layer=mi.name, size=copies.ratio * stated
            )
        )
        return partial(original_image, nesting=copies), False
    if not resolution and (side := slanted_copies(mi)):
        resolution = float(f"{side * stated:.3g}")
        feedback.warn(
            tr(
                "“{layer}” seems to have been enlarged and reprojected by nearest neighbour, from "
                "pixels of about {size:g} m. Give their true size as MI_RESOLUTION, or better, "
                "use the image on its own grid."
            ).format(layer=mi.name, size=resolution)
        )
    if not resolution:
        return _as_delivered, False
    feedback.info(
        tr("“{layer}” is averaged to its true pixel size of {size:g} m.").format(
            layer=mi.name, size=resolution
        )
    )
    nesting = Nesting(*(Axis(0, resolution / size) for size in pixel_metres(mi.grid)))
    return partial(degraded, grid=covering(mi.grid, nesting)), True


MODIS_PIXEL = 926.625433055 / 4
MODIS_SPHERE = "+proj=sinu +R=6371007.181 +units=m +no_defs"


def on_modis_sphere(mi: Image, feedback: Feedback) -> Image:
    """MODIS's grid is on a sphere. Declared on an ellipsoid, it lies up to 20 km off."""
    grid = mi.grid
    reference = spatial_reference(grid.crs) if grid.crs else None
    if (
        not reference
        or reference.GetAttrValue("PROJECTION") != "Sinusoidal"
        or not reference.GetInvFlattening()
    ):
        return mi
    left, size, top = (grid.transform[place] / MODIS_PIXEL for place in (0, 1, 3))
    sized, placed = (
        abs(size - round(size)) < 1e-3 * size,
        max(abs(v - round(v)) for v in (left, top)) < 0.02,
    )
    if sized and placed:
        feedback.warn(
            tr(
                "“{layer}” has MODIS's sinusoidal grid, but declares an ellipsoid, as Earth "
                "Engine's exports do. MODIS's sphere of 6371007.181 m is used instead."
            ).format(layer=mi.name)
        )
        return replace(mi, grid=replace(grid, crs=spatial_reference(MODIS_SPHERE).ExportToWkt()))
    if sized or "modis" in reference.GetName().lower():
        feedback.warn(
            tr(
                "“{layer}” is sinusoidal on an ellipsoid. If it is from MODIS, it is misplaced by "
                "kilometres: assign the sphere, {crs}."
            ).format(layer=mi.name, crs=MODIS_SPHERE)
        )
    return mi
