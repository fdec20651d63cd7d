"""MMT Fusion: sharpen a coarse raster with a fine one.

Every algorithm is a function here, such as `mmt_fusion.fuse(ci, mi, output)`, and `fuse_arrays`
and `stages` work in memory. They are made on first use, so that QGIS's start-up pays only for
`classFactory`.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

from .mmt_plugin.errors import Cancelled, FusionError, InputError, OutputError
from .mmt_plugin.feedback import Feedback
from .mmt_plugin.inputs import Layer

__all__ = ["Cancelled", "Feedback", "FusionError", "InputError", "Layer", "OutputError"]


def classFactory(iface: Any) -> Any:
    """QGIS's entry point."""
    from .mmt_plugin.desktop.plugin import Plugin

    def algorithms() -> list[Any]:
        from .algorithms import ALGORITHMS

        return list(ALGORITHMS)

    return Plugin(iface, algorithms)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        from .mmt_plugin.about import version

        return version()
    if name == "fuse_arrays":
        from .mmt_plugin.arrays.fusion import fuse_arrays

        return fuse_arrays
    if name == "stages":
        return import_module(".stages", __name__)
    # QGIS probes other names while it unloads the plugin, when nothing may be imported.
    if name.isalpha() and name.islower():
        from .mmt_plugin.api import as_function
        from .mmt_plugin.tools.catalogue import JOBS

        if name in JOBS:
            return as_function(JOBS[name])
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    from .mmt_plugin.tools.catalogue import JOBS

    return [*__all__, *JOBS, "fuse_arrays", "stages", "__version__"]
