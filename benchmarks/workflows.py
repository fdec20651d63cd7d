"""Cascades, time series, real pairs, and whether `compare` picks the true winner."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

import mmt_fusion
import numpy as np
from harness import DATA, Array, Case, Quiet, Raster, cases, cubic, print_table
from mmt_fusion.mmt_plugin.core.gaps import with_gaps_of
from mmt_fusion.mmt_plugin.files.text.dates import date_in
from mmt_fusion.mmt_plugin.pipeline.methods import METHODS


def rmse(first: Array, second: Array) -> float:
    return float(np.sqrt(np.nanmean((first - second) ** 2)))


def cascade(case: Case, folder: Path) -> Iterator[list[object]]:
    """Four broad bands, the bands from 1000 to 1800 nm at ratio 2, and the longer ones at 4."""
    centres = np.array([float(band["wavelength"]) for band in case.truth.metadata])
    chosen = np.flatnonzero((centres > 1000) & (centres < 1800)), np.flatnonzero(centres >= 1800)
    truth, levels = (
        case.truth.write(folder / "truth.tif"),
        [folder / "middle.tif", folder / "coarse.tif"],
    )
    for bands, ratio, path in zip(chosen, (2, 4), levels):
        mmt_fusion.simulate(truth, path, bands=bands + 1, ratio=ratio, psf_width=0.85, noise=0.02)
    mmt_fusion.cascade(
        case.ci.write(folder / "ci.tif"), levels, folder / "out.tif", feedback=Quiet()
    )
    results = np.split(Raster.read(folder / "out.tif").values, [len(chosen[0])])
    for bands, path, result in zip(chosen, levels, results):
        expected = case.truth.values[bands]
        yield [path.stem, rmse(result, expected), rmse(cubic(Raster.read(path), case.ci), expected)]


def left_out(folder: Path) -> Iterator[list[object]]:
    """Each Landsat date from the others. Reflectance, over the pixels that all three have."""
    landsat, modis = (
        {date_in(p.name): p for p in sorted((DATA / "real/kranj" / name).iterdir())}
        for name in ("landsat", "modis")
    )
    for day, path in landsat.items():
        if day not in modis or day is None:
            yield [day, "no MODIS image", "", ""]
            continue
        others = {d: p for d, p in landsat.items() if d and d != day}
        mmt_fusion.timeseries(
            list(others.values()),
            list(modis.values()),
            folder / str(day),
            mi_resolution=463,
            feedback=Quiet(),
        )
        nearest = others[min(others, key=lambda other: abs(other - day))]  # noqa: B023
        guesses = [
            Raster.read(folder / f"{day}/fused_{day}.tif").values,
            Raster.read(modis[day]).values,
            Raster.read(nearest).values / 1e4,
        ]
        truth = with_gaps_of(Raster.read(path).values / 1e4, np.sum(guesses, axis=0))
        yield [day, *(f"{rmse(guess, truth):.4f}" for guess in guesses)]


def karoo(folder: Path) -> Iterator[list[object]]:
    landsat, modis, sentinel = sorted((DATA / "real/karoo").glob("*.tif"))
    mmt_fusion.fuse(sentinel, modis, folder / "karoo.tif", mi_bands="1-7", feedback=Quiet())
    check = Raster.read(landsat)
    fused, plain = (cubic(Raster.read(path), check) for path in (folder / "karoo.tif", modis))
    for name, own, theirs in (("red", 0, 3), ("near infrared", 1, 4)):
        both = np.isfinite(fused[own] + plain[own] + check.values[theirs])
        yield [
            name,
            *(
                f"{np.corrcoef(i[own][both], check.values[theirs][both])[0, 1]:.3f}"
                for i in (fused, plain)
            ),
        ]


def terrain() -> Iterator[list[object]]:
    (case,) = (case for case in cases("more-cases") if case.name == "terrain-pennsylvania")
    dem = DATA / "more-cases" / case.name / "dem.tif"
    for name, options in (
        ("none", {}),
        ("DEM", {"dem": dem}),
        ("DEM and SUN", {"dem": dem, "sun": "26.2,159.5"}),
    ):
        yield [name, case.rmse(case.run(**options)[0])]


def winners(case: Case, folder: Path) -> list[object]:
    inputs = case.ci.write(folder / "ci.tif"), case.mi.write(folder / "mi.tif")
    errors = {method: case.rmse(case.run(method=method)[0]) for method in METHODS}
    row: list[object] = [case.name]
    for methods in (METHODS, list(METHODS)[1:]):
        found = mmt_fusion.compare(*inputs, methods=methods, feedback=Quiet())
        row += [found["BEST_METHOD"], min(methods, key=errors.__getitem__)]
    return row


if __name__ == "__main__":
    every = cases()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        print_table("Cascade", ["level", "RMSE", "cubic"], cascade(every[0], folder))
        print_table(
            "Time series", ["date", "predicted", "MODIS alone", "nearest Landsat"], left_out(folder)
        )
        print_table("Terrain", ["terrain given", "RMSE (K)"], terrain())
        print_table("Karoo: correlation with Landsat", ["band", "fused", "cubic"], karoo(folder))
        print_table(
            "Compare's winner",
            ["case", "all: picked", "all: true", "published: picked", "published: true"],
            (winners(case, folder) for case in every),
        )
