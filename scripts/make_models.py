"""Write the shipped Modeler files. Run it after changing them here or an algorithm's options."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import mmt_fusion
from mmt_fusion.algorithms.parameters import parameter_for
from mmt_fusion.mmt_plugin.runtime.option import Kind, Option
from mmt_fusion.mmt_plugin.tools.options import method, shared
from mmt_fusion.mmt_plugin.tools.preparation import options as preparation
from mmt_fusion.mmt_plugin.tools.spectral import options as spectral
from qgis.analysis import QgsNativeAlgorithms
from qgis.core import (
    QgsApplication,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
)
from qgis.PyQt.QtCore import QPointF
from qgis_runner import ROOT

MEAN = 2  # its place among the zonal statistics
Source = QgsProcessingModelChildParameterSource


class Model:
    """Inputs in a row along the top, and the steps in a staircase below."""

    def __init__(self, file: str, name: str, description: str) -> None:
        self._file, self._model = file, QgsProcessingModelAlgorithm(name, "Workflows")
        self._model.setHelpContent({"ALG_DESC": description})
        self._order: list[str] = []
        self._steps = 0

    def input(self, option: Option[object]) -> Any:
        component = QgsProcessingModelParameter(option.id)
        component.setPosition(QPointF(130 + 230 * len(self._model.parameterComponents()), 50))
        self._model.addModelParameter(parameter_for(option), component)
        self._order.append(option.id)
        self._model.setParameterOrder(self._order)
        return Source.fromModelParameter(option.id)

    def step(
        self,
        algorithm: str,
        results: Mapping[str, str] | None = None,
        number: int = 0,
        **inputs: Any,
    ) -> Step:
        """`results` names the outputs that the model hands back."""
        place = len(self._model.childAlgorithms())
        self._steps += not number
        child = QgsProcessingModelChildAlgorithm(algorithm)
        child.setChildId(f"{algorithm.partition(':')[2]}_{number or self._steps}")
        child.setDescription(child.algorithm().displayName())
        child.setPosition(QPointF(200 + 150 * place, 170 + 120 * place))
        defaults = {p.name(): p.defaultValue() for p in child.algorithm().parameterDefinitions()}
        for name, value in {
            **{k: v for k, v in defaults.items() if v is not None},
            **inputs,
        }.items():
            child.addParameterSources(
                name, [value if isinstance(value, Source) else Source.fromStaticValue(value)]
            )
        outputs = {}
        for index, (name, label) in enumerate((results or {}).items()):
            outputs[label] = output = QgsProcessingModelOutput(label, label)
            output.setChildId(child.childId())
            output.setChildOutputName(name)
            output.setPosition(child.position() + QPointF(290, 55 * index))
        child.setModelOutputs(outputs)
        self._model.addChildAlgorithm(child)
        return Step(child.childId())

    def save(self, folder: Path = ROOT / "models") -> Path:
        path = folder / f"{self._file}.model3"
        self._model.updateDestinationParameters()
        valid, problems = self._model.validate()
        if not valid or not self._model.toFile(str(path)):
            raise SystemExit(f"{self._file}: {problems}")
        return path


class Step:
    def __init__(self, child: str) -> None:
        self._child = child

    def __getitem__(self, output: str) -> Any:
        return Source.fromChildOutput(self._child, output)


def stages(file: str, name: str, chosen: str, class_type: str) -> None:
    model = Model(file, name, f"The four stages, chained. It equals Fuse with the {chosen} method.")
    ci, mi = model.input(shared.CI), model.input(shared.MI)
    reading = {
        "MI": mi,
        "MI_RESOLUTION": model.input(shared.MI_RESOLUTION),
        "NODATA": model.input(shared.NODATA),
    }
    classes = model.step(
        "mmt:classify", CI=ci, CLASSES=model.input(method.CLASSES), CLASS_TYPE=class_type, **reading
    )
    shares = model.step("mmt:contributions", CLASS_MAP=classes["OUTPUT"], **reading)
    signals = model.step("mmt:unmix", CONTRIBUTIONS=shares["OUTPUT"], MI=mi, METHOD=chosen)
    model.step(
        "mmt:reconstruct",
        {"OUTPUT": "Fused"},
        CLASS_MAP=classes["OUTPUT"],
        SIGNALS=signals["OUTPUT"],
    )
    model.save()


def material_map() -> None:
    model = Model(
        "material_map",
        "Map a material, then refine it",
        "Maps broad materials in the fine image and masks all but one. Then fuses the coarse "
        "bands, and unmixes the hybrid image with a detailed library inside the mask.",
    )
    ci, mi = model.input(shared.CI), model.input(shared.MI)
    broad = model.step(
        "mmt:fractions",
        {"OUTPUT": "Coarse map"},
        INPUT=ci,
        LIBRARY=model.input(spectral.LIBRARY.but(id="BROAD_LIBRARY", label="Broad library")),
        MATERIAL=model.input(spectral.MATERIAL.but(advanced=False)),
        THRESHOLD=model.input(spectral.THRESHOLD.but(advanced=False)),
    )
    fused = model.step("mmt:fuse", CI=ci, MI=mi, MI_RESOLUTION=model.input(shared.MI_RESOLUTION))
    model.step(
        "mmt:fractions",
        {"OUTPUT": "Refined map"},
        INPUT=fused["HYBRID"],
        LIBRARY=model.input(spectral.LIBRARY.but(label="Detailed library")),
        MASK=broad["OUTPUT_MASK"],
    )
    model.save()


def landsat_thermal() -> None:
    model = Model(
        "landsat_thermal",
        "Landsat thermal from an MTL",
        "Imports a Landsat product, and sharpens its thermal bands to 30 m, in kelvin.",
    )
    product = model.input(preparation.PRODUCT.but(label="Landsat MTL file"))
    layers = model.step("mmt:importproduct", PRODUCT=product, EXTENT=model.input(shared.EXTENT))
    model.step(
        "mmt:fuse", {"OUTPUT": "Temperature"}, CI=layers["OUTPUT_CI"], MI=layers["OUTPUT_MI"]
    )
    model.save()


def calibrate_then_fuse() -> None:
    model = Model(
        "calibrate_then_fuse",
        "Calibrate, then fuse",
        "Co-registers the coarse image, estimates its PSF, and fuses with that.",
    )
    ci, mi, resolution = map(model.input, shared.PAIR)
    moved = model.step("mmt:coregister", CI=ci, MI=mi, MI_RESOLUTION=resolution)
    width = model.step("mmt:estimatepsf", CI=ci, MI=moved["OUTPUT"])
    model.step(
        "mmt:fuse",
        {"OUTPUT": "Fused"},
        CI=ci,
        MI=moved["OUTPUT"],
        PSF="gaussian",
        PSF_WIDTH=width["PSF_WIDTH"],
    )
    model.save()


def temperature_against_ndvi() -> None:
    model = Model(
        "temperature_ndvi",
        "Temperature against NDVI per field",
        "Fuses a thermal image, and gives each field its mean temperature (temp_mean) and the NDVI "
        "of its mean red and near-infrared reflectance (ndvi). The fine image is one multiband "
        "layer.",
    )
    ci = model.input(shared.CI.but(kind=Kind.RASTER))
    fused = model.step(
        "mmt:fuse",
        {"OUTPUT": "Temperature"},
        CI=ci,
        MI=model.input(shared.MI),
        MI_RESOLUTION=model.input(shared.MI_RESOLUTION),
    )
    fields = model.input(
        Option(
            "FIELDS",
            Kind.POLYGONS,
            "Fields",
            "The polygons to average over.",
            required=True,
            advanced=False,
        )
    )

    # Numbered out of turn: callers name the outputs by the other steps' numbers.
    found = model.step(
        "mmt:findbands",
        number=6,
        IMAGE=ci,
        RED=model.input(spectral.RED),
        NIR=model.input(spectral.NIR),
    )
    red, infrared = found["RED_BAND"], found["NIR_BAND"]
    for prefix, raster, band in (
        ("temp_", fused["OUTPUT"], 1),
        ("red_", ci, red),
        ("nir_", ci, infrared),
    ):
        means = {
            "INPUT_RASTER": raster,
            "RASTER_BAND": band,
            "COLUMN_PREFIX": prefix,
            "STATISTICS": [MEAN],
        }
        fields = model.step("native:zonalstatisticsfb", INPUT=fields, **means)["OUTPUT"]
    formula = '("nir_mean" - "red_mean") / ("nir_mean" + "red_mean")'
    model.step(
        "native:fieldcalculator",
        {"OUTPUT": "Field means"},
        INPUT=fields,
        FIELD_NAME="ndvi",
        FIELD_LENGTH=10,
        FIELD_PRECISION=4,
        FORMULA=formula,
    )
    model.save()


@contextmanager
def start_qgis() -> Iterator[None]:
    """With the algorithms that a model's steps name."""
    application = QgsApplication([], False)
    application.initQgis()
    native = QgsNativeAlgorithms()
    application.processingRegistry().addProvider(native)
    plugin = mmt_fusion.classFactory(None)
    plugin.initProcessing()
    yield
    plugin.unload()


if __name__ == "__main__":
    with start_qgis():
        stages("four_stages", "Four stages, constrained", "constrained", "hard")
        stages("four_stages_adaptive", "Four stages, adaptive", "adaptive", "features")
        for write in (material_map, landsat_thermal, calibrate_then_fuse, temperature_against_ndvi):
            write()
