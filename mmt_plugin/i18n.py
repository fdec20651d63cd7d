"""Translation without Qt: the plugin installs a translator, and the command line needs none."""

from __future__ import annotations

from typing import Callable

_translate: Callable[[str], str] = str


def tr(text: str) -> str:
    """The text in the user's language."""
    return _translate(text)


def set_translator(translate: Callable[[str], str] | None) -> None:
    global _translate
    _translate = translate or str
