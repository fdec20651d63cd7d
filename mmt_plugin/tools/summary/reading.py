"""A series as one quantity on one grid, day by day."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...core.spectral.indices import INDICES
from ...files.geometry.mosaic import padded_to
from ...files.raster.stack import Stack
from ...i18n import tr
from ...image.band import Band, listed
from ...image.image import Image
from ...image.scope import tile_scope
from ...pipeline.gaps import Origin
from ...pipeline.spectral.indices import derived
from ...runtime.run import Run
from ...scenes.bands import bands_for, index_of
from ..inputs.reading import cleaned, on_main_grid, read_scenes, read_stack
from ..inputs.scenes import with_scenes
from ..options.shared import BANDS, DETECT_FILL
from ..timeseries.folder import stored_date
from ..timeseries.moment import Moment
from ..timeseries.reading.bands import with_same_bands
from ..timeseries.reading.series import read_series
from .listing import listed_dates
from .options import DATES, ERRORS, INDEX, LINEAR, SERIES, STATISTIC, ZONES

UNDATED = date.min


class Series(NamedTuple):
    """Images of one band. A day may have several, as of Terra and Aqua."""

    values: Mapping[date, Sequence[Image]]
    seen: Mapping[date, Sequence[Image]]
    """NaN also where a season filled a gap."""
    errors: Mapping[date, Sequence[Image]]
    """Empty unless they are wanted, and every date has them."""


def read_quantity(run: Run) -> Series:
    layers, stored = listed_dates(run)
    # A season declares its gaps, and looking for others would take longer than all the rest.
    detect = run[DETECT_FILL] and not all(own.source in stored for own in layers)
    run = with_scenes(run.using(INPUT=layers, DETECT_FILL=detect), is_chosen=True)
    stacks = _stacks(run)
    with tile_scope():
        grids = dict.fromkeys(stack.image().grid for stack in stacks.values())
        model = padded_to(on_main_grid(run, next(iter(stacks.values()))), list(grids))
    places = _places(run, model)
    _check_units(stacks, places[0])
    has_errors = all("uncertainty" in stored.get(own.source, {}) for own in layers)
    is_for_zones = run[ZONES] and run[STATISTIC] in LINEAR and len(places) == 1 and has_errors
    with_errors = run[ERRORS] or is_for_zones
    values, seen, errors = (dict[date, list[Image]]() for _ in range(3))
    for moment, stack in stacks.items():
        day, paths = moment.time.date(), stored.get(stack.sources[0].layer.source, {})
        with tile_scope():
            image = cleaned(run, stack.only(places).image(onto=model))
            image = derived(run[INDEX], image, range(image.count)) if len(places) > 1 else image
            values.setdefault(day, []).append(image)
            seen.setdefault(day, []).append(_as_seen(image, paths.get("source")))
            if with_errors:
                errors.setdefault(day, []).append(_errors(run, image, paths, places, stack.label))
    return Series(values, seen, errors)


def _stacks(run: Run) -> dict[Moment, Stack]:
    layers = run[SERIES]
    scenes = read_scenes(run, layers)
    is_dated = any(scene.time or any(band.time for band in scene.bands) for scene in scenes)
    is_one = len(layers) == 1 or run[INDEX] != "none"
    if is_one and not (run[DATES] or is_dated):
        return {Moment(datetime.min, ""): read_stack(run, layers, run[BANDS])}
    # With BANDS, another sensor's further bands are left out by the user's own wish.
    told = run.quietly() if run[BANDS] else run
    return with_same_bands(told, read_series(run, SERIES, BANDS, DATES), False)


def _places(run: Run, image: Image) -> list[int]:
    """Of the index's bands, or of the one band that is taken as it is."""
    index, names = run[INDEX], listed([band.name for band in image.bands], 8)
    if index == "none":
        if image.count > 1:
            problem = tr("“{layer}” has the bands {names}; choose one, or an index")
            raise BANDS.error(problem.format(layer=image.name, names=names))
        return [0]
    ready = [place for place, band in enumerate(image.bands) if index_of(band) == index]
    if found := ready if len(ready) == 1 else bands_for(index, image.bands):
        return found
    problem = tr(
        "it needs bands near {wanted} nm, and “{layer}” has {names}; a scene table from "
        "mmt:inspect can state their wavelengths"
    )
    wanted = ", ".join(map(str, INDICES[index].wavelengths))
    raise INDEX.error(problem.format(wanted=wanted, layer=image.name, names=names))


def _check_units(stacks: Mapping[Moment, Stack], place: int) -> None:
    def unit(band: Band) -> object:
        return band.to_kelvin or band.unit.lower()

    stated = [own for own in stacks.values() if own.stored[place].band.unit]
    units = {unit(own.stored[place].band): own for own in stated}
    if len(units) > 1:
        names = [f"“{own.label}” ({own.stored[place].band.unit})" for own in units.values()]
        problem = tr("the dates differ in their unit: {names}; convert them to one")
        raise SERIES.error(problem.format(names=listed(names)))


def _as_seen(image: Image, sources: Path | None) -> Image:
    if not sources:
        return image
    codes = stored_date(sources, image.grid)
    return image.masked(lambda window: codes.read(window) == Origin.COARSE_PREDICTED)


def _errors(
    run: Run, image: Image, paths: Mapping[str, Path], places: Sequence[int], label: str
) -> Image:
    if len(places) > 1:
        problem = tr("how the bands' errors go together is unknown, so an index has none")
        raise ERRORS.error(problem)
    if "uncertainty" not in paths:
        problem = tr("“{layer}” has none; give the folder of a season that was run with them")
        raise ERRORS.error(problem.format(layer=label))
    place = numbers[places[0]] - 1 if (numbers := run[BANDS]) else places[0]
    errors = stored_date(paths["uncertainty"], image.grid).select([place])
    return errors.masked(lambda window: np.isnan(image.read(window)))
