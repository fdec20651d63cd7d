"""Each band's encoding, from its header, its sensor's table and a small sample."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

import numpy as np

from ...core.earth.swath import Swath
from ...core.window import Array
from ...errors import InputError
from ...feedback import Feedback, Silent
from ...files.geometry.geolocation import Geolocation
from ...files.raster.declared import StoredBand
from ...files.raster.source import Source, open_source
from ...files.reading.archive import damaged
from ...i18n import tr
from ...image.sample import flattened, sample_arrays
from ...inputs import Extent
from ...sensors.encoding import REFLECTANCE, Encoding, is_plausible, misreading, usual_range
from ...sensors.rows import Row
from ..identify import measured_at
from ..scene import RESOLUTION_KEY, Asset, Decoding, Role, Scene
from ..sizes import projected_size, true_metres

# Numbers that still hold an offset of 1000 seldom lie this far under it.
ADDED, FAR_BELOW_ZERO, SELDOM = 0.1, -0.03, 0.1
SAME_NUMBER = 1e-7  # what a table has rounded is still what was found


def decoded(scene: Scene, feedback: Feedback, extent: Extent | None = None) -> Scene:
    """With the header and the stored band of each of its bands. Samples keep to the `extent`."""
    due = [asset for asset in scene.bands if not asset.stored]
    if not due:
        return scene
    for group in dict.fromkeys(asset.group for asset in due):
        if group in scene.doubts:
            feedback.warn(scene.doubts[group])
    hours = (_typical_hour(asset) for asset in scene.having(Role.HOUR))
    scene = replace(scene, solar_time=next(hours, None) or scene.solar_time)
    offset_gone, done = _offset_is_gone(scene, feedback, extent), {}
    for _, run in groupby(due, lambda own: (own.layer, own.grid, own.decoding)):
        assets = list(run)
        for asset, found in zip(assets, decoded_bands(scene, assets, feedback, extent)):
            if offset_gone:
                stored = replace(found.stored, encoding=replace(found.stored.encoding, offset=0))
                found = replace(found, stored=stored)
            done[asset] = _as_stated(found, feedback) if asset.cells else found
    return replace(scene, assets=[done.get(asset, asset) for asset in scene.assets])


def decoded_bands(
    scene: Scene, assets: Sequence[Asset], feedback: Feedback, extent: Extent | None
) -> list[Asset]:
    """Some of one file, which are decoded alike."""
    first, source = assets[0], _header(assets, feedback)
    if scene.whole:
        ours = {key: text for key, text in source.metadata.items() if "MMT_" in key}
        source = replace(
            source.near(extent), label=scene.title, metadata={**ours, **scene.metadata}
        )
    else:
        source = replace(source, metadata={**scene.metadata, **source.metadata})
    if first.decoding is Decoding.DECLARED:
        found = [
            replace(band, row=own.row, encoding=replace(band.encoding, unit=own.band.unit))
            for own, band in zip(assets, source.stored)
        ]
    else:
        tested = first.decoding is Decoding.TESTED
        samples = source.sample() if tested else [np.empty(0)] * len(assets)
        found = [
            _calibrated(source, band, own, sample, feedback)
            for own, band, sample in zip(assets, source.stored, samples)
        ]
    return [replace(own, source=source, stored=band) for own, band in zip(assets, found)]


def _header(assets: Sequence[Asset], feedback: Feedback) -> Source:
    first, swath = assets[0], assets[0].coordinates
    whole = first.source or open_source(first.layer, feedback, not swath, not (first.grid or swath))
    source = whole.numbered([asset.number for asset in assets])
    if not source or first.count not in (0, len(whole.stored)):
        raise damaged(whole.layer.label, tr("its number of bands is not that of its metadata"))
    if first.grid and first.grid.window != source.grid.window:
        raise damaged(whole.layer.label, tr("its size does not fit its corners"))
    if swath:
        source = replace(source, geolocation=Geolocation(Swath(*swath()), (0, 0), (1, 1)))
    return replace(source, grid=first.grid or source.grid)


def _calibrated(
    source: Source, band: StoredBand, asset: Asset, sample: Array, feedback: Feedback
) -> StoredBand:
    stated = "scale" in asset.cells
    try:
        encoding = _encoding(source, band, asset, sample, Silent() if stated else feedback)
    except InputError:
        if not stated:
            raise
        encoding = replace(band.encoding, unit=asset.band.unit)
    row = asset.row and measured_at(asset.row, projected_size(source))
    return replace(band, row=row, encoding=encoding, calibrated=True)


def _encoding(
    source: Source, band: StoredBand, asset: Asset, sample: Array, feedback: Feedback
) -> Encoding:
    """The metadata's, or the file's own, or the table's: the first that gives the quantity."""
    own, usual = band.encoding, (asset.row and asset.row.encoding) or Encoding()
    gaps, wanted = own.gaps + usual.gaps, asset.band.unit
    if asset.decoding is Decoding.STATED:
        return replace(usual, gaps=gaps).in_unit(wanted)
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
    tried = [one.in_unit(wanted) for one in tried]
    found = next((one for one in tried if is_plausible(one.values(sample), wanted)), None)
    if not found:
        raise InputError(
            tr(
                "“{layer}” should hold {unit}, but its values come out near {value:.4g}. It may "
                "have been rescaled: download it again, or state its scale and unit in the "
                "table of mmt:inspect."
            ).format(
                layer=source.layer.label, unit=wanted, value=np.median(tried[0].values(sample))
            )
        )
    if found is not tried[0] and own.converts:
        feedback.warn(
            tr(
                "The scale that “{layer}” declares gives impossible values, and is not used."
            ).format(layer=source.layer.label)
        )
    elif wanted == REFLECTANCE and found.converts and _could_be_percent(sample[~np.isnan(sample)]):
        feedback.warn(
            tr(
                "“{layer}” is taken to be in ten-thousandths, though no value is over 100. If it "
                "is in percent, state its scale in the table of mmt:inspect."
            ).format(layer=source.layer.label)
        )
    return found


