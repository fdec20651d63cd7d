"""Draw docs/images/stages.png by running the first example of docs/stages.md."""

from __future__ import annotations

import re
from typing import Any

from matplotlib.figure import Figure
from qgis_runner import ROOT


def draw(made: dict[str, Any]) -> Figure:
    kelvin = {"cmap": "inferno", "vmin": made["truth"].min(), "vmax": made["truth"].max()}
    shares, signals = made["shares"].values, made["signals"].values
    shown = int(shares.mean(axis=(1, 2)).argmax())
    colours = made["fine"].transpose(1, 2, 0)
    panels = {
        "Fine image": ((colours / colours.max(axis=(0, 1))).clip(0), {}, ""),
        "Coarse image": (made["coarse"], kelvin, "K"),
        "1. Classes": (made["classes"].values, {"cmap": "tab10", "vmin": 0.5, "vmax": 10.5}, ""),
        f"2. Contribution of class {shown + 1}": (shares[shown], {"cmap": "Greens"}, "share"),
        f"3. Signal of class {shown + 1}": (signals[shown], {"cmap": "inferno"}, "K"),
        "4. Result": (made["result"].values, kelvin, "K"),
        "Its standard error": (made["result"].uncertainty, {"cmap": "Purples", "vmin": 0}, "K"),
        "Truth": (made["truth"], kelvin, "K"),
    }
    figure = Figure(figsize=(12, 5.6), layout="constrained")
    for axis, (title, (values, style, unit)) in zip(figure.subplots(2, 4).flat, panels.items()):
        image = axis.imshow(values, interpolation="nearest", **style)
        axis.set(title=title, xticks=[], yticks=[])
        if unit:
            figure.colorbar(image, ax=axis, label=unit, shrink=0.8)
    return figure


if __name__ == "__main__":
    page = (ROOT / "docs/stages.md").read_text(encoding="utf-8")
    names: dict[str, Any] = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.S)[:2]), names)
    draw(names).savefig(ROOT / "docs/images/stages.png", dpi=90)
