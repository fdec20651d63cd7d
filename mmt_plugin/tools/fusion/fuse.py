"""Fusion in one step, with no files between the stages."""

from __future__ import annotations

from collections.abc import Mapping

from ...runtime.run import Run
from .sharpening import Levels, sharpen_layers


def execute(run: Run) -> Mapping[str, object]:
    return sharpen_layers(run, Levels.APART)
