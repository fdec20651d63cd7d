"""How results are shown, on the map and in reports alike."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .band import SHORTEST_THERMAL_NM, Band
from .image import Image
from .sample import Mapper, flattened, one_by_one, sample_arrays

HEAT = ("#0b0724", "#4a1079", "#a02f7f", "#e8575e", "#fca55d", "#fcf6b8")
DIVERGING = ("#2166ac", "#92c5de", "#f7f7f7", "#f4a582", "#b2182b")
ERRORS = ("#f7fcf0", "#bae4bc", "#4eb3d3", "#0868ac", "#08204d")
GREY = ("#000000", "#ffffff")
RAMPS = {"diverging": DIVERGING, "errors": ERRORS}
SHOWN_ANOMALY = 8  # standard errors
TRUE_COLOUR_NM = (650, 555, 480)
NEAR_NM = 45
SAMPLE_SIDE = 24


def stretch_of(
    image: Image, mapper: Mapper = one_by_one, patches: int = 16
) -> list[list[float] | None]:
    """For each band, the range to show it in; None for an empty one."""
    sample = sample_arrays(image, SAMPLE_SIDE, patches * SAMPLE_SIDE**2, mapper)
    known = (
        band[~np.isnan(band)]
        for band in (flattened(sample) if sample else np.empty((image.count, 0)))
    )
    return [
        [float(f"{v:.6g}") for v in np.percentile(band, [2, 98])] if len(band) else None
        for band in known
    ]


def shown_bands(bands: Sequence[Band], has_data: Sequence[bool]) -> list[int]:
    """Indices for red, green and blue: true colour if it can be had, else spread over the bands,
    with the longest as red. With fewer than three bands, or only thermal ones, just one.
    """
    usable = [index for index, present in enumerate(has_data) if present] or [0]
    known = {index: place for index in usable if (place := bands[index].place_in_spectrum)}
    if len(usable) < 3 or (known and min(known.values()) > SHORTEST_THERMAL_NM):
        return usable[:1]
    if known:
        nearest = [
            min(known, key=lambda index: abs(known[index] - wanted)) for wanted in TRUE_COLOUR_NM
        ]
        if all(
            abs(known[index] - wanted) < NEAR_NM for index, wanted in zip(nearest, TRUE_COLOUR_NM)
        ):
            return nearest
    ordered = sorted(usable, key=lambda index: known.get(index, 0))
    return [ordered[int(share * len(ordered))] for share in (0.8, 0.45, 0.1)]
