"""From a pair and settings to a lazy result, by any method."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Callable

import numpy as np

from ...errors import SettingError
from ...i18n import tr
from ...image.band import Band, errors_named
from ...image.grid import Grid
from ...image.regrid import degraded
from ..contributions import seen_by
from ..fusion import Prepared, fuse_pair, prepare
from ..gaps import bands_filled, coarse_filled, gaps_filled
from ..methods import CoupledUnmixing, Modulation, Solver
from ..pair import Pair
from ..reconstruct import reconstruct
from ..records import BandGroup, Classes, Fit, Fused, SignalGroup, Signals
from ..samples import complete_pair
from ..saved_fit import SavedFit, among_all
from ..settings import FusionSettings, UnmixSettings
from ..spectral.coupled_unmixing import coupled
from ..spectral.fusion import Solve, fuse_by_response
from ..spectral.modulation import modulated
from ..steps.solvers import STAGES
from ..unmix import check_bounds
from ..workspace import SERIAL, Workspace
from .anomalies import anomaly_scores

LAYER_BYTES = 12  # of a tile, for each pixel and band of a further output


@dataclass(frozen=True)
class Sharpened:
    """A result that is computed as it is read, and all that it was made from."""

    pair: Pair
    settings: FusionSettings
    fused: Fused
    fits: Sequence[Fit]
    prepared: Prepared | None = None
    reference: Fused | None = None
    """The default solver's result on the same classes, with its standard errors.

    It is the best estimate of the truth that the pair gives, so other methods' standard errors and
    every verdict are measured against it. `with_reference` makes it.
    """
    has_coarse: bool = True
    """False if the MI is lost, and the pair has the degraded result in its place."""
    groups: Sequence[SignalGroup] = ()
    """Of stage 3, if the method has one."""

    def saved_fit(self, fine_bands: Sequence[Band]) -> SavedFit:
        """`fine_bands` are all that the CI was given with."""
        classes = self.prepared and self.prepared.classes
        if not (classes and classes.model and self.groups):
            raise ValueError("only a result of the four stages has a fit to save")
        return SavedFit(
            self.settings.method,
            list(fine_bands),
            list(self.pair.mi.bands),
            self.pair.ratio,
            classes.record.type,
            self.settings.classify.clean,
            among_all(classes.model, self.pair.ci.bands, fine_bands),
            self.settings.unmix.mixing,
            list(self.groups),
            self.pair.mi.grid,
        )


def sharpen(
    pair: Pair, settings: FusionSettings, work: Workspace = SERIAL, prepared: Prepared | None = None
) -> Sharpened:
    """Fit the method now, and return its result with the further layers that the settings ask for.

    `prepared` replaces stages 1 and 2, for an MI that shares them with another.
    """
    first = ROUTES[type(settings.method.solver)](pair, settings, work, prepared)
    done = completed(first, work)
    if not settings.fill_gaps:
        return done
    return replace(done, fused=_without_gaps(pair, first, done.fused, work.quietly()))


def _by_stages(
    pair: Pair, settings: FusionSettings, work: Workspace, prepared: Prepared | None
) -> Sharpened:
    if settings.fit:
        settings.fit.check(pair)
    prepared = prepared or prepare(pair, settings, work)
    if settings.with_anomalies:
        parts = [part.remembered() for part in prepared.contributions.parts]
        prepared = replace(prepared, contributions=replace(prepared.contributions, parts=parts))
    fused, signals = fuse_pair(pair, settings, work, prepared)
    usual = reference_settings(settings)
    is_reference = (settings.method, settings.unmix) == (
        usual.method,
        usual.unmix,
    ) and not settings.fit
    reference, groups = fused if is_reference else None, signals.record.groups
    return Sharpened(pair, settings, fused, fits_of(signals), prepared, reference, groups=groups)


def _by_response(
    solve: Solve, pair: Pair, settings: FusionSettings, work: Workspace, prepared: Prepared | None
) -> Sharpened:
    pair = complete_pair(work, pair)
    check_bounds(work, pair.mi, settings.unmix)
    fused, fit = fuse_by_response(solve, pair, settings, work)
    return Sharpened(pair, settings, fused, [fit], prepared)


ROUTES: dict[type[Solver], Callable[..., Sharpened]] = {
    **dict.fromkeys(STAGES, _by_stages),
    Modulation: partial(_by_response, modulated),
    CoupledUnmixing: partial(_by_response, coupled),
}


def from_signals(
    classes: Classes, signals: Signals, output_grid: Grid, settings: FusionSettings, work: Workspace
) -> Sharpened:
    """The same from stage 4 alone. The classes stand in for the CI.

    Signals without their MI get no reference, and so neither a verdict nor errors measured by it.
    """
    record, fused = signals.record, reconstruct(classes, signals, output_grid, work)
    groups = [BandGroup(group.bands, group.fit) for group in record.groups]
    mi = signals.coarse or seen_by(fused.image, signals.parts[0].grid, groups)
    pair = Pair(classes.image, replace(mi, bands=record.bands), output_grid, record.interpolated)
    done = Sharpened(pair, replace(settings, method=record.method), fused, fits_of(signals))
    if signals.coarse:
        prepared = prepare(pair, settings, work, classes=classes, groups=groups)
        done = replace(done, prepared=prepared)
    elif settings.with_anomalies or (settings.with_errors and not fused.errors):
        raise without_coarse_error("ANOMALIES" if settings.with_anomalies else "UNCERTAINTY")
    return completed(replace(done, has_coarse=bool(signals.coarse)), work)


def without_coarse_error(option: str) -> SettingError:
    """The error for something that signals without their MI cannot give."""
    return SettingError(
        option, tr("these signals do not hold the coarse image that it needs; unmix them again")
    )


def fits_of(signals: Signals) -> list[Fit]:
    """One for each group of MI bands."""
    return [Fit.of(group) for group in signals.record.groups]


def reference_settings(settings: FusionSettings) -> FusionSettings:
    """The default method's, with only what the given ones know of the MI itself."""
    unmix = UnmixSettings(natural_range=settings.unmix.natural_range)
    return FusionSettings(psf=settings.psf, unmix=unmix)


