"""Stage 4 for the published methods: each fine pixel takes its classes' signals."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core.gaps import with_gaps_of
from ...core.psf.model import Psf
from ...core.window import Array, Window
from ...image.band import Band, numbered
from ...image.grid import nesting_of, slanted
from ...image.image import Image, strip_pixels
from ...image.places import indexed, places_of
from ...image.regrid import under_gaps_of
from ..records import Classes, SignalGroup
from ..workspace import Workspace
from .balance import balanced


def assigned_signals(
    work: Workspace, classes: Classes, signals: Image, group: SignalGroup, balance: str
) -> tuple[Image, None]:
    """The fused bands, on the classes' grid. Windows know nothing of the variation in a class."""
    sections, psf = group.sections(signals.remembered(2)), group.fit.psf
    fused = assigned(classes, sections["signals"], numbered("band", len(group.bands)), psf)
    if "measured" in sections:
        fused = balanced(work, fused, sections["measured"], psf, balance)
    return fused, None


def assigned(classes: Classes, signals: Image, bands: Sequence[Band], psf: Psf) -> Image:
    """Zhukov's equation 4 for hard classes; weighted by the memberships for soft ones.

    `signals` has K x B bands on the MI's grid, class by class. The result has the B `bands`, in the
    same units, on the classes' grid.
    """
    grid = classes.image.grid
    shape = (signals.count // len(bands), len(bands))

    def owners(window: Window) -> tuple[Window, Array]:
        if slanted(grid, signals.grid):
            places = places_of(grid, signals.grid, window, shift=psf.shift)
            return indexed(places, signals.grid.window)
        nesting = nesting_of(grid, signals.grid).shifted(psf.shift)
        cover, (rows, columns) = nesting.coarse_window(window), nesting.owners(window)
        return cover, (rows[:, None] - cover.top) * cover.shape[1] + columns - cover.left

    def compute(window: Window) -> Array:
        cover, index = owners(window)
        table = np.ascontiguousarray(signals.read_mirrored(cover)).reshape(*shape, -1)
        result = np.empty((len(bands), *window.shape), np.float32)
        if not classes.hard:
            table = np.where(np.isnan(table), _typical(table), table)
        for strip in window.strips(strip_pixels(max(shape))):
            places, found = index[strip.within(window)], classes.image.read(strip)
            if classes.hard:
                values = with_gaps_of(_own_signals(table, classes.indices(found[0]), places), found)
            else:
                values = np.zeros((len(bands), *strip.shape), np.float32)
                for share, signal in zip(found, table):
                    values += share * signal.take(places, axis=1)
            result[strip.within(window)] = values
        return result

    present = signals.mapped(lambda v: np.fmax.reduce(v.reshape(*shape, *v.shape[1:])), bands)
    return under_gaps_of(Image(grid, bands, compute), present)


def _typical(table: Array) -> Array:
    """A narrow PSF can miss a class in a pixel's corner; it then gets this signal."""
    return (np.fmin.reduce(table) + np.fmax.reduce(table)) / 2


def _own_signals(table: Array, classes: Array, places: Array) -> Array:
    """The (B, h, w) entries of a (K, B, n) table at (h, w) classes and places."""
    _, bands, count = table.shape
    flat, index = table.ravel(), classes * (bands * count) + places
    values = np.empty((bands, *index.shape), table.dtype)
    for band, plane in enumerate(values):
        flat[band * count :].take(index, out=plane, mode="clip")
    gaps = np.isnan(values)
    missed = gaps.any(axis=0)
    if missed.any():
        held, where = np.unique(places[missed], return_inverse=True)
        typical = _typical(table[..., held])[:, where]
        values[:, missed] = np.where(gaps[:, missed], typical, values[:, missed])
    return values
