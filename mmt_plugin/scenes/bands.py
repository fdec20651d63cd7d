"""Which of a scene's bands are fine or coarse, and which band of one sensor is which of another."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import linear_sum_assignment

from ..core.spectral.indices import INDICES
from ..errors import InputError
from ..feedback import Feedback
from ..i18n import tr
from ..image.band import Band, listed
from ..pipeline.pair import SMALLEST_RATIO
from ..sensors.encoding import REFLECTANCE
from .identify import half_of
from .scene import Asset, Scene

INDEX_NAMES = re.compile(rf"(?<![a-z])({'|'.join(sorted(INDICES, reverse=True))})(?![a-z])", re.I)
SAME_BAND = 0.08  # of the wavelength; two sensors' red bands differ by less
LONG_WAVE_NM = 8000  # from here on bands are broad, and may differ by twice that


class Plan(NamedTuple):
    """The groups of a product's bands that one sharpening takes."""

    fine: str
    coarse: list[str]


def matched(wanted: Sequence[Band], offered: Sequence[Band]) -> dict[int, int]:
    """For each wanted band that is on offer, its place there. No band serves twice.

    By wavelength if all have one, else by name if the names are the same, else by position.
    """
    centres = [[band.place_in_spectrum or 0 for band in bands] for bands in (wanted, offered)]
    names = [[band.name for band in bands] for bands in (wanted, offered)]
    known, one_to_one = all(centres[0]) and all(centres[1]), len(wanted) == len(offered)
    if sorted(names[0]) == sorted(names[1]) and len(set(names[0])) == len(wanted):
        pairs = {place: names[1].index(name) for place, name in enumerate(names[0])}
        if not known or all(centres[0][a] == centres[1][b] for a, b in pairs.items()):
            return pairs
    apart = np.array([[_apart(a, b) for b in centres[1]] for a in centres[0]])
    if known and centres[0] != centres[1]:
        found = zip(*(own.tolist() for own in linear_sum_assignment(apart.clip(0, SAME_BAND))))
        return {own: theirs for own, theirs in found if apart[own, theirs] < SAME_BAND}
    in_order = one_to_one and (apart.diagonal() < SAME_BAND).all()
    return {place: place for place in range(len(wanted))} if in_order else {}


def _apart(first: float, second: float) -> float:
    if not (first and second):
        return 0.0
    return abs(math.log(first / second)) / (2 if min(first, second) > LONG_WAVE_NM else 1)


def index_of(band: Band) -> str:
    """Its key among INDICES, if its name has one."""
    found = INDEX_NAMES.search(band.name)
    return found[1].lower() if found and not band.wavelength else ""


def bands_for(index: str, offered: Sequence[Band]) -> list[int] | None:
    """The places of an index's bands, if all are there."""
    known = [place for place, band in enumerate(offered) if band.place_in_spectrum]
    wanted = [Band.spectral(f"{own} nm", "", own, 1) for own in INDICES[index].wavelengths]
    found = matched(wanted, [offered[place] for place in known]) if known else {}
    return [known[found[own]] for own in range(len(wanted))] if len(found) == len(wanted) else None


def groups_of(scene: Scene) -> dict[str, list[Asset]]:
    """As its sensor has them. Of other bands the finest are ci, unless they are temperatures."""
    finest = min((own.metres for own in scene.data if not own.is_temperature), default=0)
    groups: dict[str, list[Asset]] = {}
    for asset in scene.data:
        fine = not asset.is_temperature and asset.metres <= SMALLEST_RATIO * finest
        groups.setdefault(asset.group or ("ci" if fine else "mi"), []).append(asset)
    return groups


def in_group(scene: Scene, group: str) -> list[Asset]:
    """MODIS's reflectance and indices can be the fine image as well as the coarse one."""
    if group in scene.problems:
        raise scene.problems[group]
    found = groups_of(scene).get(group, [])
    if group == "ci" and not found:
        return [own for own in scene.data if own.row and own.row.gridded and not own.is_temperature]
    return found


