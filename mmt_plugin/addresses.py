"""Addresses of files on the web and in cloud storage."""

from __future__ import annotations

import re
from urllib.parse import unquote

BUCKETS = {"s3": "/vsis3/", "gs": "/vsigs/", "az": "/vsiaz/"}
SCHEME = re.compile(r"(https?|s3|gs|az)://", re.I)
REMOTE = re.compile(
    r"/vsi(curl|s3|gs|az|adls|oss|swift)(_streaming)?[/?]|(https?|s3|gs|az)://", re.I
)
# A signature stands in the query, and a password before the host.
SECRET = re.compile(
    r"(?<!/vsicurl)(\?|%3F)[^\s\"'”}]*?(=|%3D)[^\s\"'”}]*?(?=[,:.)]*([\s\"'”}]|$))|(?<=://)[^/\s@]+@",
    re.I,
)


def is_remote(name: str) -> bool:
    return REMOTE.search(name) is not None


def for_gdal(name: str) -> str:
    """The form in which GDAL reads it by byte ranges. It would fetch a plain address whole."""
    found = SCHEME.match(name)
    if not found:
        return name
    bucket = BUCKETS.get(found[1].lower())
    return bucket + name[found.end() :] if bucket else f"/vsicurl/{name}"


def web_address(name: str) -> str:
    """Of the file that GDAL's name leads to, with its secrets. Empty for a bucket."""
    if found := re.search(r"/vsicurl\?(?:.*?&)?url=([^&}\"]+)", name):
        return unquote(found[1])
    found = re.search(r"https?://[^}\"]+", name, re.I)
    return found[0] if found else ""


def without_secrets(text: str) -> str:
    """An address, or a message that may hold some, as it can be shown to others."""
    text = re.sub(
        r"/vsicurl\?\S*?url=([^&\s]+)[^\s\"'”]*", lambda m: f"/vsicurl/{unquote(m[1])}", text
    )
    return SECRET.sub("", re.sub(r"\|credential:[^\s\"'”]*", "", text))


def host_of(name: str) -> str:
    """Or the bucket."""
    found = re.search(r"(?:://|/vsi(?:s3|gs|az|adls|oss|swift)\w*/)([^/]+)", without_secrets(name))
    return found[1] if found else ""
