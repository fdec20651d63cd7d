"""HTML in which every plain string is escaped."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence
from typing import Union


class Html(str):
    """Text that is already markup."""


Content = Union[str, float, None, Iterable["Content"]]


def tag(name: str, /, *children: Content, **attributes: object) -> Html:
    """In an attribute's name, `_` stands for `-`, and a last one is dropped."""
    listed = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{html.escape(str(value))}"'
        for key, value in attributes.items()
    )
    closing = "" if name in ("img", "input", "meta") else f"{_joined(children)}</{name}>"
    return Html(f"<{name}{listed}>{closing}")


def _joined(content: Content) -> str:
    if isinstance(content, str):
        return content if isinstance(content, Html) else html.escape(content)
    if content is None or isinstance(content, (int, float)):
        return "" if content is None or content != content else f"{content:.4g}"
    return "".join(map(_joined, content))


def table(header: Sequence[str], rows: Iterable[Sequence[Content]]) -> Html:
    body = (tag("tr", (tag("td", cell) for cell in row)) for row in rows)
    return tag("table", tag("tr", (tag("th", cell) for cell in header)), body)


def figure(content: Content, caption: Content, wide: bool = False) -> Html:
    return tag(
        "figure", content, tag("figcaption", caption), **({"class_": "wide"} if wide else {})
    )
