"""A product's files, in a folder or still inside their ZIP or TAR."""

from __future__ import annotations

import re
from xml.etree import ElementTree  # nosec B405

from osgeo import gdal

from ...addresses import is_remote, without_secrets
from ...errors import InputError
from ...i18n import tr
from ...image.scope import cached
from ..gdal_errors import gdal_errors
from ..text.decoding import decode
from .remote import remote_bytes

Element = ElementTree.Element
LARGEST_XML = 10 * 2**20  # characters; a product's metadata has under a tenth of that
LARGEST_BYTES = 50 * 2**20


def split(path: str) -> tuple[str, str]:
    folder, _, name = (
        (without_secrets(path) if is_remote(path) else path).replace("\\", "/").rpartition("/")
    )
    return folder or ".", name


def listing(folder: str, recursive: bool = False) -> list[str]:
    names = None
    if folder.startswith("/vsicurl"):
        return []  # the web has no folders
    with gdal_errors(None):
        names = gdal.ReadDirRecursive(folder) if recursive else gdal.ReadDir(folder)
    return sorted(f"{folder}/{name}" for name in names or () if not split(name)[1].startswith("."))


def files_in(folder: str) -> list[str]:
    """For a folder of inputs, which a run lists only once."""
    return cached(("listing", folder), lambda: listing(folder))


def matching(paths: list[str], pattern: str) -> str | None:
    """The first path that ends in the pattern, in any case."""
    return next((path for path in paths if re.search(f"(?:{pattern})$", path, re.I)), None)


def read_file(path: str) -> str:
    if is_remote(path):
        return decode(remote_bytes(path, split(path)[1], 0, LARGEST_BYTES), split(path)[1])
    handle = None
    with gdal_errors(None):
        status = gdal.VSIStatL(path)
        if status is not None and status.size < LARGEST_BYTES:
            handle = gdal.VSIFOpenL(path, "rb")
    if handle is None:
        raise InputError(tr("“{file}” cannot be read as text. Check the path.").format(file=path))
    try:
        return decode(bytes(gdal.VSIFReadL(1, status.size, handle) or b""), split(path)[1])
    finally:
        gdal.VSIFCloseL(handle)


def parse_xml(text: str, name: str) -> Element:
    """With namespaces stripped from the tags. What could make the parser unsafe is refused."""
    try:
        if len(text) > LARGEST_XML:
            raise ElementTree.ParseError(tr("it is too large"))
        # Entities can only be declared in a document type, which no product has.
        if "<!DOCTYPE" in text or "<!ENTITY" in text or "\0" in text:
            raise ElementTree.ParseError(tr("it declares a document type or entities"))
        root = ElementTree.fromstring(text.lstrip())  # nosec B314
    except ElementTree.ParseError as error:
        raise damaged(name, str(error)) from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def damaged(name: str, cause: str) -> InputError:
    return InputError(
        tr("“{file}” is damaged or incomplete ({cause}). Download the product again.").format(
            file=name, cause=cause
        )
    )
