"""Spectral libraries and response curves, from and to CSV."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np

from ...core.window import Array
from ...errors import InputError
from ...i18n import tr
from ...image.band import LONGEST_MICROMETRES
from .tables import MISSING, Table, csv_text, is_number, read_table

WAVELENGTH_HEADING = re.compile(
    r"wave|wl\b|wvl|lambda|λ|wellenl|longueur|longitud|(^|[\W_])(nm|[uµμ]m)([\W_]|$)|micro|nano",
    re.I,
)
BAND_HEADING = re.compile(r"(band|channel)s?([\W_]*(number|no|index|id|name))?\W*", re.I)
NOT_A_SPECTRUM = re.compile(r"(fwhm|bandwidth)([\W_].*)?|unnamed: \d+|index|id|#|no\.?", re.I)
VALUE_HEADING = re.compile(r"respons|rsr|srf|reflect|value|weight", re.I)
UNIT = re.compile(r"\W*(nm|[uµμ]m|nanomet\w+|micro\w+|reflectance|unitless|fraction|1)?\W*", re.I)
MOST_BAND_NUMBER = 300  # no wavelength in nanometres is so short
NEW_CURVE_NM = 150  # a jump this long under one name starts another band


@dataclass(frozen=True)
class Spectrum:
    name: str
    places: Array
    """Ascending nanometres, or band numbers."""
    values: Array


@dataclass(frozen=True)
class Library:
    name: str
    spectra: list[Spectrum]
    by_wavelength: bool


def library_csv(names: Sequence[str], spectra: Array, wavelengths: Sequence[float | None]) -> str:
    """One column for each of the (K, B) spectra."""
    known = all(wavelengths)
    places = wavelengths if known else range(1, len(wavelengths) + 1)
    rows = ([place, *values] for place, values in zip(places, spectra.T.tolist()))
    return csv_text([["wavelength_nm" if known else "band", *names], *rows])


def read_csv_library(path: Path) -> Library:
    """Spectra in columns, in rows under a line of wavelengths, or as name, wavelength, value."""
    table = read_table(path)
    numeric = [i for i, (_, cells) in enumerate(table.rows) if sum(map(is_number, cells)) > 1]
    if len(numeric) < 2:
        raise InputError(
            tr(
                "“{file}” holds no spectra. Give a column of wavelengths, and a named column for "
                "each spectrum."
            ).format(file=path.name)
        )
    first, last = numeric[0], numeric[-1]
    # A line at either end may have its wavelength and no usable value.
    key = list(map(is_number, table.rows[last][1])).index(True)
    while first and is_number(table.rows[first - 1][1][key]):
        first -= 1
    while last + 1 < len(table.rows) and is_number(table.rows[last + 1][1][key]):
        last += 1
    body = [row for row in table.rows[first : last + 1] if not row[1][0].startswith("#")]
    above = [cells for _, cells in table.rows[:first] if sum(map(bool, cells)) > 1]
    labelled = not any(is_number(cells[0]) for _, cells in body[1:])
    header = _header(above, len(body[0][1]))
    label = _label_column(header, body)
    if label is not None:
        return _long(table, header, [row for row in body if row[1] not in above], label)
    if labelled and not (above and any(map(WAVELENGTH_HEADING.search, above[-1][1:]))):
        lines = [body[0][0]] * len(body[0][1])
        header, *columns = map(list, zip(*(cells for _, cells in body)))
        return _wide(table, header, list(zip(lines, columns)), [line for line, _ in body])
    if not is_number(body[0][1][0]) and not labelled:
        above, body = [body[0][1]], body[1:]
    return _wide(
        table, _header(above, len(body[0][1])), [row for row in body if [row[1]] != above[-1:]]
    )


def _header(above: list[list[str]], width: int) -> list[str]:
    """The last line above the numbers, or the one before if that last one only gives units."""
    if len(above) > 1 and (UNIT.fullmatch(above[-1][0]) or all(map(UNIT.fullmatch, above[-1][1:]))):
        return above[-2]
    return above[-1] if above else [""] * width


def _label_column(header: list[str], body: list[tuple[int, list[str]]]) -> int | None:
    """The column that names each line's spectrum, if the table has a line for every point."""
    if len(header) < 3 or not any(header):
        return None
    columns = list(zip(*(cells for _, cells in body)))
    place = _wavelength_column(header, 1)
    repeating = [
        index
        for index, (name, column) in enumerate(zip(header, columns))
        if index != place
        and 1 + (len(header) > 3) <= len(set(column)) <= len(column) / 2
        and (
            BAND_HEADING.fullmatch(name)
            or not any(is_number(c) or c.lower() in MISSING - {""} for c in column)
        )
    ]
    return min(repeating, key=lambda index: not BAND_HEADING.fullmatch(header[index]), default=None)


