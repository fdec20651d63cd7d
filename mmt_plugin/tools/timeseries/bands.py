"""The same bands on every date, in the same order."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from datetime import timedelta

from ...errors import InputError
from ...files.raster.stack import Stack
from ...i18n import tr
from ...image.band import listed
from ...image.image import Image
from ...image.regrid import degraded
from ...image.scope import tile_scope
from ...pipeline.series.order import better_order
from ...runtime.run import Run
from ...scenes.bands import matched
from .moment import Moment
from .options import TRANSFER

NEAR = timedelta(days=20)  # within which two dates should still look alike


def with_same_bands(run: Run, stacks: Sequence[Stack], fine: bool) -> list[Stack]:
    """The first date's, matched by what they are. A fine band that a date lacks is left out."""
    first = [stored.band for stored in stacks[0].stored]
    places = [matched(first, [stored.band for stored in stack.stored]) for stack in stacks]
    shared = [band for band in range(len(first)) if all(band in own for own in places)]
    if len(shared) < len(first) and not (fine and shared):
        odd = next(stack for stack, own in zip(stacks, places) if len(own) < len(first))
        raise InputError(
            tr(
                "“{first}” and “{second}” differ in their number of bands, or in what those are. "
                "Give every date the same bands."
            ).format(first=stacks[0].label, second=odd.label)
        )
    lacking = [
        stored.band.name
        for stack, own in zip(stacks, places)
        for place, stored in enumerate(stack.stored)
        if place not in [own[band] for band in shared]
    ]
    if lacking:
        run.feedback.warn(
            tr("Not every date has these bands, so they are left out: {names}.").format(
                names=listed(list(dict.fromkeys(lacking)), 6)
            )
        )
    return [stack.only([own[band] for band in shared]) for stack, own in zip(stacks, places)]


def fine_partners(run: Run, ci: Image, mi: Image) -> list[int] | None:
    """Each coarse band's place among the fine ones; None unless all have one."""
    found = matched(mi.bands, ci.bands)
    if 0 < len(found) < mi.count and run[TRANSFER] == "auto":
        run.feedback.warn(
            tr(
                "These coarse bands have no fine partner: {names}. So no date can start from the "
                "fine ones, which costs accuracy. To avoid that, leave them out with MI_BANDS."
            ).format(names=listed([b.name for i, b in enumerate(mi.bands) if i not in found], 6))
        )
    return [found[place] for place in range(mi.count)] if len(found) == mi.count else None


def in_coarse_order(
    run: Run, fine: Mapping[Moment, Image], coarse: Mapping[Moment, Image]
) -> dict[Moment, Image]:
    """Where bands can only be matched by position, the data must bear the order out.

    Known fine bands are put in the order of their wavelengths, if the coarse ones follow that.
    """
    ci, mi = (next(iter(series.values())) for series in (fine, coarse))
    known = [all(band.place_in_spectrum for band in image.bands) for image in (ci, mi)]
    dates, odd = list(coarse), []
    for before, moment in zip(dates, dates[1:]) if not known[1] else ():
        with tile_scope():
            if moment.time - before.time <= NEAR and better_order(
                run, coarse[moment], coarse[before]
            ):
                odd.append(moment.label)
    for moment, image in fine.items() if ci.count == mi.count and not all(known) else ():
        partner = min(coarse, key=lambda other: abs(other.time - moment.time))
        with tile_scope(), run.portion(0):
            order = abs(partner.time - moment.time) <= NEAR and better_order(
                run, degraded(image, mi.grid), coarse[partner]
            )
        if (
            order
            and known[0]
            and order == sorted(order, key=lambda i: ci.bands[i].place_in_spectrum or 0)
        ):
            return {moment: image.select(order) for moment, image in fine.items()}
        if order:
            odd.append(moment.label)
    if odd:
        run.feedback.warn(
            tr(
                "The bands of these dates match the others better in another order: {dates}. Give "
                "every image its bands in the same order, or name them."
            ).format(dates=listed(sorted(set(odd)), 6))
        )
    return dict(fine)
