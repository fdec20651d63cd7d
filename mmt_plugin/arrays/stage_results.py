"""What the stages return for arrays. The next stage reads `values`, whatever was done to them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

import numpy as np

from ..core.window import Array
from ..errors import InputError
from ..i18n import tr
from ..image.band import Band
from ..image.grid import Grid
from ..image.image import Image, stacked
from ..pipeline import records
from ..runtime.engine import Engine
from .labelled import Labelled
from .placing import Placed


@dataclass(frozen=True)
class Planes:
    """A stage's images in memory, and which of their bands the caller sees."""

    grid: Grid
    bands: Sequence[Sequence[Band]]
    """Of each image."""
    stored: Array
    """(bands of all the images, rows, columns), north up."""
    shown: Array
    """Indices of those bands, in the shape that `values` has before its rows and columns."""

    @classmethod
    def of(cls, engine: Engine, images: Sequence[Image], shown: Array, ratio: float = 1) -> Planes:
        whole = stacked(images)
        (stored,) = engine.computed([whole], engine.tiles(whole, 16 * whole.count * ratio**2))
        return cls(whole.grid, [image.bands for image in images], stored, shown)

    def values(self, label: Labelled | None, axes: Mapping[str, Sequence[str]]) -> Any:
        """A DataArray if there is a `label`. `axes` name the leading dimensions and their steps."""
        values = self.stored[self.shown].reshape(*self.shown.shape, *self.grid.window.shape)
        named: dict[Any, Any] = dict(list(axes.items())[: self.shown.ndim])
        return label.on(self.grid).like(values, list(named), named) if label else values

    def holding(self, values: Any, name: str) -> list[Image]:
        """The images, with these values in place of those that were shown."""
        shape, label = (*self.shown.shape, *self.grid.window.shape), Labelled.of(values, name)
        own = np.ma.asarray(label.upright(np.asarray(label.array)) if label else values)
        if own.shape != shape or own.dtype.kind not in "biuf":
            problem = tr("The values of “{name}” must stay real numbers in the shape {shape}.")
            raise InputError(problem.format(name=name, shape=shape))
        stored = self.stored.copy()
        stored[self.shown] = np.ma.masked_invalid(own.astype(np.float32)).filled(np.nan)
        parts = np.split(stored, list(accumulate(map(len, self.bands)))[:-1])
        return [Image.of(part, self.grid, bands, name) for part, bands in zip(parts, self.bands)]


@dataclass(frozen=True, eq=False)
class Classes:
    """Stage 1's result, on the fine pixels.

    Attributes
    ----------
    values : (rows, columns) or (K, rows, columns)
        Hard classes are codes from 1 to K. Memberships are K bands that sum to 1, and features are
        those and then the image's principal components. Float32, with NaN for no data.
    names : list of str
        Of the classes or features.
    """

    values: Any = field(repr=False)
    names: list[str]
    _record: records.ClassesRecord = field(repr=False)
    _mask: Array | None = field(repr=False)


@dataclass(frozen=True, eq=False)
class Contributions:
    """Stage 2's result, on the coarse pixels that lie over the classes.

    Attributes
    ----------
    values : (K, coarse rows, coarse columns)
        Each class's share of each coarse pixel, through the PSF. They sum to 1, unless they are
        of features. With several PSF widths there are K bands for each in turn.
    names : list of str
        Of those bands.
    found : dict
        `psf` (its shape), and `psf_width` and `shift` (east, north) in coarse pixels.
    """

    values: Any = field(repr=False)
    names: list[str]
    found: dict[str, Any]
    _record: records.ContributionsRecord = field(repr=False)
    _planes: Planes = field(repr=False)
    _source: Placed = field(repr=False)
    _reading: Mapping[str, Any] = field(repr=False)
    _mask: Image | None = field(repr=False)


@dataclass(frozen=True, eq=False)
class Signals:
    """Stage 3's result, on the same coarse pixels.

    Attributes
    ----------
    values : (K, B, coarse rows, coarse columns), or without B if the coarse image had no such axis
        What a pure pixel of each class would measure there in each band, in the coarse image's
        units; or as radiance, with ``mixing="radiance"``. Features have no signals, so the default
        solver gives its (coarse components, features, coarse rows, coarse columns) coefficients.
    errors : like `values`
        Their standard errors, if they were asked for.
    names : list of str
        Of the classes or features.
    """

    values: Any = field(repr=False)
    errors: Any = field(repr=False)
    names: list[str]
    _record: records.SignalsRecord = field(repr=False)
    _planes: Planes = field(repr=False)
    _source: Placed = field(repr=False)
    _bands: Sequence[int] = field(repr=False)
    _placed: bool = field(repr=False)
    """False if it is not yet known how they lie on the fine pixels."""
    _nodata: float | None = field(repr=False)
    """Of the classes."""
    _mask: Image | None = field(repr=False)
