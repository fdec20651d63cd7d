"""A sharpened pair as arrays, in the form that the inputs had."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from ..core.psf.model import Psf
from ..core.window import Array
from ..image.band import CELSIUS as DEGREES
from ..image.image import Image
from ..pipeline.records import Fit
from ..pipeline.sharpening.hybrid import hybrid, hybrid_bytes
from ..pipeline.sharpening.sharpen import Sharpened
from ..pipeline.sharpening.units import conversions
from ..pipeline.sharpening.verdict import judge
from ..runtime.engine import Engine
from ..runtime.option import Kind, Option
from ..tools.options.shared import VERDICT as VERDICT_RESULT
from ..tools.options.sharpening import CELSIUS, DROP_COVERED, HYBRID, SOURCES
from .chunked import lazily
from .placing import Placed
from .raster import ArrayRaster

VERDICT: Option[bool | None] = Option(VERDICT_RESULT.id, Kind.FLAG, VERDICT_RESULT.label, "")


@dataclass(frozen=True)
class FusedArrays:
    """What `fuse_arrays` and `stages.reconstruct` return. What was not asked for is None.

    Attributes
    ----------
    values : (bands, rows, columns), or (rows, columns) if the coarse image was so
        Float32, with the coarse image's bands and units on the fine pixels, and NaN for no data.
    uncertainty : like `values`
        The standard errors.
    found : dict
        `psf` (its shape), `psf_width` and `shift` (east, north) in coarse pixels; each band's
        `noise` in its units; and the `gain` of the leading detail. The published methods have no
        noise or gain.
    anomalies : like `values`
        How far each place departs from what the fine image explains, in standard errors.
    verdict : str
        Whether sharpening helps on this pair, and by how much.
    helps : bool
        None if the images cannot tell.
    sources : (rows, columns)
        Where each pixel came from: 1 both images, 2 the fine image's other bands, 3 the coarse
        image alone, 4 the coarse image predicted.
    hybrid : (bands, rows, columns)
        The fine and the fused bands, in order of wavelength.
    """

    values: Any
    uncertainty: Any
    found: dict[str, Any]
    anomalies: Any = None
    verdict: str | None = None
    helps: bool | None = None
    sources: Any = None
    hybrid: Any = None


def finish(
    engine: Engine,
    done: Sharpened,
    inputs: Placed,
    bands: Sequence[int],
    ci: Image | None = None,
    chunked: Sequence[ArrayRaster] = (),
) -> FusedArrays:
    """With `chunked` inputs the arrays are Dask's, and a verdict must be asked for."""
    (units,) = conversions(engine, [done.pair.mi], engine[CELSIUS])
    done = units.sharpened(done)
    fused = done.fused if engine[SOURCES] else replace(done.fused, sources=None)
    images, needed = fused.layers, fused.pixel_bytes
    if ci and engine[HYBRID]:
        images["image"] = fused.image.remembered()
        images["hybrid"] = hybrid(ci, images["image"], engine[DROP_COVERED], engine.feedback)
        needed += hybrid_bytes(ci, fused)
    wanted = not chunked if engine[VERDICT] is None else engine[VERDICT]
    with engine.portion(0.9 if wanted else 1):
        arrays = dict(zip(images, _computed(engine, [*images.values()], needed, chunked)))
    verdict = judge(done, engine) if wanted else None
    if verdict:
        verdict.announce(engine.feedback)

    def shaped(name: str, unit: str | None = DEGREES if any(units.lines) else None) -> Any:
        if name not in arrays:
            return None
        result = inputs.as_result(arrays[name], bands)
        return result.assign_attrs(units=unit) if unit and inputs.ci.label else result

    label, sources, both = inputs.ci.label, arrays.get("sources"), arrays.get("hybrid")
    if sources is not None:
        sources = label.like(sources[0], (), {}, "sources") if label else sources[0]
    if label and both is not None:
        names = [band.name for band in images["hybrid"].bands]
        both = label.like(both, ["band"], {"band": names}, "hybrid")
    return FusedArrays(
        shaped("image"),
        shaped("errors"),
        _found(done.fits),
        shaped("anomalies", "1"),
        verdict.lines[0] if verdict else None,
        verdict.helps if verdict else None,
        sources,
        both,
    )


def _computed(
    engine: Engine, images: Sequence[Image], pixel_bytes: float, chunked: Sequence[ArrayRaster]
) -> list[Array]:
    if not chunked:
        return engine.computed(images, engine.tiles(images[0], pixel_bytes))
    side = engine.tile_side(images[0].grid.window, 2 * pixel_bytes)
    return lazily(images, [(own.planes, own.raw([0])) for own in chunked], side)


def found_psf(psf: Psf) -> dict[str, Any]:
    return {"psf": psf.shape, "psf_width": round(2 * psf.spread, 4), "shift": psf.east_north}


def _found(fits: Sequence[Fit]) -> dict[str, Any]:
    noise = {
        band: level
        for fit in fits
        for band, level in zip(fit.bands, fit.parameters.get("noise", ()))
    }
    levels = [noise[band] for band in sorted(noise)] or None
    return {**found_psf(fits[0].psf.psf), "noise": levels, "gain": fits[0].gain}
