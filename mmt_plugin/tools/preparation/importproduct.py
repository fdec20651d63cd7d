"""A product as ready CI and MI layers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...core.window import Window
from ...files.geometry.overlap import cropped
from ...files.raster.source import SWATH_KEY
from ...files.raster.stack import Stack
from ...files.raster.writer import Product
from ...i18n import tr
from ...image.band import Band
from ...image.image import Image, stacked
from ...runtime.run import Run
from ...scenes.bands import in_group
from ...scenes.reading.opening import warn_if_unmasked
from ...scenes.reading.parts import joined
from ...scenes.scene import RESOLUTION_KEY, Scene
from ..inputs.masking import report_own_flags
from ..inputs.reading import flagged, read_sources
from ..inputs.scenes import as_layer, one_product, opened, products_in
from ..options.shared import EXTENT, MASK_CLOUDS
from .options import IMPORT_OUTPUTS, PRODUCT


def execute(run: Run) -> Mapping[str, object]:
    skipped: dict[str, None] = {}
    given = as_layer(run[PRODUCT])
    parts, layers = one_product(run, products_in(run, given), given), {}
    product = parts[0]
    for role, option in IMPORT_OUTPUTS.items():
        if path := run[option]:
            files = [part.only(assets) for part in parts if (assets := in_group(part, role))]
            if not files and role == "ci" and run[IMPORT_OUTPUTS["mi"]] and not product.missing:
                # The dialog asks for both unless it is told otherwise.
                run.feedback.warn(
                    tr("This product has no fine bands, so OUTPUT_CI is not written.")
                )
                skipped[option.id] = None
                continue
            if not files:
                raise option.error(
                    tr(
                        "“{file}” has no such bands, or their files are not beside it; leave this "
                        "output empty"
                    ).format(file=given.label)
                )
            layers[path] = _imported(run, files)
    for done, (path, layer) in enumerate(layers.items()):
        run.write({path: layer}, share=1 / (len(layers) - done))
    return skipped


def _imported(run: Run, parts: Sequence[Scene]) -> Product:
    """A swath stays whole, with its longitudes and latitudes as two more bands."""
    layer = opened(run, parts)
    scene, sources = layer.scenes[0], read_sources(run, flagged(run, layer.scenes, [layer]))
    if run[MASK_CLOUDS]:
        warn_if_unmasked(sources, run.feedback)
    stack, first = Stack(joined(sources)), scene.data[0]
    report_own_flags(run, stack)
    metadata = {**scene.metadata, RESOLUTION_KEY: f"{(stack.stored[0].row or first).metres:g}"}
    if not first.coordinates:
        image = stack.image(onto=stack.sources[0].image())
        return Product(cropped(image, extent) if (extent := run[EXTENT]) else image, metadata)
    if len(parts) > 1:
        raise PRODUCT.error(tr("it holds several swaths; give one file of the one that you want"))
    image = stacked([replace(source, geolocation=None).as_stored() for source in stack.sources])
    places = [Band("longitude", "degrees_east"), Band("latitude", "degrees_north")]
    image = stacked([image, Image.of(first.coordinates(), image.grid, places)])
    return Product(
        _upside_down(image) if scene.upside_down else image, {**metadata, SWATH_KEY: "1"}
    )


def _upside_down(image: Image) -> Image:
    """Restores the file's order of rows."""
    height = image.grid.height
    return image.derived(
        lambda w: image.read(Window(height - w.bottom, height - w.top, *w[2:]))[:, ::-1]
    )
