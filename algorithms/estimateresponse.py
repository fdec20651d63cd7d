"""mmt:estimateresponse"""

from ..mmt_plugin.tools.calibration.options import ESTIMATE_RESPONSE
from .base import JobAlgorithm


class EstimateResponse(JobAlgorithm):
    job = ESTIMATE_RESPONSE
    keywords = "spectral response,srf,calibration"
