"""Both series, opened on the pixels of their first usable dates and over the ground of all."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from ...core.nesting import Nesting
from ...errors import InputError
from ...files.geometry.mosaic import padded_to
from ...files.geometry.overlap import sharing_ground
from ...files.raster.stack import Stack
from ...image.grid import Grid, covering
from ...image.image import Image
from ...image.regrid import replicated
from ...image.sample import sample_arrays, spread_strips, valid_count
from ...image.scope import tile_scope
from ...pipeline.cleaning.true_pixels import presence_of
from ...pipeline.pair import Pair, without_clouded
from ...pipeline.samples import no_data_error
from ...runtime.run import Run
from ...scenes.reading.align import aligned_alike
from ..inputs.masking import read_mask
from ..inputs.reading import aligned, cleaned, on_main_grid, paired
from ..options.shared import CI, CI_BANDS, DETECT_FILL, GRID, MI, MI_BANDS
from .bands import in_coarse_order
from .moment import Moment
from .options import CI_DATES, LEAST_CLEAR, MI_DATES
from .series import read_series

LEAST_CLEAR_FINE = 0.01


class Inputs:
    def __init__(self, run: Run) -> None:
        self.fine_stacks = read_series(run, CI, CI_BANDS, CI_DATES)
        self.coarse_stacks = read_series(run, MI, MI_BANDS, MI_DATES)
        model = on_main_grid(run, next(iter(self.fine_stacks.values())))
        stacks = self.coarse_stacks.values()
        first = next((stack for stack in stacks if _sampled_clear_share(stack.image())), None)
        if first is None:
            raise no_data_error(next(iter(stacks)).label)
        if not run[GRID]:
            model = padded_to(model, _grids(self.fine_stacks.values(), first.image()))
        ci = cleaned(run, model)
        # Swaths differ from day to day, so they are all put on the first one's north-up grid.
        alignment, mask = (
            aligned(run, ci, first, _grids(stacks, model) or [first.image().grid]),
            read_mask(run, ci),
        )
        # Its MI's gaps are not those of the other dates.
        self.template = replace(alignment, measured=None).pair(ci, mask)
        # Every date is read like the first, whether or not its own pixels would show how.
        self.coarse: dict[Moment, Image] = {}
        self.clear: dict[Moment, float] = {}
        self.as_measured: dict[Moment, Pair] = {}
        for moment, stack in self.coarse_stacks.items():
            with tile_scope(), run.portion(0):
                mi = aligned_alike(run, alignment, ci, stack.image(coarsest=True), run[DETECT_FILL])
                self.coarse[moment] = without_clouded(mi, mask)
                self.clear[moment] = self._clear_share(run, self.coarse[moment])
                if self.clear[moment] and stack.swath():
                    with suppress(InputError):
                        self.as_measured[moment] = paired(run.quietly(), self.template.ci, stack)
        self.usable = [m for m, share in self.clear.items() if share and share >= run[LEAST_CLEAR]]

        self.fine: dict[Moment, Image] = {}
        self.fine_clear: dict[Moment, float] = {}
        for moment, stack in self.fine_stacks.items():
            with tile_scope():
                image = stack.image(onto=model)
                image = cleaned(run, image).framed(alignment.window)
                self.fine_clear[moment] = _sampled_clear_share(image)
            self.fine[moment] = image
        least = LEAST_CLEAR_FINE * max(self.fine_clear.values())
        self.fine = {m: image for m, image in self.fine.items() if self.fine_clear[m] > least}
        if not self.fine:
            raise no_data_error(ci.name)
        if self.usable:
            self.fine = in_coarse_order(run, self.fine, {m: self.coarse[m] for m in self.usable})
        self.template = replace(self.template, ci=next(iter(self.fine.values())))

    def with_missing_days(self) -> dict[Moment, Image]:
        """Every coarse date, and an empty image wherever their usual step skips one."""
        days = sorted({moment.time.date() for moment in self.coarse})
        steps = [after - before for before, after in zip(days, days[1:])]
        step = max(sorted(steps), key=steps.count, default=timedelta(1))
        mi, found = self.template.mi, dict(self.coarse)
        empty = mi.derived(lambda window: np.full((mi.count, *window.shape), np.nan, np.float32))
        for before, after in zip(days, days[1:]):
            for count in range(1, round((after - before) / step)):
                day = before + count * step
                found[Moment(datetime(day.year, day.month, day.day), day.isoformat())] = empty
        return dict(sorted(found.items(), key=lambda pair: pair[0]))

    def _clear_share(self, run: Run, mi: Image) -> float:
        """Of the CI's ground, so that an MI pixel that barely reaches it counts for little."""
        grid = self.template.ci.grid
        step = max(int(self.template.ratio / 4), 1) if grid.window.size > 1 << 20 else 1
        ground = replicated(presence_of(mi), covering(grid, Nesting.aligned(step)))
        counts = run.map(lambda window: valid_count(ground.read(window)), run.tiles(ground))
        return float(sum(counts) / ground.grid.window.size)


def _grids(stacks: Iterable[Stack], other: Image) -> list[Grid]:
    """Of the dates that share ground with the other series. The rest are refused later."""
    grids = []
    for stack in stacks:
        with tile_scope(), suppress(InputError):
            image = stack.image(coarsest=True)
            if image.grid not in grids and sharing_ground(other, image):
                grids.append(image.grid)
    return grids


def _sampled_clear_share(image: Image) -> float:
    """Exact for a small image. Where the sample finds nothing, all is searched."""
    strips = spread_strips(image.grid.window)
    clear, seen = (
        sum(valid_count(image.read(strip)) for strip in strips),
        sum(s.size for s in strips),
    )
    if not clear and seen < image.grid.window.size and sample_arrays(image, 256, 1):
        clear = 1
    return clear / seen
