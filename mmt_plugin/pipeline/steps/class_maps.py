"""Stage 1's place can be taken by any map of classes, such as land cover."""

from __future__ import annotations

import zlib
from collections import Counter
from dataclasses import replace

import numpy as np

from ...core.window import Array, Window
from ...errors import InputError
from ...i18n import tr
from ...image.image import Image
from ...image.sample import complete_pixels
from ..records import Classes, ClassesRecord, fingerprint
from ..samples import no_data_error, survey
from ..settings import MOST_CLASSES
from ..workspace import Workspace

TILE_SIDE = 1024


def as_classes(work: Workspace, image: Image, record: ClassesRecord | None = None) -> Classes:
    """One band of whole-number codes, or memberships that sum to 1. `record` is stage 1's own."""
    if image.count == 1 and (record is None or record.type == "hard"):
        return _hard_map(work, image, record)
    if record:
        return Classes(image, record)
    if not are_shares(work, image):
        raise _not_classes(image, tr("its bands are not memberships that sum to 1"))
    pixels = _sample(work, image)
    identity = f"{fingerprint(pixels.mean(axis=1).round(6).tolist())} {_checksum(pixels)}"
    return Classes(image, ClassesRecord("memberships", [b.name for b in image.bands], identity))


def are_shares(work: Workspace, image: Image) -> bool:
    """Whether its bands can be classes' shares of each pixel, going by a sample."""
    pixels = _sample(work, image) if image.count <= MOST_CLASSES else np.empty(0)
    return bool(pixels.size and pixels.min() >= 0 and np.abs(pixels.sum(axis=0) - 1).max() <= 0.02)


def _checksum(values: Array) -> int:
    return zlib.crc32(np.nan_to_num(values, nan=-0.5).astype("<f4").tobytes())


def _sample(work: Workspace, image: Image) -> Array:
    return complete_pixels(survey(work, image), 10_000)


def _hard_map(work: Workspace, image: Image, record: ClassesRecord | None) -> Classes:
    """Reads the whole map: a class that a sample missed would be silently misread."""

    def count(window: Window) -> tuple[Counter[float], int]:
        values = image.read(window)
        codes, counts = np.unique(values[~np.isnan(values)], return_counts=True)
        if len(codes) > MOST_CLASSES or (codes % 1).any():
            raise unusable
        return Counter(dict(zip(codes.tolist(), counts.tolist()))), _checksum(values)

    cause = tr("its values are not whole numbers, or there are over {limit} of them")
    unusable = _not_classes(image, cause.format(limit=MOST_CLASSES))
    tiles = list(image.grid.window.tiles(TILE_SIDE, TILE_SIDE))
    found, checksums = zip(*work.map(count, tiles))
    counts: Counter[float] = sum(found, Counter())
    if not counts:
        raise no_data_error(image.name)
    if len(counts) > MOST_CLASSES:
        raise unusable
    identity = f"{fingerprint(sorted(counts.items()))} {fingerprint(checksums)}"
    if record and set(counts) <= set(record.codes or ()):
        return Classes(image, replace(record, identity=identity))
    codes = sorted(map(int, counts))
    names, window = [f"class {code}" for code in codes], record.window if record else None
    return Classes(image, ClassesRecord("hard", names, identity, codes, window=window))


def _not_classes(image: Image, cause: str) -> InputError:
    return InputError(
        tr("“{layer}” is not a map of classes: {cause}. Run mmt:classify on it first.").format(
            layer=image.name, cause=cause
        )
    )
