"""Tell the sensor, the pass and the band from the words of names, whatever surrounds them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..addresses import without_secrets
from ..image.band import PSF_KEY, Band
from ..sensors.daily import DAILY
from ..sensors.fine import HLS, PLANETSCOPE
from ..sensors.flags import ANCILLARY, BY_REQUEST, SELF_NAMING, Flags
from ..sensors.landsat import LANDSAT, LANDSAT_8_OR_9, LEVEL_1
from ..sensors.rows import Row, Sensor
from ..sensors.sentinel2 import BROWSER, EARTH_ENGINE, SENTINEL_2
from ..sensors.thermal import ASTER, ECOSTRESS, SLSTR
from .scene import Role

# The first whose mark is found counts.
SENSORS: tuple[Sensor, ...] = (
    *HLS,
    LANDSAT_8_OR_9,
    *LEVEL_1,
    *LANDSAT.values(),
    *DAILY,
    ECOSTRESS,
    ASTER,
    SLSTR,
    PLANETSCOPE,
    BROWSER,
    EARTH_ENGINE,
    SENTINEL_2,
)
EXTENSION = re.compile(r"\.(tiff?|jp2|vrt|img|dat|bsq|bil|bip|nc|hdf|he?5)$", re.I)
# What agencies put after a layer's name: AppEEARS's date and area, or a pixel size.
AGENCY_TAIL = re.compile(r"((_(cu|ak|hi))?_(doy\d+|\d{8}(t\d+)?)_aid\d+\w*|_raw|_[126]0m)$")
# After a band's name, these make it another quantity. Any other word is the user's own.
DERIVED = re.compile(
    r"_(err(or)?|std|stdev|sd|unc(ertainty)?|qa|qc|quality|confidence|prob\w*|count|mask|edge\d?"
    r"|diff\w*|anomaly|ratio|index|nd\wi|evi2?|nbr|savi|class\w*|emis\w*)(?=_|$)"
)
RESAMPLED = 1.5  # a pixel that is delivered finer is at least so much finer
# Tiles, paths and rows, AppEEARS's areas and zones, and the second at which a frame began.
PLACE = re.compile(
    r"(?<![a-z0-9])(h\d\dv\d\d|t?\d\d[c-x][a-z]{2}|[0-2]\d\d[0-2]\d\d|aid\d+(_\d\d[ns])?"
    r"|\d{8}_\d{6}(_\d\d)?_[0-9a-f]{4}|\d{7,8}t\d{6})(?![a-z0-9])"
)


class Known(NamedTuple):
    """A sensor, with the product that a name mentions."""

    sensor: Sensor
    product: str = ""

    @property
    def title(self) -> str:
        return self.sensor.title.format(product=self.product).strip()


class Identity(NamedTuple):
    """What a band's names say that it is."""

    role: Role
    row: Row | None
    meanings: list[Flags]


@lru_cache(4096)
def plain(name: str) -> str:
    """In lower case with underscores, without the file's extension."""
    return re.sub(r"[\W_]+", "_", EXTENSION.sub("", name)).strip("_").lower()


@lru_cache(4096)
def _marked(name: str) -> tuple[Known | None, int]:
    for sensor in SENSORS:
        if found := re.search(rf"(?<![A-Za-z0-9])(?:{sensor.mark})", name, re.I):
            return Known(sensor, (found.groupdict().get("product") or "").upper()), found.start()
    return None, 0


def sensor_in(name: str) -> Known | None:
    return _marked(name)[0]


def sensor_with(band_names: Sequence[str]) -> Known | None:
    """For a stack whose file is called anything. Which satellite it is from stays unknown."""
    names = " ".join(map(plain, band_names))
    for sensor in SENSORS:
        if sensor.telling and re.search(sensor.telling, names):
            return Known(sensor._replace(passes=()))
    return None


def sensor_of(names: Iterable[str], band_names: Sequence[str]) -> Known | None:
    """By the first of a file's names that tells, or else by its bands'."""
    return next(filter(None, map(sensor_in, names)), None) or sensor_with(band_names)


def without_prefix(name: str) -> str:
    """From the sensor's mark on."""
    return name[_marked(name)[1] :]


def added_words(name: str, pattern: str) -> tuple[str, str] | None:
    """If the name calls its layer so: the user's words before the agency's name, and after it."""
    before, own = plain(name[: _marked(name)[1]]), _agency_name(name)
    if found := _ending(pattern).match(own):
        after = AGENCY_TAIL.sub("", own[found.end() :])
        return None if DERIVED.search(after) else (before, after)
    # As in NDVI_MOD13Q1_2023.
    return (
        ("", own) if before and re.fullmatch(pattern, before) and not DERIVED.search(own) else None
    )


@lru_cache(4096)
def _agency_name(name: str) -> str:
    return AGENCY_TAIL.sub("", plain(without_prefix(name)))


