"""Layers and their bands, grouped into scenes."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from itertools import accumulate
from pathlib import PurePath

from ...files.raster.source import Source
from ...files.raster.stack import Stack
from ...files.text.dates import acquisition, has_clock, time_in, undated
from ...i18n import tr
from ...image.band import numbered
from ...image.scope import tile_scope
from ...inputs import Layer
from ...runtime.option import Option
from ...runtime.run import Run
from ...scenes.group import ONE_PASS
from ...scenes.reading.parts import joined
from ...scenes.scene import SENSOR_KEY
from ...scenes.sources.layers import file_name
from ..inputs.masking import report_own_flags
from ..inputs.reading import flagged, read_sources, stacked_sources
from ..options.shared import CI
from .bands import with_same_bands
from .moment import Moment

# What tells two images of a day apart, with the hours that it adds to a nominal half past ten.
MARKS = {
    "terra": (r"(?<![a-z])(terra|MOD\d\d)", 0),
    "aqua": (r"(?<![a-z])(aqua|MYD\d\d)", 3),
    "snpp": (r"(?<![a-z])VNP\d\d", 3),
    "noaa20": (r"(?<![a-z])VJ1\d\d", 3),
    "noaa21": (r"(?<![a-z])VJ2\d\d", 3),
    "day": (r"(?<![a-z])day(time)?(?![a-z]|.?\d{2})|21A1D", 0),
    "night": (r"(?<![a-z])night|21A1N", 12),
}


@dataclass
class Scene:
    """What one pass saw: its bands, its parts and its quality layers."""

    time: datetime
    marks: tuple[str, ...]
    sources: list[Source]


def read_series(
    run: Run,
    layers: Option[list[Layer]],
    bands: Option[list[int] | None],
    dates: Option[str | None],
) -> dict[Moment, Stack]:
    """In order of time."""
    with tile_scope():
        groups = _grouped(_pieces(run, run[layers], dates))
    series: dict[Moment, Stack] = {}
    for moment, group in sorted(zip(_moments(groups), groups), key=lambda pair: pair[0]):
        with tile_scope():
            # What is said of one date's files would be said of them all.
            own = run.quietly() if series else run
            # The band numbers are the first date's. Another sensor has those bands elsewhere.
            if not series:
                sensor = _sensor(group)
            other = _sensor(group) not in (sensor, "") and sensor
            series[moment] = stacked_sources(
                own, group.sources, None if other else run[bands], layers is CI
            )
            report_own_flags(run, series[moment])
    return dict(zip(series, with_same_bands(run, list(series.values()), layers is CI)))


def _sensor(scene: Scene) -> str:
    """If the wavelengths of all its bands are known."""
    known = all(b.ancillary or b.band.wavelength for s in scene.sources for b in s.stored)
    return next((name for s in scene.sources if known and (name := s.item(SENSOR_KEY))), "")


def _pieces(run: Run, layers: Sequence[Layer], dates: Option[str | None]) -> list[Scene]:
    """One for each layer, or for each time among a layer's bands."""
    by_layer = [read_sources(run, [layer]) for layer in layers]
    sources = [source for own in by_layer for source in own]
    given = [time_in(text) for text in (run[dates] or "").replace(",", " ").split()]
    counts = [sum(len(source.stored) for source in own) for own in by_layer]
    if given and (len(given) not in (len(layers), sum(counts)) or None in given):
        raise dates.error(
            tr(
                "give one date for each of the {count} layers, or for each band, written as "
                "2020-03-08"
            ).format(count=len(layers))
        )
    if len(given) == len(layers):
        given = [time for time, count in zip(given, counts) for _ in range(count)]
    if given:
        ends = accumulate(len(source.stored) for source in sources)
        sources = [
            replace(
                s,
                stored=tuple(
                    replace(b, time=t) for b, t in zip(s.stored, given[end - len(s.stored) : end])
                ),
            )
            for s, end in zip(sources, ends)
        ]
    pieces, doubtful = [], []
    for source in flagged(run, sources):
        names = [source.title] if source.title else [file_name(source), source.layer.label]
        times = [band.time for band in source.stored]
        whole = acquisition(source.metadata, *names)
        if None in times:
            times = [whole.time] * len(times)
            if whole.overruled:
                doubtful.append((source.layer.label, whole))
        for time in dict.fromkeys(times):
            if time is None and all(band.applied for band in source.stored):
                continue
            if time is None:
                raise dates.error(
                    tr(
                        "“{layer}” has no date in its metadata or its name; enter the dates here"
                    ).format(layer=source.layer.label)
                )
            own = source.only([index for index, other in enumerate(times) if other == time])
            if len(set(times)) > 1:
                own = _undated(own)
            if source.title:
                names.append(source.stored[0].band.name)
            marks = (
                name for name, (mark, _) in MARKS.items() if re.search(mark, " ".join(names), re.I)
            )
            pieces.append(Scene(time, tuple(marks), [own]))
    if doubtful:
        label, (time, other) = doubtful[0]
        run.feedback.warn(
            tr(
                "Name and metadata disagree on the date of {count} layers. “{layer}” is dated "
                "{date:%Y-%m-%d}, not {other}. If that is wrong, give {option}."
            ).format(count=len(doubtful), layer=label, date=time, other=other, option=dates.id)
        )
    return pieces


