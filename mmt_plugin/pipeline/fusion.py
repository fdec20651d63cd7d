"""The four stages, joined in memory."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ..files.raster.stack import Stack
from ..image.regrid import skipping_gaps_of
from ..runtime.run import Run
from ..tools.common.method_options import METHOD, METHOD_CLASS_TYPE, NOISE, PSF_WIDTH, UNCERTAINTY
from ..tools.stages.class_map import Classes
from ..tools.stages.stage_file import Stage
from .classify import classify
from .contributions import contribute
from .pair import Pair
from .reconstruct import Fused, reconstruct
from .unmix import unmix

USUAL_CLASSIFIER = {"soft": "som", "weighted": "fuzzy"}
# From this ratio on, a tile's halo on the MI's grid is a large part of the tile.
WIDE_HALO_RATIO = 6


@dataclass(frozen=True)
class Prepared:
    """The stages that do not depend on the MI's values, once its PSF is known."""

    classes: Classes
    contributions: Stage


def for_bands(run: Run, places: list[int], levels: list[tuple[Stack, list[int]]]) -> Run:
    """The run with its settings for each band cut down to those of one level."""
    count = sum(stack.count for stack, _ in levels)
    listed = (option for option in (PSF_WIDTH, NOISE) if len(run[option] or ()) == count)
    return run.using(**{option.id: [run[option][place] for place in places] for option in listed})


def prepare(run: Run, pair: Pair, keep: bool = True) -> Prepared:
    """With `keep`, small contributions are computed now."""
    method, kind = run[METHOD], run[METHOD_CLASS_TYPE]
    if method == "adaptive":
        kind = "features"
    elif kind == "auto":
        kind = "memberships" if method in USUAL_CLASSIFIER else "hard"
    classes = classify(run, pair.ci, kind, USUAL_CLASSIFIER.get(method, "isodata"))
    contributions = contribute(run, classes, pair)
    return Prepared(classes, _kept(run, contributions, pair, 0.8) if keep else contributions)


def fuse_pair(run: Run, pair: Pair, prepared: Prepared | None = None) -> tuple[Fused, Stage]:
    """The fused image, still to be computed tile by tile, and the signals behind it."""
    prepared = prepared or prepare(run, pair)
    mi = pair.mi
    signals = unmix(run, prepared.contributions, mi, run[METHOD], bool(run[UNCERTAINTY]))
    if pair.nesting.ratio >= WIDE_HALO_RATIO:
        signals = _kept(run, signals, pair, 0.2)
    fused = reconstruct(run, prepared.classes, signals, pair.output_grid)
    image, errors = (
        skipping_gaps_of(fused.image, mi),
        fused.errors and skipping_gaps_of(fused.errors, mi),
    )
    return replace(fused, image=image, errors=errors), signals


def _kept(run: Run, stage: Stage, pair: Pair, share: float) -> Stage:
    if len(stage.parts) > 1:
        return stage
    return replace(stage, parts=[run.kept_if_small(stage.parts[0], pair.nesting.ratio, share)])
