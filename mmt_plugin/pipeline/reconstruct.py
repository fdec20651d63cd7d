"""Stage 4: the fused image."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..core.spectral import planck
from ..image.band import errors_named, numbered
from ..image.grid import Grid
from ..image.image import Image, interleaved
from ..image.regrid import skipping_gaps_of
from .records import Classes, Fused, SignalGroup, Signals
from .steps.balance import clipped
from .steps.reconstruct_classes import assigned
from .steps.solvers import STAGES
from .workspace import SERIAL, Workspace


def reconstruct(
    classes: Classes, signals: Signals, output_grid: Grid, work: Workspace = SERIAL
) -> Fused:
    """Give each CI pixel the signal of its class in its MI pixel: Zhukov's equation 4.

    The result has the MI's bands and units, on a grid that has the classes' pixels. It is balanced
    and bounded as the signals' record says. It has errors if the solver knows them.
    """
    record = signals.record
    results = [
        STAGES[type(record.method.solver)].reconstruct(work, classes, part, group, record.balance)
        for part, group in zip(signals.parts, record.groups)
    ]
    found = [errors for _, errors in results]
    if not signals.coarse and not any(found):
        found = [_class_errors(classes, *own) for own in zip(signals.parts, record.groups)]
    places = [group.bands for group in record.groups]
    image = replace(interleaved([fused for fused, _ in results], places), bands=record.bands)
    errors = interleaved([own for own in found if own], places) if any(found) else None
    if record.wavelengths:
        image, errors = _in_kelvin(image, errors, record.wavelengths)
    image = clipped(image, *record.bounds).placed_on(output_grid)
    if errors:
        errors = replace(errors, bands=errors_named(record.bands)).placed_on(output_grid)
    if signals.coarse:
        image = skipping_gaps_of(image, signals.coarse)
        errors = errors and skipping_gaps_of(errors, signals.coarse)
    return Fused(image, errors, _pixel_bytes(signals))


def _class_errors(classes: Classes, signals: Image, group: SignalGroup) -> Image | None:
    """Of a raster before version 4, which may hold these and has nothing better."""
    stored = group.sections(signals.remembered(2)).get("errors")
    return stored and assigned(classes, stored, numbered("band", len(group.bands)), group.fit.psf)


def _pixel_bytes(signals: Signals) -> float:
    record, fine_copies = signals.record, 4
    if record.balance == "exact":
        fine_copies += 6
    if any(group.solution.blend and group.solution.blend.ranges for group in record.groups):
        fine_copies += 2
    coarse_bands = sum(part.count for part in signals.parts) + 2 * len(record.classes.names)
    return 4 * (fine_copies * len(record.bands) + 8 + 3 * coarse_bands / signals.ratio**2)


def _in_kelvin(
    radiance: Image, errors: Image | None, wavelengths: list[float]
) -> tuple[Image, Image | None]:
    micrometres = np.array(wavelengths)[:, None, None]
    kelvin = radiance.mapped(
        lambda v: planck.temperature(v, micrometres).astype(np.float32)
    ).remembered()
    if errors is None:
        return kelvin, None
    return kelvin, errors.derived(
        lambda w: (errors.read(w) / planck.radiance_per_kelvin(kelvin.read(w), micrometres)).astype(
            np.float32
        )
    )
