"""Outputs appear all together or not at all: each is made in a hidden folder beside its place."""

from __future__ import annotations

import os
import shutil
import tempfile
import time
import uuid
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import NoReturn

from ...errors import OutputError, cannot_write
from ...i18n import tr
from ..formats import fixed_companions
from ..raster.members import on_disk
from . import geopackage
from .checks import (
    at_stake,
    belongs_elsewhere,
    followed,
    names_of,
    old_companions,
    probe_for_writing,
    refuse_foreign,
    refuse_twin,
    share_a_file,
)
from .companions import companions, namesakes, other_owner, same_file
from .replacement import Replacement, hidden_folder

PREFIX = ".mmt-partial-"
STEM = "partial"
ABANDONED_SECONDS = 24 * 3600


class Outputs:
    """The files that one run will write, and those that it must not."""

    def __init__(self) -> None:
        self.token = uuid.uuid4().hex[:6]
        """In the names of this run's hidden folders."""
        self._folders: dict[Path, Path] = {}
        self._at_stake: dict[Path, list[Path]] = {}
        """For each output, the existing files that it will replace or remove."""
        self._inputs: set[tuple[int, int]] = set()
        self._scratches = count(1)
        self._scratch_place: Path | None = None
        self._scratch_folder: Path | None = None

    def __contains__(self, path: object) -> bool:
        return path in self._folders

    def reserve(self, path: Path) -> None:
        """Fail now, not after the work, if the file cannot be written without harm."""
        if any(share_a_file(path, other) for other in self._folders):
            raise OutputError(
                tr(
                    "“{path}” or its header is given for two outputs. Give each its own name, "
                    "which must differ in more than case."
                ).format(path=path)
            )
        if path.exists() and not path.is_file():
            raise cannot_write(path, tr("it is not a file"))
        self._at_stake[path] = [file for name in names_of(path) for file in at_stake(name)]
        self._refuse_inputs(self._at_stake[path])
        for name in names_of(path):
            refuse_twin(name)
            for suffix in fixed_companions(name):
                refuse_foreign(name.with_suffix(suffix), name)
        try:
            probe_for_writing(path, self._at_stake[path])
            parent = names_of(path)[-1].parent
            _remove_abandoned(parent)
            self._folders[path] = hidden_folder(parent, PREFIX + self.token)
        except OSError as error:
            raise cannot_write(path, error) from error

    def protect(self, sources: Iterable[str]) -> None:
        """Note files that are being read."""
        self._inputs.update(filter(None, (_identity(on_disk(source)) for source in sources)))
        self._refuse_inputs(file for path in self._folders for file in self._at_stake[path])

    def draft(self, path: Path) -> Path:
        """Where to write `path`. Files beside the draft that share its stem come along."""
        return self._folders[path] / f"{STEM}{path.suffix}"

    def scratch(self, suffix: str) -> Path:
        """A new path that goes when the run ends, on the disk that the outputs go to."""
        if self._scratch_place and not self._scratch_folder:
            place = self._scratch_place
            parent = place if place.is_dir() else place.parent
            try:
                _remove_abandoned(parent)
                self._scratch_folder = hidden_folder(parent, PREFIX + self.token)
            except OSError as error:
                raise cannot_write(place, error) from error
        folder = self._scratch_folder or next(iter(self._folders.values()), None)
        if not folder:
            folder = self._scratch_folder = Path(tempfile.mkdtemp(prefix=PREFIX))
        return folder / f"scratch{next(self._scratches)}{suffix}"

    def scratch_beside(self, folder: Path) -> None:
        """For a run that fills a folder, whose drafts come and go."""
        self._scratch_place = folder

    def scratch_folder(self) -> Path:
        folder = self.scratch("")
        try:
            folder.mkdir()
        except OSError as error:
            raise cannot_write(folder.parent.parent, error) from error
        return folder

    def write_text(self, path: Path, text: str) -> None:
        self.write_bytes(path, text.encode("utf-8"))

    def write_lines(self, path: Path, lines: Iterable[str]) -> None:
        """For a text that is too long to hold."""
        try:
            with open(self.draft(path), "w", encoding="utf-8", newline="") as file:
                file.writelines(lines)
        except OSError as error:
            raise cannot_write(path, error) from error

    def write_bytes(self, path: Path, data: bytes, suffix: str | None = None) -> None:
        """With `suffix`, writes a companion file such as a header."""
        try:
            self.draft(path).with_suffix(suffix or path.suffix).write_bytes(data)
        except OSError as error:
            raise cannot_write(path, error) from error

    def commit(self, paths: Iterable[Path] | None = None, outdated: Iterable[Path] = ()) -> None:
        """Put finished drafts in place: all, unless some are named. Remove the `outdated`."""
        paths = list(paths or self._folders)
        places = {path: path for path in paths if self.draft(path).exists()}
        try:
            self._place(places, outdated)
        except OutputError as error:
            if not isinstance(error.__cause__, PermissionError):
                raise
            self._keep_elsewhere(places, error)
        for path in paths:
            shutil.rmtree(self._folders.pop(path), ignore_errors=True)

    def discard(self) -> None:
        for folder in filter(None, (*self._folders.values(), self._scratch_folder)):
            shutil.rmtree(folder, ignore_errors=True)
        self._folders.clear()

    def _place(self, places: Mapping[Path, Path], outdated: Iterable[Path] = ()) -> None:
        with Replacement() as replacement:
            for path in outdated:
                files = (
                    [own for own in (*old_companions(path), path) if own.exists()]
                    if path.exists()
                    else []
                )
                self._refuse_inputs(files)
                try:
                    for file in dict.fromkeys(files):
                        replacement.remove(file)
                except OSError as error:
                    raise cannot_write(path, error) from error
            # A layer is the last step, since only a file can be taken back.
            for path, place in sorted(
                places.items(), key=lambda pair: geopackage.is_shared(pair[1])
            ):
                try:
                    if geopackage.is_shared(place):
                        geopackage.replace_layer(self.draft(path), place)
                    else:
                        self._replace(replacement, self.draft(path), place)
                except OSError as error:
                    raise cannot_write(place, error) from error

    def _replace(self, replacement: Replacement, draft: Path, path: Path) -> None:
        names = names_of(path)
        moves = {followed(path): draft}
        for name in names:
            for part in draft.parent.glob(f"{STEM}*"):
                if part != draft:
                    target = name.with_name(name.stem + part.name[len(STEM) :])
                    refuse_foreign(target, name)
                    moves[followed(target)] = part
        old = {file for name in names for file in old_companions(name)}
        self._refuse_inputs([*moves, *old])
        for file in old:
            if os.path.lexists(file) and followed(file) not in moves:
                replacement.remove(file)
        for target, part in moves.items():
            replacement.put(part, target)
        for name in names:
            # Left by a dataset that is gone. One may hide another, as o.tif.ovr hides o.tif.OVR.
            while strays := [
                f for f in companions(name) if not any(same_file(f, own) for own in moves)
            ]:
                self._refuse_inputs(strays)
                for stray in strays:
                    if other_owner(stray, name):
                        raise belongs_elsewhere(name, stray)
                    replacement.remove(stray)

    def _keep_elsewhere(self, places: Mapping[Path, Path], refusal: OutputError) -> NoReturn:
        """Another program has taken hold of an old file during the work."""
        for number in count(1):
            others = {path: path.with_stem(f"{path.stem}_{number}") for path in places}
            if not any(os.path.lexists(other) or namesakes(other) for other in others.values()):
                break
        self._place(others)
        raise OutputError(
            tr("{error} The old files are unchanged, and the results are kept as: {paths}.").format(
                error=refusal, paths=", ".join(map(str, others.values()))
            )
        ) from refusal

    def _refuse_inputs(self, files: Iterable[Path]) -> None:
        for file in files:
            if _identity(file) in self._inputs:
                raise OutputError(
                    tr("“{path}” is also an input. Choose another name for the output.").format(
                        path=file
                    )
                )


def _identity(path: Path) -> tuple[int, int] | None:
    """The same for every name of one file. Some network drives give no file numbers."""
    with suppress(OSError, ValueError):
        status = path.stat()
        return status.st_dev, status.st_ino or hash(os.path.normcase(os.path.realpath(path)))
    return None


def _remove_abandoned(folder: Path) -> None:
    """Clear away the drafts of runs that were killed."""
    for draft in folder.glob(f"{PREFIX}*"):
        with suppress(OSError):
            touched = max(path.stat().st_mtime for path in (draft, *draft.iterdir()))
            if time.time() - touched > ABANDONED_SECONDS:
                shutil.rmtree(draft)
