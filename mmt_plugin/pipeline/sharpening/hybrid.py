"""Mezned's hybrid image: the CI's bands and the fused ones together."""

from __future__ import annotations

from dataclasses import replace

from ...errors import InputError
from ...feedback import Feedback
from ...i18n import tr
from ...image.band import TERRAIN_KEY, Band, errors_named
from ...image.image import Image, stacked
from ..records import Fused


def hybrid(ci: Image, fused: Image, drop_covered: bool, feedback: Feedback) -> Image:
    """In order of wavelength; bands that have none follow, in their own order."""
    ci = ci.select(
        [place for place, band in enumerate(ci.bands) if TERRAIN_KEY not in band.metadata]
    )
    both = stacked([ci, fused])
    unknown = [band.name for band in both.bands if not band.wavelength]
    if unknown and drop_covered:
        raise InputError(
            tr(
                "Band “{name}” has no wavelength, so it is not known which bands are covered. "
                "Import the product first, add wavelengths, or turn DROP_COVERED off."
            ).format(name=unknown[0])
        )
    if unknown:
        feedback.warn(
            tr("{count} bands have no wavelength. They come last in the hybrid image.").format(
                count=len(unknown)
            )
        )
    kept = [
        index
        for index, band in enumerate(both.bands)
        if index >= ci.count
        or not (drop_covered and any(_covers(other, band) for other in fused.bands))
    ]
    return both.select(sorted(kept, key=lambda index: both.bands[index].wavelength or float("inf")))


def with_fine_bands(ci: Image, fused: Fused, feedback: Feedback) -> Fused:
    """The fine bands are as they were measured, so sharpening adds no error to them."""
    exact = ci.mapped(lambda values: values * 0, errors_named(ci.bands))
    return replace(
        fused,
        image=hybrid(ci, fused.image, False, feedback),
        errors=fused.errors and hybrid(exact, fused.errors, False, feedback),
        pixel_bytes=fused.pixel_bytes + hybrid_bytes(ci, fused),
    )


def hybrid_bytes(ci: Image, fused: Fused) -> int:
    """The memory that a hybrid image adds to a tile, for each pixel."""
    return 16 * (ci.count + fused.image.count)


def _covers(coarse: Band, fine: Band) -> bool:
    """Whether either band's centre lies within the other. An unknown width counts as 5 %."""
    centre, other = fine.wavelength or 0, coarse.wavelength or 0
    return abs(centre - other) <= max(fine.fwhm or 0.05 * centre, coarse.fwhm or 0) / 2
