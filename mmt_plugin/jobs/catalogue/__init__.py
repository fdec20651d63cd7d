"""Every job's declaration. Importing it loads neither numpy nor GDAL."""

from ...i18n import tr
from . import calibration, fusion, preparation, quality, spectral, stages

GROUPS = {
    "fusion": tr("Fusion"),
    "stages": tr("Stages"),
    "preparation": tr("Preparation"),
    "quality": tr("Quality"),
    "spectral": tr("Spectral analysis"),
}
JOBS = {
    job.id: job
    for job in (
        fusion.FUSE,
        fusion.CASCADE,
        fusion.TIME_SERIES,
        calibration.HYPERFUSE,
        stages.CLASSIFY,
        stages.CONTRIBUTE,
        stages.UNMIX,
        stages.RECONSTRUCT,
        preparation.IMPORT,
        calibration.COREGISTER,
        calibration.ESTIMATE_PSF,
        calibration.ESTIMATE_RESPONSE,
        quality.SIMULATE,
        quality.ASSESS,
        quality.COMPARE,
        spectral.CLASS_SPECTRA,
        spectral.ENDMEMBERS,
        spectral.FRACTIONS,
        spectral.EMISSIVITY,
    )
}
