"""Where the plugin's own files are, and its version."""

import configparser
from pathlib import Path

ROOT = Path(__file__).parent.parent


def version() -> str:
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    return metadata["general"]["version"]
