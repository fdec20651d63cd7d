"""A season from two folders of downloads: find them, say what is there, and run the series."""

from __future__ import annotations

import shutil
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from typing import TypeVar, cast

import numpy as np

from ...addresses import is_remote
from ...core.window import Window
from ...errors import InputError, cannot_write
from ...files.geometry.overlap import cropped, sharing_ground
from ...i18n import tr
from ...image.image import Image
from ...image.scope import tile_scope
from ...inputs import Layer
from ...runtime.machine import NUMBER_TYPE
from ...runtime.option import Option
from ...runtime.run import Run
from ...scenes.bands import choose, of_half
from ...scenes.scene import Scene, SceneLayer
from ..inputs.reading import flagged, read_sources
from ..inputs.scenes import dated_products, opened, skip
from ..options.shared import EXTENT, FILL_GAPS, NIGHT, OUTPUT
from ..results.clipping import around_clip
from .inputs import Inputs
from .options import FIELDS, FINE_PRODUCTS, LIST_ONLY, PRODUCTS, WITH_ERRORS, season_of
from .timeseries import dates_of, fuse_dates

Item = TypeVar("Item")
FINE_MARGIN = timedelta(48)  # three of Landsat's cycles
# For a pixel of the result and one thread, and further for each band. See docs/performance.md.
PIXEL_SECONDS, BAND_SECONDS = 0.6e-6, 0.3e-6
DATE_SECONDS = 1.0  # of its fits


def execute(run: Run) -> Mapping[str, object]:
    first, last = season_of(run.values)
    around = (
        max(first, date.min + FINE_MARGIN) - FINE_MARGIN,
        min(last, date.max - FINE_MARGIN) + FINE_MARGIN,
    )
    coarse = _some(PRODUCTS, dated_products(run, run[PRODUCTS], (first, last)))
    fine = _some(FINE_PRODUCTS, dated_products(run, run[FINE_PRODUCTS], around))
    sides = choose(fine, of_half(coarse, run[NIGHT]), run.feedback, series=True)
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
    _check_room(run, inputs)
    if run[LIST_ONLY]:
        return {result.id: "" if result.is_text else 0 for result in run.job.results}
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


def _check_room(run: Run, inputs: Inputs) -> None:
    dates, grid, bands = (
        dates_of(run, inputs),
        inputs.template.output_grid,
        inputs.template.mi.count,
    )
    folder = run[OUTPUT]
    due = [moment for moment in dates if not (folder / f"fused_{moment.label}.tif").exists()]
    copies = 1 + bool(run[WITH_ERRORS] or run[FIELDS])
    # One more, for the draft of a date that is replaced.
    each_date = 2 if run[NUMBER_TYPE] == "int16" else 4
    needed = (len(due) * each_date + 4) * grid.window.size * bands * copies
    each = DATE_SECONDS + grid.window.size * (PIXEL_SECONDS + bands * BAND_SECONDS)
    seconds = len(due) * each * (1 + run[FILL_GAPS])
    clouds = [1 - np.mean(list(shares.values())) for shares in (inputs.clear, inputs.fine_clear)]
    run.feedback.info(
        tr(
            "Cloud and gaps take {coarse:.0%} of the coarse dates and {fine:.0%} of the fine "
            "ones. {count} dates of {width} x {height} pixels get a result. The {due} that have "
            "none yet need {size:,.0f} MB and roughly {minutes:.0f} min."
        ).format(
            coarse=clouds[0],
            fine=clouds[1],
            count=len(dates),
            width=grid.width,
            height=grid.height,
            due=len(due),
            size=needed / 1e6,
            minutes=max(seconds / (run.cluster or run).threads / 60, 1),
        )
    )
    free = shutil.disk_usage(
        next(place for place in (folder, *folder.parents) if place.exists())
    ).free
    if needed > free and not run[LIST_ONLY]:
        cause = tr("the disk is too full: {needed:,.0f} MB are needed, {free:,.0f} MB are free")
        raise cannot_write(folder, cause.format(needed=needed / 1e6, free=free / 1e6))
