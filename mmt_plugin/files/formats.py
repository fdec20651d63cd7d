"""The raster formats that can be written: those that keep real values, bands and the CRS."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

from ..errors import OutputError
from ..i18n import tr

FORMATS: dict[str, tuple[str, list[str]]] = {
    "tif": ("GTiff", []),
    "tiff": ("GTiff", []),
    "img": ("HFA", []),
    "dat": ("ENVI", []),
    "bsq": ("ENVI", ["INTERLEAVE=BSQ"]),
    "bil": ("ENVI", ["INTERLEAVE=BIL"]),
    "bip": ("ENVI", ["INTERLEAVE=BIP"]),
    "envi": ("ENVI", []),
    "nc": ("netCDF", ["FORMAT=NC4", "WRITE_GDAL_HISTORY=NO"]),
}
VECTOR_FORMATS = {"gpkg": "GPKG", "geojson": "GeoJSON", "shp": "ESRI Shapefile"}


COG_OPTIONS = ["COMPRESS=DEFLATE", "PREDICTOR=YES", "LEVEL=1", "BIGTIFF=IF_SAFER"]
GEOTIFF_OPTIONS = ["TILED=YES", "INTERLEAVE=BAND", "BIGTIFF=IF_SAFER", "COPY_SRC_OVERVIEWS=YES"]


class Storage(NamedTuple):
    """How the user wants rasters stored."""

    options: str = ""
    cloud_optimised: bool = False
    threads: int = 1
    number_type: str = "float32"

    def format_of(self, path: Path) -> tuple[str, list[str]]:
        """The GDAL driver and its options. A GeoTIFF without any is written directly."""
        driver, usual = raster_format(path)
        given = [item for item in re.split(r"\s*\|\s*|\s+(?=\w+=)", self.options.strip()) if item]
        if self.cloud_optimised and driver != "GTiff":
            raise OutputError(
                tr("“{path}” must end in .tif to be a Cloud Optimised GeoTIFF.").format(
                    path=path.name
                )
            )
        if self.number_type != "float32" and driver != "GTiff":
            raise OutputError(
                tr("“{path}” must end in .tif to be stored with another NUMBER_TYPE.").format(
                    path=path.name
                )
            )
        if driver == "GTiff" and (given or self.cloud_optimised):
            driver, usual = (
                ("COG", COG_OPTIONS) if self.cloud_optimised else (driver, GEOTIFF_OPTIONS)
            )
            if any(item.upper().startswith("COMPRESS=") for item in given):
                usual = [item for item in usual if not item.startswith(("PREDICTOR", "LEVEL"))]
            usual = [*usual, f"NUM_THREADS={self.threads}"]
        return driver, list(
            {item.partition("=")[0].upper(): item for item in (*usual, *given)}.values()
        )


def raster_format(path: Path) -> tuple[str, list[str]]:
    """The GDAL driver and its options, from the extension."""
    extension = path.suffix[1:].lower()
    if extension not in FORMATS:
        raise OutputError(
            tr(
                "“{path}” does not end in a format that keeps real values and their georeference. "
                "End the name in one of: {extensions}."
            ).format(path=path.name, extensions=", ".join(f".{name}" for name in FORMATS))
        )
    return FORMATS[extension]


def vector_format(path: Path) -> str:
    """The GDAL driver, from the extension."""
    driver = VECTOR_FORMATS.get(path.suffix[1:].lower())
    if driver is None:
        raise OutputError(
            tr("“{path}” must end in one of: {extensions}.").format(
                path=path.name, extensions=", ".join(f".{name}" for name in VECTOR_FORMATS)
            )
        )
    return driver


def fixed_companions(path: Path) -> tuple[str, ...]:
    """The endings of the files that are always written beside one of this format."""
    extension = path.suffix[1:].lower()
    if extension == "sli" or FORMATS.get(extension, [""])[0] == "ENVI":
        return (".hdr",)
    return (".shx", ".dbf", ".prj") if extension == "shp" else ()
