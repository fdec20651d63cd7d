"""The frame of every report."""

from __future__ import annotations

from pathlib import Path

from .markup import Content, Html, tag

SCRIPT = """
for (const slider of document.querySelectorAll(".swipe input"))
  slider.oninput = () => slider.parentNode.style.setProperty("--at", slider.value + "%");
"""
NOTHING_FROM_OUTSIDE = (
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'"
)


def page(title: str, *sections: Content) -> str:
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width"),
        tag("meta", http_equiv="Content-Security-Policy", content=NOTHING_FROM_OUTSIDE),
        tag("title", title),
        tag("style", Html(Path(__file__).with_name("style.css").read_text(encoding="utf-8"))),
    )
    return "<!DOCTYPE html>" + tag(
        "html", head, tag("body", tag("h1", title), sections, tag("script", Html(SCRIPT)))
    )
