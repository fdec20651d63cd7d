"""Stage 4 for the published methods: each fine pixel takes its classes' signals."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core.gaps import with_gaps_of
from ...core.psf.model import Psf
from ...core.window import Array, Window
from ...image.band import Band
from ...image.grid import nesting_of, slanted
from ...image.image import Image, strip_pixels
from ...image.regrid import under_gaps_of
from ...image.slant import indexed, places_of
from ..records import Classes


def assigned(classes: Classes, signals: Image, bands: Sequence[Band], psf: Psf) -> Image:
    """Zhukov's equation 4 for hard classes; weighted by the memberships for soft ones.

    `signals` has K x B bands on the MI's grid, class by class. The result has the B `bands`, in the
    same units, on the classes' grid.
    """
    grid = classes.image.grid
    shape = (signals.count // len(bands), len(bands))

    def owners(window: Window) -> tuple[Window, Array]:
        if slanted(grid, signals.grid):
            places = places_of(grid, signals.grid, window) - np.reshape(psf.shift, (2, 1, 1))
            return indexed(places, signals.grid.window)
        nesting = nesting_of(grid, signals.grid).shifted(psf.shift)
        cover, (rows, columns) = nesting.coarse_window(window), nesting.owners(window)
        return cover, (rows[:, None] - cover.top) * cover.shape[1] + columns - cover.left

    def compute(window: Window) -> Array:
        cover, index = owners(window)
        table = signals.read_mirrored(cover).reshape(*shape, -1)
        # A narrow PSF can miss a class in a pixel's corner; it then gets a typical signal.
        typical = (np.fmin.reduce(table) + np.fmax.reduce(table)) / 2
        table = np.where(np.isnan(table), typical, table)
        result = np.empty((len(bands), *window.shape), np.float32)
        for strip in window.strips(strip_pixels(max(shape))):
            places = index[strip.within(window)]
            found = classes.image.read(strip)
            if classes.hard:
                values = table[classes.indices(found[0]), :, places].transpose(2, 0, 1)
                values = with_gaps_of(values, found)
            else:
                values = np.zeros((len(bands), *strip.shape), np.float32)
                for share, signal in zip(found, table):
                    values += share * signal.take(places, axis=1)
            result[strip.within(window)] = values
        return result

    present = signals.mapped(lambda v: np.fmax.reduce(v.reshape(*shape, *v.shape[1:])), bands)
    return under_gaps_of(Image(grid, bands, compute), present)
