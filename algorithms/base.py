"""What every algorithm does: declare its job's options, and run it."""

from __future__ import annotations

import html
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
)
from qgis.PyQt.QtGui import QIcon

from ..mmt_plugin.about import ROOT
from ..mmt_plugin.errors import FusionError
from ..mmt_plugin.feedback import Feedback
from ..mmt_plugin.jobs.catalogue import GROUPS
from ..mmt_plugin.jobs.job import Job
from .parameters import parameter_for
from .values import value_of


class ProcessingFeedback(Feedback):
    def __init__(self, feedback: Any) -> None:
        self._feedback = feedback

    def info(self, message: str) -> None:
        self._feedback.pushInfo(message)

    def warn(self, message: str) -> None:
        self._feedback.pushWarning(message)

    def progress(self, fraction: float) -> None:
        self._feedback.setProgress(100 * fraction)

    def cancelled(self) -> bool:
        return bool(self._feedback.isCanceled())


class JobAlgorithm(QgsProcessingAlgorithm):
    job: Job
    keywords = ""

    def createInstance(self) -> JobAlgorithm:
        return type(self)()

    def name(self) -> str:
        return self.job.id

    def displayName(self) -> str:
        return self.job.title

    def groupId(self) -> str:
        return self.job.group

    def group(self) -> str:
        return GROUPS[self.job.group]

    def tags(self) -> list[str]:
        return ["mmt", "fusion", *self.keywords.split(",")]

    def svgIconPath(self) -> str:
        return str(ROOT / "icons" / f"{self.job.group}.svg")

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def shortDescription(self) -> str:
        return self.job.help.partition(". ")[0].rstrip(".") + "."

    def shortHelpString(self) -> str:
        basic = (option for option in self.job.options if not option.advanced)
        lines = (
            f"<b>{html.escape(o.label, False)}</b>: {html.escape(o.help, False)}" for o in basic
        )
        return "\n".join([html.escape(self.job.help, False), *lines])

    def initAlgorithm(self, configuration: Any = None) -> None:
        for option in self.job.options:
            self.addParameter(parameter_for(option))
        for result in self.job.results:
            kind = QgsProcessingOutputString if result.is_text else QgsProcessingOutputNumber
            self.addOutput(kind(result.id, result.label))

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        """Layers belong to the main thread, so all that is needed of them is taken here."""
        try:
            self._values = {o.id: value_of(self, o, parameters, context) for o in self.job.options}
        except FusionError as error:
            raise QgsProcessingException(str(error)) from None
        return True

    def processAlgorithm(
        self, parameters: dict[str, Any], context: Any, feedback: Any
    ) -> dict[str, Any]:
        try:
            return self.job.run(self._values, ProcessingFeedback(feedback))
        except FusionError as error:
            raise QgsProcessingException(str(error)) from None
