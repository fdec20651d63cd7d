"""Rasters side by side, as a PNG."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from osgeo import gdal

gdal.UseExceptions()


def before_after(
    fine: Path,
    colours: tuple[int, int, int],
    panels: dict[str, Path],
    path: Path,
    part: Any = np.s_[:, :],
    credit: str = "",
) -> None:
    """The fine image in colour, then the first band of each panel on one scale in kelvin."""
    model = gdal.Open(str(fine))
    rgb = np.dstack([model.GetRasterBand(number).ReadAsArray()[part] for number in colours])
    low, high = np.nanpercentile(rgb, [1, 98], axis=(0, 1))
    size = {"buf_xsize": model.RasterXSize, "buf_ysize": model.RasterYSize}
    planes = {
        title: gdal.Open(str(file)).ReadAsArray(band_list=[1], **size)[part]
        for title, file in panels.items()
    }
    coldest, hottest = np.nanpercentile(list(planes.values())[-1], [1, 99])

    figure = Figure(figsize=(3.9 * (len(planes) + 1) + 0.7, 4.3), layout="constrained")
    axes = figure.subplots(1, len(planes) + 1)
    axes[0].imshow(
        np.nan_to_num(np.clip((rgb - low) / (high - low), 0, 1)), interpolation="nearest"
    )
    for axis, plane in zip(axes[1:], planes.values()):
        shown = axis.imshow(
            plane, cmap="inferno", vmin=coldest, vmax=hottest, interpolation="nearest"
        )
    for axis, title in zip(axes, ["Fine image (CI)", *planes]):
        axis.set(title=title, xticks=[], yticks=[])
    figure.colorbar(shown, ax=axes[-1], label="K", shrink=0.8)
    figure.supxlabel(credit, fontsize=9)
    figure.savefig(path, dpi=100)
