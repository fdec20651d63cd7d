"""What belongs to one pass: its band files, its parts, and the flags that mask it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import takewhile
from pathlib import PurePath
from typing import Callable, NamedTuple

from ..files.text.dates import has_clock, time_in, undated
from ..i18n import tr
from ..image.band import listed, numbered
from .identify import added_words, concerns, file_name, flags_of, place_in, row_of, sensor_in
from .scene import Asset, Role, Scene

ONE_PASS = timedelta(minutes=30)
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
Images = Callable[[Sequence[Scene]], list[list[Scene]]]
"""Sorts layers into images: those of one image are tiles of the same bands."""


class Pass(NamedTuple):
    """The scenes that make one image of a series."""

    time: datetime
    marks: tuple[str, ...]
    scenes: list[Scene]

    @property
    def sensor(self) -> str:
        """If the wavelengths of all its bands are known."""
        known = all(asset.band.wavelength for scene in self.scenes for asset in scene.data)
        return next((scene.sensor for scene in self.scenes if known and scene.sensor), "")


def at_one_time(first: datetime | None, second: datetime | None) -> bool:
    """As far as the times are known."""
    if not (first and second):
        return True
    if has_clock(first) and has_clock(second):
        return abs(first - second) <= ONE_PASS
    return first.date() == second.date()


def product_key(folder: str, name: str) -> str | None:
    """What the band files of one product have in common. Agencies change the rest."""
    known = sensor_in(name)
    return (
        known and f"{product_folder(folder, name)}/{known.title} {time_in(name)} {place_in(name)}"
    )


def product_folder(folder: str, name: str) -> str:
    """MODIStsp keeps each layer in a folder of its name, and a SAFE has many."""
    above, _, last = folder.rpartition("/")
    known = sensor_in(name)
    if last and f"_{last}_" in name and (row_of(known, [last]) or flags_of(known, [last])):
        return above
    return re.sub(r"/(GRANULE|gap_mask)(/.*)?$", "", folder)


def naming_doubts(assets: Sequence[Asset], files: Sequence[str]) -> dict[str, str]:
    """For each group of bands, a warning if the user's words in a name leave its band in doubt.

    That is so where other bands have the agency's plain names, or another of `files` fits as well.
    """

    def words(path: str, asset: Asset) -> tuple[str, str] | None:
        return asset.row and added_words(file_name(path), asset.row.pattern)

    added = {
        a: found for a in assets if a.role is Role.DATA and (found := words(a.layer.source, a))
    }
    some_plain = not all(map(any, added.values()))
    doubted: dict[str, list[str]] = {}
    for asset in (own for own, found in added.items() if any(found)):
        if some_plain or len({found for file in files if (found := words(file, asset))}) > 1:
            name = f"{asset.band.name}: {file_name(asset.layer.source)}"
            doubted.setdefault(asset.group, []).append(name)
    message = tr(
        "These files are taken for bands, though their names have added words: {names}. If that "
        "is wrong, or they are tiles of which all are wanted, list the right files in the table "
        "of mmt:inspect."
    )
    return {group: message.format(names=listed(names, 4)) for group, names in doubted.items()}


def with_flags(scenes: Sequence[Scene], other_side: Sequence[Scene] = ()) -> list[Scene]:
    """Each band with the flags that mask it.

    A product's or a stack's flags go to its own bands, and a file's to the layers named most like
    it. Those of the pair's `other_side` count too, where names show that the scene is the same.
    """
    masks: dict[Asset, list[Asset]] = {}
    by_day: dict[date | None, list[tuple[Scene, Asset]]] = {}
    for scene in (own for own in scenes if not own.whole):
        for asset in scene.data:
            by_day.setdefault(_day(scene, asset), []).append((scene, asset))
    for across, side in ((False, scenes), (True, other_side)):
        for scene, flags in ((own, asset) for own in side for asset in own.having(Role.FLAGS)):
            if across and scene.whole:
                continue
            if not across and (scene.whole or scene.data):
                bands = [(scene, asset) for asset in scene.data]
            elif day := _day(scene, flags):
                bands = [*by_day.get(day, ()), *by_day.get(None, ())]
            else:
                bands = [band for own in by_day.values() for band in own]
            fitting = [
                (0 if own is scene else _likeness(flags, asset), asset)
                for own, asset in bands
                if _may_mask(scene, flags, own, asset)
                and (not across or _one_scene(scene, flags, own, asset))
            ]
            best = max((likeness for likeness, _ in fitting), default=0)
            for asset in (asset for likeness, asset in fitting if likeness == best):
                if not (across and asset in masks):
                    masks.setdefault(asset, []).append(flags)
    masked = {asset: replace(asset, masked_by=_nearest(asset, own)) for asset, own in masks.items()}
    return [replace(scene, assets=[masked.get(a, a) for a in scene.assets]) for scene in scenes]


def _nearest(band: Asset, flags: Sequence[Asset]) -> tuple[Asset, ...]:
    """A table's scene may be in tiles, each with its flags."""
    if not band.cells:
        return tuple(flags)
    likeness = {own: _likeness(own, band) for own in flags}
    return tuple(
        own
        for own in flags
        if likeness[own] == max(likeness[f] for f in flags if f.meanings[:1] == own.meanings[:1])
    )


