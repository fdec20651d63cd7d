"""One run at a time in a folder. The system frees the lock of a run that is killed."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from errno import EACCES, EAGAIN, EDEADLK
from pathlib import Path

from ...errors import OutputError, cannot_write
from ...i18n import tr
from .outputs import PREFIX

LOCK = ".mmt-busy"


@contextmanager
def locked(folder: Path, token: str) -> Iterator[None]:
    """`token` marks this run's drafts, so that the next run can clear them away after a kill."""
    path = folder / LOCK
    try:
        handle = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    except OSError as error:
        raise cannot_write(folder, error) from error
    if not _taken(handle, path):
        os.close(handle)
        raise OutputError(
            tr(
                "Another run is writing into “{path}”. Wait until it ends, or choose another "
                "folder."
            ).format(path=folder)
        )
    try:
        killed = os.read(handle, len(token)).decode("ascii", "replace")
        for draft in folder.glob(f"{PREFIX}{killed}*") if killed.isalnum() else ():
            shutil.rmtree(draft, ignore_errors=True)
        os.lseek(handle, 0, os.SEEK_SET)
        os.write(handle, token.encode("ascii"))
        yield
    finally:
        # Windows deletes no open file; elsewhere, closing first would let another run lock it.
        with suppress(OSError):
            path.unlink()
        os.close(handle)
        if sys.platform == "win32":
            with suppress(OSError):
                path.unlink()


def _taken(handle: int, path: Path) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        return os.path.samestat(os.fstat(handle), path.stat())
    except FileNotFoundError:
        return False
    except OSError as error:
        # Some network drives have no locks at all.
        return error.errno not in (EACCES, EAGAIN, EDEADLK)
