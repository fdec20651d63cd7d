"""Load a time series as a group of layers that the Temporal Controller can play."""

from __future__ import annotations

import csv
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsDateTimeRange, QgsProcessingContext, QgsRasterLayerTemporalProperties
from qgis.PyQt.QtCore import QDateTime, Qt

from ..files.raster.appearance import Appearance, common_appearance
from ..tools.timeseries.options import SUMMARY
from .styling import Styler, apply_style


class Frame(Styler):
    """Shows one date's layer from its time until the next one's."""

    def __init__(self, look: Appearance | None, group: str, begin: datetime, end: datetime) -> None:
        super().__init__()
        self._look, self._group, self._span = look, group, (begin, end)

    def dress(self, layer: Any, context: Any) -> None:
        apply_style(layer, self._look)
        begin, end = (
            QDateTime.fromString(f"{time.isoformat()}Z", Qt.DateFormat.ISODate)
            for time in self._span
        )
        # QGIS 3.22 shows a layer in a frame that its range only touches.
        begin, end = begin.addSecs(1), end.addSecs(-1)
        temporal = layer.temporalProperties()
        temporal.setMode(_fixed_range_mode())
        temporal.setFixedTemporalRange(QgsDateTimeRange(begin, end, True, False))
        temporal.setIsActive(True)
        _into_group(context.project().layerTreeRoot(), layer, self._group)


def load_series(context: Any, folder: Path, name: str) -> None:
    """Ask Processing to load the dates that the folder's summary lists."""
    with open(folder / SUMMARY, encoding="utf-8-sig", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["output"]]
    paths = [str(folder / row["output"]) for row in rows]
    times = [datetime.fromisoformat(row["time"]) for row in rows]
    if len({time.date() for time in times}) == len(times):
        times = [time.replace(hour=0, minute=0) for time in times]
    last = times[-1] - times[-2] if len(times) > 1 else timedelta(1)
    look = common_appearance(paths)
    for path, begin, end in zip(paths, times, [*times[1:], times[-1] + last]):
        label = Path(path).stem.partition("_")[2]
        details = QgsProcessingContext.LayerDetails(label, context.project(), "OUTPUT")
        details.forceName = True
        details.setPostProcessor(Frame.create(look, name, begin, end))
        context.addLayerToLoadOnCompletion(path, details)


def _fixed_range_mode() -> Any:
    if hasattr(Qgis, "RasterTemporalMode"):
        return Qgis.RasterTemporalMode.FixedTemporalRange
    return QgsRasterLayerTemporalProperties.ModeFixedTemporalRange


def _into_group(root: Any, layer: Any, name: str) -> None:
    group, node = root.findGroup(name) or root.insertGroup(0, name), root.findLayer(layer.id())
    if node and node.parent() is not group:
        moved = node.clone()
        moved.setExpanded(False)
        group.insertChildNode(sum(other.name() < layer.name() for other in group.children()), moved)
        node.parent().removeChildNode(node)
