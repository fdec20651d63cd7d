"""Downloads as a run's inputs."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from ...addresses import host_of, is_remote
from ...errors import InputError, UnknownProduct
from ...files.raster.members import quietly_opened
from ...files.raster.source import OpenLayer, Source
from ...files.reading.datasets import gdal_path
from ...files.reading.remote import fetched
from ...i18n import tr
from ...image.scope import tile_scope
from ...inputs import Layer, repeated
from ...runtime.option import Kind, Option
from ...runtime.run import Run
from ...scenes.reading.decoding import sources_of
from ...scenes.scene import Download, Member, Wishes
from ...scenes.sources.downloads import downloads_in, is_download, read_download
from ..options.shared import CI, EXTENT, FETCH_ASSETS, MASK_CLOUDS, MI, NIGHT

NO_RASTER = re.compile(r"\.(csv|tsv|txt|(geo)?json|gpkg|kml|gml|fgb)$", re.I)


def wishes_of(run: Run) -> Wishes:
    return Wishes(run[NIGHT], run[FETCH_ASSETS])


def open_download(run: Run, path: Path | Layer) -> Download:
    return _announced(run, read_download(path, wishes_of(run), run.outputs.scratch))


def _announced(run: Run, download: Download) -> Download:
    run.outputs.protect(member.path for member in (*download.members, download.error) if member)
    run.feedback.info(f"{download.title}.")
    if hosts := sorted({host_of(m.path) for m in download.members if is_remote(m.path)}):
        run.feedback.info(tr("Its files are read from {host}.").format(host=", ".join(hosts)))
    if download.missing:
        run.feedback.warn(
            tr("The files of these bands are missing, so they are left out: {names}.").format(
                names=", ".join(download.missing)
            )
        )
    return download


def opened(run: Run, download: Download, members: Sequence[Member]) -> list[Source]:
    with tile_scope():
        sources = sources_of(download, members, run[MASK_CLOUDS], run.feedback, run[EXTENT])
    run.outputs.protect(file for source in sources for file in source.files)
    return sources


def as_layer(run: Run, download: Download, members: Sequence[Member]) -> OpenLayer:
    return OpenLayer(members[0].path, download.title, opened=tuple(opened(run, download, members)))


def with_downloads_opened(run: Run) -> Run:
    """Wherever a job takes layers, a download stands for its bands in physical units.

    A table or a vector file at an address is fetched.
    """
    values: dict[str, object] = {}
    for option in run.job.options:
        value = run.values.get(option.id)
        if option.kind is Kind.RASTERS and value:
            if twice := repeated(value):
                run.feedback.warn(tr("“{layer}” is given twice.").format(layer=twice.label))
            values[option.id] = [_bands_of(run, layer, option.id) for layer in value]
        elif isinstance(value, Layer) and _is_fetched(option, value):
            path = fetched(value.source, value.label, run.outputs.scratch(""))
            values[option.id] = path if option.kind is Kind.FILE else Layer(str(path))
    return run.using(**values)


def _is_fetched(option: Option[object], given: Layer) -> bool:
    is_text = (
        "PRODUCT" not in option.id if option.kind is Kind.FILE else NO_RASTER.search(given.label)
    )
    return bool(is_text) and is_remote(given.source)


def _bands_of(run: Run, layer: Layer, side: str) -> Layer:
    if not is_download(layer.source):
        return layer
    dataset = None if layer.source.lower().endswith(".json") else quietly_opened(gdal_path(layer))
    if dataset is not None and dataset.RasterCount:
        return layer
    place = layer if is_remote(layer.source) else Path(layer.source)
    try:
        downloads = [read() for read in downloads_in(place, wishes_of(run), run.outputs.scratch)]
    except UnknownProduct:
        if dataset is None and Path(layer.source).is_dir():
            raise
        return layer
    on_both_sides = all(layer in (run.values.get(option.id) or ()) for option in (CI, MI))
    sources = []
    for download in downloads:
        _announced(run, download)
        members = (
            download.having("mi")
            if side == MI.id
            else download.having("ci")
            if on_both_sides
            else download.as_fine()
        )
        if side != CI.id:
            members = members or download.as_fine() or download.having("mi")
        if not members:
            raise no_fine_bands(download)
        sources += opened(run, download, members)
    return OpenLayer(layer.source, layer.name, opened=tuple(sources))


def no_fine_bands(download: Download) -> InputError:
    return InputError(
        tr(
            "{product} has no bands that can be the fine image. Give a Sentinel-2 or Landsat "
            "product."
        ).format(product=download.title)
    )
