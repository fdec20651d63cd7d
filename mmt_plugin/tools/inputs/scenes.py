"""A run's inputs as scenes. Every job gets them here, whatever form they came in."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path

from ...addresses import host_of, is_remote
from ...errors import InputError, UnknownProduct
from ...files.raster.members import quietly_opened
from ...files.reading.datasets import gdal_path
from ...files.reading.remote import fetched
from ...files.text.dates import time_in
from ...i18n import tr
from ...image.band import listed
from ...image.scope import checkpoint, tile_scope
from ...inputs import Layer, repeated
from ...runtime.option import Kind, Option
from ...runtime.run import Run
from ...scenes.bands import choose, coarse_bands, fine_bands, of_half
from ...scenes.complete import complete_scenes
from ...scenes.group import at_one_time
from ...scenes.identify import sensor_in
from ...scenes.reading.decoding import decoded
from ...scenes.scene import Role, Scene, SceneLayer
from ...scenes.sources.cells import is_table
from ...scenes.sources.downloads import entries_in, is_download, scenes_in, without_copies
from ...scenes.sources.layers import scenes_of
from ...scenes.sources.reader import ReadOptions
from ...scenes.sources.table import read_scene_table
from ..options.shared import CI, CI_BANDS, EXTENT, FETCH_ASSETS, MASK_CLOUDS, MI, MI_BANDS, NIGHT

NO_RASTER = re.compile(r"\.(csv|tsv|txt|(geo)?json|gpkg|kml|gml|fgb)$", re.I)


def is_product(layer: Layer) -> bool:
    """Whether it may stand for scenes of its own, and need not be a raster."""
    return is_download(layer.source) or is_table(layer.source)


def is_plain(layer: Layer) -> bool:
    """Whether it is one raster on this machine, whose header is soon read."""
    return not (is_product(layer) or is_remote(layer.source))


def read_options(run: Run) -> ReadOptions:
    return ReadOptions(run.outputs.scratch, run[FETCH_ASSETS])


def with_scenes(run: Run, is_chosen: bool = False) -> Run:
    """Wherever a job takes layers, a download or a table stands for its bands in physical units.

    Another table, or a vector file, that is at an address is fetched. A job that lists its inputs
    gets them as they were given, until it has chosen among them.
    """
    values: dict[str, object] = {}
    given: dict[str, list[Layer]] = {}
    for option in run.job.options:
        value = run.values.get(option.id)
        if option.kind is Kind.RASTERS and value and (is_chosen or not run.job.lists_inputs):
            if twice := repeated(value):
                run.feedback.warn(tr("“{layer}” is given twice.").format(layer=twice.label))
            given[option.id] = value
        elif isinstance(value, Layer) and _is_fetched(option, value):
            path = fetched(value.source, value.label, run.outputs.scratch(""))
            values[option.id] = path if option.kind is Kind.FILE else Layer(str(path))
    found = {own: _listed(run, own) for own in dict.fromkeys(sum(given.values(), []))}
    products = {
        id: [scene for layer in layers for scene in found[layer] if scene.whole]
        for id, layers in given.items()
    }
    if is_chosen:
        products = {
            id: complete_scenes(own, run.feedback, run[MASK_CLOUDS]) for id, own in products.items()
        }
    # Band numbers count what a download gives to any job.
    series = run.job.is_series and not (run[CI_BANDS] or run[MI_BANDS])
    series = series and run.values.get("TRANSFER") != "direct"
    fine, coarse = (products.get(side.id, []) for side in (CI, MI))
    is_series = series and fine and coarse
    sides = series_sides(run, fine, coarse) if is_series else choose(fine, coarse, run.feedback)
    chosen = dict(zip((CI.id, MI.id), sides))
    for id, layers in given.items():
        own = chosen[id] if id in chosen else {s: _for_any_use(s) for s in products[id]}
        values[id] = [
            picked for layer in layers if (picked := _picked(run, layer, found[layer], own))
        ]
        if not values[id]:
            raise no_fine_bands(products[id][0])
    return run.using(**values)


def series_sides(
    run: Run, fine: Sequence[Scene], coarse: Sequence[Scene]
) -> tuple[dict[Scene, Scene], dict[Scene, Scene]]:
    """For each side of a series, its complete scenes with the bands that they give."""
    fine, coarse = (complete_scenes(own, run.feedback, run[MASK_CLOUDS]) for own in (fine, coarse))
    return choose(fine, coarse, run.feedback, series=True)


def _for_any_use(scene: Scene) -> Scene:
    return scene.only(fine_bands(scene) or coarse_bands(scene))


def _is_fetched(option: Option[object], given: Layer) -> bool:
    is_text = (
        "PRODUCT" not in option.id if option.kind is Kind.FILE else NO_RASTER.search(given.label)
    )
    return bool(is_text) and is_remote(given.source)


def _listed(run: Run, layer: Layer) -> Sequence[Scene]:
    with tile_scope():
        if is_table(layer.source):
            return products_in(run, layer)
        if is_download(layer.source):
            is_json = layer.source.lower().endswith(".json")
            dataset = None if is_json else quietly_opened(gdal_path(layer))
            try:
                if dataset is None or not dataset.RasterCount:
                    return products_in(run, layer, run.job.is_series)
            except UnknownProduct:
                if dataset is None and not is_remote(layer.source):
                    raise
        return scenes_of(layer, run.feedback)


def _picked(
    run: Run, layer: Layer, scenes: Sequence[Scene], chosen: Mapping[Scene, Scene]
) -> SceneLayer | None:
    if not scenes[0].whole:
        return SceneLayer(**{**vars(layer), "scenes": tuple(scenes)})
    used = [chosen[scene] for scene in scenes if scene in chosen]
    if empty := next((scene for scene in used if not scene.data), None):
        raise no_fine_bands(empty)
    for scene in (own for own in scenes if own in chosen):
        _report(run, scene, chosen[scene])
    return opened(run, used, layer) if used else None


def products_in(run: Run, place: Layer, deep: bool = False) -> list[Scene]:
    """Those of a table, a folder or an archive, or the one that a file is part of."""
    with tile_scope():
        if is_table(place.source):
            scenes = read_scene_table(place, read_options(run), run.feedback)
        else:
            scenes = without_copies(scenes_in(place, read_options(run), deep))
    if not any(scene.data for scene in scenes):
        raise _without_bands(scenes[0])
    return of_half([scene for scene in scenes if scene.data], run[NIGHT])


def _without_bands(scene: Scene) -> InputError:
    problem = tr(
        "{product} is described here, but none of its band files was found: {names}. Put them "
        "beside its metadata, or if they have other names, describe them with mmt:inspect."
    )
    unfound = InputError(problem.format(product=scene.title, names=listed(scene.missing, 6)))
    return next(iter(scene.problems.values()), unfound)


def one_product(run: Run, scenes: Sequence[Scene], place: Layer) -> list[Scene]:
    """It may have come in parts."""
    first = scenes[0]
    if any(s.sensor != first.sensor or not at_one_time(s.time, first.time) for s in scenes):
        raise InputError(
            tr(
                "“{path}” holds several products: {names}. Give one file of the one that you "
                "want, or keep only its rows in the table of mmt:inspect."
            ).format(
                path=place.label, names="; ".join(list(dict.fromkeys(s.title for s in scenes))[:4])
            )
        )
    for scene in scenes:
        _report(run, scene, scene)
    return list(scenes)


def as_layer(path: Path | Layer) -> Layer:
    return path if isinstance(path, Layer) else Layer(str(path))


def _report(run: Run, scene: Scene, chosen: Scene) -> None:
    run.feedback.info(f"{scene.title}.")
    sources = [asset.layer.source for asset in scene.data]
    if hosts := sorted({host_of(own) for own in sources if is_remote(own)}):
        run.feedback.info(tr("Its files are read from {host}.").format(host=", ".join(hosts)))
    if scene.missing:
        run.feedback.warn(
            tr("The files of these bands are missing, so they are left out: {names}.").format(
                names=", ".join(scene.missing)
            )
        )
    if scene.data[0].cells and len(chosen.data) < len(scene.data):
        run.feedback.info(
            tr("Of the table's bands, one input takes these: {names}.").format(
                names=listed([asset.band.name for asset in chosen.data], 12)
            )
        )


def opened(run: Run, scenes: Sequence[Scene], given: Layer | None = None) -> SceneLayer:
    """Decoded, and with their files protected from being written over."""
    done = []
    for scene in scenes:
        with tile_scope():
            done.append(decoded(scene, run.feedback, run[EXTENT]))
        run.outputs.protect(own.layer.source for own in scene.assets if own.role is not Role.SKIP)
        run.outputs.protect(file for asset in done[-1].data for file in asset.source.files)
    given = given or Layer(scenes[0].data[0].layer.source, scenes[0].title)
    return SceneLayer(given.source, given.name, scenes=tuple(done))


def dated_products(run: Run, places: Sequence[Layer], days: tuple[date, date]) -> list[Scene]:
    """In order of time. A damaged one is named and skipped, and a stray file is ignored."""
    found: list[Scene] = []
    for place in places:
        if is_table(place.source):
            found += _dated(place, read_scene_table(place, read_options(run), run.feedback))
            continue
        try:
            with tile_scope():
                entries = entries_in(place, read_options(run), deep=True)
        except InputError as error:
            if not (is_remote(place.source) or Path(place.source).exists()):
                raise
            skip(run, place.label, error)
            continue
        for entry in entries:
            checkpoint()
            named = time_in(entry.name)
            try:
                with tile_scope():
                    if not named or days[0] <= named.date() <= days[1]:
                        found += entry.read()
            except InputError as error:
                asked = not Path(place.source).is_dir()
                if asked or sensor_in(entry.name) or not isinstance(error, UnknownProduct):
                    skip(run, entry.name, error)
    found = [s for s in found if s.time and days[0] <= s.time.date() <= days[1] and s.data]
    return sorted(without_copies(found), key=lambda scene: (scene.time, scene.name))


def _dated(table: Layer, scenes: list[Scene]) -> list[Scene]:
    if undated := next((scene for scene in scenes if not scene.time), None):
        raise InputError(
            tr("“{file}” gives no time for “{layer}”. Fill in its time column.").format(
                file=table.label, layer=undated.data[0].layer.label
            )
        )
    return scenes


def skip(run: Run, name: str, error: InputError) -> None:
    run.feedback.warn(tr("“{file}” is skipped: {error}").format(file=name, error=error))


def no_fine_bands(scene: Scene) -> InputError:
    return InputError(
        tr(
            "{product} has no bands that can be the fine image. Give a Sentinel-2 or Landsat "
            "product."
        ).format(product=scene.title)
    )
