"""What QGIS knows of a loaded layer."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProviderRegistry, QgsVectorLayer

from ..errors import InputError
from ..i18n import tr


def scene_tables(project: Any) -> list[Any]:
    """The project's CSV layers that have a column named path."""
    layers = (own for own in project.mapLayers().values() if isinstance(own, QgsVectorLayer))
    return [
        layer
        for layer in layers
        if file_of(layer).lower().endswith((".csv", ".tsv"))
        and layer.fields().lookupField("path") >= 0
    ]


def saved_table(layer: Any) -> str:
    """The file of a scene table, which must hold what QGIS shows."""
    if not file_of(layer).lower().endswith((".csv", ".tsv")):
        problem = tr(
            "“{layer}” is neither a raster nor a scene table. Pick one, or save it as CSV."
        )
    elif layer.isModified():
        problem = tr("“{layer}” has edits that are not saved. Save them, and run again.")
    elif layer.subsetString():
        problem = tr("“{layer}” has a filter. Clear it, and set unwanted rows' role to skip.")
    else:
        return file_of(layer)
    raise InputError(problem.format(layer=layer.name()))


def file_of(layer: Any) -> str:
    """Empty for a layer that is not read from a file."""
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    return str(parts.get("path") or "")
