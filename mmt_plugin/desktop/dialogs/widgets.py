"""Our own widgets in Processing's dialogs. Their values are those of QGIS's own."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import QgsProject
from qgis.gui import (
    QgsAbstractProcessingParameterWidgetWrapper,
    QgsCheckableComboBox,
    QgsProcessingGui,
)
from qgis.PyQt.QtWidgets import QComboBox, QHBoxLayout, QScrollArea

from .hooks import LABELS
from .layer_picker import LayerPicker, narrow
from .sections import group_by_section
from .tables import offer_tables
from .wheel import guard, guard_all


class _Wrapper(QgsAbstractProcessingParameterWidgetWrapper):
    def postInitialize(self, wrappers: Sequence[Any]) -> None:
        """Called when the whole dialog is built: the one chance to tidy QGIS's own widgets."""
        super().postInitialize(wrappers)
        if self.type() == QgsProcessingGui.WidgetType.Standard and self.wrappedWidget():
            window = self.wrappedWidget().window()
            group_by_section(window, wrappers)
            guard_all(window)
            offer_tables(wrappers)


class LayersWrapper(_Wrapper):
    _picker: Any = None

    def createWidget(self) -> Any:
        self._picker = LayerPicker()
        self._offer()
        self._picker.changed.connect(lambda: self.widgetValueHasChanged.emit(self))
        return _framed(self._picker)

    def setWidgetContext(self, context: Any) -> None:
        super().setWidgetContext(context)
        if self._picker:
            self._offer()

    def setWidgetValue(self, value: Any, context: Any) -> None:
        self._picker.set_value(value)

    def widgetValue(self) -> Any:
        return self._picker.value() or None

    def _offer(self) -> None:
        context = self.widgetContext()
        project = context.project() or QgsProject.instance()
        self._picker.offer(project, context.model(), context.modelChildAlgorithmId())


class ChoiceWrapper(_Wrapper):
    """Shows what each choice is, and gives its plain name."""

    def createWidget(self) -> Any:
        parameter = self.parameterDefinition()
        self._choices, self._several = parameter.options(), parameter.allowMultiple()
        self._labels = parameter.metadata()[LABELS]
        self._box = QgsCheckableComboBox() if self._several else QComboBox()
        self._box.addItems(self._labels)
        narrow(self._box)
        guard(self._box)
        signal = self._box.checkedItemsChanged if self._several else self._box.currentIndexChanged
        signal.connect(lambda _: self.widgetValueHasChanged.emit(self))
        self.setWidgetValue(parameter.defaultValue(), None)
        return _framed(self._box)

    def setWidgetValue(self, value: Any, context: Any) -> None:
        names = value if isinstance(value, list) else str(value).split(",")
        labels = [label for name, label in zip(self._choices, self._labels) if name in names]
        if self._several:
            self._box.deselectAllOptions()
            self._box.setCheckedItems(labels)
        elif labels:
            self._box.setCurrentText(labels[0])

    def widgetValue(self) -> Any:
        if not self._several:
            return self._choices[self._box.currentIndex()]
        return [self._choices[self._labels.index(label)] for label in self._box.checkedItems()]


def _framed(widget: Any) -> Any:
    """QGIS frees the Python half of the widget that it is handed, though not that of a child.

    A widget made in Python would go on using that half, and crash. Qt makes a viewport itself.
    """
    area = QScrollArea()
    frame = area.viewport()
    frame.setParent(None)
    frame.setAutoFillBackground(False)
    layout = QHBoxLayout(frame)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.addWidget(widget)
    return frame
