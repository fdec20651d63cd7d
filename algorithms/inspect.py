"""mmt:inspect"""

from typing import Any

from qgis.core import QgsProcessingContext, QgsProcessingUtils

from ..mmt_plugin.tools.preparation.options import INSPECT, TABLE
from .base import JobAlgorithm


class Inspect(JobAlgorithm):
    job = INSPECT
    keywords = "scene table,describe,metadata,wavelength,scale,offset,csv,renamed"

    def _dress_outputs(self, context: Any, title: str) -> None:
        """QGIS would only link to the file. As a layer it can be edited, and picked."""
        details = QgsProcessingContext.LayerDetails(TABLE.label, context.project(), TABLE.id)
        details.layerTypeHint = QgsProcessingUtils.LayerHint.Vector
        context.addLayerToLoadOnCompletion(self._values[TABLE.id], details)
