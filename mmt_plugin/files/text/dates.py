"""When an image was taken, from its metadata or its name. Times are UTC."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import NamedTuple

ACQUISITION_KEYS = (
    "acquisition_date",
    "date_acquired",
    "acquisitiondatetime",
    "acquisition_time",
    "product_start_time",
    "sensing_time",
)
# These start a period: that of a composite, or of the file that a slice was cut from. The name is
# trusted before them. TIFFTAG_DATETIME is left out: it is when the file was written.
PERIOD_KEYS = ("rangebeginningdate", "start_time", "time_coverage_start", "date")
CLOCK_KEYS = {
    "acquisition_date": "acquisition_time",
    "rangebeginningdate": "rangebeginningtime",
    "date_acquired": "scene_center_time",
}

YEAR = r"(?P<year>(?:19[7-9]|20\d)\d)"
MONTH_DAY, ORDINAL = r"(?P<month>\d\d)(?P<day>\d\d)", r"(?P<ordinal>\d{3})"
CLOCK = r"(?P<hour>[01]\d|2[0-3])(?P<minute>[0-5]\d)"
AGENCY_NAMES = [
    re.compile(pattern)
    for pattern in (
        rf"AST_?\w{{2,4}}_00\d{MONTH_DAY}{YEAR}{CLOCK}",
        rf"(?:_s|doy){YEAR}{ORDINAL}(?:{CLOCK}\d{{0,3}})?(?!\d)",  # GOES; AppEEARS
        rf"(?<![A-Za-z0-9])A{YEAR}{ORDINAL}(?:\.{CLOCK})?(?!\d)",  # MODIS and VIIRS
        rf"(?<![A-Za-z0-9])L[1-57]\d{{6,7}}_\d{{3}}{YEAR}{MONTH_DAY}",  # Landsat before 2012
        rf"(?<![A-Za-z0-9])L[COTEM]\d{{7}}{YEAR}{ORDINAL}(?!\d)",
    )
]
PLAIN_NAMES = [
    re.compile(pattern)
    for pattern in (
        rf"(?<!\d){YEAR}(?P<mark>[-_./]?)(?P<month>\d\d)(?P=mark)(?P<day>\d\d)"
        r"(?:(?:T|[_ ](?=\d\d:|\d{4}(?:\d\d)?(?:[._]|$))|)"
        r"(?P<hour>[01]\d|2[0-3]):?(?P<minute>[0-5]\d)(?::?[0-5]\d)?)?(?!\d)",
        rf"(?<!\d){YEAR}[-_.]?{ORDINAL}(?!\d)",
    )
]
ISO_DATE = re.compile(r"(\d{4})([-/.]?)(\d\d?)\2(\d\d?)(?!\d)")
LOCAL_DATE = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})")
NAMED_DATE = re.compile(r"(\d\d?)[ .-]+([a-z]{3,9})[ .-]+(\d{4})", re.I)
MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
CELL_CLOCK = re.compile(
    r"(?:[T ,]+(?P<hour>\d\d?):?(?P<minute>\d\d)(?::?\d\d(?:[.,]\d+)?)? ?(?:(?P<half>[ap])m)?"
    r" ?(?:Z|UTC|(?P<sign>[-+])(?P<hours>\d\d)(?::?(?P<minutes>\d\d))?)?)?",
    re.I,
)
CF_UNITS = re.compile(
    r"\s*(day|hour|minute|second|millisecond|microsecond|nanosecond|month)s? since "
    r"(\d{1,4})-(\d\d?)-(\d\d?)(?:[ T](\d\d?):(\d\d?)(?::(\d\d?))?)?",
    re.I,
)
SECONDS = {"day": 86400, "hour": 3600, "minute": 60, "second": 1}
SECONDS_BELOW = {"millisecond": 1e-3, "microsecond": 1e-6, "nanosecond": 1e-9}
YEAR_LENGTHS = {"noleap": 365, "365_day": 365, "360_day": 360}


class Dating(NamedTuple):
    time: datetime | None
    """Midnight stands for a day with no known time."""
    overruled: date | None = None
    """Another day that the name or the metadata gave."""


def time_in(text: str) -> datetime | None:
    """From an agency's name, or the first date written as 2020-03-08, 20200308 or 2020068."""
    for patterns in (AGENCY_NAMES, PLAIN_NAMES):
        matches = (match for pattern in patterns for match in pattern.finditer(text))
        found = [(match.start(), time) for match in matches if (time := _matched(match))]
        if found:
            return min(found)[1]
    return None


def date_in(text: str) -> date | None:
    time = time_in(text)
    return time.date() if time else None


def _matched(match: re.Match[str]) -> datetime | None:
    parts = {k: int(v) for k, v in match.groupdict().items() if v and k != "mark"}
    with suppress(ValueError):
        if "ordinal" not in parts:
            return datetime(**parts)  # type: ignore[arg-type]
        days = timedelta(parts.pop("ordinal") - 1)
        time = datetime(month=1, day=1, **parts) + days  # type: ignore[arg-type]
        return time if time.year == parts["year"] else None
    return None


