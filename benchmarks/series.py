"""Time series with one fine date left out, beside the peers; and how smooth its curves are."""

from __future__ import annotations

import csv
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path

import mmt_fusion
import numpy as np
from harness import DATA, Array, Quiet, Raster, cubic, peer_errors, print_table
from scipy.interpolate import interp1d

# The date to leave out. Those after the fourth are the same series the other way round.
TASKS = (
    ("real-series-boreas", "2001-07-11"),
    ("real-series-cia-summer", "2002-01-12"),
    ("series-gwydir-flood", "2004-12-28"),
    ("real-series-lst-yanco", "2016-02-05"),
    ("real-series-boreas", "2001-05-24"),
    ("real-series-boreas", "2001-08-12"),
    ("real-series-cia-summer", "2001-11-25"),
    ("series-gwydir-flood", "2004-11-26"),
)
WITH_PEERS = 4
LONG = ("real-season-shennongjia", "season-netherlands", "season-sinop")
FORMULAS = ("EFAST formula", "linear + coarse change", "linear in time", "cubic")
FEWEST_PIXELS = 100


def row(place: int) -> list[object]:
    name, day = TASKS[place]
    folder = DATA / "series" / name
    fine = [path for path in sorted(folder.glob("fine_*.tif")) if day not in path.name]
    with tempfile.TemporaryDirectory() as output:
        coarse = sorted(folder.glob("coarse_*.tif"))
        mmt_fusion.timeseries(fine, coarse, output, uncertainty=True, feedback=Quiet())
        fused, stated = (
            Raster.read(f"{output}/{stem}_{day}.tif").values for stem in ("fused", "uncertainty")
        )
    truth = Raster.read(folder / f"fine_{day}.tif")
    errors = (
        np.array([fused, cubic(Raster.read(folder / f"coarse_{day}.tif"), truth)]) - truth.values
    )
    known = np.isfinite(errors).all(axis=0)
    ours, plain = np.sqrt((errors[:, known] ** 2).mean(axis=1)).tolist()
    peers = peer_errors(name) if place < WITH_PEERS else {}
    best = min(peers, key=peers.__getitem__, default=None)
    covered = (np.abs(errors[0]) < 2 * stated)[known].mean()
    peer = f"{peers[best]:.4g} ({best})" if best else ""
    return [name.partition("series-")[2], day, ours, peer, plain, f"{covered:.1%}"]


def dated(folder: Path, kind: str) -> dict[str, Path]:
    return {path.stem[-10:]: path for path in sorted(folder.glob(f"{kind}_*.tif"))}


def scored(truths: Mapping[str, Path], output: str) -> Iterator[tuple[float, float]]:
    """For each date its RMSE, and the share of its errors within two standard errors."""
    for day, path in truths.items():
        fused, stated = (
            Raster.read(f"{output}/{stem}_{day}.tif").values for stem in ("fused", "uncertainty")
        )
        errors = fused - Raster.read(path).values
        known = np.isfinite(errors)
        yield np.sqrt(np.mean(errors[known] ** 2)), np.mean((np.abs(errors) < 2 * stated)[known])


def long_row(name: str, leave_out: bool) -> list[object]:
    """On the dates that have a truth, or else on each fine date in turn, left out."""
    folder = DATA / "long-series" / name
    fine, coarse = dated(folder, "fine"), dated(folder, "coarse")
    found: list[tuple[float, float]] = []
    for day in fine if leave_out else [""]:
        truths = {day: fine[day]} if day else dated(folder, "truth")
        # With a date left out, the coarse dates between the fine ones change nothing.
        given = [path for own, path in coarse.items() if own in fine or not day]
        with tempfile.TemporaryDirectory() as output:
            others = [path for own, path in fine.items() if own != day]
            mmt_fusion.timeseries(others, given, output, uncertainty=True, feedback=Quiet())
            found += scored(truths, output)
    ours, covered = np.mean(found, axis=0).tolist()
    with open(DATA / "long-series/peers.csv", encoding="utf-8") as file:
        peers = {row["method"]: row["rmse"] for row in csv.DictReader(file) if row["case"] == name}
    is_scored = leave_out != bool(dated(folder, "truth"))
    formulas = [float(peers[own]) if is_scored else "" for own in FORMULAS]
    scored_on = "fine dates, left out" if leave_out else "other dates"
    return [name.rpartition("season-")[2], scored_on, ours, *formulas, f"{covered:.1%}"]


def smooth_season(folder: Path) -> tuple[list[date], Array, Array]:
    """Shennongjia every third day: the days, their results, and where a fine date measured them."""
    given = DATA / "long-series" / LONG[0]
    fine, coarse = (
        {date.fromisoformat(day): Raster.read(path) for day, path in dated(given, kind).items()}
        for kind in ("fine", "coarse")
    )
    numbers, cube = [day.toordinal() for day in coarse], [own.values for own in coarse.values()]
    days = sorted({*map(date.fromordinal, range(numbers[0], numbers[-1], 3)), *fine})
    between, like = interp1d(numbers, np.array(cube), axis=0), next(iter(coarse.values()))
    paths = [like.having(between(d.toordinal())).write(folder / f"c_{d}.tif") for d in days]
    mmt_fusion.timeseries([*dated(given, "fine").values()], paths, folder / "out", feedback=Quiet())
    results = np.array([Raster.read(folder / f"out/fused_{day}.tif").values[0] for day in days])
    unseen = np.zeros(results.shape[1:], bool)
    return (
        days,
        results,
        np.array([np.isfinite(fine[d].values[0]) if d in fine else unseen for d in days]),
    )


def kinks(days: Sequence[date], results: Array, measured: Array) -> dict[date, float]:
    """Each date's RMS departure from the line between its neighbours, where it was not measured."""
    found = {}
    for place, day in enumerate(days[1:-1], 1):
        share = (day - days[place - 1]) / (days[place + 1] - days[place - 1])
        line = (1 - share) * results[place - 1] + share * results[place + 1]
        apart = (results[place] - line)[~measured[place]]
        if np.isfinite(apart).sum() > FEWEST_PIXELS:
            found[day] = float(np.sqrt(np.nanmean(apart**2)))
    return found


def smoothness() -> Iterator[list[object]]:
    with tempfile.TemporaryDirectory() as folder:
        found = kinks(*smooth_season(Path(folder)))
    worst = max(found, key=found.__getitem__)
    yield [len(found), float(np.median(list(found.values()))), found[worst], worst]


SECTIONS: dict[str, tuple[Callable[[], Iterable[list[object]]], list[str]]] = {
    "pairs": (
        lambda: map(row, range(len(TASKS))),
        ["series", "left out", "RMSE", "best peer", "cubic", "within 2 errors"],
    ),
    "long": (
        lambda: (long_row(name, "real" in name) for name in LONG),
        ["series", "scored on", "RMSE", *FORMULAS, "within 2 errors"],
    ),
    "check": (
        lambda: (long_row(name, True) for name in LONG[1:]),
        ["series", "scored on", "RMSE", *FORMULAS, "within 2 errors"],
    ),
    "curves": (smoothness, ["dates", "median departure", "largest", "on"]),
}

if __name__ == "__main__":
    for section in sys.argv[1:] or SECTIONS:
        rows, header = SECTIONS[section]
        print_table(f"Time series: {section}", header, rows())
