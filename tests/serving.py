"""A web server on loopback that answers byte ranges, and writes down what it was asked.

It is a process of its own, since GDAL may hold Python's lock while it waits.
"""

import base64
import http.server
import re
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import unquote, urlsplit

USER, PASSWORD = "me", "SECRET/@ x"
BASIC = "Basic " + base64.b64encode(f"{USER}:{PASSWORD}".encode()).decode()


@contextmanager
def serving(folder, fault="503", every=0, delay=0.0):
    """Every so many requests get the `fault`: a status, or drop for a connection cut short.

    A path that starts with /~manner is served in that manner: see `answer_in`.
    """
    log = Path(folder).resolve() / "requests.log"
    log.write_text("")
    words = [sys.executable, __file__, log, fault, every, delay]
    with subprocess.Popen(list(map(str, words)), stdout=subprocess.PIPE, text=True) as process:

        def requests():
            return [
                (path, int(size)) for path, size in map(str.split, log.read_text().splitlines())
            ]

        try:
            host = f"127.0.0.1:{int(process.stdout.readline())}"
            yield SimpleNamespace(
                host=host,
                url=f"http://{host}",
                requests=requests,
                sent=lambda: sum(size for _, size in requests()),
            )
        finally:
            process.kill()


def serve(log, fault, every, delay):
    numbers, first_asked = count(1), {}

    class Handler(http.server.BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def do_GET(self):
            time.sleep(delay)
            failing = every and next(numbers) % every == 0
            name = urlsplit(self.path).path
            manner, rest = re.fullmatch(r"(?:/~(\w+))?(.*)", name).groups()
            path, body = (log.parent / unquote(rest).lstrip("/")).resolve(), b""
            if answer := self.answer_in(manner, rest):
                status, headers, body = answer
                self.send_response(status)
                if "Transfer-Encoding" not in headers:
                    self.send_header("Content-Length", str(len(body)))
                for header in headers.items():
                    self.send_header(*header)
                body = body if self.command == "GET" else b""
            elif not (path.is_file() and log.parent in path.parents) or (
                failing and fault != "drop"
            ):
                self.send_response(int(fault) if failing and fault != "drop" else 404)
                self.send_header("Content-Length", "0")
            else:
                body = self.send_range(path)
            if failing and fault == "drop":
                body, self.close_connection = body[: len(body) // 2], True
            with log.open("a") as file:
                file.write(f"{name} {len(body)}\n")
            self.end_headers()
            with suppress(ConnectionError):
                self.wfile.write(body)

        do_HEAD = do_GET

        def answer_in(self, manner, name):
            """The status, headers and body, or None to serve the file as usual."""
            stated = self.headers.get
            if manner in ("private", "login") and stated("Authorization") != BASIC:
                return 401, {"WWW-Authenticate": 'Basic realm="test"'}, b""
            if manner == "login":
                return 302, {"Location": f"/~cookie{name}", "Set-Cookie": "in=1; Path=/"}, b""
            if manner == "cookie":
                return 302, {"Location": name if stated("Cookie") else f"/~login{name}"}, b""
            if manner == "portal":
                return 302, {"Location": "/~page"}, b""
            if manner == "page":
                return 200, {"Content-Type": "text/html"}, b"<!DOCTYPE html><html>Sign in</html>"
            if manner == "loop":
                return 302, {"Location": self.path}, b""
            if manner == "payer" and not stated("x-amz-request-payer"):
                error = "<Error><Code>AccessDenied</Code><Message>Access Denied</Message></Error>"
                return 403, {}, f'<?xml version="1.0"?>{error}'.encode()
            if manner == "proxied" and (
                self.path.startswith("/") or stated("Proxy-Authorization") != BASIC
            ):
                return 407, {}, b""
            if manner == "direct" and not self.path.startswith("/"):
                return 403, {}, b""
            if wait := re.fullmatch(r"busy(\d+)", manner or ""):
                since = first_asked.setdefault(manner, time.monotonic())
                if time.monotonic() < since + int(wait[1]):
                    return 429, {"Retry-After": wait[1]}, b""
            if manner == "chunked" and name.endswith((".json", ".gpkg")):
                if self.command == "HEAD":
                    return 405, {}, b""
                data = (log.parent / Path(name).name).read_bytes()
                chunks = b"%x\r\n%s\r\n0\r\n\r\n" % (len(data), data)
                return 200, {"Transfer-Encoding": "chunked"}, chunks
            return None

        def send_range(self, path):
            size, asked = (
                path.stat().st_size,
                re.match(r"bytes=(\d+)-(\d+)", self.headers.get("Range", "")),
            )
            first, last = (int(asked[1]), min(int(asked[2]), size - 1)) if asked else (0, size - 1)
            self.send_response(206 if asked else 200)
            self.send_header("Accept-Ranges", "bytes")
            self.send_header("Content-Length", str(last - first + 1))
            if asked:
                self.send_header("Content-Range", f"bytes {first}-{last}/{size}")
            with path.open("rb") as file:
                file.seek(first)
                return file.read(last - first + 1) if self.command == "GET" else b""

        def log_message(self, *_):
            pass

    server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    print(server.server_port, flush=True)
    server.serve_forever()


if __name__ == "__main__":
    serve(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3]), float(sys.argv[4]))
