"""Fuse level after level, each result joining the CI for the next."""

from __future__ import annotations

from collections.abc import Mapping

from ...runtime.run import Run
from .sharpening import Levels, sharpen_layers


def execute(run: Run) -> Mapping[str, object]:
    return sharpen_layers(run, Levels.IN_TURN)
