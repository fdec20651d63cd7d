"""Every shipped model, through `qgis_process`."""

from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import product_layouts as products
import pytest
from helpers import LEFT, TOP, assert_same, degrade, fuse, north_up, read, rmse, write, write_boxes
from osgeo import ogr
from qgis.analysis import QgsNativeAlgorithms
from qgis.core import QgsProcessingContext, QgsProcessingFeedback
from qgis_runner import ROOT, qgis_process


@pytest.fixture
def run(profile):
    def run_model(model, *arguments):
        done = qgis_process(["run", ROOT / "models" / f"{model}.model3", "--", *arguments], profile)
        assert done.returncode == 0, done.stderr

    return run_model


def here(name):
    return Path(name).resolve()


def test_all_are_in_the_toolbox_and_tested_here(provider, qgis_app):
    qgis_app.processingRegistry().addProvider(QgsNativeAlgorithms())
    files = sorted((ROOT / "models").glob("*.model3"))
    listed = [algorithm for algorithm in provider.algorithms() if algorithm.group() == "Workflows"]
    assert len(listed) == len(files) > 0 and all(algorithm.canExecute()[0] for algorithm in listed)
    assert all(f'"{file.stem}"' in Path(__file__).read_text() for file in files)


@pytest.mark.parametrize(
    "model, method", [("four_stages", "constrained"), ("four_stages_adaptive", "adaptive")]
)
def test_the_stage_models_equal_fuse(run, scene, model, method):
    layers = [f"CI={write(here(f'{i}.tif'), band)}" for i, band in enumerate(scene.fine)]
    run(model, *layers, f"MI={scene.mi}", f"reconstruct_4:Fused={here('out.tif')}")
    assert_same(read("out.tif"), fuse(scene.ci, scene.mi, method=method))


def test_a_model_that_was_built_in_the_modeler_with_no_option(profile, scene):
    model, step = Path(__file__).with_name("four_stages_by_hand.model3"), "mmt:reconstruct_1"
    outputs = f"{step}:Sharpened image={here('out.tif')}", f"{step}:Standard error={here('se.tif')}"
    inputs = f"fine={scene.ci}", f"coarse={scene.mi}"
    done = qgis_process(["run", model, "--", *inputs, *outputs], profile)
    assert done.returncode == 0 and "Sharpening helps" in done.stdout, done.stderr
    assert_same(read("out.tif"), fuse(scene.ci, scene.mi, class_type="hard", uncertainty="e.tif"))
    assert_same(read("se.tif"), read("e.tif"))


def test_landsat_thermal(run, scene):
    product = products.landsat9_level2()
    write("LC09_SR_B4.TIF", (scene.fine[2] / 200 + 0.2) / 2.75e-5, dtype=np.uint16)
    write("LC09_ST_B10.TIF", (degrade(scene.truth, 1, 2) - 149) / 0.00341802, dtype=np.uint16)
    write("LC09_QA_PIXEL.TIF", np.full((96, 112), 21824), dtype=np.uint16)
    run("landsat_thermal", f"PRODUCT={here(product)}", f"fuse_2:Temperature={here('out.tif')}")
    assert rmse(read("out.tif"), scene.truth) < 0.8 * rmse(degrade(scene.truth, 1, 2), scene.truth)


def test_calibrate_then_fuse(run, scene):
    mi = write(here("mi.tif"), scene.coarse, north_up(120, LEFT + 250, TOP - 200))
    run("calibrate_then_fuse", f"CI={scene.ci}", f"MI={mi}", f"fuse_3:Fused={here('out.tif')}")
    assert rmse(read("out.tif"), scene.truth) < 0.3 * scene.cubic_error


def test_temperature_against_ndvi(run, scene):
    fields = write_boxes(here("fields.gpkg"), [("a", 10, 20, 10, 30), ("b", 50, 70, 60, 70)])
    outputs = (
        f"fuse_1:Temperature={here('out.tif')}",
        f"fieldcalculator_5:Field means={here('means.gpkg')}",
    )
    run(
        "temperature_ndvi",
        f"CI={scene.ci}",
        f"MI={scene.mi}",
        f"FIELDS={fields}",
        "NIR=5",
        *outputs,
    )
    store = ogr.Open("means.gpkg")
    field = next(iter(store.GetLayer(0)))
    red, infrared = scene.fine[[2, 4], 10:20, 10:30].mean(axis=(1, 2))
    assert field["temp_mean"] == pytest.approx(scene.fused[0, 10:20, 10:30].mean())
    assert field["ndvi"] == pytest.approx((infrared - red) / (infrared + red), abs=1e-4)


def test_material_map(run, scene):
    ci = write(here("ci.tif"), scene.fine[:4], wavelengths=[(w, 60) for w in (480, 560, 660, 830)])
    mi = write(
        here("mi.tif"), degrade(scene.fine[4:], 2), 60, wavelengths=[(1650, 100), (2200, 100)]
    )
    outputs = (
        f"fractions_1:Coarse map={here('coarse.tif')}",
        f"fractions_3:Refined map={here('refined.tif')}",
    )
    run("material_map", f"CI={ci}", f"MI={mi}", *outputs)
    mmt.fractions(ci, "broad.tif", output_mask="mask.tif")
    fuse(ci, mi, hybrid="hybrid.tif")
    assert_same(
        read("refined.tif"),
        read(mmt.fractions("hybrid.tif", "expected.tif", mask="mask.tif")["OUTPUT"]),
    )
    assert (np.isfinite(read("refined.tif")[0]) == (read("coarse.tif")[0] >= 0.5)).all()


def test_registered_models_list_plain_outputs_and_keep_the_modelers_ids(provider, profile, scene):
    listed = [algorithm for algorithm in provider.algorithms() if algorithm.group() == "Workflows"]
    assert listed
    for algorithm in listed:
        assert "OUTPUT" in [output.name() for output in algorithm.outputDefinitions()]
    for name, key in (
        ("mmt:Four stages, adaptive", "reconstruct_4:Fused"),
        ("mmt:four_stages_adaptive", "OUTPUT"),
    ):
        path = here(f"{key[0]}.tif")
        done = qgis_process(
            ["run", name, "--", f"CI={scene.ci}", f"MI={scene.mi}", f"{key}={path}"], profile
        )
        assert done.returncode == 0, done.stderr
        assert_same(read(path), scene.fused)


@pytest.mark.parametrize(
    "centres",
    [(485, 560, 660, 830, 1650), (482, 561, 655, 865, 1609), (443, 482, 561, 655, 865, 1609)],
)
def test_the_ndvi_takes_its_bands_by_wavelength(provider, qgis_app, scene, centres):
    qgis_app.processingRegistry().addProvider(QgsNativeAlgorithms())
    ci = write("ci.tif", scene.fine[: len(centres)], wavelengths=[(c, 40) for c in centres])
    fields = write_boxes(here("fields.gpkg"), [("a", 10, 20, 10, 30)])
    given = {"CI": ci, "MI": [scene.mi], "FIELDS": fields, "OUTPUT": str(here("means.gpkg"))}
    model = qgis_app.processingRegistry().createAlgorithmById(
        "mmt:Temperature against NDVI per field"
    )
    context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
    assert model.run(given, context, feedback)[1], feedback.textLog()
    red, infrared = scene.fine[len(centres) - 3 : len(centres) - 1, 10:20, 10:30].mean(axis=(1, 2))
    store = ogr.Open("means.gpkg")
    assert next(iter(store.GetLayer(0)))["ndvi"] == pytest.approx(
        (infrared - red) / (infrared + red), abs=1e-4
    )
