"""Stage 3 as its options ask, for files and arrays alike. It needs no GDAL."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...image.image import Image
from ...pipeline.methods import DEFAULT_METHOD, METHODS
from ...pipeline.records import Contributions, Signals
from ...pipeline.settings import FusionSettings
from ...pipeline.unmix import unmix
from ...runtime.engine import Engine
from ..options.method import METHOD
from ..options.settings import unmix_settings, warn_of_idle_options
from .options import ERRORS, STORE_ERRORS


def class_signals(engine: Engine, contributions: Contributions, mi: Image) -> Signals:
    """They begin with each class's value in each band, and hold the MI as it was unmixed."""
    method, shares = METHODS.get(engine[METHOD], DEFAULT_METHOD), contributions.parts[0]
    wanted = bool(engine[ERRORS] or engine[STORE_ERRORS])
    settings = replace(unmix_settings(engine), with_class_signals=True, with_class_errors=wanted)
    warn_of_idle_options(engine, FusionSettings(method))
    signals = unmix(contributions, mi, method, settings, engine)
    return replace(
        signals,
        parts=[part.remembered() for part in signals.parts],
        coarse=mi.masked(lambda window: np.isnan(shares.read(window)[:1])),
    )
