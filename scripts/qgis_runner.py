"""Call `qgis_process` without a screen."""

from __future__ import annotations

import os
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

NAME = "mmt_fusion"
ROOT = Path(__file__).resolve().parents[1]


def qgis_command(
    arguments: Sequence[object], environment: Mapping[str, str] | None = None
) -> tuple[list[str], dict[str, str]]:
    """The words and the variables to run it with."""
    # Debian 12's wrapper script passes a flag that its own program does not know.
    program = shutil.which("qgis_process.bin") or "qgis_process"
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    # QGIS finds its Python through PATH, and only the system's has its bindings.
    variables.update(QT_QPA_PLATFORM="offscreen", PATH=f"/usr/bin{os.pathsep}{os.environ['PATH']}")
    variables.update(environment or {})
    return [program, *map(str, arguments)], variables


def qgis_process(
    arguments: Sequence[object], environment: Mapping[str, str] | None = None
) -> subprocess.CompletedProcess[str]:
    command, variables = qgis_command(arguments, environment)
    return subprocess.run(command, env=variables, capture_output=True, text=True)


def private_profile(folder: Path, plugins: Path) -> dict[str, str]:
    """The environment of a profile of its own, with the plugin in `plugins` enabled."""
    environment = {"QGIS_CUSTOM_CONFIG_PATH": str(folder), "QGIS_PLUGINPATH": str(plugins)}
    qgis_process(["plugins", "enable", NAME], environment)
    return environment


def link_checkout(plugins: Path) -> Path:
    """Make `plugins` a folder from which this checkout imports under its real name."""
    target = plugins / NAME
    target.mkdir(parents=True, exist_ok=True)
    for name in (
        "__init__.py",
        "__main__.py",
        "stages.py",
        "metadata.txt",
        "algorithms",
        "mmt_plugin",
        "icons",
        "models",
        "i18n",
    ):
        (target / name).unlink(missing_ok=True)
        (target / name).symlink_to(ROOT / name)
    return plugins


if __name__ == "__main__":
    link_checkout(ROOT / "build" / "plugins")
