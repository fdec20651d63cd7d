"""Temperatures in degrees Celsius."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...core.units import KELVIN, could_be_kelvin
from ...i18n import tr
from ...image.band import CELSIUS, SHORTEST_THERMAL_NM, Band, listed
from ...image.image import Image
from ...image.sample import flattened
from ..records import Fused
from ..samples import survey
from ..workspace import Workspace
from .sharpen import Sharpened


class Conversion(NamedTuple):
    """For each band the scale and offset that give degrees Celsius; None leaves it as it is."""

    lines: Sequence[tuple[float, float] | None]

    def image(self, image: Image, is_difference: bool = False) -> Image:
        """The bands converted. A difference, such as a standard error, takes no offset."""
        if not any(self.lines):
            return image
        table = np.array([line or (1, 0) for line in self.lines], np.float32)
        scale, offset = table.T[..., None, None] * [[[[1]]], [[[not is_difference]]]]
        bands = [replace(b, unit=CELSIUS) if own else b for b, own in zip(image.bands, self.lines)]
        return image.mapped(lambda values: (values * scale + offset).astype(np.float32), bands)

    def fused(self, fused: Fused) -> Fused:
        """A result with its standard errors."""
        errors = fused.errors and self.image(fused.errors, is_difference=True)
        return replace(fused, image=self.image(fused.image), errors=errors)

    def sharpened(self, done: Sharpened) -> Sharpened:
        """With its MI too, so that the verdict, the report and ground points agree with it."""
        if not any(self.lines):
            return done
        return replace(
            done,
            pair=replace(done.pair, mi=self.image(done.pair.mi)),
            fused=self.fused(done.fused),
            reference=done.reference and self.fused(done.reference),
        )


def conversions(work: Workspace, coarse: Sequence[Image], celsius: bool) -> list[Conversion]:
    """One for each of a run's coarse images. Without `celsius` they change nothing."""
    if not celsius:
        return [Conversion([None] * image.count) for image in coarse]
    found = [Conversion(_to_celsius(work, image)) for image in coarse]
    if not any(line for own in found for line in own.lines):
        work.feedback.warn(
            tr(
                "CELSIUS has no effect: “{layer}” states no unit of temperature, and its values "
                "are not kelvin. The result has its units."
            ).format(layer=coarse[0].name)
        )
    return found


def _to_celsius(work: Workspace, mi: Image) -> list[tuple[float, float] | None]:
    lines = [band.to_kelvin for band in mi.bands]
    unknown = [place for place, band in enumerate(mi.bands) if _may_be_kelvin(band)]
    # Among other numbers without a unit, a band at this level would be a coincidence.
    if unknown and _looks_like_kelvin(work, mi.select(unknown)):
        lines = [(1.0, 0.0) if place in unknown else line for place, line in enumerate(lines)]
        work.feedback.info(
            tr("These bands state no unit, and by their values are kelvin: {names}.").format(
                names=listed([mi.bands[place].name for place in unknown])
            )
        )
    return [line and (line[0], line[1] - KELVIN) for line in lines]


def _may_be_kelvin(band: Band) -> bool:
    return not band.unit and (band.place_in_spectrum or SHORTEST_THERMAL_NM) >= SHORTEST_THERMAL_NM


def _looks_like_kelvin(work: Workspace, image: Image) -> bool:
    """Whole numbers up to 255 are a sensor's digital numbers."""
    bands = [own[~np.isnan(own)] for own in flattened(survey(work, image))]
    return all(
        could_be_kelvin(np.percentile(own, [1, 99])) and (own.max() > 255 or (own % 1).any())
        for own in bands
        if len(own)
    )
