"""Stage 3: class signals for every MI pixel."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..core.spectral import planck
from ..errors import InputError
from ..files.crs import same_pixels
from ..files.raster.writer import Product
from ..i18n import tr
from ..image.band import SHORTEST_THERMAL_NM
from ..image.image import Image, stacked
from ..image.sample import flattened
from ..image.stretch import stretch_of
from ..runtime.run import Run
from ..tools.common.method_options import BALANCE, LOWER, METHOD, MIXING, NOISE, UPPER
from ..tools.common.options import MI, MI_BANDS, OUTPUT
from ..tools.common.reading import aligned, read_stack
from ..tools.stages.options import CONTRIBUTIONS, ERRORS, STORE_ERRORS
from ..tools.stages.stage_file import Stage, grid_from, read_stage
from .samples import survey
from .steps import unmix_adaptive, unmix_windows

USUAL_METHOD = {"hard": "constrained", "memberships": "soft", "features": "adaptive"}
THERMAL_MICROMETRES = 11.0
KELVIN_RANGE = (150, 1500)


def execute(run: Run) -> None:
    contributions = read_stage(run, run[CONTRIBUTIONS], "contributions")
    mi = _read_matching_mi(run, contributions)
    method = run[METHOD]
    if method == "auto":
        method = USUAL_METHOD[contributions.record["classes"]["type"]]
    if method in ("adaptive", "median") and run[ERRORS]:
        raise ERRORS.error(tr("the {method} method has none; leave it empty").format(method=method))
    stage = unmix(
        run,
        contributions,
        mi,
        method,
        bool(run[ERRORS] or run[STORE_ERRORS]) and method != "median",
    )
    stage = replace(stage, parts=[part.remembered() for part in stage.parts])
    products = {run[OUTPUT]: stage.product()}
    if run[ERRORS]:
        layout = zip(stage.parts, stage.record["groups"])
        errors = [part.select(range(*group["layout"]["errors"])) for part, group in layout]
        products[run[ERRORS]] = Product(stacked(errors))
    run.write(products, 16 * sum(part.count for part in (*stage.parts, *contributions.parts)))


def _read_matching_mi(run: Run, contributions: Stage) -> Image:
    record = contributions.record
    reading = run.quietly(**record["reading"])
    stack = read_stack(reading, run[MI], reading[MI_BANDS])
    name = contributions.parts[0].name
    fine = replace(contributions.parts[0], grid=grid_from(record["fine"]))
    mi = aligned(reading, fine, stack).mi
    listed = [band for group in record["groups"] for band in group["bands"] or ()]
    if not same_pixels(mi.grid, contributions.grid) or len(listed) not in (0, mi.count):
        raise InputError(
            tr(
                "“{contributions}” was made for another coarse image: its grid or bands are not "
                "those of “{mi}”. Run mmt:contributions with this image."
            ).format(contributions=name, mi=mi.name)
        )
    return mi


def unmix(run: Run, contributions: Stage, mi: Image, method: str, with_errors: bool) -> Stage:
    classes = contributions.record["classes"]
    if classes["type"] == "features" and method != "adaptive":
        raise METHOD.error(
            tr("{method} needs hard classes or memberships, not features; classify again").format(
                method=method
            )
        )
    if run[NOISE] and len(run[NOISE]) not in (1, mi.count):
        raise NOISE.error(
            tr("give one value, or one for each of the {count} bands").format(count=mi.count)
        )
    wavelengths = _thermal_wavelengths(run, mi) if run[MIXING] == "radiance" else None
    limits = [
        -np.inf if run[LOWER] is None else run[LOWER],
        np.inf if run[UPPER] is None else run[UPPER],
    ]
    bounds = np.repeat(np.array(limits)[:, None], mi.count, axis=1)
    noise = np.broadcast_to(run[NOISE] or np.nan, mi.count)
    mixed = mi
    if wavelengths:
        micrometres = np.array(wavelengths)
        mixed = mi.mapped(
            lambda kelvin: planck.radiance(kelvin, micrometres[:, None, None]).astype(np.float32),
            [replace(band, unit="W/(m2 sr um)") for band in mi.bands],
        )
        finite = np.isfinite(bounds)
        bounds = np.where(
            finite, planck.radiance(np.where(finite, bounds, 300), micrometres), bounds
        )
        noise = noise * planck.radiance_per_kelvin(np.array(300.0), micrometres)

    parts, groups = [], []
    for part, group in zip(contributions.parts, contributions.record["groups"]):
        bands = group["bands"] or list(range(mi.count))
        values = mixed.select(bands)
        if method == "adaptive":
            signals, recipe = unmix_adaptive.unmix(
                run, part, values, contributions.record, group, noise[bands]
            )
        else:
            signals, recipe = unmix_windows.unmix(
                run, part, values, classes, method, bounds[:, bands], with_errors
            )
        parts.append(signals)
        groups.append({**group, **recipe, "bands": bands})
    record = {
        "classes": {key: classes[key] for key in ("type", "names", "identity")},
        "fine": contributions.record["fine"],
        "class_nodata": contributions.record["reading"]["NODATA"],
        "method": method,
        "bands": [[band.name, band.unit, band.resampled().metadata] for band in mi.bands],
        "stretch": stretch_of(mi, run.map),
        "balance": run[BALANCE],
        "wavelengths": wavelengths,
        "bounds": [run[LOWER], run[UPPER]],
        "groups": groups,
    }
    return Stage("signals", parts, record)


def _thermal_wavelengths(run: Run, mi: Image) -> Sequence[float]:
    check_kelvin(run, mi, tr("Convert it to kelvin, or mix linearly."))
    return [
        band.wavelength / 1000
        if band.wavelength and band.wavelength > SHORTEST_THERMAL_NM
        else THERMAL_MICROMETRES
        for band in mi.bands
    ]


def check_kelvin(run: Run, image: Image, remedy: str) -> None:
    low, middle, high = np.nanpercentile(flattened(survey(run, image)), [1, 50, 99])
    if low < KELVIN_RANGE[0] or high > KELVIN_RANGE[1] or middle < 190:
        raise InputError(
            tr("“{layer}” runs from {low:.4g} to {high:.4g}, which is not kelvin. {remedy}").format(
                layer=image.name, low=low, high=high, remedy=remedy
            )
        )
