"""Keep BLAS to one thread while tiles run on all the cores."""

from __future__ import annotations

import ctypes
import mmap
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from itertools import product
from pathlib import Path

from ..errors import FusionError
from ..i18n import tr

LINKED_TO_BLAS = ("numpy.linalg._umath_linalg", "scipy.linalg.cython_blas")
THREAD_SETTINGS = [
    f"{prefix}openblas_{{}}_num_threads{suffix}"
    for prefix in ("", "scipy_")
    for suffix in ("", "64_")
]
BUFFER_BYTES = 130 << 20  # OpenBLAS takes up to this much address space for each calling thread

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


def reserve_buffers(count: int) -> None:
    """Under `ulimit -v`, make OpenBLAS take its buffers now, or raise MemoryError.

    It keeps them. Later it could be refused one, and would then try again for ever.
    """
    if sys.platform != "linux":
        return
    import resource

    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    if all(limit == resource.RLIM_INFINITY for limit in limits):
        return
    for name in LINKED_TO_BLAS:
        library = ctypes.CDLL(import_module(name).__file__)
        if not hasattr(library, "blas_memory_alloc"):
            continue
        library.blas_memory_alloc.restype = ctypes.c_void_p
        with ExitStack() as taken:
            for _ in range(count):
                try:
                    mmap.mmap(-1, BUFFER_BYTES, flags=mmap.MAP_PRIVATE).close()
                except OSError as error:
                    raise MemoryError from error
                buffer = ctypes.c_void_p(library.blas_memory_alloc(0))
                taken.callback(library.blas_memory_free, buffer)


@contextmanager
def explaining_memory() -> Iterator[None]:
    try:
        yield
    except MemoryError as error:
        raise FusionError(
            tr("There is not enough memory. Lower MEMORY or THREADS, or use fewer bands.")
        ) from error


def _apply(stack: ExitStack) -> None:
    # Loaded first, so that its BLAS is among those found.
    linked = [import_module(name).__file__ or "" for name in LINKED_TO_BLAS]
    # Absent, or failing in any way on a library that it does not know: it is only a help.
    with suppress(Exception):
        from threadpoolctl import threadpool_limits

        stack.enter_context(threadpool_limits(1, "blas"))
    # It may also have overlooked an OpenBLAS that is newer than itself, so this is always done.
    # Windows does not look up a name through the module that links to it, so wheels are searched.
    bundled = [path for name in ("numpy", "scipy") for path in _bundled(name)]
    for path, name in product([*linked, *bundled], THREAD_SETTINGS):
        with suppress(AttributeError, OSError):
            library = ctypes.CDLL(path)
            set_threads = getattr(library, name.format("set"))
            stack.callback(set_threads, getattr(library, name.format("get"))())
            set_threads(1)


def _bundled(package: str) -> list[str]:
    folder = Path(import_module(package).__file__ or "").parent
    places = folder.with_name(f"{package}.libs"), folder / ".libs"
    return [str(path) for place in places for path in place.glob("*openblas*.dll")]
