"""Moving-window unmixing (Zhukov et al. 1999, equations 2 to 6) and its published variants.

In a batch, n counts windows, N the MI pixels of a window, K classes and B bands.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Callable, NamedTuple

import numpy as np

from ..blas import matmul
from ..window import Array, Window
from . import cholesky, sliding
from .bounded import solve_bounded
from .priors import median_signals, similarity_weights
from .variant import Unmixer

BATCH_VALUES = 600_000
BLOCK_PIXELS, BLOCK_WIDTH = 15_000, 128
BLOCK_VALUES = 4_000_000  # in its normal matrices


class Batch(NamedTuple):
    """Windows whose bands share their gaps. Invalid pixels are rows of zeros."""

    design: Array
    values: Array
    valid: Array
    places: Array
    classes: Array
    bands: Array


class Fit(NamedTuple):
    """The solution of a batch of windows, in the MI's units."""

    signals: Array
    """(K, B, n), NaN for a class that is not in the window."""
    errors: Array = np.empty(0)


def unmix(
    contributions: Array,
    values: Array,
    unmixer: Unmixer,
    with_errors: bool = False,
    checkpoint: Callable[[], None] = lambda: None,
) -> Array:
    """Class signals (K, B, h, w) from (K, H, W) contributions and (B, H, W) values.

    The inputs include a rim of half a window. `with_errors` appends the K standard errors.
    """
    classes, rim = len(contributions), unmixer.window - 1
    height, width = (length - rim for length in values.shape[1:])
    shape = (2 * classes if with_errors else classes, len(values))
    result = np.full((*shape, height, width), np.nan, np.float32)
    wanted = np.ones((height, width), bool)
    if sliding.suits(unmixer) and not with_errors:
        for group in _by_gaps(contributions, values):
            _slide(*group, contributions, values, unmixer, result, checkpoint)
        if unmixer.bounds is None or unmixer.preset_only:
            return result
        least, greatest = unmixer.bounds[..., None, None]
        wanted = ((result < least) | (result > greatest)).any(axis=(0, 1))
    flat = result.reshape(*shape, -1)
    for batch in batches(contributions, values, unmixer.window, wanted) if wanted.any() else ():
        checkpoint()
        fit = solve_windows(batch, unmixer.part(batch.classes, batch.bands), with_errors)
        for offset, found in ((0, fit.signals), (classes, fit.errors)):
            if found.size:
                flat[np.ix_(batch.classes + offset, batch.bands, batch.places)] = found
    return result


def _by_gaps(contributions: Array, values: Array) -> list[tuple[Array, Array]]:
    """Each group of bands that share their gaps, and where it is valid."""
    usable = ~np.isnan(values) & ~np.isnan(contributions[0])
    groups: dict[bytes, list[int]] = {}
    for band, mask in enumerate(usable):
        groups.setdefault(mask.tobytes(), []).append(band)
    return [(np.array(bands), usable[bands[0]]) for bands in groups.values()]


