"""ENVI spectral libraries: a file of raw numbers, and a text header."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...core.window import Array
from ...errors import InputError
from ...i18n import tr
from ...image.band import LONGEST_MICROMETRES
from .decoding import read_text
from .library import Library, Spectrum
from .tables import DELETED_CHANNEL

NUMBER_TYPES = {1: "u1", 2: "i2", 3: "i4", 4: "f4", 5: "f8", 12: "u2"}


def envi_library(
    names: Sequence[str], spectra: Array, wavelengths: Sequence[float | None]
) -> tuple[bytes, str]:
    """The data and the header for (K, B) spectra."""
    # The header has no way to quote its own punctuation.
    listed = ", ".join(re.sub(r"[,{}\s]+", " ", name) for name in names)
    header = [
        "ENVI",
        f"samples = {spectra.shape[1]}",
        f"lines = {len(spectra)}",
        "bands = 1",
        "header offset = 0",
        "file type = ENVI Spectral Library",
        "data type = 4",
        "interleave = bsq",
        "byte order = 0",
        f"spectra names = {{{listed}}}",
    ]
    if all(wavelengths):
        header += [
            "wavelength units = Nanometers",
            f"wavelength = {{{', '.join(f'{w:.8g}' for w in wavelengths)}}}",
        ]
    return spectra.astype("<f4").tobytes(), "\n".join([*header, ""])


def read_envi_library(path: Path) -> Library:
    appended = path.with_name(path.name + ".hdr")
    text = read_text(appended if appended.exists() else path.with_suffix(".hdr"))
    header = {
        key.strip().lower(): value.strip("{} \n")
        for key, value in re.findall(r"^(.+?)=[ \t]*(\{[^}]*\}|.*)", text, re.M)
    }
    try:
        kind = "<>"[int(header.get("byte order", 0))] + NUMBER_TYPES[int(header["data type"])]
        values = np.fromfile(path, kind, offset=int(header.get("header offset", 0))).astype(float)
        values = values.reshape(int(header["lines"]), int(header["samples"]))
        values[
            (np.abs(values) > DELETED_CHANNEL)
            | (values == float(header.get("data ignore value", "nan")))
        ] = np.nan
        values /= float(header.get("reflectance scale factor", 1))
        names = [name.strip() for name in header["spectra names"].split(",")]
        places = np.arange(1.0, values.shape[1] + 1)
        if "wavelength" in header:
            places = np.array(header["wavelength"].split(","), float)
            places *= 1000 if places.max() < LONGEST_MICROMETRES else 1
        if values.shape != (len(names), len(places)):
            raise ValueError(values.shape)
    except (LookupError, ValueError, OSError):
        raise InputError(
            tr(
                "“{file}” does not match its header. Save the library again, or give it as CSV."
            ).format(file=path.name)
        ) from None
    order = np.argsort(places, kind="stable")
    spectra = [Spectrum(name, places[order], row[order]) for name, row in zip(names, values)]
    return Library(path.name, spectra, "wavelength" in header)
