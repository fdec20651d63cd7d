"""Open a run's inputs. Every job reads through here, so all take rasters in the same forms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ...core.window import Window
from ...files.crs import in_terms_of, pixel_size
from ...files.geometry.main_layer import coarseness
from ...files.geometry.mosaic import padded_to
from ...files.geometry.overlap import cropped, in_same_terms
from ...files.geometry.rpc import SensorGrid
from ...files.raster.source import Source, open_source
from ...files.raster.stack import Stack, stack_of
from ...i18n import tr
from ...image.band import listed
from ...image.grid import Grid
from ...image.image import Image, stacked
from ...image.replication import replicated_pixels
from ...image.scope import tile_scope
from ...inputs import Layer
from ...pipeline.cleaning.blurry import without_blurry_bands
from ...pipeline.cleaning.true_pixels import FEWEST_LEVELS_IF_COARSE
from ...pipeline.pair import SMALLEST_RATIO, Pair
from ...runtime.option import Option
from ...runtime.run import Run
from ...scenes.group import with_flags
from ...scenes.pairing import Alignment, align
from ...scenes.reading.align import OnMap, align_swath
from ...scenes.reading.opening import sources_of, warn_if_unmasked
from ...scenes.reading.parts import joined
from ...scenes.reading.recorded import holds_digital_numbers
from ...scenes.scene import Scene
from ...scenes.sizes import recorded_resolution
from ...scenes.sources.layers import scenes_of
from ...sensors.encoding import misreading, usual_range
from ..options.method import MODEL, TRAINING
from ..options.settings import class_bands
from ..options.shared import (
    CI,
    CI_BANDS,
    CLIP,
    CLOUD_BUFFER,
    DEM,
    DETECT_FILL,
    EXTENT,
    GRID,
    MASK,
    MASK_CLOUDS,
    MI,
    MI_BANDS,
    MI_RESOLUTION,
    NODATA,
    POINTS,
)
from ..options.sharpening import FIT
from .masking import read_mask, report_own_flags, without_masked
from .terrain import terrain_bands


def read_scenes(run: Run, layers: Sequence[Layer]) -> list[Scene]:
    with tile_scope():
        return [scene for layer in layers for scene in scenes_of(layer, run.feedback)]


def flagged(run: Run, scenes: Sequence[Scene], layers: Sequence[Layer]) -> list[Scene]:
    """Under their own flags, also if those were listed with the pair's other image."""
    if not run[MASK_CLOUDS]:
        return list(scenes)
    sides = [run.values.get(option.id) or [] for option in (CI, MI)]
    other = sides[1] if layers is sides[0] else sides[0] if layers is sides[1] else []
    return with_flags(scenes, read_scenes(run.quietly(), other))


def read_sources(run: Run, scenes: Sequence[Scene], under: Grid | None = None) -> list[Source]:
    """They are sampled within the extent, or `under` the fine image."""
    with tile_scope():
        return sources_of(scenes, run.feedback, under or run[EXTENT], run[CLOUD_BUFFER])


def read_stack(
    run: Run,
    layers: Sequence[Layer],
    bands: Sequence[int] | None = None,
    fine: bool = False,
    under: Grid | None = None,
) -> Stack:
    """All the layers as one image."""
    sources = read_sources(run, flagged(run, read_scenes(run, layers), layers), under)
    if all(isinstance(source.grid, SensorGrid) for source in sources):
        kept = is_bundle(run) if fine else isinstance(under, SensorGrid)
        sources = [replace(source, needs_rectifying=not kept) for source in sources]
        if not kept:
            run.feedback.info(
                tr("An image that is placed by RPCs is put on the map at its scene's mean height.")
            )
    stack = stacked_sources(run, sources, bands, fine)
    report_own_flags(run, stack)
    return stack


def is_bundle(run: Run) -> bool:
    """For a fine image with RPCs: whether the coarse one has them too, and nothing needs a map."""
    on_a_map = (DEM, EXTENT, GRID, MASK, TRAINING, POINTS, CLIP)
    if run.job.needs_map or any(run[option] for option in on_a_map):
        return False
    coarse = read_sources(run.quietly(), read_scenes(run.quietly(), run.values.get(MI.id) or ()))
    if kept := all(isinstance(source.grid, SensorGrid) for source in coarse):
        run.feedback.info(
            tr(
                "The images are placed by RPCs. The result has the fine image's rows, columns and "
                "RPCs."
            )
        )
    return kept


def stacked_sources(
    run: Run, sources: Sequence[Source], bands: Sequence[int] | None, fine: bool = False
) -> Stack:
    """The `fine` image may hold class codes. Quality bands are kept only if they are asked for."""
    if run[MASK_CLOUDS]:
        warn_if_unmasked(sources, run.feedback)
    stack = stack_of(joined(sources), run.feedback, bands)
    stored = stack.stored
    stated = class_bands(run, stack.count) if fine else [False] * stack.count
    asked = stated or [False] * stack.count
    kept = [place for place, band in enumerate(stored) if asked[place] or not band.ancillary]
    if bands or not kept:
        kept = list(range(stack.count))
    if unused := [b.band.name for i, b in enumerate(stored) if i not in kept and not b.applied]:
        run.feedback.warn(
            tr(
                "These bands of “{layer}” hold quality flags or angles, and are left out: {names}. "
                "To keep them, list all the bands that you want."
            ).format(layer=stack.label, names=listed(unused))
        )
    stack = stack.only(kept).without_fill(run[NODATA], run[DETECT_FILL], run.feedback)
    _report_misread(run, stack)
    return stack.with_classes(stated and [stated[place] for place in kept], run.feedback)


