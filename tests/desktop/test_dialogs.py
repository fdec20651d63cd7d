"""Processing's own dialogs, with our widgets in them."""

import gc
from pathlib import Path

import mmt_fusion
import pytest
from helpers import LEFT, TOP, Log, read
from mmt_fusion.mmt_plugin.desktop.dialogs.layer_picker import LayerPicker
from processing.gui.AlgorithmDialog import AlgorithmDialog
from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from processing.gui.Postprocessing import handleAlgorithmResults
from processing.modeler.ModelerParametersDialog import ModelerParametersDialog
from qgis.core import (
    Qgis,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)
from qgis.gui import QgsCollapsibleGroupBoxBasic
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QWheelEvent
from qgis.PyQt.QtWidgets import QAbstractSpinBox, QComboBox, QGroupBox, QToolButton
from qgis_runner import ROOT


@pytest.fixture
def provider(qgis_app, qgis_iface, monkeypatch):
    """As the desktop loads the plugin, with its widget factories."""
    for name in ("addPluginToRasterMenu", "removePluginRasterMenu"):
        monkeypatch.setattr(qgis_iface, name, lambda *_: None, raising=False)
    plugin = mmt_fusion.classFactory(qgis_iface)
    plugin.initGui()
    yield qgis_app.processingRegistry().providerById("mmt")
    plugin.unload()


@pytest.fixture
def layers(provider, qgis_processing, qgis_new_project, scene, monkeypatch):
    for module in (
        "gui.ParametersPanel",
        "gui.AlgorithmDialog",
        "gui.BatchPanel",
        "modeler.ModelerParametersDialog",
    ):
        monkeypatch.setattr(f"processing.{module}.iface", None)
    return [
        QgsProject.instance().addMapLayer(QgsRasterLayer(p, n))
        for p, n in ((scene.ci, "fine"), (scene.mi, "warm"))
    ]


def test_layers_are_picked_from_drop_downs_that_show_their_pixel_size(provider, layers):
    dialog = AlgorithmDialog(provider.algorithm("fuse").create())
    gc.collect()
    fine, coarse = dialog.findChildren(LayerPicker)
    fine.rows[0].setCurrentText("fine  [30 m, 6 bands]")
    coarse.rows[0].setCurrentText("warm  [120 m, one band]")
    (method,) = (box for box in dialog.findChildren(QComboBox) if "(adaptive)" in box.currentText())
    method.setCurrentText("Amorós: soft classes (soft)")
    given = dialog.createProcessingParameters()
    assert (given["CI"], given["MI"], given["METHOD"]) == (
        [layers[0].id()],
        [layers[1].id()],
        "soft",
    )

    dialog.setParameters({"CI": [layers[1], "/some/file.tif"], "METHOD": "median"})
    assert fine.value() == [layers[1].id(), "/some/file.tif"] and "(median)" in method.currentText()


def test_several_labelled_choices_and_batch_mode(provider, layers):
    dialog = AlgorithmDialog(provider.algorithm("compare").create())
    dialog.setParameters({"CI": [layers[0]], "MI": [layers[1]], "METHODS": ["median", "soft"]})
    assert dialog.createProcessingParameters()["METHODS"] == ["median", "soft"]
    batch = BatchAlgorithmDialog(provider.algorithm("fuse").create())
    assert not batch.findChildren(LayerPicker)
    assert any("(adaptive)" in box.currentText() for box in batch.findChildren(QComboBox))


