"""Measure a result against a reference, or for consistency with the images it came from."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from ...core import metrics
from ...core.gaps import with_gaps_of
from ...core.psf.model import FOOTPRINT, Psf
from ...core.spectral.spectra import mix
from ...core.window import Array, Window
from ...errors import InputError
from ...files.geometry.overlap import sharing_ground
from ...files.geometry.warp import regridded
from ...files.group_records import psf_from
from ...files.raster.source import Source
from ...files.text.tables import csv_text
from ...i18n import tr
from ...image.band import Band
from ...image.image import Image
from ...image.sample import bands_with_data
from ...image.slant import ground_of
from ...inputs import Layer
from ...pipeline.contributions import seen_by
from ...pipeline.pair import Pair
from ...pipeline.records import BandGroup, PsfFit
from ...pipeline.samples import nothing_in_common, survey
from ...pipeline.settings import PsfSettings
from ...pipeline.spectral.response import covered
from ...pipeline.steps.sensor import band_groups
from ...report.maps import gap_key
from ...report.markup import Content, table, tag
from ...report.views import Side, curves, swiped, views
from ...runtime.run import Run
from ..calibration.response import nominal_matrix
from ..inputs.reading import cleaned, paired, read_stack
from ..options.method import PSF, PSF_WIDTH
from ..options.shared import BANDS, CI, CI_BANDS, INPUT, MI, MI_BANDS, REPORT
from ..results.reporting import before_and_after, consistency_views, shown_area, write_report
from .options import ERGAS_RATIO, REFERENCE, TABLE

MEASURES = ("RMSE", "BIAS", "CORRELATION", "SAM", "ERGAS", "SSIM", "Q")
CONSISTENCY = MEASURES[:3]
GOOD_CORRELATION = 0.9


class Comparison(NamedTuple):
    against: str
    bands: Sequence[Band]
    by_band: dict[str, Array]
    overall: dict[str, float]

    def rows(self) -> list[list[str | float]]:
        """Over all bands first."""
        rows: list[list[str | float]] = [
            [self.against, "all", *(self.overall[name] for name in MEASURES)]
        ]
        for index, band in enumerate(self.bands):
            rows.append(
                [
                    self.against,
                    band.name,
                    *(
                        float(self.by_band[n][index]) if n in self.by_band else np.nan
                        for n in MEASURES
                    ),
                ]
            )
        return rows


def execute(run: Run) -> Mapping[str, object]:
    stack = read_stack(run, run[INPUT], run[BANDS])
    image, source = cleaned(run, stack.image()), stack.sources[0]
    pair = paired(run, image, read_stack(run, run[MI], run[MI_BANDS])) if run[MI] else None
    ratio = run[ERGAS_RATIO] or (pair.ratio if pair else float(source.item("MMT_RATIO") or 0))
    comparisons, figures = [], None
    if pair:
        _check_bands(image, pair.mi)
        groups = _psfs(run, source, pair.mi)
        psf = groups[0].fit.psf
        comparisons.append(
            _compare(
                run,
                "MI",
                seen_by(pair.ci, pair.mi.grid, groups),
                pair.mi,
                None,
                pair.ratio**2 / 4,
            )
        )
        figures = _consistency(run, pair, psf) if run[REPORT] and not run[REFERENCE] else None
    if run[CI] and (
        sides := _spectrally_degraded(run, image, _on_grid(run, image, run[CI], run[CI_BANDS]))
    ):
        comparisons.append(_compare(run, "CI", *sides, None, image.count))
        if not figures and not run[REFERENCE]:
            figures = _side_by_side(run, *sides, tr("fine image"))
    if layers := run[REFERENCE]:
        reference = _on_grid(run, image, layers, run[BANDS])
        _check_bands(image, reference)
        comparisons.insert(0, _compare(run, "reference", image, reference, ratio, windows=True))
        figures = _side_by_side(run, image, reference, tr("reference"))
    if not comparisons:
        raise REFERENCE.error(
            tr("there is nothing to compare with; give a reference or the coarse image")
        )

    header, rows = (
        ["against", "band", *map(str.lower, MEASURES)],
        [row for found in comparisons for row in found.rows()],
    )
    if path := run[TABLE]:
        run.outputs.write_text(path, csv_text([header, *rows]))
    lines = [_sentence(found, image.bands[0].unit) for found in comparisons]
    for line in lines:
        run.feedback.info(line)
    if path := run[REPORT]:
        if not run[REFERENCE]:
            lines.append(
                tr(
                    "Consistency is needed, but does not show that the detail is right. Compare "
                    "methods tests that."
                )
            )
        overall = table(header, [found.rows()[0] for found in comparisons])
        sections = [
            overall,
            tag("details", tag("summary", tr("Each band")), table(header, rows)),
            figures,
        ]
        write_report(
            run,
            path,
            lines,
            all(found.overall["CORRELATION"] > GOOD_CORRELATION for found in comparisons),
            sections,
        )
    return {
        name if found.against == "reference" else f"{found.against}_{name}": found.overall[name]
        for found in comparisons
        for name in (MEASURES if found.against == "reference" else CONSISTENCY)
    }


def _sentence(found: Comparison, unit: str) -> str:
    subject = {
        "reference": tr("Against the reference"),
        "MI": tr("Against the coarse image"),
        "CI": tr("Against the fine image"),
    }
    return tr("{subject}: RMSE {rmse}, bias {bias:+.3g}, correlation {correlation:.4f}.").format(
        subject=subject[found.against],
        rmse=f"{found.overall['RMSE']:.4g} {unit}".strip(),
        bias=found.overall["BIAS"],
        correlation=found.overall["CORRELATION"],
    )


def _on_grid(run: Run, image: Image, layers: Sequence[Layer], bands: Sequence[int] | None) -> Image:
    other = sharing_ground(image, read_stack(run, layers, bands).image())
    if not other.grid.window_of(image.grid):
        run.feedback.warn(
            tr("“{layer}” is on another grid, so it is resampled to be compared.").format(
                layer=other.name
            )
        )
    return regridded(other, image.grid)


def _check_bands(image: Image, other: Image) -> None:
    if image.count != other.count:
        raise InputError(
            tr(
                "“{first}” and “{second}” differ in their number of bands. Select the same bands "
                "in both."
            ).format(first=image.name, second=other.name)
        )


def _psfs(run: Run, source: Source, mi: Image) -> list[BandGroup]:
    """As given; else those that the result's bands were made with; else the pixel's footprint."""
    found: list[tuple[Psf, list[int] | None]] = [(FOOTPRINT, None)]
    if run[PSF_WIDTH] or run[PSF] == "gaussian":
        widths = band_groups(PsfSettings(widths=run[PSF_WIDTH] or [1.0]), mi)
        found = [(Psf("gaussian", width[0] / 2), bands) for width, bands in widths if width]
    elif run[PSF] == "auto":
        with suppress(ValueError, LookupError, TypeError):
            groups, made = json.loads(source.item("MMT_FITTED") or ""), {}
            for group in groups:
                made.update(dict.fromkeys(group.get("bands") or (), _sensor(group)))
            psfs = [made.get(band.number - 1, _sensor(groups[0])) for band in source.stored]
            psfs += psfs[:1] * (mi.count - len(psfs))
            found = [
                (psf, [i for i, own in enumerate(psfs) if own == psf])
                for psf in dict.fromkeys(psfs)
            ]
    return [BandGroup(bands, PsfFit(psf, False, False, 1.0)) for psf, bands in found]


def _sensor(group: Mapping[str, Any]) -> Psf:
    return psf_from(group.get("sensor") or group["psf"])


def _spectrally_degraded(run: Run, image: Image, ci: Image) -> tuple[Image, Image] | None:
    """The result in the CI's bands, and those bands."""
    matrix = nominal_matrix(run, ci, image)
    if matrix is not None:
        matrix = covered(matrix, bands_with_data(survey(run, image)))
    if matrix is None or not matrix.any():
        run.feedback.warn(
            tr(
                "No band of “{layer}” is known to overlap the result's, so it is not compared."
            ).format(layer=ci.name)
        )
        return None
    rows, columns = np.flatnonzero(matrix.any(axis=1)), np.flatnonzero(matrix.any(axis=0))
    weights, ci = matrix[np.ix_(rows, columns)], ci.select(rows.tolist())
    return image.select(columns.tolist()).mapped(lambda values: mix(weights, values), ci.bands), ci


