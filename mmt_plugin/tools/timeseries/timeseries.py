"""A fine image for every coarse date. Each date is put in place as soon as it is done."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np

from ...about import version
from ...core.window import Array, Window
from ...errors import InputError, OutputError
from ...feedback import Silent
from ...files.crs import pixel_size
from ...files.outputs import cannot_write
from ...files.raster.source import open_source
from ...files.raster.stack import Stack, sharing_ground
from ...files.raster.warp import regridded
from ...files.raster.writer import Product
from ...files.text.tables import csv_text
from ...i18n import tr
from ...image.image import Image
from ...image.sample import spread_windows, valid_count
from ...image.scope import tile_scope
from ...inputs import Layer
from ...pipeline.pair import Pair, without_clouded
from ...pipeline.records import fingerprint
from ...pipeline.samples import no_data_error
from ...pipeline.steps.balance import clipped
from ...products.product import DATE_KEY
from ...runtime.machine import MACHINE
from ...runtime.run import Run
from ..common.method_options import LOWER, MODEL, TRAINING, UPPER
from ..common.options import CI, CI_BANDS, MASK, MI, MI_BANDS, MI_RESOLUTION, OUTPUT
from ..common.reading import aligned, cleaned, read_mask
from ..common.settings import fusion_settings
from ..common.training import read_training
from .anchor import Anchor, make_anchor
from .options import CI_DATES, LEAST_CLEAR, MI_DATES
from .series import read_series

RESUME_KEY = "MMT_SERIES"
SUMMARY = "dates.csv"
SAME_DAY = 3  # days within which a coarse image stands for a fine date
CLOUD_SAMPLE = 64  # windows of 32 pixels square


class Series:
    """Both series on the grids of their first usable dates."""

    def __init__(self, run: Run) -> None:
        self._run, self._settings = run, fusion_settings(run, read_training(run))
        self.fine = read_series(run, CI, CI_BANDS, CI_DATES)
        self.coarse = read_series(run, MI, MI_BANDS, MI_DATES)
        self._model = next(iter(self.fine.values())).image()
        self._ci = cleaned(run, self._model)
        first = next((stack for stack in self.coarse.values() if clear_share(stack.image())), None)
        if first is None:
            raise no_data_error(next(iter(self.coarse.values())).label)
        self._alignment = aligned(run, self._ci, first)
        resampled = self._alignment.delivered is not None
        resolution = run[MI_RESOLUTION] or (
            pixel_size(self._alignment.mi.grid) if resampled else None
        )
        self._quiet = run.quietly(MI_RESOLUTION=resolution)
        self._anchors: dict[date, Anchor] = {}
        self.images, self.clear = {}, {}
        self._mask = read_mask(run, self._ci)
        for day, stack in self.coarse.items():
            with tile_scope():
                mi = regridded(aligned(self._quiet, self._ci, stack).mi, self._alignment.mi.grid)
                self.images[day] = without_clouded(mi, self._mask)
                self.clear[day] = clear_share(self.images[day])
        self.usable = [
            day for day, share in self.clear.items() if share and share >= run[LEAST_CLEAR]
        ]

    def weights(self, day: date) -> dict[date, float]:
        """The fine dates next before and after, each weighted by its nearness."""
        before = max((d for d in self.fine if d <= day), default=None)
        after = min((d for d in self.fine if d >= day), default=None)
        return {d: 1 / max(abs((d - day).days), 1) for d in (before, after) if d}

    def nearest_coarse(self, day: date) -> date:
        return min(self.usable, key=lambda other: abs((other - day).days))

    def product(self, day: date) -> tuple[Image, float]:
        weights = self.weights(day)
        fused = [self._anchor(d).predict(self._quiet, self.images[day]) for d in weights]
        image = blended([part.image for part in fused], list(weights.values()))
        return clipped(image, self._run[LOWER], self._run[UPPER]), sum(
            part.pixel_bytes for part in fused
        )

    def signature(self, day: date) -> str:
        """Changes with anything that the date's result depends on."""
        run, fine = self._run, list(self.weights(day))
        stacks = [
            self.coarse[day],
            *(self.fine[d] for d in fine),
            *(self.coarse[self.nearest_coarse(d)] for d in fine),
        ]
        ignored = {option.id for option in (CI, MI, CI_DATES, MI_DATES, OUTPUT, *MACHINE)}
        settings = {key: repr(value) for key, value in run.values.items() if key not in ignored}
        others = [getattr(run[option], "source", run[option]) for option in (MASK, TRAINING, MODEL)]
        grids = repr((self._ci.grid, self._alignment.mi.grid, fine))
        files = [_state(path) for path in others if isinstance(path, (str, Path))]
        return fingerprint(
            version(), settings, grids, files, [_stack_state(stack) for stack in stacks]
        )

    def _anchor(self, day: date) -> Anchor:
        if day not in self._anchors:
            run, image = self._run, self.fine[day].image()
            run.feedback.info(tr("Preparing the fine image of {date}.").format(date=day))
            ci = cleaned(run, regridded(sharing_ground(self._model, image), self._model.grid))
            nearest = self.nearest_coarse(day)
            pair = Pair(
                ci.framed(self._alignment.window),
                self.images[nearest],
                ci.grid,
                self._alignment.interpolated,
                self._mask,
            )
            with run.portion(0.3):
                self._anchors[day] = make_anchor(
                    run, pair, self._settings, abs((nearest - day).days) <= SAME_DAY
                )
        return self._anchors[day]


