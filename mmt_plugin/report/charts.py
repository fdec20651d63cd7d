"""Line and scatter charts as inline SVG."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..core.window import Array
from .markup import Html, tag

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 460, 300, 62, 448, 10, 258
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c6d31")
LEGEND_LINE = 16


class Series(NamedTuple):
    name: str
    x: Sequence[float] | Array
    y: Sequence[float] | Array
    style: str = "line"
    """line, dashed, dots or marks."""
    colour: int | None = None


def chart(series: Sequence[Series], x_label: str, y_label: str) -> Html:
    x_ticks, y_ticks = (_ticks(np.concatenate([s[axis] for s in series])) for axis in (1, 2))

    def across(x: object) -> Array:
        return np.interp(np.asarray(x, float), x_ticks[[0, -1]], (LEFT, RIGHT)).round(1)

    def up(y: object) -> Array:
        return np.interp(np.asarray(y, float), y_ticks[[0, -1]], (BOTTOM, TOP)).round(1)

    parts = []
    for x, tick in zip(across(x_ticks), x_ticks):
        parts += [tag("path", d=f"M{x} {TOP}V{BOTTOM}", stroke="#e4e4e4")]
        parts += [tag("text", f"{tick:.6g}", x=x, y=BOTTOM + 16, text_anchor="middle")]
    for y, tick in zip(up(y_ticks), y_ticks):
        parts += [tag("path", d=f"M{LEFT} {y}H{RIGHT}", stroke="#e4e4e4")]
        parts += [tag("text", f"{tick:.6g}", x=LEFT - 5, y=y + 4, text_anchor="end")]
    parts += [tag("text", x_label, x=(LEFT + RIGHT) / 2, y=HEIGHT - 8, text_anchor="middle")]
    parts += [
        tag(
            "text",
            y_label,
            transform=f"translate(12 {(TOP + BOTTOM) / 2}) rotate(-90)",
            text_anchor="middle",
        )
    ]

    named = 0
    for index, line in enumerate(series):
        pen = {
            "stroke": COLOURS[(index if line.colour is None else line.colour) % len(COLOURS)],
            "fill": "none",
        }
        pen.update(stroke_linecap="round", stroke_width="2")
        pen.update(
            {
                "dots": {"stroke_width": "3", "opacity": ".45"},
                "marks": {"stroke_width": "9"},
                "dashed": {"stroke_dasharray": "2 5"},
            }.get(line.style, {})
        )
        parts.append(
            tag("path", d=_path(across(line.x), up(line.y), line.style in ("dots", "marks")), **pen)
        )
        if line.name:
            x, y = LEFT + named % 2 * 195, HEIGHT + 8 + named // 2 * LEGEND_LINE
            parts += [
                tag("path", d=f"M{x} {y}h16", **pen),
                tag("text", line.name[:28], x=x + 22, y=y + 4),
            ]
            named += 1
    return tag(
        "svg",
        parts,
        viewBox=f"0 0 {WIDTH + 12} {HEIGHT + (named + 1) // 2 * LEGEND_LINE}",
        role="img",
    )


def _path(x: Array, y: Array, dots: bool) -> str:
    """A gap lifts the pen."""
    known = np.isfinite(x + y)
    starts = dots | ~np.concatenate([[False], known[:-1]])
    return "".join(
        f"M{a} {b}h0" if start else f"L{a} {b}"
        for a, b, start in zip(x[known], y[known], starts[known])
    )


def _ticks(values: Array) -> Array:
    known = values[np.isfinite(values)]
    low, high = (known.min(), known.max()) if len(known) else (0.0, 1.0)
    rough = max(high - low, 1e-4 * abs(high)) / 5 or 1.0
    unit = 10.0 ** math.floor(math.log10(rough))
    step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= rough)
    first = math.floor(low / step)
    return np.arange(first, max(math.ceil(high / step), first + 1) + 1) * step
