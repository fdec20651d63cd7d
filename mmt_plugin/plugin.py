"""What QGIS loads."""

from __future__ import annotations

from typing import Any, Callable

from qgis.core import QgsApplication

from .provider import Provider


class Plugin:
    def __init__(self, iface: Any, algorithms: Callable[[], list[Any]]) -> None:
        self._iface, self._algorithms = iface, algorithms
        self._provider: Provider | None = None

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = Provider(self._algorithms())
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider("mmt")
            self._provider = None
