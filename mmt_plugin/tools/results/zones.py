"""Sums of rasters over polygons, for any number of both, in bounded memory."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Callable, NamedTuple

import numpy as np

from ...core.window import Array, Window
from ...errors import cannot_write
from ...files.vector import pixels_of, windows_of
from ...i18n import tr
from ...image.grid import Grid
from ...inputs import Layer, Shapes
from ...runtime.option import Option
from ...runtime.run import Run
from ..inputs.masking import read_shapes

TILE, TILE_VALUES, READ_VALUES = 1024, 24 << 20, 1 << 22


class Zones(NamedTuple):
    """Polygons, each with its name or else its feature's number."""

    shapes: Shapes
    names: list[str]


def read_zones(
    run: Run, polygons: Option[Layer | Shapes | None], field: Option[str | None]
) -> Zones | None:
    given, key = run[polygons], run[field]
    if not given:
        return None
    shapes = read_shapes(given)
    if shapes is None or not shapes.shapes:
        raise polygons.error(tr("“{layer}” holds no polygons").format(layer=given.label))
    if key and key not in shapes.attributes[0]:
        raise field.error(
            tr("“{layer}” has no field “{field}”; choose one of {fields}").format(
                layer=shapes.label, field=key, fields=", ".join(shapes.attributes[0])
            )
        )
    numbers = shapes.numbers or range(1, len(shapes.shapes) + 1)
    names = (own[key] if key else None for own in shapes.attributes)
    return Zones(
        shapes, [str(n if name in (None, "") else name) for n, name in zip(numbers, names)]
    )


class ZoneSums:
    """For each zone and layer the sums of some planes, held in a scratch file."""

    def __init__(
        self,
        run: Run,
        zones: Zones,
        grid: Grid,
        readers: Sequence[Callable[[Window], Array]],
        planes: int,
    ) -> None:
        """Each of `readers` gives a layer's finite (planes, h, w) values."""
        self._path: Path = run.outputs.scratch(".sums")
        self._shape = len(readers), len(zones.names), planes
        self.pixels = np.zeros(len(zones.names), int)
        """How many each zone has."""
        edges = np.array(windows_of(zones.shapes, grid))
        try:
            with open(self._path, "wb") as file:
                file.truncate(8 * int(np.prod(self._shape)))
            side = min(TILE, int((TILE_VALUES / planes) ** 0.5) + 1)
            tiles = list(grid.window.tiles(side, side))
            for done, tile in enumerate(tiles):
                touched = ((edges[:, ::2] < tile[1::2]) & (edges[:, 1::2] > tile[::2])).all(axis=1)
                with run.portion(1 / (len(tiles) - done)):
                    self._add(run, zones.shapes, grid, tile, np.flatnonzero(touched), readers)
        except OSError as error:
            raise cannot_write(self._path.parent.parent, error) from error

    def __iter__(self) -> Iterator[Array]:
        """Each zone's (layers, planes) sums."""
        layers, zones, planes = self._shape
        step = max(READ_VALUES // (layers * planes), 1)
        for first in range(0, zones, step):
            count = min(step, zones - first)
            with open(self._path, "rb") as file:
                parts = []
                for layer in range(layers):
                    file.seek(8 * planes * (layer * zones + first))
                    parts.append(np.fromfile(file, float, count * planes).reshape(count, planes))
            yield from np.stack(parts, axis=1)

    def _add(
        self,
        run: Run,
        shapes: Shapes,
        grid: Grid,
        tile: Window,
        touched: Array,
        readers: Sequence[Callable[[Window], Array]],
    ) -> None:
        found = pixels_of(shapes, touched.tolist(), grid, tile) if len(touched) else []
        sizes = np.array([own.shape[1] for own in found], int)
        if not sizes.any():
            return
        zones, sizes, (rows, columns) = touched[sizes > 0], sizes[sizes > 0], np.hstack(found)
        area = Window(
            int(rows.min()), int(rows.max()) + 1, int(columns.min()), int(columns.max()) + 1
        )
        places = (rows - area.top) * area.shape[1] + columns - area.left
        self.pixels[zones] += sizes
        summed = partial(_summed, area, places, np.cumsum(sizes) - sizes)
        for layer, sums in enumerate(run.map(summed, readers, 1)):
            offset = 8 * layer * self._shape[1] * self._shape[2]
            np.memmap(self._path, float, "r+", offset, self._shape[1:])[zones] += sums


def _summed(area: Window, places: Array, firsts: Array, read: Callable[[Window], Array]) -> Array:
    return np.array(
        [np.add.reduceat(own.ravel()[places], firsts, dtype=float) for own in read(area)]
    ).T
