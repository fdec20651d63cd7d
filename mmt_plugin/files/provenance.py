"""What a result records of its inputs, so that it can be told what it was made from."""

from __future__ import annotations

import hashlib
import json
import platform
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy
import scipy
from osgeo import gdal

from ..addresses import is_remote
from .raster.members import on_disk, quietly_opened

SETTINGS_KEY, INPUTS_KEY, LIBRARIES_KEY = "MMT_SETTINGS", "MMT_INPUTS", "MMT_LIBRARIES"
PIECES, PIECE_BYTES = 8, 1 << 14
LONGEST_HISTORY = 20_000  # characters, of one input's own inputs


def libraries() -> dict[str, str]:
    return {
        "python": platform.python_version(),
        "numpy": numpy.__version__,
        "scipy": scipy.__version__,
        "gdal": gdal.__version__,
    }


def described_input(source: str) -> dict[str, Any]:
    """Of a file on this machine, its size, its fingerprint, and the step that made it."""
    found: dict[str, Any] = {}
    with suppress(OSError, ValueError):
        if not is_remote(source) and (path := on_disk(source.partition("|")[0])).is_file():
            found.update(bytes=path.stat().st_size, fingerprint=_fingerprint(path))
            found.update(_history(path))
    return found


def _fingerprint(path: Path) -> str:
    """Of pieces spread from its start to its end, so that a large file takes no longer."""
    digest, size = hashlib.sha256(), path.stat().st_size
    with path.open("rb") as file:
        for piece in range(PIECES):
            file.seek(max(size - PIECE_BYTES, 0) * piece // (PIECES - 1))
            digest.update(file.read(PIECE_BYTES))
    return digest.hexdigest()[:16]


def _history(path: Path) -> dict[str, Any]:
    dataset = None if path.suffix.lower() in (".json", ".csv") else quietly_opened(str(path))
    items = dataset.GetMetadata() if dataset and dataset.RasterCount else {}
    if "MMT_ALGORITHM" not in items:
        return {}
    step = {"algorithm": items["MMT_ALGORITHM"], "version": items.get("MMT_VERSION")}
    for name, key in (("settings", SETTINGS_KEY), ("inputs", INPUTS_KEY)):
        if 0 < len(items.get(key, "")) <= LONGEST_HISTORY:
            step[name] = json.loads(items[key])
    return {"made_by": step}
