"""Template matching between unlike bands (Yokoya et al. 2013, section III.A).

Unlike bands cannot be correlated as they are. So a mix of the CI's features is fitted to a mix of
the MI's bands, the templates are matched on those, and the mixes are fitted again where they met.
All lengths are in MI pixels, as (row, column).
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import Callable, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import eigh
from scipy.ndimage import map_coordinates

from ..blas import matmul
from ..components import principal_components
from ..filters import local_mean
from ..gaps import zero_filled
from ..window import Array
from .displacement import Displacement, Matches, fit_displacement

OVERSAMPLING = 3
HIGH_PASS = 1.0
ROUNDS = 4
LEAST_OVERLAP = 0.4
FINE_SEARCH = 1
FIRST_GUESS_TEMPLATES = 40
NEIGHBOURS = np.array(list(product((-1.0, 0, 1), repeat=2)))
PARABOLOID = np.linalg.pinv(
    np.column_stack([np.ones(9), NEIGHBOURS, NEIGHBOURS**2 / 2, NEIGHBOURS.prod(axis=1)])
)


class Template(NamedTuple):
    """A square of the MI to be matched, with the CI round it."""

    corner: tuple[int, int]
    values: Array
    """(Q, T, T) components of the MI."""
    features: Array
    """The blurred CI, OVERSAMPLING times to an MI pixel, over the template and a margin."""

    @property
    def side(self) -> int:
        """In MI pixels."""
        return int(self.values.shape[1])

    def pixels(self, rim: int = 0) -> Array:
        """The (2, T, T) rows and columns of its MI pixels, with `rim` more on each side."""
        return np.mgrid[-rim : self.side + rim, -rim : self.side + rim] + np.reshape(
            self.corner, (2, 1, 1)
        )

    def sample(self, plane: Array, places: Array) -> Array:
        """A plane laid out like `features`, at (2, ...) places in MI pixels."""
        margin = (len(plane) / OVERSAMPLING - self.side) / 2
        origin = np.reshape(self.corner, (2, *[1] * (places.ndim - 1))) - margin - 0.5
        return map_coordinates(
            plane, (places - origin) * OVERSAMPLING - 0.5, prefilter=False, cval=np.nan
        )


class Registration(NamedTuple):
    """The fitted displacement, the tie points, and which of them it rests on."""

    displacement: Displacement
    matches: Matches
    used: Array
    explained: float
    """Of the MI's best-matched detail, beyond what chance would give."""


