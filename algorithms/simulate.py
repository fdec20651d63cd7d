"""mmt:simulate"""

from ..mmt_plugin.tools.quality.options import SIMULATE
from .base import JobAlgorithm


class Simulate(JobAlgorithm):
    job = SIMULATE
    keywords = "degrade,blur,noise"
