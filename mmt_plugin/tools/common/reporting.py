"""What every report has: the verdict first, and at the end how to repeat and cite the run."""

from __future__ import annotations

import shlex
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...about import version
from ...core.psf.model import Psf
from ...core.window import Window
from ...i18n import tr
from ...image.grid import ratio_of
from ...image.image import Image
from ...image.regrid import degraded, replicated
from ...image.sample import spread_windows
from ...image.slant import ground_of
from ...inputs import Extent, Layer, Polygons
from ...pipeline.methods import ZHUKOV, Method
from ...report.markup import Content, table, tag
from ...report.page import page
from ...report.views import Side, views
from ...runtime.option import Kind, Option
from ...runtime.run import Run

CANDIDATE_AREAS = 9


def shown_area(run: Run, coarse: Image, ratio: float) -> Window:
    """A part of bounded size, chosen for having data and contrast."""
    side = int(np.clip(320 / ratio, 12, 160))

    def interest(window: Window) -> float:
        values = np.ma.masked_invalid(coarse.read(window))
        if not values.count():
            return -1
        steps = np.ma.abs(np.ma.diff(values[int(values.count(axis=(1, 2)).argmax())]))
        return float(
            (values.count() / values.size) ** 4 * np.ma.median(steps) if steps.count() else 0
        )

    windows = spread_windows(coarse.grid.window, side, CANDIDATE_AREAS, 0)
    for start in range(0, len(windows), CANDIDATE_AREAS):
        some = windows[start : start + CANDIDATE_AREAS]
        found = list(run.map(interest, some))
        if max(found) >= 0:
            return some[int(np.argmax(found))]
    return windows[0]


def write_report(
    run: Run,
    path: Path,
    verdict: Sequence[str],
    good: bool,
    sections: Content,
    methods: Sequence[Method] = (),
) -> None:
    warnings = tag("ul", (tag("li", warning) for warning in run.feedback.warnings))
    given = [(option, run[option]) for option in run.job.options if run[option] is not None]
    settings = ([option.label, option.id, ", ".join(_words(value))] for option, value in given)
    papers = dict.fromkeys([ZHUKOV, *(method.paper for method in methods)])
    citations = [f"MMT Fusion {version()}.", *(paper.citation for paper in papers if paper)]
    text = page(
        f"MMT Fusion: {run.job.title}",
        tag(
            "div",
            (tag("p", line) for line in verdict),
            warnings,
            class_="verdict good" if good else "verdict",
        ),
        sections,
        tag("h2", tr("Settings")),
        tag("ul", (tag("li", line) for line in run.feedback.findings)),
        tag(
            "details",
            tag("summary", tr("All settings")),
            table([tr("Setting"), tr("Name"), tr("Value")], settings),
        ),
        tag("h2", tr("To repeat this run")),
        tag("pre", command(run)),
        tag(
            "p",
            tr(
                "Layers that are not files, and settings made on a layer in QGIS, must be saved "
                "to a file first."
            ),
        )
        if any(_only_in_qgis(value) for _, value in given)
        else None,
        tag("h2", tr("What to cite")),
        tag("ul", (tag("li", citation) for citation in citations)),
    )
    run.outputs.write_text(path, text)


def command(run: Run) -> str:
    """For a POSIX shell, with the options that differ from their defaults."""
    changed = (
        option
        for option in run.job.options
        if run[option] != (None if option.default is None else option.parse(None))
    )
    return shlex.join(
        [
            "mmt-fusion",
            run.job.id,
            *(word for option in changed for word in _flag(option, run[option])),
        ]
    )


def _flag(option: Option[object], value: Any) -> list[str]:
    if option.kind is Kind.FLAG:
        return [option.flag if value else f"--no-{option.flag[2:]}"]
    words = list(_words(value))
    return [option.flag, *(words if option.kind is Kind.RASTERS else [",".join(words)])]


def _words(value: Any) -> Iterator[str]:
    if isinstance(value, Extent):
        yield ",".join(map(repr, value[:4])) + (f" [{value.crs}]" if value.crs else "")
    elif isinstance(value, list):
        yield from (word for item in value for word in _words(item))
    elif isinstance(value, (Layer, Polygons)):
        yield value.source if isinstance(value, Layer) else value.file or value.label
    else:
        yield f"{value:.15g}" if isinstance(value, float) else str(value)


def _only_in_qgis(value: Any) -> bool:
    if isinstance(value, list):
        return any(map(_only_in_qgis, value))
    if isinstance(value, Layer):
        return bool(value.crs or any(value.nodata_ranges) or value.ignored_nodata)
    return isinstance(value, Polygons) and not value.file


def consistency_views(run: Run, fused: Image, mi: Image, psf: Psf) -> Content:
    coarse = shown_area(run, mi, ratio_of(fused.grid, mi.grid))
    fine, fused = ground_of(fused.grid, mi.grid, coarse), fused.remembered()
    seen = degraded(fused, mi.grid, psf, whole=True).read(coarse)
    return views(
        mi.bands,
        Side(tr("coarse image"), replicated(mi, fused.grid).read(fine)),
        Side(tr("result"), fused.read(fine)),
        Side(tr("Result seen through the PSF"), seen),
        Side(tr("coarse image"), mi.read(coarse)),
    )
