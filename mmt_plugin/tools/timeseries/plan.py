"""What a run will make, keep and remove in its folder, and why. The run does just that."""

from __future__ import annotations

import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ...errors import cannot_write
from ...i18n import tr
from ...image.band import listed
from ...runtime.machine import NUMBER_TYPE
from ...runtime.run import Run
from ..options.shared import FILL_GAPS, OUTPUT
from ..results.clipping import stored_pixels
from .folder import StoredDate
from .moment import Moment
from .options import LIST_ONLY, WITH_ERRORS
from .reading.inputs import Inputs
from .signatures import Signature

# For a pixel of the result and one thread, and further for each band. See docs/performance.md.
PIXEL_SECONDS, BAND_SECONDS = 0.25e-6, 0.1e-6
DATE_SECONDS = 0.3  # of its fits
MOST_LISTED = 8


@dataclass
class Plan:
    due: dict[Moment, str] = field(default_factory=dict)
    """The dates to make, each with the reason if it has a result already."""
    kept: list[Moment] = field(default_factory=list)
    others: list[StoredDate] = field(default_factory=list)
    """Finished dates that this run has no input for. They stay."""
    removed: list[StoredDate] = field(default_factory=list)
    """Those that this run's inputs no longer give, or give under another name."""


def stems_of(run: Run) -> list[str]:
    """Of the files that each date gets."""
    return ["fused", *["uncertainty"] * run[WITH_ERRORS], *["source"] * run[FILL_GAPS]]


def plan_of(
    run: Run,
    inputs: Inputs,
    signatures: Mapping[Moment, Signature],
    stored: Mapping[str, StoredDate],
) -> Plan:
    plan, stems = Plan(), stems_of(run)
    names: dict[object, set[str]] = {}
    for moment, stack in inputs.coarse_stacks.items():
        names.setdefault(moment.time.date(), set()).update(s.layer.label for s in stack.sources)
    for moment, signature in signatures.items():
        own = stored.get(moment.label)
        if not own or "fused" not in own.paths:
            plan.due[moment] = ""
        elif own.found.get("input", True) and moment not in inputs.coarse_stacks:
            # What was measured is worth more than a filled day.
            plan.others.append(own)
        elif all(own.signatures.get(stem) == str(signature) for stem in stems):
            plan.kept.append(moment)
        else:
            plan.due[moment] = signature.reason(own.signatures["fused"])
    labels, days = {own.label for own in signatures}, [own.time.date() for own in inputs.coarse]
    for own in (own for label, own in stored.items() if label not in labels):
        day, made_from = own.moment.time.date(), own.found.get("input")
        if not inputs.in_season([own.moment]):
            is_gone = False
        elif made_from is None:
            is_gone = day in names or not own.found
        else:
            is_gone = made_from in names.get(day, ()) if made_from else days[0] <= day <= days[-1]
        (plan.removed if is_gone else plan.others).append(own)
    return plan


def announce(run: Run, inputs: Inputs, plan: Plan) -> None:
    """Say it, and refuse a disk that is too small."""
    grid, bands, folder = inputs.template.output_grid, inputs.template.mi.count, run[OUTPUT]
    (height, width), pixels = stored_pixels(run, grid)
    new = [moment for moment, reason in plan.due.items() if not reason]
    depth = 2 if run[NUMBER_TYPE] == "int16" else 4
    each = pixels * (bands * depth * (1 + run[WITH_ERRORS]) + run[FILL_GAPS]) * 4 / 3
    # A date that is made again needs room for its draft, and the nearest fine dates for a copy.
    copies = min(len(inputs.fine), 12) * 4 * (inputs.template.ci.count + 1) * pixels
    needed = (len(new) + 2) * each + copies if plan.due else 0
    seconds = len(plan.due) * (DATE_SECONDS + pixels * (PIXEL_SECONDS + bands * BAND_SECONDS))
    clouds = [1 - np.mean(list(shares.values())) for shares in (inputs.clear, inputs.fine_clear)]
    say = run.feedback.info
    say(
        tr(
            "The series has {count} dates of {width} x {height} pixels. Cloud and gaps take "
            "{coarse:.0%} of the coarse dates and {fine:.0%} of the fine ones."
        ).format(
            count=len(plan.due) + len(plan.kept),
            width=width,
            height=height,
            coarse=clouds[0],
            fine=clouds[1],
        )
    )
    if plan.kept:
        say(tr("{count} dates are already done, and are kept.").format(count=len(plan.kept)))
    for reason in dict.fromkeys(plan.due.values()):
        own = [moment for moment, why in plan.due.items() if why == reason]
        message = tr("{count} dates will be made again, because {reason}: {dates}.")
        message = message if reason else tr("{count} new dates will be made: {dates}.")
        say(message.format(count=len(own), reason=reason, dates=_listed(own)))
    for dates, message in (
        (
            plan.others,
            tr("{count} finished dates have no input in this run, and stay as they are: {dates}."),
        ),
        (
            plan.removed,
            tr(
                "{count} dates will be removed, since these inputs and settings no longer give "
                "them: {dates}."
            ),
        ),
    ):
        if dates:
            say(message.format(count=len(dates), dates=_listed([own.moment for own in dates])))
    if plan.due:
        say(
            tr(
                "Making {count} dates needs up to {size:,.0f} MB more, and roughly "
                "{minutes:.0f} min."
            ).format(
                count=len(plan.due),
                size=max(needed / 1e6, 1),
                minutes=max(seconds / (run.cluster or run).threads / 60, 1),
            )
        )
    free = shutil.disk_usage(_nearest_existing(folder)).free
    if needed > free and not run[LIST_ONLY]:
        cause = tr("the disk is too full: {needed:,.0f} MB are needed, {free:,.0f} MB are free")
        raise cannot_write(folder, cause.format(needed=needed / 1e6, free=free / 1e6))


def _listed(moments: Sequence[Moment]) -> str:
    labels = [own.label for own in moments]
    many = len(labels) > MOST_LISTED
    return f"{listed(labels, MOST_LISTED - 1)}, {labels[-1]}" if many else ", ".join(labels)


def _nearest_existing(folder: Path) -> Path:
    return next(place for place in (folder, *folder.absolute().parents) if place.exists())
