"""What every algorithm does: declare its job's options, and run it."""

from __future__ import annotations

import html
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingException,
    QgsProcessingOutputNumber,
    QgsProcessingOutputString,
    QgsProviderRegistry,
)
from qgis.PyQt.QtGui import QIcon

from ..mmt_plugin.about import ROOT
from ..mmt_plugin.desktop.help import help_url
from ..mmt_plugin.desktop.network import logged_in, through_proxy
from ..mmt_plugin.desktop.notices import show_verdict
from ..mmt_plugin.desktop.wording import on_screen
from ..mmt_plugin.errors import FusionError
from ..mmt_plugin.feedback import Feedback
from ..mmt_plugin.runtime.job import Job
from ..mmt_plugin.runtime.option import OUTPUT_KINDS, Kind
from ..mmt_plugin.tools.catalogue import GROUPS
from ..mmt_plugin.tools.options.shared import HELPS, VERDICT
from ..mmt_plugin.tools.options.sharpening import CELSIUS
from ..mmt_plugin.tools.running import precheck, run_job
from .parameters import parameter_for
from .values import is_empty, value_of

SHARPENING = ("sharpening", "downscaling", "downscale", "super resolution", "super-resolution")
THERMAL = "thermal,LST,land surface temperature,disaggregation,TsHARP,DMS"
SERIES = "time series,daily,spatiotemporal,STARFM,ESTARFM,FSDAF,gap filling,modis,viirs"


class ProcessingFeedback(Feedback):
    def __init__(self, feedback: Any, job: Job) -> None:
        self._feedback, self._job = feedback, job
        self.warnings: list[str] = []

    def info(self, message: str) -> None:
        self._feedback.pushInfo(on_screen(message, self._job))

    def warn(self, message: str) -> None:
        self.warnings.append(message)
        self._feedback.pushWarning(on_screen(message, self._job))

    def progress(self, fraction: float) -> None:
        self._feedback.setProgress(100 * fraction)

    def cancelled(self) -> bool:
        return bool(self._feedback.isCanceled())


