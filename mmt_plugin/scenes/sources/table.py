"""A scene table as scenes. An empty cell means "as found", and a filled one wins."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from ...addresses import is_remote
from ...errors import InputError
from ...feedback import Feedback
from ...files.reading.remote import fetched
from ...i18n import tr
from ...image.band import PSF_KEY, Band, guess_nm, listed
from ...inputs import Layer
from ...pipeline.pair import SMALLEST_RATIO
from ...sensors.rows import Row
from ..group import at_one_time
from ..identify import Known, flag_kinds, flags_of, half_of, plain, row_of, sensor_in
from ..scene import Asset, Decoding, Role, Scene
from .cells import Line, read_lines
from .links import address_of, not_fetched
from .lookup import Found, Place, as_layer, found_in
from .reader import ReadOptions

SIDES = {"fine": "ci", "coarse": "mi"}
ONE_BAND = ("name", "wavelength", "fwhm")
Members = list[tuple[Line, Found]]


def read_scene_table(layer: Layer, options: ReadOptions, feedback: Feedback) -> list[Scene]:
    """Only the files of rows that are not skipped are looked at."""
    remote = is_remote(layer.source)
    path = fetched(layer.source, layer.label, options.scratch("")) if remote else Path(layer.source)
    every = read_lines(path, feedback)
    singled_out = {(own.text("path"), own.cells.get("band")) for own in every}
    lines = [own for own in every if plain(own.text("role")) != Role.SKIP.value]
    places = [_place(layer.source, line) for line in lines]
    addresses = [place.file for place in places if is_remote(place.file)]
    if addresses and not (remote or options.fetch):
        raise not_fetched(layer.label, addresses)
    groups: dict[object, Members] = {}
    for line, place in zip(lines, places):
        for found in _bands(line, place, options):
            if "band" not in line.cells and (line.text("path"), found.asset.number) in singled_out:
                continue
            found = _as_stated(line, found)
            groups.setdefault(_group_of(line, found.scene, found.asset, groups), []).append(
                (line, found)
            )
    images = _with_loose_rows(list(groups.values()), feedback)
    dated = len({_time(members) for members in images} - {None}) > 1
    scenes = [_scene(layer, part) for own in images for part in (_by_side(own) if dated else [own])]
    if not scenes:
        raise InputError(
            tr("“{file}” has no row whose role is data. Give some bands that role.").format(
                file=layer.label
            )
        )
    return scenes


def _place(table: str, line: Line) -> Place:
    place = Place.of(line.text("path"))
    file = place.file
    if is_remote(file) and not is_remote(table):
        return place._replace(file=address_of(table, file) or file)
    if is_remote(table):
        # Nothing but a plain address: GDAL's other names could lead to a local file.
        if place.driver or not (address := address_of(table, file)):
            raise line.error("path", tr("a remote table may hold only addresses"))
        return Place("", address, "")
    if not file.startswith("/vsi"):
        file = os.path.expanduser(file.replace("\\", "/"))
        file = Path(os.path.abspath(os.path.join(os.path.dirname(table), file))).as_posix()
        if not any(
            own.is_file() or own == Path(file) and own.exists()
            for own in (Path(file), *Path(file).parents)
        ):
            raise line.error("path", tr("“{path}” does not exist").format(path=file))
    return place._replace(file=file)


def _bands(line: Line, place: Place, options: ReadOptions) -> list[Found]:
    layer, number = Layer(str(place)), line.cells.get("band")
    row = _row_named(line, None)
    if is_remote(place.file) and not place.driver and number and row and "time" in line.cells:
        # A catalogue's table may list thousands, of which few are used.
        decoding = Decoding.TESTED if row.encoding else Decoding.DECLARED
        return [Found(Scene(layer.label, []), Asset.of(layer.source, row, decoding, "", number))]
    try:
        found = found_in(layer, options)
        if number and not any(own.asset.number == number for own in found):
            found = as_layer(layer)
    except InputError as error:
        raise line.error("path", str(error).rstrip(".")) from error
    if number:
        count, found = len(found), [own for own in found if own.asset.number == number][:1]
        if not found:
            raise line.error("band", tr("choose from 1 to {count}").format(count=count))
    elif (flags := _meaning(line, found[0])) and len(flags.bands) > 1:
        return found[:1]
    elif len(found) > 1 and (column := next((c for c in ONE_BAND if c in line.cells), None)):
        problem = tr("the file has {count} bands, so say which one has this {column}")
        raise line.error("band", problem.format(count=len(found), column=column))
    return found


def _known(line: Line, scene: Scene | None) -> Known | None:
    stated = line.text("sensor")
    if scene and scene.table and stated.lower() in ("", scene.sensor.lower()):
        return Known(scene.table)
    return sensor_in(stated or (scene.sensor if scene else ""))


def _row_named(line: Line, found: Found | None) -> Row | None:
    """The sensor's band that the cells name, unless that is the one that was found."""
    known, name = _known(line, found and found.scene), line.text("name")
    if not known:
        return None
    same_sensor = found and line.text("sensor").lower() in ("", found.scene.sensor.lower())
    if found and same_sensor and name.lower() in ("", found.asset.band.name.lower()):
        return None
    names = [name] if name or not found else [found.asset.band.name, found.asset.layer.label]
    exact = (row for row in known.sensor.rows if row.name.lower() == name.lower())
    return next(exact, None) or row_of(known, names)


