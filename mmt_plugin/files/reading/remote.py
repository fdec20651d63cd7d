"""Work on a remote file: retried, limited in time, and open to a cancel while it waits."""

from __future__ import annotations

import re
import threading
import time
from concurrent.futures import Future, wait
from contextlib import closing
from email.utils import parsedate_to_datetime
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from pathlib import Path
from typing import Callable, TypeVar
from urllib.parse import urlsplit, urlunsplit
from urllib.request import getproxies

from osgeo import gdal

from ...addresses import host_of, web_address, without_secrets
from ...errors import FusionError, InputError, cannot_write
from ...i18n import tr
from ...image.scope import checkpoint, shared
from ..gdal_errors import gdal_errors
from .access import settings_for

Outcome = TypeVar("Outcome")
WAITS = (0.1, 0.4, 1.5, 5.0, 15.0)  # seconds before each further try
POLL_SECONDS = 0.1
# Each holds only where the user has not set it, and only on the thread that does the work.
SETTINGS = {
    "GDAL_HTTP_CONNECTTIMEOUT": "20",
    "GDAL_HTTP_LOW_SPEED_TIME": "30",
    "GDAL_HTTP_LOW_SPEED_LIMIT": "100",
    "GDAL_HTTP_MAX_RETRY": "2",
    "GDAL_HTTP_RETRY_DELAY": "0.05",
    # Cookies are then kept, in memory alone, along the redirects of a log-in such as Earthdata's.
    "GDAL_HTTP_COOKIEFILE": "",
}
HAS_HEADER = re.compile(r"\.(img|dat|bsq|bil|bip|envi)$", re.I)
STATUS = re.compile(r"(?:response.code|error code)(?: on \S+)?\D{1,3}(\d{3})\b", re.I)
PASSING = re.compile(
    r"timed out|too slow|connect|resolve|reset|transfer|recv|empty reply|\bcurl", re.I
)
WEB_PAGE = re.compile(rb"\s*<(!doctype html|html)", re.I)
SIGN_IN = re.compile(r"^sign-in page$|maximum \(\d+\) redirects", re.I)
LONGEST_WAIT = 120  # seconds that a busy server may ask for
BLOCK_BYTES = 1 << 22


class _Failed(FusionError):
    pass


def patiently(name: str, label: str, work: Callable[[], Outcome | None]) -> Outcome:
    """What `work` gives, which is None if it fails. `name` is GDAL's for the file."""
    seen = shared().setdefault("remote files", set())
    if name not in seen:
        # GDAL remembers an earlier run's answers, even its failures.
        seen.add(name)
        _forget(name)
    for pause in (*WAITS, None):
        try:
            return _on_own_thread(name, work)
        except _Failed as failure:
            cause = str(failure)
        status = int(STATUS.findall(cause)[-1]) if STATUS.search(cause) else 0
        lasting = (400 <= status < 500 and status not in (408, 429)) or SIGN_IN.search(cause)
        # A damaged file fails like a dropped connection, so it gets some tries too.
        doubtful = not status and not PASSING.search(re.sub(r"\S*/\S*", "", cause))
        if pause is None or lasting or (doubtful and pause > 1):
            break
        if status in (429, 503):
            # Where the server does not say how long, the waits still outlast a minute's quota.
            pause = _on_own_thread(name, lambda: _asked_wait(name)) or 4 * pause
            if pause > LONGEST_WAIT:
                break
        _sleep(pause)
        _forget(name)
    raise _explained(label, name, status, cause)


def remote_bytes(name: str, label: str, start: int = 0, size: int = BLOCK_BYTES) -> bytes:
    """Fewer than `size` only at the file's end."""

    def read() -> bytes | None:
        handle = gdal.VSIFOpenExL(name, "rb", True)
        if handle is None:
            raise RuntimeError(gdal.VSIGetLastErrorMsg() or tr("no such file"))
        try:
            length = gdal.VSIStatL(name).size
            if not length and (address := web_address(name)):
                return _streamed(address, start, size)
            wanted = min(size, length - start)
            gdal.VSIFSeekL(handle, start, 0)
            data = bytes(gdal.VSIFReadL(1, wanted, handle) or b"") if wanted > 0 else b""
            if not start and WEB_PAGE.match(data):
                raise _Failed("sign-in page")
            return data if len(data) >= wanted else None
        finally:
            gdal.VSIFCloseL(handle)

    return patiently(name, label, read)


def fetched(name: str, label: str, folder: Path) -> Path:
    """A copy, for a format that cannot be read by byte ranges."""
    target = folder / (re.sub(r"[^\w.()-]", "_", label).strip(".") or "unnamed")
    try:
        folder.mkdir(exist_ok=True)
        with open(target, "wb") as file:
            while file.write(remote_bytes(name, label, file.tell())) == BLOCK_BYTES:
                checkpoint()
    except OSError as error:
        raise cannot_write(target, error) from error
    return target


