"""The report of a fusion."""

from __future__ import annotations

from ...core.psf.model import Psf
from ...i18n import tr
from ...image.grid import nesting_of
from ...image.image import Image
from ...image.regrid import degraded, replicated
from ...pipeline.pair import Pair
from ...report.markup import Content
from ...report.views import Side, views
from ...runtime.run import Run
from ..common.method_options import METHOD
from ..common.reporting import shown_area, write_report
from ..quality.wald import INTERPOLATION, Reduced, verdict


def report_fusion(run: Run, pair: Pair, fused: Image, seen: Psf, sensor: Psf) -> None:
    """`seen` relates the MI to the CI, and `sensor` relates it to the result."""
    reduced = Reduced(run, pair, seen)
    lines, helps = [tr("The coarse image is too small to test whether sharpening helps.")], False
    if reduced.possible:
        errors = (
            trial.scores["RMSE"]
            for trial in (reduced.fused({}), reduced.resampled(), reduced.fused(INTERPOLATION))
        )
        lines, helps = verdict(
            reduced, run[METHOD], next(errors), next(errors), next(errors), pair.mi.bands[0].unit
        )
    write_report(run, lines, helps, consistency_views(run, fused, pair.mi, sensor), [run[METHOD]])


def consistency_views(run: Run, fused: Image, mi: Image, psf: Psf) -> Content:
    nesting = nesting_of(fused.grid, mi.grid)
    coarse = shown_area(run, mi, nesting.ratio)
    fine, fused = nesting.fine_window(coarse).clipped(fused.grid.window), fused.remembered()
    seen = degraded(fused, mi.grid, psf, whole=True).read(coarse)
    return views(
        mi.bands,
        Side(tr("coarse image"), replicated(mi, fused.grid).read(fine)),
        Side(tr("result"), fused.read(fine)),
        Side(tr("Result seen through the PSF"), seen),
        Side(tr("coarse image"), mi.read(coarse)),
    )
