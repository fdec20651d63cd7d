"""mmt:assess"""

from ..mmt_plugin.jobs.catalogue import quality
from .base import JobAlgorithm


class Assess(JobAlgorithm):
    job = quality.ASSESS
    keywords = "accuracy,rmse,sam,ergas,ssim"
