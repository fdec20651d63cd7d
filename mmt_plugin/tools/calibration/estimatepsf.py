"""The width of a Gaussian PSF for each MI band."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...core.constants import SAFE_SIGMA
from ...core.psf.estimate import Agreement, Patch, estimate_psf, gradient_sigma
from ...core.psf.model import Psf
from ...core.window import Array
from ...errors import InputError
from ...files.text.tables import csv_text
from ...i18n import tr
from ...image.sample import bands_with_data
from ...image.scope import checkpoint
from ...pipeline.classify import classify
from ...pipeline.pair import Pair
from ...pipeline.samples import complete_pair
from ...pipeline.settings import ClassifySettings
from ...pipeline.spectral.response import covered
from ...pipeline.steps.sensor import pair_patches, warn_at_limit
from ...runtime.run import Run
from ..inputs.reading import read_pair
from ..options.shared import OUTPUT
from ..results.rasters import psf_results
from .options import ESTIMATOR
from .response import nominal_matrix

# More bands than this are neighbours in one spectrometer, and are fitted together.
MOST_SEPARATE_FITS = 16


class Width(NamedTuple):
    sigma: float
    method: str
    quality: float
    """The correlation that was reached."""


def execute(run: Run) -> Mapping[str, object]:
    pair = complete_pair(run, read_pair(run))
    features = classify(pair.ci, ClassifySettings(type="features"), run.quietly()).image
    patches = pair_patches(run, features, pair.mi)
    overall = estimate_psf(
        Agreement(patches, checkpoint), Psf("gaussian", SAFE_SIGMA), True, True, False
    )
    if overall.trust < 0.5:
        raise InputError(
            tr(
                "“{ci}” explains too little of “{mi}” ({share:.0%}) to tell its PSF. Co-register "
                "them and mask clouds, or take the width from the sensor's specification."
            ).format(ci=pair.ci.name, mi=pair.mi.name, share=1 - overall.unexplained)
        )
    widths = {} if run[ESTIMATOR] == "model" else _by_gradients(run, pair, overall.psf)
    if run[ESTIMATOR] == "gradient" and not widths:
        raise ESTIMATOR.error(
            tr("gradient needs bands whose wavelengths are known to overlap; choose model")
        )
    typical = (
        float(np.median([width.sigma for width in widths.values()]))
        if widths
        else overall.psf.sigma
    )
    shared = Width(typical, "gradient" if widths else "model", (1 - overall.unexplained) ** 0.5)
    if pair.mi.count <= MOST_SEPARATE_FITS and run[ESTIMATOR] != "gradient":
        for band in set(range(pair.mi.count)) - set(widths):
            widths.update(_by_model(patches, band, overall.psf))
    listed = [widths.get(band, shared) for band in range(pair.mi.count)]

    warn_at_limit(run.feedback, max(width.sigma for width in listed))

    if run[OUTPUT]:
        rows = (
            [band.name, band.wavelength, 2 * w.sigma, w.method, w.quality]
            for band, w in zip(pair.mi.bands, listed)
        )
        run.outputs.write_text(
            run[OUTPUT],
            csv_text([["band", "wavelength_nm", "psf_width", "method", "correlation"], *rows]),
        )
    shifts = {
        key: value for key, value in psf_results(overall.psf).items() if key.startswith("SHIFT")
    }
    width = round(2 * float(np.median([width.sigma for width in listed])), 3)
    run.feedback.info(tr("PSF width: {width:g} coarse pixels (2 sigma).").format(width=width))
    return {
        "PSF_WIDTH": width,
        "PSF_WIDTHS": ",".join(f"{2 * w.sigma:.3f}" for w in listed),
        **shifts,
    }


def _by_gradients(run: Run, pair: Pair, psf: Psf) -> dict[int, Width]:
    """Each MI band gets the width found for the CI band that weighs it most."""
    nominal = nominal_matrix(run, pair.ci, pair.mi)
    if nominal is None:
        return {}
    patches = pair_patches(run, pair.ci, pair.mi)
    nominal = covered(nominal, bands_with_data([patch.values for patch in patches]))
    found = {}
    for index, row in enumerate(nominal):
        if row.any():
            sigma, correlation = gradient_sigma(
                [_one_band(patch, index, row) for patch in patches], psf, checkpoint
            )
            found[index] = Width(sigma, "gradient", correlation)
    return {
        band: found[int(column.argmax())] for band, column in enumerate(nominal.T) if column.any()
    }


def _one_band(patch: Patch, index: int, row: Array) -> Patch:
    simulated = np.tensordot(row[row > 0], patch.values[row > 0], 1)
    return patch._replace(features=patch.features[index, None], values=simulated[None])


def _by_model(patches: Sequence[Patch], band: int, psf: Psf) -> dict[int, Width]:
    """Nothing, for a band that the CI explains too poorly."""
    own = [patch._replace(values=patch.values[band, None]) for patch in patches]
    if not any(np.isfinite(patch.values).any() for patch in own):
        return {}
    estimate = estimate_psf(Agreement(own, checkpoint), psf, True, False, False)
    return (
        {band: Width(estimate.psf.sigma, "model", (1 - estimate.unexplained) ** 0.5)}
        if estimate.trust
        else {}
    )
