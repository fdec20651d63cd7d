"""Which of the given files are the dates of a series."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from ...errors import InputError, UnknownProduct
from ...feedback import Silent
from ...files.raster.source import open_source
from ...i18n import tr
from ...image.band import listed
from ...image.scope import tile_scope
from ...inputs import Layer
from ...runtime.run import ALGORITHM_KEY, Run
from ..inputs.scenes import is_plain, products_in
from ..timeseries.folder import NAME, read_record, stored_dates
from .options import SERIES


def listed_dates(run: Run) -> tuple[list[Layer], dict[str, dict[str, Path]]]:
    """The layers; and for each that a season made, its date's files.

    A pattern such as *.tif also catches standard errors, sources and earlier summaries.
    """
    layers = [own for layer in run[SERIES] for own in _in_folder(run, layer)]
    paths = [Path(layer.source) for layer in layers]
    folders = dict.fromkeys(path.parent for path in paths if NAME.fullmatch(path.name))
    dates = [own for folder in folders for own in stored_dates(folder).values()]
    run.outputs.protect(str(path) for own in dates for path in own.paths.values())
    fused = {own.paths["fused"]: own.valid for own in dates if "fused" in own.paths}
    beside = {path for own in dates for path in own.paths.values()} - set(fused)
    are_dates = [
        path in fused or not (path in beside or _is_summary(run, layer))
        for layer, path in zip(layers, paths)
    ]
    if any(are_dates) and not all(are_dates):
        names = [layer.label for layer, is_date in zip(layers, are_dates) if not is_date]
        message = tr("Standard errors, sources and summaries are no dates, and are left out: {0}.")
        run.feedback.warn(message.format(listed(names)))
        layers = [layer for layer, is_date in zip(layers, are_dates) if is_date]
    return layers, {own.source: fused[p] for own in layers if (p := Path(own.source)) in fused}


def _in_folder(run: Run, layer: Layer) -> list[Layer]:
    """A season's folder stands for its results, and one without downloads for its GeoTIFFs."""
    folder = Path(layer.source)
    if not folder.is_dir():
        return [layer]
    found = [own.paths["fused"] for own in stored_dates(folder).values() if "fused" in own.paths]
    if found:
        read_record(folder)  # refuses a newer format
    else:
        try:
            products_in(run.quietly(), layer)
        except UnknownProduct:
            found = sorted(p for p in folder.iterdir() if p.suffix.lower() in (".tif", ".tiff"))
    run.outputs.protect(map(str, found))
    return [Layer(str(path)) for path in found] or [layer]


def _is_summary(run: Run, layer: Layer) -> bool:
    with suppress(InputError), tile_scope():
        made_by = is_plain(layer) and open_source(layer, Silent()).item(ALGORITHM_KEY)
        return made_by == f"mmt:{run.job.id}"
    return False
