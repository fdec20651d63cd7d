"""CNMF on whole scenes: endmembers from a sample, abundances tile by tile."""

from __future__ import annotations

import numpy as np

from ...core import interpolation
from ...core.psf.model import Psf
from ...core.spectral import cnmf
from ...core.spectral.spectra import mix
from ...core.window import Array, Window
from ...errors import InputError
from ...i18n import tr
from ...image.band import numbered
from ...image.image import Image
from ...image.regrid import degraded, under_gaps_of
from ...image.sample import complete_pixels
from ...image.scope import checkpoint
from ..pair import Pair
from ..samples import coarse_patches, no_data_error, survey
from ..settings import FusionSettings
from ..workspace import Workspace
from .response import Response

FIT_PIXELS = 4096
FINE_FIT_PIXELS = 100_000


def coupled(
    work: Workspace, pair: Pair, psf: Psf, response: Response, settings: FusionSettings
) -> tuple[Image, str]:
    """`pair.ci` is in the MI's units. MI bands that are mostly empty come out empty.

    Also returns what became of the MI bands that no CI band covers.
    """
    bands, rows = np.flatnonzero(response.usable), np.flatnonzero(response.matrix.any(axis=1))
    mi, ci, matrix = (
        pair.mi.select(bands.tolist()),
        pair.ci.select(rows.tolist()),
        response.matrix[np.ix_(rows, bands)],
    )
    pixels = complete_pixels(survey(work, mi), FIT_PIXELS)
    if not pixels.size:
        raise no_data_error(mi.name)
    if pixels.mean() <= 0 or (pixels < 0).mean() > 0.25:
        raise InputError(
            tr(
                "Much of “{layer}” is negative, which CNMF cannot model. Use mmt:fuse instead."
            ).format(layer=mi.name)
        )
    scale = np.float32(pixels.mean())
    # Rows that sum to 1 put the CI on the MI's scale, whatever its units.
    totals = matrix.sum(axis=1)
    matrix, ci_scale = matrix / totals[:, None], (scale * totals).astype(np.float32)[:, None, None]
    mi, ci = mi.mapped(lambda values: values / scale), ci.mapped(lambda values: values / ci_scale)

    first = endmembers = cnmf.first_endmembers(
        pixels / scale, min(settings.spectral.endmembers, *pixels.shape), checkpoint
    )
    described = numbered("endmember", first.shape[1])
    coarse = mi.mapped(lambda values: _unmixed(first, values, None, cnmf.COARSE_STEPS), described)
    coarse, nesting = (
        work.kept_if_small(coarse, pair.ratio, 0.1).remembered(),
        pair.nesting.shifted(psf.shift),
    )

    def fine_shares(spectra: Array) -> Image:
        def compute(window: Window) -> Array:
            start = coarse.interpolate(interpolation.linear(nesting, window))
            return _unmixed(matrix @ spectra, ci.read(window), start, cnmf.FINE_STEPS)

        return Image(ci.grid, described, compute)

    sample = int(np.clip(FINE_FIT_PIXELS / nesting.ratio**2, 256, FIT_PIXELS))
    for _ in range(cnmf.COUPLED_ROUNDS):
        mapped = fine_shares(endmembers)
        seen = degraded(mapped, mi.grid, psf, shared_gaps=True).select(range(len(described)))
        endmembers = cnmf.coupled_endmembers(endmembers, coarse_patches(work, seen, mi, sample))
    spectra = np.full((pair.mi.count, len(described)), np.nan)
    spectra[bands] = endmembers * scale
    abundances = under_gaps_of(mapped, coarse.select([0]))
    image = abundances.mapped(lambda shares: mix(spectra, shares), pair.mi.bands)
    return image, tr("They follow from the endmembers.")


def _unmixed(endmembers: Array, values: Array, start: Array | None, steps: int) -> Array:
    valid = ~np.isnan(values).any(axis=0)
    shares = np.full((endmembers.shape[1], *valid.shape), np.nan, np.float32)
    shares[:, valid] = cnmf.abundances(
        endmembers, values[:, valid], None if start is None else start[:, valid], steps, checkpoint
    )
    return shares
