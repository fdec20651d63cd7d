"""Loaded before pytest-qgis starts Qt: the tests need no screen, and leave no QGIS profile."""

import os
import tempfile
from pathlib import Path
from types import SimpleNamespace

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
_profile = tempfile.TemporaryDirectory()


@pytest.hookimpl(wrapper=True)
def pytest_load_initial_conftests():
    # pytest-qgis keeps its profile under the root folder, and has no option to move it.
    from pytest_qgis import plugin

    load = plugin._load_qgis_settings
    plugin._load_qgis_settings = lambda _: load(SimpleNamespace(rootpath=Path(_profile.name)))
    return (yield)
