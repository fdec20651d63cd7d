"""The day an image was taken, from its metadata or its name."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from datetime import date, datetime, timezone

# TIFFTAG_DATETIME is left out: it is when the file was written.
DATE_KEYS = (
    "acquisition_date",
    "date_acquired",
    "acquisitiondatetime",
    "acquisition_time",
    "rangebeginningdate",
    "product_start_time",
    "sensing_time",
    "start_time",
    "time_coverage_start",
    "date",
)
YEAR = r"((?:19[7-9]|20\d)\d)"
CALENDAR_DAY = re.compile(
    rf"(?<!\d){YEAR}(?P<mark>[-_./]?)(\d\d)(?P=mark)(\d\d)(?=\D|$|\d{{4}}(?:\d\d)?(?!\d))"
)
DAY_OF_YEAR = re.compile(rf"(?:^L[COTEM]\d{{7}}|(?<!\d)){YEAR}[-_.]?(\d{{3}})(?!\d)")


def date_in(text: str) -> date | None:
    """The first date written as 2020-03-08, 20200308 or 2020068."""
    found = []
    for match in CALENDAR_DAY.finditer(text):
        with suppress(ValueError):
            found.append((match.start(), date(int(match[1]), int(match[3]), int(match[4]))))
    for match in DAY_OF_YEAR.finditer(text):
        with suppress(ValueError):
            day = datetime.strptime(match[1] + match[2], "%Y%j").date()
            if day.year == int(match[1]):
                found.append((match.start(), day))
    return min(found)[1] if found else None


def acquisition_date(metadata: Mapping[str, str], *names: str) -> date | None:
    items = {
        key.lower().rpartition("#")[2].removeprefix("gdal_"): value
        for key, value in metadata.items()
    }
    texts = [items[key] for key in DATE_KEYS if key in items]
    if items.get("system-time_start", "").isdigit():
        texts.append(
            datetime.fromtimestamp(int(items["system-time_start"]) / 1000, timezone.utc).isoformat()
        )
    return next(filter(None, map(date_in, [*texts, *names])), None)
