"""Stage 2: the PSF to work with: as told, or estimated from the pair."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.constants import (
    HIGH_PASS,
    HOPELESS,
    JITTERY,
    LARGEST_SHIFT,
    LESS_JITTER,
    SAFE_SIGMA,
    SIGMA_RANGE,
    WELL_EXPLAINED,
    WIDE_HIGH_PASS,
)
from ...core.nesting import Axis, Nesting
from ...core.psf.choice import bands_by_width
from ...core.psf.estimate import Agreement, Estimate, Patch, estimate_psf, ordinary_patches
from ...core.psf.model import FOOTPRINT, Psf
from ...core.window import Window
from ...errors import SettingError
from ...feedback import Feedback
from ...i18n import tr
from ...image.band import listed
from ...image.grid import covering, nesting_of, ratio_of, slanted
from ...image.image import Image
from ...image.regrid import degraded
from ...image.sample import sample_patches
from ...image.scope import checkpoint
from ...image.slant import scattered
from ..pair import Pair
from ..records import BandGroup, PsfFit
from ..samples import nothing_in_common
from ..settings import PSF_WIDTH_RANGE, PsfSettings
from ..workspace import Workspace

PATCH_SIDE = 24
SAMPLE_PIXELS = 6 * PATCH_SIDE**2
PATCH_MARGIN = 3
UNRELATED = 0.96  # unexplained share
# A stated width over the fitted one. A scene's own blur widens the fit, so narrower is less odd.
AGREEING, TOLERATED, NEAR = (0.75, 1.1), 1.03, (0.75, 1.2)
WORKING_RATIO = 4  # finer CI pixels than this add nothing to the estimate but time


def pair_patches(
    work: Workspace, features: Image, mi: Image, pixels: int = SAMPLE_PIXELS
) -> list[Patch]:
    """Matching patches of fine features and of the MI, with about `pixels` MI pixels in all.

    The features must share the first one's gaps.
    """
    ratio, count = ratio_of(features.grid, mi.grid), features.count
    factor = int(ratio / WORKING_RATIO)
    if slanted(features.grid, mi.grid):
        shape = np.multiply(mi.grid.window.shape, WORKING_RATIO).tolist()
        nested = mi.grid.coarsened(Nesting.aligned(1 / WORKING_RATIO), *shape)
        split = math.ceil(3 * WORKING_RATIO / ratio)
        features = scattered(features, nested, FOOTPRINT, True, split=split).select(range(count))
    elif factor > 1:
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
    return ordinary_patches(patches)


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


def find_psfs(
    work: Workspace, patches: Sequence[Patch], mi: Image, settings: PsfSettings, cautious: bool
) -> list[BandGroup]:
    """The PSF of each group of MI bands. They are logged.

    If `cautious`, a pair that matches well decides which bands share a PSF, and a stated width
    gives way to a narrower one that the pair shows.
    """

    def fitted(bands: list[int] | None, widths: Sequence[float] | None) -> BandGroup:
        own = replace(settings, widths=widths)
        return BandGroup(bands, _fit(work, patches, mi, own, bands, cautious))

    stated = band_groups(settings, mi)
    groups = []
    if cautious and mi.count > 1 and settings.shape != "box":
        blind = replace(settings, widths=None)
        common = _fit(work.quietly() if settings.widths else work, patches, mi, blind, None, True)
        sets = [list(range(mi.count))]
        if common.unexplained < WELL_EXPLAINED:
            sets = bands_by_width(Agreement(patches, checkpoint), patches, common.psf)
        if not settings.widths and len(sets) == 1:
            groups = [BandGroup(None, common)]
        elif common.unexplained < WELL_EXPLAINED:
            groups = [fitted(b if len(sets) > 1 else None, _mean_width(settings, b)) for b in sets]
    groups = groups or [fitted(bands, widths) for widths, bands in stated]
    for group in groups:
        _report(work.feedback, group, mi)
    return groups


def _mean_width(settings: PsfSettings, bands: Sequence[int]) -> list[float] | None:
    widths = settings.widths
    return [sum(widths[band % len(widths)] for band in bands) / len(bands)] if widths else None


def _fit(
    work: Workspace,
    patches: Sequence[Patch],
    mi: Image,
    settings: PsfSettings,
    bands: list[int] | None,
    cautious: bool,
) -> PsfFit:
    width = settings.widths[0] if settings.widths else None
    east, north = settings.shift or (0.0, 0.0)
    fit_width = settings.shape != "box"
    fit_shift = settings.shape == "auto" and not settings.shift
    start = Psf("box", 0.0, (-north, east))
    if fit_width:
        nominal = mi.bands[bands[0] if bands else 0].psf_width or 2 * SAFE_SIGMA
        start = Psf("gaussian", float(np.clip(nominal, *PSF_WIDTH_RANGE)) / 2, start.shift)
    if bands:
        patches = [patch._replace(values=patch.values[bands]) for patch in patches]
    own = Estimate(start, 1.0)
    if any(np.isfinite(patch.values).any() for patch in patches):
        agreement = Agreement(patches, checkpoint, settings.high_pass or HIGH_PASS)
        own = estimate_psf(agreement, start, fit_width, fit_shift, settings.shape == "auto")
        if cautious and JITTERY < own.unexplained < HOPELESS and not settings.high_pass:
            agreement = Agreement(patches, checkpoint, WIDE_HIGH_PASS)
            wide = estimate_psf(agreement, start, fit_width, fit_shift, settings.shape == "auto")
            own = wide if wide.unexplained < LESS_JITTER * own.unexplained else own
    adaptable = cautious and settings.shape == "auto" and own.trust == 1
    if width and adaptable and NEAR[0] < width / (2 * own.psf.spread) < NEAR[1]:
        # The difference may be the CI's own blur, or the quantity's.
        return PsfFit(own.psf, fit_width, fit_shift, own.unexplained, width / 2)
    if width and _stands(work.feedback, width, own, cautious):
        own, fit_width = own._replace(psf=Psf("gaussian", width / 2, own.psf.shift)), False
    if (fit_width or fit_shift) and own.unexplained > UNRELATED:
        work.feedback.warn(
            tr("The two images are too weakly related to estimate the PSF. Safe values are used.")
        )
    elif (fit_width or fit_shift) and own.trust < 1:
        work.feedback.info(
            tr("The two images are weakly related, so the PSF is drawn toward safe values.")
        )
    if fit_width:
        warn_at_limit(work.feedback, own.psf.sigma)
    return PsfFit(own.psf, fit_width, fit_shift, own.unexplained)


def warn_at_limit(feedback: Feedback, sigma: float) -> None:
    """A width that was fitted at the end of its search is no measurement."""
    if 0.98 * SIGMA_RANGE[1] < sigma <= SIGMA_RANGE[1]:
        feedback.warn(
            tr(
                "The PSF is at least {width:g} coarse pixels wide, which is the limit of the "
                "search. If the image was enlarged, give its true pixel size as MI_RESOLUTION."
            ).format(width=2 * SIGMA_RANGE[1])
        )


def _stands(feedback: Feedback, stated: float, own: Estimate, cautious: bool) -> bool:
    """Whether to use the stated width. A pair that cannot tell leaves it alone."""
    if not own.trust or stated / 2 > own.psf.sigma > 0.98 * SIGMA_RANGE[1]:
        return True
    fitted = 2 * own.psf.spread
    overruled = cautious and stated > TOLERATED * fitted
    if overruled:
        message = tr(
            "PSF_WIDTH is {stated:.2f}, but the pair shows a width of {fitted:.2f}. That is used "
            "instead, since undoing more blur than there is would add false detail."
        )
    else:
        message = tr(
            "PSF_WIDTH is {stated:.2f}, but the pair shows a width of {fitted:.2f}. Check it, or "
            "leave it empty."
        )
    if own.trust > 0.5 and not AGREEING[0] < stated / fitted < AGREEING[1]:
        feedback.warn(message.format(stated=stated, fitted=fitted))
    elif overruled:
        feedback.info(message.format(stated=stated, fitted=fitted))
    return not overruled


def _report(feedback: Feedback, group: BandGroup, mi: Image) -> None:
    psf = group.fit.psf
    shape = tr("Gaussian of width {width:.2f}") if psf.shape == "gaussian" else tr("box")
    if psf.shape == "box" and psf.sigma:
        shape = tr("box, blurred by a Gaussian of width {width:.2f}")
    east, north = (round(step, 2) + 0.0 for step in psf.east_north)
    text = tr(
        "The coarse sensor's blur, or PSF: {shape}; shift {east:+.2f} east and {north:+.2f} north "
        "(in coarse pixels)."
    ).format(shape=shape.format(width=2 * psf.sigma), east=east, north=north)
    feedback.info(
        f"{text} [{listed([mi.bands[b].name for b in group.bands], 8)}]" if group.bands else text
    )
    if group.fit.fitted_shift and math.hypot(*psf.shift) > 0.7 * LARGEST_SHIFT:
        feedback.warn(tr("The images seem a coarse pixel or more apart. Co-register them first."))


def single_psf(work: Workspace, pair: Pair, settings: PsfSettings) -> PsfFit:
    """One PSF for all bands, from the CI's own bands. They must share their gaps."""
    patches = pair_patches(work, pair.ci, pair.mi)
    return find_psfs(work, patches, pair.mi, settings, cautious=False)[0].fit
