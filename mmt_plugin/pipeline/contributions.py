"""Stage 2: each class's contribution to each MI pixel."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..core.adaptive.fit import fine_roughness
from ..core.gaps import with_whole_pixels
from ..core.psf.choice import telling_features
from ..core.psf.model import FOOTPRINT, Psf
from ..core.window import Array, Window
from ..image.band import Band
from ..image.grid import Grid, nesting_of, slanted
from ..image.image import Image, interleaved
from ..image.regrid import degraded
from .cleaning.cloud_edges import without_cloud_edges
from .cleaning.varied_ground import varied_coarse
from .pair import Pair, without_clouded
from .records import BandGroup, Classes, Contributions, ContributionsRecord
from .samples import survey
from .settings import PsfSettings
from .steps.sensor import find_psfs, pair_patches
from .workspace import SERIAL, Workspace

# From this ratio on, a tile's halo on the MI's grid is a large part of the tile.
WIDE_HALO_RATIO = 6


def contribute(
    classes: Classes, pair: Pair, settings: PsfSettings, work: Workspace = SERIAL
) -> Contributions:
    """Zhukov's equation 1: c(l, s; k) is the sum of the PSF rho over the CI pixels of class k.

    The PSF is fitted now, as far as the settings leave it open. Each group of MI bands that share
    one gets an image on the MI's grid.
    """
    shares, mi = classes.shares(), pair.mi
    if classes.record.mostly_uniform:
        seen = degraded(shares, mi.grid, FOOTPRINT, shared_gaps=True).select(range(shares.count))
        mi = varied_coarse(work, work.kept_if_small(seen, pair.ratio, 0.1), mi)
    patches = telling_features(pair_patches(work, shares, mi), classes.record.spans)
    groups = find_psfs(work, patches, mi, settings, cautious=classes.record.has_components)
    return seen_through(classes, pair, groups, work)


def seen_through(
    classes: Classes, pair: Pair, groups: list[BandGroup], work: Workspace
) -> Contributions:
    """The same for PSFs that are known."""
    shares, mi, parts = classes.shares(), pair.mi, []
    for group in groups:
        part = degraded(shares, mi.grid, group.fit.psf, shared_gaps=True, precise=classes.hard)
        if classes.hard and pair.ratio < WIDE_HALO_RATIO and not slanted(shares.grid, mi.grid):
            part = _labelling_once(part, classes.image, group.fit.psf)
        if len(groups) > 1:
            width = 2 * group.fit.psf.sigma
            part = replace(part, bands=[Band(f"{b.name}, width {width:g}") for b in part.bands])
        part = without_clouded(part, pair.mask)
        parts.append(without_cloud_edges(work, part, pair, group.fit.psf))
    described = classes.record
    if not described.roughness:
        # Classes that often touch are drawn toward like signals, as features are.
        patches = survey(work, shares.mapped(with_whole_pixels))
        described = replace(described, roughness=fine_roughness(patches).round(9).tolist())
    record = ContributionsRecord(described, pair.output_grid, pair.interpolated, groups)
    return Contributions(parts, record)


def coverage(pair: Pair, psf: Psf) -> Image:
    """The last band of the contributions on its own, from classes in the CI's place."""
    seen = degraded(pair.ci.select([0]), pair.mi.grid, psf, shared_gaps=True)
    return without_clouded(seen.select([1]), pair.mask)


def with_whole_coverage(shares: Image) -> Image:
    """For contributions that do not say how much of each MI pixel the CI shows."""
    return shares.mapped(
        lambda values: np.concatenate([values, np.ones_like(values[:1])]),
        [*shares.bands, Band("coverage")],
    )


def seen_by(fine: Image, grid: Grid, groups: Sequence[BandGroup]) -> Image:
    """A fine image that has the MI's bands, through their PSFs."""
    places = [group.bands or list(range(fine.count)) for group in groups]
    parts = [degraded(fine.select(own), grid, g.fit.psf) for own, g in zip(places, groups)]
    return interleaved(parts, places)


def _labelling_once(part: Image, labels: Image, psf: Psf) -> Image:
    """Reads a tile's labels whole, so that they are still remembered when it is reconstructed."""
    nesting = nesting_of(labels.grid, part.grid)

    def compute(window: Window) -> Array:
        labels.read(
            psf.degrade(nesting, window).source.joined(nesting.fine_window(window.grown(1)))
        )
        return part.read(window)

    return part.derived(compute)
