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
from ...scenes.scene import RESOLUTION_KEY, Download, Member
from ...scenes.sources.downloads import name_of
from ..inputs.downloads import open_download, opened
from ..inputs.masking import report_own_flags
from ..inputs.reading import flagged
from ..options.shared import EXTENT
from .options import IMPORT_OUTPUTS, PRODUCT


def execute(run: Run) -> Mapping[str, object]:
    skipped: dict[str, None] = {}
    product, layers = open_download(run, run[PRODUCT]), {}
    for role, option in IMPORT_OUTPUTS.items():
        if path := run[option]:
            files = product.having(role)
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
                    ).format(file=name_of(run[PRODUCT]))
                )
            layers[path] = _imported(run, product, files)
    for done, (path, layer) in enumerate(layers.items()):
        run.write({path: layer}, share=1 / (len(layers) - done))
    return skipped


def _imported(run: Run, download: Download, members: Sequence[Member]) -> Product:
    """A swath stays whole, with its longitudes and latitudes as two more bands."""
    stack = Stack(tuple(flagged(run, opened(run, download, members))))
    report_own_flags(run, stack)
    metres = (stack.stored[0].row or members[0].row).metres
    metadata = {**download.metadata, RESOLUTION_KEY: f"{metres:g}"}
    if not download.coordinates:
        image = stack.image(onto=stack.sources[0].image())
        return Product(cropped(image, extent) if (extent := run[EXTENT]) else image, metadata)
    image = stacked([replace(source, geolocation=None).as_stored() for source in stack.sources])
    places = [Band("longitude", "degrees_east"), Band("latitude", "degrees_north")]
    image = stacked([image, Image.of(download.coordinates(), image.grid, places)])
    return Product(
        _upside_down(image) if download.upside_down else image, {**metadata, SWATH_KEY: "1"}
    )


def _upside_down(image: Image) -> Image:
    """Restores the file's order of rows."""
    height = image.grid.height
    return image.derived(
        lambda w: image.read(Window(height - w.bottom, height - w.top, *w[2:]))[:, ::-1]
    )
