"""A season from two folders of downloads: find them, say what is there, and run the series."""

from __future__ import annotations

import shutil
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, timedelta
from typing import TypeVar

import numpy as np

from ...errors import InputError, cannot_write
from ...files.geometry.overlap import cropped, sharing_ground
from ...files.raster.source import OpenLayer
from ...i18n import tr
from ...image.image import Image
from ...image.scope import tile_scope
from ...runtime.machine import NUMBER_TYPE
from ...runtime.option import Option
from ...runtime.run import Run
from ...scenes.scene import Member
from ..options.shared import EXTENT, FILL_GAPS, OUTPUT
from ..results.clipping import around_clip
from .finding import Dated, as_layers, coarse_members, find_downloads, fine_members, shared_members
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
    coarse = _some(PRODUCTS, coarse_members(run, find_downloads(run, run[PRODUCTS], (first, last))))
    thermal = coarse[0][1][0].row.unit == "K"
    fine = _some(
        FINE_PRODUCTS, fine_members(find_downloads(run, run[FINE_PRODUCTS], around), thermal)
    )
    coarse = shared_members(coarse, fine)
    _list_sensors(run, tr("Coarse"), coarse)
    _list_sensors(run, tr("Fine"), fine)

    run = around_clip(run, lambda: max(own.row.metres for _, members in coarse for own in members))
    with run.portion(0.03):
        ci = _some(FINE_PRODUCTS, _within_extent(run, as_layers(run, fine)))
        mi = _some(PRODUCTS, _over(ci, as_layers(run, coarse), run))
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


def _list_sensors(run: Run, side: str, chosen: Sequence[tuple[Dated, list[Member]]]) -> None:
    for sensor in dict.fromkeys(dated.download.sensor for dated, _ in chosen):
        own = [(dated, members) for dated, members in chosen if dated.download.sensor == sensor]
        run.feedback.info(
            tr(
                "{side}: {count} downloads of {sensor}, from {first:%Y-%m-%d} to {last:%Y-%m-%d}, "
                "with {bands}."
            ).format(
                side=side,
                count=len(own),
                sensor=sensor,
                first=own[0][0].time,
                last=own[-1][0].time,
                bands=", ".join(member.row.name for member in own[0][1]),
            )
        )


def _ground(run: Run, layer: OpenLayer) -> Image:
    image = layer.opened[0].image()
    return cropped(image, extent) if (extent := run[EXTENT]) else image


def _within_extent(run: Run, layers: Sequence[OpenLayer]) -> list[OpenLayer]:
    kept = []
    for layer in layers:
        with tile_scope(), suppress(InputError):
            _ground(run, layer)
            kept.append(layer)
    return kept


def _over(fine: Sequence[OpenLayer], layers: Sequence[OpenLayer], run: Run) -> list[OpenLayer]:
    """Tiles and passes that show none of the fine images' ground are left out."""
    grounds, kept = {(image := _ground(run, layer)).grid: image for layer in fine}, []
    for layer in layers:
        with tile_scope():
            image = layer.opened[0].image()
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