def test_the_modeler_offers_inputs_and_earlier_outputs(provider, layers):
    model = QgsProcessingModelAlgorithm()
    model.fromFile(str(ROOT / "models/calibrate_then_fuse.model3"))
    dialog = ModelerParametersDialog(provider.algorithm("fuse").create(), model)
    gc.collect()
    picker = dialog.findChildren(LayerPicker)[0]
    texts = [picker.rows[0].itemText(i) for i in range(picker.rows[0].count())]
    picker.rows[0].setCurrentIndex(next(i for i, text in enumerate(texts) if "High-res" in text))
    picker.set_value([*picker.value(), layers[0].id()])
    (method,) = (box for box in dialog.findChildren(QComboBox) if "(adaptive)" in box.currentText())
    method.setCurrentText("Amorós: soft classes (soft)")
    child = dialog.createAlgorithm()
    assert child.parameterSources()["METHOD"][0].staticValue() == "soft"
    first, second = child.parameterSources()["CI"]
    assert (first.parameterName(), second.staticValue()) == ("CI", layers[0].id())
    assert any("co-register" in text for text in texts)

    reopened = ModelerParametersDialog(provider.algorithm("fuse").create(), model, "fuse_3")
    (source,) = reopened.createAlgorithm().parameterSources()["MI"]
    assert (source.outputChildId(), source.outputName()) == ("coregister_1", "OUTPUT")


@pytest.mark.parametrize(
    "uri, reader",
    [
        ("{}", "ogr"),
        ("file://{}?geomType=none", "delimitedtext"),
        ("file://{}?xField=x&yField=y&crs=EPSG:32633", "delimitedtext"),
    ],
)
def test_points_from_a_loaded_table(provider, scene, uri, reader):
    Path("p.csv").write_text(f"x,y,t\n{LEFT + 45},{TOP - 15},{scene.fused[0, 0, 1] - 1}\n")
    table = QgsVectorLayer(uri.format(Path("p.csv").resolve()), "p", reader)
    given = {"CI": scene.ci, "MI": scene.mi, "POINTS": table, "OUTPUT": "TEMPORARY_OUTPUT"}
    found, _ = (
        provider.algorithm("fuse")
        .create()
        .run(given, QgsProcessingContext(), QgsProcessingFeedback())
    )
    assert found["BIAS_AFTER"] == pytest.approx(1, abs=1e-3)