def _day(scene: Scene, asset: Asset) -> date | None:
    time = asset.time or scene.time
    return time.date() if time else None


def _may_mask(first: Scene, flags: Asset, second: Scene, band: Asset) -> bool:
    """Whether nothing shows that the two are of different scenes."""
    if not concerns(flags.band.name, band.band.name):
        return False
    if first is second:
        return at_one_time(flags.time, band.time)
    fewer, more = sorted((set(place_in(scene.name)) for scene in (first, second)), key=len)
    products = {
        known.title for s in (first, second) if (known := sensor_in(s.name)) and known.product
    }
    times = flags.time or first.time, band.time or second.time
    return fewer <= more and len(products) < 2 and at_one_time(*times)


def _one_scene(first: Scene, flags: Asset, second: Scene, band: Asset) -> bool:
    """Whether the flags are of the band's own sensor, and either both are dated or neither is."""
    if not (second.table and band.row) or (_day(first, flags) != _day(second, band)):
        return False
    if first.table:
        return first.table.title == second.table.title and first.sensor in ("", second.sensor)
    return flags.meanings[0].kind in (own.kind for own in second.table.flags)


def _likeness(first: Asset, second: Asset) -> int:
    """How many words their paths begin with in common."""
    words = (re.split(r"[\W_]+", asset.layer.source.lower()) for asset in (first, second))
    return len(list(takewhile(lambda pair: pair[0] == pair[1], zip(*words))))


def by_time(scene: Scene) -> list[Scene]:
    """One for each time among its bands, under names that are the same for every time."""
    times = [asset.time for asset in scene.bands]
    if None in times:
        return [scene]
    pieces = []
    for time in dict.fromkeys(times):
        assets = [asset for asset in scene.assets if asset.time in (time, None)]
        assets = _undated(assets) if len(set(times)) > 1 and not scene.whole else assets
        pieces.append(replace(scene, assets=assets, time=time, other_day=None))
    return pieces


def _undated(assets: Sequence[Asset]) -> list[Asset]:
    stem = PurePath(assets[0].layer.label.rpartition(":")[2]).stem
    names = [undated(own.band.name) if time_in(own.band.name) else "" for own in assets]
    if not all(names) or len(set(names)) < len(names):
        names = [stem] if len(names) == 1 else [b.name for b in numbered(stem, len(names))]
    return [replace(own, band=replace(own.band, name=name)) for own, name in zip(assets, names)]


