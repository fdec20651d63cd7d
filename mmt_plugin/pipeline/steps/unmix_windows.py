"""Stage 3 for the published methods."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.gaps import with_gaps_of
from ...core.unmixing import windows
from ...core.unmixing.priors import purest_signals
from ...core.unmixing.variant import Unmixer
from ...core.window import Array, Window
from ...errors import SettingError
from ...i18n import tr
from ...image.band import Band
from ...image.image import Image
from ...image.sample import flattened
from ...image.scope import checkpoint
from ..methods import Bounds, Preset, Solver, Unmixing
from ..records import ClassesRecord, Section, Solution, laid_out
from ..samples import coarse_patches, no_data_error
from ..settings import UnmixSettings
from ..workspace import Workspace
from .measured import Measured

GCV_PIXELS = 2048


def unmix_windows(
    work: Workspace,
    contributions: Image,
    measured: Measured,
    classes: ClassesRecord,
    choice: Unmixing,
    settings: UnmixSettings,
) -> tuple[Image, Solution]:
    """Minimise Zhukov's equation 3, or a variant of it, in the window round every MI pixel.

    The image has K x B signals, class by class; then as many errors, if they are asked for; then
    the MI's B bands, if the result is to be balanced with them.
    """
    mi, balanced = measured.image, settings.balance != "auto"
    with_errors = settings.with_errors and choice.solver is not Solver.PRESET_ONLY
    unmixer = _fitted(work, contributions, measured, classes, choice, settings)

    def compute(window: Window) -> Array:
        outer = window.grown(unmixer.window // 2)
        shares, values = contributions.read(outer), mi.read(outer)
        signals = windows.unmix(shares, values, unmixer, with_errors, checkpoint)
        signals = signals.reshape(-1, *window.shape)
        if not balanced:
            return signals
        return np.concatenate([signals, with_gaps_of(values, shares[0])[window.within(outer)]])

    def named(suffix: str) -> list[Band]:
        return [
            Band(f"{name}: {band.name}{suffix}", band.unit, band.metadata)
            for name in classes.names
            for band in mi.bands
        ]

    sections: dict[Section, Sequence[Band]] = {"signals": named("")}
    if with_errors:
        sections["errors"] = named(" (standard error)")
    if balanced:
        sections["measured"] = mi.bands
    bands, layout = laid_out(sections)
    return mi.derived(compute, bands), Solution(layout, unmixer.window, unmixer.alpha)


def _fitted(
    work: Workspace,
    contributions: Image,
    measured: Measured,
    classes: ClassesRecord,
    choice: Unmixing,
    settings: UnmixSettings,
) -> Unmixer:
    mi = measured.image
    unmixer = Unmixer(
        settings.window,
        settings.alpha,
        constrained=choice.solver is Solver.EXACT_CENTRE,
        preset_only=choice.solver is Solver.PRESET_ONLY,
        weighted=choice.solver is Solver.WEIGHTED,
        centres=np.array(classes.centres) if classes.centres else None,
    )
    if choice.preset is Preset.PUREST or choice.bounds is not Bounds.NONE:
        patches = coarse_patches(work, contributions, mi)
        if not patches:
            raise no_data_error(mi.name)
        shares, values = (flattened(parts) for parts in zip(*patches))
        if choice.preset is Preset.PUREST:
            unmixer = replace(unmixer, prototypes=purest_signals(np.nan_to_num(shares), values))
        if choice.bounds is not Bounds.NONE:
            unmixer = replace(unmixer, bounds=_with_floor(measured, values))
    if settings.gcv and not unmixer.preset_only:
        unmixer = _cross_validated(work, contributions, mi, unmixer)
    return unmixer


def _cross_validated(work: Workspace, contributions: Image, mi: Image, unmixer: Unmixer) -> Unmixer:
    rim = unmixer.window // 2
    samples = [
        batch
        for shares, values in coarse_patches(work, contributions, mi, GCV_PIXELS)
        for batch in windows.batches(_padded(shares, rim), _padded(values, rim), unmixer.window)
    ]
    if not samples:
        return unmixer
    alpha = windows.cross_validated_alpha(samples, unmixer, checkpoint)
    work.feedback.info(tr("Cross-validation chose alpha = {alpha:g}.").format(alpha=alpha))
    return replace(unmixer, alpha=alpha)


def _padded(array: Array, rim: int) -> Array:
    return np.pad(array, ((0, 0), (rim, rim), (rim, rim)), constant_values=np.nan)


def _with_floor(measured: Measured, values: Array) -> Array:
    lower, upper = measured.bounds
    if np.isfinite(lower).all():
        return measured.bounds
    if (values < 0).sum() > 0.1 * np.isfinite(values).sum() or upper.min() <= 0:
        raise SettingError(
            "LOWER",
            tr(
                "much of “{layer}” is negative, which the bound of 0 would destroy; choose the "
                "weighted method with a lower bound of its own, or another method"
            ).format(layer=measured.image.name),
        )
    return np.array([np.zeros_like(lower), upper])
