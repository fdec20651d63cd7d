"""Find the red and near-infrared bands by what they are, not by their place."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from ...i18n import tr
from ...image.band import Band
from ...runtime.option import Option
from ...runtime.run import Run
from ..inputs.reading import read_scenes
from ..inputs.scenes import is_product, products_in
from .options import IMAGE, NIR, RED


class Wanted(NamedTuple):
    option: Option[int | None]
    nanometres: tuple[float, float]
    names: str
    usual: int


WANTED = {
    "RED_BAND": Wanted(RED, (620, 690), r"(?<![a-z])(?<!infra.)red(?![a-z]|.edge)", 3),
    "NIR_BAND": Wanted(NIR, (760, 910), r"(?<![a-z])nir(?![a-z])|near.?infra", 4),
}


def execute(run: Run) -> Mapping[str, object]:
    given = run[IMAGE]
    scenes = products_in(run, given) if is_product(given) else read_scenes(run, [given])
    assets = [asset for scene in scenes for asset in scene.bands]
    bands = {n if scenes[0].whole else own.number: own.band for n, own in enumerate(assets, 1)}
    return {id: _number(run, bands, wanted) for id, wanted in WANTED.items()}


def _number(run: Run, bands: Mapping[int, Band], wanted: Wanted) -> int:
    low, high = wanted.nanometres
    away = {n: abs(b.wavelength - (low + high) / 2) for n, b in bands.items() if b.wavelength}
    fitting = sorted((n for n in away if away[n] <= (high - low) / 2), key=away.__getitem__)
    named = [n for n, band in bands.items() if re.search(wanted.names, band.name, re.I)]
    # Bands without names of their own share their layer's.
    fitting = fitting if away else named if len(named) < len(bands) else []
    given, label = run[wanted.option], run[IMAGE].label
    if away and not (given or fitting):
        problem = tr(
            "“{layer}” has no band from {low:g} to {high:g} nm; give an image that has one"
        )
        raise wanted.option.error(problem.format(layer=label, low=low, high=high))
    number = given or next(iter(fitting), wanted.usual)
    if number not in bands:
        raise wanted.option.error(tr("choose from 1 to {count}").format(count=len(bands)))
    said = f"{wanted.option.label}: {number} ({bands[number].name})."
    if not (given or fitting):
        doubt = tr("This is a guess: “{layer}” has no wavelengths. Set {option} if it is wrong.")
        run.feedback.warn(f"{said} {doubt.format(layer=label, option=wanted.option.id)}")
    elif number in away and number not in fitting:
        run.feedback.warn(f"{said} {tr('Its wavelength does not fit that.')}")
    else:
        run.feedback.info(said)
    return number
