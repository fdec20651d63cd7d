"""A season from two folders of downloads: find them, say what is there, and run the series."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from typing import TypeVar, cast

from ...addresses import is_remote
from ...core.window import Window
from ...errors import InputError
from ...files.geometry.overlap import cropped, sharing_ground
from ...i18n import tr
from ...image.image import Image
from ...image.scope import tile_scope
from ...inputs import Layer
from ...runtime.option import Option
from ...runtime.run import Run
from ...scenes.bands import of_half
from ...scenes.scene import Scene, SceneLayer
from ..inputs.reading import flagged, read_sources
from ..inputs.scenes import dated_products, opened, series_sides, skip
from ..options.shared import EXTENT, NIGHT
from ..results.clipping import around_clip
from .options import FINE_PRODUCTS, PRODUCTS, season_of
from .reading.inputs import Inputs
from .timeseries import fuse_dates

Item = TypeVar("Item")
# Dates this far outside the season still inform those in it: three of Landsat's cycles.
MARGIN = timedelta(48)


def execute(run: Run) -> Mapping[str, object]:
    first, last = season_of(run.values)
    around = (
        max(first, date.min + MARGIN) - MARGIN,
        min(last, date.max - MARGIN) + MARGIN,
    )
    coarse = of_half(_some(PRODUCTS, dated_products(run, run[PRODUCTS], around)), run[NIGHT])
    places = run[FINE_PRODUCTS] or run[PRODUCTS]
    fine = _some(FINE_PRODUCTS, dated_products(run, places, around))
    sides = series_sides(run, fine, coarse)
    if not any(scene.data for scene in sides[0].values()) and not run[FINE_PRODUCTS]:
        raise FINE_PRODUCTS.error(
            tr(
                "these downloads have no finer bands of their own; give HLS, Landsat or "
                "Sentinel-2 here"
            )
        )
    fine = _some(FINE_PRODUCTS, [scene for scene in sides[0].values() if scene.data])
    coarse = _some(PRODUCTS, [scene for scene in sides[1].values() if scene.data])
    _list_sensors(run, tr("Coarse"), coarse)
    _list_sensors(run, tr("Fine"), fine)

    run = around_clip(run, lambda: max(own.metres for scene in coarse for own in scene.data))
    with run.portion(0.03):
        ci = _some(FINE_PRODUCTS, _within_extent(run, _whole(run, fine)))
        mi = _some(PRODUCTS, _over(ci, _whole(run, coarse), run))
        run = run.using(CI=ci, MI=mi)
        inputs = Inputs(run)
    return fuse_dates(run, inputs, whole_dates=True)


def _some(option: Option[object], found: list[Item]) -> list[Item]:
    if not found:
        raise option.error(
            tr(
                "no usable download was found for these days and this ground; check the folder, "
                "START, END, EXTENT and CLIP"
            )
        )
    return found


def _list_sensors(run: Run, side: str, scenes: Sequence[Scene]) -> None:
    for sensor in dict.fromkeys(scene.sensor for scene in scenes):
        own = [scene for scene in scenes if scene.sensor == sensor]
        run.feedback.info(
            tr(
                "{side}: {count} downloads of {sensor}, from {first:%Y-%m-%d} to {last:%Y-%m-%d}, "
                "with {bands}."
            ).format(
                side=side,
                count=len(own),
                sensor=sensor or tr("an unnamed sensor"),
                first=own[0].time,
                last=own[-1].time,
                bands=", ".join(asset.band.name for asset in own[0].data),
            )
        )


def _whole(run: Run, scenes: Sequence[Scene]) -> list[SceneLayer]:
    """Each file's last pixel is read, which shows a download that was cut short."""
    layers = []
    for scene in scenes:
        try:
            layer = opened(run, [scene])
            with tile_scope():
                sources = read_sources(run, flagged(run, layer.scenes, [layer]))
                for source in (own for own in sources if not is_remote(own.layer.source)):
                    height, width = source.grid.window.shape
                    source.as_stored().read(Window(height - 1, height, width - 1, width))
            layers.append(layer)
        except InputError as error:
            skip(run, Layer(scene.archive or scene.name).label, error)
    return layers


def _image(layer: SceneLayer) -> Image:
    return cast(Image, layer.scenes[0].data[0].source.image())


def _ground(run: Run, layer: SceneLayer) -> Image:
    return cropped(_image(layer), extent) if (extent := run[EXTENT]) else _image(layer)


def _within_extent(run: Run, layers: Sequence[SceneLayer]) -> list[SceneLayer]:
    kept = []
    for layer in layers:
        with tile_scope(), suppress(InputError):
            _ground(run, layer)
            kept.append(layer)
    return kept


def _over(fine: Sequence[SceneLayer], layers: Sequence[SceneLayer], run: Run) -> list[SceneLayer]:
    """Tiles and passes that show none of the fine images' ground are left out."""
    grounds, kept = {(image := _ground(run, layer)).grid: image for layer in fine}, []
    for layer in layers:
        with tile_scope():
            image = _image(layer)
            for ground in grounds.values():
                with suppress(InputError):
                    sharing_ground(ground, image)
                    kept.append(layer)
                    break
    return kept
