"""Classes on the fine grid: ours, or a map that the user brings."""

from __future__ import annotations

import hashlib
import json
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ...core.window import Array, Window
from ...errors import InputError
from ...files.crs import same_pixels
from ...i18n import tr
from ...image.band import Band
from ...image.image import Image
from ...image.sample import complete_pixels
from ...inputs import Layer
from ...pipeline.samples import no_data_error, survey
from ...runtime.run import Run
from ..common.method_options import MOST_CLASSES
from ..common.options import NODATA
from .stage_file import Record, grid_from, open_stage

RECORD_KEYS = ("type", "names", "codes", "centres", "roughness", "identity", "window")


@dataclass(frozen=True)
class Classes:
    image: Image
    """One band of codes for hard classes; otherwise one band for each name."""
    record: Record

    @property
    def hard(self) -> bool:
        return bool(self.record["type"] == "hard")

    @property
    def window(self) -> Window:
        """The part of a stored raster that was classified; the rest is padding."""
        window = self.record["window"]
        unchanged = window and self.image.grid.window.holds(Window(*window))
        return Window(*window) if unchanged else self.image.grid.window

    def indices(self, codes: Array) -> Array:
        """Places in the list of classes; a gap gets the last."""
        return np.searchsorted(self.record["codes"][:-1], codes)

    def shares(self) -> Image:
        """One band for each class. Only the first is sure to show the gaps."""
        if not self.hard:
            return self.image
        codes = np.array(self.record["codes"], float)[:, None, None]

        def one_hot(values: Array) -> Array:
            # Doubles, so that ties in the median do not fall differently from tile to tile.
            shares = (values == codes).astype(float)
            shares[0, np.isnan(values[0])] = np.nan
            return shares

        return self.image.mapped(one_hot, [Band(name) for name in self.record["names"]])


def fingerprint(*facts: object) -> str:
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()[:16]


def read_classes(run: Run, layer: Layer) -> Classes:
    source, stored = open_stage(run, layer, "classes")
    record = {key: (stored or {}).get(key) for key in RECORD_KEYS}
    if (
        stored
        and stored["grid"]["referenced"]
        and not same_pixels(grid_from(stored["grid"]), source.grid)
    ):
        record["window"] = None
    if stored is None and run[NODATA] is not None:
        source = source.with_nodata(run[NODATA])
    if len(source.stored) == 1 and record["type"] in (None, "hard"):
        return _hard_map(run, source.image(np.float64), record)
    image = source.image()
    if stored:
        return Classes(image, record)
    pixels = complete_pixels(survey(run, image), 10_000)
    if (
        image.count > MOST_CLASSES
        or not pixels.size
        or pixels.min() < 0
        or np.abs(pixels.sum(axis=0) - 1).max() > 0.02
    ):
        raise _not_classes(image, tr("its bands are not memberships that sum to 1"))
    names = [band.name for band in image.bands]
    identity = fingerprint(pixels.mean(axis=1).round(6).tolist())
    return Classes(image, {**record, "type": "memberships", "names": names, "identity": identity})


def _hard_map(run: Run, image: Image, record: Record) -> Classes:
    """Reads the whole map: a class that a sample missed would be silently misread."""

    def count(window: Window) -> Counter[float]:
        values = image.read(window)
        codes, counts = np.unique(values[~np.isnan(values)], return_counts=True)
        if len(codes) > MOST_CLASSES or (codes % 1).any():
            raise unusable
        return Counter(dict(zip(codes.tolist(), counts.tolist())))

    cause = tr("its values are not whole numbers, or there are over {limit} of them")
    unusable = _not_classes(image, cause.format(limit=MOST_CLASSES))
    counts: Counter[float] = sum(run.map(count, run.tiles(image, 64), 0.15), Counter())
    if not counts:
        raise no_data_error(image.name)
    if len(counts) > MOST_CLASSES:
        raise unusable
    record = {**record, "type": "hard", "identity": fingerprint(sorted(counts.items()))}
    if not set(counts) <= set(record["codes"] or ()):
        codes = sorted(map(int, counts))
        record.update(codes=codes, names=[f"class {code}" for code in codes], centres=None)
    return Classes(image, record)


def _not_classes(image: Image, cause: str) -> InputError:
    return InputError(
        tr("“{layer}” is not a map of classes: {cause}. Run mmt:classify on it first.").format(
            layer=image.name, cause=cause
        )
    )
