"""Open a layer's dataset, on disk, in an archive or at an address."""

from __future__ import annotations

import re
from typing import Any, Callable, TypeVar

from osgeo import gdal

from ...addresses import for_gdal, is_remote, without_secrets
from ...errors import InputError, web_map_error
from ...i18n import tr
from ...image.scope import held
from ...inputs import WEB_MAP, Layer
from ..gdal_errors import gdal_errors
from .axes import in_map_order
from .remote import patiently

Outcome = TypeVar("Outcome")
# GDAL 3.6 holds packed numbers against an unpacked range. The @ keeps other drivers quiet.
OPEN_OPTIONS = ["@HONOUR_VALID_RANGE=NO"]
# A remote file must be what its name says. As a VRT, it could lead to a file on this machine.
PICTURE = re.compile(r"\.(tiff?|jp2)$", re.I)
PICTURE_DRIVERS = ["GTiff", "JP2OpenJPEG", "JP2KAK", "JP2ECW", "JP2MrSID"]
# For each thread. With eight, and the block store's, that keeps under macOS's limit of 256 files.
MOST_HELD = 12


def gdal_path(layer: Layer) -> str:
    """Lets `scene.zip` and `scene.zip/band.tif` stand for the files inside."""
    name = for_gdal(layer.source)
    inside_zip = re.search(r"\.zip($|[/\\])", name, re.I) and not re.search(
        "/vsi(zip|tar|mem)", name
    )
    return f"/vsizip/{name}" if inside_zip else name


def open_dataset(layer: Layer) -> Any:
    """This thread's dataset for the layer, until its tile is done or its place is needed."""
    kept, key = held().setdefault(open_dataset, {}), layer.source
    if key not in kept:
        if WEB_MAP.search(layer.source):
            raise web_map_error(layer.label)
        problem = tr(
            "“{layer}” cannot be opened as a raster ({cause}). Check the path, and that the "
            "file is whole."
        )
        if len(kept) >= MOST_HELD:
            # The newest goes: layers are read in turn, so the oldest is the next to be wanted.
            kept.popitem()
        kept[key] = guarded(layer, lambda: opened(gdal_path(layer)), problem, tr("unknown format"))
    return kept[key]


def guarded(
    layer: Layer, work: Callable[[], Outcome | None], problem: str, silence: str
) -> Outcome:
    """What `work` gives. If it fails, `problem` is raised with GDAL's cause, or else `silence`."""
    if is_remote(layer.source):
        return patiently(gdal_path(layer), layer.label, work)

    def explain(cause: str) -> InputError:
        return InputError(problem.format(layer=layer.label, cause=cause))

    found = None
    with gdal_errors(explain):
        found = work()
    if found is None:
        raise explain(silence)
    return found


def opened(name: str) -> Any:
    """None if GDAL cannot open it."""
    remote = is_remote(name)
    drivers = PICTURE_DRIVERS if remote and PICTURE.search(without_secrets(name)) else []
    flags = gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR
    dataset = gdal.OpenEx(
        name, flags, open_options=OPEN_OPTIONS, **({"allowed_drivers": drivers} if drivers else {})
    )
    if remote and dataset is not None and dataset.RasterCount:
        # GDAL would fetch these later, with nobody to try again or to stop it probing for sidecars.
        band = dataset.GetRasterBand(1)
        dataset.GetProjection(), dataset.GetMetadata("RPC"), dataset.GetMetadata()
        band.GetMaskFlags(), band.GetOverviewCount()
    return dataset and in_map_order(dataset)
