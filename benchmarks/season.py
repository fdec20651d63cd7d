"""A season from downloads: accuracy, filled gaps, sudden change, time and a cluster."""

from __future__ import annotations

import argparse
import os
import signal
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date, timedelta
from itertools import product
from pathlib import Path

import mmt_fusion
import numpy as np
from harness import DATA, Array, Quiet, Raster, cubic, print_table
from mmt_fusion.mmt_plugin.core.landscape import landscape
from mmt_fusion.mmt_plugin.packages import optional_import
from osgeo import gdal
from qgis_runner import ROOT
from scenes import CRS
from scipy.ndimage import gaussian_filter
from series import TASKS, WITH_PEERS
from timing import Task, in_qgis

sys.path.append(str(ROOT / "tests"))
import season_layouts as layouts  # type: ignore[import-not-found]  # noqa: E402

RATIO, SIDE = 16, 480
CLOUD_FIELDS = 4


def rmse(errors: Array, where: Array) -> float:
    return float(np.sqrt((errors[where] ** 2).mean()))


def dated(folder: Path, kind: str) -> dict[date, Path]:
    return {date.fromisoformat(p.stem[-10:]): p for p in sorted(folder.glob(f"{kind}_*.tif"))}


def cloud(shape: tuple[int, ...], share: float, seed: int) -> Array:
    smooth = gaussian_filter(np.random.default_rng(seed).normal(size=shape), shape[0] / 12)
    return smooth > np.quantile(smooth, 1 - share)


def as_downloads(folder: Path) -> Iterator[list[object]]:
    """A tenth of every image is cloud. Both results are scored on the pixels that both have."""
    for (name, day), seed in product(TASKS[:2], range(CLOUD_FIELDS)):
        series, own = DATA / "series" / name, folder / f"{name}{seed}"
        fine, coarse = dated(series, "fine"), dated(series, "coarse")
        truth = Raster.read(fine.pop(date.fromisoformat(day))).values
        places = range(6) if len(truth) == 6 else (1, 2, 3)
        for kind, write in (("fine", layouts.hls), ("coarse", layouts.modis_reflectance)):
            for when, path in (fine if kind == "fine" else coarse).items():
                image = Raster.read(path)
                hidden = cloud(
                    image.values.shape[1:], 0.1, when.toordinal() + len(kind) + 100 * seed
                )
                place = {"places": places, "grid": image.transform, "crs": image.crs}
                write(own / kind, when, image.values, hidden, **place)
        mmt_fusion.timeseries([*fine.values()], [*coarse.values()], own / "a", feedback=Quiet())
        mmt_fusion.season(own / "coarse", own / "fine", own / "b", feedback=Quiet())
        clean, ours = (Raster.read(own / run / f"fused_{day}.tif") for run in "ab")
        order = np.argsort([float(band["wavelength"]) for band in ours.metadata])
        errors = np.array([clean.values, 1e4 * ours.values[order]]) - truth
        known = np.isfinite(errors).all(axis=0)
        before, after = (rmse(error, known) for error in errors)
        yield [name.partition("series-")[2], before, after, f"{after / before - 1:+.1%}"]