def _report_misread(run: Run, stack: Stack) -> None:
    """The first band that states its unit speaks for its layer."""
    for source in (own for own in stack.sources if not own.stored[0].calibrated):
        place = next((i for i, b in enumerate(source.stored) if usual_range(b.band.unit)), None)
        if place is not None:
            band = source.stored[place]
            values = band.encoding.values(source.only([place]).sample()[0])
            if problem := misreading(values, band.band.unit, source.layer.label):
                run.feedback.warn(problem)


def read_image(run: Run, layers: Option[list[Layer]], bands: Option[list[int] | None]) -> Image:
    """A picker's layers, within the extent and outside the mask."""
    image = cleaned(run, on_main_grid(run, read_stack(run, run[layers], run[bands], layers is CI)))
    if layers is not CI:
        return image
    run.try_outputs_on(image.grid)
    terrain = terrain_bands(run, image)
    return stacked([image, terrain]) if terrain else image


def on_main_grid(run: Run, stack: Stack) -> Image:
    onto = None
    if layer := run[GRID]:
        source = open_source(layer, run.feedback)
        onto = source.image()
    image = stack.image(onto=onto)
    moved = [
        s.layer.label
        for s in stack.sources
        if not image.grid.window_of(in_terms_of(image.grid, s.image().grid))
    ]
    if moved:
        run.feedback.info(
            tr(
                "Resampled to the main grid, of {size:.4g} m: {names}. GRID chooses another."
            ).format(size=pixel_size(image.grid), names=listed(moved))
        )
    return image


def true_size(run: Run, source: Source) -> float:
    """A layer's pixel size as it was measured, as far as that can be known."""
    image = source.image()
    if source.stored[0].calibrated:
        return max(recorded_resolution(source), coarseness(image))
    recorded = 0 if run[MI_RESOLUTION] else recorded_resolution(source)
    copies = (
        None
        if recorded or run[MI_RESOLUTION]
        else replicated_pixels(source.sampled(), FEWEST_LEVELS_IF_COARSE)
    )
    return recorded or coarseness(image) * (copies.ratio if copies else 1)


def read_levels(run: Run, ci: Image) -> tuple[Stack, list[tuple[Stack, list[int]]]]:
    """The MI's layers that are coarser than the CI; and those of each true size, finest first."""
    mi = read_stack(run, run[MI], run[MI_BANDS], under=ci.grid)
    if any(map(holds_digital_numbers, mi.sources)):
        run.feedback.info(
            tr(
                "“{layer}” holds digital numbers, and so will the result. For kelvin or "
                "reflectance, run mmt:sharpenproduct, or mmt:importproduct first."
            ).format(layer=mi.label)
        )
    levels = mi.by_resolution(partial(true_size, run))
    least = SMALLEST_RATIO * coarseness(ci)
    sharp = [
        level
        for level in levels[:-1]
        if not run[MI_RESOLUTION] and true_size(run, level[0].sources[0]) < least
    ]
    if not sharp or run[MI_BANDS]:
        return mi, levels
    run.feedback.warn(
        tr("These coarse layers are as sharp as the fine image, and are left out: {names}.").format(
            names=listed([source.layer.label for stack, _ in sharp for source in stack.sources])
        )
    )
    mi = mi.only(sorted(place for _, places in levels[len(sharp) :] for place in places))
    return mi, mi.by_resolution(partial(true_size, run))


def sharp_pair(run: Run, ci: Image, mi: Stack) -> Pair:
    """For fusion: without the fine bands that are as blurry as the MI."""
    pair = paired(run, ci, mi)
    return pair if run[MODEL] or run[FIT] else without_blurry_bands(run, pair)


def cleaned(run: Run, image: Image) -> Image:
    return without_masked(run, cropped(image, extent) if (extent := run[EXTENT]) else image)


def read_pair(run: Run) -> Pair:
    ci = read_image(run, CI, CI_BANDS)
    return sharp_pair(run, ci, read_levels(run, ci)[0])


def paired(
    run: Run, ci: Image, mi: Stack, window: Window | None = None, mask: Image | None = None
) -> Pair:
    """The CI is cut to `window`, or else to what the MI covers. `mask` replaces the run's."""
    return aligned(run, ci, mi).pair(ci, mask or read_mask(run, ci), window)


def aligned(
    run: Run, fine: Image, mi: Stack, dates: Sequence[Grid] = (), as_named: bool = False
) -> Alignment:
    """In a series the MI is padded to the grids of all its `dates`, and a swath is put north up.

    With `as_named`, an MI in another CRS is on a slant even if it is parallel.
    """
    if len(mi.by_resolution(partial(true_size, run))) > 1:
        run.feedback.warn(
            tr(
                "The layers of “{layer}” differ in pixel size. All are averaged to the coarsest."
            ).format(layer=mi.label)
        )
    resolution = run[MI_RESOLUTION] or max(map(recorded_resolution, mi.sources))
    parallel, swath = run.job.needs_parallel_grids, mi.swath()
    if swath and not (dates or parallel or resolution):
        return align_swath(fine, *swath, run, run[DETECT_FILL])
    image = padded_to(mi.image(coarsest=True), dates)
    if not as_named:
        image = replace(image, grid=in_same_terms(fine.grid, image.grid))
    return align(run, fine, image, OnMap(parallel), resolution or None, run[DETECT_FILL])
