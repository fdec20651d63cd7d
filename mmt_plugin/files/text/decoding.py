"""Decode a user's text file."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from ...errors import InputError
from ...i18n import tr

# Western text has its accented letters among plain ones. Other code pages, or broken UTF-8, do not.
NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[ÂÃ][^\x00-\x7fÀ-ÿ]|\ufffd")
LARGEST_BYTES = 200 * 2**20


def decode(data: bytes, name: str) -> str:
    """By its byte-order mark; else UTF-16 if half zeros, UTF-8 if it can be, or Windows-1252."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        text = data.decode("utf-32", "replace")
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", "replace")
    elif data[:200].count(0) > len(data[:200]) / 3:
        text = data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            text = data.decode("cp1252", "replace")
            if NOT_WESTERN.search(text):
                raise InputError(
                    tr("“{file}” is in an encoding that cannot be told. Save it as UTF-8.").format(
                        file=name
                    )
                ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n").strip("\0\x1a\ufeff")


def read_text(path: Path) -> str:
    try:
        if path.stat().st_size > LARGEST_BYTES:
            raise OSError(0, tr("it is too large for a text file"))
        return decode(path.read_bytes(), path.name)
    except OSError as error:
        raise InputError(
            tr("“{file}” cannot be read ({cause}). Check the path.").format(
                file=path, cause=error.strerror
            )
        ) from error
