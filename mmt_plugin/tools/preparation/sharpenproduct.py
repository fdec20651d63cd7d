"""From a download to a sharp image: choose its bands, then sharpen them."""

from __future__ import annotations

from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from ...errors import InputError, UnknownProduct
from ...feedback import Silent
from ...files.crs import pixel_size
from ...files.geometry.overlap import cropped, overlap, sharing_ground
from ...files.raster.members import files_of
from ...files.raster.source import open_source
from ...i18n import tr
from ...image.band import listed
from ...inputs import Extent, Layer
from ...pipeline.series.relation import days_apart
from ...runtime.run import Run
from ...scenes.reading.recorded import origin_of
from ...scenes.scene import Download
from ...scenes.sources.downloads import is_download
from ..fusion.sharpening import Levels, sharpen_layers
from ..inputs.downloads import as_layer, open_download
from ..options.shared import EXTENT
from ..results.clipping import around_clip, check_clip
from .options import FINE_LAYERS, FINE_PRODUCT, PRODUCT, TASK

FAR_APART_DAYS = 16


class Plan(NamedTuple):
    fine: str
    coarse: list[str]
    """The roles of the product's bands."""


def execute(run: Run) -> Mapping[str, object]:
    product, second = open_download(run, run[PRODUCT]), bool(run[FINE_PRODUCT] or run[FINE_LAYERS])
    plans = _plans(product, second)
    if not plans:
        raise (
            _nothing_to_sharpen(product)
            if product.having("ci") and not product.solar_time
            else _no_fine_bands(product)
        )
    task = next(iter(plans)) if run[TASK] == "auto" else run[TASK]
    if task not in plans:
        raise TASK.error(tr("for this product, choose {choices}").format(choices=", ".join(plans)))
    plan = plans[task]
    for problem in product.problems.values():
        run.feedback.warn(str(problem))
    members = [member for role in plan.coarse for member in product.having(role)]
    run = around_clip(run, lambda: max(member.row.metres for member in members))
    coarse = as_layer(run, product, members)
    fine = (
        _second_image(run, product)
        if second
        else [as_layer(run, product, product.having(plan.fine))]
    )
    ground = open_source(fine[0], Silent()).image()
    if len(fine) == 1 and ground.grid.referenced:
        check_clip(run, ground.grid)
    if second and len(fine) == 1:
        run = run.using(EXTENT=_shared_extent(run, fine[0], coarse))
    names = listed([row.name for member in members for row in member.rows], 4)
    title = tr("{product}: {bands} at {size:.3g} m").format(
        product=product.title, bands=names, size=pixel_size(ground.grid)
    )
    run.feedback.info(tr("Chosen: {title} (TASK={task}).").format(title=title, task=task))
    if len(plans) > 1:
        others = ", ".join(name for name in plans if name != task)
        run.feedback.info(tr("TASK can also be: {choices}.").format(choices=others))

    reflective = not second and all(member.row.unit != "K" for member in members)
    in_turn = len(plan.coarse) > 1 or (reflective and plan.fine == "ci")
    return sharpen_layers(
        run.using(CI=fine, MI=[coarse]),
        Levels.IN_TURN if in_turn else Levels.APART,
        with_fine=in_turn and reflective,
    )


def _plans(product: Download, with_second: bool) -> dict[str, Plan]:
    """The jobs that the product allows, the usual one first."""
    sizes = {member.row.role: member.row.metres for member in product.members}
    hot = [
        role
        for role in sizes
        if any(m.row.role == role and m.row.unit == "K" for m in product.members)
    ]
    if with_second:
        rest = [role for role in sizes if role not in (*hot, "pan")]
        plans = {"thermal": hot, "reflective": rest, "all": [*rest, *hot] if hot and rest else []}
        return {task: Plan("", roles) for task, roles in plans.items() if roles}
    if not sizes.keys() & {"ci", "pan"}:
        return {}
    finest = min(sizes, key=sizes.__getitem__)
    rest = [role for role in sizes if role not in (*hot, finest)]
    found = {
        "thermal": Plan("ci", hot if "ci" in sizes else []),
        "reflective": Plan(finest, rest),
        "all": Plan(finest, [*rest, *hot]),
    }
    usual = ("all", "thermal", "reflective") if "swir" in sizes or not hot else tuple(found)
    return {task: found[task] for task in usual if found[task].coarse}


def _nothing_to_sharpen(product: Download) -> InputError:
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


def _no_fine_bands(product: Download) -> InputError:
    return FINE_PRODUCT.error(
        tr(
            "{sensor} has no fine bands here; give a Sentinel-2 or Landsat product of the place"
        ).format(sensor=product.sensor)
    )


def _second_image(run: Run, coarse: Download) -> list[Layer]:
    if not (path := run[FINE_PRODUCT]):
        layers = run[FINE_LAYERS] or []
        _compare_dates(run, coarse.time, origin_of(layers[0]).time)
        return layers
    try:
        product = open_download(run, path)
    except UnknownProduct:
        layer = path if isinstance(path, Layer) else Layer(str(path))
        if is_download(layer.source):
            raise
        run.outputs.protect(files_of(layer.source))
        _compare_dates(run, coarse.time, origin_of(layer).time)
        return [layer]
    _compare_dates(run, coarse.time, product.time)
    if not product.having("ci"):
        raise _no_fine_bands(product)
    return [as_layer(run, product, product.as_fine())]


def _shared_extent(run: Run, fine: Layer, coarse: Layer) -> Extent | None:
    """A whole tile is cut to a small coarse image. A plain raster keeps its grid."""
    own, other = (open_source(layer, Silent()) for layer in (fine, coarse))
    if not own.title or other.geolocation:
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
