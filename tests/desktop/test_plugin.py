"""The plugin in real QGIS."""

import os
import subprocess
import sys
from pathlib import Path

import mmt_fusion
import numpy as np
import pytest
from helpers import CRS, LEFT, TOP, assert_same, degrade, fuse, read, write, write_boxes
from mmt_fusion.mmt_plugin.desktop.styling import apply_style
from mmt_fusion.mmt_plugin.tools.catalogue import JOBS
from processing.gui.Postprocessing import handleAlgorithmResults
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsRasterLayer,
    QgsRasterRange,
    QgsTemporalNavigationObject,
    QgsVectorLayer,
)
from qgis.gui import QgsMessageBar
from qgis.PyQt.QtCore import QEventLoop
from qgis.PyQt.QtWidgets import QAction, QMainWindow, QMenu
from qgis_runner import qgis_process


class Messages(QgsProcessingFeedback):
    errors = ""

    def reportError(self, message, fatal=False):
        self.errors += message


def run(name, succeeds=True, **parameters):
    context, feedback = QgsProcessingContext(), Messages()
    context.setProject(QgsProject.instance())
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"mmt:{name}")
    results, succeeded = algorithm.run(
        {"OUTPUT": "TEMPORARY_OUTPUT", **parameters}, context, feedback
    )
    assert succeeded == succeeds, feedback.errors
    return results if succeeds else feedback.errors


def test_every_job_is_an_algorithm_with_help_and_an_icon(provider):
    algorithms = {algorithm.name(): algorithm for algorithm in provider.algorithms()}
    for job in JOBS.values():
        algorithm = algorithms[job.id]
        assert algorithm.shortHelpString() and not algorithm.icon().pixmap(16).isNull()
        parameters = algorithm.parameterDefinitions()
        assert [parameter.name() for parameter in parameters] == [
            option.id for option in job.options
        ]
        assert all(parameter.help() for parameter in parameters)


def test_fuse_needs_only_the_two_layers(provider, scene):
    layers = [
        QgsRasterLayer(write(f"{i}.tif", band), f"band {i}") for i, band in enumerate(scene.fine)
    ]
    results = run("fuse", CI=layers, MI=scene.mi)
    assert_same(read(results["OUTPUT"]), scene.fused)
    assert results["FOUND_PSF_WIDTH"] == pytest.approx(0.9, abs=0.05)


def test_what_is_set_on_a_layer_counts(provider, scene, qgis_new_project):
    coarse = scene.coarse.copy()
    coarse[:, 4:9, 4:9] = -3
    expected = fuse(scene.ci, write("clean.tif", coarse, 120, nodata=-3))
    layer = QgsRasterLayer(
        write("mi.tif", coarse, 120, "EPSG:32719", nodata=coarse[0, 20, 20]), "thermal"
    )
    layer.setCrs(QgsCoordinateReferenceSystem(CRS))
    layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(-4, -2)])
    layer.dataProvider().setUseSourceNoDataValue(1, False)
    QgsProject.instance().addMapLayer(layer)
    assert_same(read(run("fuse", CI=[scene.ci], MI=[layer.id()])["OUTPUT"]), expected)


def test_a_memory_layer_as_mask_and_an_extent(provider, scene):
    file = write_boxes("mask.gpkg", [("cloud", 20, 40, 24, 56)])
    mask, saved = QgsVectorLayer(f"Polygon?crs={CRS}", "clouds", "memory"), QgsVectorLayer(file)
    mask.dataProvider().addFeatures(list(saved.getFeatures()))
    extent = f"{LEFT},{LEFT + 2400},{TOP - 2400},{TOP} [{CRS}]"
    found = read(run("fuse", CI=[scene.ci], MI=[scene.mi], MASK=mask, EXTENT=extent)["OUTPUT"])
    assert found.shape == (1, 80, 80)
    assert_same(found, fuse(scene.ci, scene.mi, mask=file, extent=extent))


def test_a_web_map_is_refused(provider, scene):
    layer = QgsRasterLayer("type=xyz&url=file:///tiles/{z}/{x}/{y}.png", "Streets", "wms")
    assert "“Streets” is a web map" in run("fuse", False, CI=[layer], MI=[scene.mi])


