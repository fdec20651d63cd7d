"""Decoded scenes as sources, each band under its own flags."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import groupby

import numpy as np

from ...feedback import Feedback, Silent
from ...files.raster.declared import StoredBand
from ...files.raster.masks import Mask
from ...files.raster.source import Source, open_source
from ...files.vector import burned
from ...i18n import tr
from ...image.grid import Grid
from ...inputs import Extent
from ...sensors.flags import Flags
from ..scene import Asset, Decoding, Role, Scene
from .decoding import decoded, decoded_bands


def sources_of(
    scenes: Sequence[Scene],
    feedback: Feedback,
    place: Extent | Grid | None = None,
    buffer: float = 0,
) -> list[Source]:
    """One for each run of a file's bands. Samples keep to the `place`.

    `buffer` widens the clouds of each band's `masked_by`, in metres.
    """
    scenes = [decoded(scene, feedback) for scene in scenes]
    flags = dict.fromkeys(own for s in scenes for asset in s.data for own in asset.masked_by)
    masks = {own: mask for own in flags if (mask := mask_of(own, feedback, place))}
    # Bands that share a mask still do, so that it is widened once.
    widened = cache(lambda mask, pixel: mask.widened(buffer, pixel) if buffer else mask)
    applied = {(own.layer, own.number + i) for own in masks for i in range(_width(own))}

    def stored(scene: Scene, asset: Asset) -> StoredBand:
        band, pixel = asset.stored, asset.stored.row.metres if asset.stored.row else buffer
        certain = scene.whole and (asset.row or "name" in asset.cells)
        return replace(
            band,
            band=asset.band,
            time=asset.time,
            identity=f"{scene.title}: {asset.band.name}" if certain else "",
            ancillary=asset.role is not Role.DATA,
            applied=(asset.layer, asset.number) in applied,
            masks=tuple(
                widened(masks[own], pixel if buffer else 0)
                for own in asset.masked_by
                if own in masks
            ),
        )

    return [
        _source(scene, list(run), [stored(scene, asset) for asset in run], place)
        for scene in scenes
        for run in _runs(scene)
    ]


def _runs(scene: Scene) -> list[list[Asset]]:
    """A product's bands of another true size are a source of their own."""

    def key(asset: Asset) -> tuple[object, ...]:
        size = asset.stored.row.metres if scene.whole and asset.stored.row else 0
        return asset.layer, asset.grid, size, scene.whole and asset.is_temperature

    return [list(run) for _, run in groupby(scene.bands, key)]


def _source(
    scene: Scene, assets: Sequence[Asset], bands: Sequence[StoredBand], place: Extent | Grid | None
) -> Source:
    source: Source = assets[0].source
    files = (*source.files, *(file for band in bands for mask in band.masks for file in mask.files))
    # What is unpacked is new on every run, so the archive speaks for it.
    files = (scene.archive,) if scene.archive else tuple(dict.fromkeys(files))
    errors = scene.having(Role.ERROR) if assets[0].is_temperature else []
    error = partial(_stated_error, scene, errors[0]) if errors else None
    return replace(source, stored=tuple(bands), files=files, stated_error=error).near(place)


def _stated_error(scene: Scene, asset: Asset) -> Source:
    (found,) = decoded_bands(scene, [asset], Silent(), None)
    return replace(found.source, stored=(replace(found.stored, band=asset.band),))


def _width(flags: Asset) -> int:
    """The other bands of a file of flags, such as udm2, go with them."""
    several = any(len(meaning.bands) > 1 for meaning in flags.meanings)
    return len(flags.source.stored) if several and flags.source else 1


def mask_of(flags: Asset, feedback: Feedback, place: Extent | Grid | None) -> Mask | None:
    """None if their values belie their name."""
    if shapes := flags.shapes:
        return Mask(shapes.label, partial(burned, shapes), cloud_on=partial(burned, shapes))
    found = confirmed(flags, feedback, place)
    return found[1].as_mask(found[0]) if found else None


def confirmed(
    flags: Asset, feedback: Feedback, place: Extent | Grid | None = None
) -> tuple[Flags, Source] | None:
    """The first meaning that the values bear out, and its bands."""
    source = (flags.source or open_source(flags.layer, feedback, located=False)).near(place)
    for meaning in flags.meanings:
        if own := source.numbered([flags.number + band for band in meaning.bands]):
            if flags.decoding is Decoding.STATED:
                return meaning, own
            sample = own.sample()
            if meaning.fits(sample[~np.isnan(sample)]):
                return meaning, own
    return None


def warn_if_unmasked(sources: Sequence[Source], feedback: Feedback) -> None:
    """Of a product, since its flags are easily left behind."""
    bands = (band for source in sources for band in source.stored if band.calibrated)
    if any(not any(mask.cloud_on for mask in band.masks) for band in bands):
        feedback.warn(tr("The product has no cloud mask, so clouds stay in."))
