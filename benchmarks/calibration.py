"""Co-registration, PSF and response estimates against known answers."""

from __future__ import annotations

import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import mmt_fusion
import numpy as np
from harness import Array, Case, Quiet, Raster, cases, print_table
from osgeo import ogr
from scipy.ndimage import gaussian_filter, map_coordinates, uniform_filter

SHIFTS = ((0.4, -0.3), (-1.5, 0.0), (2.2, 1.7), (3.0, -3.0))
# Shift in rows and columns per pixel from the centre, and at the centre.
WARP = np.array([[0.015, 0.025, 0.8], [-0.02, 0.01, -1.2]])


def from_centre(case: Case, places: Array) -> Array:
    middle = (np.array(case.mi.values.shape[1:]) - 1) / 2
    return np.vstack([places - middle[:, None], np.ones(places.shape[1])])


def observed(case: Case, warp: Array) -> Raster:
    """The truth through the case's PSF and noise, with each pixel looking `warp` away."""
    truth, shape = case.truth.values, case.mi.values.shape
    sigma, side = (0, *[case.sigma * case.ratio] * 2), (1, case.ratio, case.ratio)
    blurred = gaussian_filter(truth, sigma) if case.sigma else uniform_filter(truth, side)
    places = np.indices(shape[1:]).reshape(2, -1)
    fine = (places + warp @ from_centre(case, places) + 0.5) * case.ratio - 0.5
    # An even box is centred half a pixel early.
    if not case.sigma and case.ratio % 2 == 0:
        fine += 0.5
    values = np.array([map_coordinates(band, fine, cval=np.nan) for band in blurred]).reshape(shape)
    noise = (
        np.random.default_rng(0).normal(size=shape)
        * 0.02
        * np.nanstd(values, axis=(1, 2), keepdims=True)
    )
    return case.mi.having(values + noise)


def call(job: Any, case: Case, folder: Path, **options: Any) -> dict[str, Any]:
    return dict(
        job(
            case.ci.write(folder / "ci.tif"),
            case.mi.write(folder / "mi.tif"),
            **options,
            feedback=Quiet(),
        )
    )


def affine_found(case: Case, folder: Path) -> Array:
    """Read back from the model's shifts at the tie points."""
    call(
        mmt_fusion.coregister,
        case,
        folder,
        output=folder / "out.tif",
        transform="affine",
        tie_points=folder / "ties.gpkg",
    )
    store = ogr.Open(str(folder / "ties.gpkg"))
    x, width, _, y, _, height = case.mi.transform
    ties = [
        (*tie.GetGeometryRef().GetPoint_2D(), tie["fit_north"], tie["fit_east"])
        for tie in store.GetLayer(0)
    ]
    east, north, up, right = np.array(ties).T
    places = np.array([(north - y) / height - 0.5, (east - x) / width - 0.5])
    return np.linalg.lstsq(from_centre(case, places).T, np.column_stack([-up, right]), rcond=None)[
        0
    ].T


def registration(case: Case, folder: Path) -> list[object]:
    def shift_found(mi: Raster) -> Array:
        found = call(mmt_fusion.coregister, replace(case, mi=mi), folder, output=folder / "out.tif")
        return np.array([-found["SHIFT_NORTH"], found["SHIFT_EAST"]])

    own = shift_found(case.mi)
    misses = [
        shift_found(observed(case, np.column_stack([np.zeros((2, 2)), s]))) - s for s in SHIFTS
    ]
    error = affine_found(replace(case, mi=observed(case, WARP)), folder) - WARP
    field = error @ from_centre(case, np.indices(case.mi.values.shape[1:]).reshape(2, -1))

    shift_found(case.mi.moved(1.5, 1.5))
    (fused,), (clean,) = replace(case, mi=Raster.read(folder / "out.tif")).run(), case.run()
    shown = np.isfinite(fused[0])
    return [
        case.name,
        f"{np.hypot(*own):.3f}",
        *(f"{np.hypot(*(np.array(misses) - base).T).max():.3f}" for base in (0, own)),
        *(f"{np.sqrt((np.hypot(*(field.T - base).T) ** 2).mean()):.3f}" for base in (0, own)),
        f"{case.rmse(fused, shown) / case.rmse(clean, shown) - 1:+.1%}",
    ]


def width(case: Case, folder: Path) -> list[object]:
    found = call(mmt_fusion.estimatepsf, case, folder)["PSF_WIDTH"]
    return [
        case.name,
        2.0 * case.sigma or "box",
        found,
        f"{found / (2 * case.sigma) - 1:+.1%}" if case.sigma else "",
    ]


if __name__ == "__main__":
    chosen = [case for case in cases() if case.name.startswith(("hyper", "thermal"))]
    with tempfile.TemporaryDirectory() as name:
        print_table(
            "Co-registration, in MI pixels",
            [
                "case",
                "own offset",
                "shift: worst error",
                "less own offset",
                "affine: RMS error",
                "less own offset",
                "RMSE rise after 1.5 px",
            ],
            (registration(case, Path(name)) for case in chosen),
        )
        print_table(
            "PSF width",
            ["case", "true", "found", "error"],
            (width(case, Path(name)) for case in chosen),
        )