def hidden_quarter(folder: Path) -> Iterator[list[object]]:
    """Each corner in turn. The blend weighs the other fine dates by their nearness in time."""
    for name, day in TASKS[:WITH_PEERS]:
        series, when = DATA / "series" / name, date.fromisoformat(day)
        fine, coarse = dated(series, "fine"), dated(series, "coarse")
        truth, measured = Raster.read(fine.pop(when)).values, Raster.read(coarse[when])
        weights = [1 / abs((other - when).days) for other in fine]
        blend = np.average([Raster.read(path).values for path in fine.values()], 0, weights)
        found = []
        for corner in range(4):
            values, output = measured.values.copy(), folder / f"{name}{corner}"
            rows, columns = (np.arange(n) * 2 // n for n in values.shape[1:])
            values[:, 2 * rows[:, None] + columns == corner] = np.nan
            coarse[when] = measured.having(values).write(folder / f"coarse_{day}.tif")
            mmt_fusion.timeseries(
                [*fine.values()],
                [*coarse.values()],
                output,
                fill_gaps=True,
                uncertainty=True,
                feedback=Quiet(),
            )
            fused, stated, source = (
                Raster.read(output / f"{stem}_{day}.tif").values
                for stem in ("fused", "uncertainty", "source")
            )
            filled = (source == 4) & np.isfinite(fused - truth + blend)
            found.append(np.array([fused - truth, blend - truth, stated])[:, filled])
        ours, plain, stated = np.concatenate(found, axis=1)
        errors = (float(np.sqrt(np.mean(own**2))) for own in (ours, plain))
        yield [name.partition("series-")[2], *errors, f"{np.mean(abs(ours) < 2 * stated):.1%}"]


def on_grid(values: Array, metres: float) -> Raster:
    return Raster(values, (400_000, metres, 0, 5_100_000, 0, -metres), CRS, [{}] * len(values))


def block_means(values: Array, ratio: int = RATIO) -> Array:
    return values.reshape(len(values), -1, ratio, values.shape[2] // ratio, ratio).mean(axis=(2, 4))


def changes() -> Iterator[tuple[str, Array, Array]]:
    """The ground before and after. The last four keep the ground's texture, or have no edge."""
    land = 1e4 * landscape(SIDE)[0].clip(0.01)
    plain = land.mean(axis=(1, 2), keepdims=True)
    rows, columns = np.indices((SIDE, SIDE))
    distance = np.hypot(rows - 221, columns - 263)
    water = np.reshape([500, 400, 300, 200, 100, 80], (6, 1, 1))
    for name, ground, radii in (
        ("a lake grows on plain ground", plain, (56, 72)),
        ("a lake grows", land, (60, 110)),
        ("a lake appears", land, (0, 80)),
        ("a pond appears", land, (0, 12)),
    ):
        before, after = (np.where(distance < radius, water, ground) for radius in radii)
        yield name, before, after
    yield "a disc darkens by half", land, land * np.where(distance < 80, 0.5, 1)
    yield "a disc brightens evenly", land, land + 1500 * (distance < 80)
    yield "a smooth patch brightens", land, land + 1500 * np.exp(-((distance / 40) ** 2))
    crops = (land[3] > 4 * land[2]) & (distance < 110)
    soil = np.reshape([900, 1300, 1800, 2400, 3200, 2800], (6, 1, 1))
    yield "fields are harvested", land, np.where(crops, soil + 0.3 * (land - plain), land)


def sudden(folder: Path) -> Iterator[list[object]]:
    noise = np.random.default_rng(0).normal(0, 15, (2, 6, SIDE, SIDE))
    for name, *clean in changes():
        before, after = clean + noise
        fine = on_grid(before, 30).write(folder / "fine_2021-06-01.tif")
        seen = [on_grid(block_means(own), 30 * RATIO) for own in (before, after)]
        coarse = [own.write(folder / f"coarse_2021-06-{n}1.tif") for n, own in enumerate(seen)]
        mmt_fusion.timeseries(fine, coarse, folder / name, feedback=Quiet())
        fused = Raster.read(folder / name / "fused_2021-06-11.tif")
        everywhere = np.isfinite(after)
        yield [name, *(rmse(v - after, everywhere) for v in (fused.values, cubic(seen[1], fused)))]


def write_year(
    folder: Path, days: int, side: int = SIDE, ratio: int = RATIO, every: int = 16
) -> Task:
    """As downloads in `coarse` and `fine`; the task has the same values as plain rasters."""
    ground, rng = (
        1e4 * np.tile(landscape(SIDE)[0].clip(0.01), (1, 8, 8))[:, :side, :side],
        np.random.default_rng(0),
    )
    growth = (ground[3] - ground[2]).clip(0) * np.reshape([-1, 0, -2, 4, -1, -2], (6, 1, 1))
    fine, coarse = [], []
    for day in range(days):
        when = date(2021, 1, 1) + timedelta(day)
        values = (ground + 0.02 * np.sin(day / 58) * growth).round()
        means = block_means(values, ratio)
        seen = on_grid((means + rng.normal(0, 30, means.shape)).round(), 30 * ratio)
        clear = np.zeros(seen.values.shape[1:], bool)
        layouts.modis_reflectance(folder / "coarse", when, seen.values, clear, grid=seen.transform)
        coarse.append(seen.write(folder / f"coarse_{when}.tif"))
        if day % every == 0:
            image, clear = on_grid(values, 30), np.zeros((side, side), bool)
            layouts.hls(folder / "fine", when, values, clear, grid=image.transform)
            fine.append(image.write(folder / f"fine_{when}.tif"))
    return Task(fine, coarse, "timeseries")


def resampling(folder: Path, days: int = 33) -> Iterator[list[object]]:
    """Processor time in this process, beside GDAL's cubic resampling of the same dates to files."""
    task, times = write_year(folder, days, 1000, 10), [time.process_time()]
    for path in task.mi:
        gdal.Warp(str(folder / "cubic.tif"), str(path), xRes=30, yRes=30, resampleAlg="cubic")
        (folder / "cubic.tif").unlink()
    times.append(time.process_time())
    mmt_fusion.timeseries(task.ci, task.mi, task.output, feedback=Quiet())
    plain, ours = np.diff([*times, time.process_time()])
    yield [days, f"{plain:.1f} s", f"{ours:.1f} s ({ours / plain:.1f}x)"]


def whole_tile(folder: Path, days: int = 30) -> Iterator[list[object]]:
    """A month of HLS's 3660 x 3660 pixels, less a rim, with a fine date every fifth day."""
    write_year(folder, days, 3648, every=5)
    given = [f"PRODUCTS={folder / 'coarse'}", f"FINE_PRODUCTS={folder / 'fine'}"]
    cost = in_qgis("season", given, folder / "out")
    yield [days, cost.shown(), f"{cost.seconds * 365 / days / 60:.0f} min"]


def many_fields(folder: Path, days: int = 48, count: int = 100) -> Iterator[list[object]]:
    """The cost of FIELDS alone, as a run into a finished folder."""
    task = write_year(folder, days)
    mmt_fusion.timeseries(task.ci, task.mi, task.output, uncertainty=True, feedback=Quiet())
    step, path = 30 * SIDE / count, folder / "fields.csv"
    corners = ((400_000 + step * x, 5_100_000 - step * y) for x, y in np.ndindex(count, count))
    rings = (
        f"{x} {y},{x + step} {y},{x + step} {y - step},{x} {y - step},{x} {y}" for x, y in corners
    )
    path.write_text("WKT,id\n" + "".join(f'"POLYGON(({own}))",0\n' for own in rings))
    gdal.VectorTranslate(str(path.with_suffix(".gpkg")), str(path), dstSRS=CRS, reproject=False)
    cost = task.in_qgis(fields=path.with_suffix(".gpkg"))
    yield [count**2, days, count**2 * days * 6, cost.shown()]


def monthly_ndvi(folder: Path, days: int = 365, side: int = 1000) -> Iterator[list[object]]:
    """Of red and near infrared, a tenth under cloud, beside GDAL's reading of the same files."""
    ground = np.tile(landscape(SIDE)[0][2:4].clip(0.01), (1, 3, 3))[:, :side, :side]
    clouds, paths = [cloud((side // 8,) * 2, 0.1, seed) for seed in range(16)], []
    for day in range(days):
        hidden = np.kron(clouds[day % 16], np.ones((8, 8))) > 0
        values = np.where(hidden, np.nan, ground * [[[1]], [[1 + np.sin(day / 58) / 4]]])
        image = replace(on_grid(values, 30), metadata=[{"wavelength": f"{n}"} for n in (655, 860)])
        paths.append(folder / f"r_{date(2021, 1, 1) + timedelta(day)}.tif")
        striped = image.write(folder / "striped.tif")
        gdal.Translate(str(paths[-1]), str(striped), options="-co TILED=YES -co INTERLEAVE=BAND")
    striped.unlink()
    start = time.perf_counter()
    for path in paths:
        gdal.Open(str(path)).ReadAsArray()
    reading = time.perf_counter() - start
    given = [f"INPUT={folder}", "INDEX=ndvi", "PERIOD=month"]
    given.append("DETECT_FILL=false")  # as for a season's folder
    yield [days, f"{reading:.1f} s", in_qgis("summarise", given, folder / "out.tif").shown(reading)]


def year(folder: Path) -> Iterator[list[object]]:
    for days in (48, 365):
        own = folder / str(days)
        plain = write_year(own, days).in_qgis()
        given = [f"PRODUCTS={own / 'coarse'}", f"FINE_PRODUCTS={own / 'fine'}"]
        yield [days, plain.shown(), in_qgis("season", given, own / "out").shown(plain.seconds)]


def _loopback_bytes() -> int:
    return int(Path("/sys/class/net/lo/statistics/rx_bytes").read_text())


def _same(first: Path, second: Path) -> bool:
    return np.allclose(Raster.read(first).values, Raster.read(second).values, 0, 1e-6)


def cluster(folder: Path, days: int = 32) -> Iterator[list[object]]:
    """All traffic on the loopback is counted, so that of the client is less."""
    write_year(folder, days)
    settings = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with optional_import("distributed").Client(n_workers=2, **settings) as client:
        for name in ("undisturbed", "a worker is killed"):
            output, before = folder / name, _loopback_bytes()
            worker = next(iter(client.run(os.getpid).values()))
            with ThreadPoolExecutor(1) as thread:
                run = thread.submit(
                    mmt_fusion.season,
                    *(folder / "coarse", folder / "fine", output),
                    scheduler=client.scheduler.address,
                    feedback=Quiet(),
                )
                while not run.done() and len(list(output.glob("fused_*.tif"))) < 5:
                    time.sleep(0.1)
                if "killed" in name:
                    os.kill(worker, signal.SIGKILL)
                run.result()
            results = sorted(output.glob("fused_*.tif"))
            share = (_loopback_bytes() - before) / sum(path.stat().st_size for path in results)
            same = sum(_same(path, folder / "undisturbed" / path.name) for path in results)
            strays = sum(path.name.startswith(".") for path in output.iterdir())
            yield [name, f"{same} of {days}", f"{share:.2%}", strays]


SECTIONS = {
    "downloads": (as_downloads, ["series", "clean rasters", "downloads with cloud", "change"]),
    "gaps": (hidden_quarter, ["series", "filled", "blend in time", "within 2 errors"]),
    "sudden": (sudden, ["change", "RMSE", "cubic"]),
    "resampling": (resampling, ["dates", "cubic resampling", "timeseries"]),
    "tile": (whole_tile, ["dates", "season", "a year"]),
    "fields": (many_fields, ["fields", "dates", "rows", "timeseries"]),
    "summary": (monthly_ndvi, ["dates", "reading", "summarise"]),
    "year": (year, ["dates", "timeseries, plain rasters", "season, downloads"]),
    "cluster": (cluster, ["run", "dates right", "traffic / output", "drafts left"]),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=", ".join(SECTIONS))
    for section in parser.parse_args().sections or SECTIONS:
        rows, header = SECTIONS[section]
        with tempfile.TemporaryDirectory() as scratch:
            print_table(section.capitalize(), header, rows(Path(scratch)))
