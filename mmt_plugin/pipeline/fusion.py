"""The four stages, joined in memory."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..image.grid import slanted
from ..image.image import Image
from .class_count import classify_for
from .contributions import WIDE_HALO_RATIO, contribute, seen_through
from .pair import Pair
from .reconstruct import reconstruct
from .records import BandGroup, Classes, Contributions, Fused, Signals
from .settings import FusionSettings
from .unmix import unmix
from .workspace import SERIAL, Workspace


@dataclass(frozen=True)
class Prepared:
    """Stages 1 and 2, which serve any MI of the same grid and PSF."""

    classes: Classes
    contributions: Contributions


def fuse_pair(
    pair: Pair, settings: FusionSettings, work: Workspace = SERIAL, prepared: Prepared | None = None
) -> tuple[Fused, Signals]:
    """The fused image, still to be computed tile by tile, and the signals behind it."""
    prepared = prepared or prepare(pair, settings, work)
    saved = settings.fit.groups_on(pair.mi.grid) if settings.fit else ()
    signals = unmix(prepared.contributions, pair.mi, settings.method, settings.unmix, work, saved)
    work.fitted(pair.ci.grid, pair.ratio)
    if slanted(pair.ci.grid, pair.mi.grid):
        share = 0.45 / len(signals.parts)
        signals = replace(signals, parts=[work.kept(p, pair.ratio, share) for p in signals.parts])
    elif pair.ratio >= WIDE_HALO_RATIO:
        signals = replace(signals, parts=_kept(work, signals.parts, pair, 0.05))
    return reconstruct(prepared.classes, signals, pair.output_grid, work), signals


def prepare(
    pair: Pair,
    settings: FusionSettings,
    work: Workspace = SERIAL,
    keep: bool = True,
    classes: Classes | None = None,
    groups: list[BandGroup] | None = None,
) -> Prepared:
    """Classify, and find the contributions. With `keep`, small ones are computed now.

    `classes` and the `groups` of PSFs are used as they are, if they are known.
    """
    classes = classes or classify_for(pair, settings.classing, work)
    work.fitted(pair.ci.grid, pair.ratio)
    if groups := groups or (settings.fit.psfs if settings.fit else None):
        contributions = seen_through(classes, pair, groups, work)
    else:
        contributions = contribute(classes, pair, settings.psf, work)
    work.fitted(pair.ci.grid, pair.ratio)
    if keep:
        contributions = replace(contributions, parts=_kept(work, contributions.parts, pair, 0.3))
    return Prepared(classes, contributions)


def _kept(work: Workspace, parts: Sequence[Image], pair: Pair, share: float) -> Sequence[Image]:
    return parts if len(parts) > 1 else [work.kept_if_small(parts[0], pair.ratio, share)]
