"""Every job's declaration. Importing it loads neither numpy nor GDAL."""

from ...i18n import tr
from . import fusion, preparation, spectral, stages

GROUPS = {
    "fusion": tr("Fusion"),
    "stages": tr("Stages"),
    "preparation": tr("Preparation"),
    "spectral": tr("Spectral analysis"),
}
JOBS = {
    job.id: job
    for job in (
        fusion.FUSE,
        fusion.CASCADE,
        fusion.TIME_SERIES,
        stages.CLASSIFY,
        stages.CONTRIBUTE,
        stages.UNMIX,
        stages.RECONSTRUCT,
        preparation.IMPORT,
        spectral.CLASS_SPECTRA,
        spectral.ENDMEMBERS,
        spectral.FRACTIONS,
        spectral.EMISSIVITY,
    )
}