def fine_bands(scene: Scene) -> list[Asset]:
    """For another scene. Sentinel-2's shortwave infrared tells much, and is fine enough."""
    found = [
        own for own in scene.data if own.group in ("ci", "mi") and own.band.unit == REFLECTANCE
    ]
    known = sorted(found, key=lambda own: own.metres) or [
        a for a in in_group(scene, "ci") if a.group
    ]
    others = [own for own in scene.data if own.group in ("", "ci") and own not in known]
    # A table lists only what its user wants.
    return [*known, *others] or [own for own in scene.data if own.cells]


def coarse_bands(scene: Scene) -> list[Asset]:
    """To be sharpened with another scene."""
    if "mi" in scene.problems:
        raise scene.problems["mi"]
    found = [own for own in scene.data if own.group in ("", "mi")]
    return found or fine_bands(scene) or scene.data


def are_fine(scenes: Sequence[Scene]) -> list[bool] | None:
    """Sensors with fine bands stand against those without, or else the largest step in pixel size
    parts the scenes. None if they are all alike.
    """
    found = ["ci" in groups_of(scene) for scene in scenes]
    sizes = [min(asset.metres for asset in scene.data) for scene in scenes]
    if len(set(found)) == 1 or not all(own.group for scene in scenes for own in scene.data):
        steps = sorted(set(sizes))
        step, limit = max(((b / (a or b), a) for a, b in zip(steps, steps[1:])), default=(1, 0))
        found = [size <= limit for size in sizes] if step >= SMALLEST_RATIO else found
    return found if len(set(found)) > 1 else None


def choose(
    fine: Sequence[Scene], coarse: Sequence[Scene], feedback: Feedback, series: bool = False
) -> tuple[dict[Scene, Scene], dict[Scene, Scene]]:
    """For each side, its scenes that are used, with the bands that they give.

    One that is given on both sides goes to the side that it suits. If all are alike, it gives its
    own fine and coarse bands.
    """
    both = {*map(_key, fine)} & {*map(_key, coarse)}
    every = {_key(scene): scene for scene in (*fine, *coarse)}
    if both and (sides := are_fine(list(every.values()))):
        is_fine = dict(zip(every, sides))
        fine = [own for own in fine if _key(own) not in both or is_fine[_key(own)]]
        coarse = [own for own in coarse if _key(own) not in both or not is_fine[_key(own)]]
        both = set()
    if series and not both:
        return _for_series(fine, coarse, feedback)
    if series:
        return _each_with_its_own(coarse)
    return (
        {s: s.only(in_group(s, "ci") if _key(s) in both else fine_bands(s)) for s in fine},
        {s: s.only(_key(s) in both and in_group(s, "mi") or coarse_bands(s)) for s in coarse},
    )


def _key(scene: Scene) -> tuple[object, ...]:
    first = scene.data[0]
    return scene.name, scene.time, first.layer.label, first.number, first.metres


def of_half(scenes: Sequence[Scene], night: bool) -> list[Scene]:
    """The day's or the night's, where there are both. The night's alone need no asking for."""
    wanted = "night" if night else "day"
    halves = [
        half_of(scene.data[0].band.name) if scene.whole and scene.data else "" for scene in scenes
    ]
    kept = [scene for scene, half in zip(scenes, halves) if half in ("", wanted)]
    if scenes and not kept:
        first = scenes[0].data[0]
        if night or (first.row and "night" in first.row.pattern and not first.cells):
            raise InputError(
                tr("“{file}” has no {layer} layer. Download it too, or change NIGHT.").format(
                    file=scenes[0].name, layer=f"LST_{wanted.title()}"
                )
            )
    return kept or list(scenes)


