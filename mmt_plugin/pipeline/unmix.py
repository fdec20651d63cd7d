"""Stage 3: class signals for every MI pixel."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..core.units import EARTHLY_KELVIN, USUAL_KELVIN
from ..errors import InputError, SettingError
from ..i18n import tr
from ..image.band import SHORTEST_THERMAL_NM
from ..image.image import Image
from ..image.sample import flattened
from .methods import Method
from .records import ClassesRecord, Contributions, SignalGroup, Signals, SignalsRecord
from .samples import survey
from .settings import UnmixSettings
from .steps.measured import Measured, Problem
from .steps.solvers import STAGES
from .workspace import SERIAL, Workspace

THERMAL_MICROMETRES = 11.0


def unmix(
    contributions: Contributions,
    mi: Image,
    method: Method,
    settings: UnmixSettings,
    work: Workspace = SERIAL,
    saved: Sequence[SignalGroup] = (),
) -> Signals:
    """Invert Zhukov's equation 2, S(l, s) = sum over k of c(l, s; k) S(k), in a moving window.

    Whatever is scene-wide is fitted now, unless it was `saved`. Each group of MI bands gets an
    image of signals on the MI's grid, which its record's layout describes. They are in the MI's
    units, or are radiances if the settings mix radiance.
    """
    made = contributions.record
    if settings.noise and len(settings.noise) not in (1, mi.count):
        raise SettingError(
            "NOISE",
            tr("give one value, or one for each of the {count} bands").format(count=mi.count),
        )
    check_bounds(work, mi, settings)
    wavelengths = _thermal_wavelengths(work, mi) if settings.mixing == "radiance" else None
    measured = Measured.of(mi, settings)
    if wavelengths:
        measured = measured.as_radiance(np.array(wavelengths))

    parts, groups = [], []
    for place, (part, group) in enumerate(zip(contributions.parts, made.groups)):
        bands = group.bands or list(range(mi.count))
        problem = Problem(part, measured.select(bands), made, group.fit, method.solver, settings)
        problem = replace(problem, saved=saved[place].solution if saved else None)
        signals, solution = STAGES[type(method.solver)].unmix(work, problem)
        parts.append(signals)
        groups.append(SignalGroup(bands, group.fit, solution))
    record = SignalsRecord(
        ClassesRecord(made.classes.type, made.classes.names, made.classes.identity),
        made.fine,
        method,
        [band.resampled() for band in mi.bands],
        settings.balance,
        wavelengths,
        (settings.lower, settings.upper),
        groups,
        made.interpolated,
    )
    return Signals(parts, record, mi)


def check_bounds(work: Workspace, mi: Image, settings: UnmixSettings) -> None:
    """Bounds in other units than the MI's would leave nothing of it."""
    if settings.lower is None and settings.upper is None:
        return
    values = flattened(survey(work, mi))
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    too_high = settings.lower is not None and settings.lower > high
    if too_high or (settings.upper is not None and settings.upper < low):
        raise SettingError(
            "LOWER" if too_high else "UPPER",
            tr(
                "it would clip all of “{layer}”, which runs from about {low:.4g} to {high:.4g}; "
                "give it in those units"
            ).format(layer=mi.name, low=low, high=high),
        )


def class_errors(signals: Signals) -> list[Image]:
    """Each group's standard errors of its class signals. Where there are none, it says why."""
    found = [
        g.sections(part).get("errors") for part, g in zip(signals.parts, signals.record.groups)
    ]
    if not all(found):
        raise SettingError(
            "ERRORS",
            tr(
                "the {method} method has none for these classes; leave it empty, and take the "
                "standard error from stage 4"
            ).format(method=signals.record.method.name),
        )
    return [own for own in found if own]


def _thermal_wavelengths(work: Workspace, mi: Image) -> list[float]:
    low, middle, high = np.nanpercentile(flattened(survey(work, mi)), [1, 50, 99])
    if low < EARTHLY_KELVIN[0] or high > EARTHLY_KELVIN[1] or middle < USUAL_KELVIN[0]:
        raise InputError(
            tr("“{layer}” runs from {low:.4g} to {high:.4g}, which is not kelvin. {remedy}").format(
                layer=mi.name,
                low=low,
                high=high,
                remedy=tr("Convert it to kelvin, or mix linearly."),
            )
        )
    return [
        band.wavelength / 1000
        if band.wavelength and band.wavelength > SHORTEST_THERMAL_NM
        else THERMAL_MICROMETRES
        for band in mi.bands
    ]
