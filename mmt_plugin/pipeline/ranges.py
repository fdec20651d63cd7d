"""The range that a quantity cannot leave, and an image that is held within it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Callable, NamedTuple, Optional

import numpy as np
from scipy.ndimage import map_coordinates, minimum_filter

from ..core import interpolation
from ..core.psf.model import FOOTPRINT, Psf
from ..core.window import Array, Window
from ..image.band import Band
from ..image.grid import Grid, nesting_of, ratio_of, slanted
from ..image.image import Image
from ..image.regrid import degraded, linear_from, spread
from ..image.sample import flattened

INDEX = re.compile(r"(?<![a-z])([a-z]?nd[a-z]{1,2}i|nbr2?|ndre)(?![a-z])", re.I)
SIGNED = re.compile(
    r"anomal|change|differen(?!ce.\w+.index)|residual|(?<![a-z])(diff|delta|dnbr|evi2?)(?![a-z])",
    re.I,
)
NEVER_NEGATIVE = re.compile(r"reflectance|radiance|w.*sr|counts?|dn", re.I)
EXTREME = 0.5  # per cent of the sample that may lie beyond what counts as its end
SLIGHT = 0.02  # of the largest value; noise takes a dark band so far under zero
FAR = 6.0  # spans; nothing comes near a limit that is so far from the data
FULL_RATIO = 2.0  # beyond it, fine pixels may well be much darker than any coarse one


class Limit(NamedTuple):
    """A bound of a band, and the measured value nearest to it."""

    bound: float
    nearest: float


# A band's lower and upper limit. Lists, as they come back from JSON, do as well.
Range = tuple[Optional[Limit], Optional[Limit]]


def natural_ranges(
    patches: Sequence[Array], bands: Sequence[Band], lower: bool, upper: bool
) -> list[Range] | None:
    """For each band, from what it says that it is and from its values. None if none has any.

    `patches` are (B, h, w) samples of the MI. `lower` and `upper` say which sides are wanted.
    """
    pixels = flattened(patches) if patches else ()
    found = [_range_of(values[~np.isnan(values)], band) for values, band in zip(pixels, bands)]
    found = [(low if lower else None, high if upper else None) for low, high in found]
    return found if any(low or high for low, high in found) else None


def _range_of(values: Array, band: Band) -> Range:
    said = f"{band.name} {band.unit}"
    if not len(values) or band.to_kelvin or band.temperature or SIGNED.search(said):
        return None, None
    low, high = np.percentile(values, [EXTREME, 100 - EXTREME]).tolist()
    bounds: tuple[float | None, float | None] = None, None
    if INDEX.search(said) and max(-low, high) <= 1.05:
        bounds = -1.0, 1.0
    elif INDEX.search(said) and 255 < max(-low, high) <= 1e4:
        bounds = -1e4, 1e4
    elif NEVER_NEGATIVE.fullmatch(band.unit) or (
        low >= -SLIGHT * high and (low >= 0 or band.place_in_spectrum)
    ):
        is_byte = (
            1 < high <= 255 and values.max() <= 255 and not band.unit and not (values % 1).any()
        )
        is_fraction = values.max() <= 1 and not (band.unit or band.wavelength)
        bounds = 0.0, 255.0 if is_byte else 1.0 if is_fraction else None
    elif values.min() >= -1 and values.max() <= 1:
        bounds = -1.0, 1.0
    limits = [
        Limit(bound, end) if bound is not None and abs(end - bound) <= FAR * (high - low) else None
        for bound, end in zip(bounds, (low, high))
    ]
    return limits[0], limits[1]


def keep_in_ranges(denoised: Array, measured: Array, ranges: Sequence[Range] | None) -> None:
    """In place, (B, h, w) values go at most half of the way from what was measured to a bound.

    A result follows its MI beyond a bound, so taking noise off must not put the MI there.
    """
    for plane, raw, limits in zip(denoised, measured, ranges or ()):
        for limit, sign in zip(limits, (1, -1)):
            if limit:
                halfway = (np.where(np.isnan(raw), limit[1], raw) + limit[0]) / 2
                too_far = (sign * halfway >= sign * limit[0]) & (sign * plane < sign * halfway)
                np.copyto(plane, halfway, "same_kind", too_far)


def within_ranges(
    fine: Image,
    measured: Image,
    ranges: Sequence[Range] | None,
    psf: Psf | None,
    start: Image | None = None,
) -> Image:
    """Values bend smoothly away from their bounds, and their neighbours make up for it.

    What an MI pixel sees through `psf` stays about the same. Without one, the mean over its
    footprint stays just the same. The result of a series is left as it is wherever it equals its
    `start`, which was measured; and there the neighbours make up for nothing.
    """
    for side, sign in ((0, 1), (1, -1)):
        limits = {band: Limit(*own[side]) for band, own in enumerate(ranges or ()) if own[side]}  # type: ignore[misc]
        if limits:
            fine = _held(fine, measured, limits, np.float32(sign), psf, start)
    return fine


def _held(
    fine: Image,
    measured: Image,
    limits: dict[int, Limit],
    sign: np.float32,
    psf: Psf | None,
    start: Image | None,
) -> Image:
    """All is in terms of the room to the bound, so that an upper one is like a lower one."""
    grid, places = fine.grid, list(limits)
    bounds, nearest = (np.array(own, np.float32)[:, None, None] for own in zip(*limits.values()))
    reach = min(FULL_RATIO / ratio_of(grid, measured.grid), 1)
    widest = np.maximum(sign * (nearest - bounds), 0)
    room = measured.select(places).mapped(lambda values: sign * (values - bounds)).remembered(2)
    # What is owed is taken from the room above this, so that no dark pixel gets darker.
    kept = reach**2 / 2 * widest * bool(psf)
    operator_for = linear_from(psf.shift) if psf else interpolation.by_area
    fine = fine.remembered()

    def tightest(window: Window) -> Array:
        """The least room that was measured round each MI pixel. Below 0, the MI keeps its own."""
        near = np.fmin(room.read(window.grown(1)), widest)
        return minimum_filter(near, (1, 3, 3))[:, 1:-1, 1:-1]

    least = room.derived(tightest)

    def bent(window: Window) -> list[tuple[int, tuple[Array, ...], Array, Array]]:
        """For each band that needs it: where, and the room before and after."""
        values, found, sample = fine.read(window), [], None
        for index, place in enumerate(places):
            plane, knee = values[place], (bounds + sign * reach * widest)[index].item()
            where = np.nonzero(plane < knee if sign > 0 else plane > knee)
            if len(where[0]):
                sample = sample or _sampler(least, grid, window)
                own, near = sign * (plane[where] - bounds[index].item()), sample(index, *where)
                if start:
                    near = np.fmin(
                        near, sign * (start.read(window)[place][where] - bounds[index].item())
                    )
                found.append((index, where, own, _softly(own, near, reach)))
        return found

    def only_bent(window: Window) -> Array:
        found = bent(window)
        values = fine.read(window).copy() if found else fine.read(window)
        for index, where, _, after in found:
            values[places[index]][where] = bounds[index].item() + sign * after
        return values

    if start:
        return fine.derived(only_bent)

    def lifted(window: Window) -> Array:
        added = np.zeros((len(places), *window.shape), np.float32)
        for index, where, before, after in bent(window):
            added[index][where] = after - before
        return (
            np.where(np.isnan(fine.read(window)[places[0]]), np.float32("nan"), added)
            if not psf
            else added
        )

    added = Image(grid, room.bands, lifted).remembered()
    seen = degraded(added, measured.grid, psf or FOOTPRINT, whole=True)

    def owed(window: Window) -> Array:
        """The share of their room that an MI pixel's fine pixels give back; NaN in its gaps."""
        gained = np.nan_to_num(seen.read(window))
        return gained / (np.maximum(room.read(window) - kept, 0) + gained + np.float32(1e-30))

    shares = spread(room.derived(owed), grid, operator_for)

    def compute(window: Window) -> Array:
        share, values = shares(window), fine.read(window)
        if not share.any():
            return values
        values, lift = values.copy(), added.read(window)
        for index in np.flatnonzero(share.any(axis=(1, 2))):
            own = sign * (values[places[index]] - bounds[index]) + lift[index]
            own -= np.maximum(own - kept[index], 0) * np.clip(share[index], 0, 1)
            values[places[index]] = bounds[index] + sign * own
        return values

    return fine.derived(compute)


