"""Both series, opened on the pixels of their first usable dates and over the ground of all."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

import numpy as np

from ....errors import InputError
from ....files.geometry.mosaic import padded_to
from ....files.geometry.overlap import sharing_ground
from ....files.raster.stack import Stack
from ....image.grid import Grid
from ....image.image import Image
from ....image.sample import sample_arrays, spread_strips
from ....image.scope import tile_scope
from ....pipeline.cleaning.true_pixels import presence_of
from ....pipeline.gaps import bands_filled, first_known
from ....pipeline.pair import Pair, without_clouded
from ....pipeline.samples import no_data_error
from ....pipeline.series.dates import Clear, Dated, Series
from ....pipeline.settings import FusionSettings
from ....pipeline.sharpening.sharpen import sharpen
from ....runtime.run import Run
from ....scenes.group import half_in
from ....scenes.reading.align import aligned_alike
from ...inputs.masking import read_mask
from ...inputs.reading import aligned, cleaned, on_main_grid, paired
from ...inputs.terrain import terrain_bands
from ...options.shared import CI, CI_BANDS, DETECT_FILL, FILL_GAPS, GRID, MI, MI_BANDS
from ..moment import Moment
from ..options import CI_DATES, LEAST_CLEAR, MI_DATES, season_of
from .area import StudyArea, clear_shares
from .bands import common_names, fine_partners, in_coarse_order, with_indices, with_same_bands
from .series import read_series, without_guides

LEAST_CLEAR_FINE = 0.01
LONGEST_GAP, LONGEST_STEPS = timedelta(31), 3  # beyond both, two seasons are apart


class Inputs:
    def __init__(self, run: Run) -> None:
        fine, self.guide_stacks = without_guides(run, read_series(run, CI, CI_BANDS, CI_DATES))
        self.fine_stacks = with_same_bands(run, fine, True)
        self.coarse_stacks = with_same_bands(run, read_series(run, MI, MI_BANDS, MI_DATES), False)
        self.half, self._season = _half(self.coarse_stacks.values()), season_of(run.values)
        model = on_main_grid(run, next(iter(self.fine_stacks.values())))
        stacks = self.coarse_stacks.values()
        first = next((stack for stack in stacks if sample_arrays(stack.image(), 256, 1)), None)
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
        template = replace(alignment, measured=None).pair(ci, mask)
        bands = common_names(template.mi.bands)
        self.template = replace(template, mi=replace(template.mi, bands=bands))
        area = StudyArea(run, template.ci.grid, template.ratio)

        def on_grid(stack: Stack) -> Image:
            return area.cut(cleaned(run, stack.image(onto=model)).framed(alignment.window))

        # Every date is read like the first, whether or not its own pixels would show how.
        self.coarse: dict[Moment, Image] = {}
        for moment, stack in self.coarse_stacks.items():
            with tile_scope(), run.portion(0):
                mi = aligned_alike(run, alignment, ci, stack.image(coarsest=True), run[DETECT_FILL])
                self.coarse[moment] = replace(without_clouded(mi, mask), bands=bands)
        self.fine: dict[Moment, Image] = {}
        for moment, stack in self.fine_stacks.items():
            with tile_scope():
                self.fine[moment] = on_grid(stack)
        fine_samples, coarse_samples = self._find_gaps(run, area)
        if self.usable:
            self.fine = in_coarse_order(run, self.fine, {m: self.coarse[m] for m in self.usable})
        self.fine, derived = with_indices(run, self.fine, bands)
        self.template = replace(self.template, ci=next(iter(self.fine.values())))
        ci, quiet = self.template.ci, run.quietly()
        # Landsat's morning has neither the level nor the contrast of a night.
        is_other_half = self.half == "night" != _half(self.fine_stacks.values())
        is_unlike = is_other_half and bool(bands[0].to_kelvin)
        self.series = Series(
            {
                m.time: Dated(
                    bands_filled(run, image) if run[FILL_GAPS] else image, fine_samples[m]
                )
                for m, image in self.fine.items()
            },
            {m.time: Dated(self.coarse[m], coarse_samples[m]) for m in self.usable},
            self.template,
            None if is_unlike else derived or fine_partners(run, ci, self.template.mi),
            terrain_bands(run, ci, daily=True),
            self._as_measured(quiet),
            {
                m.time: partial(
                    _sharpened, quiet, self.fine[m], self.fine_stacks[m], on_grid(guide)
                )
                for m, guide in self.guide_stacks.items()
                if m in self.fine
            },
        )

    def in_season(self, moments: Iterable[Moment]) -> list[Moment]:
        """Those between START and END. The others inform them, and get no result."""
        return [own for own in moments if self._season[0] <= own.time.date() <= self._season[1]]

    def with_missing_days(self) -> list[Moment]:
        """Every coarse date, and those that their usual step skips within a season."""
        days = sorted({moment.time.date() for moment in self.coarse})
        steps = [after - before for before, after in zip(days, days[1:])]
        step, found = max(sorted(steps), key=steps.count, default=timedelta(1)), list(self.coarse)
        for before, apart in zip(days, steps):
            if apart <= max(LONGEST_GAP, LONGEST_STEPS * step):
                missing = (before + count * step for count in range(1, round(apart / step)))
                found += [Moment(datetime(d.year, d.month, d.day), d.isoformat()) for d in missing]
        return sorted(found)

    def _find_gaps(
        self, run: Run, area: StudyArea
    ) -> tuple[dict[Moment, Clear], dict[Moment, Clear]]:
        """Sets each date's clear share of the study area, and drops fine dates that show none."""
        fine = dict(
            zip(self.fine, run.map(partial(Clear.of, windows=area.samples), [*self.fine.values()]))
        )
        self.fine_clear = dict(zip(fine, clear_shares(list(fine.values()))))
        if any(self.fine_clear.values()):
            least = LEAST_CLEAR_FINE * max(self.fine_clear.values())
            shown = {m: image for m, image in self.fine.items() if self.fine_clear[m] > least}
        else:
            shown = {m: image for m, image in self.fine.items() if sample_arrays(image, 256, 1)}
        if not shown:
            raise no_data_error(self.template.ci.name)
        self.fine, grid = shown, self.template.mi.grid
        ground = area.ground([(image, fine[m]) for m, image in shown.items()], grid)
        self.ground = run.kept_if_small(ground, self.template.ratio, 0.01)
        windows = spread_strips(grid.window)
        weights = np.concatenate([own.ravel() for own in run.map(self.ground.read, windows)])
        present = [presence_of(image) for image in self.coarse.values()]
        coarse = dict(zip(self.coarse, run.map(partial(Clear.of, windows=windows), present)))
        self.clear = dict(zip(coarse, clear_shares(list(coarse.values()), weights)))
        self.usable = [m for m, share in self.clear.items() if share and share >= run[LEAST_CLEAR]]
        ever = np.unpackbits(np.bitwise_or.reduce([own.bits for own in coarse.values()]))
        self.ground_share = float(np.mean((weights > 0) & (ever[: len(weights)] > 0)))
        """Of the grid, roughly."""
        return fine, coarse

    def _as_measured(self, run: Run) -> dict[datetime, Pair]:
        """Swaths, and products that were resampled, each of which has true pixels of its own."""
        found = {}
        for moment in self.usable:
            stack = self.coarse_stacks[moment]
            if stack.swath() or (self.template.interpolated and moment in self.fine):
                with tile_scope(), suppress(InputError):
                    pair = paired(run, self.template.ci, stack)
                    found[moment.time] = replace(
                        pair, mi=replace(pair.mi, bands=self.template.mi.bands)
                    )
        return found


def _half(stacks: Iterable[Stack]) -> str:
    """day or night, if the names of all dates say so."""
    names = ([own.sources[0].layer.label, *(b.band.name for b in own.stored)] for own in stacks)
    halves = {half_in(" ".join(own)) for own in names}
    return halves.pop() if len(halves) == 1 else ""


def _sharpened(run: Run, delivered: Image, stack: Stack, guide: Image) -> Image:
    """A fine date's temperature by its own reflective bands. Where they have a gap it stays."""
    with suppress(InputError):
        fused = sharpen(paired(run, guide, stack), FusionSettings(), run).fused
        sharp = fused.image.placed_on(delivered.grid).masked(lambda w: np.isnan(delivered.read(w)))
        whole = delivered.derived(partial(first_known, [sharp, delivered]))
        return run.stored(whole, fused.pixel_bytes, 0.05)
    return delivered


def _grids(stacks: Iterable[Stack], other: Image) -> list[Grid]:
    """Of the dates that share ground with the other series. The rest are refused later."""
    grids = []
    for stack in stacks:
        with tile_scope(), suppress(InputError):
            image = stack.image(coarsest=True)
            if image.grid not in grids and sharing_ground(other, image):
                grids.append(image.grid)
    return grids
