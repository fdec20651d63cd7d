"""What to call a scene and a result, on the map and in a report."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from ...errors import InputError
from ...feedback import Silent
from ...files.crs import pixel_size
from ...files.raster.source import open_source
from ...i18n import tr
from ...image.band import BRIGHTNESS, SURFACE, Band, listed
from ...image.image import Image
from ...image.scope import tile_scope
from ...inputs import Layer
from ...runtime.option import Kind, Option
from ...scenes.reading.recorded import Origin, origin_of
from ...scenes.sizes import recorded_resolution
from ...sensors.encoding import REFLECTANCE

SHARPENED = ("OUTPUT", "OUTPUT_COARSE")


class Origins(NamedTuple):
    """Where the two images of a pair came from."""

    coarse: Origin
    fine: Origin


def scene_name(values: Mapping[str, Any]) -> str:
    """By the image that a job works on; empty if it has none."""
    layers = _main_layers(values)
    return origin_of(layers[0]).name if layers else ""


def _main_layers(values: Mapping[str, Any]) -> list[Layer]:
    return next((values[key] for key in ("MI", "INPUT", "CI") if values.get(key)), [])


def quantity(bands: Sequence[Band]) -> str:
    kinds = {BRIGHTNESS: tr("brightness temperature"), SURFACE: tr("surface temperature")}

    def of(band: Band) -> str:
        if band.temperature or band.to_kelvin:
            return kinds.get(band.temperature, tr("temperature"))
        if band.unit == "reflectance":
            return tr("reflectance")
        return tr("{count} bands").format(count=len(bands)) if len(bands) > 3 else band.name

    return listed(list(dict.fromkeys(map(of, bands))))


def result_title(origin: Origin, image: Image) -> str:
    scene, what = origin.name, quantity(image.bands)
    # A band without a name of its own has its layer's.
    if what.partition(" ")[0] in origin.file + scene and not image.bands[0].unit:
        what = tr("sharpened")
    size = f", {pixel_size(image.grid):.3g} m" if image.grid.crs else ""
    return f"{scene}: {what}{size}"


def output_name(option: Option[object], values: Mapping[str, Any], title: str) -> str:
    """For the layer of an output that has been written: what it is, then of which day or image.

    A `title` says that the job has sharpened something.
    """
    what, origin = option.label, None
    with suppress(InputError), tile_scope():
        written = Layer(str(values[option.id]))
        if option.kind is Kind.RASTER_OUT:
            origin = origin_of(written)
        if not (origin and origin.sensor) and (layers := _main_layers(values)):
            origin = origin_of(layers[0])
        if title and option.id in SHARPENED:
            source = open_source(written, Silent(), located=False)
            image, size = source.image(), ""
            if image.grid.crs:
                metres = recorded_resolution(source) or pixel_size(image.grid)
                size = f" {metres:.0f} m" if metres >= 100 else f" {metres:.3g} m"
            plain = tr("Sharpened") if option.id == "OUTPUT" else tr("Coarse")
            known = image.bands[0].unit == REFLECTANCE or image.bands[0].to_kelvin
            what = (quantity(image.bands).capitalize() if known else plain) + size
    if origin and origin.time:
        return f"{what}, {origin.time:%Y-%m-%d}"
    return f"{what}, {origin.name}" if origin and origin.label != written.label else what
