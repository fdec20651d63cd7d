"""Which sources are parts of one image: tiles side by side, or scenes of one pass."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.window import Array
from ...files.crs import pixel_size, same_pixels
from ...files.geometry.mosaic import side_by_side
from ...files.raster.source import Source
from ...image.grid import Grid
from ...image.sample import flattened, spread_windows
from ...image.scope import held, tile_scope
from ..group import at_one_time, time_of
from ..identify import place_in
from ..scene import SENSOR_KEY
from ..sources.layers import file_name

SPOTS, SPOT_SIDE = 16, 16
OWN_SHARE = 0.1  # of the ground, that each part must add
ALIKE = 0.1  # the typical difference of two parts where they overlap, over their spread


def joined(sources: Sequence[Source]) -> tuple[Source, ...]:
    """Each source joins the first that has the same kind of bands and shows other ground."""
    groups: list[tuple[list[Source], list[Grid]]] = []
    for source in sources:
        grid = source.image().grid
        fitting = (
            (members, grids)
            for members, grids in groups
            if _kind(members[0]) == _kind(source)
            and (side_by_side(grids, grid) or all(_one_pass(other, source) for other in members))
        )
        members, grids = next(fitting, ([], []))
        if not members:
            groups.append((members, grids))
        members.append(source)
        grids.append(grid)
    return tuple(
        replace(first, tiles=tuple(rest), files=tuple(f for s in (first, *rest) for f in s.files))
        for (first, *rest), _ in groups
    )


def _kind(source: Source) -> list[tuple[object, ...]]:
    return [
        (b.band.unit, b.row.name if b.row else b.band.wavelength, b.ancillary)
        for b in source.stored
    ]


def _one_pass(first: Source, second: Source) -> bool:
    """Parts that were clipped to one box. Their names tell, or else where they have data."""
    if not (
        first.grid.referenced
        and second.grid.referenced
        and at_one_time(time_of(first), time_of(second))
    ):
        return False
    places = [place_in(file_name(source)) for source in (first, second)]
    if first.stored[0].row and all(places) and first.item(SENSOR_KEY) == second.item(SENSOR_KEY):
        return (
            places[0] != places[1]
            and abs(pixel_size(first.grid) / pixel_size(second.grid) - 1) < 0.02
        )
    if (
        first.stored[0].ancillary
        or first.area != second.area
        or not same_pixels(first.grid, second.grid)
    ):
        return False
    own = _spots(first)
    if np.isnan(own).mean() < OWN_SHARE / 2:
        return False
    other = _spots(second)
    here, there = ~np.isnan(own), ~np.isnan(other)
    if min((here & ~there).sum(), (there & ~here).sum()) <= OWN_SHARE * (here | there).sum():
        return False
    both = here & there
    return not both.any() or bool(np.median(np.abs(own - other)[both]) <= ALIKE * own[both].std())


def _spots(source: Source) -> Array:
    """The first band at the same places in any source of its size. A collar of 0 is no data."""
    kept, key = held(), ("spots", source.layer, source.stored[0].number)
    if key not in kept:
        image = source.only([0]).unscaled().sampled()
        windows = spread_windows(image.grid.window, SPOT_SIDE, SPOTS, 0)[: 2 * SPOTS]
        with tile_scope():
            values = flattened([image.read(window) for window in windows])[0]
        kept[key] = np.where(values == 0, np.nan, values)
    return kept[key]