def _could_be_percent(stored: Array) -> bool:
    return bool((stored % 1).any() and stored.max() <= 100)


def _as_stated(asset: Asset, feedback: Feedback) -> Asset:
    """With what a table states of its encoding and its true size, where that is news."""
    cells, band, source = asset.cells, asset.stored, asset.source
    found = encoding = band.encoding
    if any(_differs(cells.get(key), getattr(found, key)) for key in ("scale", "offset")):
        encoding = replace(
            found, **{key: cells[key] for key in ("scale", "offset") if key in cells}
        )
    if "k1" in cells and (
        not cells["k1"] or _differs([cells["k1"], cells["k2"]], found.planck or (0, 0))
    ):
        encoding = replace(encoding, planck=(cells["k1"], cells["k2"]) if cells["k1"] else None)
    if "nodata" in cells and _differs(sorted(cells["nodata"]), found.fills):
        ranges = tuple(gap for gap in found.gaps if gap[0] != gap[1])
        encoding = replace(encoding, gaps=ranges).without(*cells["nodata"])
    if encoding != found:
        sample = source.numbered([band.number]).sample()[0]
        if problem := misreading(encoding.values(sample), encoding.unit, asset.layer.label):
            feedback.warn(problem)
        band = replace(band, encoding=encoding)
    if _differs(cells.get("resolution"), true_metres(replace(source, stored=(band,)))):
        row = (band.row or Row("", asset.band.name, asset.group, 0))._replace(metres=asset.metres)
        metadata = {
            k: text for k, text in source.metadata.items() if not k.endswith(RESOLUTION_KEY)
        }
        band, source = replace(band, row=row), replace(source, metadata=metadata)
    return replace(asset, stored=band, source=source)


def _differs(stated: float | Sequence[float] | None, found: float | Sequence[float]) -> bool:
    if stated is None:
        return False
    return np.shape(stated) != np.shape(found) or not np.allclose(stated, found, SAME_NUMBER, 0)


def _typical_hour(asset: Asset) -> float | None:
    with suppress(InputError):
        patches = sample_arrays(_header([asset], Silent()).as_stored(), 64, 4096)
        hour = round(float(np.nanmedian(flattened(patches))), 1) if patches else 0
        return hour if 0 < hour <= 24 else None
    return None


def _offset_is_gone(scene: Scene, feedback: Feedback, extent: Extent | None) -> bool:
    """Judged on the darkest band, and then true of all."""
    if not scene.offset_witness:
        return False
    (darkest,) = decoded_bands(scene, [scene.offset_witness], Silent(), extent)
    encoding, name = darkest.stored.encoding, darkest.band.name
    values = encoding.values(darkest.source.sample()[0])
    if darkest.decoding is Decoding.TESTED and len(values) and np.percentile(values, 0.5) > ADDED:
        feedback.warn(
            tr(
                "No pixel of {band} is under 0.1 in {product}, so it may still hold the 1000 that "
                "ESA adds since 2022. If so, export it from a harmonised collection."
            ).format(band=name, product=scene.title)
        )
    if encoding.offset >= 0 or (values < FAR_BELOW_ZERO).sum() <= SELDOM * len(values):
        return False
    feedback.warn(
        tr(
            "The catalogue lists an offset of {offset:g} for {product}, which would make "
            "{share:.0%} of {band} negative. It has been taken off already, and is not applied "
            "again."
        ).format(offset=encoding.offset, product=scene.title, share=(values < 0).mean(), band=name)
    )
    return True
