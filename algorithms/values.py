"""Processing's parameter values as a job's, with what the user has set on the layers."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from typing import Any

from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from ..mmt_plugin.addresses import is_remote
from ..mmt_plugin.desktop.layers import file_of, saved_table
from ..mmt_plugin.errors import web_map_error
from ..mmt_plugin.inputs import WEB_MAP, Extent, Layer, Shapes
from ..mmt_plugin.runtime.option import OUTPUT_KINDS, Kind, Option


def value_of(
    algorithm: Any, option: Option[object], parameters: Mapping[str, Any], context: Any
) -> Any:
    given, kind = parameters.get(option.id), option.kind
    arguments = parameters, option.id, context
    if isinstance(given, QgsProperty) and kind not in OUTPUT_KINDS:
        given = given.value(context.expressionContext())[0]
    if is_empty(given):
        return None
    if kind is Kind.RASTERS:
        return [_table(item, context) or _layer(item, context) for item in _flat(given)]
    if kind in (Kind.FILE, Kind.FILES) and "PRODUCT" in option.id:
        return _table(given, context) or given
    if kind in (Kind.RASTER, Kind.MASK):
        return _layer(given, context)
    if kind in (Kind.POLYGONS, Kind.POINTS):
        if isinstance(given, str) and is_remote(given):
            return given
        if kind is Kind.POINTS and isinstance(given, str) and os.path.isfile(given):
            return given
        source = algorithm.parameterAsSource(*arguments)
        if not source:
            return given
        # "Selected features only" wraps the layer.
        named = (
            given.source.staticValue()
            if isinstance(given, QgsProcessingFeatureSourceDefinition)
            else given
        )
        shapes = _shapes(
            source, algorithm.parameterAsVectorLayer({option.id: named}, *arguments[1:])
        )
        return shapes.file if kind is Kind.POINTS and not shapes.shapes and shapes.file else shapes
    if kind is Kind.EXTENT:
        box, crs = (
            algorithm.parameterAsExtent(*arguments),
            algorithm.parameterAsExtentCrs(*arguments),
        )
        if box.isNull():
            return given
        named = not isinstance(given, str) or "[" in given or given.count(",") != 3
        return Extent(
            box.xMinimum(), box.xMaximum(), box.yMinimum(), box.yMaximum(), crs.toWkt() * named
        )
    if kind in (Kind.RASTER_OUT, Kind.VECTOR_OUT):
        return algorithm.parameterAsOutputLayer(*arguments)
    if kind in OUTPUT_KINDS:
        return algorithm.parameterAsFileOutput(*arguments)
    return given


def is_empty(value: Any) -> bool:
    if hasattr(value, "sink"):
        # Batch mode gives a skipped output as a definition with no destination.
        return not (value.sink.staticValue() or value.sink.expressionString())
    null = type(value).__name__ == "QVariant" and value.isNull()
    return null or value is None or (isinstance(value, str) and not value)


def _flat(value: Any) -> list[Any]:
    """The Modeler nests a list of layers inside the list of an input's sources."""
    if isinstance(value, (list, tuple)):
        return [item for part in value for item in _flat(part)]
    return [] if is_empty(value) else [value]


def _table(given: Any, context: Any) -> str | None:
    """The file of a scene table that is loaded as a layer, and given by its id, name or path."""
    layer = (
        QgsProcessingUtils.mapLayerFromString(given, context, False)
        if isinstance(given, str)
        else given
    )
    return saved_table(layer) if isinstance(layer, QgsVectorLayer) else None


def _layer(given: Any, context: Any) -> Layer | Shapes:
    if hasattr(given, "sink"):
        given = given.sink.staticValue()
    layer = given
    if not isinstance(given, (QgsRasterLayer, QgsVectorLayer)):
        if WEB_MAP.search(str(given)):
            raise web_map_error(str(given)[:60])
        # A file that QGIS has not loaded has no settings, and GDAL says best what is wrong with it.
        layer = QgsProcessingUtils.mapLayerFromString(str(given), context, False)
        if layer is None:
            return Layer(str(given))
    if isinstance(layer, QgsVectorLayer):
        return _shapes(layer, layer)
    if layer.providerType() != "gdal":
        raise web_map_error(layer.name())
    provider, bands = layer.dataProvider(), range(1, layer.bandCount() + 1)
    assigned = layer.crs().isValid() and layer.crs() != provider.crs()
    parts = QgsProviderRegistry.instance().decodeUri("gdal", layer.source())
    # An address keeps its ending for now, since its log-in stands there.
    cut = parts.get("openOptions") and not is_remote(layer.source())
    return Layer(
        layer.source().partition("|")[0] if cut else layer.source(),
        layer.name(),
        layer.crs().toWkt() if assigned else "",
        tuple(tuple(map(_limits, provider.userNoDataValues(band))) for band in bands),
        tuple(
            band
            for band in bands
            if provider.sourceHasNoDataValue(band) and not provider.useSourceNoDataValue(band)
        ),
    )


def _limits(nodata: Any) -> tuple[float, float]:
    low, high = nodata.min(), nodata.max()
    return -math.inf if math.isnan(low) else low, math.inf if math.isnan(high) else high


def _shapes(source: Any, layer: Any) -> Shapes:
    if isinstance(source, QgsProcessingFeatureSource):
        # Burning a polygon does not need it to be valid.
        source.setInvalidGeometryCheck(QgsFeatureRequest.InvalidGeometryCheck.GeometryNoCheck)
    numbered = {n: own for n, own in enumerate(source.getFeatures(), 1) if own.hasGeometry()}
    features = numbered.values()
    names = source.fields().names()
    return Shapes(
        source.sourceName(),
        source.sourceCrs().toWkt(),
        tuple(bytes(feature.geometry().asWkb()) for feature in features),
        tuple(
            {name: _attribute(value) for name, value in zip(names, f.attributes())}
            for f in features
        ),
        # No output may replace it, and a CSV that was loaded without geometry is read from it.
        file_of(layer) if layer is not None else "",
        tuple(numbered),
    )


def _attribute(value: Any) -> object:
    if isinstance(value, (QDate, QTime, QDateTime)):
        return value.toString(Qt.DateFormat.ISODate) or None
    return value if isinstance(value, (int, float, str)) else None
