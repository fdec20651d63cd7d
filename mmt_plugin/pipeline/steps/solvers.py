"""The code of each solver in the method table."""

from __future__ import annotations

from typing import Callable, NamedTuple

from ...image.image import Image
from ..methods import MovingWindows, RegressionKriging, Solver
from ..records import Classes, SignalGroup, Solution
from ..workspace import Workspace
from .measured import Problem
from .reconstruct_adaptive import blended_signals
from .reconstruct_classes import assigned_signals
from .unmix_adaptive import unmix_by_steps
from .unmix_windows import unmix_windows


class Stages(NamedTuple):
    """Stages 3 and 4 for one group of MI bands."""

    unmix: Callable[[Workspace, Problem], tuple[Image, Solution]]
    reconstruct: Callable[[Workspace, Classes, Image, SignalGroup, str], tuple[Image, Image | None]]
    """Takes the BALANCE too. Returns the bands, and their standard errors if it knows them."""


STAGES: dict[type[Solver], Stages] = {
    RegressionKriging: Stages(unmix_by_steps, blended_signals),
    MovingWindows: Stages(unmix_windows, assigned_signals),
}
