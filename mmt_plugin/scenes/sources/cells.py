"""A scene table's rows and cells, as a spreadsheet may have saved them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...addresses import without_secrets
from ...errors import InputError
from ...feedback import Feedback
from ...files.text.dates import times_in
from ...files.text.tables import MISSING, Table, read_table
from ...i18n import tr
from ...pipeline.settings import PSF_WIDTH_RANGE

TABLE = re.compile(r"\.(csv|tsv)$", re.I)
TEXTS = ("path", "scene", "sensor", "name", "role", "unit")
# With the least and the most that each may be.
POSITIVE = (1e-30, math.inf)
NUMBERS = {
    "band": (1, 1e6),
    **dict.fromkeys(("wavelength", "fwhm", "resolution"), POSITIVE),
    "psf_width": PSF_WIDTH_RANGE,
    **dict.fromkeys(("scale", "offset"), (-math.inf, math.inf)),
    **dict.fromkeys(("k1", "k2"), (0, math.inf)),
}
COLUMNS = (
    *("path", "band", "scene", "time", "sensor", "name", "role"),
    *("wavelength", "fwhm", "resolution", "psf_width", "scale", "offset", "nodata", "unit"),
    *("k1", "k2", "masked_by", "why"),
)


@dataclass(frozen=True)
class Line:
    """One row, with its filled cells by column."""

    table: str
    number: int
    cells: dict[str, Any] = field(default_factory=dict)

    def text(self, column: str) -> str:
        return str(self.cells.get(column, ""))

    def error(self, column: str, problem: str) -> InputError:
        return InputError(
            tr("“{file}”, row {row}, column {column}: {problem}. Correct the table.").format(
                file=self.table, row=self.number, column=column, problem=problem
            )
        )


def is_table(source: str) -> bool:
    return TABLE.search(without_secrets(source)) is not None


def read_lines(path: Path, feedback: Feedback) -> list[Line]:
    """Rows above the header are titles."""
    table = read_table(path, _is_header)
    start = next((i for i, (_, cells) in enumerate(table.rows) if _is_header(cells)), None)
    if start is None:
        raise InputError(
            tr(
                "“{file}” is no scene table: it has no column named path. mmt:inspect writes one."
            ).format(file=path.name)
        )
    first, titles = table.rows[start]
    header = [_column(title) for title in titles]
    if twice := next((own for own in header if own in COLUMNS and header.count(own) > 1), None):
        raise Line(path.name, first).error(twice, tr("there are two of that name"))
    if unknown := [title for title, own in zip(titles, header) if title and own not in COLUMNS]:
        problem = tr("These columns of “{file}” have no meaning, and are ignored: {names}.")
        feedback.warn(problem.format(file=path.name, names=", ".join(unknown)))
    rows = [
        (n, dict(zip(header, cells))) for n, cells in table.rows[start + 1 :] if cells != titles
    ]
    # Only these columns can show which mark is the decimal one.
    table = table.marked_by([row.get(column, "") for _, row in rows for column in NUMBERS])
    times = times_in([row.get("time", "").lstrip("'") for _, row in rows])
    return [_line(table, number, row, time) for (number, row), time in zip(rows, times)]


def _column(title: str) -> str:
    """A unit in brackets may follow the name."""
    return re.sub(r"[\W_]+", "_", re.sub(r"\s*[(\[].*", "", title)).strip("_").lower()


def _is_header(cells: Sequence[str]) -> bool:
    return "path" in (cell.strip(" '\"").lower() for cell in cells)


def _line(table: Table, number: int, row: dict[str, str], time: object) -> Line:
    line = Line(table.name, number)
    line.cells.update({key: row[key].removeprefix("'") for key in TEXTS if row.get(key)})
    if line.text("role").lower() == "skip":
        line.cells.update({"band": int(row["band"])} if row.get("band", "").isdecimal() else {})
        return line
    if not line.text("path"):
        raise line.error("path", tr("a value is needed"))
    if row.get("time", "").lower() not in MISSING:
        if not time:
            problem = tr(
                "“{cell}” is no date with a whole year and a clear order; write it as 2024-04-01"
            )
            raise line.error("time", problem.format(cell=row["time"]))
        line.cells["time"] = time
    for column, (least, most) in NUMBERS.items():
        if row.get(column, "").lower() not in MISSING:
            value = line.cells[column] = _number(table, line, column, row[column])
            whole = column != "band" or not value % 1
            if not (least <= value <= most and whole) or (column == "scale" and not value):
                raise line.error(column, tr("“{cell}” is out of range").format(cell=row[column]))
    if "band" in line.cells:
        line.cells["band"] = int(line.cells["band"])
    if ("k1" in line.cells) != ("k2" in line.cells) and line.cells.get("k1") != 0:
        raise line.error("k2" if "k1" in line.cells else "k1", tr("k1 and k2 go together"))
    if fills := row.get("nodata", "").lstrip("'").split():
        known = (own for own in fills if own.lower() not in ("none", "nan", "or"))
        line.cells["nodata"] = [_number(table, line, "nodata", own) for own in known]
    return line


def _number(table: Table, line: Line, column: str, cell: str) -> float:
    try:
        return table.value(cell)
    except ValueError:
        problem = tr("“{cell}” is not a number like the others")
        raise line.error(column, problem.format(cell=cell)) from None
