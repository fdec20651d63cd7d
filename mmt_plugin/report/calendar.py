"""A calendar of a series' inputs, as inline SVG."""

from __future__ import annotations

from calendar import monthrange
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from .markup import Html, tag

CELL, LEFT, TOP = 26, 74, 16
GOOD, BAD, CLOUDY, EMPTY = (21, 128, 61), "#c2410c", "#b8bcc8", "#f4f4f6"


class Day(NamedTuple):
    when: date
    kind: str
    """fine, coarse, bad or cloudy."""
    quality: float
    note: str


def calendar(days: Sequence[Day]) -> Html:
    """A row for each month that has an image. Several coarse images of a day share its cell."""
    months = sorted({(day.when.year, day.when.month) for day in days})
    parts = [
        tag("text", n, x=LEFT + (n - 0.5) * CELL, y=11, text_anchor="middle")
        for n in (1, 5, 10, 15, 20, 25, 30)
    ]
    for row, (year, month) in enumerate(months):
        top = TOP + row * CELL
        parts.append(tag("text", f"{year}-{month:02}", x=LEFT - 8, y=top + 17, text_anchor="end"))
        for number in range(1, monthrange(year, month)[1] + 1):
            own = [day for day in days if day.when == date(year, month, number)]
            parts += _cell(own, LEFT + (number - 1) * CELL, top)
    return tag(
        "svg", parts, viewBox=f"0 0 {LEFT + 31 * CELL} {TOP + len(months) * CELL}", role="img"
    )


def _cell(days: Sequence[Day], left: int, top: int) -> list[Html]:
    side, coarse = CELL - 2, [day for day in days if day.kind != "fine"]
    parts = [tag("rect", x=left, y=top, width=side, height=side, fill=EMPTY)]
    for place, day in enumerate(coarse):
        opacity = 0.25 + 0.75 * day.quality
        fill = {"bad": BAD, "cloudy": CLOUDY}.get(day.kind, f"rgba{(*GOOD, round(opacity, 2))}")
        width = side / len(coarse)
        parts.append(
            tag(
                "rect",
                tag("title", day.note),
                x=left + place * width,
                y=top,
                width=width,
                height=side,
                fill=fill,
            )
        )
    for day in days:
        if day.kind == "fine":
            centre = {"cx": left + side / 2, "cy": top + side / 2}
            fill = "#111" if day.quality else "none"
            parts.append(
                tag(
                    "circle",
                    tag("title", day.note),
                    **centre,
                    r=5,
                    fill=fill,
                    stroke="#fff" if day.quality else "#111",
                )
            )
    return parts
