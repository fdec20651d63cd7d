"""Degrade an image as a coarser, noisier sensor would see it."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...core.nesting import Nesting
from ...core.psf.model import Psf
from ...core.spectral.spectra import mix
from ...core.window import Array, Window
from ...files.libraries import read_library
from ...files.raster.writer import Product
from ...files.text.library import Spectrum
from ...i18n import tr
from ...image.band import Band
from ...image.image import Image
from ...image.regrid import degraded, replicated
from ...image.sample import bands_with_data, flattened
from ...pipeline.samples import survey
from ...pipeline.spectral.response import covered
from ...report.views import Side, views
from ...runtime.run import Run
from ..calibration.response import curve_centre, curve_matrix
from ..inputs.reading import read_image
from ..options.shared import BANDS, INPUT, OUTPUT, REPORT, SEED
from ..results.reporting import shown_area, write_report
from .options import (
    ADDED_NOISE,
    RATIO,
    SIMULATED_PSF,
    SIMULATED_RESPONSE,
    SIMULATED_SHIFT,
    SIMULATED_WIDTH,
)

NOISE_BLOCK = 128


def execute(run: Run) -> None:
    image, ratio = read_image(run, INPUT, BANDS), run[RATIO]
    if curves := run[SIMULATED_RESPONSE]:
        image = _through_response(run, image, curves)
    shape = [int(length / ratio + 1e-9) for length in image.grid.window.shape]
    if not min(shape):
        raise RATIO.error(
            tr("“{layer}” is smaller than one pixel at that ratio; lower it").format(
                layer=image.name
            )
        )
    east, north = run[SIMULATED_SHIFT] or (0.0, 0.0)
    # At a ratio of 1 only the spectrum changes, unless a blur is asked for.
    width = run[SIMULATED_WIDTH] or float(ratio > 1 and run[SIMULATED_PSF] == "gaussian")
    psf = Psf("gaussian" if width else "box", width / 2, (-north, east))
    clean = degraded(image, image.grid.coarsened(Nesting.aligned(ratio), *shape), psf)
    clean = replace(clean, bands=[band.resampled() for band in clean.bands])
    result = clean
    if run[ADDED_NOISE]:
        spread = np.ma.masked_invalid(flattened(survey(run, clean))).std(axis=1).filled(0)
        result = noisy(clean, run[ADDED_NOISE] * spread, run[SEED])
    run.write(
        {run[OUTPUT]: Product(result)},
        (24 * image.count + 40) * ratio**2 / 4 + 32 * image.count,
        0.9,
    )

    if path := run[REPORT]:
        coarse = shown_area(run, result, ratio)
        fine = Nesting.aligned(ratio).fine_window(coarse)
        before = Side(tr("original"), image.read(fine))
        after = Side(tr("simulated"), replicated(result, image.grid).read(fine))
        summary = tr("Simulated a sensor with pixels {ratio:g} times as large, in {count} bands.")
        write_report(
            run,
            path,
            [summary.format(ratio=ratio, count=result.count)],
            True,
            views(result.bands, before, after, after, before),
        )


def noisy(image: Image, deviations: Array, seed: int) -> Image:
    """Gaussian noise that is seeded block by block, so that it does not depend on the tiles."""

    def compute(window: Window) -> Array:
        result = np.array(image.read(window))
        blocks = window._replace(
            top=window.top // NOISE_BLOCK * NOISE_BLOCK,
            left=window.left // NOISE_BLOCK * NOISE_BLOCK,
        )
        for part in blocks.tiles(NOISE_BLOCK, NOISE_BLOCK):
            rng, shared = np.random.default_rng([seed, part.top, part.left]), part.clipped(window)
            noise = rng.standard_normal((image.count, NOISE_BLOCK, NOISE_BLOCK), np.float32)
            result[shared.within(window)] += noise[shared.within(part)] * deviations[:, None, None]
        return result

    return image.derived(compute) if deviations.any() else image


def _through_response(run: Run, image: Image, curves: Path) -> Image:
    library = read_library(curves)
    present = bands_with_data(survey(run, image))
    matrix = covered(curve_matrix(library, library.spectra, image), present)
    rows, columns = np.flatnonzero(matrix.any(axis=1)), np.flatnonzero(matrix.any(axis=0))
    if not len(rows):
        raise SIMULATED_RESPONSE.error(
            tr("its spectra share no wavelengths with “{layer}”; check their unit").format(
                layer=image.name
            )
        )
    missed = [curve.name for curve, row in zip(library.spectra, matrix) if not row.any()]
    if missed:
        run.feedback.warn(
            tr("The image does not cover these bands, which are left out: {names}.").format(
                names=", ".join(missed)
            )
        )

    def weigh(values: Array) -> Array:
        weights = matrix[np.ix_(rows, columns)]
        gaps = mix((weights > 0) * 1.0, np.isnan(values).astype(np.float32)) > 0
        return np.where(gaps, np.float32("nan"), mix(weights, np.nan_to_num(values)))

    bands = [_band_of(library.spectra[row], image.bands[0].unit) for row in rows]
    return image.select(columns.tolist()).mapped(weigh, bands).in_strips(len(columns))


def _band_of(curve: Spectrum, unit: str) -> Band:
    high = curve.places[np.nan_to_num(curve.values) >= np.nanmax(curve.values) / 2]
    return Band.spectral(
        curve.name,
        unit,
        round(curve_centre(curve), 1),
        float(np.ptp(high) or np.ptp(curve.places) / 2),
    )