def passes(scenes: Sequence[Scene], images: Images) -> list[Pass]:
    """Band files and tiles of one pass come together; other images of a day stay apart."""
    pieces = [Pass(scene.time, _marks(scene), [scene]) for scene in scenes if scene.time]
    quality = [piece for piece in pieces if not piece.scenes[0].data]
    quality = quality if len(quality) < len(pieces) else []
    by_day: dict[date, list[Pass]] = {}
    for piece in (own for own in pieces if own.scenes[0].data or not quality):
        day = by_day.setdefault(piece.time.date(), [])
        group = next((group for group in day if _belongs(piece, group, images)), None)
        if group:
            group.scenes.extend(piece.scenes)
        else:
            day.append(piece)
    groups = [group for day in by_day.values() for group in day]
    # Where most days have one file, a second is another image, unless it is a known band.
    found = [[g.scenes] if g.scenes[0].whole else images(g.scenes) for g in groups]
    if 2 * sum(len(own) == 1 for own in found) > len(found):
        groups = [
            group._replace(scenes=list(own))
            for group, apart in zip(groups, found)
            for own in ([group.scenes] if group.sensor else apart)
        ]
    # Band numbers count the quality layers too.
    order = {scene: place for place, scene in enumerate(scenes)}
    for piece in quality:
        near = [
            g for g in groups if g.time.date() == piece.time.date() and {*piece.marks} <= {*g.marks}
        ]
        if near:
            group = min(near, key=lambda group: abs(group.time - piece.time))
            group.scenes[:] = sorted([*group.scenes, *piece.scenes], key=order.__getitem__)
    return groups


def half_in(names: str) -> str:
    """day or night, if these names of a product and its layers say just one."""
    found = [half for half in ("day", "night") if re.search(MARKS[half][0], names, re.I)]
    return found[0] if len(found) == 1 else ""


def _marks(scene: Scene) -> tuple[str, ...]:
    first = scene.bands[0]
    names = [scene.title, first.band.name] if scene.whole else [scene.name, first.layer.label]
    return tuple(
        name for name, (mark, _) in MARKS.items() if re.search(mark, " ".join(names), re.I)
    )


def _belongs(piece: Pass, group: Pass, images: Images) -> bool:
    if piece.marks != group.marks or abs(piece.time - group.time) > ONE_PASS:
        return False
    both = [*group.scenes, *piece.scenes]
    if all(scene.whole and scene.sensor for scene in both):
        return len({scene.sensor for scene in both}) == 1
    if piece.sensor and group.sensor:
        bands = [{a.band.wavelength for s in own.scenes for a in s.data} for own in (piece, group)]
        if piece.sensor != group.sensor or not bands[0] & bands[1]:
            return piece.sensor == group.sensor
    if len(images(both)) == len(images(group.scenes)):
        return True
    single = all(len(scene.bands) == 1 and not scene.whole for scene in both)
    return single and piece.time == group.time


def named_moments(groups: Sequence[Pass]) -> list[tuple[datetime, str]]:
    """For each a time and a label that tell it from the others of its day."""
    by_day: dict[date, list[Pass]] = {}
    for group in groups:
        by_day.setdefault(group.time.date(), []).append(group)
    return [_moment(group, by_day[group.time.date()]) for group in groups]


def _moment(group: Pass, of_day: Sequence[Pass]) -> tuple[datetime, str]:
    day = group.time.date().isoformat()
    if len(of_day) == 1:
        return group.time, day
    if len({other.time for other in of_day}) == len(of_day):
        return group.time, f"{day}T{group.time:%H%M}"
    if len({other.marks for other in of_day}) == len(of_day) and group.marks:
        hours = (10.5 + sum(MARKS[mark][1] for mark in group.marks)) % 24
        time = group.time if has_clock(group.time) else group.time + timedelta(hours=hours)
        return time, "_".join([day, *group.marks])
    place = [other is group for other in of_day].index(True)
    return group.time + timedelta(minutes=place), f"{day}_{place + 1}"
