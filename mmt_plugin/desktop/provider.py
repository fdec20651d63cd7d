"""The Processing provider."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis import core
from qgis.core import QgsApplication, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..about import ROOT, version
from ..files.formats import FORMATS, VECTOR_FORMATS
from .workflow import Workflow

ICON = str(ROOT / "icons" / "mmt.svg")


class Provider(QgsProcessingProvider):
    def __init__(self, algorithms: Sequence[Any]) -> None:
        super().__init__()
        self._algorithms = algorithms

    def id(self) -> str:
        return "mmt"

    def name(self) -> str:
        return "MMT Fusion"

    def versionInfo(self) -> str:
        return version()

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def loadAlgorithms(self) -> None:
        for algorithm in self._algorithms:
            self.addAlgorithm(algorithm())
        for path in sorted((ROOT / "models").glob("*.model3")):
            workflow = Workflow(path)
            QgsApplication.processingRegistry().addAlgorithmAlias(
                f"mmt:{path.stem}", f"mmt:{workflow.name()}"
            )
            self.addAlgorithm(workflow)

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return list(FORMATS)

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[Any]:
        """QGIS 4 asks this instead. Its first releases take tuples, and later ones a class."""
        pair = getattr(core, "QgsProcessingFormatExtensionPair", lambda *names: names)
        return [pair(driver, extension) for extension, (driver, _) in FORMATS.items()]

    def supportedOutputVectorLayerExtensions(self) -> list[str]:
        return list(VECTOR_FORMATS)

    def supportsNonFileBasedOutput(self) -> bool:
        return False
