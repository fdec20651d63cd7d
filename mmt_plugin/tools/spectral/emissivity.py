"""Emissivity by the reference-channel method (Zhukov et al. 1999, section V.B)."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...core.spectral import planck
from ...core.units import could_be_kelvin
from ...core.window import Array
from ...errors import InputError
from ...files.raster.writer import Product
from ...i18n import tr
from ...image.band import SHORTEST_THERMAL_NM, Band, guess_nm
from ...image.sample import flattened
from ...pipeline.samples import survey
from ...runtime.run import Run
from ..inputs.reading import read_image
from ..options.shared import BANDS, INPUT, OUTPUT
from .options import REFERENCE_BAND, REFERENCE_EMISSIVITY, TEMPERATURE, UNITS, WAVELENGTHS

HOTTEST_RADIANT = 335  # kelvin; a scene that would be hotter as radiance is in Celsius


def execute(run: Run) -> None:
    image = read_image(run, INPUT, BANDS)
    if image.count < 2:
        raise INPUT.error(
            tr("“{layer}” has one band; give two or more thermal bands").format(layer=image.name)
        )
    nanometres = [guess_nm(w) for w in run[WAVELENGTHS] or ()] or [
        band.wavelength or 0 for band in image.bands
    ]
    if len(nanometres) != image.count or min(nanometres) < SHORTEST_THERMAL_NM:
        raise WAVELENGTHS.error(
            tr(
                "each of the {count} bands of “{layer}” needs a thermal wavelength; enter them, "
                "or select only the thermal bands"
            ).format(count=image.count, layer=image.name)
        )
    micrometres = np.array(nanometres)[:, None, None] / 1000
    reference = (run[REFERENCE_BAND] or int(micrometres.argmax()) + 1) - 1
    if reference >= image.count:
        raise REFERENCE_BAND.error(tr("choose from 1 to {count}").format(count=image.count))
    conversions = [band.to_kelvin for band in image.bands]
    declared = all(conversions) and run[UNITS] != "radiance"
    if declared:
        scale, offset = np.array(conversions, np.float32).T[..., None, None]
        image = image.mapped(lambda values: values * scale + offset)
    in_kelvin = declared or _is_kelvin(
        run, flattened(survey(run, image))[reference], micrometres[reference, 0], image.name
    )
    assumed = run[REFERENCE_EMISSIVITY]

    def separate(values: Array) -> Array:
        radiance = (
            planck.radiance(values, micrometres)
            if in_kelvin
            else np.where(values > 0, values, np.nan)
        )
        kelvin = planck.temperature(radiance[reference] / assumed, micrometres[reference])
        return np.concatenate([radiance / planck.radiance(kelvin, micrometres), kelvin[None]])

    bands = [replace(band, name=f"{band.name} emissivity", unit="") for band in image.bands]
    both = image.mapped(separate, [*bands, Band("temperature", "K")]).in_strips().remembered()
    products = {run[OUTPUT]: Product(both.select(range(image.count)))}
    if path := run[TEMPERATURE]:
        products[path] = Product(both.select([image.count]))
    run.write(products)


def _is_kelvin(run: Run, values: Array, micrometres: Array, name: str) -> bool:
    if run[UNITS] != "auto":
        return bool(run[UNITS] == "kelvin")
    middle = np.median(values[~np.isnan(values)]) if np.isfinite(values).any() else np.nan
    for in_kelvin, kelvin in (
        (True, middle),
        (False, planck.temperature(np.array(middle), micrometres)[0]),
    ):
        if could_be_kelvin(kelvin) and (in_kelvin or kelvin < HOTTEST_RADIANT):
            run.feedback.info(
                tr("The values are read as kelvin.")
                if in_kelvin
                else tr("The values are read as radiance.")
            )
            return in_kelvin
    raise InputError(
        tr(
            "The values of “{layer}”, about {value:.4g}, are neither kelvin nor radiance in "
            "W/(m² sr µm). Calibrate it first, or set UNITS."
        ).format(layer=name, value=middle)
    )
