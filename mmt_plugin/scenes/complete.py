"""Leave out of a series the downloads that have only partly arrived."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from ..feedback import Feedback
from ..i18n import tr
from ..image.band import listed
from .bands import groups_of, matched
from .scene import Role, Scene


def complete_scenes(scenes: Sequence[Scene], feedback: Feedback, flags: bool) -> list[Scene]:
    """Those that have all the bands, and with `flags` the flags, that most of their sensor's have.

    A sensor whose only download has under half of the others' bands is taken to be on its way too.
    """

    def parts(scene: Scene) -> frozenset[str]:
        kinds = (own.meanings[0].kind for own in scene.having(Role.FLAGS) if own.meanings and flags)
        return frozenset((*(own.band.name for own in scene.data), *kinds))

    found, usual = {scene: parts(scene) for scene in scenes}, {}
    for sensor in {scene.sensor for scene in scenes}:
        counts = Counter(own for scene, own in found.items() if scene.sensor == sensor)
        # A few downloads with further bands do not make all the others incomplete.
        common = [own for own in counts if 3 * counts[own] >= max(counts.values())]
        usual[sensor] = max(common, key=lambda own: (len(own), counts[own], sorted(own)))
    sensors = Counter(scene.sensor for scene in scenes)
    ranked = sorted(scenes, key=lambda own: (sensors[own.sensor], len(own.data)))
    # Fine sensors are compared with fine ones, also where one folder holds both sides.
    mains = {"ci" in groups_of(scene): scene for scene in ranked}
    kept = []
    for scene in scenes:
        lacking = sorted(usual[scene.sensor] - found[scene]) if scene.table else []
        main = mains["ci" in groups_of(scene)]
        if scene.table and sensors[scene.sensor] == 1:
            wanted = [own.band for own in main.data if own.band.wavelength]
            offered = matched(wanted, [own.band for own in scene.data]) if wanted else {}
            if 0 < 2 * len(offered) < len(wanted) and len(offered) == len(scene.data):
                lacking = [band.name for place, band in enumerate(wanted) if place not in offered]
        if lacking:
            feedback.warn(
                tr(
                    "“{file}” is skipped: it lacks {names}, which the other downloads have. Run "
                    "again when it is complete."
                ).format(file=f"{scene.title} ({scene.name})", names=listed(lacking, 6))
            )
        else:
            kept.append(scene)
    return kept
