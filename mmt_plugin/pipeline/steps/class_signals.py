"""Regression kriging's coefficients as class signals: what a pure pixel of each class measures."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from ...core.gaps import with_gaps_of
from ...core.spectral.spectra import mix
from ...core.window import Array
from ...image.band import Band, errors_named
from ...image.image import Image
from ..records import Blend, Layout, Section, Solution, laid_out, signal_bands
from .errors_adaptive import ErrorModel


def with_class_signals(
    solved: Image, solution: Solution, names: Sequence[str], ratio: float, with_errors: bool
) -> tuple[Image, Solution]:
    """The solver's image behind the K x B signals, and behind as many errors if they are wanted.

    An error is that of one fine pixel of the class, so it includes the variation inside the class.
    """
    blend, layout = cast(Blend, solution.blend), solution.layout
    described = {name: solved.bands[slice(*span)] for name, span in layout.items()}
    leading: dict[Section, Sequence[Band]] = {"signals": signal_bands(names, described["measured"])}
    if with_errors:
        leading["errors"] = errors_named(leading["signals"])
    model = ErrorModel.of(blend, ratio)

    def expanded(values: Array) -> Array:
        parts = _taken_apart(values, layout)
        planes = [_signals(parts, blend)]
        if with_errors:
            pooled = model.pooled(parts["misfit"])
            planes += [np.sqrt(model.variance(pooled, own**2)) for own in _class_detail(parts)]
        return np.concatenate([*planes, values])

    bands, whole = laid_out({**leading, **described})
    return solved.mapped(expanded, bands), replace(solution, layout=whole)


def changes_to_signals(solved: Image, solution: Solution) -> Image:
    """What has been added to the K x B class signals since they were made: as a rule, nothing."""

    def changes(values: Array) -> Array:
        parts = _taken_apart(values, solution.layout)
        return np.nan_to_num(parts["signals"] - _signals(parts, cast(Blend, solution.blend)))

    return solved.mapped(changes, solved.bands[slice(*solution.layout["signals"])])


def _taken_apart(values: Array, layout: Layout) -> dict[Section, Array]:
    return {name: values[slice(*span)] for name, span in layout.items()}


def _class_detail(parts: Mapping[Section, Array]) -> Array:
    """(K, Q, h, w): how far each class lies from its MI pixel's mean, in the MI's components."""
    baselines = parts["baselines"]
    coefficients = parts["coefficients"].reshape(len(baselines), -1, *baselines.shape[1:])
    return coefficients.swapaxes(0, 1) - baselines


def _signals(parts: Mapping[Section, Array], blend: Blend) -> Array:
    """(K * B, h, w). Weighted by the contributions (equation 2), they are the denoised MI."""
    measured, loadings = with_gaps_of(parts["measured"], parts["misfit"]), np.array(blend.loadings)
    return np.concatenate([measured + mix(loadings, own) for own in _class_detail(parts)])
