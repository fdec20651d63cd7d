"""Landsat's metadata file, in any of its layouts, under the key names of the current one."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator
from typing import Any

from ....files.reading.archive import damaged, parse_xml, read_file, split
from ....i18n import tr

# Before 2012 the same facts had other names.
OLD_KEYS = (
    (r"BAND(\d+)_FILE_NAME", r"FILE_NAME_BAND_\1"),
    (r"^LMAX_BAND(\d+)", r"RADIANCE_MAXIMUM_BAND_\1"),
    (r"^LMIN_BAND(\d+)", r"RADIANCE_MINIMUM_BAND_\1"),
    (r"QCAL(MAX|MIN)_BAND(\d+)", r"QUANTIZE_CAL_\1_BAND_\2"),
    (r"ACQUISITION_DATE", "DATE_ACQUIRED"),
    (r"BAND_6([12])$", r"BAND_6_VCID_\1"),
)


class Mtl:
    def __init__(self, path: str) -> None:
        self.folder, self.name = split(path)
        entries = list(self._entries(read_file(path).strip()))
        self.level2 = any(
            key == "PROCESSING_LEVEL" and value.startswith("L2") for _, key, value in entries
        )
        self._values: dict[str, str] = {}
        for group, key, value in entries:
            # A Level-2 file repeats the keys with the values of the Level-1 product behind it.
            if not (self.level2 and group.startswith("LEVEL1_")):
                for old, new in OLD_KEYS:
                    key = re.sub(old, new, key)
                self._values.setdefault(key, value)

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def text(self, key: str) -> str:
        if key not in self._values:
            raise damaged(self.name, tr("it has no {key}").format(key=key))
        return self._values[key]

    def number(self, key: str) -> float:
        try:
            number = float(self.text(key))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise damaged(
                self.name,
                tr("{key} is “{value}”, not a number").format(key=key, value=self.text(key)),
            )
        return number

    def _entries(self, text: str) -> Iterator[tuple[str, str, str]]:
        if text.startswith("<"):
            for group in parse_xml(text, self.name):
                yield from ((group.tag, item.tag, (item.text or "").strip()) for item in group)
        elif text.startswith("{"):
            try:
                yield from _json_entries(json.loads(text), "")
            except ValueError as error:
                raise damaged(self.name, str(error)) from error
        else:
            yield from self._odl_entries(text)

    def _odl_entries(self, text: str) -> Iterator[tuple[str, str, str]]:
        groups = [""]
        for line in text.splitlines():
            key, equals, value = (part.strip().strip("\"'“”") for part in line.partition("="))
            key = key.upper()
            if key == "GROUP":
                groups.append(value.upper())
            elif key == "END_GROUP" and len(groups) > 1:
                groups.pop()
            elif equals:
                yield groups[-1], key, value
        if len(groups) > 1:
            raise damaged(self.name, tr("it ends inside {group}").format(group=groups[-1]))


def _json_entries(node: dict[str, Any], group: str) -> Iterator[tuple[str, str, str]]:
    for key, value in node.items():
        if isinstance(value, dict):
            yield from _json_entries(value, key)
        else:
            yield group, key, str(value)
