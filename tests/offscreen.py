"""Loaded before pytest-qgis starts Qt, so that the tests need no screen."""

import os

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
