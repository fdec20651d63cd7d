"""Stage 3 for the published methods."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.unmixing import windows as unmixing
from ...core.unmixing.priors import purest_signals
from ...core.window import Array, Window
from ...i18n import tr
from ...image.band import Band
from ...image.image import Image
from ...image.sample import flattened
from ...image.scope import checkpoint
from ...runtime.run import Run
from ...tools.common.method_options import ALPHA, BALANCE, GCV, LOWER, WINDOW
from ...tools.stages.stage_file import Record
from ..samples import coarse_patches, no_data_error

GCV_PIXELS = 2048


def unmix(
    run: Run,
    contributions: Image,
    mi: Image,
    classes: Record,
    method: str,
    bounds: Array,
    with_errors: bool,
) -> tuple[Image, Record]:
    """Bands: each class's signals, then their errors if asked, then the MI if it is balanced."""
    unmixer = make_unmixer(run, contributions, mi, classes, method, bounds)
    balanced = run[BALANCE] != "auto"

    def compute(window: Window) -> Array:
        outer = window.grown(unmixer.window // 2)
        shares, values = contributions.read(outer), mi.read(outer)
        signals = unmixing.unmix(shares, values, unmixer, with_errors, checkpoint)
        signals = signals.reshape(-1, *window.shape)
        if not balanced:
            return signals
        measured = np.where(np.isnan(shares[0]), np.float32("nan"), values)
        return np.concatenate([signals, measured[window.within(outer)]])

    bands = [
        Band(f"{name}: {band.name}{suffix}", band.unit, band.metadata)
        for suffix in ("", " (standard error)")[: 1 + with_errors]
        for name in classes["names"]
        for band in mi.bands
    ]
    count = contributions.count * mi.count
    layout = {"signals": [0, count]}
    if with_errors:
        layout["errors"] = [count, 2 * count]
    if balanced:
        layout["measured"] = [len(bands), len(bands) + mi.count]
        bands += mi.bands
    return mi.derived(compute, bands), {
        "layout": layout,
        "window": unmixer.window,
        "alpha": unmixer.alpha,
    }


def make_unmixer(
    run: Run, contributions: Image, mi: Image, classes: Record, method: str, bounds: Array
) -> unmixing.Unmixer:
    unmixer = unmixing.Unmixer(
        run[WINDOW],
        run[ALPHA],
        constrained=method == "constrained",
        preset_only=method == "median",
        weighted=method == "weighted",
        centres=np.array(classes["centres"]) if classes["centres"] else None,
    )
    if method in ("soft", "weighted", "nonnegative"):
        patches = coarse_patches(run, contributions, mi)
        if not patches:
            raise no_data_error(mi.name)
        shares, values = (flattened(parts) for parts in zip(*patches))
        if method == "soft":
            unmixer = replace(unmixer, prototypes=purest_signals(np.nan_to_num(shares), values))
        else:
            unmixer = replace(unmixer, bounds=_with_floor(run, bounds, values, mi.name))
    if run[GCV] and method != "median":
        rim = unmixer.window // 2
        samples = [
            batch
            for patch in coarse_patches(run, contributions, mi, GCV_PIXELS)
            for batch in unmixing.batches(
                _padded(patch[0], rim), _padded(patch[1], rim), unmixer.window
            )
        ]
        if samples:
            unmixer = replace(
                unmixer, alpha=unmixing.cross_validated_alpha(samples, unmixer, checkpoint)
            )
            run.feedback.info(
                tr("Cross-validation chose alpha = {alpha:g}.").format(alpha=unmixer.alpha)
            )
    return unmixer


def _padded(array: Array, rim: int) -> Array:
    return np.pad(array, ((0, 0), (rim, rim), (rim, rim)), constant_values=np.nan)


def _with_floor(run: Run, bounds: Array, values: Array, name: str) -> Array:
    if run[LOWER] is not None:
        return bounds
    if (values < 0).sum() > 0.1 * np.isfinite(values).sum() or bounds[1].min() <= 0:
        raise LOWER.error(
            tr(
                "much of “{layer}” is negative, which the bound of 0 would destroy; choose the "
                "weighted method with a lower bound of its own, or another method"
            ).format(layer=name)
        )
    return np.array([np.zeros_like(bounds[0]), bounds[1]])
