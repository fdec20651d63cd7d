"""What a user must be able to find in QGIS."""

import re

import numpy as np
import pytest
from helpers import write
from mmt_fusion.mmt_plugin.desktop.wording import on_screen
from mmt_fusion.mmt_plugin.tools.catalogue import JOBS
from qgis.core import Qgis, QgsProcessingContext, QgsProcessingFeedback
from qgis.gui import QgsMessageBar, QgsProcessingToolboxProxyModel
from qgis_runner import qgis_process


def run(provider, job, **given):
    feedback = QgsProcessingFeedback()
    given = {"OUTPUT": "TEMPORARY_OUTPUT", **given}
    provider.algorithm(job).create().run(given, QgsProcessingContext(), feedback)
    return feedback.textLog()


def test_the_verdict_is_in_the_log_and_the_message_bar(provider, scene, qgis_iface, monkeypatch):
    bar = QgsMessageBar()
    monkeypatch.setattr("qgis.utils.iface", qgis_iface)
    monkeypatch.setattr(qgis_iface, "messageBar", lambda: bar)
    noise = write("noise.tif", np.random.default_rng(0).normal(size=scene.fine.shape))
    for ci, verdict, level in (
        (scene.ci, "Sharpening helps here", Qgis.MessageLevel.Success),
        (noise, "Sharpening does not help here", Qgis.MessageLevel.Warning),
    ):
        assert verdict in run(provider, "fuse", CI=[ci], MI=[scene.mi])
        assert bar.currentItem().text().startswith(verdict) and bar.currentItem().level() == level


@pytest.mark.parametrize(
    "words, expected",
    [
        ("LST", {"sharpenproduct", "season", "fuse"}),
        ("land surface temperature", {"sharpenproduct", "season", "fuse"}),
        ("downscaling", {"sharpenproduct", "fuse", "timeseries"}),
        ("STARFM", {"season", "timeseries"}),
        ("super resolution", {"sharpenproduct", "fuse", "hyperfuse"}),
    ],
)
def test_the_toolbox_finds_the_words_of_the_trade(provider, words, expected):
    toolbox = QgsProcessingToolboxProxyModel()
    toolbox.setFilterString(words)

    def below(parent):
        for row in range(toolbox.rowCount(parent)):
            index = toolbox.index(row, 0, parent)
            if algorithm := toolbox.toolboxModel().algorithmForIndex(toolbox.mapToSource(index)):
                yield algorithm.name()
            yield from below(index)

    found = set(below(toolbox.index(-1, -1)))
    assert expected <= found and "classify" not in found


def test_a_dialogs_messages_use_its_labels(provider, scene):
    fuse, given = provider.algorithm("fuse"), {"CI": [scene.ci], "OUTPUT": "TEMPORARY_OUTPUT"}
    problem = fuse.checkParameterValues({**given, "MI": [scene.ci]}, QgsProcessingContext())[1]
    assert "“True pixel size of a resampled" in problem and "MI_RESOLUTION" not in problem
    log = run(provider, "fuse", CI=[scene.ci], MI=[scene.mi], GCV=True, CLEAN=True, WINDOW=4)
    assert re.search(r"Window size[^[]*: “4” is not valid", log)
    assert set(JOBS) <= {algorithm.name() for algorithm in provider.algorithms()}
    for algorithm in provider.algorithms():
        helps = [algorithm.shortHelpString(), *(p.help() for p in algorithm.parameterDefinitions())]
        if algorithm.name() in JOBS:
            assert not re.search(r"mmt:|MI_RESOLUTION|FILL_GAPS", " ".join(helps))


def test_names_of_the_users_own_are_not_taken_for_options(qgis_app):
    said = "“MASK” in /d/GRID/EXTENT.tif, B1_MASK and a DEM: set GRID, or run mmt:coregister."
    assert on_screen(said, JOBS["fuse"]) == said.replace(
        "set GRID", "set “Grid of the result”"
    ).replace("mmt:coregister", f"“{JOBS['coregister'].title}”")


def test_qgis_process_keeps_the_ids(profile, scene):
    given = [f"CI={scene.ci}", f"MI={scene.ci}", "OUTPUT=out.tif"]
    assert "MI_RESOLUTION" in qgis_process(["run", "mmt:fuse", "--", *given], profile).stderr
