"""The matrix that takes the MI's bands to the CI's (Yokoya et al. 2013, section III.B)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...core.psf.model import Psf
from ...core.spectral import responses
from ...core.window import Array
from ...errors import InputError
from ...i18n import tr
from ...image.regrid import degraded
from ...image.sample import flattened
from ...image.scope import checkpoint
from ..pair import MASKED_SHARE, Pair
from ..samples import coarse_patches, no_data_error
from ..settings import SpectralSettings
from ..workspace import Workspace

SAMPLE_PIXELS = 8192
SAME_CALIBRATION = 0.02


@dataclass(frozen=True)
class Response:
    """How each CI band weighs the MI's bands."""

    matrix: Array
    """(CI bands, MI bands). A row of zeros is a CI band that the MI does not cover."""
    nominal: Array | None
    calibration: Array
    """(2, CI bands): gain and offset that take the CI to `matrix @ MI`."""
    costs: Array
    """(2, CI bands): mean squared misfit of the nominal matrix, and of the fitted one."""
    correlations: Array
    """(CI bands, MI bands), on the MI's grid."""
    usable: Array
    """The MI's bands that have data."""

    @property
    def uncovered(self) -> Array:
        """Those of them that no CI band overlaps."""
        return self.usable & ~self.matrix.any(axis=0)


def covered(nominal: Array, usable: Array) -> Array:
    """Without the MI's empty bands. A row that loses half its weight to them becomes zeros."""
    kept = nominal * usable
    share = kept.sum(axis=1, keepdims=True) / np.maximum(nominal.sum(axis=1, keepdims=True), 1e-30)
    return np.where(share > 0.5, kept / np.maximum(share, 0.5), 0)


def find_response(work: Workspace, pair: Pair, psf: Psf, settings: SpectralSettings) -> Response:
    """Fitted on the MI's grid. A CI that overlaps none of the MI's bands is refused."""
    seen = degraded(pair.ci, pair.mi.grid, psf, shared_gaps=True)
    patches = coarse_patches(work, seen, pair.mi, SAMPLE_PIXELS)
    if not patches:
        raise no_data_error(pair.mi.name)
    broad, narrow = (flattened(parts).astype(float) for parts in zip(*patches))
    counts = np.isfinite(narrow).sum(axis=1)
    usable = counts > 0.5 * counts.max()
    complete = np.isfinite(narrow[usable]).all(axis=0) & np.isfinite(broad).all(axis=0)
    if complete.sum() < 2:
        raise no_data_error(pair.mi.name)
    # Beside the CI's gaps the two images show different ground.
    broad, coverage = broad[:-1], np.nan_to_num(broad[-1])
    complete &= coverage >= min(1 - MASKED_SHARE, np.median(coverage[complete]))
    broad, narrow = broad[:, complete], np.where(usable[:, None], narrow[:, complete], 0)

    nominal = settings.nominal(pair.ci, pair.mi) if settings.nominal else None
    if nominal is None:
        work.feedback.warn(
            tr("Wavelengths are missing, so the spectral response is fitted from the data alone.")
        )
    else:
        nominal = covered(nominal, usable)
    matrix, costs = np.zeros((len(broad), len(narrow))), np.full((2, len(broad)), np.nan)
    calibration = np.array([np.ones(len(broad)), np.zeros(len(broad))])
    for index, values in enumerate(broad):
        checkpoint()
        if nominal is None:
            matrix[index] = responses.blind_row(narrow, values)
            costs[1, index] = (matrix[index] @ narrow - values).var()
        elif nominal[index].any():
            matched = responses.match_histogram(values, nominal[index] @ narrow)
            matrix[index] = responses.refit_row(narrow, matched, nominal[index], settings.epsilon)
            costs[:, index] = [
                ((row @ narrow - matched) ** 2).mean() for row in (nominal[index], matrix[index])
            ]
        if matrix[index].any():
            calibration[:, index] = _calibration(values, matrix[index] @ narrow)
    _check_overlap(work, pair, matrix)
    first, second = (part - part.mean(axis=1, keepdims=True) for part in (broad, narrow))
    lengths = np.outer(np.linalg.norm(first, axis=1), np.linalg.norm(second, axis=1))
    return Response(
        matrix, nominal, calibration, costs, first @ second.T / (lengths + 1e-300), usable
    )


def _calibration(values: Array, model: Array) -> tuple[float, float]:
    """The line that matches mean and spread. Matched histograms miss the CI's extremes."""
    gain = model.std() / values.std() if values.std() else 1.0
    if (
        abs(gain - 1) < SAME_CALIBRATION
        and abs(model.mean() - values.mean()) < SAME_CALIBRATION * model.std()
    ):
        return 1.0, 0.0
    return gain, model.mean() - gain * values.mean()


def _check_overlap(work: Workspace, pair: Pair, matrix: Array) -> None:
    outside = [band.name for band, row in zip(pair.ci.bands, matrix) if not row.any()]
    if len(outside) == pair.ci.count:
        raise InputError(
            tr(
                "No band of “{ci}” overlaps those of “{mi}”. Use mmt:fuse, which needs no overlap."
            ).format(ci=pair.ci.name, mi=pair.mi.name)
        )
    if outside:
        work.feedback.warn(
            tr("These fine bands overlap no coarse band, and are not used: {names}.").format(
                names=", ".join(outside)
            )
        )
