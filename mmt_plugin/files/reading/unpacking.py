"""A download as files that GDAL can read. Nothing is written outside the scratch folder."""

from __future__ import annotations

import errno
import gzip
import os
import re
import shutil
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedReader
from pathlib import Path
from typing import IO, Callable

from ...errors import cannot_write
from ...image.scope import checkpoint
from .archive import damaged, listing

ARCHIVE = re.compile(r"\.(zip|tar|tgz|tar\.gz)$", re.I)
BROKEN = (tarfile.TarError, zipfile.BadZipFile, EOFError, zlib.error, NotImplementedError)


class Unpacker:
    """`scratch` gives a new path that goes when the run ends."""

    def __init__(self, path: Path, scratch: Callable[[str], Path]) -> None:
        self._path, self._scratch = path, scratch
        self._inside = f"/vsizip/{path.as_posix()}"
        self._unpacked: dict[str, str] = {}

    def files(self) -> list[str]:
        """A ZIP, and a TAR that is not compressed, are read where they are."""
        with self._errors():
            if zipfile.is_zipfile(self._path) and not tarfile.is_tarfile(self._path):
                return listing(self._inside, recursive=True)
            with tarfile.open(self._path) as archive:
                plain = self._path.suffix.lower() == ".tar" and isinstance(
                    archive.fileobj, BufferedReader
                )
                if plain and not any(
                    re.search(r"\.(hdf|nc|he?5)$", n, re.I) for n in archive.getnames()
                ):
                    return listing(f"/vsitar/{self._path.as_posix()}", recursive=True)
                folder = self._scratch("")
                for member in archive:
                    if member.isfile() and (stream := archive.extractfile(member)):
                        self._copy(stream, folder, member.name, member.size)
        return listing(folder.as_posix(), recursive=True)

    def local(self, name: str) -> str:
        if not name.startswith(self._inside):
            return name
        if name not in self._unpacked:
            with self._errors(), zipfile.ZipFile(self._path) as archive:
                member = archive.getinfo(name[len(self._inside) + 1 :])
                with archive.open(member) as stream:
                    found = self._copy(stream, self._scratch(""), member.filename, member.file_size)
            self._unpacked[name] = found.as_posix()
        return self._unpacked[name]

    def _copy(self, stream: IO[bytes], folder: Path, name: str, size: int) -> Path:
        parts = [part for part in re.split(r"[/\\:]", name) if part.strip(". ")]
        target = folder.joinpath(*parts or ["unnamed"])
        try:
            target.parent.mkdir(parents=True, exist_ok=True)
            if size > shutil.disk_usage(folder).free:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            with open(target, "wb") as file:
                while block := stream.read(1 << 22):
                    checkpoint()
                    file.write(block)
        except gzip.BadGzipFile:
            raise
        except OSError as error:
            raise cannot_write(target, error) from error
        return target

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except (*BROKEN, OSError, KeyError) as error:
            raise damaged(self._path.name, str(error).splitlines()[0].rstrip(":")) from error
