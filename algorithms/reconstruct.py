"""mmt:reconstruct"""

from ..mmt_plugin.jobs.catalogue import stages
from .base import JobAlgorithm


class Reconstruct(JobAlgorithm):
    job = stages.RECONSTRUCT
    keywords = "restore,sharpen"
