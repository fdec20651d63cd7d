"""A fusion in words: what, where and when, and a paragraph of method."""

from __future__ import annotations

import math
from contextlib import suppress

import numpy as np

from ...about import version
from ...errors import InputError
from ...files.crs import degrees_of, pixel_size, spatial_reference
from ...files.text.dates import has_clock
from ...i18n import tr
from ...image.band import BRIGHTNESS, TERRAIN_KEY, listed
from ...image.grid import Grid
from ...pipeline.pair import Pair
from ...pipeline.records import ClassesRecord
from ...pipeline.sharpening.sharpen import Sharpened
from ...report.markup import Content, tag
from ...scenes.reading.recorded import Origin
from .naming import Origins, quantity


def facts(origins: Origins, pair: Pair, masked: float) -> Content:
    grid, bands = pair.output_grid, pair.mi.bands
    what = quantity(bands)
    if bands[0].temperature == BRIGHTNESS:
        what += tr(", not corrected for the atmosphere or emissivity")
    elif bands[0].to_kelvin and not bands[0].temperature:
        what += tr("; the input does not say whether brightness or surface temperature")
    units = listed(list(dict.fromkeys(band.unit for band in bands if band.unit)))
    rows = {
        tr("Quantity"): what,
        tr("Unit"): units or tr("that of the coarse image"),
        tr("Coarse image"): _image(origins.coarse, _size(pair, pair.ratio), pair.mi.count),
        tr("Fine image"): _image(origins.fine, _size(pair, 1), pair.ci.count),
        tr("Result"): tr("{width} x {height} pixels of {size}").format(
            width=grid.width, height=grid.height, size=_size(pair, 1)
        ),
        tr("Centre"): _place(grid),
        tr("CRS"): _crs(grid),
        tr("Masked"): tr("{share:.0%} of the area has no data").format(share=masked),
    }
    return tag(
        "table", (tag("tr", tag("th", k), tag("td", v)) for k, v in rows.items()), class_="facts"
    )


def method_paragraph(origins: Origins, done: Sharpened) -> str:
    pair, method, fit = done.pair, done.settings.method, done.fits[0]
    sentences = [
        tr(
            "The coarse image ({coarse}) was sharpened from {large} to {small} with a fine image "
            "({fine}), using MMT Fusion {version}."
        ).format(
            coarse=origins.coarse.name,
            fine=origins.fine.name,
            large=_size(pair, pair.ratio),
            small=_size(pair, 1),
            version=version(),
        )
    ]
    if any(TERRAIN_KEY in band.metadata for band in pair.ci.bands):
        sentences.append(tr("Terrain from an elevation model was added to the fine image."))
    if fit.psf.psf.sigma:
        blur = tr(
            "The coarse sensor's point spread function was {how} to be {width:.2f} coarse pixels "
            "wide (2 sigma)."
        )
        how = tr("estimated") if fit.psf.fitted_width else tr("taken")
        sentences.append(blur.format(how=how, width=2 * fit.psf.psf.spread))
    else:
        sentences.append(tr("Each coarse pixel was taken to be the mean over its footprint."))
    author = method.paper.author if method.paper else "MMT Fusion"
    sentences.append(
        method.solver.summary.format(
            **fit.parameters,
            predictors=done.prepared and _predictors(done.prepared.classes.record),
            name=method.name,
            author=author,
        )
    )
    return " ".join(sentences)


def _predictors(classes: ClassesRecord) -> str:
    kinds = {
        "hard": tr("{count} classes"),
        "memberships": tr("{count} soft classes"),
        "features": tr("{count} soft classes and the principal components"),
    }
    return kinds[classes.type].format(count=classes.count)


def _size(pair: Pair, ratio: float) -> str:
    if not pair.output_grid.crs:
        return tr("{size:.4g} map units").format(size=ratio * pixel_size(pair.output_grid))
    return f"{ratio * pixel_size(pair.output_grid):.4g} m"


def _image(origin: Origin, size: str, count: int) -> str:
    time = tr("date unknown")
    if origin.time:
        time = (
            f"{origin.time:%Y-%m-%d %H:%M} UTC"
            if has_clock(origin.time)
            else f"{origin.time:%Y-%m-%d}"
        )
    bands = tr("{count} bands").format(count=count) if count > 1 else tr("one band")
    return "; ".join([origin.sensor or origin.label, time, size, bands])


def _place(grid: Grid) -> str:
    with suppress(InputError):
        east, north = np.ravel(
            degrees_of(grid, np.array([grid.height / 2]), np.array([grid.width / 2]))
        )
        if grid.crs and math.isfinite(east):
            east = (east + 180) % 360 - 180
            up, right = "N" if north >= 0 else "S", "E" if east >= 0 else "W"
            return f"{abs(north):.3f}° {up}, {abs(east):.3f}° {right}"
    return tr("unknown")


def _crs(grid: Grid) -> str:
    if not grid.crs:
        return tr("no CRS")
    reference = spatial_reference(grid.crs)
    code = reference.GetAuthorityCode(None)
    name = str(reference.GetName())
    if name.lower() in ("unknown", "unnamed"):
        name = str(reference.GetAttrValue("PROJECTION") or name).replace("_", " ")
    return name + (f" ({reference.GetAuthorityName(None)}:{code})" if code else "")
