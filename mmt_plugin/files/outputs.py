"""Outputs appear whole or not at all: each is made in a hidden folder beside it, then renamed."""

from __future__ import annotations

import os
import shutil
import tempfile
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ..errors import OutputError
from ..i18n import tr
from .raster.members import on_disk

PREFIX = ".mmt-partial-"
STEM = "partial"
# Left beside a new raster, these would lend it the old one's statistics, overviews and mask.
STALE_SIDECARS = (".aux.xml", ".ovr", ".msk")
ABANDONED_SECONDS = 24 * 3600


def cannot_write(path: Path, cause: object) -> OutputError:
    return OutputError(
        tr(
            "“{path}” cannot be written ({cause}). Check that the folder exists, is writable and "
            "has free space, and that no other program holds the file."
        ).format(path=path, cause=getattr(cause, "strerror", None) or cause)
    )


class Outputs:
    """The files that one run will write, and those that it must not."""

    def __init__(self) -> None:
        self._folders: dict[Path, Path] = {}
        self._inputs: set[Path] = set()
        self._scratches = 0

    def __contains__(self, path: object) -> bool:
        return path in self._folders

    def reserve(self, path: Path) -> None:
        """Fail now, not after the work, if the file cannot be written."""
        if any(_same_file(path, other) for other in self._folders):
            raise OutputError(
                tr("“{path}” is given for two outputs. Give each its own name.").format(path=path)
            )
        self._refuse_input(path)
        if path.is_dir() or (path.exists() and not path.is_file()):
            raise cannot_write(path, tr("it is not a file"))
        if path.exists() and not os.access(path, os.W_OK):
            raise cannot_write(path, tr("it is read-only"))
        try:
            _remove_abandoned(path.parent)
            self._folders[path] = Path(tempfile.mkdtemp(prefix=PREFIX, dir=path.parent))
        except OSError as error:
            raise cannot_write(path, error) from error

    def protect(self, sources: Iterable[str]) -> None:
        """Note files that are being read."""
        self._inputs.update(map(on_disk, sources))
        for path in self._folders:
            self._refuse_input(path)

    def draft(self, path: Path) -> Path:
        """Where to write `path`. Files beside the draft that share its stem come along."""
        return self._folders[path] / f"{STEM}{path.suffix}"

    def scratch(self, suffix: str) -> Path:
        """A new path that goes when the run ends, on the disk that the outputs go to."""
        self._scratches += 1
        return next(iter(self._folders.values())) / f"scratch{self._scratches}{suffix}"

    def write_text(self, path: Path, text: str) -> None:
        self.write_bytes(path, text.encode("utf-8"))

    def write_bytes(self, path: Path, data: bytes, suffix: str | None = None) -> None:
        """With `suffix`, writes a companion file such as a header."""
        try:
            self.draft(path).with_suffix(suffix or path.suffix).write_bytes(data)
        except OSError as error:
            raise cannot_write(path, error) from error

    def commit(self, paths: Iterable[Path] | None = None) -> None:
        """Move finished drafts into place: all of them, unless some are named."""
        moves = {path: self._moves(path) for path in (paths or list(self._folders))}
        for path, files in moves.items():
            try:
                for draft, target in files.items():
                    os.replace(draft, target)
                for stale in (path.with_name(path.name + suffix) for suffix in STALE_SIDECARS):
                    if files and stale not in files.values():
                        stale.unlink(missing_ok=True)
            except OSError as error:
                raise cannot_write(path, error) from error
            shutil.rmtree(self._folders.pop(path), ignore_errors=True)

    def discard(self) -> None:
        for folder in self._folders.values():
            shutil.rmtree(folder, ignore_errors=True)
        self._folders.clear()

    def _moves(self, path: Path) -> dict[Path, Path]:
        drafts = sorted(self._folders[path].glob(f"{STEM}*"), key=lambda f: f != self.draft(path))
        moves = {draft: path.with_name(path.stem + draft.name[len(STEM) :]) for draft in drafts}
        for target in moves.values():
            self._refuse_input(target)
            if target.exists() and not path.exists() and not target.name.startswith(path.name):
                raise OutputError(
                    tr(
                        "Writing “{path}” would replace “{other}”, which belongs to another file. "
                        "Choose another name."
                    ).format(path=path.name, other=target.name)
                )
        return moves

    def _refuse_input(self, path: Path) -> None:
        if any(_same_file(path, source) for source in self._inputs):
            raise OutputError(
                tr("“{path}” is also an input. Choose another name for the output.").format(
                    path=path
                )
            )


def _same_file(first: Path, second: Path) -> bool:
    with suppress(OSError):
        return first.samefile(second)
    return os.path.abspath(first) == os.path.abspath(second)


def _remove_abandoned(folder: Path) -> None:
    """Clear away the drafts of runs that were killed."""
    for draft in folder.glob(f"{PREFIX}*"):
        with suppress(OSError):
            touched = max(path.stat().st_mtime for path in (draft, *draft.iterdir()))
            if time.time() - touched > ABANDONED_SECONDS:
                shutil.rmtree(draft)
