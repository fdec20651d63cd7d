"""Stage 3, from file to file."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import cast

from ...errors import InputError
from ...files.crs import same_pixels
from ...files.raster.stack import Stack
from ...files.raster.writer import Product
from ...files.records import Json, contributions_from, signals_json
from ...i18n import tr
from ...image.image import Image, stacked
from ...pipeline.contributions import with_whole_coverage
from ...pipeline.records import Contributions, ContributionsRecord
from ...pipeline.unmix import class_errors
from ...runtime.run import Run
from ...scenes.reading.recorded import origin_of
from ..inputs.reading import aligned, read_levels
from ..options.shared import MI, NODATA, OUTPUT
from .options import CONTRIBUTIONS, ERRORS
from .packed import unpacked_coverage
from .solving import class_signals
from .stage_file import read_stage, stage_product


def execute(run: Run) -> None:
    parts, made, stored = read_stage(run, run[CONTRIBUTIONS], "contributions", contributions_from)
    contributions, reading = _with_coverage(parts, made, stored), run.quietly(**stored["reading"])
    signals = class_signals(run, contributions, _read_matching_mi(reading, contributions))
    named = [replace(band, name=f"coarse image: {band.name}") for band in signals.record.bands]
    solved, coarse = signals.parts, replace(cast(Image, signals.coarse), bands=named)
    record = {
        **signals_json(signals.record),
        "class_nodata": reading[NODATA],
        "mask": stored.get("mask"),
        "origin": origin_of(run[MI][0]).as_json(),
    }
    products = {run[OUTPUT]: stage_product("signals", [*solved, coarse], record)}
    if path := run[ERRORS]:
        products[path] = Product(stacked(class_errors(signals)))
    run.write(products, 16 * sum(part.count for part in (*solved, *contributions.parts)))


def _with_coverage(parts: list[Image], made: ContributionsRecord, stored: Json) -> Contributions:
    if "coverage" in stored:
        packed = zip(parts, stored["coverage"])
        parts = [stacked([part, unpacked_coverage(own, part.grid)]) for part, own in packed]
    elif not made.classes.has_components:  # before version 4
        parts = [with_whole_coverage(part) for part in parts]
    return Contributions([part.remembered() for part in parts], made)


def _read_matching_mi(run: Run, contributions: Contributions) -> Image:
    shares, made = contributions.parts[0], contributions.record
    fine = replace(shares, grid=made.fine)
    stack = read_levels(run, fine)[0]
    slanted = shares.grid.warp is not None
    mi = aligned(run, fine, stack, as_named=slanted).mi
    if not same_pixels(mi.grid, shares.grid) and any(band.row for band in stack.stored):
        # The contributions may be older than the sensor's row, and so have the delivered pixels.
        sources = (s.changed(lambda band: replace(band, row=None)) for s in stack.sources)
        with suppress(InputError):
            mi = aligned(run, fine, Stack(tuple(sources)), as_named=slanted).mi
    listed = [band for group in made.groups for band in group.bands or ()]
    if not same_pixels(mi.grid, shares.grid) or len(listed) not in (0, mi.count):
        raise InputError(
            tr(
                "“{contributions}” was made for another coarse image: its grid or bands are not "
                "those of “{mi}”. Run mmt:contributions with this image."
            ).format(contributions=shares.name, mi=mi.name)
        )
    return mi
