"""Open a run's inputs. Every job reads through here, so all take rasters in the same forms."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.gaps import with_whole_pixels
from ...core.window import Window
from ...files.raster.align import Alignment, align
from ...files.raster.overlap import cropped
from ...files.raster.source import Source, open_source
from ...files.raster.stack import Stack, sharing_ground, stack_of
from ...files.raster.warp import picked
from ...files.vector import burned, read_polygons
from ...i18n import tr
from ...image.band import Band, listed
from ...image.image import Image
from ...inputs import Layer, Polygons
from ...pipeline.pair import Pair, without_clouded
from ...pipeline.samples import survey, usable_bands
from ...products.recognise import recorded_resolution
from ...runtime.option import Option
from ...runtime.run import Run
from .options import CI, CI_BANDS, DETECT_FILL, EXTENT, MASK, MI, MI_BANDS, MI_RESOLUTION, NODATA
from .settings import class_bands

QUALITY_BAND = re.compile(r"quality|(^|[\W_])b?qa(\d|[\W_]|$)|(^|[\W_])scl([\W_]|$)", re.I)


def read_stack(run: Run, layers: Sequence[Layer], bands: Sequence[int] | None = None) -> Stack:
    return stacked_sources(run, [open_source(layer, run.feedback) for layer in layers], bands)


def stacked_sources(run: Run, sources: Sequence[Source], bands: Sequence[int] | None) -> Stack:
    run.outputs.protect(file for source in sources for file in source.files)
    stack = stack_of(sources, run.feedback, bands, run[NODATA], run[DETECT_FILL])
    flagged = [
        b.band.name for s in stack.sources for b in s.stored if QUALITY_BAND.search(b.band.name)
    ]
    if flagged:
        run.feedback.warn(
            tr(
                "“{layer}” seems to hold quality flags ({names}), which are treated as "
                "measurements. Select the spectral bands to leave them out."
            ).format(layer=stack.label, names=listed(flagged))
        )
    return stack


def read_image(run: Run, layers: Option[list[Layer]], bands: Option[list[int] | None]) -> Image:
    """A picker's layers, within the extent and outside the mask."""
    stack = read_stack(run, run[layers], run[bands])
    return cleaned(run, (with_classes(run, stack) if layers is CI else stack).image())


def with_classes(run: Run, ci: Stack) -> Stack:
    return ci.with_classes(class_bands(run, ci.count), run.feedback)


def cleaned(run: Run, image: Image) -> Image:
    return without_masked(run, cropped(image, extent) if (extent := run[EXTENT]) else image)


def read_pair(run: Run) -> Pair:
    return paired(run, read_image(run, CI, CI_BANDS), read_stack(run, run[MI], run[MI_BANDS]))


def paired(run: Run, ci: Image, mi: Stack, window: Window | None = None) -> Pair:
    """The CI is cut to `window`, or else to what the MI covers."""
    alignment, mask = aligned(run, ci, mi), read_mask(run, ci)
    return Pair(
        alignment.restrict(ci.framed(window or alignment.window)),
        without_clouded(alignment.mi, mask),
        ci.grid,
        alignment.interpolated,
        mask,
    )


def aligned(run: Run, fine: Image, mi: Stack) -> Alignment:
    if len(mi.by_resolution()) > 1:
        run.feedback.warn(
            tr(
                "The layers of “{layer}” differ in pixel size. All are averaged to the coarsest."
            ).format(layer=mi.label)
        )
    resolution = run[MI_RESOLUTION] or max(map(recorded_resolution, mi.sources))
    return align(fine, mi.image(coarsest=True), resolution or None, run, run[DETECT_FILL])


def read_shapes(run: Run, given: Layer | Polygons) -> Polygons | None:
    polygons = given if isinstance(given, Polygons) else read_polygons(given.source, given.label)
    if polygons and polygons.file:
        run.outputs.protect([polygons.file])
    return polygons


def read_mask(run: Run, image: Image) -> Image | None:
    """1 where the mask hides the image, and 0 elsewhere."""
    given = run[MASK]
    if not given:
        return None
    shapes = read_shapes(run, given) or given
    if isinstance(shapes, Polygons):
        mask = burned(shapes, image.grid)
    else:
        source = open_source(shapes, run.feedback)
        run.outputs.protect(source.files)
        mask = sharing_ground(image, source.only([0]).image())
        mask = picked(mask, image.grid)
    return mask.mapped(
        lambda values: (np.nan_to_num(values) != 0).astype(np.float32), [Band("mask")]
    )


def without_masked(run: Run, image: Image) -> Image:
    mask = read_mask(run, image)
    return image.masked(lambda window: mask.read(window) > 0) if mask else image


def complete_pair(run: Run, pair: Pair) -> Pair:
    """Without the CI's empty bands, and with no data wherever one of the others has none."""
    ci = pair.ci.select(usable_bands(run, pair.ci, survey(run, pair.ci)))
    return replace(pair, ci=ci.mapped(with_whole_pixels))
