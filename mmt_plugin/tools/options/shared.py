"""Options that many jobs share: inputs, their cleaning, and the use of the machine."""

from __future__ import annotations

from pathlib import Path

from ...i18n import tr
from ...inputs import Extent, Layer, Shapes
from ...runtime.job import Result
from ...runtime.option import Kind, Option

CI: Option[list[Layer]] = Option(
    "CI",
    Kind.RASTERS,
    tr("High-resolution image, which supplies the detail"),
    tr("The fine image, or CI: one multiband layer, or several band files."),
    required=True,
    advanced=False,
)
MI: Option[list[Layer]] = Option(
    "MI",
    Kind.RASTERS,
    tr("Low-resolution image to sharpen"),
    tr("The coarse image, or MI: one multiband layer, or several band files."),
    required=True,
    advanced=False,
)
INPUT: Option[list[Layer]] = CI.but(
    id="INPUT", label=tr("Image"), help=tr("One multiband layer, or several band files.")
)
MI_RESOLUTION: Option[float | None] = Option(
    "MI_RESOLUTION",
    Kind.NUMBER,
    tr("True pixel size of a resampled coarse image, in metres"),
    tr(
        "For an image delivered on a finer grid than it was measured on: 120 for Landsat 4-5 "
        "thermal, 60 for Landsat 7, 100 for Landsat 8-9. If empty, it is taken from the product's "
        "metadata or from repeated pixels."
    ),
    limits=(0, 1e6),
    advanced=False,
)
CI_BANDS: Option[list[int] | None] = Option(
    "CI_BANDS",
    Kind.BANDS,
    tr("Bands of the fine image"),
    tr("Band numbers such as 1-5,7, counted across all its layers. If empty, all."),
)
MI_BANDS: Option[list[int] | None] = CI_BANDS.but(
    id="MI_BANDS", label=tr("Bands of the coarse image")
)
BANDS: Option[list[int] | None] = CI_BANDS.but(id="BANDS", label=tr("Bands"))
MASK: Option[Layer | Shapes | None] = Option(
    "MASK",
    Kind.MASK,
    tr("Cloud mask"),
    tr(
        "Places to leave out of both images: polygons, a quality layer, or a raster that is not 0 "
        "there."
    ),
)
NODATA: Option[float | None] = Option(
    "NODATA",
    Kind.NUMBER,
    tr("Extra no-data value"),
    tr("A stored value that means no data in the inputs, besides any that they declare."),
)
DETECT_FILL: Option[bool] = Option(
    "DETECT_FILL",
    Kind.FLAG,
    tr("Detect an undeclared fill value"),
    tr(
        "Treat a collar of 0, -9999 or the like as no data, and impossible values anywhere in the "
        "coarse image. The log says so."
    ),
    default=True,
)
MASK_CLOUDS: Option[bool] = Option(
    "MASK_CLOUDS",
    Kind.FLAG,
    tr("Mask clouds and their shadows"),
    tr(
        "By each scene's own quality layer, such as QA_PIXEL, Fmask or SCL, if it is among the "
        "inputs."
    ),
    default=True,
)
CLOUD_BUFFER: Option[float] = Option(
    "CLOUD_BUFFER",
    Kind.NUMBER,
    tr("Buffer round clouds, in metres"),
    tr(
        "Widens what the scenes' own flags mark as cloud or shadow, by whole pixels. Thin edges "
        "of cloud are often missed, and look cold."
    ),
    default=0,
    limits=(0, 3000),
)
NIGHT: Option[bool] = Option(
    "NIGHT",
    Kind.FLAG,
    tr("MODIS or VIIRS temperature at night"),
    tr("Takes the night's temperature in place of the day's."),
    default=False,
)
FETCH_ASSETS: Option[bool] = Option(
    "FETCH_ASSETS",
    Kind.FLAG,
    tr("Read a local STAC item's remote files"),
    tr("For those that are not beside it. The log names their host."),
    default=False,
)
FILL_GAPS: Option[bool] = Option(
    "FILL_GAPS",
    Kind.FLAG,
    tr("Fill the gaps under cloud"),
    tr(
        "Predicts what either image does not show. The standard error grows there, and a layer "
        "says where each pixel came from."
    ),
    default=False,
)
EXTENT: Option[Extent | None] = Option(
    "EXTENT", Kind.EXTENT, tr("Extent"), tr("Work on this part only. If empty, on all.")
)
CLIP: Option[Layer | Shapes | None] = Option(
    "CLIP",
    Kind.POLYGONS,
    tr("Polygons to clip to"),
    tr("The result covers only these. Some ground round them is still used to fit it."),
    advanced=False,
)
GRID: Option[Layer | None] = Option(
    "GRID",
    Kind.RASTER,
    tr("Grid of the result"),
    tr("A layer whose CRS, pixels and extent to use. If empty, those of the main fine layers."),
)
DEM: Option[Layer | None] = Option(
    "DEM",
    Kind.RASTER,
    tr("Elevation (DEM)"),
    tr("Heights in metres, in any CRS. In hills, height and sunlight then help to sharpen."),
)
SUN: Option[list[float] | None] = Option(
    "SUN",
    Kind.NUMBERS,
    tr("Sun for the DEM"),
    tr(
        "Elevation, then azimuth, in degrees, such as 26.2,159.5. If empty, from the coarse "
        "image's product or time."
    ),
    limits=(-360, 360),
    most=2,
)
SEED: Option[int] = Option(
    "SEED",
    Kind.INTEGER,
    tr("Random seed"),
    tr("The same seed always gives the same result."),
    default=0,
    limits=(0, 2**31 - 1),
)
POINTS: Option[Layer | Shapes | None] = Option(
    "POINTS",
    Kind.POINTS,
    tr("Your measurements on the ground"),
    tr(
        "Points, or a CSV with lon and lat (or x and y in the fine image's CRS). They are not "
        "used to sharpen: the log and the report give the bias and RMSE at them, before and "
        "after. For a series, each needs a date."
    ),
)
POINTS_FIELD: Option[str | None] = Option(
    "POINTS_FIELD",
    Kind.FIELD,
    tr("Field of the measurements"),
    tr(
        "If empty, the only one with numbers. It is compared with the band of its name, or else "
        "the first."
    ),
)
OUTPUT: Option[Path] = Option(
    "OUTPUT",
    Kind.RASTER_OUT,
    tr("Sharpened image"),
    tr("The coarse image's bands and units on the fine image's grid."),
    required=True,
    advanced=False,
)

TERRAIN = (DEM, SUN)
FILL = (NODATA, DETECT_FILL, MASK_CLOUDS, CLOUD_BUFFER)
CLEANING = (CI_BANDS, MI_BANDS, MASK, *FILL, EXTENT, GRID)


def extra_output(
    id: str, kind: Kind, label: str, help: str, extension: str = ""
) -> Option[Path | None]:
    return Option(id, kind, label, help, advanced=False, extension=extension)


REPORT: Option[Path | None] = extra_output(
    "REPORT",
    Kind.FILE_OUT,
    tr("Report"),
    tr("One HTML file with a verdict, pictures, the settings and what to cite."),
    "html",
)

PAIR = (CI, MI, MI_RESOLUTION)

VERDICT = Result("VERDICT", tr("Verdict"), is_text=True)
HELPS = Result("HELPS", tr("1 if sharpening helps, else 0"))
