"""Where the Help buttons lead."""

from __future__ import annotations

from ..about import ROOT


def help_url(page: str) -> str:
    """The ZIP has the manual as HTML. A bare checkout has only its Markdown."""
    pages = ROOT / "help" / f"mmt-{page}.html", ROOT / "docs" / "reference.md"
    return next((path.as_uri() for path in pages if path.exists()), "")
