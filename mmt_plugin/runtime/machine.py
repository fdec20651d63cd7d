"""The options that say how much of the machine a run may use."""

from __future__ import annotations

from ..i18n import tr
from .option import Kind, Option

THREADS: Option[int] = Option(
    "THREADS",
    Kind.INTEGER,
    tr("Threads"),
    tr("0 uses one for each core, up to 8. The result does not depend on it."),
    default=0,
    limits=(0, 256),
)
MEMORY: Option[int] = Option(
    "MEMORY",
    Kind.INTEGER,
    tr("Memory budget, in MB"),
    tr("Roughly what the tiles in work may take together. It sets the tile size."),
    default=768,
    limits=(1, 1e6),
)
TILE_SIZE: Option[int | None] = Option(
    "TILE_SIZE",
    Kind.INTEGER,
    tr("Tile size, in pixels"),
    tr("Overrides the memory budget. The result does not depend on it."),
    limits=(16, 8192),
)
SCHEDULER: Option[str | None] = Option(
    "SCHEDULER",
    Kind.TEXT,
    tr("Dask scheduler"),
    tr(
        "The address of a trusted cluster to compute the tiles on. Its workers must see the same "
        "files. If empty, this machine's threads."
    ),
)
MACHINE = (THREADS, MEMORY, TILE_SIZE, SCHEDULER)
