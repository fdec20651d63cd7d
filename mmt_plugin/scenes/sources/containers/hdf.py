"""The layers of an HDF or netCDF file."""

from __future__ import annotations

import re

from osgeo import gdal

from ....errors import InputError
from ....files.gdal_errors import gdal_errors
from ....files.reading.archive import damaged, split
from ....i18n import tr

HDF = re.compile(r"\.(hdf|h5|he5)$", re.I)


def hdf_layers(path: str) -> tuple[dict[str, str], dict[str, str]]:
    """GDAL's name for each layer, by its own; and the file's metadata."""
    name = split(path)[1]
    if name.lower().endswith(".hdf") and gdal.GetDriverByName("HDF4") is None:
        raise InputError(
            tr(
                "“{file}” is HDF4, which this build of GDAL cannot read. Download the product as "
                "GeoTIFFs instead, from NASA's AppEEARS or Earthdata Search."
            ).format(file=name)
        )
    with gdal_errors(lambda cause: damaged(name, cause)):
        dataset = gdal.OpenEx(path, gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR)
    if dataset is None:
        raise damaged(name, tr("unknown format"))
    sources = [source for source, _ in dataset.GetSubDatasets()]
    layers = {re.split("[:/]", s)[-1]: s for s in sources}
    if dataset.RasterCount and not layers:
        layers = {dataset.GetRasterBand(1).GetMetadataItem("NETCDF_VARNAME") or name: path}
    return layers, dataset.GetMetadata() or {}