def register(
    templates: Sequence[Template],
    model: str,
    search: int,
    spacing: float,
    checkpoint: Callable[[], None],
) -> Registration:
    """Match every template, and fit a shift, affine or local `model` to the matches.

    `search` is the largest shift tried, and `spacing` that of the templates, both in MI pixels.
    """
    few = templates[:: len(templates) // FIRST_GUESS_TEMPLATES + 1]
    mixes = _first_mixes(few, search, checkpoint)
    displacement, pixels = Displacement(np.zeros((2, 3))), _distinct_pixels(templates)
    for done in range(ROUNDS):
        checkpoint()
        reach = search if done < 2 else FINE_SEARCH + (1 if model == "local" else 0)
        start = displacement if done >= 2 else Displacement(np.zeros((2, 3)))
        found = [_match(template, mixes[1], mixes[2], start, reach) for template in templates]
        matches = Matches(*map(np.array, zip(*found)))
        displacement, used = fit_displacement(matches, model, spacing)
        kept = [template for template, use in zip(templates, used) if use]
        if not kept:
            return Registration(displacement, matches, used, 0.0)
        mixes = _refitted(
            kept[:: len(kept) // (2 * FIRST_GUESS_TEMPLATES) + 1], displacement, mixes[1]
        )
    explained = _canonical([_passed(_features_at(t, displacement), t.values) for t in few])[0]
    chance = min((len(mixes[1]) ** 0.5 + len(mixes[2]) ** 0.5) ** 2 / (0.4 * pixels), 0.99)
    return Registration(displacement, matches, used, max(explained - chance, 0) / (1 - chance))


def _refitted(
    templates: Sequence[Template], displacement: Displacement, feature_mix: Array
) -> tuple[float, Array, Array]:
    """Soft classes can mimic a shifted edge. Slopes join the fit, to take that up."""
    samples = []
    for template in templates:
        plane, places = (
            np.tensordot(feature_mix, template.features, 1),
            displacement.moved(template.pixels()),
        )
        steps = 0.2 * np.eye(2)[..., None, None]
        slopes = [
            template.sample(plane, places + step) - template.sample(plane, places - step)
            for step in steps
        ]
        samples.append(
            _passed(np.concatenate([_features_at(template, displacement), slopes]), template.values)
        )
    explained, with_slopes, band_mix = _canonical(samples)
    return explained, with_slopes[:-2], band_mix


def _distinct_pixels(templates: Sequence[Template]) -> int:
    return int(
        np.unique(np.hstack([t.pixels().reshape(2, -1) for t in templates]), axis=1).shape[1]
    )


def _features_at(template: Template, displacement: Displacement, rim: int = 0) -> Array:
    places = displacement.moved(template.pixels(rim))
    return np.array([template.sample(plane, places) for plane in template.features])


def _passed(first: Array, second: Array) -> tuple[Array, Array]:
    """Both high-passed over the pixels that they share, as (bands, n) with zeros elsewhere."""
    both = np.concatenate([first, second]).astype(float)
    known = ~np.isnan(both).any(axis=0)
    both = np.where(known, both, 0)
    passed = ((both - local_mean(both, known.astype(float), HIGH_PASS)) * known).reshape(
        len(both), -1
    )
    return passed[: len(first)], passed[len(first) :]


def _canonical(samples: Sequence[tuple[Array, Array]]) -> tuple[float, Array, Array]:
    """The first squared canonical correlation, and the two mixes that give it."""
    x, y = (np.hstack(parts) for parts in zip(*samples))
    xx, yy = (matmul(a, a.T) + np.diag(1e-4 * (a**2).sum(axis=1) + 1e-12) for a in (x, y))
    regression = np.linalg.solve(xx, matmul(x, y.T))
    shares, directions = eigh(y @ x.T @ regression, yy)
    return float(shares[-1]), regression @ directions[:, -1], directions[:, -1]


def _first_mixes(
    templates: Sequence[Template], search: int, checkpoint: Callable[[], None]
) -> tuple[float, Array, Array]:
    """At the whole-pixel shift that suits most of the image."""
    around = [
        _features_at(template, Displacement(np.zeros((2, 3))), search) for template in templates
    ]

    def at(top: int, left: int) -> tuple[float, Array, Array]:
        checkpoint()
        return _canonical(
            [
                _passed(f[:, top : top + t.side, left : left + t.side], t.values)
                for f, t in zip(around, templates)
            ]
        )

    return max(
        (at(*offset) for offset in product(range(2 * search + 1), repeat=2)),
        key=lambda found: found[0],
    )


def _match(
    template: Template, feature_mix: Array, band_mix: Array, start: Displacement, search: int
) -> tuple[Array, Array, float, float]:
    """The template's centre, its displacement, the correlation there, and the match's weight."""
    plane, target = (
        np.tensordot(feature_mix, template.features, 1),
        np.tensordot(band_mix, template.values, 1),
    )
    centre = template.pixels().mean(axis=(1, 2))
    failed = centre, np.full(2, np.nan), 0.0, 0.0
    # Half-pixel steps, since a sharp image correlates poorly half a pixel off.
    peaks = []
    for half in product((0, 0.5), repeat=2):
        around = template.sample(
            plane, start.moved(template.pixels(search)) + np.reshape(half, (2, 1, 1))
        )
        scores = _correlations(
            sliding_window_view(_high_passed(around), target.shape), _high_passed(target)
        )
        peaks.append(
            (scores.max(), np.add(np.unravel_index(scores.argmax(), scores.shape), half) - search)
        )
    offset, places = max(peaks, key=lambda peak: peak[0])[1], start.moved(template.pixels())

    for step in (0.3, 0.1):
        trials = template.sample(
            plane, places[:, None] + (offset + step * NEIGHBOURS).T[..., None, None]
        )
        if np.isfinite(trials.sum(axis=0) + target).mean() < LEAST_OVERLAP:
            return failed
        shifted, (passed,) = _passed(trials, target[None])
        scores = shifted @ passed / (np.sqrt((shifted**2).sum(axis=1) * (passed @ passed)) + 1e-30)
        _, down, right, bend_down, bend_right, twist = PARABOLOID @ scores
        curvature = -np.array([[bend_down, twist], [twist, bend_right]])
        sharpness = np.linalg.eigvalsh(curvature)[0] / step**2
        if sharpness <= 1e-6:
            return failed
        offset = offset + step * np.clip(np.linalg.solve(curvature, [down, right]), -1.5, 1.5)
    correlation = float(scores.max())
    weight = sharpness * max(correlation, 0) / (1.002 - correlation**2)
    return centre, start.moved(centre) - centre + offset, correlation, float(weight)


def _high_passed(plane: Array) -> Array:
    return plane - local_mean(*zero_filled(plane), HIGH_PASS)


def _correlations(windows: Array, target: Array) -> Array:
    products = windows * target
    known = ~np.isnan(products)
    cross, own, other = (
        np.where(known, a, 0).sum(axis=(-2, -1)) for a in (products, windows**2, target**2)
    )
    return np.where(
        known.mean(axis=(-2, -1)) < LEAST_OVERLAP, -1, cross / (np.sqrt(own * other) + 1e-30)
    )


def best_offset(features: Array, values: Array) -> tuple[tuple[int, int], float, float]:
    """The whole pixels by which (F, h, w) features match (B, h, w) values best, up to a quarter
    of the sides; and the shares of the values' leading detail that are explained so, and in place.
    """

    def whitened(image: Array, most: int) -> Array:
        filled, known = zero_filled(image.astype(float))
        detail = ((filled - local_mean(filled, known, 1.5)) * known).reshape(len(image), -1)
        scores = principal_components(detail, most, 1.0)(detail)
        scores /= np.linalg.norm(scores, axis=1, keepdims=True) + 1e-300
        return np.fft.rfft2(scores.reshape(-1, *shape))

    shape = values.shape[1:]
    products = whitened(features, 4) * whitened(values, 1).conj()
    shares = (np.fft.irfft2(products, shape) ** 2).sum(axis=0)
    down, across = (np.fft.fftfreq(length, 1 / length) for length in shape)
    near = (np.abs(down) <= shape[0] / 4)[:, None] & (np.abs(across) <= shape[1] / 4)
    row, column = np.unravel_index(np.argmax(shares * near), shape)
    offset = round(down[row]), round(across[column])
    return offset, float(shares[row, column]), float(shares[0, 0])
