"""Which sources are parts of one image: tiles side by side, or scenes of one pass."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

import numpy as np

from ...core.window import Array
from ...feedback import Silent
from ...files.crs import pixel_size, same_pixels
from ...files.geometry.longitudes import facing
from ...files.geometry.mosaic import padded_to, side_by_side
from ...files.geometry.warp import regridded
from ...files.raster.source import Source
from ...files.text.dates import acquisition
from ...image.grid import Grid
from ...image.image import Image
from ...image.sample import flattened, spread_windows
from ...image.scope import held, tile_scope
from ..group import at_one_time
from ..identify import file_name, place_in
from ..scene import SENSOR_KEY, Asset, Scene
from .opening import sources_of

SPOTS, SPOT_SIDE = 16, 16
OWN_SHARE = 0.1  # of the ground, that each part must add
OWN_STRIP = 0.005  # likewise, if their extents differ
ALIKE = 0.1  # the typical difference of two parts where they overlap, over their spread


def joined(sources: Sequence[Source]) -> tuple[Source, ...]:
    """Each source joins the first that has the same kind of bands and shows other ground."""
    return tuple(
        replace(first, tiles=tuple(rest), files=tuple(f for s in (first, *rest) for f in s.files))
        for first, *rest in _sorted(sources)
    )


def images_among(scenes: Sequence[Scene]) -> list[list[Scene]]:
    """Likewise for scenes, by their first files."""
    firsts = [sources_of([replace(own, assets=_unmasked(own))], Silent())[0] for own in scenes]
    owners = {id(source): scene for source, scene in zip(firsts, scenes)}
    return [[owners[id(source)] for source in group] for group in _sorted(firsts)]


def _unmasked(scene: Scene) -> list[Asset]:
    return [replace(asset, masked_by=()) for asset in scene.assets]


def _sorted(sources: Sequence[Source]) -> list[list[Source]]:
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
    return [members for members, _ in groups]


def _kind(source: Source) -> list[tuple[object, ...]]:
    return [
        (b.band.unit, b.row.name if b.row else b.band.wavelength, b.ancillary)
        for b in source.stored
    ]


def _one_pass(first: Source, second: Source) -> bool:
    """Parts that overlap widely, or were clipped to one box. Names tell, or else their data."""
    placed = first.grid.referenced and second.grid.referenced
    if not (placed and at_one_time(_time_of(first), _time_of(second))):
        return False
    if abs(pixel_size(first.grid) / pixel_size(second.grid) - 1) >= 0.02:
        return False
    identities = [[band.identity for band in source.stored] for source in (first, second)]
    if all(identities[0]) and all(identities[1]):
        return identities[0] == identities[1] and first.layer.source != second.layer.source
    places = [place_in(file_name(source.layer.source)) for source in (first, second)]
    named = (
        first.stored[0].row and all(places) and first.item(SENSOR_KEY) == second.item(SENSOR_KEY)
    )
    if named and places[0] != places[1]:
        return True
    if first.stored[0].ancillary:
        return False
    if same_pixels(first.grid, second.grid):
        if first.area != second.area or np.isnan(_spots(first)).mean() < OWN_SHARE / 2:
            return False
        return _complete_each_other(_spots(first), _spots(second), OWN_SHARE)
    images = [_first_band(source).image() for source in (first, second)]
    grid = padded_to(images[0], [images[1].grid]).grid
    if grid.window.size <= max(image.grid.window.size for image in images):
        return False
    own, other = (_spots_of(regridded(facing(grid, image), grid)) for image in images)
    return bool(np.isfinite(own + other).any()) and _complete_each_other(own, other, OWN_STRIP)


def _time_of(source: Source) -> datetime | None:
    names = file_name(source.layer.source), source.layer.label
    return acquisition(source.metadata, *names).time


def _complete_each_other(own: Array, other: Array, least: float) -> bool:
    """Each adds that share of the ground, and they agree where both have data."""
    here, there = ~np.isnan(own), ~np.isnan(other)
    if min((here & ~there).sum(), (there & ~here).sum()) <= least * (here | there).sum():
        return False
    both = here & there
    return not both.any() or bool(np.median(np.abs(own - other)[both]) <= ALIKE * own[both].std())


def _spots(source: Source) -> Array:
    kept, key = held(), ("spots", source.layer, source.stored[0].number)
    if key not in kept:
        kept[key] = _spots_of(_first_band(source).sampled())
    return kept[key]


def _first_band(source: Source) -> Source:
    """Its stored numbers, without its sensor's usual fill."""
    band, row = source.only([0]), source.stored[0].row
    for fill in row.encoding.fills if row and row.encoding else ():
        band = band.with_nodata(fill)
    return band.unscaled()


def _spots_of(image: Image) -> Array:
    """The same places in any image of its size. A collar of 0 is no data."""
    windows = spread_windows(image.grid.window, SPOT_SIDE, SPOTS, 0)[: 2 * SPOTS]
    with tile_scope():
        values = flattened([image.read(window) for window in windows])[0]
    return np.where(values == 0, np.nan, values)
