"""The same bands on every date, in the same order."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import timedelta

from ....core.gaps import with_whole_pixels
from ....errors import InputError
from ....files.raster.stack import Stack
from ....i18n import tr
from ....image.band import Band, listed
from ....image.image import Image, stacked
from ....image.regrid import degraded
from ....image.scope import tile_scope
from ....pipeline.series.order import better_order
from ....pipeline.spectral.indices import derived
from ....runtime.run import Run
from ....scenes.bands import bands_for, index_of, matched
from ..moment import Moment
from ..options import TRANSFER

NUMBER = re.compile(r"[BIM]\d+A?")
REGIONS = {  # in nanometres
    "blue": (455, 510),
    "green": (535, 580),
    "red": (620, 685),
    "near infrared": (820, 885),
    "shortwave infrared 1": (1560, 1700),
    "shortwave infrared 2": (2080, 2300),
}
NEAR = timedelta(days=20)  # within which two dates should still look alike


def with_same_bands(run: Run, series: Mapping[Moment, Stack], fine: bool) -> dict[Moment, Stack]:
    """The first date's, matched by what they are. A fine band that a date lacks is left out."""
    stacks = list(series.values())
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
    return {m: series[m].only([own[band] for band in shared]) for m, own in zip(series, places)}


def common_names(bands: Sequence[Band]) -> list[Band]:
    """A sensor's bare numbers give way to names such as red, where those tell the bands apart."""
    names = [
        next(
            (
                name
                for name, (low, high) in REGIONS.items()
                if low <= (band.wavelength or 0) <= high
            ),
            "",
        )
        if NUMBER.fullmatch(band.name)
        else ""
        for band in bands
    ]
    return [
        replace(b, name=name) if name and names.count(name) == 1 else b
        for b, name in zip(bands, names)
    ]


def with_indices(
    run: Run, fine: Mapping[Moment, Image], coarse: Sequence[Band]
) -> tuple[dict[Moment, Image], list[int] | None]:
    """The fine dates, led by the coarse bands' indices if they give those; and their places."""
    offered, names = next(iter(fine.values())).bands, [index_of(band) for band in coarse]
    places = [own for name in names if name and (own := bands_for(name, offered))]
    if len(places) < len(coarse) or run[TRANSFER] == "direct":
        return dict(fine), None
    message = tr("The coarse images hold {names}, which is derived from the fine bands too.")
    run.feedback.info(message.format(names=", ".join(names).upper()))

    def with_them(image: Image) -> Image:
        image = image.remembered()
        with tile_scope():
            indices = [derived(name, image, own) for name, own in zip(names, places)]
        return stacked([*indices, image]).mapped(with_whole_pixels)

    return {moment: with_them(image) for moment, image in fine.items()}, list(range(len(coarse)))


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
