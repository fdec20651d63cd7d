"""Arrays as PNG images inside the page."""

from __future__ import annotations

import base64
import struct
import zlib

import numpy as np

from ..core.window import Array
from ..image.display import DIVERGING, HEAT
from .markup import Html, tag

LARGEST_SIDE = 512


def limits(planes: Array) -> Array:
    """(2, B): where each band's stretch starts and ends."""
    known = [plane[np.isfinite(plane)] for plane in planes]
    return np.array([np.percentile(plane, [1, 99]) if len(plane) else [0, 1] for plane in known]).T


def picture(planes: Array, stretch: Array, description: str, ramp: tuple[str, ...] = HEAT) -> Html:
    """One band through a colour ramp, or three as red, green and blue. Gaps are transparent."""
    step = -(-max(planes.shape[1:]) // LARGEST_SIDE)
    planes = planes[:, ::step, ::step]
    low, high = stretch[..., None, None]
    shares = np.nan_to_num(np.clip((planes - low) / np.where(high > low, high - low, 1), 0, 1))
    if len(planes) == 1:
        stops = np.array([list(bytes.fromhex(colour[1:])) for colour in ramp]).T / 255
        shares = np.array(
            [np.interp(shares[0], np.linspace(0, 1, len(ramp)), stop) for stop in stops]
        )
    pixels = np.dstack([*shares, np.isfinite(planes).all(axis=0)])
    data = base64.b64encode(_png((255 * pixels).round().astype(np.uint8))).decode()
    return tag("img", src=f"data:image/png;base64,{data}", alt=description)


def scale(stretch: Array, unit: str, ramp: tuple[str, ...] = HEAT) -> Html:
    bar = picture(np.linspace(0, 1, 64)[None, None], np.array([[0], [1]]), "", ramp)
    digits = 4 if np.ptp(stretch) < 0.2 * np.abs(stretch).max() else 2
    low, high = (f"{value:.{digits}g} {unit}" for value in stretch[:, 0])
    return tag("div", low, bar, high, class_="scale")


def swipe(left: Html, right: Html, description: str) -> Html:
    slider = tag("input", type="range", min=0, max=100, step=0.5, value=50, aria_label=description)
    return tag("div", left, right, slider, class_="swipe")


def difference_map(difference: Array, unit: str, description: str) -> list[Html]:
    stretch = np.abs(limits(difference)).max() * np.array([[-1.0], [1.0]])
    return [picture(difference, stretch, description, DIVERGING), scale(stretch, unit, DIVERGING)]


def _png(pixels: Array) -> bytes:
    def chunk(kind: bytes, data: bytes) -> bytes:
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    height, width, _ = pixels.shape
    lines = np.pad(pixels.reshape(height, -1), ((0, 0), (1, 0)))
    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)
    parts = (
        chunk(b"IHDR", header),
        chunk(b"IDAT", zlib.compress(lines.tobytes())),
        chunk(b"IEND", b""),
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(parts)
