"""Contributions and signals that the caller has made, as the next stage takes them."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core.psf.model import Psf
from ..errors import InputError
from ..i18n import tr
from ..image.band import numbered
from ..image.grid import Grid
from ..image.image import stacked
from ..pipeline.contributions import with_whole_coverage
from ..pipeline.methods import LEAST_SQUARES, METHODS
from ..pipeline.pair import shared_part
from ..pipeline.records import (
    BandGroup,
    Classes,
    ClassesRecord,
    Contributions,
    ContributionsRecord,
    PsfFit,
    SignalGroup,
    Signals,
    SignalsRecord,
    Solution,
    signal_bands,
)
from ..pipeline.steps.class_maps import are_shares
from ..runtime.engine import Engine
from ..scenes.pairing import check_ratio
from ..tools.options.method import GCV, METHOD
from .placing import Placed
from .raster import ArrayRaster

FOOTPRINT = PsfFit(Psf(), False, False, 0.0)


def own_contributions(
    engine: Engine, given: ArrayLike, coarse: ArrayRaster
) -> tuple[Engine, Contributions]:
    """With a run whose method needs nothing but them."""
    method = METHODS.get(engine[METHOD], LEAST_SQUARES)
    if method.solver.needs_fine_image or engine[GCV]:
        raise (GCV if engine[GCV] else METHOD).error(
            tr(
                "it needs what stage 2 learned of the fine image; give your array as "
                "dataclasses.replace(contributions, values=array)"
            )
        )
    scene = ArrayRaster.of(given, "contributions")
    shares = scene.raw(range(len(scene.planes)))
    if scene.grid != coarse.grid or not are_shares(engine, shares):
        raise InputError(
            tr(
                "“contributions” must be (classes, rows, columns) on the pixels of “coarse”, and "
                "sum to 1 over the classes."
            )
        )
    groups = [BandGroup(None, FOOTPRINT)]
    record = ContributionsRecord(_unknown_classes(shares.count), scene.grid, False, groups)
    return engine.using(METHOD=method.name), Contributions([with_whole_coverage(shares)], record)


def own_signals(given: Any) -> tuple[Signals, Placed]:
    """The first class's signals stand in for the coarse image, whose form the result takes."""
    if np.ndim(given) not in (3, 4) or not np.size(given):
        raise InputError(
            tr("“signals” must be (classes, bands, rows, columns) or (classes, rows, columns).")
        )
    scenes = [ArrayRaster.of(own, "signals") for own in given]
    images = [scene.raw(range(len(scene.planes))) for scene in scenes]
    classes, bands, grid = _unknown_classes(len(scenes)), list(images[0].bands), scenes[0].grid
    image = replace(stacked(images), bands=signal_bands(classes.names, bands))
    solution = Solution({"signals": (0, image.count)}, 1, 0.0)
    groups = [SignalGroup([*range(len(bands))], FOOTPRINT, solution)]
    record = SignalsRecord(classes, grid, LEAST_SQUARES, bands, "auto", None, (None, None), groups)
    return Signals([image], record, None), Placed(scenes[0], scenes[0], np.ndim(given) == 3)


def placed_signals(classes: Classes, signals: Signals, grid: Grid) -> tuple[Classes, Signals]:
    """Both cut to the ground that they share, once the signals' grid is known."""
    count = len(signals.record.classes.names)
    if classes.record.has_components or classes.record.count != count:
        raise InputError(
            tr(
                "“signals” has {count} classes, so “classes” must have as many codes or "
                "memberships. It has {found}."
            ).format(count=count, found=len(classes.record.names))
        )
    solved = replace(signals.parts[0], grid=grid)
    check_ratio(classes.image, solved, 0)
    window, solved = shared_part(classes.image, solved)
    coarse = signals.coarse and replace(signals.coarse, grid=grid).placed_on(solved.grid)
    record = replace(signals.record, classes=classes.record, fine=classes.image.grid)
    classes = replace(classes, record=replace(classes.record, window=window))
    return classes, Signals([solved], record, coarse)


def _unknown_classes(count: int) -> ClassesRecord:
    return ClassesRecord("memberships", [band.name for band in numbered("class", count)], "")
