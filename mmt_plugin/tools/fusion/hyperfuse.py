"""Hyperspectral and multispectral fusion by SFIM, SSCN or CNMF."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ...runtime.run import Run
from ..calibration.response import spectral_settings
from .options import ENDMEMBER_COUNT, UNCOVERED
from .sharpening import Levels, sharpen_layers


def execute(run: Run) -> Mapping[str, object]:
    spectral = replace(
        spectral_settings(run), uncovered=run[UNCOVERED], endmembers=run[ENDMEMBER_COUNT]
    )
    return sharpen_layers(run, Levels.TOGETHER, spectral=spectral)
