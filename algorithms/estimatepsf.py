"""mmt:estimatepsf"""

from ..mmt_plugin.jobs.catalogue import calibration
from .base import JobAlgorithm


class EstimatePsf(JobAlgorithm):
    job = calibration.ESTIMATE_PSF
    keywords = "blur,point spread function,mtf"
