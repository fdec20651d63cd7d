"""A layer, with what its names tell: its sensor, its bands, and which of them are flags."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...addresses import is_remote, without_secrets
from ...core.window import Array
from ...errors import InputError
from ...files.crs import is_geographic, pixel_size
from ...files.raster.declared import StoredBand
from ...files.raster.masks import Mask
from ...files.raster.source import Source
from ...files.reading.archive import listing, split
from ...files.text.dates import acquisition
from ...image.band import PSF_KEY
from ...image.sample import PATIENCE, flattened, sample_arrays
from ...sensors.flags import ANCILLARY, Flags
from ...sensors.landsat import LANDSAT, SPACECRAFT
from ...sensors.rows import Row
from ..identify import Known, flags_of, row_of, sensor_in, sensor_with
from ..scene import Download
from .containers.landsat import acquired_at, key_suffixes, spacecraft_of, sun_of
from .containers.mtl import Mtl
from .named import band_names, usual_hour

OWN_KEY = "MMT_VERSION"  # our results state all that holds of them
RESAMPLED = 1.5  # a pixel that is delivered finer is at least so much finer


def file_name(source: Source) -> str:
    """With the layer's name, if it is one of a container's."""
    return re.sub(
        r'^.*[/\\](?=[^/\\]*":)|^[^"]*[/\\]', "", without_secrets(source.layer.source)
    ).replace('"', "")


def identified(source: Source) -> Source:
    """The numbers stay as the file declares them: only a download is calibrated."""
    if source.title:
        return source
    known, own_row, download = _by_mtl(source) or (known_of(source), None, None)
    bands = []
    for band, names in zip(source.stored, _names(source, known)):
        ancillary = bool(flags_of(known, names) or ANCILLARY.search(band.band.name))
        row = None if ancillary or source.item(OWN_KEY) else own_row or row_of(known, names)
        bands.append(replace(_as_row(band, row, source) if row else band, ancillary=ancillary))
    source = replace(source, stored=tuple(bands))
    rows = [band.row for band in bands if band.row]
    if not (known and rows):
        return source
    if not download:
        time = acquisition(source.metadata, file_name(source)).time
        hour = usual_hour(known, time, rows[0].name) if known.sensor.passes else None
        download = Download(known.title, None, (), solar_time=hour)
    return replace(source, metadata={**download.metadata, **source.metadata})


def own_masks(source: Source) -> dict[int, Mask]:
    """By the place of each band that holds flags of a known meaning."""
    known, found = known_of(source), {}
    for place, names in enumerate(_names(source, known)):
        meanings = flags_of(known, names)
        if place and any(len(flags.bands) > 1 for flags in meanings):
            continue
        if meanings and (mask := flags_meaning(source, place, meanings)):
            found[place] = mask
    return found


def flags_meaning(
    source: Source, place: int, meanings: Sequence[Flags], trusted: bool = False
) -> Mask | None:
    """The first meaning that the values bear out. One from metadata is `trusted`."""
    for flags in meanings:
        if place + max(flags.bands) < len(source.stored):
            own = source.only([place + band for band in flags.bands])
            if trusted:
                return own.as_mask(flags)
            sample = stored_sample(own)
            if flags.fits(sample[~np.isnan(sample)]):
                return own.as_mask(flags)
    return None


def stored_sample(source: Source) -> Array:
    """Some (bands, n) stored numbers, with NaN for no data."""
    patches = sample_arrays(source.unscaled().sampled(), 32, 9 * 32**2, patience=PATIENCE)
    return flattened(patches) if patches else np.empty((len(source.stored), 0))


def measured_at(row: Row, source: Source) -> Row:
    """A pixel that is about as large as the sensor's is taken as it is, unless it is in degrees."""
    grid = source.grid
    if not grid.crs or is_geographic(grid):
        return row
    size = pixel_size(grid)
    return row._replace(metres=size) if row.gridded or size < row.metres < RESAMPLED * size else row


def known_of(source: Source) -> Known | None:
    names = (file_name(source), source.layer.label, source.item("SHORTNAME") or "")
    return next(filter(None, map(sensor_in, names)), None) or sensor_with(
        [b.layer_name for b in source.stored]
    )


def _names(source: Source, known: Known | None) -> list[list[str]]:
    """What each band may be called: by its file if it is alone there, and by itself."""
    files = [file_name(source), source.layer.label]
    own = band_names(known, [band.layer_name for band in source.stored])
    if len(own) == 1:
        return [[*files, own[0], source.item("long_name") or ""]]
    whole = [name for name in files if any(len(f.bands) > 1 for f in flags_of(known, [name]))]
    return [whole or [name] for name in own]


def _as_row(stored: StoredBand, row: Row, source: Source) -> StoredBand:
    """What the file says of a band stands. The PSF holds only for the sensor's own pixels."""
    row, known = measured_at(row, source), dict(row.band.metadata)
    if not source.grid.crs or pixel_size(source.grid) > 1.05 * row.metres:
        del known[PSF_KEY]
    if stored.band.wavelength:
        known = {key: text for key, text in known.items() if not re.match("wavelength|fwhm", key)}
    return replace(
        stored, row=row, band=replace(stored.band, metadata={**known, **stored.band.metadata})
    )


def _by_mtl(source: Source) -> tuple[Known, Row, Download] | None:
    """A Landsat band file that the MTL beside it lists."""
    folder, name = split(source.files[0] if source.files else "")
    if not name.upper().startswith("L") or is_remote(folder):
        return None
    for path in listing(folder):
        if path.upper().endswith("_MTL.TXT") and split(path)[1][:9].upper() == name[:9].upper():
            with suppress(InputError):
                mtl = Mtl(path)
                number = spacecraft_of(mtl)
                for band in SPACECRAFT[number].bands:
                    keys = (f"FILE_NAME_BAND_{suffix}" for suffix in key_suffixes(band))
                    if any(key in mtl and mtl.text(key).lower() == name.lower() for key in keys):
                        known, row = (
                            Known(LANDSAT[number]),
                            SPACECRAFT[number].rows(band)[0 if mtl.level2 else 2],
                        )
                        return (
                            known,
                            row,
                            Download(known.title, acquired_at(mtl), (), sun=sun_of(mtl)),
                        )
    return None
