"""mmt:estimatepsf"""

from ..mmt_plugin.tools.calibration.options import ESTIMATE_PSF
from .base import JobAlgorithm


class EstimatePsf(JobAlgorithm):
    job = ESTIMATE_PSF
    keywords = "blur,point spread function,mtf"
