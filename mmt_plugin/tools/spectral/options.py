"""The jobs that say what is on the ground."""

from __future__ import annotations

from pathlib import Path

from ...i18n import tr
from ...inputs import Layer
from ...pipeline.methods import PUBLISHED
from ...runtime.job import Job, Result
from ...runtime.machine import COG, CREATION_OPTIONS, MACHINE
from ...runtime.option import Kind, Option
from ..options import method
from ..options.arrangement import arranged
from ..options.shared import (
    BANDS,
    CI,
    CLEANING,
    EXTENT,
    FILL,
    INPUT,
    MASK,
    MI,
    MI_RESOLUTION,
    OUTPUT,
    extra_output,
)

LIBRARY_OUTPUT: Option[Path] = OUTPUT.but(
    kind=Kind.FILE_OUT,
    label=tr("Spectral library"),
    help=tr("A CSV table with a column for each spectrum."),
    extension="csv",
)
CANDIDATES: Option[int] = Option(
    "CANDIDATES",
    Kind.INTEGER,
    tr("Candidates for each class"),
    tr("How many spectra stand for the variation within a class."),
    default=4,
    limits=(1, 32),
    advanced=False,
)
HOLDOUT: Option[float] = Option(
    "HOLDOUT",
    Kind.NUMBER,
    tr("Share kept for validation"),
    tr("Of the coarse pixels, in small blocks all over the image."),
    default=0.2,
    limits=(0.05, 0.5),
)
OUTPUT_ENVI: Option[Path | None] = extra_output(
    "OUTPUT_ENVI",
    Kind.FILE_OUT,
    tr("ENVI spectral library"),
    tr("The same spectra, with a header file."),
    "sli",
)
VALIDATION: Option[Path | None] = extra_output(
    "VALIDATION",
    Kind.FILE_OUT,
    tr("Validation table"),
    tr("The scores of each held-out pixel."),
    "csv",
)
LIBRARY: Option[Path | None] = Option(
    "LIBRARY",
    Kind.FILE,
    tr("Spectral library"),
    tr(
        "Endmembers as CSV or ENVI .sli, in nm or µm. They are resampled to the image's bands. "
        "If empty, the image's purest pixels are used."
    ),
    advanced=False,
)
LIBRARY_SCALE: Option[float] = Option(
    "LIBRARY_SCALE",
    Kind.NUMBER,
    tr("Factor on the library's values"),
    tr("Takes them to the image's units: 0.01 for percent, 10000 for scaled reflectance."),
    default=1,
    limits=(1e-9, 1e9),
)
COUNT: Option[int] = Option(
    "COUNT",
    Kind.INTEGER,
    tr("Number of endmembers"),
    tr("How many to find in the image, when there is no library."),
    default=3,
    limits=(2, 40),
    advanced=False,
)
MATERIAL: Option[str] = Option(
    "MATERIAL",
    Kind.TEXT,
    tr("Material to keep unmasked"),
    tr("An endmember's name or number."),
    default="1",
)
THRESHOLD: Option[float] = Option(
    "THRESHOLD",
    Kind.NUMBER,
    tr("Least fraction to keep unmasked"),
    tr("Pixels with less of the material are masked."),
    default=0.5,
    limits=(0, 1),
)
OUTPUT_MASK: Option[Path | None] = extra_output(
    "OUTPUT_MASK",
    Kind.RASTER_OUT,
    tr("Mask"),
    tr("1 where the material is scarce. As another step's mask, it leaves only the material."),
)
WAVELENGTHS: Option[list[float] | None] = Option(
    "WAVELENGTHS",
    Kind.NUMBERS,
    tr("Wavelengths"),
    tr("One for each band, in µm or nm. If empty, from the bands' metadata."),
    limits=(0, 1e6),
)
REFERENCE_BAND: Option[int | None] = Option(
    "REFERENCE_BAND",
    Kind.INTEGER,
    tr("Reference band"),
    tr("The band whose emissivity is taken as known. If empty, that of the longest wavelength."),
    limits=(1, 1000),
    advanced=False,
)
REFERENCE_EMISSIVITY: Option[float] = Option(
    "REFERENCE_EMISSIVITY",
    Kind.NUMBER,
    tr("Emissivity in the reference band"),
    tr("Assumed for every pixel."),
    default=0.985,
    limits=(0.1, 1),
    advanced=False,
)
UNITS: Option[str] = Option(
    "UNITS",
    Kind.CHOICE,
    tr("Units of the image"),
    tr("Brightness temperature in kelvin, or radiance in W/(m² sr µm). auto tells by the values."),
    default="auto",
    choices=("auto", "kelvin", "radiance"),
)
TEMPERATURE: Option[Path | None] = extra_output(
    "TEMPERATURE", Kind.RASTER_OUT, tr("Temperature"), tr("In kelvin, from the reference band.")
)
AREA = (
    BANDS,
    MASK.but(
        label=tr("Mask"), help=tr("Places to leave out: polygons, or a raster that is not 0 there.")
    ),
    *FILL,
    EXTENT,
    *MACHINE,
)