def _meaning(line: Line, found: Found) -> Any:
    """Of the flags that the role names, if it names any."""
    role, known = plain(line.text("role")), _known(line, found.scene)
    kinds = {**flag_kinds(known), **{plain(own.kind): own for own in found.asset.meanings}}
    named = flags_of(known, [role]) if role else []
    return kinds.get(role) or next(iter(named), None)


def _as_stated(line: Line, found: Found) -> Found:
    scene, asset = found
    cells, role = line.cells, plain(line.text("role"))
    time = cells.get("time") or asset.time or scene.time
    stated_sensor = line.text("sensor")
    if stated_sensor.lower() not in ("", scene.sensor.lower()):
        known = sensor_in(stated_sensor)
        scene = replace(scene, sensor=stated_sensor, table=known and known.sensor)
    scene = replace(scene, time=time)
    asset = replace(asset, cells=cells, time=None)
    words = {own.value: own for own in (Role.DATA, Role.ERROR, Role.HOUR)}
    if role in (*words, *SIDES):
        asset = replace(asset, role=words.get(role, Role.DATA))
    elif meaning := _meaning(line, found):
        asset = replace(asset, role=Role.FLAGS, meanings=[meaning], decoding=Decoding.STATED)
    elif role:
        choices = [
            *words,
            *SIDES,
            Role.SKIP.value,
            *sorted(own.kind for own in flag_kinds().values()),
        ]
        problem = tr("“{cell}” is none of {choices}")
        raise line.error("role", problem.format(cell=line.text("role"), choices=", ".join(choices)))
    if asset.role is Role.FLAGS:
        return Found(scene, asset)
    if asset.role is Role.DATA and (row := _row_named(line, found)):
        calibrates = row.encoding and asset.decoding is Decoding.DECLARED
        if asset.decoding is Decoding.STATED and asset.row:
            row = row._replace(encoding=asset.row.encoding)
        decoding = Decoding.TESTED if calibrates else asset.decoding
        unit = asset.band.unit if decoding is Decoding.DECLARED else row.unit
        band = replace(row.band, unit=unit)
        asset = replace(
            asset, row=row, band=band, group=row.role, decoding=decoding, metres=row.metres
        )
    group, metres = SIDES.get(role, asset.group), cells.get("resolution", asset.metres)
    return Found(scene, replace(asset, band=_band(asset.band, cells), group=group, metres=metres))


