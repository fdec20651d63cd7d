"""The form of a product's reader."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, NamedTuple

from ..scene import Scene


class ReadOptions(NamedTuple):
    scratch: Callable[[str], Path]
    """Gives a new path to unpack to, which goes when the run ends."""
    fetch: bool = False
    """A local item or table may lead to remote files."""


@dataclass(frozen=True)
class Listed:
    """The files of one product, as a reader gets them."""

    files: list[str]
    options: ReadOptions
    local: Callable[[str], str] = str
    """Unpacks a file if it is in an archive, for formats that cannot be read there."""
    given: str = ""
    """The one that the user named. Of several copies of a band, those named like it are read."""


class Reader(NamedTuple):
    key: Callable[[str], str | None]
    """What the files that it reads have in common in one product; None for any other file."""
    read: Callable[[Listed], list[Scene]]
    claims: Callable[[str, str], bool] = lambda key, path: False
    """Whether the product with this key describes that file too."""
    bucket: Callable[[str], Hashable] = lambda path: None
    """The same for a product's files and all that it claims, so that few products are asked."""
