"""The nominal spectral response, from the run's curves or from the bands' wavelengths."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...core.spectral import responses
from ...core.window import Array
from ...files.libraries import as_listed, needed_wavelengths, read_library, wavelengths_of
from ...files.text.library import Library, Spectrum
from ...i18n import tr
from ...image.band import Band
from ...image.image import Image
from ...pipeline.settings import SpectralSettings
from ...runtime.run import Run
from .options import EPSILON, RESPONSE

USUAL_WIDTH = 0.1  # of the wavelength, for a broad band that states none


def curve_matrix(library: Library, spectra: Sequence[Spectrum], narrow: Image) -> Array:
    centres, widths = needed_wavelengths(library, narrow)
    return np.array(
        [responses.overlap_row(s.places, np.nan_to_num(s.values), centres, widths) for s in spectra]
    )


def nominal_matrix(run: Run, broad: Image, narrow: Image) -> Array | None:
    """From response curves, a saved matrix or the bands' wavelengths; None if there are none."""
    if path := run[RESPONSE]:
        library = read_library(path)
        listed = as_listed(library, narrow)
        if listed is not None and len(listed) == broad.count:
            return np.maximum(np.nan_to_num(listed), 0)
        return curve_matrix(library, _curves_of(library, broad), narrow)
    known = wavelengths_of(narrow.bands)
    if not known or not all(band.wavelength for band in broad.bands):
        return None
    return np.array([responses.overlap_row(*_flat_top(band), *known) for band in broad.bands])


def _flat_top(band: Band) -> tuple[Array, Array]:
    centre = band.wavelength or 0
    return responses.flat_top(centre, band.fwhm or USUAL_WIDTH * centre)


def curve_centre(curve: Spectrum) -> float:
    weights = np.maximum(np.nan_to_num(curve.values), 0)
    return float(curve.places @ weights / (weights.sum() or 1))


def _curves_of(library: Library, broad: Image) -> list[Spectrum]:
    """For each band the nearest curve; or, without wavelengths, the curves in order."""
    if not all(band.wavelength for band in broad.bands):
        if len(library.spectra) != broad.count:
            raise RESPONSE.error(
                tr(
                    "it has {curves} curves, and “{layer}” has {count} bands without wavelengths; "
                    "keep one curve for each band, in order"
                ).format(curves=len(library.spectra), layer=broad.name, count=broad.count)
            )
        return library.spectra
    curves = []
    for band in broad.bands:
        centre = band.wavelength or 0
        curves.append(min(library.spectra, key=lambda curve: abs(curve_centre(curve) - centre)))
        if abs(curve_centre(curves[-1]) - centre) > max(band.fwhm or 0, USUAL_WIDTH * centre) / 2:
            raise RESPONSE.error(
                tr(
                    "it has no curve near {centre:g} nm, for band “{name}”; give that sensor's "
                    "curves"
                ).format(centre=centre, name=band.name)
            )
    return curves


def spectral_settings(run: Run) -> SpectralSettings:
    return SpectralSettings(partial(nominal_matrix, run), run[EPSILON])
