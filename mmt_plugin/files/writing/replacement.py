"""Replace several files together: the old ones are set aside, and come back if a step fails."""

from __future__ import annotations

import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path

from ...errors import OutputError
from ...i18n import tr

ACCESS_LIST = "system.posix_acl_access"
ASIDE_PREFIX = ".mmt-replaced-"


def hidden_folder(parent: Path, prefix: str) -> Path:
    """Not mkdtemp's: on Windows, files that leave its folder stay unreadable to other users."""
    folder = parent / f"{prefix}{uuid.uuid4().hex[:8]}"
    folder.mkdir()
    return folder


class Replacement:
    """A context. Leaving it by an exception undoes every step."""

    def __init__(self) -> None:
        self._folders: dict[Path, Path] = {}
        self._steps: list[tuple[Path, Path | None]] = []
        """Each place that was changed, and where its old file is; None if ours stands there."""

    def __enter__(self) -> Replacement:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        stranded = self._undo() if kind else []
        for folder in self._folders.values():
            if folder not in (aside.parent for _, aside in stranded):
                shutil.rmtree(folder, ignore_errors=True)
        if stranded:
            raise OutputError(
                tr(
                    "The run failed, and these old files could not be put back. Move them "
                    "yourself: {moves}."
                ).format(moves="; ".join(f"{aside} → {place}" for place, aside in stranded))
            )

    def remove(self, place: Path) -> None:
        aside = self._spare(place)
        self._steps.append((place, aside))
        os.replace(place, aside)

    def put(self, draft: Path, place: Path) -> None:
        """The draft stays as it is. The new file gets the old one's permissions."""
        ready = self._spare(place)
        try:
            os.link(draft, ready)
        except OSError:
            # Another disk, or one that has no links.
            shutil.copyfile(draft, ready)
        if place.exists():
            _take_permissions(ready, place)
            self.remove(place)
        self._steps.append((place, None))
        os.replace(ready, place)

    def _spare(self, place: Path) -> Path:
        if place.parent not in self._folders:
            self._folders[place.parent] = hidden_folder(place.parent, ASIDE_PREFIX)
        return self._folders[place.parent] / f"{uuid.uuid4().hex[:6]}-{place.name}.old"

    def _undo(self) -> list[tuple[Path, Path]]:
        stranded = []
        for place, aside in reversed(self._steps):
            try:
                if aside is None:
                    place.unlink(missing_ok=True)
                elif os.path.lexists(aside):
                    os.replace(aside, place)
            except OSError:
                if aside:
                    stranded.append((place, aside))
        return stranded


def _take_permissions(new: Path, old: Path) -> None:
    """As far as the file system and this user's rights allow."""
    status = old.stat()
    if hasattr(os, "chown"):
        for owner in (-1, status.st_uid):
            with suppress(OSError):
                os.chown(new, owner, status.st_gid)
    with suppress(OSError):
        shutil.copymode(old, new)
    with suppress(OSError, AttributeError):
        os.setxattr(new, ACCESS_LIST, os.getxattr(old, ACCESS_LIST))
