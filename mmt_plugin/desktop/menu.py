"""The plugin's entries in the Raster menu."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingUtils, QgsProject, QgsRasterLayer
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction

from ..i18n import tr
from .provider import ICON

TITLE = "MMT Fusion"


def _open(job: str, _checked: bool = False) -> None:
    import processing

    processing.execAlgorithmDialog(f"mmt:{job}")


class Menu:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._sample: dict[str, str] = {}
        self.actions = [
            QAction(QIcon(ICON), tr("Sharpen a downloaded product…"), iface.mainWindow()),
            QAction(tr("Sharpen a season of downloads…"), iface.mainWindow()),
            QAction(tr("Load the sample scene"), iface.mainWindow()),
            QAction(tr("Sharpen a coarse image with a fine one…"), iface.mainWindow()),
            QAction(tr("Sharpen a time series of layers…"), iface.mainWindow()),
            QAction(tr("See and correct what the inputs are…"), iface.mainWindow()),
        ]
        slots = (
            partial(_open, "sharpenproduct"),
            partial(_open, "season"),
            self._load_sample,
            self._open_dialog,
            partial(_open, "timeseries"),
            partial(_open, "inspect"),
        )
        for action, slot in zip(self.actions, slots):
            action.triggered.connect(slot)
            iface.addPluginToRasterMenu(TITLE, action)

    def remove(self) -> None:
        for action in self.actions:
            self._iface.removePluginRasterMenu(TITLE, action)
            action.setParent(None)
        self.actions = []

    def _open_dialog(self) -> None:
        import processing

        loaded = {
            role: [layer]
            for role, layer in self._sample.items()
            if QgsProject.instance().mapLayer(layer)
        }
        processing.execAlgorithmDialog("mmt:fuse", loaded)

    def _load_sample(self) -> None:
        from ..tools.preparation.sample_scene import write_sample_scene
        from .styling import apply_style, show_legends

        paths = write_sample_scene(Path(QgsProcessingUtils.generateTempFilename("sample")))
        for role, name, path in (
            ("CI", tr("Sample (fine)"), paths["fine"]),
            ("MI", tr("Sample (coarse)"), paths["coarse"]),
        ):
            layer = QgsRasterLayer(str(path), name)
            apply_style(layer)
            QgsProject.instance().addMapLayer(layer)
            self._sample[role] = layer.id()
        show_legends(QgsProject.instance())
        self._iface.setActiveLayer(layer)
        self._iface.zoomToActiveLayer()
        self._iface.messageBar().pushInfo(
            TITLE, tr("Now choose Raster > MMT Fusion > Sharpen a coarse image, and press Run.")
        )
