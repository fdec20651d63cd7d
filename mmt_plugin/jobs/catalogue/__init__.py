"""Every job's declaration. Importing it loads neither numpy nor GDAL."""

from ...i18n import tr
from . import fusion, preparation, stages

GROUPS = {
    "fusion": tr("Fusion"),
    "stages": tr("Stages"),
    "preparation": tr("Preparation"),
}
JOBS = {
    job.id: job
    for job in (
        fusion.FUSE,
        stages.CLASSIFY,
        stages.CONTRIBUTE,
        stages.UNMIX,
        stages.RECONSTRUCT,
        preparation.IMPORT,
    )
}
