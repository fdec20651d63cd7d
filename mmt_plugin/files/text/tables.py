"""CSV: read it as spreadsheets save it, and write it so that they cannot run it."""

from __future__ import annotations

import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Callable

from ...errors import InputError
from ...i18n import tr
from .decoding import read_text

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
MISSING = {"", "nan", "na", "n/a", "#n/a", "null", "none", "-", "--", "–", "—"}
DELETED_CHANNEL = 1e30  # the USGS library marks them with -1.23e34
NUMBER = re.compile(r"[+-]?(\d[\d.,]*|[.,]\d+)(e[+-]?\d+)?%?", re.I)


@dataclass(frozen=True)
class Table:
    name: str
    rows: list[tuple[int, list[str]]]
    """Each line's number and cells, without empty lines and columns."""
    decimal: str

    def number(self, line: int, cell: str) -> float:
        """NaN for an empty cell; anything else that is not a number is refused."""
        if cell.lower() in MISSING:
            return math.nan
        try:
            value = self.value(cell)
        except ValueError:
            raise self.error(
                line, tr("“{cell}” is not a number like the others").format(cell=cell)
            ) from None
        return math.nan if abs(value) > DELETED_CHANNEL else value

    def value(self, cell: str) -> float:
        """Raises ValueError unless it is a number with this table's decimal mark."""
        text, grouping = _bare(cell), "," if self.decimal == "." else "."
        whole = text.lstrip("+-").partition(self.decimal)[0].rstrip("%")
        grouped = re.fullmatch(rf"[1-9]\d{{0,2}}([{grouping}]\d{{3}})+", whole)
        allowed = whole.count(grouping) if grouped else 0
        if not NUMBER.fullmatch(text) or text.count(grouping) != allowed:
            raise ValueError(cell)
        value = float(text.replace(grouping, "").replace(",", ".").rstrip("%"))
        return value / (100 if "%" in text else 1)

    def marked_by(self, cells: Sequence[str]) -> Table:
        """With the decimal mark that these cells show."""
        return replace(self, decimal=_decimal_mark([_bare(own) for own in cells if is_number(own)]))

    def error(self, line: int, problem: str) -> InputError:
        return InputError(
            tr("“{file}”, line {line}: {problem}. Correct the file.").format(
                file=self.name, line=line, problem=problem
            )
        )


def is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(_bare(cell)))


def _bare(cell: str) -> str:
    """Without the spaces and apostrophes that group digits, and with an ASCII minus."""
    text = unicodedata.normalize("NFKC", cell).replace("−", "-").lstrip("'")
    return re.sub(r"(?<=\d)[ '’](?=\d{3}(\D|$))| (?=%)", "", text)


def read_table(path: Path, is_header: Callable[[list[str]], bool] | None = None) -> Table:
    """With `is_header`, the separator is that which gives such a row with the most columns."""
    text = re.sub(r"(?i)\A\"?sep=.\"?(?=\n)", "", read_text(path))
    try:
        # The right separator is the one that leaves the most cells that are plain numbers.
        candidates = {separator: _split(text, separator) for separator in "\t;|, "}
    except csv.Error as error:
        raise InputError(
            tr("“{file}” is not a CSV table ({cause}). Save it as CSV.").format(
                file=path.name, cause=error
            )
        ) from error

    def headed(separator: str) -> tuple[int, bool]:
        header = next((own for _, own in candidates[separator] if is_header and is_header(own)), [])
        # A space parts columns only if nothing else does.
        return min(len(header), 2 if separator == " " else 999), separator != " "

    best = max(candidates, key=headed)
    rows = candidates[best] if headed(best)[0] else max(candidates.values(), key=_tidiness)
    width = max((len(cells) for _, cells in rows), default=0)
    used = [i for i in range(width) if any(i < len(cells) and cells[i] for _, cells in rows)]
    rows = [(line, [cells[i] if i < len(cells) else "" for i in used]) for line, cells in rows]
    numbers = [_bare(cell) for _, cells in rows for cell in cells if is_number(cell)]
    return Table(path.name, rows, _decimal_mark(numbers))


def _split(text: str, separator: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows = [
        (reader.line_num, [_unguarded(cell.strip(" \t\n\xa0\u200b\ufeff")) for cell in row])
        for row in reader
    ]
    return [(line, cells) for line, cells in rows if any(cells)]


def _tidiness(rows: list[tuple[int, list[str]]]) -> tuple[bool, float]:
    body = [cells for _, cells in rows if sum(map(is_number, cells)) > 1]
    cells = [cell for row in body for cell in row if cell]
    stray = sum(
        not is_number(cell) and bool(re.search(r"\d[;|\t]|[;|\t]\d", cell)) for cell in cells
    )
    return len(body) > len(rows) / 10 and not stray, round(len(body) / max(len(rows), 1), 1)


def _decimal_mark(numbers: Sequence[str]) -> str:
    """By the cells that cannot be read the other way, such as 0,25 or 1.234,5."""
    votes = {".": 0, ",": 0}
    for text in numbers:
        found = re.search(r"(\d*)([.,])(\d*)[^.,]*$", text)
        if found and text.count(found[2]) == 1:
            could_group = len(found[3]) == 3 and re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", text)
            votes[found[2]] += 1 if could_group else 1000
    return "," if votes[","] > votes["."] else "."


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(FORMULA_STARTS) else cell


def csv_text(rows: Iterable[Sequence[object]], digits: int = 8) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def written(cell: object) -> object:
        if isinstance(cell, str):
            return f"'{cell}" if cell.lstrip(" ").startswith(FORMULA_STARTS) else cell
        return "" if cell is None or cell != cell else f"{cell:.{digits}g}"

    text = io.StringIO()
    csv.writer(text).writerows([written(cell) for cell in row] for row in rows)
    return text.getvalue()
