"""Large pairs for timing, tiled from the sample landscape."""

from __future__ import annotations

from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
from harness import Array
from mmt_fusion.mmt_plugin.core.landscape import landscape
from osgeo import gdal

PERIOD = 1200  # a multiple of every ratio
CRS = "EPSG:32633"
SINUSOIDAL = "+proj=sinu +R=6371007.181 +units=m"
NANOMETRES = (480, 560, 660, 830, 1650, 2200)


class Shape(NamedTuple):
    size: int
    ratio: int
    fine_bands: int
    coarse_bands: int


def write_scene(shape: Shape, folder: Path) -> tuple[Path, Path]:
    """One coarse band is thermal. More are spectra that run through the six reflective bands."""
    reflectance, truth = landscape(PERIOD)
    centres = (
        np.linspace(420, 2400, shape.coarse_bands)
        if shape.coarse_bands > 1
        else np.array([11000.0])
    )
    cells = PERIOD // shape.ratio

    def averaged(planes: Array) -> Array:
        return planes.reshape(-1, cells, shape.ratio, cells, shape.ratio).mean(axis=(2, 4))

    coarse = averaged(truth)
    if shape.coarse_bands > 1:
        weights = np.array([np.interp(centres, NANOMETRES, row) for row in np.eye(6)])
        coarse = 1e4 * np.tensordot(weights.T, averaged(reflectance), 1)
    coarse += (
        0.02
        * coarse.std(axis=(1, 2), keepdims=True)
        * np.random.default_rng(0).normal(size=coarse.shape)
    )
    fine = (1e4 * reflectance[: shape.fine_bands]).clip(1).astype(np.uint16)
    return (
        _tiled(folder / "ci.tif", fine, shape.size, 10, np.array(NANOMETRES)),
        _tiled(
            folder / "mi.tif",
            coarse.astype(np.float32),
            shape.size // shape.ratio,
            10 * shape.ratio,
            centres,
        ),
    )


def as_sinusoidal(path: Path) -> Path:
    """The same ground on MODIS's projection, with pixels of the same size."""
    target, size = path.with_name("sinusoidal.tif"), gdal.Open(str(path)).GetGeoTransform()[1]
    gdal.Warp(
        str(target),
        str(path),
        dstSRS=SINUSOIDAL,
        xRes=size,
        yRes=size,
        resampleAlg="average",
        dstNodata=np.nan,
    )
    return target


def _tiled(path: Path, values: Array, size: int, pixel: int, centres: Array) -> Path:
    kind = gdal.GDT_UInt16 if values.dtype == np.uint16 else gdal.GDT_Float32
    options = ["TILED=YES", "BIGTIFF=IF_SAFER", "INTERLEAVE=BAND"]
    dataset = gdal.GetDriverByName("GTiff").Create(
        str(path), size, size, len(values), kind, options
    )
    dataset.SetGeoTransform((400_000, pixel, 0, 5_100_000, 0, -pixel))
    dataset.SetProjection(CRS)
    index = np.arange(size) % values.shape[1]
    for number, (plane, centre) in enumerate(zip(values, centres), 1):
        band = dataset.GetRasterBand(number)
        band.SetMetadata({"wavelength": f"{centre:g}", "wavelength_units": "Nanometers"})
        for top in range(0, size, 1024):
            band.WriteArray(plane[index[top : top + 1024]][:, index], 0, top)
            band.FlushCache()
    return path


def write_series(days: int, folder: Path, size: int = 1000) -> tuple[list[Path], list[Path]]:
    """Six bands of a greening landscape: a fine date in 16, and coarse ones at a ratio of 10."""
    reflectance, rng = landscape(size)[0], np.random.default_rng(0)
    growth = np.clip(reflectance[3] - reflectance[2], 0, 1) * np.reshape(
        [-1, 0, -2, 4, -1, -2], (6, 1, 1)
    )
    fine, coarse = [], []
    for day in range(days):
        values, when = (
            reflectance + 0.1 * np.sin(day / 58) * growth,
            date(2021, 1, 1) + timedelta(day),
        )
        seen = values.reshape(6, size // 10, 10, -1, 10).mean(axis=(2, 4))
        seen = (seen + rng.normal(0, 0.003, seen.shape)).astype(np.float32)
        coarse.append(
            _tiled(folder / f"coarse_{when}.tif", seen, size // 10, 100, np.array(NANOMETRES))
        )
        if day % 16 == 0:
            stored = (1e4 * values).clip(1).astype(np.uint16)
            fine.append(_tiled(folder / f"fine_{when}.tif", stored, size, 10, np.array(NANOMETRES)))
    return fine, coarse
