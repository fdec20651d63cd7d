"""All four stages with no files between them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ..raster.image import Image, interleaved
from ..raster.stack import Stack
from ..raster.writer import Product
from .catalogue.common import CI, CI_BANDS, MI, MI_BANDS
from .catalogue.fusion import DROP_COVERED, HYBRID
from .catalogue.method import METHOD, METHOD_CLASS_TYPE, NOISE, PSF_WIDTH, UNCERTAINTY
from .class_map import Classes
from .classify import classify
from .contributions import contribute
from .hybrid import hybrid
from .reading import Pair, paired, read_image, read_stack
from .reconstruct import Fused, describe, reconstruct
from .run import Run
from .sensor import psf_results
from .stage import Stage
from .unmix import unmix

USUAL_CLASSIFIER = {"soft": "som", "weighted": "fuzzy"}
# From this ratio on, a tile's halo on the MI's grid is a large part of the tile.
WIDE_HALO_RATIO = 6


@dataclass(frozen=True)
class Prepared:
    """The stages that do not depend on the MI's values, once its PSF is known."""

    classes: Classes
    contributions: Stage


def execute(run: Run) -> Mapping[str, object]:
    ci = read_image(run, CI, CI_BANDS)
    fused, signals = fuse_stack(run, ci, read_stack(run, run[MI], run[MI_BANDS]))
    if run[HYBRID]:
        fused = replace(
            fused,
            image=fused.image.remembered(),
            pixel_bytes=fused.pixel_bytes + 16 * (ci.count + fused.image.count),
        )
    products = fused.products(run, describe(signals))
    if run[HYBRID]:
        products[run[HYBRID]] = Product(hybrid(ci, fused.image, run[DROP_COVERED], run.feedback))
    run.write(products, fused.pixel_bytes)
    return psf_results(signals.record["groups"][0])


def fuse_stack(run: Run, ci: Image, mi: Stack) -> tuple[Fused, Stage]:
    """Layers of each pixel size are fused on their own, so that each is used as measured."""
    levels = mi.by_resolution()
    results = []
    for stack, places in levels:
        with run.portion(0.4 / len(levels)):
            results.append(fuse_pair(for_bands(run, places, levels), paired(run, ci, stack)))
    fused = [result for result, _ in results]
    order = [places for _, places in levels]
    errors = [part.errors for part in fused if part.errors]
    merged = Fused(
        interleaved([part.image for part in fused], order),
        interleaved(errors, order) if errors else None,
        sum(part.pixel_bytes for part in fused),
    )
    return merged, results[0][1]


def for_bands(run: Run, places: list[int], levels: list[tuple[Stack, list[int]]]) -> Run:
    """The run with its settings for each band cut down to those of one level."""
    count = sum(stack.count for stack, _ in levels)
    listed = (option for option in (PSF_WIDTH, NOISE) if len(run[option] or ()) == count)
    return run.using(**{option.id: [run[option][place] for place in places] for option in listed})


def prepare(run: Run, pair: Pair) -> Prepared:
    method, kind = run[METHOD], run[METHOD_CLASS_TYPE]
    if method == "adaptive":
        kind = "features"
    elif kind == "auto":
        kind = "memberships" if method in USUAL_CLASSIFIER else "hard"
    classes = classify(run, pair.ci, kind, USUAL_CLASSIFIER.get(method, "isodata"))
    return Prepared(classes, _kept(run, contribute(run, classes, pair), pair, 0.8))


def fuse_pair(run: Run, pair: Pair, prepared: Prepared | None = None) -> tuple[Fused, Stage]:
    """The fused image, still to be computed tile by tile, and the signals behind it."""
    prepared = prepared or prepare(run, pair)
    signals = unmix(run, prepared.contributions, pair.mi, run[METHOD], bool(run[UNCERTAINTY]))
    if pair.nesting.ratio >= WIDE_HALO_RATIO:
        signals = _kept(run, signals, pair, 0.2)
    return reconstruct(run, prepared.classes, signals, pair.output_grid), signals


def _kept(run: Run, stage: Stage, pair: Pair, share: float) -> Stage:
    if len(stage.parts) > 1:
        return stage
    return replace(stage, parts=[run.kept_if_small(stage.parts[0], pair.nesting.ratio, share)])
