"""mmt:simulate"""

from ..mmt_plugin.jobs.catalogue import quality
from .base import JobAlgorithm


class Simulate(JobAlgorithm):
    job = quality.SIMULATE
    keywords = "degrade,blur,noise"
