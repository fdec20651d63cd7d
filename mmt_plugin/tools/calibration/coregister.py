"""Line the MI up with the CI by template matching."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...core.constants import SAFE_SIGMA
from ...core.nesting import Nesting
from ...core.psf.displacement import Displacement
from ...core.psf.model import Psf
from ...core.psf.registration import OVERSAMPLING, Registration, Template, register
from ...core.spectral.spectra import Spectra
from ...core.window import Array, Window
from ...errors import InputError
from ...files.crs import locate_in
from ...files.features import write_points
from ...files.geometry.overlap import sharing_ground
from ...files.geometry.warp import warped
from ...files.raster.stack import Stack
from ...files.raster.writer import Product
from ...files.text.dates import acquisition_date
from ...i18n import tr
from ...image.grid import Grid
from ...image.image import Image
from ...image.regrid import degraded
from ...image.sample import flattened
from ...image.scope import checkpoint
from ...pipeline.classify import classify
from ...pipeline.pair import Pair
from ...pipeline.samples import survey
from ...pipeline.settings import ClassifySettings
from ...runtime.run import Run
from ...scenes.scene import DATE_KEY, RESOLUTION_KEY
from ...scenes.sizes import recorded_resolution
from ..inputs.reading import paired, read_image, read_stack
from ..options.shared import CI, CI_BANDS, MI, MI_BANDS, MI_RESOLUTION, OUTPUT
from .options import MAX_SHIFT, TEMPLATE, TIE_COUNT, TIE_POINTS, TRANSFORM

FEATURE_CLASSES = 6
COMPONENTS = 4
# The share of tie points that agree, times the share of detail explained. Unrelated images of
# one kind of landscape reach about 0.1, and true pairs 0.4 or more.
LEAST_EVIDENCE = 0.2
LEAST_USED_SHARE = 0.25
LEAST_USED = {"shift": 3, "affine": 6, "local": 9}


def execute(run: Run) -> Mapping[str, object]:
    ci = read_image(run, CI, CI_BANDS)
    stack = read_stack(run, run[MI], run[MI_BANDS])
    # The whole CI serves: what the MI really shows may lie outside its stated place.
    pair = paired(run, ci, stack, ci.grid.window)
    templates, spacing = _templates(run, pair)
    found = (
        register(templates, run[TRANSFORM], run[MAX_SHIFT], spacing, checkpoint)
        if templates
        else None
    )
    found = _accepted(run, found, pair)

    misses = np.hypot(*found.displacement.residuals(found.matches).T)
    residual = float(np.sqrt((misses[found.used] ** 2).mean()))
    middle = (np.array(pair.mi.grid.window.shape) - 1) / 2
    down, right = (Displacement(found.displacement.affine).moved(middle) - middle).tolist()
    run.feedback.info(
        tr(
            "{used} of {count} tie points agree. Shift at the centre: {east:+.3f} east and "
            "{north:+.3f} north; residual {residual:.3f} (in coarse pixels)."
        ).format(
            used=found.used.sum(), count=len(misses), east=right, north=-down, residual=residual
        )
    )
    if residual > 0.2:
        run.feedback.warn(
            tr(
                "The residual is over 0.2 coarse pixels, which harms unmixing. Try a more "
                "flexible model."
            )
        )
    if path := run[TIE_POINTS]:
        shifts = found.matches.shifts
        fitted = found.displacement.moved(found.matches.places.T).T - found.matches.places
        fields = {
            "east": shifts[:, 1],
            "north": -shifts[:, 0],
            "fit_east": fitted[:, 1],
            "fit_north": -fitted[:, 0],
            "ncc": found.matches.correlations,
            "residual": misses,
            "used": found.used,
        }
        write_points(
            (path, run.outputs.draft(path)),
            TIE_POINTS.id.lower(),
            pair.mi.grid,
            found.matches.places,
            fields,
        )

    whole = read_stack(run.quietly(), run[MI])
    delivered = sharing_ground(ci, whole.image())
    corrected = _corrected(delivered, pair.mi.grid, found.displacement, run[TRANSFORM] == "shift")
    run.write({run[OUTPUT]: Product(corrected, _carried(run, whole))}, 64 * delivered.count + 200)
    return {
        "SHIFT_EAST": right,
        "SHIFT_NORTH": -down,
        "RESIDUAL": residual,
        "POINTS_USED": int(found.used.sum()),
    }


def _templates(run: Run, pair: Pair) -> tuple[list[Template], float]:
    """Those that have data, on a lattice over the MI, and the lattice's spacing."""
    mi, shape = pair.mi, pair.mi.grid.window.shape
    side = min(run[TEMPLATE] or min(max(min(shape) // 3, 7), 15), *shape)
    spacing = max(
        math.sqrt(math.prod(length - side + 1 for length in shape) / run[TIE_COUNT]), side / 4, 2
    )
    tops, lefts = (
        np.linspace(0, length - side, int((length - side) / spacing) + 1).round().astype(int)
        for length in shape
    )
    features = classify(pair.ci, ClassifySettings(FEATURE_CLASSES, "features"), run.quietly()).image
    features = features.select(range(min(features.count, 2 * FEATURE_CLASSES)))
    margin = run[MAX_SHIFT] + 3
    area = mi.grid.part(mi.grid.window.grown(margin))
    dense = area.coarsened(
        Nesting.aligned(1 / OVERSAMPLING), OVERSAMPLING * area.height, OVERSAMPLING * area.width
    )
    blurred = degraded(
        features, dense, Psf("gaussian", SAFE_SIGMA * OVERSAMPLING), shared_gaps=True
    )
    blurred = blurred.select(range(features.count))
    if spacing < side + 2 * margin:
        blurred = run.kept_if_small(blurred, pair.ratio / OVERSAMPLING, 0.3)
    spectra = Spectra.fit(flattened(survey(run, mi)), COMPONENTS)

    def cut(corner: tuple[int, int]) -> Template | None:
        window = Window(0, side, 0, side).moved(*corner)
        scores, known = spectra.scores(mi.read(window))
        if known.mean() < 0.5:
            return None
        around = Window(
            *(OVERSAMPLING * edge for edge in window.grown(margin).moved(margin, margin))
        )
        return Template(corner, np.where(known, scores, np.nan), blurred.read(around))

    corners = [(top, left) for top in tops.tolist() for left in lefts.tolist()]
    return [template for template in run.map(cut, corners, 0.3) if template], spacing


def _accepted(run: Run, found: Registration | None, pair: Pair) -> Registration:
    used, count = (int(found.used.sum()), len(found.used)) if found else (0, 0)
    share = used / max((found.matches.weights > 0).sum(), 1) if found else 0
    enough = used >= LEAST_USED[run[TRANSFORM]] and share >= LEAST_USED_SHARE
    if found is None or not enough or share * found.explained < LEAST_EVIDENCE:
        raise InputError(
            tr(
                "“{mi}” and “{ci}” match too poorly to be co-registered: {used} of {count} tie "
                "points agree, and {share:.0%} of the detail is explained. Check that they show "
                "the same ground, mask clouds, or raise MAX_SHIFT."
            ).format(
                mi=pair.mi.name,
                ci=pair.ci.name,
                used=used,
                count=count,
                share=found.explained if found else 0,
            )
        )
    return found


def _corrected(delivered: Image, matched: Grid, displacement: Displacement, rigid: bool) -> Image:
    """`matched` is the grid that the displacement was measured on."""
    grid = delivered.grid

    def locate(rows: Array, columns: Array) -> tuple[Array, Array]:
        sources = (
            displacement.sources(np.array(locate_in(matched, grid, rows, columns)) - 0.5) + 0.5
        )
        return locate_in(grid, matched, *sources)

    if not rigid or not grid.referenced:
        return warped(delivered, grid, locate)
    middle = np.array(locate_in(grid, matched, *np.array(matched.window.shape)[:, None] / 2))
    down, right = (middle - locate(*middle))[:, 0]
    return replace(
        delivered,
        grid=grid.coarsened(Nesting.aligned(1).shifted((down, right)), grid.height, grid.width),
    )


def _carried(run: Run, stack: Stack) -> dict[str, str]:
    """What later steps would have learnt from the original's metadata or name."""
    source = stack.sources[0]
    facts = {
        RESOLUTION_KEY: run[MI_RESOLUTION] or recorded_resolution(source),
        DATE_KEY: acquisition_date(source.metadata, source.layer.label),
    }
    return {key: str(value) for key, value in facts.items() if value}
