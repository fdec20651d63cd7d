"""A download's members as sources in physical units, each under the download's own flags."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ...core.earth.swath import Swath
from ...core.window import Array
from ...errors import InputError
from ...feedback import Feedback, Silent
from ...files.geometry.geolocation import Geolocation
from ...files.raster.declared import StoredBand
from ...files.raster.masks import Mask
from ...files.raster.source import Source, open_source
from ...files.reading.archive import damaged
from ...files.vector import burned
from ...i18n import tr
from ...inputs import Extent, Layer, Shapes
from ...sensors.encoding import REFLECTANCE, Encoding, is_plausible, usual_range
from ...sensors.rows import Row
from ..scene import Download, FlagFile, Member
from ..sources.layers import flags_meaning, measured_at, stored_sample

# Numbers that still hold an offset of 1000 seldom lie this far under it.
ADDED, FAR_BELOW_ZERO, SELDOM = 0.1, -0.03, 0.1
DARKEST = ("B04", "B02", "B12")


def sources_of(
    download: Download,
    members: Sequence[Member],
    masked: bool,
    feedback: Feedback,
    extent: Extent | None = None,
) -> list[Source]:
    """`masked` says whether the flags apply. Samples keep to the `extent`."""
    masks = [
        mask for flags in download.flags if masked and (mask := _mask(flags, feedback, extent))
    ]
    if masked and not any(mask.cloud_on for mask in masks):
        feedback.warn(tr("The product has no cloud mask, so clouds stay in."))
    for role in dict.fromkeys(member.row.role for member in members):
        if role in download.doubts:
            feedback.warn(download.doubts[role])
    offset_gone = download.unsure_offset and _offset_is_gone(download, feedback, extent)
    sources = []
    for member in members:
        source = _opened(download, member, feedback, extent)
        if offset_gone:
            source = source.changed(lambda b: replace(b, encoding=replace(b.encoding, offset=0)))
        stored = tuple(replace(band, masks=tuple(masks)) for band in source.stored)
        files = (*source.files, *(file for mask in masks for file in mask.files))
        if download.error and member.row.unit == "K":
            error = partial(_opened, download, download.error, Silent(), extent)
            source = replace(source, stated_error=error)
        sources.append(replace(source, stored=stored, files=files))
    return sources


def _opened(
    download: Download, member: Member, feedback: Feedback, extent: Extent | None
) -> Source:
    swath = download.coordinates
    source = open_source(
        Layer(member.path), feedback, not swath, own_grid=not (member.grid or swath)
    )
    needed = max(member.places) + 1
    if needed > len(source.stored) or (member.whole and needed < len(source.stored)):
        raise damaged(source.layer.label, tr("its number of bands is not that of its metadata"))
    source = source.only(member.places)
    if member.grid and member.grid.window != source.grid.window:
        raise damaged(source.layer.label, tr("its size does not fit its corners"))
    source = replace(
        source, grid=member.grid or source.grid, metadata=download.metadata, title=download.title
    )
    source = source.near(extent)
    if swath:
        source = replace(source, geolocation=Geolocation(Swath(*swath()), (0, 0), (1, 1)))
    samples = [np.empty(0)] * len(member.rows) if member.stated else stored_sample(source)
    stored = (
        replace(
            band,
            band=row.band,
            row=measured_at(row, source),
            time=None,
            encoding=_encoding(source, band, row, member.stated, sample, feedback),
        )
        for band, row, sample in zip(source.stored, member.rows, samples)
    )
    return replace(source, stored=tuple(stored))


def _encoding(
    source: Source, band: StoredBand, row: Row, stated: bool, sample: Array, feedback: Feedback
) -> Encoding:
    """The metadata's, or the file's own, or the table's: the first that gives the quantity."""
    own, usual = band.encoding, row.encoding or Encoding()
    gaps = own.gaps + usual.gaps
    if stated:
        return replace(usual, gaps=gaps).in_unit(row.unit)
    unit = own.unit if usual_range(own.unit) else usual.unit
    unpacked = Encoding(gaps=own.gaps, unit=unit)
    # A byte is too small for a fine scale: such a file has been stretched.
    tried = (
        [unpacked] if band.byte and usual.scale < 1e-3 else [replace(usual, gaps=gaps), unpacked]
    )
    if band.floating and (not len(sample) or (sample[~np.isnan(sample)] % 1).any()):
        tried.reverse()
    if own.converts:
        tried.insert(0, replace(own, gaps=gaps, unit=unit))
    tried = [one.in_unit(row.unit) for one in tried]
    found = next((one for one in tried if is_plausible(one.values(sample), row.unit)), None)
    if not found:
        raise InputError(
            tr(
                "“{layer}” should hold {unit}, but its values come out near {value:.4g}. It may "
                "have been rescaled: download it again, or give it to mmt:fuse as it is."
            ).format(
                layer=source.layer.label, unit=row.unit, value=np.median(tried[0].values(sample))
            )
        )
    if found is not tried[0] and own.converts:
        feedback.warn(
            tr(
                "The scale that “{layer}” declares gives impossible values, and is not used."
            ).format(layer=source.layer.label)
        )
    return found


def _offset_is_gone(download: Download, feedback: Feedback, extent: Extent | None) -> bool:
    """Judged on the darkest band, and then true of all."""
    members = [member for member in download.members if member.row.unit == REFLECTANCE]
    if not members:
        return False
    darkest = min(members, key=lambda m: (*DARKEST, m.row.name).index(m.row.name))
    source = _opened(download, darkest, Silent(), extent)
    values = source.stored[0].encoding.values(stored_sample(source)[0])
    if not darkest.stated and len(values) and np.percentile(values, 0.5) > ADDED:
        feedback.warn(
            tr(
                "No pixel of {band} is under 0.1 in {product}, so it may still hold the 1000 that "
                "ESA adds since 2022. If so, export it from a harmonised collection."
            ).format(band=darkest.row.name, product=download.title)
        )
    if source.stored[0].encoding.offset >= 0 or (values < FAR_BELOW_ZERO).sum() <= SELDOM * len(
        values
    ):
        return False
    feedback.warn(
        tr(
            "The catalogue lists an offset of {offset:g} for {product}, which would make "
            "{share:.0%} of {band} negative. It has been taken off already, and is not applied "
            "again."
        ).format(
            offset=source.stored[0].encoding.offset,
            product=download.title,
            share=(values < 0).mean(),
            band=darkest.row.name,
        )
    )
    return True


def _mask(flags: FlagFile | Shapes, feedback: Feedback, extent: Extent | None) -> Mask | None:
    if isinstance(flags, Shapes):
        return Mask(flags.label, partial(burned, flags), cloud_on=partial(burned, flags))
    source = open_source(Layer(flags.path), feedback, located=False).near(extent)
    return flags_meaning(source, flags.first, flags.meanings, trusted=not flags.guessed)
