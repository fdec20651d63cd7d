"""Give each quality layer to the bands of its own scene."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache
from itertools import takewhile
from typing import NamedTuple

from ..files.raster.declared import StoredBand
from ..files.raster.masks import Mask
from ..files.raster.source import Source
from ..files.text.dates import acquisition, has_clock
from .identify import concerns, place_in
from .sources.layers import file_name, known_of, own_masks

ONE_PASS = timedelta(minutes=30)


class Clue(NamedTuple):
    """What may show that two bands are of different scenes."""

    time: datetime | None
    place: tuple[str, ...]
    sensor: str
    name: str

    def allows(self, other: Clue) -> bool:
        places = sorted(map(set, (self.place, other.place)), key=len)
        return (
            places[0] <= places[1]
            and len({self.sensor, other.sensor} - {""}) < 2
            and at_one_time(self.time, other.time)
            and concerns(self.name, other.name)
        )


def at_one_time(first: datetime | None, second: datetime | None) -> bool:
    """As far as the times are known."""
    if not (first and second):
        return True
    if has_clock(first) and has_clock(second):
        return abs(first - second) <= ONE_PASS
    return first.date() == second.date()


def time_of(source: Source) -> datetime | None:
    return acquisition(source.metadata, file_name(source), source.layer.label).time


def under_own_flags(sources: Sequence[Source]) -> list[Source]:
    """A stack's flags go to its own bands, and a file's to the files named most like it."""
    masks: list[list[list[Mask]]] = [[[] for _ in source.stored] for source in sources]
    flagged = [
        (index, place, mask)
        for index, source in enumerate(sources)
        if any(band.ancillary for band in source.stored)
        for place, mask in own_masks(source).items()
    ]
    if not flagged:
        return list(sources)
    clues = [_clues(source) for source in sources]
    for index, place, mask in flagged:
        flags = sources[index]
        others = range(len(sources)) if all(band.ancillary for band in flags.stored) else [index]
        fitting = [
            (_likeness(flags, sources[other]), other, band)
            for other in others
            for band, clue in enumerate(clues[other])
            if clues[index][place].allows(clue) and not sources[other].stored[band].ancillary
        ]
        best = max(fitting, default=(0,))[0]
        for likeness, other, band in fitting:
            if likeness == best:
                masks[other][band].append(mask)
        # The other bands of a file of flags, such as udm2, are then no news either.
        for band in range(len(flags.stored)) if others != [index] else [place]:
            masks[index][band] += [mask] * bool(fitting)
    return [_with(source, own) for source, own in zip(sources, masks)]


def _clues(source: Source) -> list[Clue]:
    known, time = known_of(source), time_of(source)
    sensor, place = (
        known.title if known and known.product else "",
        place_in(file_name(source)),
    )
    return [
        Clue(band.time or time, place, sensor, band.layer_name or band.band.name)
        for band in source.stored
    ]


def _likeness(first: Source, second: Source) -> int:
    """How many words their paths begin with in common."""
    words = (re.split(r"[\W_]+", source.layer.source.lower()) for source in (first, second))
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(*words))))


def _with(source: Source, masks: Sequence[Sequence[Mask]]) -> Source:
    def masked(band: StoredBand, own: Sequence[Mask]) -> StoredBand:
        if band.ancillary:
            return replace(band, applied=bool(own))
        return replace(band, masks=(*band.masks, *own))

    files = (*source.files, *(file for own in masks for mask in own for file in mask.files))
    return replace(
        source, stored=tuple(map(masked, source.stored, masks)), files=tuple(dict.fromkeys(files))
    )


def with_cloud_buffer(sources: Sequence[Source], metres: float) -> list[Source]:
    """Bands that shared a mask still do, so that it is widened once."""
    widened = cache(lambda mask, pixel: mask.widened(metres, pixel))

    def buffered(band: StoredBand) -> StoredBand:
        pixel = band.row.metres if band.row else metres
        return replace(band, masks=tuple(widened(mask, pixel) for mask in band.masks))

    return [source.changed(buffered) if metres else source for source in sources]
