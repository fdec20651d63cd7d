"""An array's pixels, decoded and masked by the same rules as a file's."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.window import Array, Window
from ..i18n import tr
from ..image.band import listed
from ..image.buffer import buffered
from ..image.fill import report_fills, undeclared_fills
from ..image.grid import Grid, ratio_of
from ..image.image import Image
from ..image.regrid import degraded, replicated
from ..image.sample import PATIENCE, flattened, masked_share, sample_arrays
from ..inputs import Extent
from ..pipeline.cleaning.masking import report_flags
from ..runtime.engine import Engine
from ..runtime.option import Option
from ..scenes.group import with_flags
from ..scenes.scene import Asset, Role, Scene
from ..scenes.sources.arrays import array_scene
from ..sensors.encoding import Encoding, decode, misreading, usual_range
from ..sensors.flags import Flags
from ..tools.options.shared import CLOUD_BUFFER, DETECT_FILL, EXTENT, MASK_CLOUDS, NODATA
from .chunked import Chunked, is_chunked
from .labelled import Labelled
from .plain import as_planes


@dataclass(frozen=True)
class ArrayRaster:
    """What a file's `Source` is to its scene."""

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
    def of(cls, given: ArrayLike, name: str, extent: Extent | None = None) -> ArrayRaster:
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

    @cached_property
    def scene(self) -> Scene:
        """What its bands are. Each asset's source is this raster."""
        pixel = math.sqrt(math.prod(self.pixel_metres(self.grid))) if self.label else None
        scene = array_scene(
            self.name,
            self.attributes or [{}] * len(self.planes),
            self.label.time() if self.label else None,
            pixel,
            bool(self.label and self.label.metres() == (1, 1)),
        )
        return replace(scene, assets=[replace(asset, source=self) for asset in scene.assets])

    def image(self, encodings: Sequence[Encoding], places: Sequence[int]) -> Image:
        """Converted to float32 one window at a time, so that a large array is never copied."""

        def compute(window: Window) -> Array:
            stored = self.planes[window.within(self.grid.window)][list(places)]
            values = stored.astype(np.result_type(stored, np.float32), copy=False)
            for place, plane in zip(places, values):
                encodings[place].apply(plane, stored.dtype.kind == "f")
            return values.astype(np.float32, copy=False)

        bands = [replace(self.scene.assets[p].band, unit=encodings[p].unit) for p in places]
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

    def meaning(self, flags: Asset) -> Flags | None:
        """The first that their values bear out."""
        place = flags.number - 1
        sample = Encoding(gaps=self.encodings()[place].gaps).values(self.sample(place))
        return next(
            (own for own in flags.meanings if len(own.bands) == 1 and own.fits(sample)), None
        )

    def hidden(self, place: int, flags: Flags, buffer: float = 0) -> Image:
        """1 where the band of flags hides the ground, and that far round its clouds."""
        raw = self.raw([place])
        hidden = raw.mapped(lambda v: flags.hidden(v)[None].astype(np.float32))
        if not (buffer and flags.shows_cloud):
            return hidden
        cloud = raw.mapped(lambda v: flags.cloudy(v)[None].astype(np.float32))
        return buffered(hidden, cloud, buffer, self.pixel_metres(self.grid))


def chosen_bands(
    engine: Engine, raster: ArrayRaster, option: Option[list[int] | None]
) -> list[int]:
    """Quality bands are kept only if they are asked for."""
    count, scene = len(raster.planes), raster.scene
    if numbers := engine[option]:
        if max(numbers) > count:
            raise option.error(tr("choose from 1 to {count}").format(count=count))
        return [number - 1 for number in numbers]
    quality = [asset for asset in scene.assets if asset.role is not Role.DATA and scene.data]
    if unused := [own for own in quality if not (engine[MASK_CLOUDS] and raster.meaning(own))]:
        engine.feedback.warn(
            tr(
                "These bands of “{layer}” hold quality flags or angles, and are left out: {names}. "
                "To keep them, list all the bands that you want."
            ).format(layer=raster.name, names=listed([own.band.name for own in unused]))
        )
    return [asset.number - 1 for asset in scene.data or scene.assets]


def read_raster(
    engine: Engine, raster: ArrayRaster, places: Sequence[int], other: ArrayRaster | None = None
) -> Image:
    """These bands in physical values, without fill, and under their scene's flags.

    Those may be among the bands of the pair's `other` array.
    """
    encodings, assets = raster.encodings(), raster.scene.assets
    if engine[MASK_CLOUDS]:
        assets = with_flags([raster.scene], [other.scene] if other else [])[0].assets
    listed_flags = dict.fromkeys(own for place in places for own in assets[place].masked_by)
    flags = {own: meaning for own in listed_flags if (meaning := own.source.meaning(own))}

    def under_flags(image: Image) -> Image:
        for asset, meaning in flags.items():
            hidden = asset.source.hidden(asset.number - 1, meaning, engine[CLOUD_BUFFER])
            own = np.array([asset in assets[place].masked_by for place in places])
            image = image.masked(partial(_hides, _spread(hidden, raster.grid), own))
        return image

    if (given := engine[NODATA]) is not None:
        encodings = [encoding.without(given) for encoding in encodings]
    elif engine[DETECT_FILL]:
        fills = undeclared_fills(
            under_flags(raster.image([Encoding(gaps=e.gaps) for e in encodings], places))
        )
        report_fills(raster.name, fills, engine.feedback.warn)
        for place, own in zip(places, fills):
            encodings[place] = encodings[place].without(*own)
    for place in [place for place in places if usual_range(encodings[place].unit)][:1]:
        encoding = encodings[place]
        if problem := misreading(encoding.values(raster.sample(place)), encoding.unit, raster.name):
            engine.feedback.warn(problem)
    image = raster.image(encodings, places)
    shown = under_flags(image)
    if flags:
        report_flags(
            engine.feedback, raster.name, masked_share(image.select([0]), shown.select([0]))
        )
    return shown


def _spread(mask: Image, grid: Grid) -> Image:
    if grid.window_of(mask.grid):
        return mask.placed_on(grid)
    return degraded(mask, grid) if ratio_of(mask.grid, grid) > 1 else replicated(mask, grid)


def true_size(raster: ArrayRaster, places: Sequence[int]) -> float | None:
    """In metres, if its sensor measured these bands in larger pixels than it has."""
    rows = [raster.scene.assets[place].row for place in places]
    metres = min(row.metres if row else 0 for row in rows)
    return metres if metres > math.sqrt(math.prod(raster.pixel_metres(raster.grid))) else None


def _hides(mask: Image, bands: Array, window: Window) -> Array:
    return (mask.read(window) > 0) & bands[:, None, None]


def read_mask(raster: ArrayRaster) -> Image:
    """1 on the pixels that are to be left out. A quality band keeps its own meaning."""
    if flags := raster.meaning(raster.scene.assets[0]):
        return raster.hidden(0, flags)
    mask = raster.image(raster.encodings(), [0])
    return mask.mapped(lambda values: (np.nan_to_num(values) != 0).astype(np.float32))
