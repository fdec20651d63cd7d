"""Models that were saved with a release stay valid, and run."""

from pathlib import Path

import numpy as np
import product_layouts as products
import pytest
from helpers import degrade, read, write, write_boxes
from mmt_fusion.algorithms.parameters import parameter_for
from mmt_fusion.mmt_plugin.runtime.option import Kind, Option
from processing.modeler.ModelerDialog import ModelerDialog
from qgis.analysis import QgsNativeAlgorithms
from qgis.core import (
    Qgis,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingParameterNumber,
)
from qgis.PyQt.QtWidgets import QAction
from qgis_runner import ROOT

RELEASED = sorted(ROOT.glob("tests/released/*/models/*.model3"))
SHIPPED = sorted(ROOT.glob("models/*.model3"))
# With none, pytest would skip the tests that take them as parameters.
assert len(RELEASED) >= 21 and len(SHIPPED) >= 6


def named(path):
    return f"{path.parents[1].name}-{path.stem}"


@pytest.fixture
def loaded(provider, qgis_app):
    qgis_app.processingRegistry().addProvider(QgsNativeAlgorithms())

    def load(path):
        model = QgsProcessingModelAlgorithm()
        assert model.fromFile(str(path))
        return model

    return load


@pytest.mark.parametrize("path", [*RELEASED, *SHIPPED], ids=named)
def test_the_modeler_finds_nothing_wrong(loaded, path, qgis_processing, monkeypatch):
    assert loaded(path).validate() == (True, [])
    monkeypatch.setattr("processing.modeler.ModelerDialog.iface", None)
    dialog = ModelerDialog(loaded(path))
    dialog.findChild(QAction, "mActionValidate").trigger()
    assert [item.level() for item in dialog.messageBar().items()] == [Qgis.MessageLevel.Success]


def test_a_new_mandatory_parameter_would_be_noticed(loaded):
    model = loaded(ROOT / "tests/released/v2/models/every_algorithm.model3")
    step = next(
        s for s in model.childAlgorithms() if model.childAlgorithm(s).description() == "fuse"
    )
    algorithm = model.childAlgorithm(step).algorithm()
    algorithm.addParameter(parameter_for(Option("NEW", Kind.FLAG, "New", "", default=True)))
    assert model.validateChildAlgorithm(step)[0]
    algorithm.addParameter(QgsProcessingParameterNumber("BAD", "Bad"))
    assert not model.validateChildAlgorithm(step)[0]


def inputs_for(name, scene):
    if name == "landsat_thermal":
        product = products.landsat9_level2()
        write("LC09_SR_B4.TIF", (scene.fine[2] / 200 + 0.2) / 2.75e-5, dtype=np.uint16)
        write("LC09_ST_B10.TIF", (degrade(scene.truth, 1, 2) - 149) / 0.00341802, dtype=np.uint16)
        write("LC09_QA_PIXEL.TIF", np.full((96, 112), 21824), dtype=np.uint16)
        return {"PRODUCT": str(Path(product).resolve())}
    if name == "material_map":
        centres = [(centre, 60) for centre in (480, 560, 660, 830, 1650, 2200)]
        return {
            "CI": [write("ci.tif", scene.fine[:4], wavelengths=centres[:4])],
            "MI": [write("mi.tif", degrade(scene.fine[4:], 2), 60, wavelengths=centres[4:])],
        }
    if name == "temperature_ndvi":
        fields = write_boxes(Path("fields.gpkg").resolve(), [("a", 10, 20, 10, 30)])
        return {"CI": scene.ci, "MI": [scene.mi], "FIELDS": fields, "RED": 3, "NIR": 4}
    return {"CI": [scene.ci], "MI": [scene.mi]}


@pytest.mark.parametrize("path", [p for p in RELEASED if p.stem != "every_algorithm"], ids=named)
def test_a_released_model_runs(loaded, path, scene):
    model = loaded(path)
    outputs = {
        output.name(): str(Path(f"out{place}.{output.defaultFileExtension()}").resolve())
        for place, output in enumerate(model.destinationParameterDefinitions())
    }
    given = {**inputs_for(path.stem, scene), **outputs}
    context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
    assert model.run(given, context, feedback, {}, False)[1]
    rasters = [read(file) for file in outputs.values() if file.endswith(".tif")]
    expected = 0.5 if path.stem == "material_map" else scene.truth.mean()
    assert rasters and all(np.nanmean(v) == pytest.approx(expected, abs=0.5) for v in rasters)
