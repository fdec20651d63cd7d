"""mmt:estimateresponse"""

from ..mmt_plugin.jobs.catalogue import calibration
from .base import JobAlgorithm


class EstimateResponse(JobAlgorithm):
    job = calibration.ESTIMATE_RESPONSE
    keywords = "spectral response,srf,calibration"
