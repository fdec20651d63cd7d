"""What one thread holds while it works on one tile.

GDAL datasets must not be shared between threads, and closing them after each tile frees their
cached blocks, which bounds memory without touching GDAL's global cache size. Keeping this state
here leaves images stateless, so that they can be sent to other machines.
"""

from __future__ import annotations

import threading
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any, Callable, TypeVar, cast

from ..errors import Cancelled
from ..i18n import tr

Value = TypeVar("Value")
_thread = threading.local()


@contextmanager
def tile_scope(
    cancelled: Callable[[], bool] | None = None, common: dict[Any, Any] | None = None
) -> Iterator[None]:
    """What is not given stays as it is outside."""
    outer = [getattr(_thread, name, None) for name in ("held", "cancelled", "shared")]
    _thread.held, _thread.cancelled = {}, cancelled or outer[1]
    _thread.shared = outer[2] if common is None else common
    try:
        yield
    finally:
        _thread.held, _thread.cancelled, _thread.shared = outer


def held() -> dict[Any, Any]:
    """Things kept until the tile is done. Outside a scope nothing is kept."""
    kept = getattr(_thread, "held", None)
    return {} if kept is None else kept


def shared() -> dict[Any, Any]:
    """Things that all the threads of a run share until it ends."""
    kept = getattr(_thread, "shared", None)
    return {} if kept is None else kept


def cached(key: Hashable, make: Callable[[], Value]) -> Value:
    """Made once in a run."""
    kept = shared()
    if key not in kept:
        kept[key] = make()
    return cast(Value, kept[key])


def checkpoint() -> None:
    """Stop here if the user has cancelled."""
    cancelled = getattr(_thread, "cancelled", None)
    if cancelled and cancelled():
        raise Cancelled(tr("Cancelled. No unfinished file is left."))
