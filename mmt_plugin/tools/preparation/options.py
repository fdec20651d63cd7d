"""The jobs that get a pair ready for fusion."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from ...i18n import tr
from ...runtime.job import Job
from ...runtime.machine import MACHINE
from ...runtime.option import Kind, Option
from ..common.options import EXTENT, OUTPUT, extra_output

if TYPE_CHECKING:
    from ...runtime.run import Run


PRODUCT: Option[Path] = Option(
    "PRODUCT",
    Kind.FILE,
    tr("Product"),
    tr(
        "A Landsat …_MTL.txt, a Sentinel-2 MTD_MSIL1C.xml or MTD_MSIL2A.xml, or the ZIP, TAR or "
        "folder that holds it."
    ),
    required=True,
    advanced=False,
)
MASK_CLOUDS: Option[bool] = Option(
    "MASK_CLOUDS",
    Kind.FLAG,
    tr("Mask clouds and their shadows"),
    tr("By the product's own quality band."),
    default=True,
    advanced=False,
)
IMPORT_OUTPUTS: dict[str, Option[Path | None]] = {
    "ci": OUTPUT.but(
        id="OUTPUT_CI",
        label=tr("Fine image (CI)"),
        help=tr("Reflectance: Landsat's 30 m bands, or Sentinel-2's 10 m bands."),
    ),
    "mi": extra_output(
        "OUTPUT_MI",
        Kind.RASTER_OUT,
        tr("Coarse image (MI)"),
        tr("Landsat's thermal bands in kelvin, or Sentinel-2's 20 m bands as reflectance."),
    ).but(suggested=True),
    "pan": extra_output(
        "OUTPUT_PAN",
        Kind.RASTER_OUT,
        tr("Panchromatic band"),
        tr("Landsat 7-9 Level 1, at 15 m. Fuse it as the CI with the 30 m bands as the MI."),
    ),
    "60m": extra_output(
        "OUTPUT_60M", Kind.RASTER_OUT, tr("60 m bands"), tr("Sentinel-2's atmospheric bands.")
    ),
}


def _importproduct(run: Run) -> None:
    from .importproduct import execute

    execute(run)


IMPORT = Job(
    "importproduct",
    "preparation",
    tr("Import a Landsat or Sentinel-2 product"),
    tr(
        "Turns a Landsat 4-9 or Sentinel-2 product into layers that are ready to fuse: "
        "reflectance and kelvin, with fill and cloud masked, and with wavelengths and the true "
        "pixel size recorded."
    ),
    _importproduct,
    (PRODUCT, MASK_CLOUDS, EXTENT, *MACHINE, *IMPORT_OUTPUTS.values()),
)
