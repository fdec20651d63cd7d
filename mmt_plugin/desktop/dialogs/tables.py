"""A list of the project's scene tables beside each field that takes a product."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any

from qgis.core import QgsProject
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtWidgets import QMenu, QToolButton

from ...i18n import tr
from ..layers import file_of, scene_tables

BUTTON = "mmt_fusion_tables"


def offer_tables(wrappers: Sequence[Any]) -> None:
    """Nothing is added unless the project has one."""
    tables = scene_tables(QgsProject.instance())
    for wrapper in wrappers if tables else ():
        field = wrapper.wrappedWidget()
        takes_one = (
            isinstance(field, QgsFileWidget) and "PRODUCT" in wrapper.parameterDefinition().name()
        )
        if takes_one and not field.findChild(QToolButton, BUTTON):
            button = QToolButton(field)
            button.setObjectName(BUTTON)
            button.setText(tr("Table"))
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
            button.setMenu(QMenu(button))
            for table in tables:
                button.menu().addAction(table.name(), partial(field.setFilePath, file_of(table)))
            field.layout().addWidget(button)
