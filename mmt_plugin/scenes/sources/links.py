"""Where the links of a STAC item or a scene table may lead."""

from __future__ import annotations

from collections.abc import Iterable
from urllib.parse import quote, urljoin

from ...addresses import SCHEME, for_gdal, host_of, is_remote, web_address
from ...errors import InputError
from ...files.reading.archive import split
from ...i18n import tr


def address_of(path: str, href: str) -> str | None:
    """None for a local file. A remote document leads only to addresses, never to this machine."""
    if SCHEME.match(href):
        return for_gdal(href)
    if not is_remote(path):
        return None
    if (
        ":" in href.partition("?")[0]
        or href.startswith(("/vsi", "\\"))
        or (href.startswith("/") and "://" not in path)
    ):
        raise InputError(
            tr(
                "“{file}” is remote, but links to a local file. That is refused: use another "
                "catalogue, or a copy on this machine."
            ).format(file=split(path)[1])
        )
    place, mark, query = path.partition("?")
    if place == "/vsicurl":
        found = address_of(for_gdal(web_address(path)), href)
        if not found or host_of(found) != host_of(path):
            return found
        # The options may hold credentials, so they stay with their host.
        options = [own for own in query.split("&") if not own.startswith("url=")]
        return "/vsicurl?" + "&".join([*options, f"url={quote(web_address(found), safe='')}"])
    if place.startswith("/vsicurl/"):
        # A signature for its folder holds for its assets too.
        found = urljoin(place.removeprefix("/vsicurl/"), href)
        return for_gdal(
            found + (mark + query if "?" not in href and host_of(found) == host_of(path) else "")
        )
    return None if ".." in href.split("/") else f"{split(place)[0]}/{href.removeprefix('./')}"


def not_fetched(name: str, addresses: Iterable[str]) -> InputError:
    """For a local document whose files are remote."""
    return InputError(
        tr(
            "The files of “{file}” are not beside it. Turn FETCH_ASSETS on to read them from "
            "{host}."
        ).format(file=name, host=", ".join(sorted(set(map(host_of, addresses)))))
    )
