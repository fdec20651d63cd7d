"""A real thermal scene, seen on MODIS's sinusoidal grid at several places on Earth."""

from __future__ import annotations

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from harness import Case, Raster, cases, print_table
from osgeo import gdal, osr
from scenes import SINUSOIDAL

PIXEL = 463.312716528
PLACES = ((3, 48), (-114, 48), (116, 40), (150, 62), (25, -30), (-70, -45), (146, -35))
RIM = 12


def placed(case: Case, longitude: float, latitude: float) -> Case:
    """The case in that place's UTM zone, with the truth averaged on sinusoidal pixels."""
    utm, degrees = osr.SpatialReference(), osr.SpatialReference()
    utm.ImportFromEPSG((32601 if latitude > 0 else 32701) + int(longitude + 180) // 6)
    degrees.ImportFromEPSG(4326)
    x, y, _ = osr.CoordinateTransformation(degrees, utm).TransformPoint(latitude, longitude)
    size = case.ci.transform[1]
    ci, truth = (
        replace(image, transform=(x, size, 0, y, 0, -size), crs=utm.ExportToWkt())
        for image in (case.ci, case.truth)
    )
    with tempfile.TemporaryDirectory() as folder:
        # GDAL's average takes a sheared pixel for its bounding box, so it goes by small steps.
        source, steps = str(truth.write(Path(folder, "truth.tif"))), f"{folder}/steps.tif"
        gdal.Warp(
            steps, source, dstSRS=SINUSOIDAL, xRes=PIXEL / 16, yRes=PIXEL / 16, dstNodata=np.nan
        )
        small = Raster.read(steps)
    height, width = (length // 16 for length in small.values.shape[1:])
    values = (
        small.values[:, : 16 * height, : 16 * width].reshape(1, height, 16, width, 16).mean((2, 4))
    )
    values += 0.02 * np.nanstd(values) * np.random.default_rng(0).normal(size=values.shape)
    left, _, _, top, _, _ = small.transform
    mi = replace(small, values=values, transform=(left, PIXEL, 0, top, 0, -PIXEL))
    return replace(case, ci=ci, mi=mi, truth=truth)


def row(case: Case, longitude: float, latitude: float) -> list[object]:
    case = placed(case, longitude, latitude)
    fused, plain = case.run()[0], case.cubic()
    inner = np.pad(np.isfinite(fused + plain)[0, RIM:-RIM, RIM:-RIM], RIM)
    ours, theirs = case.rmse(fused, inner), case.rmse(plain, inner)
    return [f"{longitude}, {latitude}", f"{ours:.2f}", f"{theirs:.2f}", f"{ours / theirs:.2f}"]


if __name__ == "__main__":
    montana = next(case for case in cases() if "montana" in case.name)
    header = ["longitude, latitude", "RMSE (K)", "cubic", "RMSE / cubic"]
    print_table("A sinusoidal MI", header, (row(montana, *place) for place in PLACES))