def test_unloading_leaves_no_provider(qgis_app):
    plugin = mmt_fusion.classFactory(None)
    plugin.initProcessing()
    assert qgis_app.processingRegistry().algorithmById("mmt:fuse")
    plugin.unload()
    assert qgis_app.processingRegistry().providerById("mmt") is None


def test_the_menu_loads_the_sample_and_leaves_nothing(qgis_app, qgis_new_project):
    class Window(QMainWindow):
        def __init__(self):
            super().__init__()
            self.menu, self.bar = QMenu(), QgsMessageBar()
            self.mainWindow, self.messageBar = lambda: self, lambda: self.bar
            self.setActiveLayer = self.zoomToActiveLayer = lambda *_: None
            self.addPluginToRasterMenu = lambda _, action: self.menu.addAction(action)
            self.removePluginRasterMenu = lambda _, action: self.menu.removeAction(action)

    window = Window()
    plugin = mmt_fusion.classFactory(window)
    plugin.initGui()
    assert "season" in window.menu.actions()[1].text()
    assert "time series" in window.menu.actions()[4].text()
    window.menu.actions()[2].trigger()
    renderers = {layer.renderer().type() for layer in QgsProject.instance().mapLayers().values()}
    assert renderers == {"multibandcolor", "singlebandpseudocolor"}
    plugin.unload()
    assert not window.menu.actions() and not window.findChildren(QAction)


def loaded(name, **parameters):
    """The output as the dialog loads it after a run in the background, and its name."""
    context, feedback = QgsProcessingContext(), Messages()
    context.setProject(QgsProject.instance())
    output = QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", QgsProject.instance())
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"mmt:{name}")
    task, loop = (
        QgsProcessingAlgRunnerTask(algorithm, {**parameters, "OUTPUT": output}, context, feedback),
        QEventLoop(),
    )
    task.executed.connect(loop.quit)
    QgsApplication.taskManager().addTask(task)
    loop.exec()
    (path,) = context.layersToLoadOnCompletion()
    details, layer = context.layerToLoadOnCompletionDetails(path), QgsRasterLayer(path)
    details.postProcessor().postProcessLayer(layer, context, feedback)
    return layer, details.name


def test_results_load_named_and_styled(provider, scene):
    layer, name = loaded("fuse", CI=[scene.ci], MI=[QgsRasterLayer(scene.mi, "thermal")])
    assert name == "Sharpened 30 m, thermal"
    stretch = layer.renderer().classificationMin(), layer.renderer().classificationMax()
    assert stretch == pytest.approx(tuple(np.percentile(scene.fused, [2, 98])), abs=0.5)
    colours = write(
        "mi.tif",
        degrade(scene.fine[:4], 4),
        120,
        wavelengths=[(w, 60) for w in (480, 560, 660, 830)],
    )
    layer, _ = loaded("fuse", CI=[scene.ci], MI=[colours])
    assert layer.renderer().usesBands() == [3, 2, 1]
    layer, _ = loaded("classify", CI=[scene.ci], CLASSES=3)
    assert [entry.label for entry in layer.renderer().classes()] == [
        "class 1",
        "class 2",
        "class 3",
    ]


def test_the_legend_has_the_unit_and_colours_are_known_by_name(provider, scene):
    def described(*names, unit=""):
        def edit(dataset):
            for number, name in enumerate(names, 1):
                dataset.GetRasterBand(number).SetDescription(name)
                dataset.GetRasterBand(number).SetUnitType(unit)

        return edit

    warm = write("LST_20200601.tif", scene.coarse, 120, edit=described("LST", unit="K"))
    layer, name = loaded("fuse", CI=[scene.ci], MI=[warm])
    assert name == "Surface temperature 30 m, 2020-06-01"
    assert layer.renderer().shader().rasterShaderFunction().legendSettings().suffix() == " K"
    names = described("nir", "red", "green", "blue")
    colours = write("mi.tif", degrade(scene.fine[:4], 4), 120, edit=names)
    assert loaded("fuse", CI=[scene.ci], MI=[colours])[0].renderer().usesBands() == [2, 3, 4]