def _softly(room: Array, measured: Array, reach: float) -> Array:
    """Unchanged above a knee. Below it, a hyperbola of the same slope that levels off.

    At small ratios the knee is the least `measured` room near by, and the level is half of that.
    """
    knee = reach * np.maximum(measured, 0)
    span = knee * (1 - reach / 2)
    bent = knee - span + span**2 / np.maximum(span + knee - room, np.float32(1e-30))
    return np.where(room >= knee, room, np.where(knee > 0, bent, np.maximum(room, measured)))


def _sampler(coarse: Image, fine: Grid, window: Window) -> Callable[[int, Array, Array], Array]:
    """Bilinear values of one band at some rows and columns of a fine window."""
    if slanted(fine, coarse.grid):
        everywhere = spread(coarse, fine, interpolation.linear)(window)
        return lambda band, rows, columns: np.nan_to_num(everywhere[band][rows, columns])
    nesting = nesting_of(fine, coarse.grid)
    cover = nesting.coarse_window(window).grown(1)
    values = coarse.read_mirrored(cover)
    down = nesting.rows.positions(*window[:2]) - cover.top
    across = nesting.columns.positions(*window[2:]) - cover.left
    return lambda band, rows, columns: map_coordinates(
        values[band], [down[rows], across[columns]], order=1, mode="nearest"
    )
