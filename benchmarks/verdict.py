"""The report's estimate of the gain, against the true gain. With --fit, the constants behind it."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np
from harness import Array, Case, cases, print_table
from mmt_fusion.mmt_plugin.pipeline.sharpening import verdict
from mmt_fusion.mmt_plugin.pipeline.sharpening.benefit import SHARES, Distances, gains
from scipy.optimize import least_squares

PUBLISHED = ("constrained", "soft", "median")
PUBLISHED_WEIGHT = 0.3


class Scored(NamedTuple):
    group: str
    held_out: bool
    found: Distances
    true: Array
    """Over the best plain interpolation, and over cubic resampling."""


def scored(case: Case, real: bool, held_out: bool, methods: Sequence[str]) -> Iterator[Scored]:
    plain = case.run(gain=0)[0], case.cubic()
    for method in methods:
        with (
            tempfile.TemporaryDirectory() as folder,
            mock.patch.object(verdict, "gains", wraps=gains) as asked,
        ):
            fused = case.run(method=method, report=Path(folder, "report.html"))[0]
        errors = np.array([fused, *plain]) - case.truth.values
        errors = errors[:, np.isfinite(errors).all(axis=0)]
        # MODIS and ASTER differ by an offset that no sharpening can know.
        own, smooth, cubic = errors.std(axis=1) if real else np.sqrt((errors**2).mean(axis=1))
        group = (
            "published methods" if method in PUBLISHED else "real MODIS" if real else "simulated"
        )
        yield Scored(
            group,
            held_out,
            asked.call_args_list[0][0][0],
            1 - own / np.array([min(smooth, cubic), cubic]),
        )


def every_scene() -> Iterator[Scored]:
    for place, case in enumerate(cases("modis-aster")):
        yield from scored(case, True, bool(place % 2), ("adaptive", *PUBLISHED * (place % 6 < 2)))
    for place, case in enumerate(cases() + cases("more-cases")):
        yield from scored(case, False, bool(place % 2), ("adaptive", *PUBLISHED))


def fitted(scenes: Sequence[Scored]) -> Array:
    def misfits(shares: Sequence[float]) -> Array:
        return np.concatenate(
            [
                ([gain.middle for gain in gains(s.found, shares)] - s.true)
                * (PUBLISHED_WEIGHT if s.group == "published methods" else 1)
                for s in scenes
                if not s.held_out
            ]
        )

    return np.array(least_squares(misfits, SHARES, loss="soft_l1", f_scale=0.05).x)


def rows(scenes: Sequence[Scored], held_out: bool) -> Iterator[list[object]]:
    for baseline, name in enumerate(("best plain", "cubic")):
        for group in ("real MODIS", "simulated", "published methods"):
            own = [s for s in scenes if (s.group, s.held_out) == (group, held_out)]
            low, high = np.round(100 * np.array([gains(s.found)[baseline] for s in own])).T
            true, middle = 100 * np.array([s.true[baseline] for s in own]), (low + high) / 2
            figures = (
                true.mean(),
                middle.mean(),
                np.abs(middle - true).mean(),
                np.median(high - low),
            )
            yield [
                name,
                group,
                len(own),
                *(f"{v:.1f}" for v in figures),
                f"{((low <= true) & (true <= high)).mean():.0%}",
            ]


if __name__ == "__main__":
    scenes = list(every_scene())
    header = [
        "gain over",
        "scenes",
        "count",
        "true (%)",
        "stated (%)",
        "mean miss",
        "median width",
        "range holds",
    ]
    if "--fit" in sys.argv:
        print("SHARES =", fitted(scenes).round(2))
        print_table("The half that constants are chosen on", header, rows(scenes, False))
    else:
        print_table("The verdict, on the other half", header, rows(scenes, True))
