"""An array as a scene: decoded, identified and masked by the same rules as a file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.window import Array, Window
from ..i18n import tr
from ..image.band import CARRIED_KEYS, Band, listed
from ..image.buffer import buffered
from ..image.fill import report_fills, undeclared_fills
from ..image.grid import Grid
from ..image.image import Image
from ..image.sample import PATIENCE, flattened, masked_share, sample_arrays
from ..inputs import Extent
from ..pipeline.cleaning.masking import report_flags
from ..runtime.engine import Engine
from ..runtime.option import Option
from ..scenes.identify import concerns, flags_of, row_of, sensor_in, sensor_with
from ..sensors.encoding import Encoding, decode, misreading, usual_range
from ..sensors.flags import ANCILLARY, Flags
from ..tools.options.shared import CLOUD_BUFFER, DETECT_FILL, EXTENT, MASK_CLOUDS, NODATA
from .chunked import Chunked, is_chunked
from .labelled import Labelled
from .plain import as_planes


@dataclass(frozen=True)
class ArrayScene:
    name: str
    planes: Any
    """(bands, rows, columns), north up, as stored: an array, or `Chunked`."""
    grid: Grid
    label: Labelled | None = None
    """The DataArray that it came from."""

    def __post_init__(self) -> None:
        if is_chunked(self.planes):
            object.__setattr__(self, "planes", Chunked(self.planes))

    @classmethod
    def of(cls, given: ArrayLike, name: str, extent: Extent | None = None) -> ArrayScene:
        """A plain array's grid counts its pixels."""
        label = Labelled.of(given, name)
        if extent and not label:
            raise EXTENT.error(tr("it needs x and y coordinates; slice plain arrays yourself"))
        if not label:
            planes = as_planes(given, name)
            return cls(name, planes, Grid(planes.shape[1], planes.shape[2], referenced=False))
        if extent and extent.crs and extent.crs.lower() != f"epsg:{label.epsg()}":
            raise EXTENT.error(tr("give it in the arrays' own coordinates, with no CRS"))
        if not (label := label.within(extent) if extent else label):
            raise EXTENT.error(tr("it lies outside “{layer}”").format(layer=name))
        return cls(name, label.planes(), label.grid(), label)

    @cached_property
    def attributes(self) -> Sequence[Mapping[str, Any]]:
        """Of each band."""
        return self.label.band_attributes() if self.label else ()

    def pixel_metres(self, grid: Grid) -> tuple[float, float]:
        """Height and width of a grid's pixels; without coordinates, in fine pixels."""
        down, across = self.label.metres() if self.label else (1, 1)
        return abs(grid.transform[5]) * down, abs(grid.transform[1]) * across

    @property
    def names(self) -> list[str]:
        stated = [str(own.get("long_name") or "") for own in self.attributes]
        return stated or [""] * len(self.planes)

    def image(self, encodings: Sequence[Encoding], places: Sequence[int]) -> Image:
        """Converted to float32 one window at a time, so that a large array is never copied."""

        def compute(window: Window) -> Array:
            stored = self.planes[window.within(self.grid.window)][list(places)]
            values = stored.astype(np.result_type(stored, np.float32), copy=False)
            for place, plane in zip(places, values):
                encodings[place].apply(plane, stored.dtype.kind == "f")
            return values.astype(np.float32, copy=False)

        bands = [self._band(place, encodings[place].unit) for place in places]
        return Image(self.grid, bands, compute, self.name)

    def raw(self, places: Sequence[int]) -> Image:
        return self.image([Encoding()] * len(self.planes), places)

    def sample(self, place: int) -> Array:
        patches = sample_arrays(self.raw([place]), 32, 9 * 32**2, patience=PATIENCE)
        return flattened(patches)[0] if patches else np.empty(0)

    def encodings(self) -> list[Encoding]:
        floating = self.planes.dtype.kind == "f"
        stated = self.attributes or [{}] * len(self.planes)
        return [
            decode(own, floating, partial(self.sample, place)) for place, own in enumerate(stated)
        ]

    def flags(self) -> dict[int, Flags]:
        """By the place of each band that holds flags of a known meaning."""
        found = {}
        for place, name in enumerate(self.names):
            if meanings := [f for f in flags_of(sensor_in(name), [name]) if len(f.bands) == 1]:
                sample = Encoding(gaps=self.encodings()[place].gaps).values(self.sample(place))
                if fitting := [own for own in meanings if own.fits(sample)]:
                    found[place] = fitting[0]
        return found

    def hidden(self, place: int, flags: Flags, buffer: float = 0) -> Image:
        """1 where the band of flags hides the ground, and that far round its clouds."""
        raw = self.raw([place])
        hidden = raw.mapped(lambda v: flags.hidden(v)[None].astype(np.float32))
        if not (buffer and flags.shows_cloud):
            return hidden
        cloud = raw.mapped(lambda v: flags.cloudy(v)[None].astype(np.float32))
        return buffered(hidden, cloud, buffer, self.pixel_metres(self.grid))

    def _band(self, place: int, unit: str) -> Band:
        name, names = self.names[place], self.names
        stated = self.attributes[place] if self.attributes else {}
        metadata = {
            key: str(stated[key]) for key in CARRIED_KEYS if np.ndim(stated.get(key, ())) == 0
        }
        row = row_of(sensor_in(name) or sensor_with(names), [name])
        known = row.band.resampled().metadata if row and "wavelength" not in metadata else {}
        return Band(
            name if name and names.count(name) == 1 else f"band {place + 1}",
            unit,
            {**known, **metadata},
        )