def _undated(source: Source) -> Source:
    """One time's bands, under names that are the same for every time."""
    stem = PurePath(source.layer.label.rpartition(":")[2]).stem
    names = [undated(band.band.name) if time_in(band.band.name) else "" for band in source.stored]
    if not all(names) or len(set(names)) < len(names):
        names = [stem] if len(names) == 1 else [b.name for b in numbered(stem, len(names))]
    stored = (replace(b, band=replace(b.band, name=n)) for b, n in zip(source.stored, names))
    return replace(source, stored=tuple(stored))


def _grouped(pieces: Sequence[Scene]) -> list[Scene]:
    """Band files and tiles of one pass come together; other images of a day stay apart."""
    quality = [p for p in pieces if all(band.ancillary for band in p.sources[0].stored)]
    quality = quality if len(quality) < len(pieces) else []
    order = {(s.layer, s.stored[0].number): i for i, p in enumerate(pieces) for s in p.sources}
    by_day: dict[date, list[Scene]] = {}
    left_aside = set(map(id, quality))
    for piece in (piece for piece in pieces if id(piece) not in left_aside):
        day = by_day.setdefault(piece.time.date(), [])
        group = next((group for group in day if _belongs(piece, group)), None)
        if group:
            group.sources += piece.sources
        else:
            day.append(piece)
    groups = [group for day in by_day.values() for group in day]
    whole = [joined(group.sources) for group in groups]
    if 2 * sum(len(sources) == 1 for sources in whole) > len(whole):
        # Where most days have one file, a second is another image, unless it is a known band.
        groups = [
            replace(group, sources=own)
            for group, sources in zip(groups, whole)
            for own in (
                [group.sources]
                if _sensor(group)
                else [[replace(s, tiles=()), *s.tiles] for s in sources]
            )
        ]
    # Band numbers count the quality layers too.
    for piece in quality:
        near = [
            g for g in groups if g.time.date() == piece.time.date() and {*piece.marks} <= {*g.marks}
        ]
        if near:
            group = min(near, key=lambda group: abs(group.time - piece.time))
            group.sources = sorted(
                [*group.sources, *piece.sources], key=lambda s: order[s.layer, s.stored[0].number]
            )
    return groups


def _belongs(piece: Scene, group: Scene) -> bool:
    if piece.marks != group.marks or abs(piece.time - group.time) > ONE_PASS:
        return False
    if _sensor(piece) and _sensor(group):
        bands = [
            {b.band.wavelength for s in scene.sources for b in s.stored} for scene in (piece, group)
        ]
        if _sensor(piece) != _sensor(group) or not bands[0] & bands[1]:
            return _sensor(piece) == _sensor(group)
    if len(joined([*group.sources, *piece.sources])) == len(joined(group.sources)):
        return True
    single = all(len(source.stored) == 1 for source in (*group.sources, *piece.sources))
    return single and piece.time == group.time


def _moments(groups: Sequence[Scene]) -> list[Moment]:
    by_day: dict[date, list[Scene]] = {}
    for group in groups:
        by_day.setdefault(group.time.date(), []).append(group)
    return [_moment(group, by_day[group.time.date()]) for group in groups]


def _moment(group: Scene, of_day: Sequence[Scene]) -> Moment:
    day = group.time.date().isoformat()
    if len(of_day) == 1:
        return Moment(group.time, day)
    if len({other.time for other in of_day}) == len(of_day):
        return Moment(group.time, f"{day}T{group.time:%H%M}")
    if len({other.marks for other in of_day}) == len(of_day) and group.marks:
        hours = (10.5 + sum(MARKS[mark][1] for mark in group.marks)) % 24
        time = group.time if has_clock(group.time) else group.time + timedelta(hours=hours)
        return Moment(time, "_".join([day, *group.marks]))
    place = [other is group for other in of_day].index(True)
    return Moment(group.time + timedelta(minutes=place), f"{day}_{place + 1}")
