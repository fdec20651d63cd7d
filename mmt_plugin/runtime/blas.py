"""Keep BLAS to one thread while tiles run on all the cores."""

from __future__ import annotations

import ctypes
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import numpy as np

_lock = threading.Lock()
_limit = ExitStack()
_users = 0


@contextmanager
def single_threaded_blas() -> Iterator[None]:
    """The setting is the whole process's, so the last of several runs to end restores it."""
    global _users
    with _lock:
        if not _users:
            _apply(_limit)
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limit.close()


def _apply(stack: ExitStack) -> None:
    with suppress(ImportError):
        from threadpoolctl import threadpool_limits

        stack.enter_context(threadpool_limits(1, "blas"))
        return
    # Without threadpoolctl, reach OpenBLAS through the numpy module that links to it.
    linked = sys.modules[f"{np.linalg.__name__}._umath_linalg"].__file__
    for name in (
        "openblas_{}_num_threads",
        "openblas_{}_num_threads64_",
        "scipy_openblas_{}_num_threads64_",
    ):
        with suppress(AttributeError, OSError):
            library = ctypes.CDLL(linked)
            set_threads = getattr(library, name.format("set"))
            stack.callback(set_threads, getattr(library, name.format("get"))())
            set_threads(1)
            return