def acquisition(metadata: Mapping[str, str], *names: str) -> Dating:
    """The first of: metadata of the acquisition, the names, and metadata of a period."""
    items = {
        key.lower().rpartition("#")[2].removeprefix("gdal_"): value
        for key, value in metadata.items()
    }
    exact, period = (
        [
            _with_clock(items[key], items.get(CLOCK_KEYS.get(key, ""), ""))
            for key in keys
            if key in items
        ]
        for keys in (ACQUISITION_KEYS, PERIOD_KEYS)
    )
    if items.get("system-time_start", "").isdigit():
        exact.append(
            str(datetime(1970, 1, 1) + timedelta(0, int(items["system-time_start"]) // 1000))
        )
    if seconds := re.match(r"\s*(\d+)", items.get("grib_valid_time", "")):
        exact.append(str(datetime(1970, 1, 1) + timedelta(0, int(seconds[1]))))
    firsts = (next(filter(None, map(time_in, texts)), None) for texts in (exact, names, period))
    found = [time for time in firsts if time]
    if not found:
        return Dating(None)
    day = found[0].date()
    best = next((time for time in found if time.date() == day and has_clock(time)), found[0])
    return Dating(best, next((time.date() for time in found if time.date() != day), None))


def _with_clock(day: str, clock: str) -> str:
    """Some writers repeat the day in the item for the time."""
    return clock if clock.startswith(day) else f"{day} {clock}"


def has_clock(time: datetime) -> bool:
    return bool(time.hour or time.minute)


def axis_time(metadata: Mapping[str, str], band: Mapping[str, str]) -> datetime | None:
    """A band's place on a netCDF's time axis, by the CF conventions."""
    for key, text in band.items():
        axis = key.removeprefix("NETCDF_DIM_")
        units = CF_UNITS.match(metadata.get(f"{axis}#units", "")) if axis != key else None
        if units:
            with suppress(ValueError, OverflowError):
                return _since(units, float(text), metadata.get(f"{axis}#calendar", "").lower())
    return None


def _since(units: re.Match[str], amount: float, calendar: str) -> datetime:
    year, month, day, *clock = (int(part or 0) for part in units.groups()[1:])
    unit = units[1].lower()
    if unit == "month":
        years, month = divmod(month - 1 + int(amount), 12)
        return datetime(year + years, month + 1, day)
    seconds = (
        amount * {**SECONDS, **SECONDS_BELOW}[unit] + 3600 * clock[0] + 60 * clock[1] + clock[2]
    )
    elapsed = timedelta(minutes=round(seconds / 60))
    length = YEAR_LENGTHS.get(calendar)
    if length == 360:
        years, place = divmod(30 * (month - 1) + day - 1 + elapsed.days, 360)
        # Spread over the real year, so that no two of its days fall on one.
        return datetime(year + years, 1, 1) + timedelta(place * 365 // 360, elapsed.seconds)
    if length:
        years, place = divmod((date(1, month, day) - date(1, 1, 1)).days + elapsed.days, 365)
        return (datetime(1, 1, 1) + timedelta(place, elapsed.seconds)).replace(year=year + years)
    if year < 1582 and calendar != "proleptic_gregorian":
        elapsed += timedelta(year // 100 - year // 400 - 2)  # the start is a Julian date
    return datetime(year, month, day) + elapsed


def acquisition_date(metadata: Mapping[str, str], *names: str) -> date | None:
    time = acquisition(metadata, *names).time
    return time.date() if time else None


def undated(name: str) -> str:
    """What follows the date in a band's name, or else what precedes it."""
    matches = [
        m
        for pattern in (*AGENCY_NAMES, *PLAIN_NAMES)
        for m in pattern.finditer(name)
        if _matched(m)
    ]
    if not matches:
        return name
    after = re.sub(r"^[\W_]*(T\d\d[A-Z]{3}_)?", "", name[max(m.end() for m in matches) :])
    return after or name[: min(m.start() for m in matches)].strip("_-. ")


def times_in(cells: Sequence[str]) -> list[datetime | None]:
    """A column of dates, in UTC. None for a cell that is no date, or can be read in two ways.

    A spreadsheet's own forms are read too, if the column shows which part is the day.
    """
    local = [found for cell in cells if (found := LOCAL_DATE.match(cell.strip()))]
    orders = {
        order
        for order in ("day", "month")
        if all(int(found[2 if order == "day" else 1]) <= 12 for found in local)
    }
    return [_cell_time(cell.strip(), orders) for cell in cells]


def _cell_time(text: str, orders: set[str]) -> datetime | None:
    """`orders` says which may come first: the day, the month, or either."""
    days: set[tuple[str, ...]] = set()
    if found := ISO_DATE.match(text):
        days = {found.group(1, 3, 4)}
    elif found := LOCAL_DATE.match(text):
        first, second = (part.lstrip("0") for part in found.group(1, 2))
        days = {
            (found[3], second, first) if own == "day" else (found[3], first, second)
            for own in orders
        }
    elif (found := NAMED_DATE.match(text)) and found[2][:3].lower() in MONTHS:
        days = {(found[3], str(MONTHS.index(found[2][:3].lower()) + 1), found[1])}
    clock = found and CELL_CLOCK.fullmatch(text[found.end() :])
    if len(days) != 1 or not clock:
        return None
    hour, minute = int(clock["hour"] or 0), int(clock["minute"] or 0)
    if half := (clock["half"] or "").lower():
        hour = hour % 12 + 12 * (half == "p")
    zone = timedelta(hours=int(clock["hours"] or 0), minutes=int(clock["minutes"] or 0))
    with suppress(ValueError):
        year, month, day = map(int, days.pop())
        return datetime(year, month, day, hour, minute) + (zone if clock["sign"] == "-" else -zone)
    return None