def scroll(qgis_app, widget):
    place, plain = QPointF(3, 3), (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
    event = QWheelEvent(
        place, place, QPoint(), QPoint(0, -120), *plain, Qt.ScrollPhase.NoScrollPhase, False
    )
    qgis_app.sendEvent(widget, event)


def shown(qgis_app, algorithm):
    dialog = AlgorithmDialog(algorithm.create())
    dialog.resize(900, 660)
    dialog.show()
    dialog.activateWindow()
    qgis_app.processEvents()
    return dialog


@pytest.mark.parametrize("job", ["timeseries", "sharpenproduct", "reconstruct"])
def test_the_wheel_changes_nothing_that_lacks_the_focus(qgis_app, provider, layers, job):
    def values():
        return [box.text() if hasattr(box, "text") else box.currentText() for box in boxes]

    dialog = shown(qgis_app, provider.algorithm(job))
    for picker in dialog.findChildren(LayerPicker):
        picker.set_value([layer.id() for layer in layers])
        picker.rows[0].setFocus()
    gc.collect()
    boxes = dialog.findChildren((QComboBox, QAbstractSpinBox))
    before = values()
    for box in boxes:
        scroll(qgis_app, box)
    assert len(boxes) > 4 and values() == before
    dialog.close()


def test_a_choice_with_the_focus_takes_the_wheel(qgis_app, provider, layers):
    dialog = shown(qgis_app, provider.algorithm("sharpenproduct"))
    (task,) = (box for box in dialog.findChildren(QComboBox) if "(auto)" in box.currentText())
    task.setFocus()
    scroll(qgis_app, task)
    assert "(thermal)" in task.currentText()
    dialog.close()


def test_a_layer_given_twice_is_caught(provider, layers, scene):
    dialog = AlgorithmDialog(provider.algorithm("timeseries").create())
    fine, coarse = dialog.findChildren(LayerPicker)
    dialog.setParameters({"CI": [layers[0]], "MI": [layers[1], layers[0]]})
    assert not coarse.warning.text()
    coarse.rows[1].setCurrentIndex(coarse.rows[0].currentIndex())
    assert "warm" in coarse.warning.text() and not fine.warning.text()
    given, context = dialog.createProcessingParameters(), QgsProcessingContext()
    context.setProject(QgsProject.instance())
    assert "“warm” is given twice" in dialog.algorithm().checkParameterValues(given, context)[1]
    log = Log()
    mmt_fusion.fuse([scene.ci, scene.ci], scene.mi, "out.tif", feedback=log)
    assert "“ci.tif” is given twice" in log.warnings


def test_the_fuse_dialog_shows_few_parameters_and_groups_the_rest(qgis_app, provider, layers):
    dialog = shown(qgis_app, provider.algorithm("fuse"))
    wrappers = dialog.mainWidget().wrappers
    boxes = dialog.findChildren(QGroupBox)
    groups = {box.title(): sip.cast(box, QgsCollapsibleGroupBoxBasic) for box in boxes}

    def visible():
        return [id for id, wrapper in wrappers.items() if wrapper.wrappedWidget().isVisible()]

    assert visible() == ["CI", "MI", "MASK", "EXTENT", "OUTPUT", "UNCERTAINTY", "REPORT"]
    assert len(groups) == len(boxes) == 11
    assert dialog.width() <= 900 and dialog.height() <= 660
    groups["Advanced Parameters"].setCollapsed(False)
    groups["Sensor"].setCollapsed(False)
    assert set(visible()[4:-3]) == {"PSF", "PSF_WIDTH", "SHIFT"}
    assert wrappers["PSF_WIDTH"].wrappedLabel().text().startswith("Width")
    groups["Advanced Parameters"].setCollapsed(True)
    dialog.close()


def test_newer_releases_get_the_widgets_from_the_factory(provider):
    algorithm = provider.algorithm("fuse").create()
    hook = algorithm.parameterDefinition("CI").metadata()["widget_wrapper"]
    assert list(hook) == (["widget_type"] if Qgis.QGIS_VERSION_INT >= 34400 else ["class", "name"])


def test_a_scene_table_loads_is_edited_and_is_picked(provider, layers, scene):
    project, context, feedback = (
        QgsProject.instance(),
        QgsProcessingContext(),
        QgsProcessingFeedback(),
    )
    context.setProject(project)
    inspect, given = provider.algorithm("inspect"), {"INPUT": [str(scene.folder / "mi.tif")]}
    assert inspect.checkParameterValues({"INPUT": [str(Path.cwd())], "OUTPUT": "t.csv"}, context)[0]
    assert inspect.create().run(
        {**given, "OUTPUT": str(Path("t.csv").resolve())}, context, feedback
    )[1]
    handleAlgorithmResults(inspect, context, feedback, False)
    (table,) = project.mapLayersByName("Scene table")
    table.startEditing()
    row = next(table.getFeatures())
    table.changeAttributeValue(row.id(), table.fields().lookupField("offset"), "-273.15")

    fuse = provider.algorithm("fuse")
    dialog = AlgorithmDialog(fuse.create())
    fine, coarse = dialog.findChildren(LayerPicker)
    fine.rows[0].setCurrentText("fine  [30 m, 6 bands]")
    coarse.rows[0].setCurrentText("Scene table  [scene table]")
    given = {**dialog.createProcessingParameters(), "OUTPUT": str(Path("out.tif").resolve())}
    assert "not saved" in fuse.checkParameterValues(given, context)[1]
    assert table.commitChanges() and fuse.checkParameterValues(given, context)[0]
    assert fuse.create().run(given, context, feedback)[1]
    assert read("out.tif").mean() == pytest.approx(scene.coarse.mean() - 273.15, abs=0.1)

    product = AlgorithmDialog(provider.algorithm("sharpenproduct").create())
    buttons = [own for own in product.findChildren(QToolButton) if own.text() == "Table"]
    assert len(buttons) == 2
    buttons[0].menu().actions()[0].trigger()
    assert product.createProcessingParameters()["PRODUCT"] == str(Path("t.csv").resolve())