def test_a_result_and_its_input_share_a_colour_scale(provider, scene, qgis_new_project):
    def ends(layer):
        return layer.renderer().classificationMin(), layer.renderer().classificationMax()

    coarse = QgsProject.instance().addMapLayer(QgsRasterLayer(write("mi.tif", scene.coarse, 120)))
    earlier, _ = loaded("fuse", CI=[scene.ci], MI=[coarse], GAIN=0)
    result, _ = loaded("fuse", CI=[scene.ci], MI=[coarse])
    assert ends(result) == ends(coarse) != ends(earlier)
    coarse.renderer().setClassificationMin(250)
    assert ends(loaded("fuse", CI=[scene.ci], MI=[coarse])[0])[0] == ends(coarse)[0] == 250

    mmt_fusion.fuse(scene.ci, scene.mi, "out.tif", uncertainty="errors.tif")
    errors = QgsRasterLayer(os.path.abspath("errors.tif"))
    apply_style(errors)
    assert ends(errors) == pytest.approx((0, np.percentile(read("errors.tif"), 98)), rel=0.05)


@pytest.mark.parametrize("names", ["abc", "bca", "cab"])
def test_a_products_coarse_image_loads_under_its_result(provider, scene, monkeypatch, names):
    monkeypatch.setattr("processing.gui.Postprocessing.iface", None, raising=False)
    project, context, feedback = QgsProject(), QgsProcessingContext(), QgsProcessingFeedback()
    context.setProject(project)
    fine = project.addMapLayer(QgsRasterLayer(scene.ci, "fine"))
    outputs = {
        id: QgsProcessingOutputLayerDefinition(os.path.abspath(f"{name}.tif"), project)
        for id, name in zip(("OUTPUT", "OUTPUT_COARSE", "UNCERTAINTY"), names)
    }
    given = {
        "PRODUCT": write("MOD11A1.061_LST_Day_1km_doy2024010_aid0001.tif", scene.coarse, 120),
        "FINE_LAYERS": [fine.id()],
        "CLIP": QgsVectorLayer(write_boxes("field.gpkg", [("a", 20, 60, 24, 56)])),
        "CELSIUS": True,
        "CLOUD_BUFFER": 100,
    }
    algorithm = provider.algorithm("sharpenproduct")
    assert algorithm.create().run({**given, **outputs}, context, feedback)[1]
    handleAlgorithmResults(algorithm, context, feedback, False)
    shown = [node.layer() for node in project.layerTreeRoot().findLayers()]
    result, coarse, errors = (layer for layer in shown if layer is not fine)
    assert errors.name() == "Standard error, 2024-01-10"
    assert (result.width(), result.height(), coarse.rasterUnitsPerPixelX()) == (32, 40, 120)
    assert 0 < result.renderer().classificationMax() == coarse.renderer().classificationMax() < 60
    assert coarse.renderer().shader().rasterShaderFunction().legendSettings().suffix() == " °C"


def test_anomalies_get_a_diverging_style(provider, scene):
    mmt_fusion.fuse(scene.ci, scene.mi, "out.tif", anomalies="anomalies.tif")
    layer = QgsRasterLayer(os.path.abspath("anomalies.tif"))
    apply_style(layer)
    cold, calm, warm = (layer.renderer().shader().shade(value)[1:4] for value in (-20, 0, 20))
    assert cold[2] > 2 * cold[0] and min(calm) > 240 and warm[0] > 2 * warm[2]


