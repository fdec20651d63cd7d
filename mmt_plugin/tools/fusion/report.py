"""The report of a fusion."""

from __future__ import annotations

from pathlib import Path

from ...i18n import tr
from ...image.image import Image
from ...pipeline.pair import Pair
from ...pipeline.records import SignalGroup
from ...pipeline.settings import FusionSettings
from ...runtime.run import Run
from ..common.reporting import consistency_views, write_report
from ..quality.wald import Reduced, verdict


def report_fusion(
    run: Run, path: Path, pair: Pair, settings: FusionSettings, fused: Image, group: SignalGroup
) -> None:
    reduced, method = Reduced(run, pair, group.fit.psf), settings.method
    lines, helps = [tr("The coarse image is too small to test whether sharpening helps.")], False
    if reduced.possible:
        trials = reduced.fused(settings), reduced.resampled(), reduced.interpolated(settings)
        error, cubic, smooth = (trial.scores["RMSE"] for trial in trials)
        lines, helps = verdict(reduced, method.name, error, cubic, smooth, pair.mi.bands[0].unit)
    figures = consistency_views(run, fused, pair.mi, group.sensor)
    write_report(run, path, lines, helps, figures, [method])