def _band(found: Band, cells: Mapping[str, Any]) -> Band:
    band = replace(found, name=cells.get("name", found.name), unit=cells.get("unit", found.unit))
    # Wavelengths under 100 are micrometres, and so are widths that are smaller still.
    factor = guess_nm(cells["wavelength"]) / cells["wavelength"] if "wavelength" in cells else 1
    centre, width = (
        factor * cells[key] if key in cells else getattr(found, key)
        for key in ("wavelength", "fwhm")
    )
    if "fwhm" in cells and centre and width > centre:
        width /= factor
    if centre and (centre, width) != (found.wavelength, found.fwhm):
        spectral = {"wavelength": f"{centre:.10g}", "wavelength_units": "Nanometers"}
        band = band.having({**spectral, **({"fwhm": f"{width:.10g}"} if width else {})})
    return band.having({PSF_KEY: f"{cells['psf_width']:g}"}) if "psf_width" in cells else band


def _group_of(
    line: Line, scene: Scene, asset: Asset, groups: Mapping[object, Sequence[tuple[Line, Found]]]
) -> object:
    """Rows of one `scene`; without it, those of one time whose sensors do not differ."""
    if name := line.text("scene"):
        return name.lower()
    day, half = scene.time and scene.time.date(), half_of(asset.band.name)
    for number in range(len(groups) + 1):
        members = groups.get((day, number))
        if not members:
            break
        sensors = {own.scene.sensor for _, own in members} | {scene.sensor}
        halves = {half_of(own.asset.band.name) for _, own in members} | {half}
        alike = len(sensors - {""}) < 2 and len(halves - {""}) < 2
        if alike and at_one_time(members[0][1].scene.time, scene.time):
            break
    return day, number


def _time(members: Members) -> datetime | None:
    return next(filter(None, (own.scene.time for _, own in members)), None)


def _with_loose_rows(groups: Sequence[Members], feedback: Feedback) -> list[Members]:
    """The groups with data. Flags that name no scene go to each that their time allows."""
    images = [own for own in groups if any(found.asset.role is Role.DATA for _, found in own)]
    unused = []
    for line, found in (row for own in groups if not any(own is i for i in images) for row in own):
        fitting = [
            own
            for own in images
            if not line.text("scene")
            and at_one_time(_time(own), found.scene.time)
            and len({own[0][1].scene.sensor, found.scene.sensor} - {""}) < 2
        ]
        for members in fitting:
            members.append((line, found))
        unused += [] if fitting else [line]
    if unused and images:
        feedback.warn(
            tr(
                "These rows of “{file}” belong to no scene that has data, and are not used: "
                "{rows}. Check their scene and time."
            ).format(file=unused[0].table, rows=listed([str(own.number) for own in unused], 12))
        )
    return images


def _by_side(members: Members) -> list[Members]:
    """In a series, one day's rows of no scene or sensor may be a fine image and a coarse one."""
    data = [row for row in members if row[1].asset.role is Role.DATA]
    if any(line.text("scene") or found.scene.sensor for line, found in data):
        return [members]
    finest = min(found.asset.metres for _, found in data)
    sides: dict[bool, Members] = {}
    for line, found in data:
        fine = found.asset.metres < SMALLEST_RATIO * finest
        sides.setdefault(found.asset.group == "ci" if found.asset.group else fine, []).append(
            (line, found)
        )
    others = [row for row in members if row[1].asset.role is not Role.DATA]
    return [[*own, *others] for own in sides.values()]


def _scene(table: Layer, members: Sequence[tuple[Line, Found]]) -> Scene:
    stated = [(line, line.cells["time"]) for line, _ in members if "time" in line.cells]
    for line, time in stated:
        if not at_one_time(stated[0][1], time):
            problem = tr("row {row} of the same scene has another; give each time its own scene")
            raise line.error("time", problem.format(row=stated[0][0].number))
    scenes = sorted((own.scene for _, own in members), key=lambda own: not own.sensor)
    times: list[datetime | None] = [*(time for _, time in stated), *(own.time for own in scenes)]
    return replace(
        scenes[0],
        name=members[0][0].text("scene") or re.sub(r"(?i)\.\w{3}$", "", table.label),
        assets=[own.asset for _, own in members],
        time=next(filter(None, times), None),
        whole=True,
        missing=(),
        problems={},
        other_day=None,
    )