CLASS_SPECTRA = Job(
    "classspectra",
    "spectral",
    tr("Extract a spectrum for each class"),
    tr(
        "Unmixes the coarse image, and clusters each class's window spectra into candidates for "
        "a spectral library. Coarse pixels kept out of the fit are then rebuilt from the best "
        "combination of candidates, to validate them."
    ),
    arranged(
        CI,
        MI,
        MI_RESOLUTION,
        method.CLASSES.but(default=10, advanced=False),
        CANDIDATES,
        HOLDOUT,
        method.METHOD.but(
            default="weighted",
            choices=PUBLISHED,
            help=tr("A published method; see mmt:fuse."),
            advanced=True,
        ),
        method.WINDOW,
        method.ALPHA,
        method.LOWER,
        method.UPPER,
        method.PSF,
        method.ONE_PSF_WIDTH,
        method.SHIFT,
        method.METHOD_CLASS_TYPE,
        *method.CLASSIFYING,
        *CLEANING,
        *MACHINE,
        LIBRARY_OUTPUT,
        OUTPUT_ENVI,
        VALIDATION,
    ),
    (
        Result("RMSE", tr("Mean RMSE")),
        Result("RELATIVE_ERROR", tr("Mean relative error, in percent")),
        Result("NCC", tr("Mean normalised cross-correlation")),
    ),
    method.check_method,
    checks_pair=True,
)


ENDMEMBERS = Job(
    "endmembers",
    "spectral",
    tr("Find the pure materials (endmembers)"),
    tr("Finds the purest spectra in an image (N-FINDR), or resamples a library to its bands."),
    (INPUT, COUNT, LIBRARY, LIBRARY_SCALE, *AREA, LIBRARY_OUTPUT),
)


FRACTIONS = Job(
    "fractions",
    "spectral",
    tr("Map each material's share (fractions)"),
    tr(
        "Maps how much of each endmember every pixel holds. Fractions are never negative, and "
        "sum to 1."
    ),
    (
        INPUT,
        LIBRARY,
        COUNT,
        LIBRARY_SCALE,
        MATERIAL,
        THRESHOLD,
        *AREA,
        CREATION_OPTIONS,
        COG,
        OUTPUT.but(
            label=tr("Fractions"),
            help=tr("A band for each endmember, then the RMS error of the fit."),
        ),
        OUTPUT_MASK,
    ),
)


EMISSIVITY = Job(
    "emissivity",
    "spectral",
    tr("Separate emissivity from temperature"),
    tr(
        "Separates emissivity from temperature in two or more thermal bands, by the "
        "reference-channel method. The image should be corrected for the atmosphere."
    ),
    (
        INPUT,
        REFERENCE_BAND,
        REFERENCE_EMISSIVITY,
        WAVELENGTHS,
        UNITS,
        *AREA,
        CREATION_OPTIONS,
        COG,
        OUTPUT.but(label=tr("Emissivity"), help=tr("One band for each of the image's.")),
        TEMPERATURE,
    ),
)


IMAGE: Option[Layer] = Option(
    "IMAGE", Kind.RASTER, tr("Image"), tr("One multiband layer."), required=True, advanced=False
)
RED: Option[int | None] = Option(
    "RED",
    Kind.INTEGER,
    tr("Red band"),
    tr("Its number. If empty, it is found by its wavelength or name."),
    advanced=False,
    limits=(1, 1000),
)
NIR: Option[int | None] = RED.but(id="NIR", label=tr("Near-infrared band"))


FIND_BANDS = Job(
    "findbands",
    "spectral",
    tr("Find the red and near-infrared bands"),
    tr("Gives their numbers, so that a model's NDVI is right for any sensor."),
    (IMAGE, RED, NIR),
    (Result("RED_BAND", RED.label), Result("NIR_BAND", NIR.label)),
)