def with_reference(done: Sharpened, work: Workspace) -> tuple[Sharpened, Prepared, Fused]:
    """The result with its reference and the stages behind that, which are returned too."""
    usual = reference_settings(done.settings)
    # A saved fit is judged against what this pair would give on its own.
    is_own = done.reference or not done.settings.fit
    prepared = done.prepared if done.prepared and is_own else prepare(done.pair, usual, work)
    reference = done.reference or fuse_pair(done.pair, usual, work, prepared)[0]
    return replace(done, prepared=prepared, reference=reference), prepared, reference


def completed(done: Sharpened, work: Workspace) -> Sharpened:
    """With standard errors and anomalies if its settings ask for them, and else without."""
    settings, fused = done.settings, done.fused
    if not settings.with_errors:
        fused = replace(fused, errors=None)
    elif not fused.errors:
        done, _, reference = with_reference(done, work.quietly())
        fused = _with_errors_against(fused, reference)
    if settings.with_anomalies:
        prepared = done.prepared or prepare(done.pair, reference_settings(settings), work.quietly())
        image = fused.image.remembered()
        scores = anomaly_scores(work, prepared.contributions, done.pair.mi, image)
        fused = replace(fused, image=image, anomalies=scores)
    layers = settings.with_errors + settings.with_anomalies
    needed = fused.pixel_bytes + layers * LAYER_BYTES * fused.image.count
    return replace(done, fused=replace(fused, pixel_bytes=needed))


def _with_errors_against(fused: Fused, reference: Fused) -> Fused:
    """The truth is the reference plus its error, so a result is off by that and by its distance."""
    image, best, stated = fused.image.remembered(), reference.image, reference.errors
    if not stated:
        raise ValueError("a reference has standard errors")
    errors = image.derived(
        lambda window: np.hypot(image.read(window) - best.read(window), stated.read(window)),
        errors_named(image.bands),
    )
    needed = fused.pixel_bytes + reference.pixel_bytes
    return replace(fused, image=image, errors=errors, pixel_bytes=needed)


def _without_gaps(pair: Pair, first: Sharpened, clear: Fused, work: Workspace) -> Fused:
    """The clear part stays as it is, and a second fusion supplies the rest."""
    settings = replace(first.settings, with_anomalies=False, fill_gaps=False)
    ci = bands_filled(work, pair.ci)
    predicted = coarse_filled(work, pair.mi, [], degraded(ci, pair.mi.grid, first.fits[0].psf.psf))
    whole = replace(pair, ci=ci, mi=work.kept(predicted.image, pair.ratio, 0.05), mask=None)
    groups = first.prepared and first.prepared.contributions.record.groups
    prepared = prepare(whole, settings, work, groups=groups) if groups else None
    filled = sharpen(whole, settings, work, prepared).fused
    return gaps_filled(work, clear, filled, pair.mi, predicted._replace(image=whole.mi), pair.ci)
