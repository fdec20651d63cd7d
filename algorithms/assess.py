"""mmt:assess"""

from ..mmt_plugin.tools.quality.options import ASSESS
from .base import JobAlgorithm


class Assess(JobAlgorithm):
    job = ASSESS
    keywords = "accuracy,rmse,sam,ergas,ssim"
