"""What a fusion says of itself: its verdict, the check at ground points, and the report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.window import Array, Window
from ...files.crs import pixel_metres
from ...files.text.measurements import Measurements
from ...i18n import tr
from ...image.band import TERRAIN_KEY
from ...image.display import DIVERGING, ERRORS, GREY, SHOWN_ANOMALY, shown_bands
from ...image.grid import Grid
from ...image.image import Image
from ...image.sample import bands_with_data
from ...image.slant import ground_of
from ...pipeline.pair import Pair
from ...pipeline.records import Fused
from ...pipeline.samples import survey
from ...pipeline.sharpening.sharpen import Sharpened, completed, without_coarse_error
from ...pipeline.sharpening.verdict import judge
from ...report.maps import Overview, gap_key, scaled_map
from ...report.markup import Content, figure, tag
from ...report.pictures import limits, picture, scale
from ...report.views import bands_to_show, curves, swiped
from ...runtime.run import Run
from ..options.shared import POINTS, REPORT
from .description import facts, method_paragraph
from .ground import GroundCheck
from .naming import Origins, result_title
from .rasters import psf_results
from .reporting import before_and_after, consistency_views, shown_area, write_report


class Review:
    """Watches the `output` being written, in which `done` has the bands at `places`."""

    def __init__(
        self,
        run: Run,
        done: Sharpened,
        places: Sequence[int],
        origins: Origins,
        points: Measurements | None,
        output: Image,
    ) -> None:
        self._run, self._done, self._places, self._origins = run, done, list(places), origins
        self._title, pair = result_title(origins.coarse, output), done.pair
        if not done.has_coarse and (points or run[REPORT]):
            raise without_coarse_error(POINTS.id if points else REPORT.id)
        self._ground = GroundCheck(points, pair) if points else None
        self._overview = None
        if run[REPORT]:
            shown = shown_bands(pair.mi.bands, bands_with_data(survey(run, pair.mi)).tolist())
            self._overview = Overview(pair.output_grid.window, shown)

    def watch(self, window: Window, values: Array) -> None:
        for watcher in (self._ground, self._overview):
            if watcher:
                whole = self._places == list(range(len(values)))
                watcher.watch(window, values if whole else values[self._places])

    def conclude(self) -> dict[str, object]:
        """Give the verdict and the report. Returns the job's results."""
        run, done = self._run, self._done
        results, ground = self._ground.finish(run) if self._ground else ({}, None)
        verdict = judge(done, run)
        if (path := run[REPORT]) and self._overview:
            sections = self._sections(self._overview, ground)
            write_report(run, path, *verdict, sections, [done.settings.method], self._title)
        found = {**psf_results(done.fits[0].psf.psf), **results, "TITLE": self._title}
        return {**found, **verdict.announce(run.feedback)}

    def _sections(self, overview: Overview, ground: Content) -> Content:
        run, done, pair = self._run, self._done, self._done.pair
        wanted = replace(done.settings, with_errors=True, with_anomalies=True)
        result = completed(replace(done, settings=wanted), run.for_samples()).fused
        coarse, grid = shown_area(run, pair.mi, pair.ratio), result.image.grid
        fine = ground_of(grid, pair.mi.grid, coarse).clipped(grid.window)
        return [
            tag("h2", tr("The scene")),
            _overview_map(overview, pair, fine),
            facts(self._origins, pair, overview.masked_share),
            ground,
            _closer_look(pair, result, fine),
            consistency_views(result.image, pair.mi, done.fits[0].sensor, coarse),
            tag("h2", tr("Method")),
            tag("p", method_paragraph(self._origins, done)),
        ]


def _metres_across(grid: Grid, window: Window) -> float | None:
    return pixel_metres(grid)[1] * window.shape[1] if grid.crs else None


def _overview_map(overview: Overview, pair: Pair, marked: Window) -> Content:
    grid, stretch = pair.output_grid, limits(overview.values)
    bands = [pair.mi.bands[index] for index in overview.bands]
    caption = tr("The whole result: {bands}. The box marks the closer look.").format(
        bands=", ".join(band.name for band in bands)
    )
    image = scaled_map(
        picture(overview.values, stretch, caption),
        _metres_across(grid, grid.window),
        overview.box(marked),
    )
    return figure(
        [image, scale(stretch, bands[0].unit) if len(bands) == 1 else None], [caption, gap_key()]
    )


def _closer_look(pair: Pair, result: Fused, window: Window) -> Content:
    bands, sides = pair.mi.bands, before_and_after(result.image, pair.mi, window)
    key = bands_to_show(bands, sides[1].values)[0]
    fine = pair.ci.placed_on(pair.output_grid).read(window)
    own = [i for i, band in enumerate(pair.ci.bands) if TERRAIN_KEY not in band.metadata] or [0]
    shown = bands_to_show([pair.ci.bands[i] for i in own], fine[own])
    caption = tr("The fine image: {bands}.").format(
        bands=", ".join(pair.ci.bands[i].name for i in shown)
    )
    image = picture(fine[shown], limits(fine[shown]), caption, GREY)
    figures = [
        swiped(bands, *sides),
        figure(scaled_map(image, _metres_across(pair.output_grid, window)), caption),
    ]
    if result.errors:
        values = result.errors.read(window)[[key]]
        caption = tr("Standard error of {band}: how far each pixel may be off.").format(
            band=bands[key].name
        )
        figures.append(
            _ramped(values, limits(values) * [[0], [1]], bands[key].unit, caption, ERRORS)
        )
    if result.anomalies:
        caption = tr(
            "Anomalies, in standard errors: red is higher than the fine image explains, blue "
            "lower. Beyond 4, look for a cause."
        )
        stretch = np.array([[-SHOWN_ANOMALY], [SHOWN_ANOMALY]])
        figures.append(
            _ramped(result.anomalies.read(window)[[key]], stretch, "", caption, DIVERGING)
        )
    return [tag("h2", tr("A closer look")), figures, curves(bands, *sides)]


def _ramped(
    values: Array, stretch: Array, unit: str, caption: str, ramp: tuple[str, ...]
) -> Content:
    return figure([picture(values, stretch, caption, ramp), scale(stretch, unit, ramp)], caption)
