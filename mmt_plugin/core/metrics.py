"""Measures of agreement between two images, built from sums so that tiles add up."""

from __future__ import annotations

from dataclasses import astuple, dataclass

import numpy as np

from .filters import correlate
from .window import Array

SSIM_WINDOW = 7
Q_WINDOW = 8
RIM = 4


@dataclass(frozen=True)
class Sums:
    """What one tile adds to the measures, for B bands."""

    moments: Array
    """(7, B): count, x, y, xx, yy, xy and (x - y)^2, about `centre`."""
    windows: Array
    """(4, B): SSIM and its count, Q and its count."""
    angles: Array
    """The sum of spectral angles in degrees, and their count."""

    def __add__(self, other: Sums) -> Sums:
        return Sums(*(a + b for a, b in zip(astuple(self), astuple(other))))


def tile_sums(image: Array, reference: Array, centre: Array, spans: Array | None = None) -> Sums:
    """Compare one (B, h, w) tile of an image with its reference.

    `centre` is near each band's mean, which keeps digits. For SSIM and Q, `spans` gives each
    reference band's range, and both arrays have a rim of RIM.
    """
    moments, windows = np.zeros((7, len(image))), np.zeros((4, len(image)))
    inner = np.s_[:, :] if spans is None else np.s_[RIM:-RIM, RIM:-RIM]
    products = np.zeros((3, *image[0][inner].shape))
    for band, planes in enumerate(zip(image, reference)):
        known = ~np.isnan(planes[0] + planes[1])
        x, y = (np.where(known, plane.astype(float) - centre[band], 0) for plane in planes)
        a, b = x[inner], y[inner]
        moments[:, band] = [
            term.sum() for term in (known[inner], a, b, a * a, b * b, a * b, (a - b) ** 2)
        ]
        a, b = ((plane + centre[band]) * known[inner] for plane in (a, b))
        products += [a * b, a * a, b * b]
        if spans is not None:
            for row, (side, constants) in enumerate(
                ((SSIM_WINDOW, np.array([0.01, 0.03]) * spans[band]), (Q_WINDOW, np.zeros(2)))
            ):
                index = _similarity(x, y, known, centre[band], side, constants**2)[inner]
                windows[2 * row : 2 * row + 2, band] = np.nansum(index), np.isfinite(index).sum()
    lengths = np.sqrt(products[1] * products[2])
    cosines = np.clip(products[0][lengths > 0] / lengths[lengths > 0], -1, 1)
    return Sums(moments, windows, np.array([np.degrees(np.arccos(cosines)).sum(), len(cosines)]))


def _similarity(
    x: Array, y: Array, known: Array, centre: float, side: int, constants: Array
) -> Array:
    """Wang's index in each whole window: SSIM, or with constants of 0 the quality index Q."""
    kernel = (0.0,) * (1 - side % 2) + (1 / side,) * side
    share, mx, my, xx, yy, xy = correlate(np.array([known, x, y, x * x, y * y, x * y]), kernel)
    sample = side**2 / (side**2 - 1)
    spread, cross = (
        sample * (xx + yy - mx * mx - my * my) + constants[1],
        2 * sample * (xy - mx * my) + constants[1],
    )
    mx, my = mx + centre, my + centre
    level = mx * mx + my * my + constants[0]
    # Two flat windows agree in structure, whatever rounding has left in their variances.
    structure = np.divide(cross, spread, out=np.ones_like(cross), where=spread > 1e-12 * (xx + yy))
    brightness = np.divide(
        2 * mx * my + constants[0], level, out=np.ones_like(level), where=level > 0
    )
    return np.where(share > 1 - 1e-6, structure * brightness, np.nan)


def scores(
    sums: Sums, centre: Array, ratio: float | None
) -> tuple[dict[str, Array], dict[str, float]]:
    """Each measure for each band, and over all; NaN where it is not defined."""
    with np.errstate(divide="ignore", invalid="ignore"):
        count = sums.moments[0]
        x, y, xx, yy, xy, squares = sums.moments[1:] / count
        by_band = {
            "RMSE": np.sqrt(squares),
            "BIAS": x - y,
            "CORRELATION": (xy - x * y) / np.sqrt((xx - x * x) * (yy - y * y)),
            "ERGAS": 100 / (ratio or np.nan) * np.sqrt(squares) / np.abs(y + centre),
            "SSIM": sums.windows[0] / sums.windows[1],
            "Q": sums.windows[2] / sums.windows[3],
        }
        overall = {name: _mean(values) for name, values in by_band.items()}
        overall["RMSE"] = float(np.sqrt(sums.moments[6].sum() / count.sum()))
        overall["BIAS"] = float((sums.moments[1] - sums.moments[2]).sum() / count.sum())
        overall["ERGAS"] = _mean(by_band["ERGAS"] ** 2) ** 0.5
        overall["SAM"] = float(sums.angles[0] / sums.angles[1]) if (count > 0).sum() > 1 else np.nan
    return by_band, overall


def array_scores(image: Array, reference: Array, ratio: float | None = None) -> dict[str, float]:
    """The measures of two whole (B, h, w) arrays over all bands, without SSIM and Q."""
    centre = np.ma.masked_invalid(reference).mean(axis=(1, 2)).filled(0)
    return scores(tile_sums(image, reference, centre), centre, ratio)[1]


def _mean(values: Array) -> float:
    known = values[np.isfinite(values)]
    return float(known.mean()) if len(known) else np.nan
