"""`mmt_fusion.fuse_arrays`: the pipeline of `fuse`, from arrays to arrays."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from numpy.typing import ArrayLike

from ..feedback import Feedback
from ..image.codes import coded_bands
from ..image.grid import nesting_of
from ..image.regrid import replicated
from ..image.sample import masked_share
from ..pipeline.cleaning.blurry import without_blurry_bands
from ..pipeline.cleaning.masking import report_mask
from ..pipeline.cleaning.screening import screened
from ..pipeline.cleaning.true_pixels import on_measured_ground, presence_of, true_pixels
from ..pipeline.pair import Pair, shared_part, without_clouded
from ..pipeline.records import Fit
from ..pipeline.sharpening.sharpen import sharpen
from ..runtime.engine import Engine
from ..runtime.machine import MEMORY, THREADS, TILE_SIZE
from ..runtime.option import Kind
from ..tools.fusion.options import FUSE
from ..tools.options.method import (
    ANOMALIES,
    METHOD,
    MODEL,
    TRAINING,
    TRAINING_FIELD,
    TUNING,
    UNCERTAINTY,
)
from ..tools.options.settings import class_bands, fusion_settings, warn_of_idle_options
from ..tools.options.shared import (
    CI_BANDS,
    DETECT_FILL,
    MASK_CLOUDS,
    MI_BANDS,
    MI_RESOLUTION,
    NODATA,
    TERRAIN,
)
from .chunked import Chunked, LazyEngine, lazily
from .placing import Placed, place
from .plain import check_ratio, warn_if_apart
from .scene import ArrayScene, chosen_bands, read_mask, read_scene

JOB = replace(
    FUSE,
    id="fuse_arrays",
    options=(
        METHOD,
        MI_RESOLUTION,
        CI_BANDS,
        MI_BANDS,
        NODATA,
        DETECT_FILL,
        MASK_CLOUDS,
        *(option for option in TUNING if option not in (TRAINING, TRAINING_FIELD, *TERRAIN)),
        THREADS,
        MEMORY,
        TILE_SIZE,
        UNCERTAINTY.but(kind=Kind.FLAG, default=False),
        ANOMALIES.but(kind=Kind.FLAG, default=False),
    ),
)


@dataclass(frozen=True)
class FusedArrays:
    """What `fuse_arrays` returns."""

    values: Any
    """Float32, with the MI's bands and units on the CI's pixels, and NaN for no data."""
    uncertainty: Any
    """The standard errors, laid out alike; None unless they were asked for."""
    found: dict[str, Any]
    """psf (its shape), psf_width and shift (east, north) in MI pixels; each band's noise in its
    units; and the gain of the leading detail. The published methods have no noise or gain.
    """
    anomalies: Any = None
    """In standard errors, if they were asked for."""


def fuse_arrays(
    ci: ArrayLike,
    mi: ArrayLike,
    *,
    ratio: float | tuple[float, float] | None = None,
    offset: tuple[float, float] = (0, 0),
    **options: Any,
) -> FusedArrays:
    """Sharpen the coarse array `mi` with the fine array `ci`, as `fuse` does with files.

    Each is (bands, rows, columns) or (rows, columns), with NaN or a mask for no data. `ratio` is
    the number of CI pixels along an MI pixel; without it, the two cover the same ground. `offset`
    is the row and column of the CI at which the MI's top left corner lies. xarray DataArrays with
    x and y coordinates give both themselves, and get DataArrays back.

    If an input is backed by Dask, only samples of it are computed here, and the result is lazy.

    The options are those of `fuse` that name no layer, such as `method` and `psf_width`.
    `mi_resolution` is in metres for DataArrays, and in CI pixels for plain arrays. Besides,
    `uncertainty=True` and `anomalies=True` ask for those, `mask` is true on the CI's pixels that
    are to be left out of both images, and `feedback` takes the messages and the progress.
    """
    feedback, mask = options.pop("feedback", None) or Feedback(), options.pop("mask", None)
    settings = JOB.parse({name.upper(): value for name, value in options.items()})
    inputs = place(ci, mi, ratio, offset)
    hidden = None if mask is None else inputs.as_mask(mask)
    lazy = [
        own for own in (inputs.ci, inputs.mi, hidden) if own and isinstance(own.planes, Chunked)
    ]
    engine = (LazyEngine if lazy else Engine)(settings, feedback)
    with JOB.explaining_errors(), engine.working():
        chosen = fusion_settings(engine)
        warn_of_idle_options(engine, chosen)
        bands = chosen_bands(engine, inputs.mi, MI_BANDS)
        pair = _paired(engine, inputs, bands, hidden)
        done = sharpen(pair, chosen, engine)
        fused = done.fused
        images = [image for image in (fused.image, fused.errors, fused.anomalies) if image]
        if lazy:
            side = engine.tile_side(fused.image.grid.window, 2 * fused.pixel_bytes)
            arrays = lazily(images, [(own.planes, own.raw([0])) for own in lazy], side)
        else:
            arrays = engine.computed(images, engine.tiles(fused.image, fused.pixel_bytes))
    feedback.progress(1.0)
    results = iter(inputs.as_result(array, bands) for array in arrays)
    values, errors = next(results), next(results) if fused.errors else None
    anomalies = next(results, None)
    if inputs.labels and anomalies is not None:
        anomalies = anomalies.assign_attrs(units="1")
    return FusedArrays(values, errors, _found(done.fits), anomalies)


def _paired(engine: Engine, inputs: Placed, bands: list[int], hidden: ArrayScene | None) -> Pair:
    ci = read_scene(engine, inputs.ci, chosen_bands(engine, inputs.ci, CI_BANDS))
    mi = read_scene(engine, inputs.mi, bands)
    stated = class_bands(engine, ci.count)
    ci = replace(ci, bands=coded_bands(ci, [False] * ci.count, stated, engine.feedback))
    area = nesting_of(ci.grid, mi.grid).coarse_window(ci.grid.window).clipped(mi.grid.window)
    if engine[DETECT_FILL] and area.size:
        mi = screened(engine, mi, area)
    sides, fine_size = (
        inputs.pixel_metres(mi.grid),
        math.sqrt(math.prod(inputs.pixel_metres(ci.grid))),
    )
    to_true_pixels, interpolated = true_pixels(
        mi, sides, fine_size, engine[MI_RESOLUTION], engine.feedback
    )
    delivered, mi = mi, to_true_pixels(mi)
    given = mi
    check_ratio(nesting_of(ci.grid, mi.grid))
    mask = None if hidden is None else read_mask(hidden)
    window, mi = shared_part(ci, mi)
    shown = ci.masked(lambda part: mask.read(part) > 0) if mask else ci
    if mask:
        report_mask(engine.feedback, "mask", "ci", masked_share(ci.select([0]), shown.select([0])))
    shown = shown.framed(window)
    if given is not delivered:
        shown = on_measured_ground(shown, replicated(presence_of(delivered), shown.grid))
    pair = Pair(shown, without_clouded(mi, mask), ci.grid, interpolated, mask)
    if not inputs.labels:
        warn_if_apart(pair, given, engine.feedback)
    return pair if engine[MODEL] else without_blurry_bands(engine, pair)


def _found(fits: Sequence[Fit]) -> dict[str, Any]:
    psf = fits[0].psf.psf
    noise = {
        band: level
        for fit in fits
        for band, level in zip(fit.bands, fit.parameters.get("noise", ()))
    }
    return {
        "psf": psf.shape,
        "psf_width": round(2 * psf.spread, 4),
        "shift": psf.east_north,
        "noise": [noise[band] for band in sorted(noise)] or None,
        "gain": fits[0].gain,
    }