@lru_cache(None)
def _ending(pattern: str) -> re.Pattern[str]:
    """Matches up to the end of the last run of whole words that the pattern fits."""
    return re.compile(rf"(?:.*_)?(?:{pattern})$|(?:.*_)?(?:{pattern})(?=_)")


def layer_word(name: str, pattern: str) -> str:
    """The words of the name that the pattern fits."""
    found = re.search(rf"(?:^|_)({pattern})(?=_|$)", _agency_name(name))
    return found[1] if found else name


def is_called(name: str, pattern: str) -> bool:
    return added_words(name, pattern) is not None


def row_of(known: Known | None, names: Iterable[str]) -> Row | None:
    """The band that is named last. A name that goes on from one band's to another's is neither."""
    rows = known.sensor.rows if known else ()
    for name in names:
        found = [(words[1], row) for row in rows if (words := added_words(name, row.pattern))]
        if found:
            after, row = min(found, key=lambda pair: len(pair[0]))
            return row if not after or all(other.name == row.name for _, other in found) else None
    return None


def error_row(known: Known | None, names: Iterable[str]) -> Row | None:
    row = known and known.sensor.error
    return row if row and any(is_called(name, row.pattern) for name in names) else None


def flags_of(known: Known | None, names: Sequence[str]) -> list[Flags]:
    """What a layer of such a name may be, the likeliest first."""
    tables = (known.sensor.flags if known else (), SELF_NAMING)
    found = ([f for name in names for f in table if is_called(name, f.pattern)] for table in tables)
    return next(filter(None, found), [])


def flag_kinds(known: Known | None = None) -> dict[str, Flags]:
    """All that a scene table can name, in lower case. The sensor's own meaning wins."""
    every = (*(flags for sensor in SENSORS for flags in sensor.flags), *SELF_NAMING, *BY_REQUEST)
    return {plain(own.kind): own for own in (*every, *(known.sensor.flags if known else ()))}


def identified(known: Known | None, files: Sequence[str], bands: Sequence[str]) -> list[Identity]:
    """Each band of a file or an array. A lone band goes by its file's names too."""
    bands = band_names(known, bands)
    whole = [name for name in files if any(len(f.bands) > 1 for f in flags_of(known, [name]))]
    found = []
    for place, band in enumerate(bands):
        names = [*files[:2], band, *files[2:]] if len(bands) == 1 else whole or [band]
        meanings = flags_of(known, names)
        if meanings and not (place and len(meanings[0].bands) > 1):
            found.append(Identity(Role.FLAGS, None, meanings))
        elif meanings or ANCILLARY.search(band or files[min(1, len(files) - 1)]):
            found.append(Identity(Role.SKIP, None, []))
        else:
            found.append(Identity(Role.DATA, row_of(known, names), []))
    return found


def band_names(known: Known | None, stated: Sequence[str]) -> Sequence[str]:
    """Those of a stack, or else the order that its sensor keeps."""
    orders = (own for own in (known.sensor.order if known else ()) if len(own) == len(stated))
    return stated if any(stated) else next(orders, stated)


def measured_at(row: Row, metres: float | None) -> Row:
    """A pixel of about the sensor's size is taken as it is. `metres` is None for one in degrees."""
    if metres and (row.gridded or metres < row.metres < RESAMPLED * metres):
        return row._replace(metres=metres)
    return row


def described_by(band: Band, row: Row, metres: float | None) -> Band:
    """What the file says of a band stands. The PSF holds only for the sensor's own pixels."""
    known = dict(row.band.metadata)
    if not metres or metres > 1.05 * row.metres:
        del known[PSF_KEY]
    if band.wavelength:
        known = {key: text for key, text in known.items() if not re.match("wavelength|fwhm", key)}
    return Band(band.name, band.unit, {**known, **band.metadata})


def usual_hour(sensor: Sensor, time: datetime | None, band_name: str) -> float | None:
    """The local solar time of the pass, for a product that is gridded from many."""
    if not sensor.passes:
        return None
    years, hours = zip(*sensor.passes)
    hour = np.interp(time.year + time.timetuple().tm_yday / 365 if time else 0, years, hours)
    return round(float(hour + 12 * (half_of(band_name) == "night")) % 24, 2)


def file_name(source: str) -> str:
    """With the layer's name, if it is one of a container's."""
    tail = re.sub(r'^.*[/\\](?=[^/\\]*":)|^[^"]*[/\\]', "", without_secrets(source))
    return tail.replace('"', "")


def place_in(name: str) -> tuple[str, ...]:
    """What tells the parts of one pass apart."""
    return tuple(found[1].removeprefix("t") for found in PLACE.finditer(plain(name)))


def half_of(name: str) -> str:
    """day or night, if a layer's name says so."""
    found = re.search(r"(?:^|_)(day|night)(?:time)?(?:_|$)", plain(name))
    return found[1] if found else ""


def concerns(flags_name: str, band_name: str) -> bool:
    """The day's flags say nothing of the night."""
    return len({half_of(flags_name), half_of(band_name)} - {""}) < 2
