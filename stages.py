"""The four stages of the multisensor multiresolution technique, on numpy or xarray arrays.

    classes = classify(fine)
    shares = contributions(classes, coarse)
    signals = unmix(shares, coarse)
    sharp = reconstruct(classes, signals).values

Each result's `values` is its array. The next stage reads that, so you may change it, or pass an
array of your own. They need numpy and scipy, and no GDAL. See docs/stages.md.
"""

from .mmt_plugin.arrays.finish import FusedArrays
from .mmt_plugin.arrays.stage_results import Classes, Contributions, Signals
from .mmt_plugin.arrays.stages import classify, contributions, reconstruct, unmix

__all__ = [
    "Classes",
    "Contributions",
    "FusedArrays",
    "Signals",
    "classify",
    "contributions",
    "reconstruct",
    "unmix",
]
