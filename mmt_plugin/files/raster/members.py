"""The files on disk that a raster's values come from."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Any

from osgeo import gdal

from ..gdal_errors import gdal_errors

VIRTUAL = re.compile(r"^(/vsi(zip|tar|gzip|7z|rar)/+?\{?)+(?=/|\w)")
MOST_DEPTH = 16


def files_behind(name: str, dataset: Any) -> tuple[str, ...]:
    """All that GDAL lists for an open dataset; through a VRT, those of its sources too."""
    found: dict[str, None] = {}

    def add(opened: Any, depth: int) -> None:
        listed = [file for file in opened.GetFileList() or () if file not in found]
        found.update(dict.fromkeys(listed))
        if opened.GetDriver().ShortName == "VRT" and depth < MOST_DEPTH:
            for file in listed:
                inner = None
                if file != name and not re.search(r"/vsi(curl|s3|gs|az)|^https?:", file):
                    with gdal_errors(None):
                        inner = gdal.OpenEx(file, gdal.OF_RASTER)
                if inner is not None:
                    add(inner, depth + 1)

    add(dataset, 0)
    return tuple(found)


def on_disk(name: str) -> Path:
    """The file itself, or the archive or container that holds it."""
    quoted = re.match(r'\w{2,}(?::\w+)*:"(.+)"', name)
    path = Path(VIRTUAL.sub("", quoted[1] if quoted else name).replace("}", ""))
    return next((place for place in (path, *path.parents) if os.path.isfile(place)), path)
