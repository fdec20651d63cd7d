"""Hyperspectral and multispectral fusion by SFIM, SSCN or CNMF."""

from __future__ import annotations

from dataclasses import replace

from ...files.raster.writer import Product
from ...image.stretch import stretch_of
from ...pipeline.sharpening.sharpen import sharpen
from ...runtime.run import Run
from ..calibration.response import spectral_settings
from ..inputs.reading import read_image, read_levels, sharp_pair
from ..options.settings import fusion_settings
from ..options.shared import CI, CI_BANDS, OUTPUT
from ..results.rasters import describe
from .options import ENDMEMBER_COUNT, UNCOVERED


def execute(run: Run) -> None:
    spectral = replace(
        spectral_settings(run), uncovered=run[UNCOVERED], endmembers=run[ENDMEMBER_COUNT]
    )
    ci = read_image(run, CI, CI_BANDS)
    mi = read_levels(run, ci)[0]
    done = sharpen(sharp_pair(run, ci, mi), replace(fusion_settings(run), spectral=spectral), run)
    metadata = describe([done], stretch_of(done.pair.mi, run.map))
    product = Product(done.fused.image, metadata, like=mi.stored)
    run.write({run[OUTPUT]: product}, done.fused.pixel_bytes)
