"""The whole scene at a glance."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..core.window import Array, Window
from ..i18n import tr
from .markup import Content, Html, tag
from .pictures import LARGEST_SIDE


class Overview:
    """Every few pixels of some bands, gathered as an image's tiles go by."""

    def __init__(self, area: Window, bands: Sequence[int]) -> None:
        self._area, self.bands = area, list(bands)
        self._step = -(-max(area.shape) // LARGEST_SIDE)
        shape = (-(-length // self._step) for length in area.shape)
        self.values = np.full((len(bands), *shape), np.nan, np.float32)

    @property
    def masked_share(self) -> float:
        return float(np.isnan(self.values).all(axis=0).mean())

    def watch(self, window: Window, values: Array) -> None:
        step = self._step
        part = values[:, -window.top % step :: step, -window.left % step :: step][self.bands]
        top, left = -(-window.top // step), -(-window.left // step)
        self.values[:, top : top + part.shape[1], left : left + part.shape[2]] = part

    def box(self, window: Window) -> Html:
        """An outline to lay over the picture."""
        height, width = self._area.shape
        inside = window.clipped(self._area)
        shares = {
            "top": inside.top / height,
            "left": inside.left / width,
            "height": inside.shape[0] / height,
            "width": inside.shape[1] / width,
        }
        return tag("span", class_="box", style=";".join(f"{k}:{v:.2%}" for k, v in shares.items()))


def scaled_map(image: Html, width_metres: float | None, *marks: Content) -> Html:
    """A picture with a scale bar, if its width on the ground is known."""
    bar = None
    if width_metres:
        unit = 10.0 ** math.floor(math.log10(width_metres / 3))
        length = next(unit * factor for factor in (5, 2, 1) if unit * factor <= width_metres / 2.99)
        text = f"{length / 1000:g} km" if length >= 1000 else f"{length:g} m"
        bar = tag("span", text, class_="bar", style=f"width:{length / width_metres:.2%}")
    return tag("div", image, marks, bar, class_="map")


def gap_key() -> Html:
    return tag(
        "p",
        tag("span", class_="gap"),
        tr("Grey is no data: cloud, a mask, or ground that an image does not cover."),
        class_="key",
    )