def execute(run: Run) -> Mapping[str, object]:
    series, folder = Series(run), run[OUTPUT]
    if not series.usable:
        raise LEAST_CLEAR.error(tr("no coarse date is that clear; lower it, or add dates"))
    cloudy = [day for day in series.coarse if day not in series.usable]
    if cloudy:
        run.feedback.warn(
            tr("Too cloudy, and skipped: {dates}.").format(dates=", ".join(map(str, cloudy)))
        )
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise cannot_write(folder, error) from error
    paths = {day: folder / f"fused_{day}.tif" for day in series.usable}
    signatures = {day: series.signature(day) for day in paths}
    due = [day for day, path in paths.items() if _stored_signature(path) != signatures[day]]
    if len(due) < len(paths):
        run.feedback.info(
            tr("{count} dates are already done, and are kept.").format(count=len(paths) - len(due))
        )
    run.outputs.reserve(folder / SUMMARY)

    for start in range(0, len(due), run.parallel_jobs):
        days = due[start : start + run.parallel_jobs]
        with run.portion(len(days) / (len(due) - start)), tile_scope():
            groups, needs = [], []
            for day in days:
                run.outputs.reserve(paths[day])
                image, pixel_bytes = series.product(day)
                metadata = {DATE_KEY: str(day), RESUME_KEY: signatures[day]}
                groups.append({paths[day]: Product(image, metadata)})
                needs.append(pixel_bytes)
            run.write_all(groups, max(needs))
            run.outputs.commit(paths[day] for day in days)
        for day in days:
            run.feedback.info(
                tr("{date}: done; {share:.0%} cloud or gap.").format(
                    date=day, share=1 - series.clear[day]
                )
            )

    rows = [
        [str(day), stack.label, round(1 - series.clear[day], 3)]
        + ([paths[day].name, " ".join(map(str, series.weights(day)))] if day in paths else ["", ""])
        for day, stack in series.coarse.items()
    ]
    run.outputs.write_text(
        folder / SUMMARY,
        csv_text([["date", "coarse", "cloud_share", "output", "fine_dates"], *rows]),
    )
    return {
        "DATES_FUSED": len(due),
        "DATES_KEPT": len(paths) - len(due),
        "DATES_CLOUDY": len(cloudy),
    }


def blended(images: Sequence[Image], weights: Sequence[float]) -> Image:
    """The weighted mean of whichever images have data."""

    def compute(window: Window) -> Array:
        total = weight = np.float32(0)
        for image, own in zip(images, np.array(weights, np.float32)):
            values = image.read(window)
            total, weight = total + own * np.nan_to_num(values), weight + own * ~np.isnan(values)
        return total / np.where(weight > 0, weight, np.float32("nan"))

    return images[0] if len(images) == 1 else images[0].derived(compute)


def clear_share(image: Image) -> float:
    windows = spread_windows(image.grid.window, 32, CLOUD_SAMPLE, 0)[:CLOUD_SAMPLE]
    clear = sum(valid_count(image.read(window)) for window in windows)
    return clear / sum(window.size for window in windows)


def _stack_state(stack: Stack) -> list[object]:
    return [
        [repr(replace(source.layer, source="", name="")), *map(_state, source.files[:1])]
        for source in stack.sources
    ]


def _state(path: str | Path) -> list[object]:
    with suppress(OSError):
        status = os.stat(path)
        return [Path(path).name, status.st_size, status.st_mtime_ns]
    return [str(path)]


def _stored_signature(path: Path) -> str | None:
    if not path.exists():
        return None
    with suppress(InputError), tile_scope():
        signature = open_source(Layer(str(path)), Silent()).item(RESUME_KEY)
        if signature:
            return signature
    raise OutputError(
        tr(
            "“{path}” exists and is not a whole result of a time series. Move it, or choose "
            "another folder."
        ).format(path=path)
    )
