"""Residual kriging: how far it trusts the MI, and what it cannot recover."""

from __future__ import annotations

from ..constants import (
    INTERPOLATED_NUGGET,
    JITTER_NUGGET,
    NUGGET,
    UNEXPLAINED_NUGGET,
)
from ..psf.model import Psf
from .noise import Spectrum


def nugget(unexplained: float, interpolated: bool, jitter: float) -> float:
    """How little the balance sharpens the MI itself. Undoing a PSF that is only roughly right
    rings, most of all where the pixels were interpolated before. `jitter` is the share of the
    MI's detail that is error and grows with its contrast.
    """
    return (
        NUGGET
        + UNEXPLAINED_NUGGET * min(unexplained, 0.5)
        + (INTERPOLATED_NUGGET if interpolated else 0)
        + JITTER_NUGGET * jitter**2
    )


def unresolved_share(psf: Psf, ratio: float, slope: float) -> float:
    """Variance that interpolation cannot recover, per unit of high-passed MI variance."""
    scene, seen, high_pass, _ = Spectrum.of(psf, ratio, slope)
    measured = seen.sum(axis=(0, 1))
    lost = scene.sum(axis=(0, 1)) - (scene * seen).sum(axis=(0, 1)) / (measured + 1e-2)
    return float(lost.sum() / (measured * high_pass**2).sum())
