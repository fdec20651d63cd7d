"""Stage 3 for the published methods."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from ...core.gaps import with_gaps_of
from ...core.unmixing import windows
from ...core.unmixing.priors import purest_signals
from ...core.unmixing.variant import Unmixer
from ...core.window import Array, Window
from ...errors import SettingError
from ...i18n import tr
from ...image.band import Band, errors_named, listed
from ...image.image import Image
from ...image.sample import flattened
from ...image.scope import checkpoint
from ..methods import MovingWindows, Preset
from ..records import Section, Solution, laid_out, signal_bands
from ..samples import coarse_patches, no_data_error
from ..workspace import Workspace
from .alpha import best_alpha
from .measured import Measured, Problem


def unmix_windows(work: Workspace, problem: Problem) -> tuple[Image, Solution]:
    """Minimise Zhukov's equation 3, or a variant of it, in the window round every MI pixel.

    The image has K x B signals, class by class; then as many errors, if they are asked for; then
    the MI's B bands, if the result is to be balanced with them.
    """
    problem = _of_classes_alone(work, problem)
    mi, classes, settings = problem.measured.image, problem.made.classes, problem.settings
    contributions = problem.contributions.select(range(classes.count))
    unmixer, balanced = _fitted(work, contributions, problem), settings.balance != "auto"
    with_errors = settings.with_class_errors and not unmixer.preset_only

    def compute(window: Window) -> Array:
        outer = window.grown(unmixer.window // 2)
        shares, values = contributions.read(outer), mi.read(outer)
        signals = windows.unmix(shares, values, unmixer, with_errors, checkpoint)
        signals = signals.reshape(-1, *window.shape)
        if not balanced:
            return signals
        return np.concatenate([signals, with_gaps_of(values, shares[0])[window.within(outer)]])

    sections: dict[Section, Sequence[Band]] = {"signals": signal_bands(classes.names, mi.bands)}
    if with_errors:
        sections["errors"] = errors_named(sections["signals"])
    if balanced:
        sections["measured"] = mi.bands
    bands, layout = laid_out(sections)
    solution = Solution(layout, unmixer.window, unmixer.alpha, prototypes=unmixer.prototypes)
    return mi.derived(compute, bands), solution


def _of_classes_alone(work: Workspace, problem: Problem) -> Problem:
    """Equation 2 has no place for components, so only the leading memberships are unmixed."""
    classes, count = problem.made.classes, problem.made.classes.count
    if not classes.has_components:
        return problem
    if count == 1:
        raise SettingError(
            "METHOD",
            tr("these features hold only one class; use hard classes, or the default method"),
        )
    if left := [name for family in (classes.families or ())[1:] for name in family.layers]:
        work.feedback.warn(
            tr(
                "This method uses one set of classes, which leaves out these layers: {names}. "
                "To include them, make hard classes or memberships."
            ).format(names=listed(left))
        )
    roughness = classes.roughness and [row[:count] for row in classes.roughness[:count]]
    classes = replace(
        classes, type="memberships", names=classes.names[:count], families=None, roughness=roughness
    )
    contributions = problem.contributions.select([*range(count), problem.contributions.count - 1])
    return replace(
        problem, contributions=contributions, made=replace(problem.made, classes=classes)
    )


def _fitted(work: Workspace, contributions: Image, problem: Problem) -> Unmixer:
    mi, centres = problem.measured.image, problem.made.classes.centres
    solver, settings = cast(MovingWindows, problem.solver), problem.settings
    unmixer = Unmixer(
        settings.window,
        settings.alpha,
        solver.constrained,
        solver.preset_only,
        solver.weighted,
        centres=np.array(centres) if centres else None,
    )
    if solver.preset is Preset.PUREST or solver.bounded:
        patches = coarse_patches(work, contributions, mi)
        if not patches:
            raise no_data_error(mi.name)
        shares, values = (flattened(parts) for parts in zip(*patches))
        if solver.preset is Preset.PUREST:
            unmixer = replace(unmixer, prototypes=purest_signals(np.nan_to_num(shares), values))
        if solver.bounded:
            unmixer = replace(unmixer, bounds=_with_floor(problem.measured, values))
    if problem.saved:
        return replace(unmixer, alpha=problem.saved.alpha, prototypes=problem.saved.prototypes)
    if settings.gcv and not unmixer.preset_only:
        unmixer = replace(unmixer, alpha=best_alpha(work, problem, unmixer))
        work.feedback.info(
            tr("The alpha that suits these images best is {alpha:g}.").format(alpha=unmixer.alpha)
        )
    return unmixer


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
