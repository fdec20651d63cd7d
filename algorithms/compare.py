"""mmt:compare"""

from ..mmt_plugin.jobs.catalogue import quality
from .base import JobAlgorithm


class Compare(JobAlgorithm):
    job = quality.COMPARE
    keywords = "wald,rank,sensitivity"
