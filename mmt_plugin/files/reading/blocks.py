"""Decoded blocks that a run's threads share, so that none is fetched or decoded twice."""

from __future__ import annotations

import shutil
import threading
import time
from collections import OrderedDict
from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from io import FileIO
from pathlib import Path
from typing import Any, Callable, NamedTuple

import numpy as np

from ...core.window import Array
from ...errors import OutputError
from ...i18n import tr
from ...image.scope import checkpoint, shared

WORKER_BYTES = 128 << 20  # on a cluster, where there is no scratch folder to spill to
MOST_OPEN = 48
SPILL_SHARE = 0.25  # of the free disk
POLL_SECONDS = 0.1
Scratch = Callable[[str], Path]


class Spilled(NamedTuple):
    start: int
    shape: tuple[int, ...]
    dtype: Any


class BlockStore:
    """The latest blocks are in memory. Older ones go to a scratch file while the disk has room."""

    def __init__(self, budget: float, scratch: Scratch | None = None) -> None:
        self.scratch, self._room = scratch, budget
        self._blocks: OrderedDict[Hashable, Array] = OrderedDict()
        self._spilled: dict[Hashable, Spilled] = {}
        self._busy: dict[Hashable, threading.Event] = {}
        self._idle: list[tuple[str, Any]] = []
        self._facts: dict[Hashable, Any] = {}
        self._lock, self._file_lock = threading.Lock(), threading.Lock()
        self._file: FileIO | None = None
        self._end, self._limit = 0, 0.0
        self.seconds = 0.0  # spent on decoding

    def rows(
        self, key: Hashable, rows: slice, decode: Callable[[], Array], wait: bool
    ) -> Array | None:
        """Of a block whose rows come first. Without `wait`, None while another thread has it."""
        with self._claimed(key, wait, lambda: key in self._blocks or key in self._spilled) as mine:
            if mine:
                start, block = time.perf_counter(), decode()
                self.seconds += time.perf_counter() - start
                self._keep(key, block)
                return block[rows]
        with self._lock:
            if key in self._blocks:
                self._blocks.move_to_end(key)
                return self._blocks[key][rows]
        if key in self._spilled:
            return self._read_back(self._spilled[key], rows)
        return self.rows(key, rows, decode, wait) if wait else None

    def once(self, key: Hashable, find: Callable[[], Any]) -> Any:
        """Found by the first thread that asks."""
        with self._claimed(key, True, lambda: key in self._facts) as mine:
            if mine:
                self._facts[key] = find()
        return self._facts[key]

    @contextmanager
    def dataset(self, name: str, open_one: Callable[[], Any]) -> Iterator[Any]:
        """One that no other thread is using. It stays open afterwards, unless it has failed."""
        with self._lock:
            place = next((i for i, (own, _) in enumerate(self._idle) if own == name), None)
            found = None if place is None else self._idle.pop(place)[1]
        found = open_one() if found is None else found
        yield found
        with self._lock:
            self._idle = [*self._idle[1 - MOST_OPEN :], (name, found)]

    def close(self) -> None:
        self._idle, self.scratch = [], None
        self._blocks.clear()
        if self._file:
            self._file.close()

    @contextmanager
    def _claimed(self, key: Hashable, wait: bool, done: Callable[[], bool]) -> Iterator[bool]:
        """Whether it falls to this thread to make what is not there yet."""
        while True:
            with self._lock:
                other, mine = self._busy.get(key), not done() and key not in self._busy
                if mine:
                    self._busy[key] = threading.Event()
            if mine or done() or not (wait and other):
                break
            while not other.wait(POLL_SECONDS):
                checkpoint()
        try:
            yield mine
        finally:
            if mine:
                with self._lock:
                    self._busy.pop(key).set()

    def _keep(self, key: Hashable, block: Array) -> None:
        with self._lock:
            self._blocks[key] = block
            self._room -= block.nbytes
        with self._file_lock:
            while self._room < 0 and len(self._blocks) > 1:
                with self._lock:
                    oldest, values = next(iter(self._blocks.items()))
                with suppress(OSError, OutputError):
                    self._spill(oldest, values)
                with self._lock:
                    self._room += self._blocks.pop(oldest).nbytes

    def _spill(self, key: Hashable, block: Array) -> None:
        if self.scratch and not self._file:
            path = self.scratch(".blocks")
            self._limit = SPILL_SHARE * shutil.disk_usage(path.parent).free
            self._file = FileIO(path, "w+")
        if self._file and self._end + block.nbytes <= self._limit:
            self._file.seek(self._end)
            if self._file.write(block.data) == block.nbytes:
                self._spilled[key] = Spilled(self._end, block.shape, block.dtype)
                self._end += block.nbytes

    def _read_back(self, where: Spilled, rows: slice) -> Array | None:
        values = np.empty((rows.stop - rows.start, *where.shape[1:]), where.dtype)
        with self._file_lock:
            if self._file:
                self._file.seek(where.start + rows.start * values[0].nbytes)
                if self._file.readinto(values.data) == values.nbytes:
                    return values
        raise OutputError(tr("A scratch file could not be read back. Check the output's disk."))


def block_store() -> BlockStore:
    """The run's own; outside a run, one that is forgotten at once."""
    store: BlockStore = shared().get(BlockStore) or shared().setdefault(
        BlockStore, BlockStore(WORKER_BYTES)
    )
    return store


@contextmanager
def keeping_blocks(budget: float, scratch: Scratch) -> Iterator[None]:
    store = shared()[BlockStore] = BlockStore(budget, scratch)
    try:
        yield
    finally:
        store.close()
