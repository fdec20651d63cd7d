"""Estimate how each CI band weighs the MI's bands."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...files.text.library import library_csv
from ...i18n import tr
from ...pipeline.pair import Pair
from ...pipeline.samples import complete_pair
from ...pipeline.spectral.response import Response, find_response
from ...pipeline.steps.sensor import single_psf
from ...report.charts import Series, chart
from ...report.markup import figure, table
from ...report.page import page
from ...report.views import band_axis
from ...runtime.run import Run
from ..inputs.reading import read_pair
from ..options.settings import psf_settings
from ..options.shared import OUTPUT
from .options import PLOT
from .response import spectral_settings


def execute(run: Run) -> Mapping[str, object]:
    pair = complete_pair(run, read_pair(run))
    psf = single_psf(run, pair, psf_settings(run)).psf
    response = find_response(run, pair, psf, spectral_settings(run))
    names = [band.name for band in pair.ci.bands]
    run.outputs.write_text(
        run[OUTPUT],
        library_csv(names, response.matrix, [band.wavelength for band in pair.mi.bands]),
    )
    if path := run[PLOT]:
        run.outputs.write_text(path, _plot(pair, response))
    nominal, fitted = np.ma.masked_invalid(response.costs).sum(axis=1).filled(np.nan).tolist()
    return {"NOMINAL_COST": nominal, "FITTED_COST": fitted}


def _plot(pair: Pair, response: Response) -> str:
    places, axis = band_axis(pair.mi.bands)
    order, lines = np.argsort(places), []
    for index, band in enumerate(pair.ci.bands):
        for matrix, name, style in (
            (response.matrix, band.name, "line"),
            (response.nominal, "", "dashed"),
        ):
            if matrix is not None and matrix[index].any():
                row = matrix[index, order]
                shown = np.convolve(row > 0, [1, 1, 1])[1:-1] > 0
                lines.append(Series(name, places[order][shown], row[shown], style, index))
    header = [tr("Band"), tr("Nominal cost"), tr("Fitted cost"), tr("Gain"), tr("Offset")]
    rows = (
        [band.name, *numbers]
        for band, numbers in zip(
            pair.ci.bands, np.vstack([response.costs, response.calibration]).T.tolist()
        )
    )
    caption = tr(
        "Solid: fitted. Dashed: nominal. Cost is the mean squared misfit on the coarse grid."
    )
    return page(
        tr("Spectral response"),
        figure(chart(lines, axis, tr("Weight")), caption),
        table(header, rows),
    )
