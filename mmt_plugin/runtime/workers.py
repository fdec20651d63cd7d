"""Run a function over tiles on this machine's threads."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, Callable

from ..image.scope import checkpoint, shared, tile_scope

# More threads than this only wait for the disk and Python's lock.
MOST_AUTOMATIC_THREADS = 8


def thread_count(requested: int) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return requested or min(cores or 1, MOST_AUTOMATIC_THREADS)


def on_threads(
    function: Callable[[Any], Any],
    items: Sequence[Any],
    threads: int,
    cancelled: Callable[[], bool],
) -> Generator[Any, None, None]:
    """Results in order. Only one more than `threads` is ever under way or waiting."""
    stopped, common = threading.Event(), shared()

    def work(item: Any) -> Any:
        with tile_scope(lambda: stopped.is_set() or cancelled(), common):
            checkpoint()
            return function(item)

    with ThreadPoolExecutor(threads, "mmt-fusion") as pool:
        pending: deque[Future[Any]] = deque()
        try:
            for item in items:
                try:
                    pending.append(pool.submit(work, item))
                except RuntimeError as error:  # no room for another thread's stack
                    raise MemoryError from error
                if len(pending) > threads:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        finally:
            stopped.set()
