"""Stage 2: the PSF to work with: as told, or estimated from the pair."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...core.nesting import Axis, Nesting
from ...core.psf.estimate import LARGEST_SHIFT, SAFE_SIGMA, Agreement, Patch, estimate_psf
from ...core.psf.model import Psf
from ...core.window import Window
from ...errors import SettingError
from ...i18n import tr
from ...image.grid import covering, nesting_of
from ...image.image import Image
from ...image.regrid import degraded
from ...image.sample import sample_patches
from ...image.scope import checkpoint
from ..pair import Pair
from ..records import PsfFit
from ..samples import nothing_in_common
from ..settings import PSF_WIDTH_RANGE, PsfSettings
from ..workspace import Workspace

PATCH_SIDE = 24
SAMPLE_PIXELS = 6 * PATCH_SIDE**2
PATCH_MARGIN = 3
WORKING_RATIO = 4  # finer CI pixels than this add nothing to the estimate but time


def pair_patches(
    work: Workspace, features: Image, mi: Image, pixels: int = SAMPLE_PIXELS
) -> list[Patch]:
    """Matching patches of fine features and of the MI, with about `pixels` MI pixels in all.

    The features must share the first one's gaps.
    """
    factor = max(int(nesting_of(features.grid, mi.grid).ratio / WORKING_RATIO), 1)
    count = features.count
    if factor > 1:
        reduced = covering(features.grid, Nesting.aligned(factor))
        features = degraded(features, reduced, shared_gaps=True).select(range(count))
    nesting = nesting_of(features.grid, mi.grid)

    def read(window: Window) -> tuple[int, Patch | None]:
        values = mi.read(window)
        measured = (~np.isnan(values)).any(axis=0)
        if not measured.any():
            return 0, None
        around = nesting.fine_window(window.grown(PATCH_MARGIN)).clipped(features.grid.window)
        fine = features.read(around).astype(np.float32)
        fine[:, np.isnan(fine[0])] = np.nan
        local = nesting.shifted((window.top, window.left))
        local = Nesting(*(Axis(a.offset - start, a.ratio) for a, start in zip(local, around[::2])))
        rows, columns = local.owners(Window(0, fine.shape[1], 0, fine.shape[2]))
        shown = np.zeros(np.add(window.shape, 2 * PATCH_MARGIN + 2), bool)
        row, column = np.nonzero(~np.isnan(fine[0]))
        shown[rows[row] + PATCH_MARGIN + 1, columns[column] + PATCH_MARGIN + 1] = True
        shown = shown[window.within(window.grown(PATCH_MARGIN + 1))]
        return int((measured & shown).sum()), Patch(fine, np.array(values), local)

    patches = sample_patches(mi.grid.window, PATCH_SIDE, pixels, read, work.map)
    if not patches:
        raise nothing_in_common(features.name, mi.name)
    return patches


def band_groups(
    settings: PsfSettings, mi: Image
) -> list[tuple[Sequence[float] | None, list[int] | None]]:
    """Each stated PSF width with its bands; None stands for no width, and for all bands."""
    widths = settings.widths
    if widths and len(widths) not in (1, mi.count):
        raise SettingError(
            "PSF_WIDTH",
            tr(
                "“{layer}” has {count} bands; give one width or that many, with decimal points"
            ).format(layer=mi.name, count=mi.count),
        )
    if not widths or len(set(widths)) == 1:
        return [(widths and widths[:1], None)]
    return [([w], [i for i, own in enumerate(widths) if own == w]) for w in dict.fromkeys(widths)]


def find_psf(
    work: Workspace,
    patches: Sequence[Patch],
    mi: Image,
    settings: PsfSettings,
    bands: list[int] | None,
) -> PsfFit:
    """The PSF of one group of MI bands, which has at most one stated width. It is logged."""
    width = settings.widths[0] if settings.widths else None
    east, north = settings.shift or (0.0, 0.0)
    fit_width = settings.shape != "box" and width is None
    fit_shift = settings.shape == "auto" and not settings.shift
    start = Psf("box", 0.0, (-north, east))
    if settings.shape != "box":
        nominal = mi.bands[bands[0] if bands else 0].psf_width or 2 * SAFE_SIGMA
        start = Psf(
            "gaussian", (width or float(np.clip(nominal, *PSF_WIDTH_RANGE))) / 2, start.shift
        )
    if bands:
        patches = [patch._replace(values=patch.values[bands]) for patch in patches]
    psf, unexplained, trust = start, 1.0, 0.0
    if any(np.isfinite(patch.values).any() for patch in patches):
        agreement = Agreement(patches, checkpoint)
        estimate = estimate_psf(
            agreement, start, fit_width, fit_shift, fit_width and settings.shape == "auto"
        )
        psf, unexplained, trust = *estimate, estimate.trust

    if (fit_width or fit_shift) and trust < 1:
        work.feedback.warn(
            tr("The two images are too weakly related to estimate the PSF. Safe values are used.")
            if trust == 0
            else tr("The two images are weakly related, so the PSF is drawn toward safe values.")
        )
    shape = tr("Gaussian of width {width:.2f}") if psf.shape == "gaussian" else tr("box")
    if psf.shape == "box" and psf.sigma:
        shape = tr("box, blurred by a Gaussian of width {width:.2f}")
    work.feedback.info(
        tr(
            "PSF: {shape}; shift {east:+.2f} east and {north:+.2f} north (in coarse pixels)."
        ).format(
            shape=shape.format(width=2 * psf.sigma),
            east=round(psf.shift[1], 2) + 0.0,
            north=0.0 - round(psf.shift[0], 2),
        )
    )
    if fit_shift and math.hypot(*psf.shift) > 0.7 * LARGEST_SHIFT:
        work.feedback.warn(
            tr("The images seem a coarse pixel or more apart. Co-register them first.")
        )
    return PsfFit(psf, fit_width, fit_shift, unexplained)


def single_psf(work: Workspace, pair: Pair, settings: PsfSettings) -> Psf:
    """One PSF for all bands, from the CI's own bands. They must share their gaps."""
    return find_psf(work, pair_patches(work, pair.ci, pair.mi), pair.mi, settings, None).psf
