"""A job's options as Processing parameters."""

from __future__ import annotations

import math
import os
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterMapLayer,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
    QgsProcessingParameterVectorDestination,
)

from ..mmt_plugin.addresses import is_remote
from ..mmt_plugin.desktop.dialogs import hooks
from ..mmt_plugin.i18n import tr
from ..mmt_plugin.inputs import Layer
from ..mmt_plugin.runtime.option import OUTPUT_KINDS, SECTION_MARK, Kind, Option

RASTER = QgsProcessing.SourceType.TypeRaster
POINT, TABLE = QgsProcessing.SourceType.TypeVectorPoint, QgsProcessing.SourceType.TypeVector
POLYGON = QgsProcessing.SourceType.TypeVectorPolygon


class _LeavesAddresses:
    def checkValueIsAcceptable(self, value: Any, context: Any = None) -> Any:
        """Given a context, QGIS would open an address as a layer, and fetch a plain one whole."""
        context = None if is_remote(str(value)) else context
        return super().checkValueIsAcceptable(value, context)  # type: ignore[misc]


def _is_product_or_table(value: object) -> bool:
    if not (isinstance(value, str) and os.path.exists(value)):
        return False
    # Late, since it loads numpy and scipy, and QGIS loads this module at start-up.
    from ..mmt_plugin.tools.inputs.scenes import is_product

    return is_product(Layer(value))


class _Rasters(_LeavesAddresses, QgsProcessingParameterMultipleLayers):
    def checkValueIsAcceptable(self, value: Any, context: Any = None) -> Any:
        """A folder, an archive or a metadata file is no layer to QGIS."""
        given = value if isinstance(value, list) else [value]
        others = [own for own in given if not _is_product_or_table(own)]
        if len(others) == len(given):
            return super().checkValueIsAcceptable(value, context)
        return not others or super().checkValueIsAcceptable(others, context)


class _Raster(_LeavesAddresses, QgsProcessingParameterRasterLayer): ...


class _Layer(_LeavesAddresses, QgsProcessingParameterMapLayer): ...


class _Features(_LeavesAddresses, QgsProcessingParameterFeatureSource): ...


def parameter_for(option: Option[object]) -> Any:
    kind, settings = _form(option)
    if option.kind in OUTPUT_KINDS:
        settings["createByDefault"] = option.required or option.suggested
    default = list(option.default) if option.kind is Kind.CHOICES else option.default
    # A default is not enough: the Modeler would refuse a model saved before the option came.
    optional = not option.required
    label = option.section + SECTION_MARK + option.label if option.section else option.label
    parameter = kind(option.id, label, defaultValue=default, optional=optional, **settings)
    parameter.setHelp(option.help)
    if option.kind is Kind.RASTERS:
        hooks.ask_for(parameter, hooks.LAYERS)
    elif option.choice_labels:
        labels = [option.choice_labels.get(choice, choice) for choice in option.choices]
        hooks.ask_for(parameter, hooks.CHOICES, labels)
    if option.advanced:
        parameter.setFlags(parameter.flags() | QgsProcessingParameterDefinition.Flag.FlagAdvanced)
    return parameter


def _form(option: Option[object]) -> tuple[Any, dict[str, Any]]:
    number = QgsProcessingParameterNumber
    limits = {k: v for k, v in zip(("minValue", "maxValue"), option.limits) if math.isfinite(v)}
    choices = {"options": list(option.choices), "usesStaticStrings": True}
    files = f"{option.extension.upper()} (*.{option.extension})"
    # With its usual *.* QGIS would refuse a folder.
    every = tr("All files") + " (*)"
    readable = f"{files};;{every}" if option.extension else every
    forms: dict[Kind, tuple[Any, dict[str, Any]]] = {
        Kind.RASTERS: (_Rasters, {"layerType": RASTER}),
        Kind.RASTER: (_Raster, {}),
        Kind.MASK: (_Layer, {"types": [RASTER, POLYGON]}),
        Kind.POLYGONS: (_Features, {"types": [POLYGON]}),
        Kind.POINTS: (_Features, {"types": [POINT, TABLE]}),
        Kind.FIELD: (
            QgsProcessingParameterField,
            {"parentLayerParameterName": option.id.removesuffix("_FIELD")},
        ),
        Kind.FILE: (QgsProcessingParameterFile, {"fileFilter": readable}),
        Kind.FILES: (
            QgsProcessingParameterFile,
            {"behavior": QgsProcessingParameterFile.Behavior.Folder},
        ),
        Kind.INTEGER: (number, {"type": number.Type.Integer, **limits}),
        Kind.NUMBER: (number, {"type": number.Type.Double, **limits}),
        Kind.CHOICE: (QgsProcessingParameterEnum, choices),
        Kind.CHOICES: (QgsProcessingParameterEnum, {**choices, "allowMultiple": True}),
        Kind.FLAG: (QgsProcessingParameterBoolean, {}),
        Kind.EXTENT: (QgsProcessingParameterExtent, {}),
        Kind.RASTER_OUT: (QgsProcessingParameterRasterDestination, {}),
        Kind.FILE_OUT: (QgsProcessingParameterFileDestination, {"fileFilter": files}),
        Kind.VECTOR_OUT: (QgsProcessingParameterVectorDestination, {}),
        Kind.FOLDER_OUT: (QgsProcessingParameterFolderDestination, {}),
    }
    return forms.get(option.kind, (QgsProcessingParameterString, {}))
