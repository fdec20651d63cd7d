"""The jobs that get a pair ready for fusion."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...i18n import tr
from ...inputs import Layer
from ...runtime.job import Job, Result
from ...runtime.machine import WRITING
from ...runtime.option import Kind, Option
from ..options.method import UNCERTAINTY
from ..options.shared import (
    CLIP,
    CLOUD_BUFFER,
    EXTENT,
    FETCH_ASSETS,
    INPUT,
    MASK_CLOUDS,
    NIGHT,
    OUTPUT,
    REPORT,
    extra_output,
)
from ..options.sharpening import CELSIUS, OUTPUT_COARSE, check_sharpening, preset

PRODUCT: Option[Path] = Option(
    "PRODUCT",
    Kind.FILE,
    tr("Product"),
    tr(
        "A download of Landsat, HLS, Sentinel-2, Sentinel-3, MODIS, VIIRS, ECOSTRESS, ASTER, "
        "EnMAP, EMIT or PRISMA: its archive, its folder, or any of its files. Or a "
        "scene table from mmt:inspect."
    ),
    required=True,
    advanced=False,
)
IMPORT_OUTPUTS: dict[str, Option[Path | None]] = {
    "ci": OUTPUT.but(
        id="OUTPUT_CI",
        label=tr("High-resolution bands"),
        help=tr("Landsat's 30 m, Sentinel-2's 10 m or ASTER's 15 m bands, or MODIS's reflectance."),
        required=False,
        positional=True,
        suggested=True,
    ),
    "mi": extra_output(
        "OUTPUT_MI",
        Kind.RASTER_OUT,
        tr("Low-resolution bands"),
        tr("Temperature in kelvin, Sentinel-2's 20 m bands, or MODIS's reflectance or indices."),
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
    "swir": extra_output(
        "OUTPUT_SWIR",
        Kind.RASTER_OUT,
        tr("30 m bands"),
        tr("ASTER's shortwave infrared, until 2008."),
    ),
    "1km": extra_output(
        "OUTPUT_1KM",
        Kind.RASTER_OUT,
        tr("1 km bands"),
        tr("The moderate bands of VIIRS's daily reflectance."),
    ),
}


def _check_import(values: Mapping[str, Any]) -> None:
    if not any(values[option.id] for option in IMPORT_OUTPUTS.values()):
        raise IMPORT_OUTPUTS["ci"].error(tr("give this output, or one of the others"))


IMPORT = Job(
    "importproduct",
    "preparation",
    tr("Import a satellite product"),
    tr(
        "Turns a download into layers that are ready to fuse: physical values with fill and cloud "
        "masked, and with the wavelengths, the true pixel size and the time recorded."
    ),
    (
        PRODUCT,
        MASK_CLOUDS.but(advanced=False),
        CLOUD_BUFFER,
        NIGHT,
        FETCH_ASSETS,
        EXTENT,
        *WRITING,
        *IMPORT_OUTPUTS.values(),
    ),
    check=_check_import,
)


FINE_PRODUCT: Option[Path | None] = PRODUCT.but(
    id="FINE_PRODUCT",
    label=tr("Second product, as the fine image"),
    help=tr(
        "For a product without fine bands: a download of Sentinel-2, Landsat, HLS or PlanetScope, "
        "or any sharp raster."
    ),
    required=False,
)
FINE_LAYERS: Option[list[Layer] | None] = Option(
    "FINE_LAYERS",
    Kind.RASTERS,
    tr("Or layers, as the fine image"),
    tr("In place of a second product: one multiband layer, or several band files."),
    advanced=False,
)
TASK: Option[str] = Option(
    "TASK",
    Kind.CHOICE,
    tr("What to sharpen"),
    tr(
        "auto is the usual job for the product. thermal is the temperature alone. reflective is "
        "the other bands, such as Landsat's at 15 m. all is both, level by level."
    ),
    default="auto",
    choices=("auto", "thermal", "reflective", "all"),
    choice_labels={
        "auto": tr("The usual job for the product (auto)"),
        "thermal": tr("The temperature (thermal)"),
        "reflective": tr("The other bands, such as Landsat's at 15 m (reflective)"),
        "all": tr("Both (all)"),
    },
    advanced=False,
)


def _check_sharpening(values: Mapping[str, Any]) -> None:
    check_sharpening(values)
    if values[FINE_PRODUCT.id] and values[FINE_LAYERS.id]:
        raise FINE_LAYERS.error(tr("give these or FINE_PRODUCT, not both"))


SHARPEN_PRODUCT = preset(
    "sharpenproduct",
    "begin",
    tr("Sharpen a downloaded product"),
    tr(
        "Goes from a download to a sharp image in physical units. Landsat gives its temperature "
        "at 30 m, Sentinel-2 all its bands at 10 m, and ASTER its bands at 15 m. MODIS, VIIRS, "
        "Sentinel-3, ECOSTRESS, EnMAP and EMIT need a second product as the fine image."
    ),
    (
        PRODUCT,
        FINE_PRODUCT,
        FINE_LAYERS,
        TASK,
        CLIP,
        CELSIUS,
        OUTPUT.but(help=tr("In physical units.")),
        OUTPUT_COARSE.but(advanced=False, suggested=True),
        UNCERTAINTY.but(
            help=tr(
                "For each pixel, in the result's units. It includes Landsat's ST_QA or "
                "ECOSTRESS's LST_err, if the download has it."
            )
        ),
        REPORT.but(suggested=True),
    ),
    {
        "CI MI CI_BANDS MI_BANDS": "PRODUCT, FINE_PRODUCT and TASK choose the bands",
        "MI_RESOLUTION": "a download states its true pixel size",
    },
    shown="CELSIUS CLOUD_BUFFER",
    check=_check_sharpening,
)


INSPECTED: Option[list[Layer]] = INPUT.but(
    label=tr("Layers, downloads or folders"),
    help=tr("Anything that another algorithm takes as an image or a product."),
)
TABLE: Option[Path] = OUTPUT.but(
    kind=Kind.FILE_OUT,
    label=tr("Scene table"),
    help=tr("A CSV with a row for each band. An empty cell means as found, and a filled one wins."),
    extension="csv",
)
INSPECT = Job(
    "inspect",
    "preparation",
    tr("See and correct what the inputs are taken to be (inspect)"),
    tr(
        "Lists what each band is taken to be, when, in what units, masked by what, and why. "
        "Correct the table, and give it to any algorithm in place of the files."
    ),
    (INSPECTED, FETCH_ASSETS, TABLE),
    (
        Result("SCENES", tr("Scenes found")),
        Result("BANDS", tr("Bands with data")),
        Result("SKIPPED", tr("Rows left out")),
    ),
    lists_inputs=True,
)