def plans(scene: Scene, with_second: bool) -> dict[str, Plan]:
    """The tasks that a product allows, the usual one first."""
    groups = groups_of(scene)
    sizes = {group: assets[-1].metres for group, assets in groups.items()}
    hot = [group for group, assets in groups.items() if any(own.is_temperature for own in assets)]
    if with_second:
        rest = [group for group in sizes if group not in (*hot, "pan")]
        found = {"thermal": hot, "reflective": rest, "all": [*rest, *hot] if hot and rest else []}
        return {task: Plan("", coarse) for task, coarse in found.items() if coarse}
    if not sizes.keys() & {"ci", "pan"}:
        return {}
    finest = min(sizes.keys() & {"ci", "pan"}, key=sizes.__getitem__)
    rest = [group for group in sizes if group not in (*hot, finest)]
    tasks = {
        "thermal": Plan("ci", hot if "ci" in sizes else []),
        "reflective": Plan(finest, rest),
        "all": Plan(finest, [*rest, *hot]),
    }
    usual = ("all", "thermal", "reflective") if "swir" in sizes or not hot else tuple(tasks)
    return {task: tasks[task] for task in usual if tasks[task].coarse}


def _each_with_its_own(scenes: Sequence[Scene]) -> tuple[dict[Scene, Scene], dict[Scene, Scene]]:
    """Each scene's usual task. Of temperatures, sensors may have only the first band in common."""
    tasks = {s: found for s in scenes if (found := plans(s, with_second=False))}
    chosen = {scene: own.get("thermal") or next(iter(own.values())) for scene, own in tasks.items()}
    coarse = {
        s: in_group(s, "mi" if "mi" in own.coarse else own.coarse[0]) for s, own in chosen.items()
    }
    alike = len({len(own) for own in coarse.values()}) == 1
    return (
        {scene: scene.only(in_group(scene, own.fine)) for scene, own in chosen.items()},
        {
            s: s.only(own if alike or not own[0].is_temperature else own[:1])
            for s, own in coarse.items()
        },
    )


def _for_series(
    fine: Sequence[Scene], coarse: Sequence[Scene], feedback: Feedback
) -> tuple[dict[Scene, Scene], dict[Scene, Scene]]:
    """The coarse ones keep the quantity that most hold. A temperature goes with the fine ones' own
    if most have one, and reflectance keeps the bands that every fine sensor has too.
    """
    measured = {s: [*coarse_bands(s), *(a for a in s.data if a.group == "1km")] for s in coarse}
    units = Counter(assets[0].band.unit for assets in measured.values())
    usual = max(units, key=units.__getitem__, default="")
    if len(units) > 1:
        problem = tr(
            "The coarse downloads hold several quantities. Only those in “{unit}” are used."
        )
        feedback.warn(problem.format(unit=usual))
    measured = {scene: own for scene, own in measured.items() if own[0].band.unit == usual}

    guides = {s: hot for s in fine if (hot := [a for a in s.data if a.is_temperature][:1])}
    finer = {s: own for s in fine if "ci" not in s.problems and (own := fine_bands(s))}
    is_thermal = Band("", usual).to_kelvin and 2 * len(guides) > len(fine)
    guides = guides if is_thermal else finer
    sensors = list({s.sensor: [a.band for a in own] for s, own in guides.items()}.values())
    if is_thermal:
        # A download's temperature is sharpened first, with its own reflective bands.
        guides = {
            s: own + [a for a in finer.get(s, ()) if a.group == "ci"] for s, own in guides.items()
        }
    shared = {scene: _shared(assets, sensors) for scene, assets in measured.items()}
    if left := [a.band.name for s, own in measured.items() for a in own if a not in shared[s]]:
        feedback.info(
            tr("These coarse bands have no fine partner, and are left out: {names}.").format(
                names=listed(list(dict.fromkeys(left)), 8)
            )
        )
    return {s: s.only(own) for s, own in guides.items()}, {s: s.only(shared[s]) for s in shared}


def _shared(coarse: Sequence[Asset], sensors: Sequence[Sequence[Band]]) -> Sequence[Asset]:
    """Those of the finest pixel size at which any band has a partner; or else all."""
    for size in sorted({own.metres for own in coarse}):
        assets = [own for own in coarse if own.metres == size and own.band.place_in_spectrum]
        found = [matched([own.band for own in assets], bands) for bands in sensors if assets]
        if kept := [own for place, own in enumerate(assets) if all(place in f for f in found)]:
            return kept
    derivable = [
        own
        for own in coarse
        if (index := index_of(own.band)) and all(bands_for(index, bands) for bands in sensors)
    ]
    return derivable or coarse
