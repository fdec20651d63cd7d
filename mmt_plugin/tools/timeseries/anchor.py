"""One fine date of a time series, ready to predict any other date."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ...core.gaps import with_gaps_of
from ...core.window import Array, Window
from ...i18n import tr
from ...image.image import Image
from ...image.regrid import degraded
from ...image.sample import flattened
from ...pipeline.fusion import Prepared, fuse_pair, prepare
from ...pipeline.methods import Bounds
from ...pipeline.pair import Pair
from ...pipeline.records import Fused
from ...pipeline.samples import coarse_patches
from ...pipeline.settings import FusionSettings
from ...runtime.run import Run
from .options import TRANSFER

USUAL_SCALES = (1, 1e-4, 1e4, 1e-3, 1e3, 1e-2, 1e2)
# How far two sensors' means of one band may differ, as a factor: for the median band, and for any.
TYPICAL_FACTOR, LARGEST_FACTOR = 1.35, 2.5
SAME_BAND_SHARE = 0.15  # of the wavelength


@dataclass(frozen=True)
class Anchor:
    pair: Pair
    settings: FusionSettings
    prepared: Prepared
    scale: float | None
    """Takes the CI to the MI's units, if it has the MI's bands and only the change is fused."""
    baseline: Image
    """The MI on this date."""

    def predict(self, run: Run, mi: Image) -> Fused:
        if self.scale is None:
            return fuse_pair(replace(self.pair, mi=mi), self.settings, run, self.prepared)[0]
        change = mi.derived(lambda window: mi.read(window) - self.baseline.read(window))
        # A change may be negative, so bounds wait for the sum.
        lower = None if self.settings.method.unmix.bounds is Bounds.NONE else -1e30
        unbounded = replace(
            self.settings, unmix=replace(self.settings.unmix, lower=lower, upper=None)
        )
        fused = fuse_pair(replace(self.pair, mi=change), unbounded, run, self.prepared)[0]
        ci, scale = self.pair.ci.placed_on(self.pair.output_grid), np.float32(self.scale)
        return replace(
            fused, image=fused.image.derived(lambda w: fused.image.read(w) + scale * ci.read(w))
        )


def make_anchor(run: Run, pair: Pair, settings: FusionSettings, same_day: bool) -> Anchor:
    """`pair` holds the nearest clear MI; `same_day` says that it can stand for the CI's date."""
    prepared = prepare(pair, settings, run)
    contributions = prepared.contributions
    kept = [
        run.stored(part, 16 * part.count * pair.nesting.ratio**2, 0.3)
        for part in contributions.parts
    ]
    prepared = replace(prepared, contributions=replace(contributions, parts=kept))
    if run[TRANSFER] == "direct" or (
        run[TRANSFER] == "auto" and not settings.method.allows_negative
    ):
        return Anchor(pair, settings, prepared, None, pair.mi)

    seen = degraded(pair.ci, pair.mi.grid, contributions.psf)
    scale = _unit_scale(run, pair, seen) if pair.ci.count == pair.mi.count else None
    if scale is None:
        if run[TRANSFER] == "change":
            raise TRANSFER.error(
                tr(
                    "change needs the same bands in the same order in “{ci}” and “{mi}”; select "
                    "them, or choose direct"
                ).format(ci=pair.ci.name, mi=pair.mi.name)
            )
        run.feedback.info(
            tr("The two sensors' bands differ, so each coarse date is fused directly.")
        )
        return Anchor(pair, settings, prepared, None, pair.mi)
    run.feedback.info(
        tr(
            "The two sensors have the same bands (coarse = fine x {scale:g}), so the change is "
            "fused."
        ).format(scale=scale)
    )

    def baseline(window: Window) -> Array:
        # The MI's own image cancels the bias between the sensors; the CI stands in for its gaps.
        simulated = seen.read(window) * np.float32(scale)
        measured = pair.mi.read(window) if same_day else simulated
        return np.where(np.isnan(measured), simulated, measured)

    image = pair.mi.derived(baseline)
    return Anchor(
        pair,
        settings,
        prepared,
        scale,
        run.stored(image, 16 * image.count * pair.nesting.ratio**2, 0.3),
    )


def _unit_scale(run: Run, pair: Pair, seen: Image) -> float | None:
    """The power of ten between the two, if they seem to measure the same bands."""
    patches = coarse_patches(run, seen, pair.mi, 4096)
    first, second = (flattened(parts) for parts in zip(*patches))
    fine = np.ma.masked_invalid(with_gaps_of(first, second))
    coarse = np.ma.masked_invalid(with_gaps_of(second, first))
    ratios = np.ma.log(coarse.mean(axis=1) / fine.mean(axis=1)).filled(np.inf)
    middle = float(np.median(ratios))
    scale = min(USUAL_SCALES, key=lambda scale: abs(middle - math.log(scale)))
    if run[TRANSFER] == "change":
        return scale
    apart = any(
        a.wavelength and b.wavelength and abs(a.wavelength / b.wavelength - 1) > SAME_BAND_SHARE
        for a, b in zip(pair.ci.bands, pair.mi.bands)
    )
    typical = abs(middle - math.log(scale)) < math.log(TYPICAL_FACTOR)
    alike = np.abs(ratios - math.log(scale)).max() < math.log(LARGEST_FACTOR)
    covariance = (
        (fine - fine.mean(axis=1)[:, None]) * (coarse - coarse.mean(axis=1)[:, None])
    ).sum()
    return (
        scale
        if typical and alike and not apart and (covariance > 0 or fine.shape[1] < 25)
        else None
    )
