"""All that a sharpening fitted to a pair, to be applied to another pair or to the same again."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import SettingError
from ..i18n import tr
from ..image.band import Band, listed
from ..image.grid import Grid
from .methods import Method
from .pair import Pair
from .records import BandGroup, ClassifierModel, SignalGroup

SAME_RATIO, SAME_WAVELENGTH = 0.03, 0.03  # relative differences
FAR = (1e9, 1e9)  # MI pixels


@dataclass(frozen=True)
class SavedFit:
    """For the MI's layers of one pixel size."""

    method: Method
    fine_bands: list[Band]
    coarse_bands: list[Band]
    ratio: float
    class_type: str
    clean: bool
    classifier: ClassifierModel
    mixing: str
    groups: list[SignalGroup]
    """Their solutions have what was fitted."""
    grid: Grid
    """The MI's, on which the regression's regions lie."""

    def groups_on(self, grid: Grid) -> list[SignalGroup]:
        """With the regions on the same ground; or far away, if the two grids do not show that."""
        (left, width, _, top, _, height), theirs = self.grid.transform, grid.transform
        if grid.crs and self.grid.crs:
            placed = grid.crs == self.grid.crs and np.allclose(
                [theirs[i] for i in (1, 2, 4, 5)], [width, 0, 0, height]
            )
        else:
            placed = grid.window == self.grid.window
            theirs = self.grid.transform
        origin = ((top - theirs[3]) / height, (left - theirs[0]) / width) if placed else FAR

        def moved(group: SignalGroup) -> SignalGroup:
            if not (model := group.solution.model):
                return group
            scene = replace(model.scene, regions=replace(model.scene.regions, origin=origin))
            return replace(
                group, solution=replace(group.solution, model=replace(model, scene=scene))
            )

        return [moved(group) for group in self.groups]

    @property
    def psfs(self) -> list[BandGroup]:
        """As stage 2 lists them."""
        several = len(self.groups) > 1
        return [BandGroup(own.bands if several else None, own.fit) for own in self.groups]

    def check(self, pair: Pair) -> None:
        """Refuse other bands, or another ratio."""
        for saved, image in ((self.fine_bands, pair.ci), (self.coarse_bands, pair.mi)):
            if not _alike(saved, image.bands):
                problem = tr(
                    "it was made for the bands {saved}, but “{layer}” has {given}; give the same "
                    "bands in the same order and units, or leave it empty"
                )
                names = _described(saved), _described(image.bands)
                raise SettingError(
                    "FIT", problem.format(saved=names[0], layer=image.name, given=names[1])
                )
        if not math.isclose(self.ratio, pair.ratio, rel_tol=SAME_RATIO):
            problem = tr(
                "it was made for {saved:.4g} fine pixels along a coarse one, but “{layer}” has "
                "{given:.4g}; give images of the same pixel sizes, or leave it empty"
            )
            raise SettingError(
                "FIT", problem.format(saved=self.ratio, layer=pair.mi.name, given=pair.ratio)
            )


def _alike(saved: Sequence[Band], given: Sequence[Band]) -> bool:
    """Names may be those of files, so they tell only a changed order."""

    def differ(first: Band, second: Band) -> bool:
        centres = first.wavelength or 0, second.wavelength or 0
        if all(centres) and not math.isclose(*centres, rel_tol=SAME_WAVELENGTH):
            return True
        units = (own.to_kelvin or own.unit.lower() for own in (first, second))
        return len(set(filter(None, units))) > 1

    names = [[band.name for band in bands] for bands in (saved, given)]
    shuffled = names[0] != names[1] and sorted(names[0]) == sorted(names[1])
    return len(saved) == len(given) and not (shuffled or any(map(differ, saved, given)))


def _described(bands: Sequence[Band]) -> str:
    def described(band: Band) -> str:
        centre = f"{band.wavelength:g} nm" if band.wavelength else ""
        facts = ", ".join(filter(None, (centre, band.unit)))
        return f"{band.name} ({facts})" if facts else band.name

    return listed([described(band) for band in bands], 8)


def among_all(
    model: ClassifierModel, used: Sequence[Band], given: Sequence[Band]
) -> ClassifierModel:
    """A classifier of the `used` bands, as one of all the `given` ones that ignores the others."""
    remaining = iter(enumerate(given))
    places = [next(place for place, own in remaining if own == band) for band in used]
    return replace(
        model,
        band_count=len(given),
        bands=[places[band] for band in model.bands],
        others=[among_all(other, used, given) for other in model.others],
    )