def _holds_other_layers(path: str) -> bool:
    return len(QgsProviderRegistry.instance().querySublayers(path)) > 1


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
        shared = SHARPENING if self.job.group in ("begin", "fusion") else ()
        return ["mmt", "fusion", *shared, *self.keywords.split(",")]

    def svgIconPath(self) -> str:
        return str(ROOT / "icons" / f"{self.job.group}.svg")

    def icon(self) -> QIcon:
        return QIcon(self.svgIconPath())

    def shortDescription(self) -> str:
        return self.job.help.partition(". ")[0].rstrip(".") + "."

    def shortHelpString(self) -> str:
        def shown(text: str) -> str:
            return html.escape(on_screen(text, self.job), False)

        basic = (option for option in self.job.options if not option.advanced)
        lines = (f"<b>{html.escape(o.label, False)}</b>: {shown(o.help)}" for o in basic)
        return "\n".join([shown(self.job.help), *lines])

    def helpUrl(self) -> str:
        return help_url(self.job.id)

    def initAlgorithm(self, configuration: Any = None) -> None:
        for option in self.job.options:
            self.addParameter(parameter_for(option.but(help=on_screen(option.help, self.job))))
        for result in self.job.results:
            kind = QgsProcessingOutputString if result.is_text else QgsProcessingOutputNumber
            self.addOutput(kind(result.id, result.label))

    def checkParameterValues(self, parameters: dict[str, Any], context: Any) -> tuple[bool, str]:
        # Reading an output's value would register it for loading, so its id stands in.
        outputs = (option for option in self.job.options if option.kind in OUTPUT_KINDS)
        asked = {o.id: o.id for o in outputs if o.required or not is_empty(parameters.get(o.id))}
        try:
            with through_proxy():
                precheck(self.job, {**self._read(parameters, context, outputs=False), **asked})
        except FusionError as error:
            return False, on_screen(str(error), self.job)
        valid, problem = super().checkParameterValues(parameters, context)
        return valid, on_screen(problem, self.job, terms=())

    def prepareAlgorithm(self, parameters: dict[str, Any], context: Any, feedback: Any) -> bool:
        """Layers belong to the main thread, so all that is needed of them is taken here."""
        self._proxy = through_proxy()
        try:
            self._values = self._read(parameters, context, outputs=False)
        except FusionError as error:
            raise QgsProcessingException(on_screen(str(error), self.job)) from None
        return True

    def processAlgorithm(
        self, parameters: dict[str, Any], context: Any, feedback: Any
    ) -> dict[str, Any]:
        # A background run has a context of its own, and only that one's outputs are loaded.
        self._values.update(self._read(parameters, context, outputs=True))
        log = ProcessingFeedback(feedback, self.job)
        try:
            with self._proxy:
                results = run_job(self.job, self._values, log)
        except FusionError as error:
            raise QgsProcessingException(on_screen(str(error), self.job)) from None
        if verdict := results.get(VERDICT.id):
            show_verdict(verdict, bool(results[HELPS.id]), verdict in log.warnings)
        for skipped in (self._values.get(id) for id, value in results.items() if value is None):
            wanted = context.layersToLoadOnCompletion()
            context.setLayersToLoadOnCompletion({k: v for k, v in wanted.items() if k != skipped})
        self._follow_outputs(context, results)
        self._dress_outputs(context, results.get("TITLE", ""))
        return results

    def _read(self, parameters: dict[str, Any], context: Any, outputs: bool) -> dict[str, Any]:
        options = (o for o in self.job.options if (o.kind in OUTPUT_KINDS) == outputs)
        return {
            option.id: logged_in(value_of(self, option, parameters, context)) for option in options
        }

    def _follow_outputs(self, context: Any, results: dict[str, Any]) -> None:
        from ..mmt_plugin.desktop.reloading import reload_layers_of

        written = [o for o in self.job.options if o.kind in OUTPUT_KINDS and results.get(o.id)]
        reload_layers_of([Path(results[option.id]) for option in written])
        for option in written:
            path = self._values[option.id]
            if option.kind is Kind.VECTOR_OUT and _holds_other_layers(path):
                # By the file's name alone, QGIS would take its first layer.
                results[option.id] = f"{path}|layername={option.id.lower()}"
                wanted = context.layersToLoadOnCompletion()
                context.setLayersToLoadOnCompletion(
                    {results[option.id] if key == path else key: own for key, own in wanted.items()}
                )

    def _dress_outputs(self, context: Any, title: str) -> None:
        from ..mmt_plugin.tools.results.naming import output_name

        paths = {o: self._values[o.id] for o in self.job.options if o.kind in OUTPUT_KINDS}
        # The result comes first, then the coarse image to compare it with.
        ranked = sorted(paths, key=lambda o: (o.id != "OUTPUT", o.id != "OUTPUT_COARSE"))
        for option, path in paths.items():
            if path and context.willLoadLayerOnCompletion(path):
                details = context.layerToLoadOnCompletionDetails(path)
                styler = self._styler(option.id, title)
                styler.stack = [paths[own] for own in ranked if paths[own]]
                details.setPostProcessor(styler)
                if details.name in ("", option.label):
                    details.name = output_name(option, self._values, title)

    def _styler(self, output: str, title: str) -> Any:
        from ..mmt_plugin.desktop.styling import Compared, Styler

        values, coarse = self._values, self._values.get("MI") or []
        if output in ("OUTPUT", "OUTPUT_COARSE") and values.get("OUTPUT_COARSE"):
            return Compared.create(values["OUTPUT"], values["OUTPUT_COARSE"])
        alike = output == "OUTPUT" and title and len(coarse) == 1 and not values["MI_BANDS"]
        alike = alike and not CELSIUS.parse(values[CELSIUS.id])
        return Styler.create(coarse[0].source if alike else "")