def _wavelength_column(header: list[str], usual: int) -> int:
    return next((i for i, name in enumerate(header) if WAVELENGTH_HEADING.search(name)), usual)


def _long(
    table: Table, header: list[str], body: list[tuple[int, list[str]]], label: int
) -> Library:
    place = _wavelength_column(header, 1)
    others = [
        i
        for i in range(len(header))
        if i not in (place, label) and any(is_number(c[i]) for _, c in body)
    ]
    named = [i for i in others if VALUE_HEADING.search(header[i])] or others
    if len(named) != 1:
        raise table.error(body[0][0], tr("it is not clear which column holds the values"))
    (value,) = named
    order: dict[str, int] = {}
    for line, cells in body:
        if not cells[label]:
            raise table.error(line, tr("the band's name is missing"))
        order.setdefault(cells[label].casefold(), len(order))
    spectra = []
    for _, group in groupby(
        sorted(body, key=lambda row: order[row[1][label].casefold()]),
        lambda row: row[1][label].casefold(),
    ):
        rows = list(group)
        if len(rows) == 1:
            problem = tr("“{cell}” has only one point").format(cell=rows[0][1][label])
            raise table.error(rows[0][0], problem)
        places = _nanometres(table, header[place], [(line, cells[place]) for line, cells in rows])
        whole = _spectrum(
            rows[0][1][label], places, [table.number(line, cells[value]) for line, cells in rows]
        )
        steps = np.diff(whole.places)
        cuts = (
            np.flatnonzero(steps > max(NEW_CURVE_NM, 20 * np.median(steps) if len(steps) else 0))
            + 1
        )
        spectra += [
            Spectrum(whole.name, *part)
            for part in zip(np.split(whole.places, cuts), np.split(whole.values, cuts))
        ]
    return Library(table.name, spectra, True)


def _wide(
    table: Table, header: list[str], body: list[tuple[int, list[str]]], lines: Sequence[int] = ()
) -> Library:
    """`lines` are where the columns stand in the file, if it was read turned."""
    numbering = (place for place, name in enumerate(header) if BAND_HEADING.fullmatch(name))
    place = _wavelength_column(header, next(numbering, 0))
    cells = [(line, row[place]) for line, row in body]
    numbers = [table.number(*cell) for cell in cells]
    # Band numbers may skip, as Landsat's 1-5 and 7 do.
    whole = all(1 <= number < MOST_BAND_NUMBER and not number % 1 for number in numbers)
    numbered = whole and (BAND_HEADING.fullmatch(header[place]) or min(numbers) <= 2)
    counted = sorted(numbers) == list(range(1, len(body) + 1))
    by_wavelength = bool(WAVELENGTH_HEADING.search(header[place])) or not (numbered or counted)
    places = _nanometres(table, header[place], cells) if by_wavelength else np.array(numbers)
    spectra: list[Spectrum] = []
    for column, name in enumerate(header):
        skipped = (
            BAND_HEADING.fullmatch(name)
            or NOT_A_SPECTRUM.fullmatch(name)
            or (column < place and not name)
        )
        texts = [(lines[column] if lines else line, row[column]) for line, row in body]
        if column != place and not skipped and any(is_number(text) for _, text in texts):
            if not name and any(header):
                raise table.error(
                    next(line for line, text in texts if text),
                    tr("a value stands under no heading"),
                )
            values = [table.number(*text) for text in texts]
            spectra.append(_spectrum(name or f"spectrum {len(spectra) + 1}", places, values))
    if not spectra:
        raise table.error(body[0][0], tr("there are wavelengths but no values"))
    return Library(table.name, spectra, by_wavelength)


def _nanometres(table: Table, heading: str, cells: Sequence[tuple[int, str]]) -> Array:
    places = np.array([table.number(*cell) for cell in cells])
    small = places < LONGEST_MICROMETRES
    odd = ~(places > 0) | (small != (small.mean() > 0.5))
    if re.search(r"wave ?number|cm-1|cm⁻¹", heading, re.I):
        raise table.error(cells[0][0], tr("wavenumbers are not read; convert them to nanometres"))
    if odd.any():
        line, cell = cells[int(odd.argmax())]
        raise table.error(
            line, tr("“{cell}” is not a wavelength in the unit of the others").format(cell=cell)
        )
    return places * (1000 if small[0] else 1)


def _spectrum(name: str, places: Array, values: Sequence[float]) -> Spectrum:
    order = np.argsort(places, kind="stable")
    return Spectrum(" ".join(name.split()), places[order], np.array(values)[order])
