"""Wall time and peak memory of whole processes. Name sections to run only those."""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from harness import print_table
from mmt_fusion.mmt_plugin.core.unmixing.variant import Unmixer
from mmt_fusion.mmt_plugin.core.unmixing.windows import unmix
from scenes import Shape, write_scene, write_series
from scipy.optimize import lsq_linear

SHAPES = {
    "landsat": Shape(7600, 4, 6, 1),
    "sentinel2": Shape(10980, 2, 4, 6),
    "sentinel3": Shape(5490, 50, 6, 1),
    "hyperspectral": Shape(3000, 3, 6, 200),
}
# A process of its own, small when it starts the command: a child inherits its parent's peak.
MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""
START_UP = """
import time
from qgis.core import QgsApplication
import qgis.PyQt.QtWidgets
application = QgsApplication([], True)
application.initQgis()
start = time.perf_counter()
import mmt_fusion
plugin = mmt_fusion.classFactory(None)
plugin.initProcessing()
import mmt_fusion.mmt_plugin.desktop.menu
print(1000 * (time.perf_counter() - start))
plugin.unload()
"""


def measure(command: Sequence[object], output: Path) -> tuple[float, float]:
    """Seconds and MB."""
    os.sync()
    seconds, megabytes = subprocess.check_output(
        [sys.executable, "-c", MEASURE, *map(str, command)]
    ).split()
    shutil.rmtree(output) if output.is_dir() else output.unlink()
    return float(seconds), float(megabytes)


def fusion(pair: tuple[Path, Path], *options: object, job: str = "fuse") -> tuple[float, float]:
    output = pair[0].with_name("out.tif")
    return measure(
        [
            sys.executable,
            "-m",
            "mmt_fusion",
            job,
            "--quiet",
            "--ci",
            pair[0],
            "--mi",
            pair[1],
            "--output",
            output,
            *options,
        ],
        output,
    )


def shown(measured: tuple[float, float], floor: float = 0) -> str:
    return (
        f"{measured[0]:.1f} s"
        + (f" ({measured[0] / floor:.1f}x)" if floor else "")
        + f", {measured[1]:.0f} MB"
    )


def window_problem(side: int, bands: int) -> tuple[Any, Any]:
    """Contributions and values whose signals often lie outside 0 to 1."""
    rng = np.random.default_rng(0)
    shares = rng.dirichlet([0.3] * 16, (side, side)).transpose(2, 0, 1)
    return shares, np.tensordot(rng.uniform(-0.2, 1.2, (bands, 16)), shares, 1) + rng.normal(
        0, 0.02, (bands, side, side)
    )


def plain_seconds(bounded: bool, side: int = 24) -> float:
    """For one window and band of Zhukov's equation 3, solved on its own."""
    shares, values = window_problem(side, 1)
    ridge, start = np.sqrt(0.5 * 25 / 16) * np.eye(16), time.perf_counter()
    for row, column in np.ndindex(side - 4, side - 4):
        design = shares[:, row : row + 5, column : column + 5].reshape(16, -1).T
        signal = values[0, row : row + 5, column : column + 5].ravel()
        order = np.argsort(signal)
        running = design[order].cumsum(axis=0)
        preset = signal[order][(running < running[-1] / 2).sum(axis=0)]
        lsq_linear(
            np.vstack([design, ridge]),
            np.concatenate([signal, ridge @ preset]),
            (0.3, 0.7) if bounded else (-np.inf, np.inf),
        )
    return (time.perf_counter() - start) / (side - 4) ** 2


def shapes(names: Sequence[str]) -> Iterator[list[object]]:
    for name in names:
        shape = SHAPES[name]
        with tempfile.TemporaryDirectory() as folder:
            pair, output = write_scene(shape, Path(folder)), Path(folder, "warped.tif")
            warp = [
                "gdalwarp",
                "-q",
                "-r",
                "cubic",
                "-ts",
                shape.size,
                shape.size,
                "-co",
                "BIGTIFF=IF_SAFER",
                pair[1],
                output,
            ]
            floor = measure(warp, output)
            plain = plain_seconds(False) * (shape.size // shape.ratio) ** 2 * shape.coarse_bands
            yield [
                name,
                shown(floor),
                *(
                    shown(fusion(pair, "--method", m), floor[0])
                    for m in ("adaptive", "constrained")
                ),
                f"{plain:.0f} s",
            ]


def scaling() -> Iterator[list[object]]:
    """Thread counts take turns, so that a slow spell of the machine falls on both."""
    for size, threads, rounds in ((7600, (1, 2), 3), (24000, (2,), 1)):
        with tempfile.TemporaryDirectory() as folder:
            pair = write_scene(SHAPES["landsat"]._replace(size=size), Path(folder))
            runs = [[fusion(pair, "--threads", count) for count in threads] for _ in range(rounds)]
        for count, (seconds, megabytes) in zip(threads, np.median(runs, axis=0)):
            yield [size, count, shown((seconds, megabytes))]


def hyperfuse() -> Iterator[list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        pair = write_scene(Shape(1002, 3, 6, 200), Path(folder))
        yield from (
            [m, shown(fusion(pair, "--method", m, job="hyperfuse"))]
            for m in ("sfim", "sscn", "cnmf")
        )


def series() -> Iterator[list[object]]:
    for days in (48, 365):
        with tempfile.TemporaryDirectory() as folder:
            (fine, coarse), output = write_series(days, Path(folder)), Path(folder, "out")
            inputs = ["--ci", *fine, "--mi", *coarse, "--output", output]
            command = [sys.executable, "-m", "mmt_fusion", "timeseries", "--quiet", *inputs]
            seconds, megabytes = measure(command, output)
        yield [days, len(fine), f"{seconds / days:.2f} s", f"{megabytes:.0f} MB"]


def small_things() -> Iterator[list[object]]:
    shares, values = window_problem(104, 4)
    start = time.perf_counter()
    unmix(shares, values, Unmixer(bounds=np.array([[0.3] * 4, [0.7] * 4])))
    ours, theirs = (time.perf_counter() - start) / (4 * 100**2), plain_seconds(True)
    yield [
        "bounded solver, for a window and band",
        f"{1e6 * ours:.1f} µs; `lsq_linear` takes {1e6 * theirs:.0f} µs ({theirs / ours:.0f}x)",
    ]
    times = [
        float(subprocess.check_output([sys.executable, "-c", START_UP], stderr=subprocess.DEVNULL))
        for _ in range(5)
    ]
    yield ["added to QGIS's start, median of 5", f"{np.median(times):.0f} ms"]


if __name__ == "__main__":
    sections = [*SHAPES, "scaling", "hyperfuse", "series", "small"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=", ".join(sections))
    asked = parser.parse_args().sections or sections
    if set(asked) - set(sections):
        parser.error(f"choose from {', '.join(sections)}")
    if set(asked) & set(SHAPES):
        header = ["shape", "gdalwarp", "adaptive", "constrained", "plain loop (estimate)"]
        print_table("Whole scenes", header, shapes([name for name in SHAPES if name in asked]))
    if "scaling" in asked:
        print_table("Threads and size", ["side", "threads", "adaptive"], scaling())
    if "hyperfuse" in asked:
        print_table("Hyperspectral fusion", ["method", "1002 x 1002 x 200"], hyperfuse())
    if "series" in asked:
        print_table("Time series", ["coarse dates", "fine dates", "a date", "memory"], series())
    if "small" in asked:
        print_table("Other figures", ["what", "time"], small_things())
