"""Every job's declaration. Importing it loads neither numpy nor GDAL."""

from ..i18n import tr
from ..runtime.job import Job
from .calibration import options as calibration
from .fusion import options as fusion
from .preparation import options as preparation
from .quality import options as quality
from .spectral import options as spectral
from .stages import options as stages
from .summary import options as summary
from .timeseries import options as timeseries

GROUPS = {
    "begin": tr("Begin here"),
    "fusion": tr("Fusion"),
    "stages": tr("Stages"),
    "preparation": tr("Preparation"),
    "quality": tr("Quality"),
    "spectral": tr("Spectral analysis"),
}
JOBS = {
    job.id: job
    for job in (
        preparation.SHARPEN_PRODUCT,
        timeseries.SEASON,
        fusion.FUSE,
        fusion.CASCADE,
        timeseries.TIME_SERIES,
        fusion.HYPERFUSE,
        stages.CLASSIFY,
        stages.CONTRIBUTE,
        stages.UNMIX,
        stages.RECONSTRUCT,
        preparation.INSPECT,
        preparation.IMPORT,
        calibration.COREGISTER,
        calibration.ESTIMATE_PSF,
        calibration.ESTIMATE_RESPONSE,
        quality.SIMULATE,
        quality.ASSESS,
        quality.COMPARE,
        summary.SUMMARISE,
        spectral.CLASS_SPECTRA,
        spectral.ENDMEMBERS,
        spectral.FRACTIONS,
        spectral.EMISSIVITY,
        spectral.FIND_BANDS,
    )
}

# A job's `execute` is in the module of its id, in the package that declares it.
FEATURES = {
    job.id: options.__package__
    for options in (
        calibration,
        fusion,
        preparation,
        quality,
        spectral,
        stages,
        summary,
        timeseries,
    )
    for job in vars(options).values()
    if isinstance(job, Job)
}
