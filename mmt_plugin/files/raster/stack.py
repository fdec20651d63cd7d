"""The layers of one picker as one image."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ...errors import InputError
from ...feedback import Feedback
from ...i18n import tr
from ...image.codes import coded_bands
from ...image.fill import report_fills, undeclared_fills
from ...image.image import Image, stacked
from ..geometry.geolocation import Geolocation
from ..geometry.main_layer import coarseness, main_layer
from ..geometry.overlap import sharing_ground
from ..geometry.warp import regridded
from .declared import StoredBand
from .source import Source

MOST_BANDS = 1000


@dataclass(frozen=True)
class Stack:
    sources: tuple[Source, ...]

    @property
    def label(self) -> str:
        first = self.sources[0].label
        one = all(source.label == first for source in self.sources)
        return first if one else f"{first} (+{len(self.sources) - 1})"

    @property
    def count(self) -> int:
        return sum(len(source.stored) for source in self.sources)

    @property
    def stored(self) -> list[StoredBand]:
        return [band for source in self.sources for band in source.stored]

    def image(self, coarsest: bool = False, onto: Image | None = None) -> Image:
        """All bands on the grid of the main layers, or of the coarsest, or of the image given."""
        images = [source.image() for source in self.sources]
        model = onto or (
            max(images, key=coarseness)
            if coarsest
            else main_layer(images, [source.sampled() for source in self.sources])
        )
        placed = [regridded(sharing_ground(model, image), model.grid) for image in images]
        return replace(stacked(placed), name=self.label)

    def only(self, places: Sequence[int]) -> Stack:
        """These bands, counted from 0 across the layers."""
        return _with_bands(self, [place + 1 for place in places])

    def without_fill(self, nodata: float | None, detect: bool, feedback: Feedback) -> Stack:
        """With a stated stored value as no data; or else with any undeclared fill."""
        if nodata is not None:
            return Stack(tuple(source.with_nodata(nodata) for source in self.sources))
        return _without_fill(self, feedback) if detect else self

    def swath(self) -> tuple[Image, Geolocation] | None:
        """All bands in the rows and columns that they were measured in, if they share a swath."""
        first = self.sources[0]
        shared = all(s.geolocation and s.grid == first.grid and not s.tiles for s in self.sources)
        if not (first.geolocation and shared):
            return None
        here = first.geolocation.swath.latitudes
        if not all(
            s.geolocation and np.array_equal(s.geolocation.swath.latitudes, here, True)
            for s in self.sources
        ):
            return None
        image = stacked([source.as_stored() for source in self.sources])
        return replace(image, name=self.label), first.geolocation

    def with_classes(self, stated: Sequence[bool] | None, feedback: Feedback) -> Stack:
        """With the codes of the bands that hold classes, as `stated` for each band or detected."""
        sources, place = [], 0
        for source in self.sources:
            own = stated and stated[place : place + len(source.stored)]
            bands = coded_bands(
                source.sampled(), [b.thematic for b in source.stored], own, feedback
            )
            stored = tuple(replace(old, band=band) for old, band in zip(source.stored, bands))
            sources.append(replace(source, stored=stored))
            place += len(stored)
        return Stack(tuple(sources))

    def by_resolution(self, true_size: Callable[[Source], float]) -> list[tuple[Stack, list[int]]]:
        """The layers of each true pixel size, finest first, with the places of their bands."""
        groups: dict[float, tuple[list[Source], list[int]]] = {}
        place = 0
        for source in self.sources:
            size = true_size(source) if len(self.sources) > 1 else 1.0
            key = next((known for known in groups if abs(size / known - 1) < 0.1), size)
            sources, places = groups.setdefault(key, ([], []))
            sources.append(source)
            places.extend(range(place, place + len(source.stored)))
            place += len(source.stored)
        return [(Stack(tuple(groups[size][0])), groups[size][1]) for size in sorted(groups)]


def stack_of(
    sources: Sequence[Source], feedback: Feedback, bands: Sequence[int] | None = None
) -> Stack:
    """`bands` are numbered from 1 across all the layers."""
    stack = Stack(tuple(sources))
    for source in stack.sources:
        if source.tiles and not source.stored[0].ancillary:
            feedback.info(
                tr(
                    "{count} layers show different ground, and are joined as tiles of “{layer}”."
                ).format(count=1 + len(source.tiles), layer=source.layer.label)
            )
    if bands:
        stack = _with_bands(stack, bands)
    if stack.count > MOST_BANDS:
        raise InputError(
            tr("“{layer}” has {count} bands, and the limit is {limit}. Select fewer.").format(
                layer=stack.label, count=stack.count, limit=MOST_BANDS
            )
        )
    return stack


def _without_fill(stack: Stack, feedback: Feedback) -> Stack:
    """Layers on one grid are looked at together, but each band is judged on its own."""
    sources, everywhere = list(stack.sources), []
    stored = [source.unscaled().sampled() for source in sources]
    unknown = [p for p, s in enumerate(sources) if not _fill_is_known(s)]
    for grid in dict.fromkeys(stored[place].grid for place in unknown):
        places = [place for place in unknown if stored[place].grid == grid]
        fills = undeclared_fills(stacked([stored[place] for place in places]))
        everywhere += fills
        bands = ((place, band) for place in places for band in range(stored[place].count))
        for (place, band), own in zip(bands, fills):
            for value in own:
                sources[place] = sources[place].with_nodata(value, [band])
    # The agencies' band files are known to have a collar of 0.
    known = {v for own in everywhere for v in own} == {0} and all(s.stored[0].row for s in sources)
    report_fills(stack.label, everywhere, feedback.info if known else feedback.warn)
    return Stack(tuple(sources))


def _fill_is_known(source: Source) -> bool:
    return all(band.calibrated and band.encoding.gaps for band in source.stored)


def _with_bands(stack: Stack, numbers: Sequence[int]) -> Stack:
    places = [(source, i) for source in stack.sources for i in range(len(source.stored))]
    if max(numbers) > len(places):
        raise InputError(
            tr("“{layer}” has no band {number}. Choose from 1 to {count}.").format(
                layer=stack.label, number=max(numbers), count=len(places)
            )
        )
    runs: list[tuple[Source, list[int]]] = []
    for source, index in (places[number - 1] for number in numbers):
        if not runs or runs[-1][0] is not source:
            runs.append((source, []))
        runs[-1][1].append(index)
    return Stack(tuple(source.only(indices) for source, indices in runs))