def _compare(
    run: Run,
    against: str,
    image: Image,
    other: Image,
    ratio: float | None,
    extra_cost: float = 0,
    windows: bool = False,
) -> Comparison:
    tiles = run.tiles(image, 200 + 16 * image.count * (1 + extra_cost))

    def extremes(window: Window) -> Array:
        values = other.read(window).reshape(other.count, -1)
        return np.array([np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)], float)

    found = np.array(list(run.map(extremes, tiles, 0.1)))
    low, high = np.nan_to_num([np.fmin.reduce(found[:, 0]), np.fmax.reduce(found[:, 1])])
    centre, spans = (low + high) / 2, high - low if windows else None

    def sums(window: Window) -> metrics.Sums:
        outer = window.grown(metrics.RIM * windows)
        return metrics.tile_sums(image.read(outer), other.read(outer), centre, spans)

    total = reduce(metrics.Sums.__add__, run.map(sums, tiles, 0.5))
    if not total.moments[0].any():
        raise nothing_in_common(image.name, other.name)
    return Comparison(against, other.bands, *metrics.scores(total, centre, ratio))


def _side_by_side(run: Run, image: Image, other: Image, name: str) -> Content:
    if not run[REPORT]:
        return None
    area = shown_area(
        run, other.derived(lambda window: with_gaps_of(other.read(window), image.read(window))), 1
    )
    ours, theirs = Side(tr("result"), image.read(area)), Side(name, other.read(area))
    return views(other.bands, theirs, ours, ours, theirs)


def _consistency(run: Run, pair: Pair, psf: Psf) -> Content:
    coarse = shown_area(run, pair.mi, pair.ratio)
    sides = before_and_after(pair.ci, pair.mi, ground_of(pair.ci.grid, pair.mi.grid, coarse))
    return [
        tag("h2", tr("A closer look")),
        gap_key(),
        swiped(pair.mi.bands, *sides),
        curves(pair.mi.bands, *sides),
        consistency_views(pair.ci, pair.mi, psf, coarse),
    ]