def _slide(
    bands: Array,
    valid: Array,
    contributions: Array,
    values: Array,
    unmixer: Unmixer,
    result: Array,
    checkpoint: Callable[[], None],
) -> None:
    half, area = unmixer.window // 2, Window(0, result.shape[2], 0, result.shape[3])
    width = -(-area.right // -(-area.right // BLOCK_WIDTH))
    pixels = min(BLOCK_PIXELS, BLOCK_VALUES // len(contributions) ** 2)
    if unmixer.weighted:
        pixels //= max(len(bands) // 8, 1)
    for block in area.tiles(int(np.clip(pixels / width, 1, BLOCK_WIDTH)), width):
        outer = block.moved(half, half).grown(half).within(area)
        known, inner = valid[outer], valid[block.moved(half, half).within(area)]
        if not inner.any():
            continue
        checkpoint()
        shares = np.where(known, contributions[outer], 0).astype(float)
        shares /= np.maximum(shares.sum(axis=0), 1e-30)
        classes = np.flatnonzero(shares.any(axis=(1, 2)))
        if not len(classes):
            continue
        own = np.where(known, values[outer][bands], 0)
        found = sliding.Block(shares[classes], known, unmixer.window).solve(
            own, unmixer.part(classes, bands)
        )
        if not inner.all():
            found[..., ~inner] = np.nan
        result[block.within(area)][np.ix_(classes, bands)] = found


def batches(
    contributions: Array, values: Array, window: int, wanted: Array | bool = True
) -> Iterator[Batch]:
    """Cut (K, H, W) contributions and (B, H, W) values into the `wanted` inner pixels' windows."""
    full_width, half = values.shape[2], window // 2
    width = full_width - 2 * half
    offsets = np.add.outer(np.arange(window) * full_width, np.arange(window)).ravel()
    for bands, valid in _by_gaps(contributions, values):
        shares, signals = (
            np.where(valid, planes, 0).reshape(len(planes), -1).T.astype(float, order="C")
            for planes in (contributions, values[bands])
        )
        shares /= np.maximum(shares.sum(axis=1, keepdims=True), 1e-30)
        places = np.flatnonzero(valid[half : len(valid) - half, half : half + width] & wanted)
        per_window = max(window**2, len(contributions)) * (len(contributions) + len(bands))
        step = max(BATCH_VALUES // per_window, 64)
        for chosen in (places[i : i + step] for i in range(0, len(places), step)):
            index = (chosen // width * full_width + chosen % width)[:, None] + offsets
            design = shares.take(index, axis=0)
            classes = np.flatnonzero(shares[index[0, 0] : index[-1, -1] + 1].any(axis=0))
            if len(classes) < len(contributions):
                design = design[..., classes]
            yield Batch(design, signals.take(index, 0), valid.take(index), chosen, classes, bands)


def solve_windows(batch: Batch, unmixer: Unmixer, with_errors: bool = False) -> Fit:
    """Minimise equation 3 in every window of a batch.

    The cost is |S - c s|^2 + alpha N / K |s - preset|^2, for the MI's values S, the contributions c
    and the class signals s. Classes are merged where it has no unique minimum (section IV.A).
    """
    design, values, valid = batch[:3]
    count, size, classes = design.shape
    if unmixer.preset_only:
        preset = _presets(design, values, unmixer)
        return Fit(np.where(_sizes(design)[:, None] > 0, preset, np.nan))

    weights = similarity_weights(values, valid) if unmixer.weighted else None
    equations = valid.sum(axis=1) - (1 if unmixer.constrained else 0)
    merged_into = np.repeat(np.arange(classes)[:, None], count, axis=1)
    hessians, strength = _normal_matrices(design, weights, unmixer.alpha * equations)
    lower, singular = cholesky.factorise(hessians)
    if singular.any():
        design = design.copy()
    while singular.any():
        stuck = np.flatnonzero(singular)
        _merge_smallest(design, values, stuck, merged_into, unmixer.centres)
        hessians[..., stuck], strength[stuck] = _normal_matrices(
            design[stuck],
            None if weights is None else weights[stuck],
            unmixer.alpha * equations[stuck],
        )
        lower[..., stuck], singular[stuck] = cholesky.factorise(hessians[..., stuck])

    present = _sizes(design) > 0
    preset = _presets(design, values, unmixer)
    weighed = values if weights is None else values * weights[..., None]
    right = (matmul(design.transpose(0, 2, 1), weighed)).transpose(1, 2, 0)
    right = right + np.where(present, strength, 1)[:, None] * preset
    centre = design[:, size // 2].T
    pull = None
    if unmixer.constrained:
        # The centre's own term may stay in the cost: it is zero wherever the constraint holds.
        solved = cholesky.solve(lower, np.concatenate([right, centre[:, None]], axis=1))
        signals, pull = solved[:, :-1], solved[:, -1]
        miss = values[:, size // 2].T - np.einsum("kn,kbn->bn", centre, signals)
        signals += pull[:, None] * (miss / (centre * pull).sum(axis=0))
    else:
        signals = cholesky.solve(lower, right)
    if unmixer.bounds is not None:
        for band, (least, greatest) in enumerate(unmixer.bounds.T):
            signals[:, band] = solve_bounded(
                hessians, right[:, band], least, greatest, signals[:, band]
            )

    def by_class(found: Array) -> Array:
        return np.take_along_axis(
            np.where(present[:, None], found, np.nan), merged_into[:, None], 0
        )

    if not with_errors:
        return Fit(by_class(signals))
    variances = np.einsum("kkn->kn", cholesky.invert(lower)) * present
    if pull is not None:
        variances = np.maximum(variances - pull**2 / (centre * pull).sum(axis=0), 0)
    residuals = (values - matmul(design, signals.transpose(2, 0, 1))) ** 2
    squares = (residuals if weights is None else residuals * weights[..., None]).sum(axis=1).T
    freedom = valid.sum(axis=1) - present.sum(axis=0) + strength * variances.sum(axis=0)
    errors = np.sqrt(variances[:, None] * squares / np.where(freedom > 1e-6, freedom, np.nan))
    return Fit(by_class(signals), by_class(errors))


def _sizes(design: Array) -> Array:
    return (np.ones(design.shape[1]) @ design).T


def _presets(design: Array, values: Array, unmixer: Unmixer) -> Array:
    if unmixer.prototypes is not None:
        return unmixer.prototypes[..., None]
    return median_signals(design, values).transpose(1, 2, 0)


def _normal_matrices(design: Array, weights: Array | None, total: Array) -> tuple[Array, Array]:
    """Equation 3's (K, K, n) matrices, and the weight alpha N / K of each preset signal."""
    # A copy even without weights: numpy's symmetric product is slow on small matrices.
    weighed = design.copy() if weights is None else design * weights[..., None]
    matrices = np.ascontiguousarray((matmul(design.transpose(0, 2, 1), weighed)).transpose(1, 2, 0))
    diagonal = np.arange(len(matrices))
    present = matrices[diagonal, diagonal] > 0
    strength = total / present.sum(axis=0)
    matrices[diagonal, diagonal] += np.where(present, strength, 1)
    return matrices, strength


def _merge_smallest(
    design: Array, values: Array, windows: Array, merged_into: Array, centres: Array | None
) -> None:
    """Section IV.A: join each window's smallest class to the spectrally closest one, in place."""
    sizes = _sizes(design[windows]).T
    sizes = np.where(sizes > 0, sizes.round(5), np.inf)
    each, smallest = np.arange(len(windows)), sizes.argmin(axis=1)
    if centres is None:
        spectra = median_signals(design[windows], values[windows])
    else:
        spectra = np.broadcast_to(centres, (len(windows), *centres.shape))
    distance = ((spectra - spectra[each, smallest][:, None]) ** 2).sum(axis=2)
    distance[np.isinf(sizes)] = np.inf
    distance[each, smallest] = np.inf
    closest = distance.argmin(axis=1)
    design[windows, :, closest] += design[windows, :, smallest]
    design[windows, :, smallest] = 0
    current = merged_into[:, windows]
    merged_into[:, windows] = np.where(current == smallest, closest, current)