def chosen_bands(engine: Engine, scene: ArrayScene, option: Option[list[int] | None]) -> list[int]:
    """Quality bands are kept only if they are asked for."""
    count, flags = len(scene.planes), scene.flags() if engine[MASK_CLOUDS] else {}
    if numbers := engine[option]:
        if max(numbers) > count:
            raise option.error(tr("choose from 1 to {count}").format(count=count))
        return [number - 1 for number in numbers]
    quality = [p for p, name in enumerate(scene.names) if p in flags or ANCILLARY.search(name)]
    quality = quality if len(quality) < count else []
    if unused := [scene.names[place] for place in quality if place not in flags]:
        engine.feedback.warn(
            tr(
                "These bands of “{layer}” hold quality flags or angles, and are left out: {names}. "
                "To keep them, list all the bands that you want."
            ).format(layer=scene.name, names=listed(unused))
        )
    return [place for place in range(count) if place not in quality]


def read_scene(engine: Engine, scene: ArrayScene, places: Sequence[int]) -> Image:
    """These bands in physical values, without fill, and under the array's own flags."""
    encodings, flags = scene.encodings(), scene.flags() if engine[MASK_CLOUDS] else {}

    def under_flags(image: Image) -> Image:
        for place, meaning in flags.items():
            own = [p != place and concerns(scene.names[place], scene.names[p]) for p in places]
            hidden = scene.hidden(place, meaning, engine[CLOUD_BUFFER])
            image = image.masked(partial(_hides, hidden, np.array(own)))
        return image

    if (given := engine[NODATA]) is not None:
        encodings = [encoding.without(given) for encoding in encodings]
    elif engine[DETECT_FILL]:
        fills = undeclared_fills(
            under_flags(scene.image([Encoding(gaps=e.gaps) for e in encodings], places))
        )
        report_fills(scene.name, fills, engine.feedback.warn)
        for place, own in zip(places, fills):
            encodings[place] = encodings[place].without(*own)
    for place in [place for place in places if usual_range(encodings[place].unit)][:1]:
        encoding = encodings[place]
        if problem := misreading(encoding.values(scene.sample(place)), encoding.unit, scene.name):
            engine.feedback.warn(problem)
    image = scene.image(encodings, places)
    shown = under_flags(image)
    if flags:
        report_flags(
            engine.feedback, scene.name, masked_share(image.select([0]), shown.select([0]))
        )
    return shown


def _hides(mask: Image, bands: Array, window: Window) -> Array:
    return (mask.read(window) > 0) & bands[:, None, None]


def read_mask(scene: ArrayScene) -> Image:
    """1 on the pixels that are to be left out. A quality band keeps its own meaning."""
    if flags := scene.flags():
        return scene.hidden(0, flags[0])
    mask = scene.image(scene.encodings(), [0])
    return mask.mapped(lambda values: (np.nan_to_num(values) != 0).astype(np.float32))
