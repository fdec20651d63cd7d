"""Read the DEM on the fine grid, and find the sun for it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core.nesting import Nesting
from ...feedback import Silent
from ...files.crs import degrees_of, is_geographic, pixel_metres, pixel_size, pixels_at
from ...files.geometry.overlap import sharing_ground
from ...files.geometry.warp import regridded
from ...files.raster.source import open_source
from ...files.raster.stack import Stack
from ...image.grid import Grid
from ...image.image import Image
from ...pipeline.cleaning.terrain import terrain
from ...runtime.run import Run
from ...scenes.reading.opening import sources_of
from ...scenes.reading.recorded import recorded_sun
from ...scenes.sources.layers import scenes_of
from ..options.shared import DEM, DETECT_FILL, MI, SUN

MOST_SUBDIVISIONS = 2


def terrain_bands(run: Run, ci: Image, daily: bool = False) -> Image | None:
    """On the CI's grid. A `daily` series has no one sun, unless SUN is given."""
    layer = run[DEM]
    if not layer:
        return None
    source = open_source(layer, run.feedback).only([0]).near(ci.grid)
    stack = Stack((source,)).without_fill(None, run[DETECT_FILL], run.feedback)
    dem, grid = sharing_ground(ci, stack.image()), ci.grid
    # Slopes are taken at the DEM's own scale where that is finer, and their light is averaged.
    steps = int(np.clip(round(pixel_size(grid) / pixel_size(dem.grid)), 1, MOST_SUBDIVISIONS))
    height = regridded(
        dem, grid.coarsened(Nesting.aligned(1 / steps), steps * grid.height, steps * grid.width)
    )
    sun, pixel = _sun(run, grid, daily), pixel_metres(height.grid)
    return regridded(terrain(run, height, pixel, sun, _true_north(grid)), grid)


def _true_north(grid: Grid) -> float:
    """Its bearing on the map at the grid's middle, in degrees."""
    if not grid.crs or is_geographic(grid):
        return 0.0
    east, north = degrees_of(grid, np.full(2, grid.height / 2), np.full(2, grid.width / 2))
    rows, columns = pixels_at(grid, east, np.clip(north + [-1e-3, 1e-3], -90, 90), "EPSG:4326")
    x, y = grid.matrix[:2, :2] @ [np.diff(columns)[0], np.diff(rows)[0]]
    return float(np.nan_to_num(np.degrees(np.arctan2(x, y))))


def _sun(run: Run, grid: Grid, daily: bool) -> Sequence[float] | None:
    if run[SUN] or daily or not run.values.get(MI.id):
        return run[SUN]
    middle = np.array([[grid.height / 2], [grid.width / 2]])
    place = np.ravel(degrees_of(grid, *middle)) if grid.crs else np.full(2, np.nan)
    scene = scenes_of(run[MI][0], Silent())[0]
    return recorded_sun(sources_of([scene], Silent())[0], *place.tolist())
