"""From a download to a sharp image: choose its bands, then sharpen them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Callable

from ...errors import InputError, UnknownProduct
from ...files.crs import pixel_size
from ...files.geometry.overlap import cropped, overlap, sharing_ground
from ...files.raster.members import files_of
from ...files.raster.source import Source
from ...i18n import tr
from ...image.band import listed
from ...inputs import Extent, Layer
from ...pipeline.series.dates import days_apart
from ...runtime.run import Run
from ...scenes.bands import are_fine, fine_bands, in_group, plans
from ...scenes.reading.parts import joined
from ...scenes.reading.recorded import origin_of
from ...scenes.scene import Asset, Scene, SceneLayer
from ..fusion.sharpening import Levels, sharpen_layers
from ..inputs.reading import read_scenes, read_sources
from ..inputs.scenes import as_layer, is_product, one_product, opened, products_in
from ..options.shared import EXTENT
from ..results.clipping import around_clip, check_clip
from .options import FINE_LAYERS, FINE_PRODUCT, PRODUCT, TASK

FAR_APART_DAYS = 16


def execute(run: Run) -> Mapping[str, object]:
    parts, other = _products(run)
    product, second = parts[0], bool(other or run[FINE_PRODUCT] or run[FINE_LAYERS])
    tasks = plans(product, second)
    if not tasks:
        has_fine = in_group(product, "ci") and not product.solar_time
        raise _nothing_to_sharpen(product) if has_fine else _no_fine_bands(product)
    task = next(iter(tasks)) if run[TASK] == "auto" else run[TASK]
    if task not in tasks:
        raise TASK.error(tr("for this product, choose {choices}").format(choices=", ".join(tasks)))
    plan = tasks[task]
    for problem in product.problems.values():
        run.feedback.warn(str(problem))

    def measured(scene: Scene) -> list[Asset]:
        return [asset for group in plan.coarse for asset in in_group(scene, group)]

    bands = measured(product)
    run = around_clip(run, lambda: max(asset.metres for asset in bands))
    coarse = _layer(run, parts, measured)
    if second:
        fine = _second_image(run, product, other)
    else:
        fine = [_layer(run, parts, lambda scene: in_group(scene, plan.fine))]
    ground = _first_source(run, fine[0]).image()
    if len(fine) == 1 and ground.grid.referenced:
        check_clip(run, ground.grid)
    if second and len(fine) == 1 and read_scenes(run, fine)[0].whole:
        run = run.using(EXTENT=_shared_extent(run, fine[0], coarse))
    title = tr("{product}: {bands} at {size:.3g} m").format(
        product=product.title,
        bands=listed([asset.band.name for asset in bands], 4),
        size=pixel_size(ground.grid),
    )
    run.feedback.info(tr("Chosen: {title} (TASK={task}).").format(title=title, task=task))
    if len(tasks) > 1:
        others = ", ".join(name for name in tasks if name != task)
        run.feedback.info(tr("TASK can also be: {choices}.").format(choices=others))

    reflective = not second and not any(asset.is_temperature for asset in bands)
    in_turn = len(plan.coarse) > 1 or (reflective and plan.fine == "ci")
    return sharpen_layers(
        run.using(CI=fine, MI=[coarse]),
        Levels.IN_TURN if in_turn else Levels.APART,
        with_fine=in_turn and reflective and all(asset.group for asset in bands),
    )


def _products(run: Run) -> tuple[list[Scene], list[Scene]]:
    """The one to sharpen, and a finer one if the same table describes that too."""
    given = as_layer(run[PRODUCT])
    scenes = products_in(run, given)
    sides = are_fine(scenes) if scenes[0].data[0].cells and not run[FINE_LAYERS] else None
    if not sides:
        return one_product(run, scenes, given), []
    fine, coarse = ([s for s, own in zip(scenes, sides) if own is side] for side in (True, False))
    other = [] if run[FINE_PRODUCT] not in (None, run[PRODUCT]) else one_product(run, fine, given)
    return one_product(run, coarse, given), other


def _layer(run: Run, parts: Sequence[Scene], bands: Callable[[Scene], list[Asset]]) -> SceneLayer:
    return opened(run, [scene.only(assets) for scene in parts if (assets := bands(scene))])


def _first_source(run: Run, layer: Layer) -> Source:
    return joined(read_sources(run.quietly(), read_scenes(run, [layer])))[0]


def _nothing_to_sharpen(product: Scene) -> InputError:
    """It has fine bands, but no coarse ones."""
    if product.problems:
        return next(iter(product.problems.values()))
    if product.missing:
        problem = tr(
            "{product} lacks the bands to sharpen. Download {names} too, into the same folder."
        )
    else:
        problem = tr(
            "{product} has only fine bands here. Download its coarser ones too, if it has any; or "
            "give it as FINE_PRODUCT to a coarser product."
        )
    return InputError(problem.format(product=product.title, names=", ".join(product.missing)))


def _no_fine_bands(product: Scene) -> InputError:
    return FINE_PRODUCT.error(
        tr(
            "{sensor} has no fine bands here, only {names}; give a Sentinel-2 or Landsat product "
            "of the place"
        ).format(
            sensor=product.sensor or product.name,
            names=listed([asset.band.name for asset in product.data]),
        )
    )


def _second_image(run: Run, coarse: Scene, parts: Sequence[Scene]) -> list[Layer]:
    if layers := run[FINE_LAYERS]:
        _compare_dates(run, coarse.time, origin_of(layers[0]).time)
        return layers
    if not parts:
        layer = as_layer(run[FINE_PRODUCT] or run[PRODUCT])
        try:
            parts = one_product(run, products_in(run, layer), layer)
        except UnknownProduct:
            if is_product(layer):
                raise
            run.outputs.protect(files_of(layer.source))
            _compare_dates(run, coarse.time, origin_of(layer).time)
            return [layer]
    _compare_dates(run, coarse.time, parts[0].time)
    if not (in_group(parts[0], "ci") or parts[0].data[0].cells):
        raise _no_fine_bands(parts[0])
    return [_layer(run, parts, fine_bands)]


def _shared_extent(run: Run, fine: Layer, coarse: Layer) -> Extent | None:
    """A product's whole tile is cut to a small coarse image."""
    own, other = (_first_source(run, layer) for layer in (fine, coarse))
    if other.geolocation or not own.grid.referenced:
        return run[EXTENT]
    image = cropped(own.image(), extent) if (extent := run[EXTENT]) else own.image()
    grid = image.grid.part(overlap(image.grid, sharing_ground(image, other.image()).grid))
    x, y = grid.matrix[:2] @ [[0, grid.width], [0, grid.height], [1, 1]]
    return Extent(min(x), max(x), min(y), max(y))


def _compare_dates(run: Run, coarse: datetime | None, fine: datetime | None) -> None:
    if coarse and fine and (days := days_apart(coarse, fine)) > FAR_APART_DAYS:
        run.feedback.warn(
            tr(
                "The two images are {days} days apart, so the fine one may show other crops or "
                "snow. Use a nearer date if there is one."
            ).format(days=days)
        )