def _streamed(address: str, start: int, size: int) -> bytes | None:
    """A reply in chunks states no length, and GDAL's reader of ranges takes it for empty."""
    handle = gdal.VSIFOpenL(f"/vsicurl_streaming/{address}", "rb")
    if handle is None:
        return None
    try:
        gdal.VSIFSeekL(handle, start, 0)
        return bytes(gdal.VSIFReadL(1, size, handle) or b"")
    finally:
        gdal.VSIFCloseL(handle)


def _on_own_thread(name: str, work: Callable[[], Outcome | None]) -> Outcome:
    """GDAL cannot be interrupted, so a cancel leaves the thread to finish alone."""
    outcome: Future[Outcome] = Future()
    probing = "TRUE" if HAS_HEADER.search(without_secrets(name)) else "EMPTY_DIR"
    callers = settings_for(name)

    def run() -> None:
        for key, value in callers.items():
            gdal.SetThreadLocalConfigOption(key, value)
        for key, value in {**SETTINGS, "GDAL_DISABLE_READDIR_ON_OPEN": probing}.items():
            gdal.SetThreadLocalConfigOption(key, gdal.GetConfigOption(key) or value)
        try:
            with gdal_errors(_Failed, every=True):
                found = work()
            if found is None:
                raise _Failed(tr("nothing came back"))
            outcome.set_result(found)
        except _Failed as failure:
            paged = "not recognized" in str(failure) and _is_web_page(name)
            outcome.set_exception(_Failed("sign-in page") if paged else failure)
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, name="mmt-fusion-remote", daemon=True).start()
    while not wait([outcome], POLL_SECONDS).done:
        checkpoint()
    return outcome.result()


def _is_web_page(name: str) -> bool:
    start = b""
    with gdal_errors(None):
        if handle := gdal.VSIFOpenL(name, "rb"):
            start = bytes(gdal.VSIFReadL(1, 256, handle) or b"")
            gdal.VSIFCloseL(handle)
    return WEB_PAGE.match(start) is not None


def _asked_wait(name: str) -> float:
    """The server's Retry-After in seconds, or 0. GDAL keeps a refusal's headers to itself.

    So we ask once more, with no password, along no redirect, and never round a proxy.
    """
    address = urlsplit(web_address(name))
    proxied = any(map(gdal.GetConfigOption, ("GDAL_HTTP_PROXY", "GDAL_HTTPS_PROXY")))
    if not address.hostname or proxied or getproxies().keys() & {address.scheme, "all"}:
        return 0
    kind = HTTPSConnection if address.scheme == "https" else HTTPConnection
    try:
        with closing(kind(address.hostname, address.port, timeout=10)) as connection:
            connection.request("HEAD", urlunsplit(("", "", address.path, address.query, "")))
            asked = connection.getresponse().getheader("Retry-After", "0").strip()
        if asked.isdigit():
            return float(asked)
        return max(parsedate_to_datetime(asked).timestamp() - time.time(), 0)
    except (OSError, HTTPException, TypeError, ValueError):
        return 0


def _forget(name: str) -> None:
    if inner := re.search(r"/vsi(curl|s3|gs|az|adls|oss|swift)[^}\"]*", name):
        gdal.VSICurlPartialClearCache(inner[0])


def _sleep(seconds: float) -> None:
    end = time.monotonic() + seconds
    while (left := end - time.monotonic()) > 0:
        checkpoint()
        time.sleep(min(left, POLL_SECONDS))


def _explained(label: str, name: str, status: int, cause: str) -> InputError:
    if SIGN_IN.search(cause):
        problem = tr(
            "{host} leads to a web page or a log-in, not to “{layer}”. Give the file's own "
            "address, and your credentials for it, such as in a .netrc file."
        )
    elif status == 403 and "/vsis3" in name:
        problem = tr(
            "{host} refuses access to “{layer}” (HTTP {status}). Check your AWS credentials. If "
            "the bucket charges its readers and you agree to pay, set AWS_REQUEST_PAYER=requester."
        )
    elif status == 407:
        problem = tr(
            "Your proxy refuses access to {host} (HTTP {status}). Check its user and password."
        )
    elif status == 429:
        problem = tr(
            "{host} has too many requests to send “{layer}” (HTTP {status}). Try again later, or "
            "with fewer threads."
        )
    elif 400 <= status < 500 and status not in (404, 408, 410):
        problem = tr(
            "{host} refuses access to “{layer}” (HTTP {status}). Check your GDAL credentials, or "
            "sign the address again if it has expired."
        )
    elif status in (404, 410):
        problem = tr("{host} does not have “{layer}” (HTTP {status}). Check the address.")
    else:
        problem = tr(
            "“{layer}” cannot be read from {host} ({cause}), even on further tries. Check the "
            "address and your connection, or try again later."
        )
    return InputError(
        problem.format(
            layer=label,
            host=host_of(name),
            status=status,
            cause=f"HTTP {status}" if status >= 400 else cause.split("; ")[0],
        )
    )
