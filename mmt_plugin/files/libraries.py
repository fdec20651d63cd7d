"""A spectral library, brought to an image's bands."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..core.spectral.responses import band_widths, through_bands
from ..core.window import Array
from ..errors import InputError
from ..i18n import tr
from ..image.band import Band
from ..image.image import Image
from .text.envi_library import read_envi_library
from .text.library import Library, read_csv_library

SAME_NM = 0.01


def read_library(path: Path) -> Library:
    return read_envi_library(path) if path.suffix.lower() == ".sli" else read_csv_library(path)


def wavelengths_of(bands: Sequence[Band]) -> tuple[Array, Array] | None:
    """Centres and widths in nanometres, if every band has a centre."""
    centres = np.array([band.wavelength or np.nan for band in bands])
    if np.isnan(centres).any():
        return None
    return centres, band_widths(centres, np.array([band.fwhm or np.nan for band in bands]))


def as_listed(library: Library, image: Image) -> Array | None:
    """The (K, B) values, if the library's rows are the image's very bands."""
    if any(len(spectrum.places) != image.count for spectrum in library.spectra):
        return None
    values = np.array([spectrum.values for spectrum in library.spectra])
    if not library.by_wavelength:
        return values
    known = wavelengths_of(image.bands)
    if not known:
        return None
    rank = np.argsort(np.argsort(known[0], kind="stable"))
    same = all(
        np.abs(spectrum.places[rank] - known[0]).max() < SAME_NM for spectrum in library.spectra
    )
    return values[:, rank] if same else None


def resampled(library: Library, image: Image) -> Array:
    """(K, B) values; NaN for a band that lies outside a spectrum."""
    listed = as_listed(library, image)
    if listed is not None:
        return listed
    centres, widths = needed_wavelengths(library, image)
    rows = np.full((len(library.spectra), image.count), np.nan)
    for row, spectrum in zip(rows, library.spectra):
        known = ~np.isnan(spectrum.values)
        if known.any():
            places = spectrum.places[known]
            inside = (centres > places[0] - widths / 4) & (centres < places[-1] + widths / 4)
            row[inside] = through_bands(places, spectrum.values[known], centres, widths)[inside]
    return rows


def needed_wavelengths(library: Library, image: Image) -> tuple[Array, Array]:
    known = wavelengths_of(image.bands)
    if not known or not library.by_wavelength:
        raise InputError(
            tr(
                "“{file}” cannot be matched to the {count} bands of “{layer}”. Give both "
                "wavelengths, or give the file a column “band” with one row for each band."
            ).format(file=library.name, count=image.count, layer=image.name)
        )
    return known
