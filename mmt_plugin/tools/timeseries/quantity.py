"""A run never replaces the results of another quantity, or of the other half of the day."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ...errors import OutputError
from ...i18n import tr
from ...image.band import Band, listed
from ...image.sample import flattened, mean_square
from ...pipeline.samples import survey
from ...runtime.run import Run
from ...scenes.bands import index_of, matched
from ...scenes.group import half_in
from .folder import StoredDate
from .reading.inputs import Inputs

OTHER_LEVEL = 20.0  # times; values without a unit that differ so much are of another quantity


def quantity_of(run: Run, inputs: Inputs) -> dict[str, Any]:
    """For the folder's record, beside what the rasters' bands say."""
    pixels = flattened(survey(run, inputs.coarse[inputs.usable[0]]))
    return {
        "bands": [[band.name, band.unit] for band in inputs.template.mi.bands],
        "half": inputs.half,
        "level": float(f"{mean_square(pixels).mean() ** 0.5:.2g}"),
    }


def check_quantity(
    folder: Path,
    stored: tuple[Sequence[Band], Mapping[str, Any]],
    wanted: tuple[Sequence[Band], Mapping[str, Any]],
) -> None:
    """Each has its bands and its record, which an old folder lacks. Bands may be added."""
    (old, before), (new, now) = stored, wanted
    halves = [own.get("half") or half_in(bands[0].name) for bands, own in (stored, wanted)]
    levels = sorted(float(own.get("level") or 0) for own in (before, now))
    has_units = all(band.unit for band in (*old, *new))
    places = matched(old, new)
    if all(halves) and halves[0] != halves[1]:
        names = [{"day": tr("the day"), "night": tr("the night")}[own] for own in halves]
    elif len(places) < len(old) or any(_differ(old[a], new[b]) for a, b in places.items()):
        names = [_described(own) for own in (old, new)]
    elif not has_units and 0 < OTHER_LEVEL * levels[0] < levels[1]:
        names = [
            tr("values of about {level:g}").format(level=own["level"]) for own in (before, now)
        ]
    else:
        return
    raise OutputError(
        tr(
            "“{path}” holds a series of {old}, and this run would replace it with one of {new}. "
            "Choose another folder, or check that the downloads are complete."
        ).format(path=folder, old=names[0], new=names[1])
    )


def check_unit(folder: Path, staying: Sequence[StoredDate], wanted: Sequence[Band]) -> None:
    """Dates that a run leaves as they are must not end up beside others in another unit."""
    unit = wanted[0].unit
    odd = [own for own in staying if own.bands and own.bands[0].to_kelvin and wanted[0].to_kelvin]
    if odd := [own for own in odd if own.bands[0].to_kelvin != wanted[0].to_kelvin]:
        raise OutputError(
            tr(
                "“{path}” has dates in {old} that this run would not make again in {new}: {dates}. "
                "Include them in the run, change CELSIUS, or choose another folder."
            ).format(
                path=folder,
                old=odd[0].bands[0].unit,
                new=unit,
                dates=listed([own.moment.label for own in odd], 6),
            )
        )


def _differ(old: Band, new: Band) -> bool:
    """As far as both say what they are."""

    def facts(band: Band) -> tuple[str, ...]:
        index = index_of(band)
        return "K" if band.to_kelvin else index or band.unit, index, band.temperature

    return any(a and b and a != b for a, b in zip(facts(old), facts(new)))


def _described(bands: Sequence[Band]) -> str:
    unit = f" ({bands[0].unit})" if bands[0].unit else ""
    return listed([band.name for band in bands], 7) + unit
