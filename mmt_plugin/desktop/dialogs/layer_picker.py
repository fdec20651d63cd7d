"""Drop-downs of rasters with their pixel sizes, in place of QGIS's sub-dialog."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from qgis.core import (
    QgsMapLayer,
    QgsProcessingModelChildParameterSource,
    QgsProcessingUtils,
    QgsProviderRegistry,
    QgsSettings,
)
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QFileDialog,
    QFrame,
    QHBoxLayout,
    QLabel,
    QMenu,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ...errors import InputError
from ...i18n import tr
from ...inputs import Layer
from ..layers import scene_tables
from .wheel import guard

Source = QgsProcessingModelChildParameterSource
MOST_VISIBLE_ROWS = 8
LAST_FOLDER = "Processing/LastInputPath"


class Choice(NamedTuple):
    text: str
    value: Any
    """A layer's id, a path, or in a model a source."""


class LayerPicker(QWidget):
    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self._choices: list[Choice] = []
        self._project_layers = 0
        self._model: Any = None
        self.rows: list[Any] = []
        self._list = QScrollArea()
        self._list.setWidgetResizable(True)
        self._list.setFrameShape(QFrame.Shape.NoFrame)
        more = QToolButton()
        more.setText(tr("Add"))
        more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        more.setMenu(QMenu(more))
        more.menu().addAction(tr("Another layer"), lambda: self._show([*self._picked(), None]))
        more.menu().addAction(tr("Files…"), self._add_files)
        more.menu().addAction(tr("A folder of downloads…"), self._add_folder)
        more.menu().addAction(tr("All the project's rasters"), self._add_all)
        more.menu().addAction(tr("Clear"), lambda: self._show([]))
        self.warning = QLabel()
        self.warning.setTextFormat(Qt.TextFormat.PlainText)
        self.warning.setWordWrap(True)
        self.warning.setStyleSheet("color: #d03020")
        self.changed.connect(self._warn_of_repeats)
        column = QVBoxLayout()
        column.addWidget(self._list)
        column.addWidget(self.warning)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(column, 1)
        layout.addWidget(more, 0, Qt.AlignmentFlag.AlignTop)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self._show([])

    def offer(self, project: Any, model: Any = None, child: str = "") -> None:
        """The project's rasters; in a model, also its inputs and the earlier steps' outputs."""
        kept, self._model = self.value(), model
        layers = QgsProcessingUtils.compatibleRasterLayers(project) if project else []
        layers = [layer for layer in layers if layer.providerType() == "gdal"]
        self._choices = [Choice(described(layer), layer.id()) for layer in layers]
        self._project_layers = len(layers)
        for table in scene_tables(project) if project else ():
            self._choices.append(Choice(f"{table.name()}  [{tr('scene table')}]", table.id()))
        if model:
            # The Modeler has its buttons on the left, and may be wider than its window.
            self.layout().setDirection(QHBoxLayout.Direction.RightToLeft)
            inputs = ["raster", "multilayer", "layer", "file"]
            outputs = ["outputRaster", "outputMultilayer", "outputLayer", "outputFile"]
            for source in model.availableSourcesForChild(child, inputs, outputs):
                self._place_of(source)
        self.set_value(kept)

    def value(self) -> list[Any]:
        values = [self._choices[place].value for place in self._picked()]
        if any(isinstance(value, Source) for value in values):
            return [v if isinstance(v, Source) else Source.fromStaticValue(v) for v in values]
        return values

    def set_value(self, value: Any) -> None:
        given = value if isinstance(value, list) else [value]
        self._show([self._place_of(item) for item in given if item])

    def _picked(self) -> list[int]:
        return [row.currentIndex() - 1 for row in self.rows if row.currentIndex() > 0]

    def _warn_of_repeats(self) -> None:
        picked = self._picked()
        twice = [self._choices[place].text for place in picked if picked.count(place) > 1]
        self.warning.setText(
            tr("“{layer}” is given twice.").format(layer=twice[0]) if twice else ""
        )
        self.warning.setVisible(bool(twice))

    def _place_of(self, value: Any) -> int:
        if isinstance(value, Source) and value.staticValue():
            value = value.staticValue()
        if isinstance(value, QgsMapLayer):
            known = any(choice.value == value.id() for choice in self._choices)
            value = value.id() if known else value.source()
        for place, choice in enumerate(self._choices):
            if type(choice.value) is type(value) and choice.value == value:
                return place
        if isinstance(value, Source):
            text = value.friendlyIdentifier(self._model)
        else:
            text = Layer(str(value)).label
        self._choices.append(Choice(text, value))
        return len(self._choices) - 1

    def _add_all(self) -> None:
        self._show(list(dict.fromkeys([*self._picked(), *range(self._project_layers)])))

    def _add_files(self) -> None:
        filters = QgsProviderRegistry.instance().fileRasterFilters()
        filters += f";;{tr('Scene tables')} (*.csv)"
        paths, _ = QFileDialog.getOpenFileNames(
            self, "", QgsSettings().value(LAST_FOLDER, ""), filters
        )
        if paths:
            QgsSettings().setValue(LAST_FOLDER, os.path.dirname(paths[0]))
            self._show([*self._picked(), *map(self._place_of, paths)])

    def _add_folder(self) -> None:
        if path := QFileDialog.getExistingDirectory(self, "", QgsSettings().value(LAST_FOLDER, "")):
            QgsSettings().setValue(LAST_FOLDER, path)
            self._show([*self._picked(), self._place_of(path)])

    def _show(self, places: Sequence[int | None]) -> None:
        """A row that is set back to its first entry is left out of the value."""
        panel, self.rows = QWidget(), []
        column = QVBoxLayout(panel)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for place in places or [None]:
            row = QComboBox()
            narrow(row)
            guard(row, even_with_focus=True)
            row.addItems([tr("(no layer)"), *(choice.text for choice in self._choices)])
            row.setCurrentIndex(0 if place is None else place + 1)
            row.currentIndexChanged.connect(self.changed)
            column.addWidget(row)
            self.rows.append(row)
        self._list.setWidget(panel)
        self._list.setFixedHeight(min(len(self.rows), MOST_VISIBLE_ROWS) * row.sizeHint().height())
        self.changed.emit()


def narrow(box: Any) -> None:
    """Its longest entry would otherwise set the width of the whole dialog."""
    box.setMinimumContentsLength(12)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)


def described(layer: Any) -> str:
    from ...files.crs import pixel_size
    from ...image.grid import Grid

    box = layer.extent()
    across, down = layer.rasterUnitsPerPixelX(), layer.rasterUnitsPerPixelY()
    transform = box.xMinimum(), across, 0, box.yMaximum(), 0, -down
    size = f"{layer.width()} x {layer.height()}"
    if layer.crs().isValid():
        with suppress(InputError):
            metres = pixel_size(Grid(layer.height(), layer.width(), transform, layer.crs().toWkt()))
            size = f"{metres:.0f} m" if metres >= 100 else f"{metres:.3g} m"
    count = layer.bandCount()
    bands = tr("{count} bands").format(count=count) if count > 1 else tr("one band")
    return f"{layer.name()}  [{size}, {bands}]"
