"""The dates of a series as one raster with a time axis, which holds no pixels of its own."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import datetime, timedelta
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, tostring  # nosec B405

from ...feedback import Silent
from ...files.raster.source import open_source
from ...image.scope import tile_scope
from ...inputs import Layer
from ...sensors.encoding import Encoding
from .moment import Moment

EPOCH = datetime(1970, 1, 1)


def series_view(results: Mapping[Moment, Path]) -> str:
    """A band for each date and band. The time is stated as GDAL states a netCDF's."""
    with tile_scope():
        image = open_source(Layer(str(next(iter(results.values())))), Silent()).image()
    stored = {moment: _encodings(path) for moment, path in results.items()}
    grid = image.grid
    root = Element("VRTDataset", rasterXSize=str(grid.width), rasterYSize=str(grid.height))
    if grid.referenced:
        SubElement(root, "SRS").text = grid.crs
        SubElement(root, "GeoTransform").text = ",".join(repr(float(v)) for v in grid.transform)
    minutes = [(m.time - EPOCH) // timedelta(minutes=1) for m in results for _ in image.bands]
    _describe(
        root,
        {
            "NETCDF_DIM_EXTRA": "{time}",
            "NETCDF_DIM_time_DEF": f"{{{len(minutes)},6}}",
            "NETCDF_DIM_time_VALUES": "{" + ",".join(map(str, minutes)) + "}",
            "time#units": f"minutes since {EPOCH}",
            "time#calendar": "standard",
        },
    )
    planes = (
        (moment, number, band) for moment in results for number, band in enumerate(image.bands, 1)
    )
    for place, (moment, number, band) in enumerate(planes):
        own = SubElement(root, "VRTRasterBand", dataType="Float32", band=str(place + 1))
        SubElement(own, "Description").text = f"{moment.label} {band.name}"
        SubElement(own, "UnitType").text = band.unit
        SubElement(own, "NoDataValue").text = "nan"
        _describe(own, {**band.metadata, "NETCDF_DIM_time": str(minutes[place])})
        encoding = stored[moment][number - 1]
        packed = encoding.converts or encoding.gaps
        source = SubElement(own, "ComplexSource" if packed else "SimpleSource")
        SubElement(source, "SourceFilename", relativeToVRT="1").text = results[moment].name
        SubElement(source, "SourceBand").text = str(number)
        if packed:
            SubElement(source, "ScaleRatio").text = repr(encoding.scale)
            SubElement(source, "ScaleOffset").text = repr(encoding.offset)
        for nodata, _ in encoding.gaps[:1]:
            SubElement(source, "NODATA").text = repr(nodata)
    return tostring(root, "unicode")


def _encodings(path: Path) -> list[Encoding]:
    """Dates that are stored as whole numbers may each have their own. The view holds real ones."""
    with tile_scope():
        return [band.encoding for band in open_source(Layer(str(path)), Silent()).stored]


def _describe(element: Element, items: Mapping[str, str]) -> None:
    metadata = SubElement(element, "Metadata")
    for key, text in items.items():
        SubElement(metadata, "MDI", key=key).text = text