@pytest.mark.parametrize("days", [(1, 2, 5), (1, 3, 5)])
def test_a_series_loads_as_a_group_that_the_temporal_controller_can_play(
    provider, scene, tmp_path, monkeypatch, qgis_iface, days
):
    controller = QgsTemporalNavigationObject()
    monkeypatch.setattr("qgis.utils.iface", qgis_iface)
    monkeypatch.setattr(qgis_iface.mapCanvas(), "temporalController", lambda: controller)
    monkeypatch.setattr("processing.gui.Postprocessing.iface", None, raising=False)
    project, context, feedback = QgsProject(), QgsProcessingContext(), QgsProcessingFeedback()
    context.setProject(project)
    mi = [write(f"c_2020060{day}.tif", scene.coarse + 3 * day, 120) for day in days]
    given = {
        "CI": [write("f_20200601.tif", scene.fine)],
        "MI": mi,
        "OUTPUT": str(tmp_path / "days"),
    }
    assert provider.algorithm("timeseries").create().run(given, context, feedback)[1]
    # As in the desktop, where new layers go into the selected group.
    selected = project.layerTreeRoot().addGroup("Sharpened series, days")
    bridge = project.layerTreeRegistryBridge()
    bridge.setLayerInsertionPoint(bridge.InsertionPoint(selected, 0))
    handleAlgorithmResults(provider.algorithm("timeseries"), context, feedback, False)

    (group,) = project.layerTreeRoot().children()
    layers = [node.layer() for node in group.children()]
    assert [layer.name() for layer in layers] == [f"2020-06-0{day}" for day in days]
    assert len({layer.renderer().classificationMax() for layer in layers}) == 1
    assert controller.totalFrameCount() in (3, 4)  # some releases add an empty one at the end
    assert project.timeSettings().temporalRange().begin().date().day() == 1
    for expected in range(3):
        frame = controller.dateTimeRangeForFrameNumber(expected)
        shown = [layer.temporalProperties().isVisibleInTemporalRange(frame) for layer in layers]
        assert shown == [place == expected for place in range(3)]


def test_mistakes_are_caught_before_the_run(provider, scene):
    def problem(**parameters):
        given = {"CI": [scene.ci], "MI": [scene.mi], "OUTPUT": "TEMPORARY_OUTPUT", **parameters}
        return provider.algorithm("fuse").checkParameterValues(given, QgsProcessingContext())[1]

    assert problem() == ""
    Path("notes.txt").write_text("no raster")
    given = {"CI": [scene.ci], "MI": ["notes.txt"], "OUTPUT": "TEMPORARY_OUTPUT"}
    found = provider.algorithm("timeseries").checkParameterValues(given, QgsProcessingContext())
    assert "“Low-resolution images of the dates to predict”" in found[1]
    assert "seem swapped" in problem(CI=[scene.mi], MI=[scene.ci])
    assert problem(METHOD="median", UNCERTAINTY=QgsProcessingOutputLayerDefinition("")) == ""
    assert "odd" in problem(WINDOW=4)
    assert "High-resolution image" in problem(CI=[])


def test_several_choices_and_a_temporary_folder(provider, scene):
    assert (
        run("compare", CI=[scene.ci], MI=[scene.mi], METHODS=["median", "soft"])["BEST_METHOD"]
        == "soft"
    )
    folder = run(
        "timeseries", CI=[scene.ci], MI=[scene.mi], CI_DATES="2020-06-01", MI_DATES="2020-06-09"
    )["OUTPUT"]
    assert_same(read(f"{folder}/fused_2020-06-09.tif"), scene.fused)


def test_qgis_process_reports_a_mistake_without_a_traceback(profile, scene, tmp_path):
    done = qgis_process(
        ["run", "mmt:fuse", "--", f"CI={scene.mi}", f"MI={scene.ci}", f"OUTPUT={tmp_path}/out.tif"],
        profile,
    )
    assert done.returncode != 0
    assert "seem swapped" in done.stderr and "Traceback" not in done.stdout + done.stderr
    assert not list(tmp_path.iterdir())


def test_qgis_itself_can_unload_the_plugin(python_environment):
    script = """
import sys, qgis.utils
from qgis.core import QgsApplication
application = QgsApplication([], False)
application.initQgis()
qgis.utils.available_plugins.append("mmt_fusion")
assert qgis.utils.loadPlugin("mmt_fusion")
qgis.utils.plugins["mmt_fusion"] = plugin = sys.modules["mmt_fusion"].classFactory(None)
qgis.utils.active_plugins.append("mmt_fusion")
plugin.initProcessing()
print(qgis.utils.unloadPlugin("mmt_fusion"), "mmt_fusion" in sys.modules, flush=True)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], env=python_environment, capture_output=True, text=True
    )
    assert done.stdout == "True False\n", done.stderr
