"""The raster formats that can be written: those that keep real values, bands and the CRS."""

from __future__ import annotations

from pathlib import Path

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
