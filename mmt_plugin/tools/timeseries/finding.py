"""The downloads of a season: found, checked, and with the bands that suit the other side."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path
from typing import Callable, NamedTuple

from ...addresses import is_remote
from ...core.window import Window
from ...errors import InputError, UnknownProduct
from ...files.raster.source import OpenLayer
from ...files.text.dates import time_in
from ...i18n import tr
from ...image.scope import checkpoint, tile_scope
from ...inputs import Layer
from ...pipeline.series.sensors import matching_bands
from ...runtime.run import Run
from ...scenes.identify import half_of, sensor_in
from ...scenes.scene import Download, Member
from ...scenes.sources.downloads import downloads_in, places_under
from ..inputs.downloads import opened, wishes_of
from ..options.shared import NIGHT


class Dated(NamedTuple):
    time: datetime
    name: str
    download: Download
    archive: Path | None


def find_downloads(run: Run, places: Sequence[Layer], days: tuple[date, date]) -> list[Dated]:
    """In order of time. A damaged one is named and skipped, and a stray file is ignored."""
    found: dict[tuple[str, ...], Dated] = {}
    for name, read, archive in _readers(run, places, days):
        checkpoint()
        try:
            with tile_scope():
                download = read()
        except InputError as error:
            _skip(run, name, error)
            continue
        if download.time and days[0] <= download.time.date() <= days[1] and download.members:
            # An archive often lies beside what was unpacked from it.
            key = download.title, f"{download.time}", Layer(download.members[0].path).label
            found.setdefault(
                key if sensor_in(key[2]) else (*key, name),
                Dated(download.time, name, download, archive),
            )
    return sorted(found.values(), key=lambda dated: dated[:2])


def _readers(
    run: Run, places: Sequence[Layer], days: tuple[date, date]
) -> Iterator[tuple[str, Callable[[], Download], Path | None]]:
    for place in places:
        path = Path(place.source)
        if not is_remote(place.source) and not path.exists():
            raise InputError(tr("“{path}” does not exist. Check the path.").format(path=path))
        with tile_scope():
            inside = (
                places_under(path, wishes_of(run))
                if not is_remote(place.source) and path.is_dir()
                else None
            )
        for name, own in (
            [(place.label, place if is_remote(place.source) else path)]
            if inside is None
            else inside
        ):
            named = time_in(name)
            if named and not days[0] <= named.date() <= days[1]:
                continue
            if callable(own):
                yield name, own, None
                continue
            try:
                readers = downloads_in(own, wishes_of(run), run.outputs.scratch)
            except InputError as error:
                _skip(run, name, error, asked=inside is None)
                continue
            yield from ((name, read, own if isinstance(own, Path) else None) for read in readers)


def _skip(run: Run, name: str, error: InputError, asked: bool = False) -> None:
    if asked or sensor_in(name) or not isinstance(error, UnknownProduct):
        run.feedback.warn(tr("“{file}” is skipped: {error}").format(file=name, error=error))


def coarse_members(run: Run, found: Sequence[Dated]) -> list[tuple[Dated, list[Member]]]:
    """Of the day or of the night, and of the one quantity that most of them hold."""
    unwanted = "day" if run[NIGHT] else "night"
    own = [
        (
            dated,
            [
                m
                for m in dated.download.members
                if m.row.role in ("mi", "1km") and half_of(m.row.name) != unwanted
            ],
        )
        for dated in found
    ]
    units = Counter(members[0].row.unit for _, members in own if members)
    if len(units) > 1:
        run.feedback.warn(
            tr(
                "The coarse downloads hold several quantities. Only those in “{unit}” are used."
            ).format(unit=units.most_common(1)[0][0])
        )
    return [
        (dated, members)
        for dated, members in own
        if members and members[0].row.unit == units.most_common(1)[0][0]
    ]


def fine_members(found: Sequence[Dated], thermal: bool) -> list[tuple[Dated, list[Member]]]:
    """For a temperature, their own if most have one. Otherwise their reflectance."""
    hot = [(dated, [m for m in dated.download.members if m.row.unit == "K"][:1]) for dated in found]
    hot = [(dated, members) for dated, members in hot if members]
    if thermal and 2 * len(hot) > len(found):
        return hot
    usable = (dated for dated in found if "ci" not in dated.download.problems)
    return [(dated, members) for dated in usable if (members := dated.download.as_fine())]


def shared_members(
    coarse: Sequence[tuple[Dated, list[Member]]], fine: Sequence[tuple[Dated, list[Member]]]
) -> list[tuple[Dated, list[Member]]]:
    """Of a coarse reflectance, the bands that every fine sensor has too, each at its finest."""
    sensors = {dated.download.sensor: [m.row.band for m in members] for dated, members in fine}

    def kept(members: list[Member]) -> list[Member]:
        chosen: dict[tuple[int, ...], Member] = {}
        for member in members:
            places = [matching_bands(bands, [member.row.band]) for bands in sensors.values()]
            if member.row.centre and all(places):
                chosen.setdefault(tuple(place[0] for place in places if place), member)
        sizes = [member.row.metres for member in chosen.values()]
        return [m for m in chosen.values() if m.row.metres == min(sizes)] or members

    return [(dated, kept(members)) for dated, members in coarse]


def as_layers(run: Run, chosen: Sequence[tuple[Dated, list[Member]]]) -> list[OpenLayer]:
    """Each file's last pixel is read, which shows a download that was cut short."""
    layers = []
    for dated, members in chosen:
        try:
            with tile_scope():
                sources = opened(run, dated.download, members)
                for source in (own for own in sources if not is_remote(own.layer.source)):
                    height, width = source.grid.window.shape
                    source.as_stored().read(Window(height - 1, height, width - 1, width))
        except InputError as error:
            _skip(run, dated.name, error, asked=True)
            continue
        if dated.archive:
            # What is unpacked is new on every run, so the archive speaks for it.
            sources = [replace(source, files=(str(dated.archive),)) for source in sources]
        layers.append(OpenLayer(members[0].path, dated.download.title, opened=tuple(sources)))
    return layers
