"""Outputs that land on files which QGIS has loaded."""

import os

import mmt_fusion as mmt
import pytest
from helpers import write, write_boxes
from osgeo import gdal
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)


@pytest.fixture
def run(provider, qgis_new_project, scene):
    def run(name, **given):
        context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
        context.setProject(QgsProject.instance())
        results, _ = (
            provider.algorithm(name)
            .create()
            .run({"CI": scene.ci, "MI": scene.mi, **given}, context, feedback)
        )
        return results, list(context.layersToLoadOnCompletion()), feedback.textLog()

    return run


@pytest.mark.parametrize("extension", ["tif", "dat"])
def test_a_loaded_layer_does_not_lend_its_statistics(run, scene, extension):
    path = mmt.fuse(scene.ci, write("cold.tif", scene.coarse - 100, 120), f"o.{extension}")[
        "OUTPUT"
    ]
    layer = QgsProject.instance().addMapLayer(QgsRasterLayer(path, "old"))
    assert layer.dataProvider().bandStatistics(1).mean < 250
    run("fuse", OUTPUT=path)
    assert layer.dataProvider().bandStatistics(1).mean == pytest.approx(scene.fused.mean())
    QgsProject.instance().removeMapLayer(layer)
    dataset = gdal.Open(path)
    assert dataset.GetRasterBand(1).GetStatistics(False, True)[2] == pytest.approx(
        scene.fused.mean()
    )
    assert dataset.GetRasterBand(1).GetDescription() == "mi"


def test_tie_points_join_a_loaded_geopackage(run):
    path = write_boxes(os.path.abspath("project.gpkg"), [("a", 0, 5, 0, 5)])
    boxes = QgsProject.instance().addMapLayer(QgsVectorLayer(f"{path}|layername=boxes", "boxes"))
    wanted = QgsProcessingOutputLayerDefinition(path, QgsProject.instance())
    results, loaded, _ = run("coregister", OUTPUT="TEMPORARY_OUTPUT", TIE_POINTS=wanted)
    assert loaded == [results["TIE_POINTS"]]
    assert "ncc" in QgsVectorLayer(loaded[0], "points").fields().names()
    assert [feature["kind"] for feature in boxes.getFeatures()] == ["a"]


def test_the_file_of_a_loaded_input_is_refused(run):
    path = write_boxes(os.path.abspath("project.gpkg"), [("a", 0, 5, 0, 5)])
    boxes = QgsProject.instance().addMapLayer(QgsVectorLayer(f"{path}|layername=boxes", "boxes"))
    boxes.selectAll()
    for name, given in (
        ("coregister", {"MASK": boxes, "TIE_POINTS": path}),
        (
            "fuse",
            {
                "TRAINING": QgsProcessingFeatureSourceDefinition(boxes.id(), True),
                "TRAINING_FIELD": "kind",
                "REPORT": path,
            },
        ),
    ):
        assert "also an input" in run(name, OUTPUT="TEMPORARY_OUTPUT", **given)[2]


def test_qgis_4_is_offered_the_same_formats(provider):
    pairs = provider.supportedOutputRasterLayerFormatAndExtensions()
    assert [extension for _, extension in pairs] == provider.supportedOutputRasterLayerExtensions()
    assert pairs and all(gdal.GetDriverByName(driver) for driver, _ in pairs)
