"""A statistic of each pixel's curve, for each period."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np

from ...core.series.statistics import STATISTICS, TIMINGS, bridge_gaps, mean
from ...core.window import Array, Window
from ...files.raster.appearance import RAMP_KEY
from ...files.raster.writer import Product
from ...files.text.dates import time_in
from ...i18n import tr
from ...image.band import QUANTITY_KEY, Band, errors_named
from ...image.image import Image
from ...runtime.run import Run
from ..options.shared import OUTPUT
from ..results.zones import read_zones
from . import options
from .options import AMPLITUDE, ERRORS, MAX_GAP, OUTPUT_COUNT, PERIOD, SERIES, STATISTIC, THRESHOLD
from .periods import covered_days, periods_of
from .reading import UNDATED, read_quantity
from .zones import write_zones

Dates = Mapping[date, Sequence[Image]]
DAY_BYTES = 20  # a pixel's value, and at worst a gap's place and its neighbours
COLDEST = 150  # kelvin; a lower threshold was meant in Celsius


def execute(run: Run) -> Mapping[str, object]:
    zones = read_zones(run, options.ZONES, options.ZONES_FIELD)
    series, statistic = read_quantity(run), run[STATISTIC]
    dates, like = sorted(series.values), next(iter(series.values.values()))[0]
    _check(run, dates, like.bands[0])
    days = covered_days(dates, run[MAX_GAP])
    periods = periods_of(days, run[PERIOD])
    if apart := sum((b - a).days > 1 for a, b in zip(days, days[1:])):
        run.feedback.warn(
            tr(
                "The series has {count} gaps of over {days} days, which count for nothing. "
                "MAX_GAP can bridge them."
            ).format(count=apart, days=run[MAX_GAP])
        )
    span = "" if UNDATED in dates else "/".join(dict.fromkeys(map(str, (dates[0], dates[-1]))))
    labels = [label or span for label in periods]
    band = like.bands[0]
    if len(dates) > 1 and time_in(band.name):  # it is named for its own date's file
        band = replace(band, name="")
    bands = [_band(band, statistic, label) for label in labels]
    summarised = partial(_summarised, run, days, list(periods.values()))
    result = like.derived(partial(summarised, series.values), bands)
    needs = DAY_BYTES * len(days) + 16 * len(bands)
    by_period = [days[own] for own in periods.values()]
    counts = like.derived(
        partial(_counted, series.seen, by_period), [Band(f"dates {own}".strip()) for own in labels]
    )
    # The dates share their fine images, so their errors are taken not to cancel.
    errors = like.derived(partial(summarised, series.errors), errors_named(bands))
    if zones or statistic == "anomaly":
        result = run.stored(result, needs, 0.4)
    if zones:
        counts = run.stored(counts, needs, 0.4)
        errors = run.stored(errors, needs, 0.6) if series.errors else errors
    products = {run[OUTPUT]: Product(result)}
    if statistic == "anomaly":
        result = _less_its_mean(run, result)
        products[run[OUTPUT]] = Product(result, {RAMP_KEY: "diverging"})
    if path := run[OUTPUT_COUNT]:
        products[path] = Product(counts)
    if path := run[ERRORS]:
        products[path] = Product(errors, {RAMP_KEY: "errors"})
    run.write(products, needs, 0.8 if zones else 1)
    if zones:
        given = {label: len({*own} & {*dates}) for label, own in zip(labels, by_period)}
        write_zones(run, zones, given, result, counts, errors if series.errors else None)
    return {"DATES_USED": len(dates), "PERIODS": len(periods)}


def _check(run: Run, dates: Sequence[date], band: Band) -> None:
    statistic, threshold = run[STATISTIC], run[THRESHOLD]
    if UNDATED in dates and run[PERIOD] != "all":
        raise options.DATES.error(tr("periods need dates; enter them here"))
    if len(dates) < 2 and statistic in TIMINGS:
        raise SERIES.error(tr("{statistic} needs several dates").format(statistic=statistic))
    if statistic in options.WITH_THRESHOLD and band.to_kelvin and threshold is not None:
        scale, offset = band.to_kelvin
        if not COLDEST < scale * threshold + offset < 3 * COLDEST:
            problem = tr("the series is in {unit}; give it in that unit")
            raise THRESHOLD.error(problem.format(unit=band.unit))


def _band(band: Band, statistic: str, label: str) -> Band:
    name = f"{band.name} {statistic.replace('_', ' ')} {label}".strip()
    if statistic in TIMINGS:
        return Band(name, "day of year")
    if statistic == "days_above":
        return Band(name, "days")
    if statistic in ("sum", "degree_days"):
        return Band(name, f"{band.unit} days".strip())
    quantity = band.metadata.get(QUANTITY_KEY)
    return Band(name, band.unit, {QUANTITY_KEY: quantity} if quantity else {})


def _summarised(
    run: Run, days: Sequence[date], periods: Sequence[slice], dates: Dates, window: Window
) -> Array:
    daily = np.empty((len(days), *window.shape), np.float32)
    for place, day in enumerate(days):
        found = [image.read(window)[0] for image in dates.get(day, ())] or [np.nan]
        daily[place] = mean(np.array(found)) if len(found) > 1 else found[0]
    numbers, name = np.array([day.toordinal() for day in days]), run[STATISTIC]
    bridge_gaps(daily, numbers.tolist(), run[MAX_GAP])
    if name not in TIMINGS:
        statistic = STATISTICS["mean" if name == "anomaly" else name]
        return np.array([statistic(daily[own], run[THRESHOLD] or 0) for own in periods])

    def timing(own: slice) -> Array:
        """Counted on past New Year, so that a later day always has a larger number.

        What happened in a gap that is not bridged has no day.
        """
        of_year = numbers[own] - date(days[own.start].year, 1, 1).toordinal() + 1
        places = TIMINGS[name](daily[own], run[AMPLITUDE])
        before, after = (of_year[f(np.nan_to_num(places)).astype(int)] for f in (np.floor, np.ceil))
        return np.where(after - before > 1, np.nan, before + places % 1)

    return np.array([timing(own) for own in periods], np.float32)


def _counted(dates: Dates, periods: Sequence[Sequence[date]], window: Window) -> Array:
    counts = np.zeros((len(periods), *window.shape), np.float32)
    for count, days in zip(counts, periods):
        for images in filter(None, map(dates.get, days)):
            count += np.any([~np.isnan(image.read(window)[0]) for image in images], axis=0)
    return counts


def _less_its_mean(run: Run, image: Image) -> Image:
    def sums(window: Window) -> Array:
        values = image.read(window)
        return np.array([np.nansum(values, (1, 2), float), (~np.isnan(values)).sum(axis=(1, 2))])

    total, count = np.sum(list(run.map(sums, run.tiles(image))), axis=0)
    means = (total / np.maximum(count, 1)).astype(np.float32)[:, None, None]
    return image.mapped(lambda values: values - means)
