"""A Landsat or Sentinel-2 product as ready CI and MI layers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...files.crs import in_terms_of, pixel_size
from ...files.geometry.overlap import cropped
from ...files.geometry.warp import regridded
from ...files.raster.source import open_source
from ...files.raster.writer import Product
from ...files.vector import burned
from ...i18n import tr
from ...image.band import PSF_KEY
from ...image.grid import Grid
from ...image.image import Image, stacked
from ...image.regrid import degraded, replicated
from ...inputs import Layer, Polygons
from ...products.product import DATE_KEY, RESOLUTION_KEY, BandFile, CloudFile
from ...products.recognise import read_product
from ...runtime.run import Run
from ..common.options import EXTENT
from .options import IMPORT_OUTPUTS, MASK_CLOUDS, PRODUCT


def execute(run: Run) -> None:
    product = read_product(run[PRODUCT])
    run.outputs.protect(file.path for file in product.bands)
    run.feedback.info(f"{product.description}, {product.date}.")
    if product.missing:
        run.feedback.warn(
            tr("The files of these bands are missing, so they are left out: {names}.").format(
                names=", ".join(product.missing)
            )
        )
    clouds = product.clouds if run[MASK_CLOUDS] else None
    if run[MASK_CLOUDS] and not clouds:
        run.feedback.warn(tr("The product has no cloud mask, so clouds stay in."))

    products = {}
    for role, option in IMPORT_OUTPUTS.items():
        files = [file for file in product.bands if file.role == role]
        if run[option] and not files:
            raise option.error(
                tr(
                    "“{file}” has no such bands, or their files are not beside it; leave this "
                    "output empty"
                ).format(file=run[PRODUCT].name)
            )
        if path := run[option]:
            metadata = {DATE_KEY: product.date, RESOLUTION_KEY: f"{files[0].resolution:g}"}
            products[path] = Product(_calibrated(run, files, clouds), metadata)
    for done, (path, layer) in enumerate(products.items()):
        run.write({path: layer}, share=1 / (len(products) - done))


def _open(run: Run, path: str) -> Image:
    source = open_source(Layer(path), run.feedback)
    run.outputs.protect(source.files)
    return source.unscaled().image()


def _calibrated(run: Run, files: Sequence[BandFile], clouds: CloudFile | Polygons | None) -> Image:
    def calibrated(file: BandFile) -> Image:
        band = replace(file.band, metadata={**file.band.metadata, PSF_KEY: f"{file.psf_width:g}"})
        stored = _open(run, file.path).select([0])
        return stored.mapped(
            lambda values: file.calibrate(values.astype(float)).astype(np.float32), [band]
        )

    bands = [calibrated(file) for file in files]
    image = stacked([regridded(band, bands[0].grid) for band in bands])
    if clouds:
        mask = _cloud_mask(run, clouds, image.grid)
        image = image.masked(lambda window: mask.read(window) > 0)
    return cropped(image, extent) if (extent := run[EXTENT]) else image


def _cloud_mask(run: Run, clouds: CloudFile | Polygons, grid: Grid) -> Image:
    """Above 0 on every pixel that holds any cloud."""
    if isinstance(clouds, Polygons):
        return burned(clouds, grid)
    flags = _open(run, clouds.path)
    flags = replace(flags, grid=in_terms_of(grid, flags.grid))
    mask = flags.mapped(
        lambda values: clouds.cloudy(values)[None].astype(np.float32), flags.bands[:1]
    )
    return (
        degraded(mask, grid) if pixel_size(grid) > pixel_size(mask.grid) else replicated(mask, grid)
    )
