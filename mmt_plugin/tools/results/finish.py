"""The one finish of a sharpened pair: units, metadata, clipping, and all of its rasters."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import NamedTuple

from ...files.geometry.overlap import overlap, sharing_ground
from ...files.raster.appearance import STRETCH_KEY
from ...files.raster.declared import StoredBand
from ...files.raster.stack import Stack
from ...files.raster.writer import Product
from ...files.text.measurements import Measurements
from ...image.display import stretch_of
from ...image.grid import slanted
from ...image.image import Image
from ...pipeline.pair import Pair
from ...pipeline.records import Fused
from ...pipeline.sharpening.hybrid import hybrid, hybrid_bytes, with_fine_bands
from ...pipeline.sharpening.sharpen import Sharpened
from ...pipeline.sharpening.units import Conversion, conversions
from ...runtime.run import Run
from ...scenes.scene import RESOLUTION_KEY, SOLAR_TIME_KEY, SUN_KEY
from ..inputs.reading import true_size
from ..options.method import ANOMALIES, UNCERTAINTY
from ..options.shared import MI_RESOLUTION, OUTPUT, REPORT
from ..options.sharpening import CELSIUS, DROP_COVERED, HYBRID, OUTPUT_COARSE, SOURCES
from .clipping import clipped
from .naming import Origins
from .rasters import fused_products, stored_like
from .review import Review

LAYERS = {"image": OUTPUT, "errors": UNCERTAINTY, "anomalies": ANOMALIES, "sources": SOURCES}
# These take about as long as fusing so many pixels.
FITS_PIXELS, VERDICT_PIXELS, REPORT_PIXELS = 9e6, 3e6, 7e6


class Level(NamedTuple):
    """The MI's layers of one pixel size, sharpened."""

    done: Sharpened
    places: Sequence[int]
    """Of its bands among all the MI's."""
    stack: Stack | None = None
    """As they were delivered."""


def share_before_review(run: Run, pair: Pair) -> float:
    """Of the progress bar. The halos of the verdict's samples grow with the ratio and a slant."""
    fusing = FITS_PIXELS + pair.output_grid.window.size
    halos = max(pair.ratio / 4, 1) * (4 if slanted(pair.ci.grid, pair.mi.grid) else 1)
    return fusing / (fusing + halos * VERDICT_PIXELS + REPORT_PIXELS * bool(run[REPORT]))


def finish(
    run: Run,
    levels: Sequence[Level],
    origins: Origins,
    points: Measurements | None,
    ci: Image | None = None,
    with_fine: bool = False,
) -> Review:
    """Write every raster that is asked for. `with_fine` puts the CI's bands into the result too.

    Returns what gives the verdict and the report. Of several levels, those and the coarse image are
    the temperature's, or else the finest one's.
    """
    units = conversions(run, [level.done.pair.mi for level in levels], run[CELSIUS])
    levels = [level._replace(done=own.sharpened(level.done)) for level, own in zip(levels, units)]
    main = next((i for i, level in enumerate(levels) if level.done.pair.mi.bands[0].to_kelvin), 0)
    fused = Fused.joined([level.done.fused for level in levels], [level.places for level in levels])
    like, extra = _like(levels, units), {}
    if ci and (path := run[HYBRID]):
        needed = fused.pixel_bytes + hybrid_bytes(ci, fused)
        fused = replace(fused, image=fused.image.remembered(), pixel_bytes=needed)
        extra[path] = hybrid(ci, fused.image, run[DROP_COVERED], run.feedback)
    if ci and with_fine:
        bands, fused = fused.image.bands, with_fine_bands(ci, fused, run.feedback)
        moved = [fused.image.bands.index(band) for band in bands]
        levels = [level._replace(places=[moved[i] for i in level.places]) for level in levels]

    review = Review(run, levels[main].done, levels[main].places, origins, points, fused.image)
    shared = {**origins.coarse.metadata, "MMT_METHOD": levels[0].done.settings.method.name}
    result = Product(fused.image, _fitted(run, levels, fused), watch=review.watch, like=like)
    paths = {name: run[option] for name, option in LAYERS.items()}
    products = fused_products(fused, paths, shared, result)
    products.update({path: Product(image, shared) for path, image in extra.items()})
    run.write(clipped(run, products), fused.pixel_bytes, 0.9 if run[OUTPUT_COARSE] else 1)
    if ci and (path := run[OUTPUT_COARSE]) and (stack := levels[main].stack):
        _write_coarse(run.quietly(), path, ci, stack, units[main], origins)
    return review


def _like(levels: Sequence[Level], units: Sequence[Conversion]) -> list[StoredBand]:
    """How each band of the MI is stored, in the result's units."""
    bands = {
        place: band
        for level, own in zip(levels, units)
        if level.stack
        for place, band in zip(level.places, stored_like(level.stack.stored, own))
    }
    return [bands[place] for place in sorted(bands)]


def _fitted(run: Run, levels: Sequence[Level], fused: Fused) -> dict[str, str]:
    """Metadata that says what was chosen from the data."""
    fitted = [
        {"bands": [places[i] for i in fit.bands], "psf": asdict(fit.psf.psf), **fit.parameters}
        for done, places, _ in levels
        for fit in done.fits
    ]
    pair = levels[0].done.pair
    metadata = {"MMT_FITTED": json.dumps(fitted), "MMT_RATIO": f"{pair.ratio:.6g}"}
    if pair.mi.count == fused.image.count:
        metadata[STRETCH_KEY] = json.dumps(stretch_of(pair.mi, run.map))
    return metadata


def _write_coarse(
    run: Run, path: Path, ci: Image, stack: Stack, units: Conversion, origins: Origins
) -> None:
    """As delivered, over the fine image's ground."""
    source, image = stack.sources[0], sharing_ground(ci, stack.image(coarsest=True))
    metadata = {key: text for key in (SUN_KEY, SOLAR_TIME_KEY) if (text := source.item(key))}
    metadata.update(origins.coarse.metadata)
    if ci.grid.crs:
        metadata[RESOLUTION_KEY] = f"{run[MI_RESOLUTION] or true_size(run, source):g}"
    image = units.image(image.framed(overlap(image.grid, ci.grid)))
    whole = Product(image, metadata, like=stored_like(stack.stored, units))
    run.write(clipped(run, {path: whole}, touched=True))
