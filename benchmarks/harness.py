"""What the benchmarks share: the reference cases, rasters as arrays, and tables."""

from __future__ import annotations

import csv
import json
import os
import sys
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Callable

import mmt_fusion
import numpy as np
from numpy.typing import NDArray
from osgeo import gdal

gdal.UseExceptions()
Array = NDArray[Any]
DATA = Path(os.environ.get("MMT_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))


class Quiet(mmt_fusion.Feedback):
    def warn(self, message: str) -> None:
        pass


@dataclass(frozen=True)
class Raster:
    values: Array
    transform: tuple[float, ...]
    crs: str
    metadata: Sequence[dict[str, str]]

    @classmethod
    def read(cls, path: Path | str) -> Raster:
        dataset = gdal.Open(str(path))
        bands = [dataset.GetRasterBand(number + 1) for number in range(dataset.RasterCount)]
        values = np.array([band.ReadAsArray() for band in bands], float)
        for band, plane in zip(bands, values):
            plane[plane == band.GetNoDataValue()] = np.nan
        metadata = [band.GetMetadata() for band in bands]
        return cls(values, dataset.GetGeoTransform(), dataset.GetProjection(), metadata)

    def having(self, values: Array) -> Raster:
        return replace(self, values=values)

    def moved(self, down: float, right: float) -> Raster:
        """The same pixels with a georeference that is off by this many of them."""
        x, width, _, y, _, height = self.transform
        return replace(self, transform=(x + right * width, width, 0, y + down * height, 0, height))

    def write(self, path: Path) -> Path:
        count, height, width = self.values.shape
        dataset = gdal.GetDriverByName("GTiff").Create(
            str(path), width, height, count, gdal.GDT_Float32
        )
        dataset.SetGeoTransform(self.transform)
        dataset.SetProjection(self.crs)
        for number, (plane, metadata) in enumerate(zip(self.values, self.metadata), 1):
            dataset.GetRasterBand(number).WriteArray(plane)
            dataset.GetRasterBand(number).SetMetadata(metadata)
        return path


@dataclass(frozen=True)
class Case:
    name: str
    ci: Raster
    mi: Raster
    truth: Raster
    ratio: int
    sigma: float
    """Of the Gaussian PSF, in MI pixels; 0 for a box."""
    peers: dict[str, float]

    @property
    def true_psf(self) -> dict[str, Any]:
        return {"psf": "gaussian", "psf_width": 2 * self.sigma} if self.sigma else {"psf": "box"}

    def run(
        self,
        job: Callable[..., Any] | None = None,
        outputs: Sequence[str] = ("output",),
        **options: Any,
    ) -> list[Array]:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            paths = {output: folder / f"{output}.tif" for output in outputs}
            inputs = self.ci.write(folder / "ci.tif"), self.mi.write(folder / "mi.tif")
            (job or mmt_fusion.fuse)(*inputs, **paths, **options, feedback=Quiet())
            return [Raster.read(path).values for path in paths.values()]

    def cubic(self) -> Array:
        return cubic(self.mi, self.ci)

    def rmse(self, result: Array, where: Array | None = None) -> float:
        """Gaps in the result are not forgiven: they make it NaN, unless `where` leaves them out."""
        squares = (result - self.truth.values) ** 2
        return float(np.sqrt((squares if where is None else squares[:, where]).mean()))


def cubic(coarse: Raster, fine: Raster) -> Array:
    """GDAL's cubic resampling to the fine grid."""
    with tempfile.TemporaryDirectory() as name:
        source = coarse.write(Path(name) / "coarse.tif")
        shape = (len(coarse.values), *fine.values.shape[1:])
        blank = replace(fine, values=np.full(shape, np.nan), metadata=coarse.metadata)
        target = gdal.Open(str(blank.write(Path(name) / "fine.tif")), gdal.GA_Update)
        gdal.Warp(target, str(source), resampleAlg="cubic", srcNodata=np.nan)
        return np.array(target.ReadAsArray(), float).reshape(shape)


def peer_errors(case: str) -> dict[str, float]:
    """Each peer's RMSE on a case."""
    rows: list[dict[str, str]] = []
    for name in ("peers.csv", "more-peers.csv"):
        with open(DATA / name, encoding="utf-8") as file:
            rows += csv.DictReader(file)
    return {row["method"]: float(row["rmse"]) for row in rows if row["case"] == case}


def cases(group: str = "cases") -> list[Case]:
    if not (DATA / group).is_dir():
        sys.exit(f"No reference cases in {DATA}. Set MMT_TEST_DATA to the folder that holds them.")
    found = []
    for folder in sorted(path.parent for path in (DATA / group).glob("*/truth.tif")):
        described = folder / "case.json"
        psf = json.loads(described.read_text())["psf"] if described.exists() else {}
        ci, mi, truth = (Raster.read(folder / f"{name}.tif") for name in ("ci", "mi", "truth"))
        ratio, sigma = round(mi.transform[1] / ci.transform[1]), psf.get("sigma_in_mi_pixels", 0)
        peers = peer_errors(folder.name) or peer_errors(f"{group}-{folder.name}")
        found.append(Case(folder.name, ci, mi, truth, ratio, sigma, peers))
    return found


def geometric_mean(values: Iterable[float]) -> float:
    return float(np.exp(np.mean(np.log(list(values)))))


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """As Markdown, ready for the docs."""
    print(f"\n### {title}\n\n| {' | '.join(header)} |\n|{'---|' * len(header)}")
    for row in rows:
        cells = (f"{cell:.4g}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)
